use std::io::Read;

use spanflow::{Options, spanner};

use crate::oracle::*;
use crate::support::*;

#[test]
fn writes_the_librarys_rows_in_input_order_with_any_workers_and_engine() {
    for seed in [4, 7, 9, 13, 22] {
        let graph = family(seed);
        let folder = Folder::with(&graph);
        let expected = text(&select(
            &graph,
            &spanner(&graph, &Options::stretch(9.0)).unwrap().kept,
        ));
        for flags in [
            "-w 1",
            "-w 3",
            "-w 8 --verify",
            "-w 2 -z",
            "-w 3 --engine differential",
        ] {
            assert_eq!(
                folder.run(&format!("graph --stretch 9 {flags}")).ok(),
                expected,
                "seed {seed}, {flags}"
            );
        }
    }
}

#[test]
fn the_engines_agree_on_names_and_on_every_rounds_counts() {
    let folder = Folder::new();
    folder.write(
        "graph",
        &family(12)
            .iter()
            .map(|(u, v, w)| format!("n{u} n{v} {w}\r\n"))
            .collect::<String>(),
    );
    for flags in [
        "-k 6 -t 5",
        "-k 9 -t 2 --sampling uniform",
        "--stretch 5 --vertices 500",
        "--stretch 1",
    ] {
        let [batch, differential] = ["batch", "differential"].map(|engine| {
            let rows = folder
                .run(&format!(
                    "graph {flags} --engine {engine} -w 2 --report r.json"
                ))
                .ok();
            let report = folder.json("r.json");
            let counts = |round: &serde_json::Value| {
                ["epoch", "clusters", "live_edges", "kept"].map(|key| round[key].as_u64())
            };
            (
                rows,
                report["rounds"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .map(counts)
                    .collect::<Vec<_>>(),
            )
        });
        assert_eq!(batch, differential, "{flags}");
    }
}

#[test]
fn the_report_and_the_summary_count_the_graph() {
    let folder = Folder::new();
    folder.write(
        "graph",
        "# a comment\n1 2 5\n2 1 3\n1 2 4\n3 3 1\n% another\n2 4 1.50\n",
    );
    let run = folder
        .run("graph --stretch 10 --seed 8 --report r.json")
        .says(0, "4 vertices, 2 edges");
    assert!(
        run.stderr.contains("1 loop and 2 duplicate rows")
            && run.stderr.contains("--algorithm greedy")
    );
    assert_eq!(run.stdout, "2 1 3\n2 4 1.50\n");
    let report = folder.json("r.json");
    for (key, value) in [
        ("vertices", 4),
        ("edges", 2),
        ("kept", 2),
        ("stretch_bound", 9),
        ("seed", 8),
        ("k", 5),
    ] {
        assert_eq!(report[key], value, "{key}");
    }
    assert!(
        ["read", "build", "write"]
            .iter()
            .all(|phase| report["seconds"][phase].as_f64().unwrap() > 0.0)
    );
    assert_eq!(report["rounds"].as_array().unwrap().len(), 3);
    assert!(
        ["exchanges", "bytes_sent", "max_worker_records"]
            .iter()
            .all(|key| report["rounds"][0][key].is_u64())
    );
}

#[test]
fn a_decimal_is_an_integer_only_among_integers() {
    let folder = Folder::new();
    assert_eq!(
        folder
            .feed("- --stretch 1", "7.0 8 2\n8 7 1\n007 8 1\n")
            .ok(),
        "8 7 1\n007 8 1\n"
    );
    assert_eq!(
        folder.feed("- --stretch 1", "1.0 1.5 2\n1 1.5 1\n").ok(),
        "1.0 1.5 2\n1 1.5 1\n"
    );
}

#[test]
fn greedy_breaks_ties_by_the_names_themselves() {
    let square = "c d\nb c\nd a\na b\n";
    assert_eq!(
        Folder::new()
            .feed("--algorithm greedy --stretch 3", square)
            .ok(),
        "b c\nd a\na b\n"
    );
}

#[test]
fn with_no_input_it_builds_and_verifies_a_generated_graph() {
    let run = Folder::new()
        .run("-w 8")
        .says(0, "verified: stretch 5 holds for all 2,000,000 edges");
    assert!(run.stderr.contains("round 2") && run.stdout.is_empty());
}

#[test]
fn bad_usage_and_input_name_the_cause_and_leave_the_output_alone() {
    let folder = Folder::with(&family(3));
    folder.write("out", "earlier");
    for (flags, message) in [
        ("--stretch 0.5", "at least 1"),
        ("--stretch -3", "at least 1"),
        ("--stretch nan", "finite"),
        ("-w 0", "-w must be"),
        ("-k 0", "k must be"),
        ("-t 2", "goes with k"),
        ("-k 16 --rounds 2", "at least 5 rounds"),
        ("--trials 65", "from 1 to 64"),
        ("--trials 4 --engine differential", "whole graph"),
        (
            "--algorithm greedy --engine differential",
            "only the clusters",
        ),
        ("--algorithm balls -k 2", "--unweighted"),
        ("--report nowhere/r.json", "nowhere"),
    ] {
        folder
            .run(&format!("graph -o out {flags}"))
            .says(2, message);
    }
    let good = text(&family(4)).repeat(50);
    let line = format!("line {}", good.lines().count() + 1);
    for bad in ["1 2 -1", "1 2 nan", "1 2 inf", "1 2 x", "1"] {
        folder.write("bad", &format!("{good}{bad}\n{good}also wrong here\n"));
        folder.run("bad -o out -w 4").says(2, &line);
    }
    assert_eq!(
        (folder.read("out").as_str(), folder.names()),
        ("earlier", ["bad", "graph", "out"].map(String::from).into())
    );
}

#[test]
fn empty_graphs_and_loops_work_with_every_algorithm() {
    for flags in [
        "",
        "--engine differential",
        "--algorithm greedy",
        "--algorithm balls -k 2",
        "--trials auto",
        "-k 99999999999",
    ] {
        for graph in ["", "1 1\n2 2\n"] {
            assert_eq!(
                Folder::new()
                    .feed(&format!("- --verify -w 3 {flags}"), graph)
                    .ok(),
                ""
            );
        }
    }
}

fn large_folder() -> Folder {
    Folder::with(&unweighted((0..100_000).map(|u| (u, u + 1)).collect()))
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = large_folder();
    let mut child = folder.spanflow("graph --stretch 1 -q").spawn().unwrap();
    child
        .stdout
        .take()
        .unwrap()
        .read_exact(&mut [0; 10])
        .unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn a_closed_pipe_leaves_the_other_outputs_whole() {
    let folder = large_folder();
    folder.write(
        "points",
        &String::from_iter((0..9000).map(|x| format!("{x} 0.5\n"))),
    );
    folder.write("triangle", "a b 1\nb c 1\na c 2\n");
    for (job, vertices) in [
        ("triangle --stretch 1.5 --detours - -o kept", 3),
        ("graph --stretch 1.5 --detours detours", 100_001),
        ("points --points --stretch 1.5", 9000),
        ("distance graph --stretch 1 --from 0", 100_001),
    ] {
        let mut command = folder.spanflow(&format!("{job} -w 2 -q --report report.json"));
        let mut child = command.spawn().unwrap();
        drop(child.stdout.take());
        assert!(child.wait().unwrap().success(), "{job}");
        let report = folder.path("report.json");
        let text = std::fs::read_to_string(&report).unwrap();
        assert!(
            text.contains(&format!("\"vertices\": {vertices}")),
            "{text}"
        );
        std::fs::remove_file(report).unwrap();
    }
    assert!(folder.path("detours").exists() && folder.path("kept").exists());
}

#[cfg(unix)]
#[test]
fn a_full_disk_loses_nothing() {
    let folder = large_folder();
    folder.write("out", "earlier");
    let mut limited = folder.command("sh");
    limited.args([
        "-c",
        "ulimit -f 50; exec \"$0\" graph --stretch 1 -o out",
        env!("CARGO_BIN_EXE_spanflow"),
    ]);
    finish(limited, "").says(3, "out");
    assert_eq!(
        (folder.read("out").as_str(), folder.names().len()),
        ("earlier", 2)
    );
}

#[cfg(unix)]
#[test]
fn an_interrupt_loses_nothing() {
    let folder = Folder::new();
    folder.write("out", "earlier");
    let child = folder
        .spanflow("generate clique --vertices 1000000 -o out")
        .spawn()
        .unwrap();
    let start = std::time::Instant::now();
    while folder.names().len() == 1 && start.elapsed().as_secs() < 20 {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    folder
        .command("sh")
        .args(["-c", &format!("kill -INT {}", child.id())])
        .status()
        .unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(
        (output.status.code(), &output.stderr[..]),
        (Some(130), &b"spanflow: interrupted\n"[..])
    );
    assert_eq!(
        (folder.read("out").as_str(), folder.names().len()),
        ("earlier", 1)
    );
}

#[test]
fn greedy_is_the_default_between_stretch_one_and_three() {
    let folder = Folder::with(&unweighted(clique(6)));
    for (flags, algorithm) in [
        ("--stretch 1.01", "greedy"),
        ("--stretch 2.99 --seed 4", "greedy"),
        ("--stretch 1", "clusters"),
        ("--stretch 3", "clusters"),
        ("-k 1", "clusters"),
        ("--stretch 2 --algorithm clusters", "clusters"),
        ("--stretch 2 --engine batch", "clusters"),
        ("--stretch 2 --engine differential", "clusters"),
        ("--stretch 2 --rounds 3", "clusters"),
        ("--stretch 2 --sampling hubs", "clusters"),
        ("--stretch 2 --trials 1", "clusters"),
        ("--stretch 2 --vertices 9", "clusters"),
    ] {
        let run = folder
            .run(&format!("graph {flags} --report r.json"))
            .says(0, "spanner: kept");
        assert_eq!(folder.json("r.json")["algorithm"], algorithm, "{flags}");
        assert_eq!(
            run.stderr.contains("using greedy"),
            algorithm == "greedy",
            "{flags}"
        );
    }
    assert_eq!(folder.run("graph --stretch 2").ok().lines().count(), 5);
}
