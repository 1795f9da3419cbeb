use std::collections::BTreeSet;
use std::io::{BufRead, BufReader, Write};

use rand::Rng;
use spanflow::{Options, Plan, spanner};

use crate::oracle::*;
use crate::support::*;

#[test]
fn answers_each_batch_at_once_with_a_fresh_builds_changes() {
    for (seed, threads) in [(4, 1), (9, 3), (14, 2), (23, 3)] {
        let mut graph = family(seed);
        let (pool, mut rng) = (graph.clone(), rng(seed));
        let plan = Plan::for_graph(&Options::stretch(9.0).with_threads(1), &graph).unwrap();
        let folder = Folder::with(&graph);
        let mut child = folder
            .spanflow(&format!("watch graph --stretch 9 -w {threads} -o out"))
            .spawn()
            .unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap())
            .lines()
            .map(Result::unwrap);
        let mut current = BTreeSet::new();
        for batch in 0..12 {
            for line in lines.by_ref().take_while(|line| !line.is_empty()) {
                let (sign, row) = line.split_once(' ').unwrap();
                assert!(
                    if sign == "+" {
                        current.insert(row.to_owned())
                    } else {
                        current.remove(row)
                    },
                    "{line}"
                );
            }
            let maintained: Vec<Row> = current.iter().map(|line| row(line)).collect();
            assert_eq!(
                simple(&maintained),
                simple(&select(
                    &graph,
                    &spanner(&graph, plan.options()).unwrap().kept
                ))
            );
            assert_spanner(
                &graph,
                &maintained,
                9.0,
                &format!("seed {seed}, batch {batch}"),
            );
            if batch == 11 {
                break;
            }
            for _ in 0..batch {
                let (u, v, w) = graph.swap_remove(rng.random_range(0..graph.len()));
                let (x, y, _) = pool[rng.random_range(0..pool.len())];
                graph.push((x, y, w));
                writeln!(stdin, "- {v} {u} {w}\n+ {x} {y} {w}").unwrap();
            }
            writeln!(stdin).unwrap();
        }
        drop(stdin);
        assert!(child.wait().unwrap().success() && lines.next().is_none());
        assert_eq!(
            folder
                .read("out")
                .lines()
                .map(String::from)
                .collect::<BTreeSet<_>>(),
            current
        );
    }
}

#[test]
fn the_next_parallel_edge_takes_over_and_rows_keep_their_spelling() {
    let changes = "+ b a 2.50\n+ a b 1e0\n+ \"New York\" a\n\n- a b\n\n- a b 2.5\n+ a b 2.500\n\n- a b 2.5\r\n- a \"New York\"";
    let answers = Folder::new().feed("watch --stretch 3", changes).ok();
    let batches: Vec<BTreeSet<&str>> = answers
        .split_inclusive("\n\n")
        .map(|batch| batch.lines().collect())
        .collect();
    assert_eq!(batches[0], ["+ a b 1e0", "+ \"New York\" a", ""].into());
    assert!(
        answers.contains("\n\n- a b 1e0\n+ b a 2.50\n\n\n- "),
        "{answers}"
    );
    assert_eq!(batches[2], ["- b a 2.50", "- \"New York\" a", ""].into());
}

#[test]
fn a_bad_line_is_reported_by_number_and_changes_nothing() {
    let folder = Folder::with(&[(1, 2, 5.0)]);
    let run = folder
        .feed(
            "watch graph -o out",
            "+ 2 3 1\n* 1 2\n- 7 8\n- 1 2 4\n+ 1 4 -1\n+ 1\n\n",
        )
        .says(2, "5 bad lines");
    assert!(
        (2..=6).all(|line| run.stderr.contains(&format!("line {line}:"))),
        "{}",
        run.stderr
    );
    assert_eq!(
        (run.stdout.as_str(), folder.read("out").as_str()),
        ("+ 1 2 5\n\n+ 2 3 1\n\n", "1 2 5\n2 3 1\n")
    );
    folder.run("watch graph --trials 4").says(2, "whole graph");
}

#[test]
fn it_warns_when_the_graph_outgrows_its_plan() {
    let ring = unweighted((0..100).map(|u| (u, (u + 1) % 100)).collect());
    let folder = Folder::with(&ring);
    let longer: String = (100..300).map(|u| format!("+ {u} {}\n", u + 1)).collect();
    folder.feed("watch graph", &longer).says(0, "outgrown");
    assert!(
        !folder
            .feed("watch graph --vertices 1000", &longer)
            .says(0, "")
            .stderr
            .contains("warning")
    );
    let hubs: String = (0..600)
        .map(|i| format!("+ {} {}\n", i / 100, i % 100))
        .collect();
    folder.feed("watch graph", &hubs).says(0, "hubs");
}

#[test]
fn names_with_one_key_stay_apart() {
    let (a, b) = ("ajjljhodnlbockhk", "ohhmellfakcohfip");
    let folder = Folder::new();
    let watch = |arguments: &str, changes: String| folder.feed(arguments, &changes).ok();
    let changes = format!("+ {a} {b} 1\n\n- {b} {a} 1\n");
    assert_eq!(
        watch("watch", changes),
        format!("+ {a} {b} 1\n\n- {a} {b} 1\n\n")
    );
    let changes = format!("+ {a} x 1\n\n- {a} x 1\n+ {b} x 1\n\n+ {a} x 2\n- {b} x 1\n");
    assert_eq!(
        watch("watch", changes),
        format!("+ {a} x 1\n\n- {a} x 1\n+ {b} x 1\n\n- {b} x 1\n+ {a} x 2\n\n")
    );
    folder.write("graph", &format!("{a} {b} 1.50\n"));
    assert_eq!(
        watch("watch graph", format!("- {b} {a}\n")),
        format!("+ {a} {b} 1.50\n\n- {a} {b} 1.50\n\n")
    );
    folder
        .feed("watch", &format!("+ {a} x\n- {b} x\n"))
        .says(2, "the graph has no edge");
}
