//! How far a build has come, as a part of its time.
//!
//! Counting edges would not do: the first hundredth of them may take nearly all of the time, or none.

use std::ops::Range;

use super::intake::Intake;
use super::pace::{PER_CANDIDATE, Pace};
use super::pool::Standing;
use crate::error::Result;
use crate::graph::edge::Edge;
use crate::runtime::comm::Comm;
use crate::runtime::monitor::Phase;
use crate::spanners::sifting::bands::Bands;
use crate::spanners::sifting::cascade::Cascade;
use crate::spanners::sifting::limits::Limits;
use crate::spanners::sifting::sieve::SEARCH_START;

/// What an edge costs that needs no search, in units of search work.
pub(super) const PER_EDGE: f64 = 1.0;
/// The bar's part for the bands and the forest, which come before anything is known of the rest.
pub(super) const PRELUDE: f64 = 0.15;
const SAMPLE: usize = 2048;
/// An edge that is more than this many times as heavy as the next is ever likelier to be dropped by
/// labels that are yet to be painted.
const HORIZON: f64 = 3.0;
/// Later searches cost so many times today's while the spanner keeps all that it is offered.
const GROWTH: f64 = 2.0;
/// What was expected may run out before the work does. This part of what was spent is then left.
const RESERVE: f64 = 0.03;

/// What the `bands` will cost, going by how their sample fares against the forest and today's labels.
pub(super) fn work_of(
    bands: &Bands,
    (intake, cascade): (&Intake<'_>, &Cascade),
    limits: Limits,
    pace: &Pace,
) -> f64 {
    let sample = bands.sample();
    let (mut seen, mut sure, mut open) = (0, 0, Vec::new());
    for edge in sample.iter().step_by(sample.len() / SAMPLE + 1) {
        seen += 1;
        match intake.judge(edge) {
            (edge, Some(Standing::Open)) => open.push(edge),
            (_, standing) => sure += usize::from(standing.is_some()),
        }
    }
    intake.climber(limits, pace.per_open).sift(&mut open);
    cascade.rehearse(&mut open, limits);
    let next = sample.iter().find(|edge| edge.weight > 0.0);
    let horizon = HORIZON * next.map_or(0.0, |edge| edge.weight);
    // Once few edges are kept, labels or shared searches soon drop the rest cheaply.
    let search = GROWTH * pace.per_open * (1.0 - pace.spanned).max(0.0).sqrt();
    let cost = |edge: &Edge| SEARCH_START + search * (horizon / edge.weight).min(1.0).powi(3);
    let work = sure as f64 * PER_CANDIDATE + open.iter().map(cost).sum::<f64>();
    bands.all_edges() * (PER_EDGE + work / f64::from(seen.max(1)))
}

pub(super) struct Forecast {
    /// The build's part of the bar, and how much of that is done.
    bar: Range<f64>,
    done: f64,
    /// The work so far, and that which is expected to be left.
    spent: f64,
    ahead: f64,
    /// The most that can be left, as the dense closure would then take over.
    pub most: f64,
}

impl Forecast {
    pub fn new(bar: Range<f64>) -> Self {
        Self {
            bar,
            done: 0.0,
            spent: 0.0,
            ahead: f64::INFINITY,
            most: f64::INFINITY,
        }
    }

    pub fn expect(&mut self, work: f64) {
        self.ahead = work.min(self.most);
    }

    pub fn spend(&mut self, comm: &Comm, work: f64) -> Result<()> {
        comm.progress(Phase::Building, self.after(work))
    }

    /// Moves on by the part that `work` is of all that was left, so never back. If earlier
    /// forecasts were too long, it catches up.
    fn after(&mut self, work: f64) -> f64 {
        self.spent += work;
        self.ahead = (self.ahead - work).max(RESERVE * self.spent);
        let part = |work: f64| work / (work + self.ahead + 1.0);
        self.done = (self.done + (1.0 - self.done) * part(work)).max(part(self.spent));
        self.bar.start + (self.bar.end - self.bar.start) * self.done
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The bar, in hundredths, after each of some steps of equal work under these forecasts.
    fn bar(forecasts: &[f64]) -> Vec<f64> {
        let mut forecast = Forecast::new(0.2..0.7);
        let step = |&steps: &f64| {
            forecast.expect(steps * 1e6);
            (100.0 * forecast.after(1e6)).round()
        };
        forecasts.iter().map(step).collect()
    }

    #[test]
    fn true_forecasts_move_the_bar_with_the_work() {
        assert_eq!(bar(&[5.0, 4.0, 3.0, 2.0]), [30.0, 40.0, 50.0, 60.0]);
    }

    #[test]
    fn the_bar_catches_up_after_long_forecasts_and_never_goes_back_after_short_ones() {
        assert_eq!(bar(&[500.0, 500.0, 3.0]), [20.0, 20.0, 50.0]);
        assert_eq!(bar(&[2.0, 25.0, 24.0]), [45.0, 46.0, 47.0]);
    }
}
