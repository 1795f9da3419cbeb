//! What happens before a run: hostfiles, differences, strangers and secrets.

use std::io::{Read, Write};
use std::net::TcpListener;

use crate::support::{Cluster, Process, eventually, wait_all};

const RUN: &str = "graph.txt -w 1";

#[test]
fn a_hostfile_may_have_comments_blank_lines_and_crlf() {
    let cluster = Cluster::new(2);
    let (first, second) = (cluster.address(0), cluster.address(1));
    let second = second.replace("127.0.0.1", "localhost");
    cluster.write(
        "hosts",
        &format!("# rack 1\r\n\r\n  {first} # head\r\n\r\n{second}"),
    );
    cluster.assert_as_alone(&cluster.run_all(RUN), RUN);
}

#[test]
fn n_takes_the_first_hosts() {
    let cluster = Cluster::new(3);
    let ended = wait_all([0, 1].map(|p| cluster.start(p, "graph.txt -w 1 -n 2")));
    cluster.assert_as_alone(&ended, RUN);
}

#[test]
fn a_bare_h_shows_help() {
    assert!(Cluster::new(1).alone("-h").output().contains("Usage"));
}

#[test]
fn bad_flags_and_hostfiles_are_named() {
    let cluster = Cluster::new(2);
    cluster.write(
        "bad",
        &format!("# hosts\n{}\n127.0.0.1:x\n", cluster.address(0)),
    );
    cluster.write("blank", "# nothing\n\n");
    cluster.write("empty", "\n");
    for (flags, words) in [
        ("-h bad", &["hostfile bad", "line 3", "`127.0.0.1:x`"][..]),
        ("--hosts 127.0.0.1,:7", &["--hosts", "entry 2"]),
        ("-h hosts --bind :7", &["--bind"]),
        ("--launch", &["--launch needs"]),
        ("-h blank", &["blank", "no address"]),
        ("-h absent", &["hostfile absent"]),
        ("-h hosts -n 3", &["hosts", "-n is 3", "only 2"]),
        ("-h hosts -n 0", &["-n"]),
        ("-h hosts -p 2", &["-p 2", "0 to 1"]),
        ("-p 1", &["-p 1", "out of range"]),
        ("-h hosts --secret-file absent", &["secret file absent"]),
        (
            "-h hosts --secret-file empty",
            &["secret file empty is empty"],
        ),
        ("-h hosts --connect-timeout 0", &["--connect-timeout"]),
        ("-h hosts --peer-timeout 0", &["--peer-timeout"]),
    ] {
        cluster
            .alone(&format!("{RUN} {flags}"))
            .assert_failed(2, words);
    }
}

#[test]
fn a_port_in_use_is_named() {
    let cluster = Cluster::new(2);
    let _owner = TcpListener::bind(cluster.address(0)).unwrap();
    let ended = cluster.start(0, RUN).wait();
    ended.assert_failed(3, &[&cluster.address(0), "in use"]);
}

#[test]
fn processes_start_in_any_order_and_report_on_stderr() {
    let cluster = Cluster::new(2);
    let early = cluster.start(1, "graph.txt -w 1 -r");
    early.hear(&format!("waiting for {}", cluster.name(0)));
    let ended = wait_all([cluster.start(0, RUN), early]);
    cluster.assert_as_alone(&ended, RUN);
    assert!(ended[1].stderr.contains("all 2 processes are connected"));
    assert!(!ended[0].stderr.contains("connected"));
}

#[test]
fn a_peer_that_never_comes_is_named() {
    let cluster = Cluster::new(3);
    cluster.write("out.txt", "earlier");
    let start = |p| cluster.start(p, "graph.txt -w 1 -o out.txt --connect-timeout 1");
    for ended in wait_all([0, 2].map(start)) {
        ended.assert_failed(3, &["--connect-timeout", &cluster.name(1)]);
    }
    assert_eq!(cluster.read("out.txt"), "earlier");
}

#[test]
fn all_processes_name_every_difference() {
    let cluster = Cluster::new(3);
    let usual = "graph.txt -w 1 --seed 11";
    let ended = wait_all([
        cluster.start(0, usual),
        cluster.start(1, "graph.txt -w 2 --seed 12"),
        cluster.start(2, usual),
    ]);
    let threads = "-w is 1 on processes 0, 2 but 2 on process 1";
    for ended in ended {
        ended.assert_failed(2, &[threads, "--seed is 11 on processes 0, 2 but 12"]);
    }
}

#[test]
fn options_and_inputs_are_compared() {
    let cluster = Cluster::new(2);
    // As long as the graph, and different in one digit.
    let graph = cluster.read("graph.txt");
    let digit = if graph.starts_with('1') { "2" } else { "1" };
    cluster.write("other/graph.txt", &format!("{digit}{}", &graph[1..]));
    for (other, word) in [
        ("graph.txt --stretch 9", "stretch"),
        ("graph.txt --sampling uniform", "--sampling"),
        ("graph.txt --algorithm greedy", "--algorithm"),
        ("graph.txt --unweighted", "weight"),
        ("graph.txt --verify", "verify"),
        ("graph.txt --parts -o out.txt", "--parts"),
        ("other/graph.txt", "input"),
        ("verify graph.txt graph.txt --stretch 5", "verify"),
    ] {
        let other = cluster.start(1, &format!("{other} -w 1"));
        for ended in wait_all([cluster.start(0, RUN), other]) {
            ended.assert_failed(2, &["disagree", word]);
        }
    }
}

