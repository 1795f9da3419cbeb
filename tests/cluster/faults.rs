//! A fault during a run ends every process, promptly, with one message.

use std::time::{Duration, Instant};

use crate::support::{Cluster, Process, eventually, wait_all};

/// Starts a run that cannot end until process 0 is fed its graph.
fn start_held(cluster: &Cluster, options: &str) -> Vec<Process> {
    cluster.write("out.txt", "earlier");
    let processes = cluster.start_all(&format!("- -w 2 -r -o out.txt {options}"));
    for process in &processes {
        process.hear("processes are connected");
    }
    processes
}

/// Checks that the survivors end within 10 s, and that all name the process that was lost.
fn assert_lost(cluster: &Cluster, survivors: Vec<Process>, lost: usize, cause: &str) {
    let start = Instant::now();
    for ended in wait_all(survivors) {
        ended.assert_failed(3, &[&format!("lost {}", cluster.name(lost)), cause]);
    }
    assert!(start.elapsed() < Duration::from_secs(10));
}

fn assert_output_intact(cluster: &Cluster) {
    assert_eq!(cluster.files("out"), ["out.txt"]);
    assert_eq!(cluster.read("out.txt"), "earlier");
}

#[test]
fn all_survivors_name_the_process_that_was_killed() {
    for (victim, signal) in [(0, "KILL"), (1, "KILL"), (3, "KILL"), (2, "TERM")] {
        let cluster = Cluster::new(4);
        let mut processes = start_held(&cluster, "");
        let killed = processes.remove(victim);
        killed.signal(signal);
        assert_lost(&cluster, processes, victim, "closed the connection");
        assert_output_intact(&cluster);
    }
}

#[test]
fn a_kill_is_noticed_while_another_peer_is_awaited() {
    let cluster = Cluster::new(3);
    let [first, second] = [0, 1].map(|p| cluster.start(p, "graph.txt -w 1 -r"));
    first.hear("connected to process 1");
    second.signal("KILL");
    assert_lost(&cluster, vec![first], 1, "closed the connection");
}

#[test]
fn a_silent_process_is_lost() {
    let cluster = Cluster::new(3);
    let mut processes = start_held(&cluster, "--peer-timeout 2");
    let stopped = processes.remove(1);
    stopped.signal("STOP");
    assert_lost(&cluster, processes, 1, "silent for 2 s");
    assert_output_intact(&cluster);
    stopped.signal("CONT");
    stopped.wait().assert_failed(3, &["lost"]);
}

#[test]
fn a_busy_process_is_not_silent() {
    let cluster = Cluster::new(3);
    let mut processes = start_held(&cluster, "--peer-timeout 2");
    std::thread::sleep(Duration::from_secs(3));
    processes[0].feed(&cluster.read("graph.txt"));
    for ended in wait_all(processes) {
        assert_eq!(ended.output(), "");
    }
    assert!(cluster.read("out.txt") == cluster.alone("graph.txt").output());
}

#[test]
fn a_bad_row_that_one_worker_sees_is_named_by_all() {
    let cluster = Cluster::new(3);
    let graph = cluster.read("graph.txt");
    cluster.write("bad.txt", &format!("{graph}1 2 -5\n{graph}"));
    cluster.write("out.txt", "earlier");
    for options in ["", "--parts", "--algorithm greedy", "--engine differential"] {
        for ended in cluster.run_all(&format!("bad.txt -w 2 -o out.txt {options}")) {
            ended.assert_failed(2, &["bad.txt", "6001", "negative"]);
        }
        assert_output_intact(&cluster);
    }
}

#[test]
fn an_output_that_one_process_cannot_write_ends_all() {
    let cluster = Cluster::new(2);
    let ended = cluster.run_all("graph.txt -w 1 -o absent/out.txt");
    ended[0].assert_failed(2, &["no folder absent"]);
    ended[1].assert_failed(3, &["process 0", "no folder absent"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_ends_all() {
    let cluster = Cluster::new(3);
    let ended = cluster.run_all("graph.txt -w 2 -o /dev/full");
    ended[0].assert_failed(3, &["error: cannot write /dev/full"]);
    for survivor in &ended[1..] {
        survivor.assert_failed(
            3,
            &[&format!("error: {} failed: cannot write", cluster.name(0))],
        );
    }

    std::os::unix::fs::symlink("/dev/full", cluster.path("out.part-00002-of-00003.txt")).unwrap();
    for survivor in &cluster.run_all("graph.txt -w 2 --parts -o out.txt")[..2] {
        survivor.assert_failed(
            3,
            &[&format!("error: {} failed: cannot write", cluster.name(2))],
        );
    }
    assert_eq!(cluster.files("out").len(), 1);
}

#[test]
fn parts_are_all_in_one_format() {
    let cluster = Cluster::new(2);
    let start = |(p, name)| cluster.start(p, &format!("graph.txt -w 2 --parts -o {name}"));
    for ended in wait_all([(0, "out.txt"), (1, "out.csv")].map(start)) {
        ended.assert_failed(
            2,
            &["--parts is edge list on process 0 but CSV on process 1"],
        );
    }
    assert_eq!(cluster.files("out"), [""; 0]);
}

#[test]
fn data_that_waits_for_a_busy_process_has_not_stalled() {
    let cluster = Cluster::new(2);
    cluster.pipe("out.txt");
    let processes = cluster.start_all("graph.txt -w 1 --peer-timeout 1 -o out.txt");
    std::thread::sleep(Duration::from_secs(3));
    assert!(cluster.read("out.txt") == cluster.alone("graph.txt").output());
    for ended in wait_all(processes) {
        ended.output();
    }
}

#[test]
fn a_kill_leaves_earlier_parts_intact_and_new_ones_marked() {
    let cluster = Cluster::new(3);
    let run = "graph.txt -w 1 --parts -o out.txt";
    for ended in cluster.run_all(run) {
        ended.output();
    }
    let parts = cluster.files("out");
    std::fs::remove_file(cluster.path(&parts[0])).unwrap();
    cluster.pipe(&parts[0]);
    parts[1..]
        .iter()
        .for_each(|part| cluster.write(part, "earlier"));

    let mut processes = cluster.start_all(run);
    eventually("two drafts", || {
        (cluster.files("out").len() == 5).then_some(())
    });
    drop(processes.remove(2));
    assert_lost(&cluster, processes, 2, "closed the connection");

    let mut left = cluster.files("out");
    left.retain(|name| !parts.contains(name));
    assert!(
        matches!(&left[..], [draft] if draft.starts_with(&parts[2]) && draft.ends_with(".incomplete"))
    );
    assert!(
        parts[1..]
            .iter()
            .all(|part| cluster.read(part) == "earlier")
    );
}
