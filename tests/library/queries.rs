//! The distance oracle.

use crate::monitor::assert_monitored;
use crate::oracle::*;
use spanflow::{Algorithm, ErrorKind, Options, Oracle, Phase};

#[test]
fn answers_are_real_paths_within_the_factor() {
    let greedy = Options::stretch(1.5).with_algorithm(Algorithm::Greedy);
    let choices = [
        Options::stretch(1.0),
        Options::stretch(5.0),
        Options::apsp(),
        greedy,
        Options::stretch(1.0),
    ];
    for seed in 0..SHAPES * WEIGHTINGS {
        let rows = family(seed);
        let mut oracle =
            Oracle::new(&rows, &choices[seed as usize % 5].clone().with_threads(2)).unwrap();
        let (graph, weights, factor) = (Graph::of(&rows), simple(&rows), oracle.stretch_bound());
        for source in vertices(&rows).into_iter().step_by(7) {
            let truth = graph.distances(source);
            let answers: Vec<(u64, f64)> = oracle
                .distances_from(&source)
                .unwrap()
                .map(|(&v, d)| (v, d))
                .collect();
            assert_eq!(answers.len(), vertices(&rows).len());
            for (target, answer) in answers {
                let case = format!("seed {seed}, {source} to {target}");
                let (alone, path) = (
                    oracle.distance(&source, &target).unwrap(),
                    oracle.path(&source, &target).unwrap(),
                );
                let Some(&exact) = truth.get(&target) else {
                    assert_eq!(
                        (answer, alone, path),
                        (f64::INFINITY, f64::INFINITY, None),
                        "{case}"
                    );
                    continue;
                };
                assert!(
                    exact <= answer && answer <= factor * exact * (1.0 + 1e-12),
                    "{case}: {answer} for {exact}"
                );
                assert!(
                    (alone - answer).abs() <= 1e-12 * answer,
                    "{case}: {alone} and {answer}"
                );
                let path = path.unwrap();
                assert_eq!((path[0], path[path.len() - 1]), (source, target), "{case}");
                assert_eq!(
                    path.iter().collect::<std::collections::BTreeSet<_>>().len(),
                    path.len(),
                    "{case}"
                );
                let length: f64 = path
                    .windows(2)
                    .map(|hop| weights[&(hop[0].min(hop[1]), hop[0].max(hop[1]))])
                    .sum();
                assert!(
                    (length - answer).abs() <= 1e-12 * answer,
                    "{case}: {length} and {answer}"
                );
            }
        }
    }
}

#[test]
fn an_unknown_vertex_is_named() {
    let mut oracle = Oracle::new(&[("a", "b", 1u32)], &Options::default()).unwrap();
    assert!(
        oracle
            .path(&"a", &"Ghent")
            .unwrap_err()
            .to_string()
            .contains("Ghent")
    );
}

#[test]
fn many_queries_at_once_agree_with_dijkstra_on_the_spanner() {
    for seed in [1, 2, 3, 5, 10, 23] {
        let rows = family(seed);
        let options = Options::stretch(3.0).with_threads(1 + seed as usize % 3);
        let oracle = Oracle::new(&rows, &options).unwrap();
        let kept = Graph::of(&select(&rows, &oracle.spanner().kept));
        let all = oracle.vertices();
        let from = |u: &u64| {
            let found = kept.distances(*u);
            all.iter()
                .map(move |v| found.get(v).copied().unwrap_or(f64::INFINITY))
        };
        let expected: Vec<f64> = all.iter().flat_map(from).collect();
        let is_close = |(x, y): (&f64, &f64)| x == y || (x - y).abs() < 1e-12 * y;
        let table = oracle.distances_from_each(all).unwrap().concat();
        assert!(table.len() == expected.len() && table.iter().zip(&expected).all(is_close));
        // The graph is undirected, so turning the pairs round only scatters their sources.
        let pairs = all.iter().flat_map(|u| all.iter().map(move |v| (v, u)));
        let list = oracle.distances_between(pairs).unwrap();
        assert!(list.len() == expected.len() && list.iter().zip(&expected).all(is_close));
    }
}

