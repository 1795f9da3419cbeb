//! How far a build has come, as a part of its time.
//!
//! Counting edges would not do: the first hundredth of them may take nearly all of the time, or none.

use std::ops::Range;

use super::intake::Intake;
use super::pool::Standing;
use crate::error::Result;
use crate::graph::edge::Edge;
use crate::runtime::comm::Comm;
use crate::runtime::monitor::Phase;
use crate::spanners::sifting::cascade::Cascade;
use crate::spanners::sifting::limits::Limits;

/// What an edge costs that needs no search, and a candidate besides its search, in units of search work.
pub(super) const PER_EDGE: f64 = 1.0;
pub(super) const PER_CANDIDATE: f64 = 12.0;
/// The bar's part for the bands and the forest, which come before anything is known of the rest.
pub(super) const PRELUDE: f64 = 0.15;
const SAMPLE: usize = 2048;
/// An edge that is more than this many times as heavy as the next is ever likelier to be dropped by
/// labels that are yet to be painted.
const HORIZON: f64 = 3.0;

pub(super) struct Forecast {
    fraction: f64,
    /// Where the bar stands once the build is done.
    end: f64,
    /// The work that is expected to be left.
    ahead: f64,
    /// The most that can be left, as the dense closure would then take over.
    pub most: f64,
}

impl Forecast {
    pub fn new(bar: Range<f64>) -> Self {
        Self {
            fraction: bar.start,
            end: bar.end,
            ahead: f64::INFINITY,
            most: f64::INFINITY,
        }
    }

    /// What `edges` will cost, going by how a `sample` of them fares against the forest and today's labels.
    pub fn work_of(
        edges: u64,
        sample: &[Edge],
        (intake, cascade): (&Intake<'_>, &Cascade),
        limits: Limits,
        per_open: f64,
    ) -> f64 {
        let (mut seen, mut sure, mut open) = (0, 0, Vec::new());
        for edge in sample.iter().step_by(sample.len() / SAMPLE + 1) {
            seen += 1;
            match intake.judge(edge) {
                (edge, Some(Standing::Open)) => open.push(edge),
                (_, standing) => sure += usize::from(standing.is_some()),
            }
        }
        intake.climber(limits, per_open).sift(&mut open);
        cascade.rehearse(&mut open, limits);
        let next = sample.iter().find(|edge| edge.weight > 0.0);
        let horizon = HORIZON * next.map_or(0.0, |edge| edge.weight);
        let stays_open = |edge: &Edge| (horizon / edge.weight).min(1.0).powi(3);
        let searches: f64 = open.iter().map(stays_open).sum();
        let work = sure as f64 * PER_CANDIDATE + searches * per_open;
        edges as f64 * (PER_EDGE + work / f64::from(seen.max(1)))
    }

    pub fn expect(&mut self, work: f64) {
        self.ahead = work.min(self.most);
    }

    /// Moves on by the part that `work` is of all that was left, so never back.
    pub fn spend(&mut self, comm: &Comm, work: f64) -> Result<()> {
        // What was expected may run out before the work does.
        self.ahead = (self.ahead - work).max(4.0 * work);
        self.fraction += (self.end - self.fraction) * work / (work + self.ahead + 1.0);
        comm.progress(Phase::Building, self.fraction)
    }
}
