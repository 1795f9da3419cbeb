//! The distance oracle.

use crate::oracle::*;
use spanflow::{Algorithm, Options, Oracle};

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
