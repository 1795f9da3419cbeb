//! What a job reports. The JSON of `--report` is these, so their fields' names must not change.

use std::io::Write;
use std::path::Path;

use serde::{Serialize, Serializer};

use crate::error::Result;
use crate::graph::sharded::shard::Counts;
use crate::io::bytes::output::Output;
use crate::io::parallel::read_rows::Reading;
use crate::spanners::meter::Round;
use crate::spanners::verify::findings::{Coverage, Findings, Violation};

/// A graph as it was read.
#[derive(Clone, Serialize)]
pub(crate) struct GraphSummary {
    /// With those that only a header declares.
    pub vertices: u64,
    pub edges: u64,
    pub loops: u64,
    pub duplicates: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub infinite_lengths: Option<u64>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub directed: bool,
    /// If it is points, whose edges are all their pairs.
    #[serde(flatten)]
    pub space: Option<Space>,
    /// The format and the columns, in words.
    #[serde(skip)]
    pub description: String,
    #[serde(skip)]
    pub notices: Vec<String>,
}

/// Where some points lie.
#[derive(Clone, Serialize)]
pub(crate) struct Space {
    pub metric: String,
    pub dimensions: usize,
}

impl GraphSummary {
    pub(super) fn new(counts: Counts, reading: &Reading) -> Self {
        Self {
            vertices: (counts.vertices).max(reading.numbered.end - reading.numbered.start),
            edges: counts.edges,
            loops: counts.loops,
            duplicates: counts.repeats,
            infinite_lengths: reading.infinite,
            directed: counts.direction.is_directed(),
            space: None,
            description: reading.description.clone(),
            notices: reading.notices.clone(),
        }
    }
}

#[derive(Clone, Copy, Default, Serialize)]
pub(crate) struct Seconds {
    pub read: f64,
    pub build: f64,
    pub write: f64,
}

/// An infinite stretch is written as `null`.
#[derive(Serialize)]
pub(crate) struct Verification {
    pub holds: bool,
    pub worst_stretch: f64,
    pub mean_stretch: f64,
    pub checked_edges: u64,
    pub averaged_edges: u64,
    /// Among points, the two with the worst stretch.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub worst_pair: Option<[String; 2]>,
    pub(super) seconds: f64,
    /// The stretch that was checked.
    #[serde(skip)]
    pub stretch: f64,
    #[serde(skip)]
    pub is_sample: bool,
    /// If it is not, nothing was measured.
    #[serde(skip)]
    pub is_subgraph: bool,
    /// The edges that are counted are pairs of points.
    #[serde(skip)]
    pub is_of_points: bool,
    /// In words.
    #[serde(skip)]
    pub violation: Option<String>,
}

impl Verification {
    pub(super) fn new(
        findings: &Findings,
        (stretch, coverage): (f64, Coverage),
        seconds: f64,
    ) -> Self {
        Self {
            holds: findings.violation.is_none(),
            worst_stretch: findings.worst_stretch,
            mean_stretch: findings.mean_stretch,
            checked_edges: findings.checked,
            averaged_edges: findings.averaged,
            worst_pair: None,
            seconds,
            stretch,
            is_sample: matches!(coverage, Coverage::Sample(_)),
            is_subgraph: !matches!(findings.violation, Some(Violation::Foreign(..))),
            is_of_points: false,
            violation: findings.violation.as_ref().map(Violation::to_string),
        }
    }
}

/// Of a spanner or a backbone.
#[derive(Serialize)]
pub(crate) struct Report {
    #[serde(flatten)]
    pub graph: GraphSummary,
    pub kept: u64,
    pub kept_weight: f64,
    /// Of the weight of all edges. Points have too many pairs to add up.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weight_share: Option<f64>,
    /// With `--both-directions`, the rows that are kept besides.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reverse_rows: Option<u64>,
    #[serde(flatten)]
    pub method: Method,
    pub workers: usize,
    pub seconds: Seconds,
    pub rounds: Vec<Round>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub verification: Option<Verification>,
}

/// How the edges were chosen.
#[derive(Serialize)]
#[serde(untagged)]
pub(crate) enum Method {
    Spanner {
        #[serde(serialize_with = "whole_if_possible")]
        stretch_bound: f64,
        size_bound: Option<f64>,
        algorithm: String,
        engine: String,
        sampling: String,
        k: Option<u64>,
        schedule: Option<Vec<u64>>,
        seed: u64,
        trials: u32,
    },
    Backbone {
        kind: String,
    },
}

/// A whole number has no decimal point, so that it reads as an integer too.
fn whole_if_possible<S: Serializer>(&value: &f64, json: S) -> std::result::Result<S::Ok, S::Error> {
    match value as u64 {
        whole if whole as f64 == value => json.serialize_u64(whole),
        _ => json.serialize_f64(value),
    }
}

pub(super) fn write_json(path: &Path, value: &impl Serialize) -> Result<()> {
    let mut output = Output::create(Some(path))?;
    output.emit(|out| {
        serde_json::to_writer_pretty(&mut *out, value)?;
        out.write_all(b"\n")
    })?;
    output.commit()
}
