//! Real processes on loopback, with a bound on every wait.

use std::fmt::Write as _;
use std::fs::{self, File};
use std::io::Write as _;
use std::net::{TcpListener, TcpStream, UdpSocket};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use tempfile::{NamedTempFile, TempDir};

/// Far longer than anything here takes, and shorter than the default timeouts.
const PATIENCE: Duration = Duration::from_secs(25);

/// Polls until `attempt` gives a value.
pub fn eventually<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(value) = attempt() {
            return value;
        }
        assert!(start.elapsed() < PATIENCE, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(5));
    }
}

/// Rows among 300 vertices, with loops, parallel edges and tied weights.
pub fn rows(count: usize, label: impl Fn(u32) -> String) -> String {
    let mut rng = StdRng::seed_from_u64(4);
    let mut text = String::new();
    for _ in 0..count {
        let [u, v] = [(); 2].map(|()| label(rng.random_range(0..300)));
        writeln!(text, "{u} {v} {}", rng.random_range(1..50)).unwrap();
    }
    text
}

/// A free TCP port. Holding the UDP port of the same number keeps other tests off it.
struct Port(UdpSocket);

impl Port {
    fn reserve() -> Self {
        // Below the range from which the system numbers outgoing connections.
        let free = (20_000..32_000).find_map(|port| {
            let claim = UdpSocket::bind(("127.0.0.1", port)).ok()?;
            TcpListener::bind(("127.0.0.1", port)).ok().map(|_| claim)
        });
        Self(free.expect("a free port"))
    }
}

/// A folder with `graph.txt` and the hostfile `hosts`, in which processes run.
pub struct Cluster {
    folder: TempDir,
    ports: Vec<Port>,
}

impl Cluster {
    pub fn new(processes: usize) -> Self {
        let cluster = Self {
            folder: TempDir::new().unwrap(),
            ports: (0..processes).map(|_| Port::reserve()).collect(),
        };
        let hosts: String = (0..processes).map(|p| cluster.address(p) + "\n").collect();
        cluster.write("hosts", &hosts);
        cluster.write("graph.txt", &rows(6000, |v| v.to_string()));
        cluster
    }

    pub fn address(&self, process: usize) -> String {
        self.ports[process].0.local_addr().unwrap().to_string()
    }

    /// How messages name a process.
    pub fn name(&self, process: usize) -> String {
        format!("process {process} ({})", self.address(process))
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Makes a named pipe. With no reader, it holds up the process that opens it to write.
    pub fn pipe(&self, name: &str) {
        let status = Command::new("mkfifo").arg(self.path(name)).status();
        assert!(status.unwrap().success());
    }

    /// The names in the folder that start with `prefix`, in order.
    pub fn files(&self, prefix: &str) -> Vec<String> {
        let mut names: Vec<_> = (fs::read_dir(&self.folder).unwrap())
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .filter(|name| name.starts_with(prefix))
            .collect();
        names.sort();
        names
    }

    /// The command with these arguments, and no cluster flags.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_spanflow"));
        command.args(arguments.split_whitespace());
        command
            .current_dir(&self.folder)
            .env_remove("SPANFLOW_SECRET");
        command
    }

    /// The command for one process of the cluster.
    pub fn member(&self, process: usize, arguments: &str) -> Command {
        self.command(&format!("{arguments} -h hosts -p {process}"))
    }

    pub fn start(&self, process: usize, arguments: &str) -> Process {
        Process::start(&mut self.member(process, arguments))
    }

    pub fn start_all(&self, arguments: &str) -> Vec<Process> {
        (0..self.ports.len())
            .map(|p| self.start(p, arguments))
            .collect()
    }

    pub fn run_all(&self, arguments: &str) -> Vec<Ended> {
        wait_all(self.start_all(arguments))
    }

    /// Runs one process that is in no cluster.
    pub fn alone(&self, arguments: &str) -> Ended {
        Process::start(&mut self.command(arguments)).wait()
    }

    /// Checks that all succeeded, and that process 0 alone printed what a single process prints.
    pub fn assert_as_alone(&self, ended: &[Ended], arguments: &str) {
        let alone = self.alone(arguments);
        assert!(!alone.output().is_empty());
        let outputs: Vec<_> = ended.iter().map(Ended::output).collect();
        assert!(outputs[0] == alone.output(), "`{arguments}` differs");
        assert_eq!(outputs[1..].concat(), "");
    }

