//! The options of a sweep.

use super::setting::{Operand, Setting, name_of, shown, store};
use super::value::choices;
use crate::spanners::options::Algorithm;
use crate::spanners::sweep::options::SweepOptions;

/// All but those for reading.
pub const SWEEP: &[Setting<SweepOptions>] = &[
    Setting {
        name: "stretch",
        operand: Operand::Named("S,..."),
        help: "The stretches to build at [default: about eight, up to where little more is dropped]",
        excludes: &[],
        set: |options, value| store(&mut options.stretches, value.reals().map(Some)),
        get: |options| options.stretches.as_ref().map(|list| format!("{list:?}")),
    },
    Setting {
        name: "algorithm",
        operand: Operand::Choice(choices::<Algorithm>),
        help: "greedy is the sparsest, clusters the fastest [default: greedy]",
        excludes: &[],
        set: |options, value| store(&mut options.build.algorithm, value.choice().map(Some)),
        get: |options| Some(name_of(&options.algorithm())),
    },
    Setting {
        name: "sources",
        operand: Operand::Named("N"),
        help: "Measure the pairs from a sample of N vertices, or from all \
               [default: as many as give 250,000 pairs, and at least 16]",
        excludes: &[],
        set: |options, value| store(&mut options.sources, value.count_or_all().map(Some)),
        get: |options| shown(options.sources),
    },
    Setting {
        name: "seed",
        operand: Operand::Named("N"),
        help: "The seed of that sample, and of the coins of clusters [default: 1]",
        excludes: &[],
        set: |options, value| store(&mut options.build.seed, value.whole().map(Some)),
        get: |options| Some(options.build.seed().to_string()),
    },
];
