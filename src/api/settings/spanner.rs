//! The options that say what to build.

use clap::ValueEnum;
use clap::builder::PossibleValue;

use super::setting::{Operand, Setting, given, name_of, shown, store};
use super::value::{Value, choices};
use crate::advice::spell;
use crate::spanners::clusters::rule::sampling::Sampling;
use crate::spanners::options::{Algorithm, Engine, Goal, Options, Trials};

/// Those that settle the rounds and the size bound of clusters.
pub const SCHEDULE: &[Setting<Options>] = &[
    Setting {
        name: "stretch",
        operand: Operand::Named("S"),
        help: "No distance grows by more than this factor, any number from 1 [default: 5]",
        excludes: &["k", "t", "preset"],
        set: |options, value| store(&mut options.goal, value.real().map(Goal::Stretch)),
        get: |options| match options.goal {
            Goal::Stretch(stretch) => Some(stretch.to_string()),
            _ => None,
        },
    },
    Setting {
        name: "k",
        operand: Operand::Named("K"),
        help: "Keep about n^(1+1/K) edges, at the stretch that follows",
        excludes: &["preset"],
        set: |options, value| store(&mut options.goal, value.whole().map(Goal::K)),
        get: |options| match options.goal {
            Goal::K(k) => Some(k.to_string()),
            _ => None,
        },
    },
    Setting {
        name: "t",
        operand: Operand::Named("T"),
        help: "Rounds in an epoch: 1 is cluster merging, K-1 Baswana-Sen [default: log2 K]",
        excludes: &[],
        set: |options, value| store(&mut options.t, value.whole().map(Some)),
        get: |options| shown(options.t),
    },
    Setting {
        name: "preset",
        operand: Operand::Choice(choices::<Preset>),
        help: "apsp: the paper's setting for distances, K = log2 n and T = log2 K",
        excludes: &[],
        set: |options, value| value.choice().map(|Preset::Apsp| options.goal = Goal::Apsp),
        get: |options| (options.goal == Goal::Apsp).then(|| name_of(&Preset::Apsp)),
    },
    Setting {
        name: "rounds",
        operand: Operand::Named("N"),
        help: "Take at most this many rounds",
        excludes: &[],
        set: |options, value| store(&mut options.rounds, value.whole().map(Some)),
        get: |options| shown(options.rounds),
    },
    Setting {
        name: "sampling",
        operand: Operand::Choice(choices::<Sampling>),
        help: "How centres are sampled [default: hubs]",
        excludes: &[],
        set: |options, value| store(&mut options.sampling, value.choice().map(Some)),
        get: |options| Some(name_of(&options.sampling())),
    },
    Setting {
        name: "vertices",
        operand: Operand::Named("N"),
        help: "Set the sampling probabilities for this many vertices [default: the graph's]",
        excludes: &[],
        set: |options, value| store(&mut options.vertices, value.whole().map(Some)),
        get: |options| shown(options.vertices),
    },
];

/// The other options of a build.
pub const BUILD: &[Setting<Options>] = &[
    Setting {
        name: "keep",
        operand: Operand::Named("N|P%"),
        help: "Keep at most N edges, or P% of them, at as small a stretch as a search finds",
        excludes: &["stretch", "k", "t", "preset"],
        set: |options, value| store(&mut options.goal, value.budget()),
        get: |options| options.budget(0).map(|_| format!("{:?}", options.goal)),
    },
    Setting {
        name: "algorithm",
        operand: Operand::Choice(choices::<Algorithm>),
        help: "clusters is the fastest, greedy the sparsest; balls is for unweighted graphs \
               [default: greedy for --keep, --directed or a stretch above 1 and below 3, else clusters]",
        excludes: &[],
        set: |options, value| store(&mut options.algorithm, value.choice().map(Some)),
        get: |options| Some(name_of(&options.algorithm())),
    },
    Setting {
        name: "engine",
        operand: Operand::Choice(choices::<Engine>),
        help: "How clusters are built; both engines keep the same edges [default: batch]",
        excludes: &[],
        set: |options, value| store(&mut options.engine, value.choice().map(Some)),
        get: |options| Some(name_of(&options.engine())),
    },
    Setting {
        name: "seed",
        operand: Operand::Named("N"),
        help: "The seed of the coins [default: 1]",
        excludes: &[],
        set: |options, value| store(&mut options.seed, value.whole().map(Some)),
        get: |options| Some(options.seed().to_string()),
    },
    Setting {
        name: "trials",
        operand: Operand::Named("N"),
        help: "Go on from each round with the best of N sets of coins: up to 64, or auto for \
               log2 n [default: 1]",
        excludes: &[],
        set: |options, value| store(&mut options.trials, value.trials().map(Some)),
        get: |options| match options.trials() {
            Trials::Count(count) => Some(count.to_string()),
            Trials::Auto => Some("auto".to_owned()),
        },
    },
    Setting {
        name: "gamma",
        operand: Operand::Named("G"),
        help: "For balls: a ball holds about n^(G/2) vertices and edges [default: 0.5]",
        excludes: &[],
        set: |options, value| store(&mut options.gamma, value.real().map(Some)),
        get: |options| shown(options.gamma),
    },
];

/// For the jobs that answer with rows of their input: a build and a backbone.
pub const ROWS: &[Setting<Options>] = &[Setting {
    name: "both-directions",
    operand: Operand::None,
    help: "Where an edge is listed both ways, as in PyG, keep the reverse of each kept row too",
    excludes: &[],
    set: |options, value| store(&mut options.both_directions, value.switch()),
    get: |options| given(options.both_directions),
}];

/// By this `bench/run ablation` turns greedy's accelerators off. It is no part of the stable interface.
pub(crate) const ABLATION: &[Setting<Options>] = &[Setting {
    name: "without",
    operand: Operand::Named("ACCELERATOR,..."),
    help: "",
    excludes: &[],
    set: |options, value| {
        for name in value.text()?.split(',') {
            options.accelerators = options.accelerators.without(Value::Word(name).choice()?);
        }
        Ok(())
    },
    get: |options| Some(format!("{:?}", options.accelerators)),
}];

/// A warning for each option that was given in vain, with its name as `spelling` puts it.
pub fn idle_settings(options: &Options, spelling: fn(&str, Option<&str>) -> String) -> Vec<String> {
    let warnings = options.idle_settings().into_iter();
    warnings.map(|warning| spell(&warning, spelling)).collect()
}

#[derive(Clone, Copy, ValueEnum)]
enum Preset {
    Apsp,
}

impl ValueEnum for Algorithm {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Greedy, Self::Clusters, Self::Balls]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(self.name().into())
    }
}
