//! Starting the other processes of a cluster, and seeing that none outlives this one.
//!
//! Each gets its [`Assignment`] on standard input, which then stays open. It leaves when that
//! closes, so it ends with this process however that ends, on whatever host.

use std::ffi::{OsStr, OsString};
use std::io::{self, BufRead, BufReader};
use std::process::{Child, ChildStderr, Command, ExitStatus, Stdio};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::host::Host;
use super::wire;
use crate::error::{Error, Result};
use crate::runtime::memory::cannot_start;
use crate::runtime::team::lock;

const TICK: Duration = Duration::from_millis(5);
/// How long a process gets to end by itself, and its last words to arrive.
const GRACE: Duration = Duration::from_secs(2);
/// How the line begins with which a process says why it ends.
const LAST_WORDS: &str = "spanflow: ";
/// Goes to the launcher's folder, and runs its program if that is here too, or else any `spanflow`.
const SCRIPT: &str =
    r#"cd "$1"; n=$2; shift 2; [ -x "$1" ] && exec "$@"; shift $n; exec spanflow "$@""#;

/// What a launched process is told, in place of flags and files that its host may not have.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Assignment {
    pub process: usize,
    pub hosts: Vec<Host>,
    pub threads: usize,
    pub secret: [u8; 32],
    /// A graph is being piped to the launcher.
    pub is_piped: bool,
}

impl Assignment {
    /// Reads it from standard input, and calls `orphaned` when that closes.
    pub fn receive(orphaned: impl FnOnce() + Send + 'static) -> Result<Self> {
        let assignment = wire::receive(io::stdin()).map_err(|cause| {
            Error::options(format!("no word from the launcher on standard input ({cause}); --launch-with must pass it on"))
        })?;
        let lifeline = thread::Builder::new().spawn(|| {
            let _ = io::copy(&mut io::stdin(), &mut io::sink());
            orphaned();
        });
        lifeline.map_err(|cause| cannot_start(&cause))?;
        Ok(assignment)
    }
}

/// The command that each of the other processes is to run.
pub(crate) struct LaunchCommand {
    /// The program, with any arguments that make it spanflow.
    pub program: Vec<OsString>,
    pub arguments: Vec<OsString>,
    /// A shell command that takes a host, and a command to run there.
    pub remote_shell: String,
}

impl LaunchCommand {
    fn command(&self, host: &Host) -> Command {
        let words = self.program.iter().chain(&self.arguments);
        if host.is_here() == Some(true) {
            let mut command = Command::new(&self.program[0]);
            command.args(words.skip(1));
            // Ctrl-C is then the launcher's alone to answer.
            #[cfg(unix)]
            std::os::unix::process::CommandExt::process_group(&mut command, 0);
            return command;
        }
        let folder = std::env::current_dir().unwrap_or_else(|_| ".".into());
        let skipped = self.program.len().to_string();
        let start = [
            SCRIPT.as_ref(),
            "sh".as_ref(),
            folder.as_os_str(),
            skipped.as_ref(),
        ];
        let mut remote = OsString::from("exec sh -c");
        for word in start.into_iter().chain(words.map(OsString::as_os_str)) {
            remote.push(" ");
            remote.push(quoted(word));
        }
        let mut command = Command::new("sh");
        command.args([
            "-c",
            &format!("exec {} \"$@\"", self.remote_shell),
            "sh",
            &host.name,
        ]);
        command.arg(remote);
        command
    }
}

/// A word as a shell reads it back.
#[cfg(unix)]
pub(crate) fn quoted(word: &OsStr) -> OsString {
    let pieces: Vec<&[u8]> = word
        .as_encoded_bytes()
        .split(|&byte| byte == b'\'')
        .collect();
    let bytes = [b"'", &pieces.join(&br"'\''"[..])[..], b"'"].concat();
    std::os::unix::ffi::OsStringExt::from_vec(bytes)
}

#[cfg(not(unix))]
pub(crate) fn quoted(word: &OsStr) -> OsString {
    format!("'{}'", word.to_string_lossy().replace('\'', r"'\''")).into()
}

struct ChildProcess {
    host: Host,
    child: Mutex<Child>,
    /// Why it ends, which is often what this process is about to say.
    last_words: Mutex<Option<String>>,
    is_heard_out: AtomicBool,
}

