//! Greedy within a budget of edges.

mod oracle;

use oracle::*;
use spanflow::{Algorithm, ErrorKind, Options, Plan, spanner};

fn size(rows: &[Row], directed: bool, stretch: f64) -> usize {
    one_by_one(rows, directed, |w| stretch * w).len()
}

#[test]
fn the_spanner_is_greedy_at_its_stretch_and_near_any_budget_that_a_stretch_meets() {
    for seed in 0..SHAPES * WEIGHTINGS {
        let (rows, directed) = (family(seed), seed % 3 == 0);
        for stretch in [1.0, 1.13, 1.5, 2.7, 6.0] {
            let budget = size(&rows, directed, stretch);
            let options = Options::keep(budget as u64).with_directed(directed);
            let built = spanner(&rows, &options.clone().with_threads(3)).unwrap();
            let (kept, case) = (built.kept.len(), format!("seed {seed} at {stretch}"));
            assert!(
                kept <= budget && 100 * kept >= 95 * budget,
                "{case}: {kept} of {budget}"
            );
            assert_eq!(
                built.kept,
                one_by_one(&rows, directed, |w| built.stretch_bound * w),
                "{case}"
            );
            let alone = spanner(&rows, &options.with_threads(1)).unwrap();
            assert_eq!(alone.stretch_bound, built.stretch_bound, "{case}");
        }
    }
}

#[test]
fn a_budget_that_is_too_small_is_told_the_least() {
    for seed in 0..24 {
        let (rows, directed) = (family(seed), seed % 2 == 0);
        let least = size(&rows, directed, 1e6) as u64;
        let options = |budget: u64| Options::keep(budget).with_directed(directed);
        for budget in [0, least - 1] {
            let error = spanner(&rows, &options(budget)).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Options);
            assert!(
                error
                    .to_string()
                    .contains(&format!("least possible is {least} ")),
                "{error}"
            );
        }
        assert_eq!(
            spanner(&rows, &options(least)).unwrap().kept.len() as u64,
            least
        );
    }
}

#[test]
fn a_share_counts_the_distinct_edges() {
    let mut rows: Vec<Row> = (0..29).map(|v| (v, v + 1, 1.0)).collect();
    rows.extend(
        clique(30)
            .into_iter()
            .filter(|(u, v)| u - v > 1)
            .take(71)
            .map(|(u, v)| (u, v, 50.0)),
    );
    rows.extend([(1, 1, 1.0), (1, 0, 9.0)].repeat(20));
    assert_eq!(
        spanner(&rows, &Options::keep_share(0.29))
            .unwrap()
            .kept
            .len(),
        29
    );
    assert!(spanner(&rows, &Options::keep_share(0.28)).is_err());
    assert_eq!(
        spanner(&rows, &Options::keep_share(1.0))
            .unwrap()
            .stretch_bound,
        1.0
    );
    assert!(
        spanner::<u8, f64>(&[], &Options::keep(0))
            .unwrap()
            .kept
            .is_empty()
    );
}

#[test]
fn only_greedy_takes_a_budget_or_a_direction() {
    for options in [Options::keep(9), Options::k(3).with_directed(true)] {
        assert_eq!(options.algorithm(), Algorithm::Greedy);
        assert!(
            Plan::new(&options, 100)
                .unwrap_err()
                .to_string()
                .contains("greedy")
        );
        for algorithm in [Algorithm::Clusters, Algorithm::Balls] {
            let error = spanner(&[(1, 2, 1.0)], &options.clone().with_algorithm(algorithm));
            assert!(
                error
                    .unwrap_err()
                    .to_string()
                    .contains("needs the greedy algorithm")
            );
        }
    }
    for share in [0.0, -0.5, 1.01, f64::NAN] {
        assert!(spanner(&[(1, 2, 1.0)], &Options::keep_share(share)).is_err());
    }
}
