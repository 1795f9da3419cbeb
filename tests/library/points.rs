//! Points in memory.

use rand::Rng;
use spanflow::{Algorithm, ErrorKind, Metric, Monitor, Options, Oracle, Points, VerifyOptions};

use crate::oracle::{Graph, Row, naive_greedy, rng, stretches};

/// Random points in the plane, and all their pairs.
pub fn scattered(count: usize) -> (Points, Vec<Row>) {
    let mut random = rng(1);
    let rows = Vec::from_iter((0..count).map(|_| random.random::<[f64; 2]>()));
    let length = |u: usize, v: usize| (rows[u][0] - rows[v][0]).hypot(rows[u][1] - rows[v][1]);
    let pairs = (0..count).flat_map(|u| (u + 1..count).map(move |v| (u, v)));
    let pairs = pairs.map(|(u, v)| (u as u64, v as u64, length(u, v)));
    (
        Points::from_rows(&rows, Metric::Euclidean).unwrap(),
        pairs.collect(),
    )
}

#[test]
fn the_spanner_its_verdict_and_its_oracle_agree_with_all_pairs() {
    let (points, pairs) = scattered(40);
    let options = Options::stretch(4.0).with_threads(2);
    let built = points.spanner(&options).unwrap();
    let rows = Vec::from_iter(
        built
            .edges
            .iter()
            .map(|&(u, v, length)| (u as u64, v as u64, length)),
    );
    let ends = rows.iter().map(|&(u, v, _)| (u, v));
    assert!(ends.eq(naive_greedy(&pairs, 4.0).into_keys()));

    let all = stretches(&pairs, &rows);
    let (worst, &(u, v, _)) = all
        .iter()
        .zip(&pairs)
        .max_by(|a, b| a.0.total_cmp(b.0))
        .unwrap();
    for (stretch, holds) in [(4.0, true), (worst * 0.999, false)] {
        let verdict = points
            .verify(&built.edges, &VerifyOptions::stretch(stretch))
            .unwrap();
        assert_eq!((verdict.holds, verdict.checked_pairs), (holds, 780));
        assert_eq!(verdict.worst_pair, Some((u as usize, v as usize)));
        assert!((verdict.worst_stretch - worst).abs() < 1e-9);
    }

    let mut oracle = Oracle::from_points(&points, &options).unwrap();
    assert!(oracle.vertices().iter().copied().eq(0..40));
    assert_eq!(
        (oracle.stretch_bound(), oracle.spanner().kept.len()),
        (4.0, rows.len())
    );
    for (target, distance) in Graph::of(&rows).distances(7) {
        assert!((oracle.distance(&7, &(target as usize)).unwrap() - distance).abs() < 1e-9);
    }
}

#[test]
fn a_lone_point_is_a_vertex() {
    let mut oracle = Oracle::from_points(&scattered(1).0, &Options::default()).unwrap();
    assert_eq!(oracle.distance(&0, &0), Ok(0.0));
    assert!(oracle.distance(&0, &1).is_err());
}

#[test]
fn foreign_edges_are_violations() {
    let (points, pairs) = scattered(3);
    let options = VerifyOptions::stretch(9.0);
    for (edge, foreign) in [
        ((0, 1, pairs[0].2 * 1.0000009), None),
        ((0, 1, pairs[0].2 * 1.0000011), Some(1)),
        ((0, 1, f64::NAN), Some(1)),
        ((0, 3, 1.0), Some(1)),
        ((2, 2, 1.0), None),
    ] {
        let verdict = points
            .verify(&[(2, 1, pairs[2].2), edge], &options)
            .unwrap();
        assert_eq!(verdict.foreign_edge, foreign, "{edge:?}");
        assert_eq!(verdict.worst_stretch.is_nan(), foreign.is_some());
    }
}

#[test]
fn bad_points_and_options_are_refused() {
    let error = Points::from_rows(&[[0.0, 0.0], [91.0, 0.0]], Metric::Sphere).unwrap_err();
    assert!(
        error.to_string().starts_with("point 1: the latitude 91"),
        "{error}"
    );
    assert!(Points::new(vec![1.0; 3], 2, Metric::Euclidean).is_err());
    assert!(scattered(2).0.with_ids(["only"]).is_err());

    let (points, usual, monitor) = (scattered(9).0, Options::default, Monitor::new());
    monitor.cancel();
    for (options, kind) in [
        (usual().with_directed(true), ErrorKind::Options),
        (usual().with_detours(true), ErrorKind::Options),
        (
            usual().with_algorithm(Algorithm::Clusters),
            ErrorKind::Options,
        ),
        (Options::stretch(0.5), ErrorKind::Options),
        (usual().with_monitor(&monitor), ErrorKind::Cancelled),
    ] {
        assert_eq!(points.spanner(&options).unwrap_err().kind(), kind);
    }
    let directed = VerifyOptions::stretch(2.0).with_directed(true);
    assert!(points.verify(&[(0, 1, None)], &directed).is_err());
}
