//! What a build hands back, and what it promises.

use super::clusters::rule::schedule::Schedule;
use super::meter::Round;
use super::options::Options;
use crate::graph::kept_rows::KeptRows;

/// What a build promises.
#[derive(Clone, Debug)]
pub(crate) struct Guarantee {
    pub stretch: f64,
    pub k: Option<u64>,
    pub schedule: Option<Schedule>,
    /// A bound on the expected number of edges.
    pub size: Option<f64>,
}

impl Guarantee {
    pub fn of_stretch(stretch: f64, k: Option<u64>) -> Self {
        Self {
            stretch,
            k,
            schedule: None,
            size: None,
        }
    }

    pub fn of_schedule(schedule: Schedule, vertices: u64, options: &Options) -> Self {
        Self {
            stretch: schedule.stretch() as f64,
            k: Some(schedule.k()),
            size: Some(schedule.size_bound(vertices, options.sampling())),
            schedule: Some(schedule),
        }
    }
}

/// One worker's view of a finished build.
pub(crate) struct Built {
    /// Each kept row is on exactly one worker.
    pub kept: KeptRows,
    pub guarantee: Guarantee,
    pub rounds: Vec<Round>,
}
