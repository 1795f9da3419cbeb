//! The flags that a state was made under, which every later run must repeat.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::api::settings::setting::name_of;
use crate::io::options::ReadOptions;
use crate::spanners::clusters::rule::sampling::Sampling;
use crate::spanners::options::{Algorithm, DEFAULT_SEED, Goal, Options};

/// A state has this flag if greedy made it, even as the default. One that clusters made names no algorithm.
const GREEDY: &str = "--algorithm greedy";

/// What a command line gives that bears on the state.
#[derive(Clone, Copy)]
pub(crate) struct Run<'a> {
    pub options: &'a Options,
    pub reading: &'a ReadOptions,
    pub graph: &'a [PathBuf],
}

/// The words are part of the state's format.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Settings {
    /// The goal, and the other flags that differ from their defaults.
    flags: String,
    /// The files that the first run started from.
    graph: Vec<String>,
}

impl Settings {
    pub fn new(
        Run {
            options,
            reading,
            graph,
        }: Run<'_>,
    ) -> Self {
        let flags = [
            Some(match options.goal {
                Goal::Stretch(stretch) => format!("--stretch {stretch}"),
                Goal::K(k) => format!("-k {k}"),
                _ => "--preset apsp".to_owned(),
            }),
            (options.algorithm() == Algorithm::Greedy).then(|| GREEDY.to_owned()),
            options.directed().then(|| "--directed".to_owned()),
            options.t.map(|t| format!("-t {t}")),
            options.rounds.map(|rounds| format!("--rounds {rounds}")),
            options.vertices.map(|count| format!("--vertices {count}")),
            (options.sampling() == Sampling::Uniform).then(|| "--sampling uniform".to_owned()),
            (options.seed() != DEFAULT_SEED).then(|| format!("--seed {}", options.seed())),
            reading.unweighted.then(|| "--unweighted".to_owned()),
            (reading.transform).map(|transform| format!("--transform {}", name_of(&transform))),
        ];
        Self {
            flags: flags.into_iter().flatten().collect::<Vec<_>>().join(" "),
            graph: graph
                .iter()
                .map(|path| path.display().to_string())
                .collect(),
        }
    }

    /// The `options` of a run that resumes from these. A state that clusters made stays with them,
    /// even where greedy is the default.
    pub fn resuming(&self, options: &Options) -> Options {
        let is_open = options.algorithm.is_none() && options.needs_greedy().is_none();
        match is_open && !self.flags.contains(GREEDY) {
            true => options.clone().with_algorithm(Algorithm::Clusters),
            false => options.clone(),
        }
    }

    /// Why a run with these cannot go on from one that had the `stored`.
    pub fn conflict(&self, stored: &Self) -> Option<String> {
        if self.flags != stored.flags {
            return Some(format!(
                "was made with `{}`, and this run has `{}`; repeat those options, or name a new folder",
                stored.flags, self.flags
            ));
        }
        let origin = match stored.graph.is_empty() {
            true => "no graph".to_owned(),
            false => stored.graph.join(" "),
        };
        (!self.graph.is_empty() && self.graph != stored.graph).then(|| {
            format!(
                "started from {origin}, not from {}; leave GRAPH out to resume, or name a new folder",
                self.graph.join(" ")
            )
        })
    }
}
