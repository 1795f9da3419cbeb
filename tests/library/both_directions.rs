//! Keeping the reverse of each kept edge.

use std::collections::{BTreeMap, BTreeSet};

use rand::prelude::*;
use spanflow::{Algorithm, BackboneOptions, Options};

use crate::oracle::{self, Row};

/// With loops, repeats, and edges that are listed one way or at two weights.
fn rows(seed: u64) -> Vec<Row> {
    let mut rng = oracle::rng(seed);
    let pairs = oracle::random_pairs(40, 1200, &mut rng);
    Vec::from_iter((pairs.into_iter()).map(|(u, v)| (u, v, rng.random_range(1..9).into())))
}

/// The lightest row, and the first among equals, that is the reverse of one.
fn reverse_of(rows: &[Row], index: usize) -> Option<usize> {
    let (u, v, _) = rows[index];
    let opposite = (0..rows.len()).filter(|&other| (rows[other].0, rows[other].1) == (v, u));
    opposite.min_by(|&a, &b| rows[a].2.total_cmp(&rows[b].2))
}

fn with_reverses(rows: &[Row], kept: &[usize]) -> Vec<usize> {
    let reverses = kept.iter().filter_map(|&index| reverse_of(rows, index));
    Vec::from_iter(BTreeSet::from_iter(reverses.chain(kept.iter().copied())))
}

#[test]
fn a_spanner_gains_just_the_reverse_rows() {
    let base = Options::stretch(3.0);
    let greedy = base.clone().with_algorithm(Algorithm::Greedy);
    for options in [
        base.clone(),
        greedy,
        base.with_directed(true),
        Options::keep(60),
    ] {
        for threads in 1..4 {
            let rows = rows(threads as u64);
            let plain = spanflow::spanner(&rows, &options).unwrap();
            let options = options
                .clone()
                .with_threads(threads)
                .with_both_directions(true);
            let both = spanflow::spanner(&rows, &options).unwrap();
            assert!(both.kept.len() > plain.kept.len());
            assert_eq!(both.kept, with_reverses(&rows, &plain.kept));
            assert_eq!(both.kept_weight, plain.kept_weight);
        }
    }
}

#[test]
fn a_reverse_row_shares_its_distortion_unless_it_is_an_arc() {
    let rows = rows(7);
    for directed in [false, true] {
        let options = BackboneOptions::new().with_distortion(true).with_threads(3);
        let options = options.with_directed(directed);
        let plain = spanflow::backbone(&rows, &options).unwrap();
        let both = spanflow::backbone(&rows, &options.with_both_directions(true)).unwrap();
        assert_eq!(both.kept, with_reverses(&rows, &plain.kept));
        let mut expected = BTreeMap::new();
        for found in &plain.distortions {
            let reverse = reverse_of(&rows, found.edge).filter(|_| !directed);
            expected.extend(
                reverse
                    .into_iter()
                    .chain([found.edge])
                    .map(|edge| (edge, found.ratio)),
            );
        }
        let found = both
            .distortions
            .iter()
            .map(|found| (found.edge, found.ratio));
        assert_eq!(Vec::from_iter(found), Vec::from_iter(expected));
    }
}
