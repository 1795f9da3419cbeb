//! The parallel greedy spanner against a naive one.

mod oracle;

use oracle::*;
use rand::Rng;
use spanflow::{Algorithm, Options, Plan, Sampling, spanner};

#[track_caller]
fn assert_greedy(rows: &[Row], stretch: f64, threads: &[usize], case: &str) {
    let expected = naive_greedy(rows, stretch);
    for &threads in threads {
        let options = Options::stretch(stretch)
            .with_algorithm(Algorithm::Greedy)
            .with_threads(threads);
        let built = spanner(rows, &options).unwrap();
        assert_eq!(
            simple(&select(rows, &built.kept)),
            expected,
            "{case}, stretch {stretch}, {threads} threads"
        );
        assert_eq!(built.kept.len(), expected.len());
        assert_eq!(built.stretch_bound, stretch);
        assert_eq!(
            built.rounds.iter().map(|round| round.kept).sum::<u64>(),
            expected.len() as u64
        );
    }
}

#[test]
fn equals_naive_greedy_on_every_family() {
    for seed in 0..SHAPES * WEIGHTINGS {
        for (i, stretch) in [1.0, 1.1, 2.0, 3.0, 7.0].into_iter().enumerate() {
            let threads = [1, 2, 3, 8][(seed as usize / 3 + i) % 4];
            assert_greedy(&family(seed), stretch, &[threads], &format!("seed {seed}"));
        }
    }
}

/// These are dense enough for labels to be used.
#[test]
fn rounding_in_the_filter_changes_nothing() {
    let mut rng = rng(9);
    let weights: [&dyn Fn(u32) -> f64; 5] = [
        &|x| f64::from(x % 9 + 1) / 10.0,
        &|_| 0.1,
        // Whole, but too long for the labels' single precision.
        &|x| f64::from((1 << 26) + x % 5),
        &|x| f64::from(x % 50 + 1) * 1e-60,
        &|x| f64::from(x % 50 + 1) * 1e60,
    ];
    for (case, weight) in weights.into_iter().enumerate() {
        let rows: Vec<Row> = clique(90)
            .into_iter()
            .map(|(u, v)| (u, v, weight(rng.random())))
            .collect();
        for stretch in [1.0, 2.0, 3.0] {
            assert_greedy(&rows, stretch, &[1, 2], &format!("weights {case}"));
        }
    }
}

#[test]
fn equals_naive_greedy_on_geometric_graphs() {
    let rows = geometric(250, 0.25, &mut rng(5));
    for stretch in [1.1, 2.0, 100.0] {
        assert_greedy(&rows, stretch, &[1, 3], "geometric");
    }
}

/// After many edges that are all dropped comes a flood of edges that all survive the filter.
#[test]
fn a_flood_of_survivors_is_settled_in_parts() {
    let side = |first: u64| {
        clique(70)
            .into_iter()
            .map(move |(u, v)| (first + u, first + v, 1.0))
    };
    let across = (0..70 * 70).map(|i| (i / 70, 70 + i % 70, 2.0));
    let rows: Vec<Row> = side(0).chain(side(70)).chain(across).collect();
    assert_greedy(&rows, 2.0, &[1, 2], "flood");
}

#[test]
fn k_asks_for_stretch_two_k_minus_one() {
    let rows = family(4);
    let built = spanner(&rows, &Options::k(3).with_algorithm(Algorithm::Greedy)).unwrap();
    assert_eq!(
        simple(&select(&rows, &built.kept)),
        naive_greedy(&rows, 5.0)
    );
}

#[test]
fn is_the_default_below_stretch_three_but_not_for_a_plan() {
    let (rows, options) = (family(4), Options::stretch(2.0));
    let built = spanner(&rows, &options).unwrap();
    assert_eq!(built.algorithm, Algorithm::Greedy);
    assert_eq!(
        simple(&select(&rows, &built.kept)),
        naive_greedy(&rows, 2.0)
    );

    let plan = Plan::for_graph(&options, &rows).unwrap();
    for options in [plan.options(), &options.with_sampling(Sampling::Hubs)] {
        let built = spanner(&rows, options).unwrap();
        assert_eq!(built.algorithm, Algorithm::Clusters);
        assert_eq!(built.kept.len(), simple(&rows).len());
    }
}

/// Long edges over a fine grid need wide balls, whose distances improve often.
#[test]
fn equals_naive_greedy_where_searches_go_far() {
    let mut rng = rng(3);
    let mut weight = || 10f64.powf(rng.random_range(-3.0..0.0));
    let mut rows: Vec<Row> = grid(40)
        .into_iter()
        .map(|(u, v)| (u, v, weight()))
        .collect();
    rows.extend((0..150).map(|i| (i * 7, 1599 - i * 3, 0.7 + i as f64 / 300.0)));
    for stretch in [1.0, 1.5] {
        assert_greedy(&rows, stretch, &[2], "far");
    }
}
