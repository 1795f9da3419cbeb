use std::collections::BTreeSet;
use std::io::Write;

use rand::Rng;
use spanflow::{Options, Plan, spanner};

use crate::oracle::*;
use crate::support::*;

#[test]
fn under_a_fixed_plan_each_batch_is_answered_at_once_with_that_plans_changes() {
    for (seed, threads) in [(4, 1), (9, 3), (14, 2), (23, 3)] {
        let mut graph = family(seed);
        let (pool, mut rng) = (graph.clone(), rng(seed));
        let options = Options::stretch(9.0).with_threads(1).with_vertices(40);
        let plan = Plan::for_graph(&options, &graph).unwrap();
        let folder = Folder::with(&graph);
        let arguments = format!("watch graph --stretch 9 --vertices 40 -w {threads} -o out");
        let mut watch = Watch::start(folder.spanflow(&arguments));
        let mut current = BTreeSet::new();
        for batch in 0..12 {
            follow(&mut current, &watch.answer().unwrap());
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
                writeln!(watch.stdin, "- {v} {u} {w}\n+ {x} {y} {w}").unwrap();
            }
            writeln!(watch.stdin).unwrap();
        }
        assert_eq!(watch.close().ok(), "");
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
fn it_replans_unless_the_plan_is_fixed_and_then_it_warns() {
    let folder = Folder::with(&[(0, 1, 1.0)]);
    let growth = inserting(&unweighted(clique(60)));
    for goal in ["--stretch 9", "--preset apsp"] {
        let run = folder.feed(&format!("watch graph {goal} -o out"), &growth);
        assert!(
            !run.says(0, "re-planned in batch 1")
                .stderr
                .contains("warning")
        );
        folder.write("whole", &text(&unweighted(clique(60))));
        let fresh = folder.run(&format!("whole {goal}")).ok();
        assert_eq!(simple(&rows(&folder.read("out"))), simple(&rows(&fresh)));
        let fixed = folder.feed(&format!("watch graph {goal} --vertices 2"), &growth);
        assert!(!fixed.says(0, "outgrown").stderr.contains("re-planned"));
    }
    let folder = Folder::with(&unweighted((0..100).map(|u| (u, (u + 1) % 100)).collect()));
    let hubs = inserting(&unweighted((0..600).map(|i| (i / 100, i % 100)).collect()));
    folder
        .feed("watch graph --vertices 100", &hubs)
        .says(0, "hubs");
}

#[test]
fn greedy_is_the_default_below_stretch_3_and_clusters_say_what_it_would_save() {
    let folder = Folder::with(&unweighted(clique(6)));
    for (flags, kept, message) in [
        ("--stretch 2", 5, "watching: stretch at most 2, by greedy"),
        (
            "-k 2 --algorithm greedy --seed 2",
            5,
            "--seed has no effect",
        ),
        (
            "--stretch 2 --algorithm clusters -q",
            15,
            "warning: below stretch 3",
        ),
        ("--stretch 1", 15, "warning: below stretch 3"),
    ] {
        let run = folder.run(&format!("watch graph {flags}")).says(0, message);
        assert_eq!(run.stdout.matches('+').count(), kept, "{flags}");
    }
    let folder = Folder::with(&unweighted(incidences(5)));
    (folder.run("watch graph --stretch 3")).says(0, "--algorithm greedy keeps fewer edges");
    let clique = (0..40).flat_map(|u| (0..u).map(move |v| format!("{u} {v}\n")));
    folder.write("clique", &String::from_iter(clique));
    (folder.run("watch clique --stretch 9")).says(0, "clusters is the default");
    (folder.run("watch -k 2 --algorithm balls")).says(2, "only clusters and greedy");
}

#[test]
fn greedy_starts_from_the_rows_of_a_build_whatever_the_labels() {
    let label = |v: u64| match v % 4 {
        0 => format!("v{v}"),
        1 => (u64::MAX - v).to_string(),
        _ => v.to_string(),
    };
    let pairs = random_pairs(40, 400, &mut rng(1)).into_iter();
    let graph: String = pairs
        .map(|(u, v)| format!("{} {} 1.0\n", label(u), label(v)))
        .collect();
    let folder = Folder::new();
    folder.write("graph", &graph);
    for flags in [
        "--stretch 2.5 --no-header",
        "--stretch 4 --directed --no-header",
    ] {
        let built = folder.run(&format!("graph {flags}")).ok();
        let built = BTreeSet::from_iter(
            built
                .lines()
                .filter(|line| !line.starts_with('#'))
                .map(String::from),
        );
        let inserted: String = graph.lines().map(|row| format!("+ {row}\n")).collect();
        for (start, input) in [("graph", ""), ("", &inserted[..])] {
            let mut kept = BTreeSet::new();
            follow(
                &mut kept,
                &folder.feed(&format!("watch {start} {flags}"), input).ok(),
            );
            assert_eq!(kept, built, "{start} {flags}");
        }
    }
}

#[test]
fn arcs_lead_one_way_in_changes_queries_and_the_output() {
    let folder = Folder::new();
    let input = "+ 2 1 1\n+ 1 3 1\n+ 2 3 2\n+ 3 2 5\n? 1 2\n\n- 1 2\n- 2 1\n? 2 1\n? 2 3\n";
    let run = folder.feed("watch --directed --stretch 1 -o out.gml", input);
    assert_eq!(
        run.says(2, "line 7: the graph has no edge 1 2").stdout,
        "+ 1 3 1\n+ 2 1 1\n+ 3 2 5\n? 1 2 6\n\n- 2 1 1\n+ 2 3 2\n? 2 1 inf\n? 2 3 2\n\n"
    );
    assert!(folder.read("out.gml").contains("directed 1"));
    (folder.run("watch --directed -o out.metis")).says(2, "METIS cannot hold a directed graph");
}

#[test]
fn a_query_is_answered_after_its_batchs_changes() {
    let input = "? a c\n+ a b 1.5\n+ b c 2\n? \"x y\" a\n? z z\n\n? a c\n- b c\n? b a\n? a b c\n";
    let run = Folder::new()
        .feed("watch --stretch 1", input)
        .says(2, "line 10: expected");
    assert!(
        run.stdout.ends_with(
            "\n? a c 3.5\n? \"x y\" a inf\n? z z 0\n\n- b c 2\n? a c inf\n? b a 1.5\n\n"
        ),
        "{}",
        run.stdout
    );
    Folder::new()
        .feed("watch", "+ a b 1e308\n+ b c 1e308\n? a c\n")
        .says(
            2,
            "line 3: the distance from a to c is above the largest number",
        );
}

#[test]
fn a_row_that_the_output_cannot_hold_is_refused_as_it_comes() {
    let mut cases = vec![
        ("txt", "\"a b\" c 1"),
        ("txt", "1 a#b"),
        ("csv", "\" a\" c 1"),
        ("mtx", "a 1 1"),
        ("gr", "1 99999999999 1"),
        ("metis", "1 3 0.5"),
        ("metis", "1 1000000000"),
        ("net", "\"a\\\"b\" c 1"),
        ("adjlist", "3 4 2"),
        ("adjlist", "a: 4"),
    ];
    cases.extend(cfg!(feature = "graphml").then_some(("graphml", "a\u{1}b c 1")));
    cases.extend(cfg!(feature = "parquet").then_some(("parquet", "\"a \" c 1")));
    for (extension, row) in cases {
        let folder = Folder::new();
        let input = format!("+ 1 2\n+ {row}\n+ 2 70000\n");
        let run = folder.feed(&format!("watch -o f.{extension}"), &input);
        assert_eq!(run.says(2, "line 2: ").stdout, "+ 1 2\n+ 2 70000\n\n");
        folder
            .run(&format!("f.{extension} -o back.csv"))
            .says(0, " 2 edges");
    }
    let folder = Folder::new();
    folder.write("graph.csv", "source,target\na b,c\n");
    let run = folder.run("watch graph.csv -o f.txt");
    assert_eq!(run.says(2, "f.txt was not written").stdout, "");
    assert_eq!(
        folder
            .feed("watch -o f.tntp", "+ 1 2\n")
            .says(2, "TNTP")
            .stdout,
        ""
    );
    folder
        .feed("watch -o f.adjlist --unweighted", "+ 1 2 5\n")
        .ok();
}

#[test]
fn a_closed_pipe_leaves_the_last_whole_batch_in_the_output() {
    let folder = Folder::new();
    let mut watch = Watch::start(folder.spanflow("watch -o f.txt"));
    watch.ask("+ 1 2\n");
    watch.stdout = None;
    write!(watch.stdin, "+ 2 3\n\n+ 3 4\n\n").unwrap();
    watch
        .close()
        .says(0, "f.txt has the spanner after 2 batches");
    assert_eq!(folder.read("f.txt"), "1 2\n2 3\n");
}

#[cfg(unix)]
#[test]
fn a_signal_leaves_the_last_whole_batch_in_the_output() {
    for (signal, status) in [("-TERM", 143), ("-INT", 130)] {
        let folder = Folder::new();
        let mut watch = Watch::start(folder.spanflow("watch -o f.txt"));
        write!(watch.stdin, "+ 1 2\n\n- 1 2\n+ 2 3\n").unwrap();
        watch.answer();
        let pid = watch.child.id().to_string();
        let kill = format!("kill {signal} {pid}");
        assert!(
            folder
                .command("sh")
                .args(["-c", &kill])
                .status()
                .unwrap()
                .success()
        );
        watch.child.wait().unwrap();
        watch
            .close()
            .says(status, "f.txt has the spanner after 1 batch");
        assert_eq!(
            (folder.names(), folder.read("f.txt")),
            (vec!["f.txt".into()], "1 2\n".into())
        );
    }
}

#[test]
fn decimals_are_whole_numbers_just_where_they_are_in_a_file() {
    let folder = Folder::new();
    for graph in [
        "1.0 a 1\n1 b 1\n1.0 1 3\n",
        "1.0 2 1\n1 b 1\n1.0 1 3\n",
        "1.0 2.0 1\n2.0 3 1\n2.0 1.0 3\n1.0 1 3\n",
    ] {
        folder.write("graph", graph);
        let built = folder
            .run("graph --stretch 1 --algorithm greedy --no-header")
            .ok();
        let changes: String = graph.lines().map(|row| format!("+ {row}\n\n")).collect();
        let run = folder
            .feed("watch --stretch 1 --algorithm greedy -o out", &changes)
            .says(0, "");
        assert!(!run.stderr.contains("warning"));
        let rows = |text: &str| -> BTreeSet<String> {
            let rows = text.lines().filter(|line| !line.starts_with('#'));
            rows.map(String::from).collect()
        };
        assert_eq!(rows(&folder.read("out")), rows(&built));
    }
    let run = folder.feed("watch", "+ 1.0 2\n+ 1 3\n\n+ a 1\n- 1 2\n");
    let run = run.says(0, "line 4: ids such as 7.0");
    assert!(run.stdout.ends_with("- 1.0 2\n+ a 1.0\n\n"));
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
