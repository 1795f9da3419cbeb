//! Options that are given in vain.

use crate::support::Folder;

#[test]
fn an_option_without_effect_gets_a_warning() {
    let folder = Folder::new();
    folder.write("graph", "1 2\n2 3\n1 3\n");
    for (flags, idle) in [
        (
            "--algorithm greedy --sampling uniform --vertices 7",
            &["--sampling", "--vertices"][..],
        ),
        ("--stretch 2 --seed 1", &["--seed"]),
        ("--directed --trials 1", &["--trials"]),
        (
            "--algorithm balls -k 2 --engine batch --seed 4 --sampling uniform",
            &["--engine"],
        ),
        ("--algorithm greedy --preset apsp --vertices 7", &[]),
        (
            "--sampling uniform --vertices 7 --seed 3 --trials 2 --engine batch",
            &[],
        ),
    ] {
        for command in ["", "distance --all"] {
            let run = folder
                .run(&format!("{command} graph -q {flags}"))
                .says(0, "");
            let named = |line: &str| {
                let (flag, _) = line
                    .strip_prefix("warning: ")?
                    .split_once(" has no effect on the ")?;
                Some(flag.to_owned())
            };
            let warned: Option<Vec<String>> = run.stderr.lines().map(named).collect();
            assert_eq!(warned.unwrap(), idle, "{flags}");
        }
    }
}

#[test]
fn the_differential_engine_counts_what_enters_its_arrangements() {
    let folder = Folder::new();
    folder
        .run("generate uniform -n 200 -m 3000 --max-weight 9 -o graph")
        .ok();
    for workers in [1, 3] {
        folder
            .run(&format!(
                "graph --engine differential -w {workers} --report r.json"
            ))
            .ok();
        let first = &folder.json("r.json")["rounds"][0];
        let count = |field: &str| first[field].as_u64().unwrap();
        assert!(count("work") > count("live_edges") && count("exchanges") >= 4);
        assert_eq!(count("bytes_sent") > 0, workers > 1);
        assert_eq!(count("max_worker_records") < count("work"), workers > 1);
    }
}
