//! `plan`, `generate`, `completions` and help.

use crate::oracle::*;
use crate::support::*;

#[test]
fn plan_marks_the_schedule_that_a_build_would_use() {
    for (flags, marked) in [
        ("-k 16", "[4,2] 16 7 53"),
        ("-k 16 --rounds 5", "[2,2,0] 16 5 49"),
        ("--stretch 9", "[2,0] 5 3 9"),
        ("", "[1,0] 3 2 5"),
    ] {
        let table = Folder::new().run(&format!("plan {flags}")).ok();
        let line = table.lines().find(|line| line.starts_with('*')).unwrap();
        assert!(
            line.split_whitespace()
                .collect::<Vec<_>>()
                .join(" ")
                .contains(marked),
            "{table}"
        );
    }
}

#[test]
fn generated_graphs_have_the_promised_shape() {
    let folder = Folder::new();
    for (flags, n, m) in [
        ("uniform --vertices 40 --edges 780", 40, 780),
        ("uniform --vertices 41 --edges 500 --max-weight 9", 41, 500),
        ("clique --vertices 9", 9, 36),
        ("star --vertices 50", 50, 49),
        ("grid --vertices 25", 25, 40),
        ("cycle --vertices 7", 7, 7),
    ] {
        let graph = rows(&folder.run(&format!("generate {flags}")).ok());
        assert_eq!(
            (vertices(&graph).len(), simple(&graph).len(), graph.len()),
            (n, m, m),
            "{flags}"
        );
        assert!(graph.iter().all(|row| (1.0..=9.0).contains(&row.2)));
    }
    let [one, same, other] = [1, 1, 2].map(|seed| {
        folder
            .run(&format!("generate rmat --vertices 100 --seed {seed}"))
            .ok()
    });
    assert!(one == same && one != other && vertices(&rows(&one)).iter().all(|&v| v < 100));
    folder
        .run("generate uniform --vertices 3 --edges 4")
        .says(2, "only 3 pairs");
    folder
        .run("generate star --vertices 3 --max-weight 1 -o g.csv")
        .ok();
    assert_eq!(folder.read("g.csv"), "source,target,weight\n0,1,1\n0,2,1\n");
}

#[test]
fn every_command_has_help_with_examples_and_completes() {
    let folder = Folder::new();
    let script = folder.run("completions bash").ok();
    for command in [
        "",
        "verify",
        "plan",
        "generate",
        "watch",
        "distance",
        "completions",
    ] {
        assert!(
            folder
                .run(&format!("{command} -h"))
                .ok()
                .contains("Example"),
            "{command}"
        );
        assert!(script.contains(command));
    }
}

#[test]
fn every_command_takes_quiet() {
    for command in ["generate star -n 3", "plan", "completions bash"] {
        let loud = Folder::new().run(command).ok();
        assert_eq!(Folder::new().run(&format!("{command} -q")).ok(), loud);
    }
}

#[test]
fn a_thread_that_cannot_start_fails_the_run() {
    let folder = Folder::with(&[(1, 2, 1.0)]);
    let mut command = folder.spanflow("graph");
    command.env("RUST_MIN_STACK", (1u64 << 60).to_string());
    crate::support::finish(command, "").says(3, "cannot start a thread");
}
