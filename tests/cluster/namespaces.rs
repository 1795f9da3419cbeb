//! Three hosts on a bridge, in network namespaces of the test's own. These need root, `ip` and `sshd`.

use std::fs;
use std::io::Write;
use std::process::Command;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::{Duration, Instant};

use crate::support::{Cluster, Process, eventually, rows, wait_all};

const NAMES: &str = "10.0.0.1 node-0\n10.0.0.2 node-1\n10.0.0.3 node-2\n";
const HOSTS: &str = "--hosts node-0,node-1,node-2";

struct Network {
    prefix: String,
    cluster: Cluster,
}

fn shell(script: &str) {
    let output = Command::new("sh").args(["-ec", script]).output().unwrap();
    assert!(
        output.status.success(),
        "{script}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
}

impl Network {
    fn new() -> Self {
        static MADE: AtomicU32 = AtomicU32::new(0);
        let number = MADE.fetch_add(1, Ordering::Relaxed);
        let network = Self {
            prefix: format!("spanflow-{}-{number}", std::process::id()),
            cluster: Cluster::new(0),
        };
        let n = &network.prefix;
        shell(&format!(
            "ip netns add {n}-switch; ip -n {n}-switch link add switch up type bridge"
        ));
        for host in 0..3 {
            // Without segmentation offload, packets have the size that they would on a wire.
            shell(&format!(
                "ip netns add {n}-{host}
                 ip -n {n}-switch link add port{host} up master switch type veth peer name eth0 netns {n}-{host}
                 ip -n {n}-{host} address add 10.0.0.{}/24 dev eth0
                 ip -n {n}-{host} link set eth0 up gso_max_segs 1
                 ip -n {n}-{host} link set lo up",
                host + 1
            ));
            network.cluster.write(&format!("names-{host}"), NAMES);
        }
        network.cluster.write(
            "nsswitch",
            "passwd: files\ngroup: files\nshadow: files\nhosts: files\n",
        );
        network
    }

    /// A command on a host, which takes its names from the file `names-HOST` alone.
    fn on(&self, host: usize, program: &str) -> Command {
        let setup = format!(
            "mount --bind names-{host} /etc/hosts; mount --bind nsswitch /etc/nsswitch.conf
             mount -t tmpfs none /run; mkdir /run/sshd; exec \"$@\""
        );
        let mut command = Command::new("ip");
        command.args([
            "netns",
            "exec",
            &format!("{}-{host}", self.prefix),
            "sh",
            "-ec",
            &setup,
            "sh",
            program,
        ]);
        command
            .current_dir(self.cluster.path(""))
            .env_remove("SPANFLOW_SECRET");
        command
    }

    fn spanflow(&self, host: usize, arguments: &str) -> Command {
        let mut command = self.on(host, env!("CARGO_BIN_EXE_spanflow"));
        command.args(arguments.split_whitespace());
        command
    }

    fn start_all(&self, arguments: &str) -> Vec<Process> {
        let start = |p| Process::start(&mut self.spanflow(p, &format!("{arguments} -w 1 -p {p}")));
        (0..3).map(start).collect()
    }

    fn set_port(&self, host: usize, setting: &str) {
        shell(&format!(
            "ip -n {}-switch link set port{host} {setting}",
            self.prefix
        ));
    }

    /// Starts a server on the last two hosts, and returns them with a `PATH` whose `ssh` has their key.
    fn serve_ssh(&self) -> (Vec<Process>, String) {
        let at = self.cluster.path("ssh");
        let at = at.display();
        shell(&format!(
            "mkdir {at}; cd {at}
             ssh-keygen -q -t ed25519 -N '' -f host; ssh-keygen -q -t ed25519 -N '' -f user
             echo \"node-* $(cat host.pub)\" > known
             printf '#!/bin/sh\\nexec %s -F none -i {at}/user -o BatchMode=yes -o UserKnownHostsFile={at}/known \"$@\"' \"$(command -v ssh)\" > ssh
             chmod +x ssh"
        ));
        let settings = format!(
            "HostKey {at}/host\nAuthorizedKeysFile {at}/user.pub\nStrictModes no\nPidFile none\nPasswordAuthentication no\nUsePAM yes\n"
        );
        self.cluster.write("ssh/settings", &settings);
        let serve = |host| {
            let server = Process::start(self.on(host, "/usr/sbin/sshd").args([
                "-De",
                "-f",
                &format!("{at}/settings"),
            ]));
            server.hear("listening");
            server
        };
        (
            [1, 2].map(serve).into(),
            format!("{at}:{}", std::env::var("PATH").unwrap()),
        )
    }
}

impl Drop for Network {
    fn drop(&mut self) {
        for name in ["0", "1", "2", "switch"] {
            _ = Command::new("ip")
                .args(["netns", "delete", &format!("{}-{name}", self.prefix)])
                .status();
        }
    }
}

#[test]
#[ignore = "needs root"]
fn several_hosts_with_a_hostfile_and_a_secret() {
    let network = Network::new();
    network
        .cluster
        .write("hosts", "node-0\nnode-1:2101\n10.0.0.3:7000\n");
    network.cluster.write("secret", "long and random");
    let ended = wait_all(network.start_all("graph.txt -h hosts --secret-file secret"));
    network.cluster.assert_as_alone(&ended, "graph.txt");
}

#[test]
#[ignore = "needs root"]
fn launching_through_ssh() {
    let network = Network::new();
    let (cluster, (mut servers, path)) = (&network.cluster, network.serve_ssh());
    let launch = |input: &str, flags: &str| {
        let mut command = network.spanflow(0, &format!("-w 1 {HOSTS} {flags}"));
        Process::start(command.arg(input).env("PATH", &path))
    };
    let awkward = "it's a \"graph\" $(touch run) `touch run`; *.txt";
    fs::copy(cluster.path("graph.txt"), cluster.path(awkward)).unwrap();
    cluster.assert_as_alone(&[launch(awkward, "--launch").wait()], "graph.txt");
    assert_eq!(cluster.files("run"), [""; 0]);

    for signal in ["INT", "KILL"] {
        let launcher = launch("-", "--launch-with ssh/ssh -r");
        launcher.hear("process 0: all 3 processes are connected");
        assert_eq!(cluster.running().len(), 3);
        launcher.signal(signal);
        launcher.wait();
        eventually("the peers to end", || {
            cluster.running().is_empty().then_some(())
        });
    }

    drop(servers.pop());
    let ended = launch("graph.txt", "--launch").wait();
    ended.assert_failed(3, &["process 2 (node-2:2101) could not start", "255"]);
    assert!(
        ended
            .stderr
            .contains("process 2 (node-2:2101): ssh: connect to host node-2"),
        "{}",
        ended.stderr
    );
    eventually("the peers to end", || {
        cluster.running().is_empty().then_some(())
    });

    let elsewhere =
        Process::start(&mut network.spanflow(1, &format!("graph.txt {HOSTS} --launch")));
    elsewhere
        .wait()
        .assert_failed(2, &["`node-0` is another machine"]);
}

#[test]
#[ignore = "needs root"]
fn a_cut_link_ends_all() {
    let network = Network::new();
    let processes = network.start_all(&format!("- {HOSTS} -r --peer-timeout 2"));
    processes
        .iter()
        .for_each(|process| process.hear("processes are connected"));
    network.set_port(2, "down");
    let ended = wait_all(processes);
    for survivor in &ended[..2] {
        survivor.assert_failed(3, &["lost process 2 (node-2:2101)", "silent for 2 s"]);
    }
    ended[2].assert_failed(3, &["lost process"]);
}

#[test]
#[ignore = "needs root"]
fn data_that_is_blocked_while_heartbeats_pass_ends_all() {
    let network = Network::new();
    network
        .cluster
        .write("graph.txt", &rows(20_000, |v| v.to_string()));
    network.set_port(2, "mtu 1400");
    let start = Instant::now();
    for ended in wait_all(network.start_all(&format!("graph.txt {HOSTS} --peer-timeout 2"))) {
        ended.assert_failed(3, &["process 2 (node-2:2101)", "has stalled", "MTU"]);
    }
    assert!(start.elapsed() < Duration::from_secs(10));
}

#[test]
#[ignore = "needs root"]
fn names_may_come_to_resolve_late() {
    let network = Network::new();
    network.cluster.write("names-0", "");
    network.cluster.write("names-1", "10.0.0.2 node-1\n");
    for p in 0..2 {
        let mut alone = network.spanflow(
            p,
            &format!("graph.txt {HOSTS} -p {p} --connect-timeout 0.5"),
        );
        (Process::start(&mut alone).wait())
            .assert_failed(3, &["cannot resolve `node-0`", "--connect-timeout"]);
    }

    let processes = network.start_all(&format!("graph.txt {HOSTS} -r"));
    processes[1].hear("cannot resolve `node-0`");
    for names in ["names-0", "names-1"] {
        let file = fs::File::options()
            .append(true)
            .open(network.cluster.path(names));
        file.unwrap().write_all(NAMES.as_bytes()).unwrap();
    }
    network
        .cluster
        .assert_as_alone(&wait_all(processes), "graph.txt");
}

#[test]
#[ignore = "needs root"]
fn an_own_name_that_is_loopback_is_named_and_bind_mends_it() {
    let network = Network::new();
    network
        .cluster
        .write("names-1", &NAMES.replace("10.0.0.2", "127.0.1.1"));
    // Nobody calls the last process, so there it does no harm.
    network
        .cluster
        .write("names-2", &NAMES.replace("10.0.0.3", "127.0.1.1"));
    let ended = wait_all(network.start_all(&format!("graph.txt {HOSTS}")));
    for (ended, code) in ended.iter().zip([3, 2, 3]) {
        ended.assert_failed(
            code,
            &["`node-1` is the loopback address 127.0.1.1", "--bind"],
        );
    }
    let ended = wait_all(network.start_all(&format!("graph.txt {HOSTS} --bind 0.0.0.0")));
    network.cluster.assert_as_alone(&ended, "graph.txt");
}