#[test]
fn a_copy_of_the_input_elsewhere_is_the_same_input() {
    let cluster = Cluster::new(2);
    cluster.write("copy/graph.txt", &cluster.read("graph.txt"));
    let ended = wait_all([
        cluster.start(0, RUN),
        cluster.start(1, "copy/graph.txt -w 1"),
    ]);
    cluster.assert_as_alone(&ended, RUN);
}

#[test]
fn another_n_is_named_without_waiting_for_the_extra_process() {
    let cluster = Cluster::new(3);
    for ended in wait_all([
        cluster.start(0, "graph.txt -w 1 -n 2"),
        cluster.start(1, RUN),
    ]) {
        ended.assert_failed(2, &["-n is 2 on process 0 but 3 on process 1"]);
    }
}

#[test]
fn two_processes_with_one_number_are_named() {
    let cluster = Cluster::new(4);
    let hosts = |order: [usize; 3]| order.map(|p| cluster.address(p) + "\n").concat();
    cluster.write("hosts", &hosts([0, 1, 2]));
    cluster.write("twin", &hosts([0, 3, 2]));
    let run = "graph.txt -w 1 --connect-timeout 2";
    let _twins = [
        cluster.start(1, run),
        Process::start(&mut cluster.command(&format!("{run} -h twin -p 1"))),
    ];
    let ended = cluster.start(0, run).wait();
    ended.assert_failed(2, &["two processes were started with -p 1"]);
}

#[test]
fn an_input_that_one_process_lacks_ends_all() {
    let cluster = Cluster::new(3);
    let inputs = ["graph.txt", "absent.txt", "graph.txt"];
    let ended = wait_all([0, 1, 2].map(|p| cluster.start(p, &format!("{} -w 1", inputs[p]))));
    ended[1].assert_failed(2, &["absent.txt"]);
    for process in [0, 2] {
        ended[process].assert_failed(3, &["process 1", "absent.txt"]);
    }
}

#[test]
fn stray_connections_neither_end_nor_stall_a_run() {
    let cluster = Cluster::new(2);
    // Shorter than the time that a silent caller is given.
    let run = "graph.txt -w 1 --connect-timeout 8";
    let first = cluster.start(0, run);
    let _silent = [(); 3].map(|()| cluster.intrude(0));
    drop(cluster.intrude(0));
    let mut browser = cluster.intrude(0);
    browser
        .write_all(b"GET / HTTP/1.1\r\nHost: localhost\r\n\r\n")
        .unwrap();
    first.hear("does not speak spanflow's protocol");
    assert_eq!(browser.read(&mut [0; 64]).unwrap_or(0), 0);
    cluster.assert_as_alone(&wait_all([first, cluster.start(1, run)]), RUN);
}

#[test]
fn a_secret_keeps_strangers_out_and_the_run_goes_on() {
    let cluster = Cluster::new(2);
    cluster.write("secret", "correct horse\n");
    let with_secret =
        |secret| Process::start(cluster.member(1, RUN).env("SPANFLOW_SECRET", secret));
    let first = cluster.start(0, "graph.txt -w 1 --secret-file secret");
    let refusal = [&cluster.name(0), "same secret"];
    cluster.start(1, RUN).wait().assert_failed(2, &refusal);
    with_secret("wrong horse").wait().assert_failed(2, &refusal);
    let ended = wait_all([first, with_secret("correct horse")]);
    cluster.assert_as_alone(&ended, RUN);
    assert!(ended[0].stderr.contains("dropped a connection"));
}

#[test]
fn a_false_peer_is_sent_neither_the_secret_nor_the_terms() {
    let cluster = Cluster::new(2);
    let listener = TcpListener::bind(cluster.address(0)).unwrap();
    listener.set_nonblocking(true).unwrap();
    let caller = Process::start(
        cluster
            .member(1, RUN)
            .env("SPANFLOW_SECRET", "correct horse"),
    );
    let (mut stream, _) = eventually("a call", || listener.accept().ok());
    stream.set_nonblocking(false).unwrap();
    // Echoing gets as far as anyone can without the secret: the opening, then the proof.
    let mut heard = vec![0; 48];
    stream.read_exact(&mut heard).unwrap();
    stream.write_all(&[&heard[..], &[1; 33]].concat()).unwrap();
    stream.read_to_end(&mut heard).unwrap();
    caller.wait().assert_failed(2, &["same secret"]);
    assert_eq!(heard.len(), 48 + 32);
    assert!(!String::from_utf8_lossy(&heard).contains("horse"));
}
