//! What watches a build without steering it: the progress bar's [`forecast`], and the [`round_log`] for
//! the report.

mod forecast;
mod round_log;

use std::cell::RefCell;
use std::ops::Range;

use self::forecast::{Forecast, work_of};
use self::round_log::RoundLog;
use super::cost_model::{CostModel, PER_CANDIDATE};
use super::filters::Filters;
use super::instance::Instance;
use super::source::EdgeSource;
use super::spanner::Spanner;
use super::stats::RoundStats;
use crate::error::Result;
use crate::paths::search::bounded::SEARCH_START;
use crate::runtime::monitor::Phase;
use crate::spanners::filtering::bands::Bands;
use crate::spanners::meter::Meter;

/// The bar's part for the bands and the forest, which come before anything is known of the rest.
pub(super) const PREPARATION: f64 = 0.15;

pub(super) struct Observers<'a> {
    instance: &'a Instance<'a>,
    forecast: RefCell<Forecast>,
    log: RoundLog<'a>,
    /// As they were after the last batch was filtered: all workers' edges that were still to come, and
    /// their work on bounds.
    remaining: f64,
    bounds_work: f64,
}

impl<'a> Observers<'a> {
    /// For a build that has this part of the progress `bar`, and so many edges on this worker.
    pub fn new(instance: &'a Instance<'a>, own_edges: usize, bar: Range<f64>) -> Self {
        Self {
            instance,
            forecast: RefCell::new(Forecast::new(bar)),
            log: RoundLog::new(instance, own_edges),
            remaining: instance.edges as f64,
            bounds_work: 0.0,
        }
    }

    /// Takes note of about so much work by all workers. It fails if the build is cancelled.
    pub fn worked(&self, work: f64) -> Result<()> {
        let done = self.forecast.borrow_mut().advance(work);
        self.instance.team.comm.progress(Phase::Building, done)
    }

    /// Takes note that the filters have left so many of a batch's edges `open`.
    pub fn filtered(
        &mut self,
        source: &impl EdgeSource,
        filters: &Filters<'_>,
        costs: &CostModel,
        open: u64,
    ) -> Result<()> {
        let remaining = source.remaining();
        let (edges, bounds_work) = (
            remaining.map_or(0.0, Bands::all_edges),
            filters.bounds.work(),
        );
        self.worked((self.remaining - edges).max(0.0) + bounds_work - self.bounds_work)?;
        (self.remaining, self.bounds_work) = (edges, bounds_work);
        self.log.records_per_vertex = 1 + filters.bounds.bytes_per_vertex() as u64 / 8;
        if self.instance.team.comm.reports_progress() {
            let later = match (remaining, source.share_done()) {
                (Some(bands), _) => work_of(bands, filters, self.instance.limits, costs),
                (None, Some(done)) => self.forecast.get_mut().spent * (1.0 - done) / done.max(0.01),
                (None, None) => 0.0,
            };
            let ahead = (open as f64 * costs.per_open + later)
                .min(filters.max_work_left() + PER_CANDIDATE * edges);
            self.forecast.get_mut().set_work_left(ahead);
        }
        Ok(())
    }

    /// Takes note of a round, after which this worker has so many candidates `queued`.
    pub fn round_ended(
        &mut self,
        round: &RoundStats,
        spanner: &Spanner,
        remaining: Option<&Bands>,
        queued: usize,
    ) -> Result<()> {
        let handling =
            PER_CANDIDATE * round.candidates as f64 + SEARCH_START * round.searched as f64;
        self.worked(handling + round.work.total() as f64)?;
        let live = remaining.map_or(0, Bands::own_edges) + queued;
        self.log
            .end_round(spanner, self.forecast.get_mut().spent, live);
        Ok(())
    }

    /// Gives the `meter` the rounds of all workers.
    pub async fn finish(self, spanner: &Spanner, meter: &mut Meter<'_>) -> Result<()> {
        let rounds = self.log.finish(spanner, self.forecast.into_inner().spent);
        meter.add_rounds(&self.instance.team.comm, rounds).await?;
        meter
            .rounds
            .pop_if(|last| last.live_edges == 0 && last.kept == 0);
        Ok(())
    }
}
