//! `verify` against a plain Dijkstra.

use spanflow::{Edges, VerifyOptions, verify};

use crate::oracle::*;

#[test]
fn the_verdict_and_the_worst_edge_are_those_of_dijkstra() {
    for seed in 0..SHAPES * WEIGHTINGS {
        let rows: Vec<Row> = simple(&family(seed))
            .into_iter()
            .map(|((u, v), w)| (u, v, w))
            .collect();
        let kept: Vec<usize> = (0..rows.len()).filter(|index| index % 5 > 0).collect();
        let expected = stretches(&rows, &select(&rows, &kept));
        let worst = expected.iter().copied().fold(0.0, f64::max);
        let options = VerifyOptions::stretch(2.05).with_threads(1 + seed as usize % 3);
        let verdict = Edges::from_tuples(&rows)
            .verify_kept(&kept, &options)
            .unwrap();
        let is_worst = |found: f64| found == worst || (found / worst - 1.0).abs() < 1e-12;
        assert!(
            is_worst(verdict.worst_stretch) && is_worst(expected[verdict.worst_edge.unwrap()]),
            "seed {seed}"
        );
        assert_eq!(
            (verdict.holds, verdict.checked_edges),
            (worst <= 2.05, rows.len() as u64)
        );
    }
}

#[test]
fn what_cannot_be_verified_is_named() {
    let (graph, options) = ([(1, 2, 1.0), (2, 3, 1.0)], VerifyOptions::stretch(3.0));
    let verdict = verify(&graph, &[(2, 1, 1.0), (2, 3, 0.5)], &options).unwrap();
    assert_eq!((verdict.holds, verdict.foreign_edge), (false, Some(1)));
    let error = verify(&graph, &[(2, 1, -1.0)], &options).unwrap_err();
    assert!(
        error.to_string().starts_with("the spanner, edge 0: "),
        "{error}"
    );
    assert_eq!(
        Edges::from_tuples(&graph)
            .verify_kept(&[2], &options)
            .unwrap_err()
            .edge(),
        Some(2)
    );
    assert!(verify(&graph, &graph, &VerifyOptions::stretch(0.5)).is_err());
    assert!(verify(&graph, &graph, &options.with_sample(0)).is_err());
}
