//! `--launch` on this machine, `--hosts`, `--bind` and `-p auto`.

use crate::support::{Cluster, Process, wait_all};

#[test]
fn one_command_starts_all_processes() {
    let cluster = Cluster::new(3);
    let hosts = format!("--hosts {},{}", cluster.address(0), cluster.address(1));
    for run in [
        "graph.txt",
        "backbone graph.txt",
        "distance graph.txt --from 7",
    ] {
        cluster.assert_as_alone(
            &[cluster.alone(&format!("{run} -w 1 -h hosts --launch"))],
            run,
        );
    }
    let ended = cluster.alone(&format!("{hosts} -w 2 --launch -r -- graph.txt"));
    assert!(ended.stderr.contains("on 4 workers"), "{}", ended.stderr);
    assert!(
        ended
            .stderr
            .contains(&format!("{}: process 1: listening", cluster.name(1)))
    );
    cluster.assert_as_alone(&[ended], "graph.txt");
}

#[test]
fn the_launcher_may_be_piped_its_graph() {
    let cluster = Cluster::new(2);
    for input in ["", "-"] {
        let mut launcher =
            Process::start(&mut cluster.command(&format!("{input} -w 1 -h hosts --launch")));
        launcher.feed(&cluster.read("graph.txt"));
        cluster.assert_as_alone(&[launcher.wait()], "graph.txt");
    }
}

#[test]
fn an_error_that_all_have_is_shown_once() {
    let cluster = Cluster::new(3);
    cluster.write("bad.txt", &format!("{}1 2 -5\n", cluster.read("graph.txt")));
    let ended = cluster.alone("bad.txt -w 1 -h hosts --launch");
    ended.assert_failed(2, &["bad.txt", "6001"]);
    assert_eq!(ended.stderr.lines().count(), 1, "{}", ended.stderr);
}

#[test]
fn a_peer_that_cannot_start_ends_the_run_with_its_error() {
    let cluster = Cluster::new(3);
    let _owner = std::net::TcpListener::bind(cluster.address(2)).unwrap();
    let ended = cluster.alone("graph.txt -w 1 -h hosts --launch");
    ended.assert_failed(3, &[&cluster.name(2), "the port is in use"]);
    #[cfg(target_os = "linux")]
    assert_eq!(cluster.running(), [""; 0]);
}

#[test]
#[cfg(target_os = "linux")]
fn none_outlives_the_launcher() {
    let cluster = Cluster::new(3);
    for (signal, code) in [("INT", Some(130)), ("TERM", Some(143)), ("KILL", None)] {
        let launcher = Process::start(&mut cluster.command("- -w 1 -h hosts --launch -r"));
        launcher.hear("process 0: all 3 processes are connected");
        let running = cluster.running();
        assert_eq!(running.len(), 3);
        // Nothing is added to the command, so no secret is in it.
        assert!(running.iter().all(
            |words| words.replace("--launched\0", "") == running[0].replace("--launched\0", "")
        ));
        launcher.signal(signal);
        assert_eq!(launcher.wait().code, code);
        assert!(code.is_none() || cluster.running().is_empty());
        crate::support::eventually("the peers to end", || {
            cluster.running().is_empty().then_some(())
        });
    }
}

#[test]
fn the_index_may_come_from_a_scheduler() {
    let variables = [
        "SLURM_PROCID",
        "OMPI_COMM_WORLD_RANK",
        "PMI_RANK",
        "JOB_COMPLETION_INDEX",
    ];
    let cluster = Cluster::new(4);
    let command = |set: &[(&str, String)]| {
        let mut command = cluster.command("graph.txt -w 1 -h hosts -p auto");
        Process::start(command.env_clear().envs(set.iter().cloned()))
    };
    // Under `mpirun` in a Slurm job, Slurm's index is not the process's own.
    let processes = (0..4).map(|p| match p {
        1 | 2 => command(&[(variables[0], "0".into()), (variables[p], p.to_string())]),
        _ => command(&[(variables[p], p.to_string())]),
    });
    cluster.assert_as_alone(&wait_all(processes.collect::<Vec<_>>()), "graph.txt");
    command(&[]).wait().assert_failed(2, &variables);
    command(&[(variables[0], "x".into())])
        .wait()
        .assert_failed(2, &["SLURM_PROCID is `x`"]);
}

#[test]
fn a_process_may_listen_elsewhere_than_it_is_listed() {
    let cluster = Cluster::new(3);
    let run = |first: usize, flags: &str| {
        let hosts = format!("--hosts {},{}", cluster.address(first), cluster.address(1));
        Process::start(&mut cluster.command(&format!("graph.txt -w 1 {hosts} {flags}")))
    };
    let bound = run(0, &format!("-p 0 --bind {}", cluster.address(2)));
    cluster.assert_as_alone(&wait_all([bound, run(2, "-p 1")]), "graph.txt");
}