    /// The command lines of the processes of spanflow that are running in the folder.
    #[cfg(target_os = "linux")]
    pub fn running(&self) -> Vec<String> {
        let folder = self.folder.path().canonicalize().unwrap();
        let processes = fs::read_dir("/proc")
            .unwrap()
            .map(|entry| entry.unwrap().path());
        let is_ours = |process: &PathBuf| {
            process
                .join("cwd")
                .read_link()
                .is_ok_and(|cwd| cwd == folder)
                && process
                    .join("exe")
                    .read_link()
                    .is_ok_and(|exe| exe.ends_with("spanflow"))
        };
        let words = |process: PathBuf| fs::read_to_string(process.join("cmdline")).ok();
        processes.filter(is_ours).filter_map(words).collect()
    }

    /// Connects to a process as a stranger would, once it listens.
    pub fn intrude(&self, process: usize) -> TcpStream {
        eventually("a listener", || {
            TcpStream::connect(self.address(process)).ok()
        })
    }
}

/// A running process with its standard input held open. Dropping it kills it.
pub struct Process {
    child: Child,
    stdout: NamedTempFile,
    stderr: NamedTempFile,
}

impl Process {
    pub fn start(command: &mut Command) -> Self {
        let [stdout, stderr] = [(); 2].map(|()| NamedTempFile::new().unwrap());
        let sink = |file: &NamedTempFile| File::create(file).unwrap();
        command
            .stdin(Stdio::piped())
            .stdout(sink(&stdout))
            .stderr(sink(&stderr));
        let child = command.spawn().unwrap();
        Self {
            child,
            stdout,
            stderr,
        }
    }

    /// Waits until the process has said `words` on stderr.
    pub fn hear(&self, words: &str) {
        let said = || fs::read_to_string(&self.stderr).unwrap().contains(words);
        eventually(words, || said().then_some(()));
    }

    /// Writes and closes its standard input.
    pub fn feed(&mut self, text: &str) {
        let mut stdin = self.child.stdin.take().unwrap();
        stdin.write_all(text.as_bytes()).unwrap();
    }

    /// The bytes that it has read from files so far.
    #[cfg(target_os = "linux")]
    pub fn bytes_read(&self) -> u64 {
        let counters = fs::read_to_string(format!("/proc/{}/io", self.child.id())).unwrap();
        let read = counters
            .lines()
            .find_map(|line| line.strip_prefix("rchar: "));
        read.unwrap().parse().unwrap()
    }

    pub fn signal(&self, name: &str) {
        let script = format!("kill -s {name} {}", self.child.id());
        assert!(
            Command::new("sh")
                .args(["-c", &script])
                .status()
                .unwrap()
                .success()
        );
    }

    pub fn wait(mut self) -> Ended {
        let status = eventually("a process to end", || self.child.try_wait().unwrap());
        let ended = Ended {
            code: status.code(),
            stdout: fs::read_to_string(&self.stdout).unwrap(),
            stderr: fs::read_to_string(&self.stderr).unwrap(),
        };
        assert!(!ended.stderr.contains("panicked"), "{}", ended.stderr);
        ended
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

pub fn wait_all(processes: impl IntoIterator<Item = Process>) -> Vec<Ended> {
    processes.into_iter().map(Process::wait).collect()
}

pub struct Ended {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Ended {
    /// The standard output of a process that must have succeeded.
    #[track_caller]
    pub fn output(&self) -> &str {
        assert_eq!(self.code, Some(0), "{}", self.stderr);
        &self.stdout
    }

    /// Checks for this status, no data, and exactly one error message, which holds all `words`.
    #[track_caller]
    pub fn assert_failed(&self, code: i32, words: &[&str]) {
        let Self { stdout, stderr, .. } = self;
        assert_eq!((self.code, stdout.as_str()), (Some(code), ""), "{stderr}");
        let errors: Vec<_> = stderr.lines().filter(|l| l.contains("error:")).collect();
        assert_eq!(errors.len(), 1, "{stderr}");
        for word in words {
            assert!(errors[0].contains(word), "no `{word}` in: {stderr}");
        }
    }
}
