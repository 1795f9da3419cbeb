use rand::Rng;

use crate::oracle::*;
use crate::support::*;

#[track_caller]
fn assert_close(reported: &serde_json::Value, expected: f64, case: &str) {
    let reported = reported.as_f64().unwrap_or(f64::INFINITY);
    assert!(
        reported == expected || (reported - expected).abs() <= 1e-9 * expected.max(1.0),
        "{case}: {reported}, not {expected}"
    );
}

#[test]
fn agrees_with_dijkstra_on_any_subgraph() {
    for seed in 0..SHAPES * WEIGHTINGS {
        let graph = family(seed);
        let mut rng = rng(seed);
        let spanner: Vec<Row> = simple(&graph)
            .into_iter()
            .filter(|_| rng.random_bool(0.9))
            .map(|((u, v), w)| (v, u, w))
            .collect();
        let folder = Folder::with(&graph);
        folder.write("spanner", &text(&spanner));
        let run = folder.run(&format!(
            "verify graph spanner --stretch 3 -w {} --report r.json",
            1 + seed % 3
        ));
        let (all, case) = (stretches(&graph, &spanner), format!("seed {seed}"));
        let worst = all.iter().copied().fold(0.0, f64::max);
        assert_eq!(
            run.status,
            Some(i32::from(worst > 3.0 + 1e-12)),
            "{case}: {}",
            run.stderr
        );
        assert_close(&folder.json("r.json")["worst_stretch"], worst, &case);
        assert_close(
            &folder.json("r.json")["mean_stretch"],
            all.iter().sum::<f64>() / all.len() as f64,
            &case,
        );
    }
}

#[test]
fn catches_each_edge_missing_from_a_greedy_spanner() {
    let folder = Folder::with(&family(24));
    let whole = rows(&folder.run("graph --algorithm greedy --stretch 1.2").ok());
    for missing in 0..whole.len().min(15) {
        let mut spanner = whole.clone();
        spanner.remove(missing);
        let violated = stretches(&family(24), &spanner)
            .into_iter()
            .any(|stretch| stretch > 1.2);
        folder.write("spanner", &text(&spanner));
        folder.run("verify graph spanner --stretch 1.2").says(
            violated.into(),
            if violated {
                "the worst edge"
            } else {
                "verified"
            },
        );
        assert!(
            violated || missing > 0,
            "the lightest edge is always needed"
        );
    }
}

/// The graph is large enough for the worst edge to be found by filtering.
#[test]
fn finds_the_one_bad_edge_among_many() {
    let n = 730;
    let mut rng = rng(1);
    let mut graph: Vec<Row> = clique(n)
        .into_iter()
        .map(|(u, v)| (u, v, f64::from(rng.random_range(1000..2000))))
        .collect();
    let star: Vec<Row> = graph.iter().copied().filter(|row| row.1 == 0).collect();
    let stretch = |&(u, v, w): &Row| {
        (star[u as usize - 1].2 + if v == 0 { 0.0 } else { star[v as usize - 1].2 }) / w
    };
    let worst = graph.iter().map(stretch).fold(0.0, f64::max);
    let folder = Folder::with(&graph);
    folder.write("spanner", &text(&star));
    folder
        .run("verify graph spanner --stretch 4 --report r.json")
        .says(0, "the mean estimated from 10,000 edges");
    assert_close(&folder.json("r.json")["worst_stretch"], worst, "holds");

    // Two far leaves, and a heavy edge between them that comes last.
    graph.extend([(0, 1000, 9000.0), (0, 1001, 9000.0), (1000, 1001, 4499.0)]);
    folder.write("graph", &text(&graph));
    folder.write("spanner", &(text(&star) + "0 1000 9000\n0 1001 9000\n"));
    folder
        .run("verify graph spanner --stretch 4 -w 3")
        .says(1, "1000 1001 of weight 4499, has its ends 18000 apart");
    folder
        .run("verify graph spanner --stretch 4 --sample 100")
        .says(0, "sample only, not a proof: 100 edges");
}

#[test]
fn a_spanner_must_be_a_subgraph() {
    let folder = Folder::new();
    folder.write("graph", "a b 1\nb c 2\na c 9\n");
    for (spanner, message) in [
        ("a b 1\nb c 2\nc elsewhere 1\n", "elsewhere"),
        ("a b 1\nb c 1.5\n", "has weight 2 in the graph"),
        ("a b 1\n", "no path"),
        ("", "no path"),
    ] {
        folder
            .feed("verify graph - --stretch 100 -w 3", spanner)
            .says(1, message);
    }
    folder
        .feed("verify graph - --stretch 1", "c b 2.0\nb a 1\n")
        .says(0, "worst stretch 1.0000");
    folder
        .run("verify graph graph --stretch 0")
        .says(2, "at least 1");
    folder
        .run("verify graph absent --stretch 2")
        .says(2, "absent");
}

#[test]
fn enormous_weights_do_not_overflow() {
    let folder = Folder::new();
    folder.write("graph", "a b 1e308\nb c 1e308\na c 1e308\n");
    folder
        .feed("verify graph - --stretch 2", "a b 1e308\nb c 1e308\n")
        .says(0, "worst stretch 2.0000");
    folder
        .feed("verify graph - --stretch 1.9", "a b 1e308\nb c 1e308\n")
        .says(1, "worst stretch 2.0000");
}

#[test]
fn a_name_with_the_key_of_another_is_not_taken_for_it() {
    let folder = Folder::new();
    folder.write("graph", "ajjljhodnlbockhk x 1\n");
    folder.write("spanner", "ohhmellfakcohfip x 1\n");
    let run = folder
        .run("verify graph spanner --stretch 3 -w 2")
        .says(1, "is not in the graph");
    assert!(run.stderr.contains("ohhmellfakcohfip"));
}