#[test]
fn a_distance_that_overflows_is_an_error_and_not_the_lack_of_a_path() {
    let rows = [("a", "b", 1e308), ("b", "c", 1e308), ("x", "y", 1.0)];
    let mut oracle = Oracle::new(&rows, &Options::stretch(1.0)).unwrap();
    let errors = [
        oracle.distance(&"a", &"c").unwrap_err(),
        oracle.path(&"a", &"c").unwrap_err(),
        oracle.distances_from(&"a").map(drop).unwrap_err(),
        oracle.distances_between([(&"a", &"c")]).unwrap_err(),
        oracle.distances_from_each([&"a"]).unwrap_err(),
    ];
    for error in errors {
        assert!(
            error
                .to_string()
                .starts_with(r#"the distance from "a" to "c" is above"#),
            "{error}"
        );
    }
    assert_eq!(oracle.distance(&"a", &"b"), Ok(1e308));
    assert_eq!(oracle.distance(&"a", &"x"), Ok(f64::INFINITY));
}

#[test]
fn tables_and_routes_agree_with_dijkstra_with_and_without_the_index() {
    for seed in (0..SHAPES * WEIGHTINGS).step_by(3) {
        let (rows, directed) = (family(seed), seed % 2 == 1);
        let options = Options::stretch(1.0)
            .with_directed(directed)
            .with_threads(2);
        let (graph, mut oracle) = (
            Graph::new(&rows, directed),
            Oracle::new(&rows, &options).unwrap(),
        );
        let all = oracle.vertices().to_vec();
        let sources: Vec<u64> = all.iter().rev().step_by(5).copied().collect();
        let truth = |u: u64| {
            let found = graph.distances(u);
            all.iter()
                .map(move |v| found.get(v).copied().unwrap_or(f64::INFINITY))
        };
        let expected: Vec<f64> = sources.iter().flat_map(|&u| truth(u)).collect();
        let is_close = |x: f64, y: f64| x == y || (x - y).abs() < 1e-12 * y;
        let lightest = |hop: &[u64]| {
            let joins = |row: &&Row| [row.0, row.1] == hop || !directed && [row.1, row.0] == hop;
            rows.iter()
                .filter(joins)
                .map(|row| row.2)
                .reduce(f64::min)
                .unwrap()
        };
        for wanted in [false, true] {
            oracle.set_index(Some(wanted)).unwrap();
            let table = oracle.table(&sources, &all).unwrap();
            assert_eq!(table.len(), expected.len());
            assert!(
                table.iter().zip(&expected).all(|(&x, &y)| is_close(x, y)),
                "seed {seed}"
            );
            let paths = oracle
                .paths_between(all.iter().map(|v| (&sources[0], v)))
                .unwrap();
            for (path, &distance) in paths.iter().zip(&expected) {
                let length = |path: &Vec<u64>| path.windows(2).map(lightest).sum();
                assert!(
                    is_close(path.as_ref().map_or(f64::INFINITY, length), distance),
                    "seed {seed}"
                );
            }
        }
    }
}

#[test]
fn single_precision_is_rounded_up_and_never_to_infinity() {
    let rows = [(1, 2, 0.7), (2, 3, 16_777_216.0), (3, 4, 1e39)];
    let oracle = Oracle::new(&rows, &Options::stretch(1.0)).unwrap();
    let mut row = [0f32; 3];
    oracle
        .table_into([&1], &[1, 2, 3], f64::INFINITY, &mut row)
        .unwrap();
    assert_eq!(row, [0.0, 0.7f32.next_up(), 16_777_218.0]);
    let error = oracle
        .table_into([&1], &[2, 3, 4], f64::INFINITY, &mut row)
        .unwrap_err();
    assert!(
        error
            .to_string()
            .contains("from 1 to 4 is above the largest number, 3.4"),
        "{error}"
    );
    oracle.table_into([&1], &[2, 3, 4], 1.0, &mut row).unwrap();
    assert_eq!(row[1..], [f32::INFINITY; 2]);
}

#[test]
fn a_table_that_has_no_room_or_no_limit_is_refused() {
    let oracle = Oracle::new(&[(1, 2, 1.0)], &Options::stretch(1.0)).unwrap();
    let many = vec![1; 1_000_000];
    let error = oracle.table(&many, &many).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::OutOfMemory);
    assert!(error.to_string().contains("8000.0 GB") && error.to_string().contains("table_into"));
    for (limit, room) in [(1.0, 3), (-1.0, 2), (f64::NAN, 2)] {
        let error = oracle
            .table_into([&1], &[1, 2], limit, &mut vec![0.0; room])
            .unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Options, "{error}");
    }
}

#[test]
fn a_large_table_builds_the_index_for_all_clones_and_reports_it() {
    let rows = unweighted(grid(25));
    assert_monitored(&[Phase::Indexing, Phase::Answering], |monitor| {
        let original = Oracle::new(&rows, &Options::stretch(1.0).with_threads(2))?;
        let mut oracle = original.clone();
        oracle.set_monitor(monitor);
        oracle.distance(&0, &624)?;
        assert!(!original.has_index());
        oracle.distances_from_each(original.vertices())?;
        assert!(original.has_index());
        Ok(())
    });
}
