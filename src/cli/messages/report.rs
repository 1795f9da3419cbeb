//! What a build tells the user: the summary, and the JSON of `--report`.

use std::io::Write;
use std::path::Path;

use serde::Serialize;

use super::console::{Console, counted, grouped};
use super::reading::declared;
use crate::error::Result;
use crate::graph::sharded::shard::Counts;
use crate::io::bytes::output::Output;
use crate::io::parallel::read_rows::Reading;
use crate::spanners::meter::Round;
use crate::spanners::verify::findings::Findings;

#[derive(Clone, Copy, Default, Serialize)]
pub(crate) struct Seconds {
    pub read: f64,
    pub build: f64,
    pub write: f64,
}

/// An infinite stretch is written as `null`.
#[derive(Serialize)]
pub(crate) struct Verification {
    holds: bool,
    worst_stretch: f64,
    mean_stretch: f64,
    checked_edges: u64,
    averaged_edges: u64,
    seconds: f64,
}

impl Verification {
    pub fn new(verdict: &Findings, seconds: f64) -> Self {
        Self {
            holds: verdict.violation.is_none(),
            worst_stretch: verdict.worst_stretch,
            mean_stretch: verdict.mean_stretch,
            checked_edges: verdict.checked,
            averaged_edges: verdict.averaged,
            seconds,
        }
    }
}

#[derive(Serialize)]
pub(crate) struct GraphCounts {
    vertices: u64,
    pub edges: u64,
    loops: u64,
    duplicates: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    infinite_lengths: Option<u64>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    directed: bool,
}

impl GraphCounts {
    pub fn new(counts: Counts, reading: &Reading) -> Self {
        Self {
            vertices: declared(counts, reading).vertices,
            edges: counts.edges,
            loops: counts.loops,
            duplicates: counts.repeats,
            infinite_lengths: reading.infinite,
            directed: counts.direction.is_directed(),
        }
    }

    /// How many of the edges these are, in words.
    pub fn share(&self, kept: u64) -> String {
        let share = 100.0 * kept as f64 / self.edges.max(1) as f64;
        format!(
            "{} of {} ({share:.1}%)",
            grouped(kept),
            counted(self.edges, "edge", "edges")
        )
    }
}

impl Seconds {
    pub fn describe(self, workers: usize) -> String {
        let (Self { read, build, write }, workers) =
            (self, counted(workers as u64, "worker", "workers"));
        format!("time: read {read:.3} s, build {build:.3} s, write {write:.3} s, on {workers}")
    }
}

#[derive(Serialize)]
pub(crate) struct Report {
    #[serde(flatten)]
    pub graph: GraphCounts,
    pub kept: u64,
    pub stretch_bound: serde_json::Number,
    pub size_bound: Option<f64>,
    pub algorithm: String,
    pub engine: String,
    pub sampling: String,
    pub k: Option<u64>,
    pub schedule: Option<Vec<u64>>,
    pub seed: u64,
    pub trials: u32,
    pub workers: usize,
    pub seconds: Seconds,
    pub rounds: Vec<Round>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub verification: Option<Verification>,
}

/// A whole number without a decimal point, so that it reads as an integer too.
pub(crate) fn number(value: f64) -> serde_json::Number {
    match serde_json::Number::from_f64(value) {
        Some(real) if value as u64 as f64 != value => real,
        _ => (value as u64).into(),
    }
}

impl Report {
    pub fn summarise(&self, console: Console) {
        console.say(&format!(
            "spanner: kept {} at stretch at most {}, by {} in {}",
            self.graph.share(self.kept),
            self.stretch_bound,
            self.algorithm,
            counted(self.rounds.len() as u64, "round", "rounds"),
        ));
        console.say(&self.seconds.describe(self.workers));
    }

    /// What to try when clusters kept most of the graph.
    pub fn advise(&self, console: Console) {
        if self.algorithm != "clusters" || 2 * self.kept <= self.graph.edges {
            return;
        }
        console.say(if self.k == Some(1) {
            "note: below stretch 3, clusters keeps every edge; try --algorithm greedy, which takes any stretch"
        } else if self.graph.edges < 2 * self.graph.vertices {
            "note: most edges were kept, as a graph this sparse needs; --algorithm greedy may drop some more"
        } else {
            "note: most edges were kept; try --algorithm greedy, which keeps far fewer, or a larger --stretch"
        });
    }
}

pub(crate) fn write_json(path: &Path, value: &impl Serialize) -> Result<()> {
    let mut output = Output::create(Some(path))?;
    let written = serde_json::to_vec_pretty(value).map_err(std::io::Error::other);
    written
        .and_then(|json| output.write_all(&[&json[..], b"\n"].concat()))
        .map_err(|error| output.failure(error))?;
    output.commit()
}

pub(crate) fn describe_round(number: usize, round: &Round) -> String {
    format!(
        "round {number}, epoch {}: {}, {}, kept {}",
        round.epoch,
        counted(round.clusters, "cluster", "clusters"),
        counted(round.live_edges, "live edge", "live edges"),
        grouped(round.kept),
    )
}
