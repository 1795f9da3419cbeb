//! How far a build has come, as a part of its time.
//!
//! Counting edges would not do: the first hundredth of them may take nearly all of the time, or none.

use std::ops::Range;

use crate::graph::edge::Edge;
use crate::graph::ids::Position;
use crate::paths::search::bounded::SEARCH_START;
use crate::spanners::filtering::bands::Bands;
use crate::spanners::filtering::limits::Limits;
use crate::spanners::greedy::cost_model::{CostModel, PER_CANDIDATE};
use crate::spanners::greedy::filters::Filters;

/// What the `bands` will cost in units of search work, going by how a sample fares in today's filters.
pub(super) fn work_of(
    bands: &Bands,
    filters: &Filters<'_>,
    limits: Limits,
    costs: &CostModel,
) -> f64 {
    let sample = Vec::from_iter(
        bands
            .sample()
            .iter()
            .step_by(bands.sample().len() / 2048 + 1)
            .copied(),
    );
    let (mut forced, mut open) = (sample.clone(), Vec::new());
    filters.classify(&mut forced, &mut open);
    filters.bounds.preview(&mut open, limits);
    // Beyond three times the next weight, an edge is ever likelier to be dropped by later landmarks.
    let next = sample.iter().find(|edge| edge.weight > 0.0);
    let horizon = 3.0 * next.map_or(0.0, |edge| edge.weight);
    // Searches get dearer while most edges are kept. Once few are, the rest are soon dropped cheaply.
    let search = 2.0 * costs.per_open * (1.0 - costs.searches.spanned_share).max(0.0).sqrt();
    let cost =
        |edge: &Edge<Position>| SEARCH_START + search * (horizon / edge.weight).min(1.0).powi(3);
    let work = forced.len() as f64 * PER_CANDIDATE + open.iter().map(cost).sum::<f64>();
    bands.all_edges() * (1.0 + work / sample.len().max(1) as f64)
}

pub(super) struct Forecast {
    /// The build's part of the bar, and how much of that is done.
    bar: Range<f64>,
    done: f64,
    /// The work so far, and that which is expected to be left.
    pub spent: f64,
    ahead: f64,
}

impl Forecast {
    pub fn new(bar: Range<f64>) -> Self {
        Self {
            bar,
            done: 0.0,
            spent: 0.0,
            ahead: f64::INFINITY,
        }
    }

    pub fn set_work_left(&mut self, work: f64) {
        self.ahead = work;
    }

    /// Moves on by the part that `work` is of all that was left, so never back, and returns where the
    /// bar is. If earlier forecasts were too long, it catches up.
    pub fn advance(&mut self, work: f64) -> f64 {
        self.spent += work;
        // What was expected may run out before the work does.
        self.ahead = (self.ahead - work).max(0.03 * self.spent);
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
            forecast.set_work_left(steps * 1e6);
            (100.0 * forecast.advance(1e6)).round()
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