impl ChildProcess {
    fn listen(&self, stderr: ChildStderr, note: fn(&str)) {
        for line in BufReader::new(stderr)
            .split(b'\n')
            .map_while(io::Result::ok)
        {
            let line = String::from_utf8_lossy(line.trim_ascii_end());
            match line.strip_prefix(LAST_WORDS) {
                Some(words) => {
                    *lock(&self.last_words) = Some(words.trim_start_matches("error: ").to_owned())
                }
                None if let Some(words) = lock(&self.last_words).as_mut() => {
                    *words += &format!("\n{line}")
                }
                None => note(&format!("{}: {line}", self.host)),
            }
        }
        self.is_heard_out.store(true, SeqCst);
    }

    fn status(&self) -> Option<ExitStatus> {
        lock(&self.child).try_wait().ok().flatten()
    }

    fn is_gone(&self) -> bool {
        self.status().is_some() && self.is_heard_out.load(SeqCst)
    }
}

fn wait_until(limit: Duration, is_done: impl Fn() -> bool) {
    let start = Instant::now();
    while !is_done() && start.elapsed() < limit {
        thread::sleep(TICK);
    }
}

/// The processes that this one has started.
#[derive(Default)]
pub(crate) struct ChildProcesses {
    members: Mutex<Vec<Arc<ChildProcess>>>,
    /// From then on, the connections tell of any fault.
    is_connected: AtomicBool,
}

impl ChildProcesses {
    /// Starts every process but the first. What they print goes to `note`, and if one ends before
    /// all are [connected](Self::connected), the reason goes to `lost`.
    pub fn start(
        &'static self,
        order: &LaunchCommand,
        mut assignment: Assignment,
        note: fn(&str),
        lost: fn(&Error) -> !,
    ) -> Result<()> {
        for host in assignment.hosts.clone().into_iter().skip(1) {
            let mut command = order.command(&host);
            let mut child = (command.stdin(Stdio::piped()).stdout(Stdio::null()))
                .stderr(Stdio::piped())
                .spawn()
                .map_err(|cause| Error::run(format!("cannot launch {host}: {cause}")))?;
            assignment.process = host.process;
            // If it has ended already, that is noticed below.
            let _ = child
                .stdin
                .as_ref()
                .map(|stdin| wire::send(stdin, &assignment));
            let stderr = child.stderr.take().expect("it is piped");
            let member = Arc::new(ChildProcess {
                host,
                child: Mutex::new(child),
                last_words: Mutex::new(None),
                is_heard_out: AtomicBool::new(false),
            });
            lock(&self.members).push(member.clone());
            let listener = thread::Builder::new().spawn(move || member.listen(stderr, note));
            listener.map_err(|cause| cannot_start(&cause))?;
        }
        let watcher =
            thread::Builder::new().spawn(move || self.first_failure().map(|error| lost(&error)));
        watcher.map(drop).map_err(|cause| cannot_start(&cause))
    }

    fn first_failure(&self) -> Option<Error> {
        let members = lock(&self.members).clone();
        let (member, status) = loop {
            let ended = members
                .iter()
                .find_map(|member| Some((member, member.status()?)));
            match ended {
                _ if self.is_connected.load(SeqCst) => return None,
                Some(ended) => break ended,
                None => thread::sleep(TICK),
            }
        };
        wait_until(GRACE, || member.is_gone());
        let cause = lock(&member.last_words).clone();
        let cause = cause.unwrap_or_else(|| format!("its command ended with {status}"));
        Some(Error::run(format!(
            "{} could not start: {cause}",
            member.host
        )))
    }

    pub fn connected(&self) {
        self.is_connected.store(true, SeqCst);
    }

    /// Waits, for a bounded time, until all have ended by themselves.
    pub fn wait(&self) {
        let members = lock(&self.members).clone();
        wait_until(GRACE, || {
            members.iter().all(|member| member.status().is_some())
        });
    }

    /// Ends all that are left, and returns those of their last words that add to this process's `own`.
    pub fn dismiss(&self, own: &str) -> Vec<String> {
        self.connected();
        let members = std::mem::take(&mut *lock(&self.members));
        for member in &members {
            drop(lock(&member.child).stdin.take());
        }
        wait_until(GRACE, || members.iter().all(|member| member.is_gone()));
        let (mut said, mut news) = (
            vec![own.trim_start_matches("error: ").to_owned()],
            Vec::new(),
        );
        for member in members {
            let mut child = lock(&member.child);
            let _ = child.kill().and_then(|()| child.wait());
            let is_new = |words: &String| {
                !said
                    .iter()
                    .any(|known| known.contains(words) || words.contains(known))
            };
            if let Some(words) = lock(&member.last_words).take().filter(is_new) {
                news.push(format!("{}: {words}", member.host));
                said.push(words);
            }
        }
        news
    }
}
