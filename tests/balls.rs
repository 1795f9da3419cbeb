//! The O(k)-stretch algorithm of appendix B.

mod oracle;

use oracle::*;
use spanflow::{Algorithm, ErrorKind, Options, Sampling, Spanner, spanner};

fn balls(rows: &[Row], k: u64, gamma: f64, seed: u64, threads: usize) -> Spanner {
    let options = Options::k(k)
        .with_algorithm(Algorithm::Balls)
        .with_gamma(gamma)
        .with_seed(seed);
    spanner(rows, &options.with_threads(threads)).unwrap()
}

/// A long strip of triangles: every ball is small, and many edges can go.
fn strip(first: u64, length: u64) -> Vec<(u64, u64)> {
    (first..first + length)
        .flat_map(|u| [(u, u + 1), (u, u + 2)])
        .collect()
}

fn graphs(seed: u64) -> Vec<(&'static str, Vec<Row>)> {
    let star = |hub: u64| (1..60).map(move |leaf| (hub, hub + leaf));
    let random = random_pairs(150, 200 + 100 * seed as usize, &mut rng(seed));
    [
        ("strip", strip(0, 300)),
        ("clique", clique(40)),
        ("star", star(0).collect()),
        (
            "stars on a strip",
            star(0)
                .chain(star(100))
                .chain(strip(155, 200))
                .chain([(5, 105), (6, 200)])
                .collect(),
        ),
        (
            "clique with a tail",
            clique(30)
                .into_iter()
                .chain(strip(29, 250))
                .chain([(3, 280)])
                .collect(),
        ),
        ("grid", grid(14)),
        ("girth 6", incidences(5)),
        ("random", random),
    ]
    .map(|(name, pairs)| (name, unweighted(pairs)))
    .into()
}

#[test]
fn keeps_its_stretch_on_sparse_dense_and_mixed_graphs() {
    for (seed, (k, gamma)) in [(1, 1.0), (2, 1.0), (3, 1.0), (2, 0.5), (5, 1.0), (3, 0.05)]
        .into_iter()
        .enumerate()
    {
        for (name, rows) in graphs(seed as u64) {
            let case = format!("{name}, k {k}, gamma {gamma}");
            let built = balls(&rows, k, gamma, seed as u64, 1);
            let kappa = k.min((4.0 / gamma).ceil() as u64);
            assert_eq!(built.stretch_bound, (2 * kappa * (4 * k + 1) - 1) as f64);
            assert_spanner(
                &rows,
                &select(&rows, &built.kept),
                built.stretch_bound,
                &case,
            );
            assert_eq!(
                built.rounds.iter().map(|round| round.kept).sum::<u64>(),
                built.kept.len() as u64
            );
            assert_eq!(
                balls(&rows, k, gamma, seed as u64, 2 + seed).kept,
                built.kept,
                "{case}"
            );
            let reversed: Vec<Row> = rows.iter().rev().map(|&(u, v, w)| (v, u, w)).collect();
            let again = balls(&reversed, k, gamma, seed as u64, 2);
            assert_eq!(
                simple(&select(&reversed, &again.kept)),
                simple(&select(&rows, &built.kept)),
                "{case}"
            );
        }
    }
}

#[test]
fn sparse_vertices_reproduce_baswana_sen() {
    // The strip's balls have under 170 records, as do the small cliques; the cap is over 200.
    let cliques = (0..100).flat_map(|i| {
        clique(8)
            .into_iter()
            .map(move |(u, v)| (5000 + 8 * i + u, 5000 + 8 * i + v))
    });
    let rows = unweighted(strip(0, 2000).into_iter().chain(cliques).collect());
    for (k, seed) in [(2, 1), (3, 2), (4, 3)] {
        let global = Options::k(k)
            .with_t(k - 1)
            .with_sampling(Sampling::Uniform)
            .with_seed(seed);
        let expected = spanner(&rows, &global).unwrap().kept;
        assert!(expected.len() < rows.len());
        assert_eq!(balls(&rows, k, 1.0, seed, 3).kept, expected, "k {k}");
    }
}

#[test]
fn dense_graphs_shrink_in_logarithmically_many_rounds() {
    let rows = unweighted(clique(120));
    for (k, rounds) in [(4, 3 + 4 + 2), (32, 6 + 4 + 2), (256, 9 + 4 + 2)] {
        let built = balls(&rows, k, 1.0, 1, 2);
        assert_eq!(built.rounds.len(), rounds);
        assert!(built.kept.len() < 3 * 120, "{} edges", built.kept.len());
    }
}

#[test]
fn exchanges_do_not_grow_with_the_graph() {
    let [small, large] = [100, 20_000].map(|n| {
        let built = balls(
            &unweighted(random_pairs(n, 3 * n as usize, &mut rng(1))),
            2,
            0.5,
            1,
            2,
        );
        built
            .rounds
            .iter()
            .map(|round| round.exchanges)
            .collect::<Vec<_>>()
    });
    assert_eq!(small, large);
}

#[test]
fn refuses_weights_and_a_stretch() {
    let error = spanner(
        &[(1, 2, 1.0), (2, 3, 2.0)],
        &Options::k(2).with_algorithm(Algorithm::Balls),
    )
    .unwrap_err();
    assert!(
        error.kind() == ErrorKind::Input && error.to_string().contains("for unweighted graphs")
    );
    let error = spanner(
        &[(1, 2, 1.0)],
        &Options::stretch(9.0).with_algorithm(Algorithm::Balls),
    )
    .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Options);
    assert_eq!(balls(&[(1, 1, 1.0)], 3, 0.5, 1, 2).kept, [0usize; 0]);
}
