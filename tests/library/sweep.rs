//! Sweeps and kept weights, against plain builds, Dijkstra and Kruskal.

use std::collections::BTreeMap;

use spanflow::{Algorithm, Edges, Options, Sweep, SweepOptions};

use crate::oracle::{self, Graph, Row};

fn sweep(rows: &[Row], options: SweepOptions) -> Sweep {
    Edges::from_tuples(rows).sweep(&options).unwrap()
}

fn weight(rows: &[Row]) -> f64 {
    rows.iter().map(|row| row.2).sum()
}

fn kruskal(rows: &[Row]) -> f64 {
    let mut sorted = rows.to_vec();
    sorted.sort_by(|a, b| a.2.total_cmp(&b.2));
    let mut trees: BTreeMap<u64, u64> = oracle::vertices(rows).iter().map(|&v| (v, v)).collect();
    sorted.retain(|(u, v, _)| {
        let (a, b) = (trees[u], trees[v]);
        (trees.values_mut().filter(|tree| **tree == a)).for_each(|tree| *tree = b);
        a != b
    });
    weight(&sorted)
}

fn ratio(a: f64, b: f64) -> f64 {
    if a == b { 1.0 } else { a / b }
}

/// For each vertex that reaches another, the stretches of its pairs.
fn pair_stretches(rows: &[Row], kept: &[Row], directed: bool) -> Vec<Vec<f64>> {
    let (graph, spanner) = (Graph::new(rows, directed), Graph::new(kept, directed));
    let from = |&source: &u64| {
        let (exact, found) = (graph.distances(source), spanner.distances(source));
        let others = exact.iter().filter(|&(&target, _)| target != source);
        Vec::from_iter(others.map(|(target, &exact)| ratio(found[target], exact)))
    };
    let mut all = Vec::from_iter(oracle::vertices(rows).iter().map(from));
    all.retain(|pairs| !pairs.is_empty());
    all
}

fn mean(stretches: &[f64]) -> f64 {
    ratio(stretches.iter().sum(), stretches.len() as f64)
}

fn is_near(a: f64, b: f64) -> bool {
    a == b || (a - b).abs() <= 1e-9 * b
}

fn weighted(vertices: u64, edges: usize) -> Vec<Row> {
    let pairs = oracle::random_pairs(vertices, edges, &mut oracle::rng(1));
    Vec::from_iter((pairs.into_iter().zip(1..)).map(|((u, v), i)| (u, v, f64::from(i).sqrt())))
}

#[test]
fn each_row_measures_the_spanner_of_a_plain_build() {
    for seed in 0..36 {
        let rows = oracle::family(seed);
        let (algorithm, directed) = [
            (Algorithm::Greedy, false),
            (Algorithm::Greedy, true),
            (Algorithm::Clusters, false),
        ][seed as usize % 3];
        let stretches = [[1.0, 1.3, 5.0], [5.0, 1.0, 1.3]][seed as usize % 2];
        let options = (SweepOptions::new().with_stretches(stretches))
            .with_algorithm(algorithm)
            .with_directed(directed)
            .with_threads(1 + seed as usize % 4);
        let found = sweep(&rows, options.with_sources(usize::MAX));
        assert_eq!((found.rows.len(), found.is_sampled), (3, false));
        let distinct = oracle::select(&rows, &oracle::distinct(&rows, directed));
        for (row, stretch) in found.rows.iter().zip(stretches) {
            let options = Options::stretch(stretch).with_algorithm(algorithm);
            let built = spanflow::spanner(&rows, &options.with_directed(directed)).unwrap();
            let kept = oracle::select(&rows, &built.kept);
            let pairs = pair_stretches(&rows, &kept, directed).concat();
            assert_eq!((row.stretch, row.edges), (stretch, kept.len() as u64));
            for (found, expected) in [
                (row.share, ratio(kept.len() as f64, distinct.len() as f64)),
                (row.lightness, ratio(weight(&kept), kruskal(&rows))),
                (row.mean_stretch, mean(&pairs)),
                (row.worst_stretch, pairs.iter().copied().fold(1.0, f64::max)),
                (built.kept_weight, weight(&kept)),
                (
                    built.weight_share.unwrap(),
                    ratio(weight(&kept), weight(&distinct)),
                ),
            ] {
                assert!(
                    is_near(found, expected),
                    "seed {seed}: {found} for {expected} in {row:?}"
                );
            }
        }
    }
}

#[test]
fn a_sample_is_of_whole_sources_and_follows_only_its_seed() {
    let rows = weighted(40, 300);
    let options = Options::stretch(2.0).with_algorithm(Algorithm::Greedy);
    let kept = oracle::select(&rows, &spanflow::spanner(&rows, &options).unwrap().kept);
    let by_source = pair_stretches(&rows, &kept, false);
    let options = |seed| SweepOptions::new().with_stretches([2.0]).with_seed(seed);
    let mut drawn = Vec::from_iter((0..8).map(|seed| {
        let found = sweep(&rows, options(seed).with_sources(1));
        assert_eq!((found.sources, found.is_sampled), (1, true));
        let is_drawn = |pairs: &Vec<f64>| is_near(found.rows[0].mean_stretch, mean(pairs));
        by_source.iter().position(is_drawn).unwrap()
    }));
    drawn.dedup();
    assert!(drawn.len() > 4);
    let on = |threads| sweep(&rows, options(1).with_sources(7).with_threads(threads));
    assert_eq!([on(2), on(5)], [on(1), on(1)]);
}

#[test]
fn without_stretches_it_goes_on_while_much_is_dropped() {
    let stretches = |rows: &[Row]| {
        let rows = sweep(rows, SweepOptions::new()).rows;
        Vec::from_iter(rows.iter().map(|row| row.stretch))
    };
    let path = Vec::from_iter((0..20).map(|i| (i, i + 1, i as f64)));
    assert_eq!(stretches(&path), [1.0, 1.05, 1.1, 1.2, 1.5, 2.0, 3.0]);
    let grid = stretches(&oracle::unweighted(oracle::grid(12)));
    assert!(grid.len() > 7 && grid.iter().all(|stretch| stretch.fract() == 0.0));
}

#[test]
fn degenerate_graphs_give_finite_rows() {
    let triangle = |weight: f64| vec![(0, 1, weight), (1, 2, weight), (0, 2, weight)];
    for (rows, edges, worst) in [
        (Vec::new(), 0, 1.0),
        (vec![(1, 1, 2.0)], 0, 1.0),
        (triangle(0.0), 2, 1.0),
        (triangle(f64::MAX / 4.0), 2, 2.0),
    ] {
        let found = sweep(&rows, SweepOptions::new().with_stretches([3.0, 1e300]));
        for row in &found.rows {
            assert_eq!(
                (row.edges, row.lightness, row.worst_stretch),
                (edges, 1.0, worst)
            );
        }
        #[cfg(feature = "plot")]
        assert!(!found.to_svg().contains("NaN"));
    }
}
