//! The flags that a state was made under, which every later run must repeat.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::api::settings::setting::name_of;
use crate::io::options::ReadOptions;
use crate::spanners::clusters::rule::sampling::Sampling;
use crate::spanners::options::{DEFAULT_SEED, Goal, Options};

/// The words are part of the state's format.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Settings {
    /// The goal, and the other flags that differ from their defaults.
    flags: String,
    /// The files that the first run started from.
    graph: Vec<String>,
}

impl Settings {
    pub fn new(options: &Options, reading: &ReadOptions, graph: &[PathBuf]) -> Self {
        let flags = [
            Some(match options.goal {
                Goal::Stretch(stretch) => format!("--stretch {stretch}"),
                Goal::K(k) => format!("-k {k}"),
                _ => "--preset apsp".to_owned(),
            }),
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
