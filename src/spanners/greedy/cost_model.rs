//! Estimates of what the next batch will cost, from counts of the last ones, and the choices that
//! follow from them. All is in units of search work, and is the same on all workers.

use super::instance::Instance;
use super::spanner::Spanner;
use super::stats::BatchStats;
use super::tuning::Tuning;
use crate::paths::accelerators::Accelerator;
use crate::paths::search::bounded::{QUANTIZED_CAPACITY, SEARCH_START};
use crate::spanners::filtering::bounds::Survivors;
use crate::spanners::filtering::costs::SearchCosts;

/// What it costs to sort, merge and insert a candidate.
pub(super) const PER_CANDIDATE: f64 = 12.0;
/// The exchanges of a round, without repeated passes.
pub(super) const EXCHANGES_PER_ROUND: f64 = 7.0;
const MAX_BATCH_WIDTH: usize = 64;

pub(super) struct CostModel {
    tuning: Tuning,
    peers: usize,
    lightest: f64,
    /// The width of the next batch, and whether it gets one-to-many searches before its rounds.
    pub batch_width: usize,
    pub shares_searches: bool,
    /// What a filter can save.
    pub searches: SearchCosts,
    /// The search work for an edge that the filters leave open.
    pub per_open: f64,
    /// What a search in a round costs if it finds a path, and if it finds none.
    per_found: f64,
    per_failed: f64,
    /// What one-to-many searches cost, as a part of what they would if they shared nothing.
    sharing: f64,
    /// A factor on the cost of filtering again, which doubles each time that drops little.
    refilter_penalty: f64,
}

impl CostModel {
    pub fn new(instance: &Instance<'_>) -> Self {
        Self {
            tuning: instance.tuning,
            peers: instance.team.comm.peers(),
            lightest: instance.lightest,
            batch_width: 1,
            shares_searches: false,
            searches: SearchCosts::default(),
            per_open: SEARCH_START,
            per_found: SEARCH_START,
            per_failed: SEARCH_START,
            sharing: 0.5,
            refilter_penalty: 1.0,
        }
    }

    /// What a spanned edge costs if it is left to a round.
    pub fn per_spanned_in_round(&self) -> f64 {
        self.per_found + PER_CANDIDATE
    }

    /// Whether some searches are worth a quantized copy of a graph of this `size`.
    pub fn should_quantize(&self, searches: Survivors, size: f64) -> bool {
        // The copy spares about half of a search's work beyond the first hundred units, and costs one for
        // each vertex and arc. Where paths have under eight edges, the midpoint search is as fast.
        let cost = 2.0 * size + 200.0 * searches.count as f64;
        let is_deep = self.tuning.price * 8.0 * self.lightest <= searches.limit;
        self.tuning.accelerators.has(Accelerator::QuantizedSearch)
            && is_deep
            && self.tuning.price * self.per_open < QUANTIZED_CAPACITY
            && self.tuning.price * cost <= self.per_open * searches.count as f64
    }

    /// Whether to stop a batch's rounds, and try new bounds and one-to-many searches on its queued edges.
    /// That is done once the searches that found a path have cost as much as it would, and those to
    /// come would too.
    pub fn should_filter_again(&self, stats: &BatchStats, spanner: &Spanner) -> bool {
        let (queued, searched) = (
            (stats.scheduled - stats.searched) as f64,
            stats.searched as f64,
        );
        let cost = 4.0 * spanner.size() + PER_CANDIDATE * queued + stats.one_to_many_work as f64;
        let (spent, cost) = (
            stats.work.found as f64,
            self.tuning.price * self.refilter_penalty * cost,
        );
        self.tuning.accelerators.has(Accelerator::Refilter)
            && spent > cost
            && spent * queued > cost * searched
    }

    pub fn learn(&mut self, stats: &BatchStats) {
        let with_starts = |work: u64, searches: u64| work as f64 + SEARCH_START * searches as f64;
        let (open, spanned, found) = (
            stats.decided_open(),
            stats.spanned(),
            stats.searched - stats.kept,
        );
        blend(
            &mut self.searches.per_spanned,
            stats.work_on_spanned(),
            spanned,
        );
        blend(&mut self.searches.spanned_share, spanned as f64, open);
        blend(
            &mut self.per_open,
            with_starts(stats.search_work(), open),
            open,
        );
        blend(
            &mut self.per_found,
            with_starts(stats.work.found, found),
            found,
        );
        blend(
            &mut self.per_failed,
            with_starts(stats.work.failed, stats.kept),
            stats.kept,
        );

        // One-to-many searches take every open edge, and spare the spanned ones their rounds.
        let unshared = self.per_found * spanned as f64 + self.per_failed * stats.kept as f64 + 1.0;
        self.sharing = match self.shares_searches {
            true if stats.one_to_many_gave_up => 1.0,
            true => (with_starts(stats.one_to_many_work, stats.open) / unshared).min(1.0),
            // They are tried again now and then, as wider batches share more.
            false => 0.97 * self.sharing,
        };
        let spared = self.per_spanned_in_round() * spanned as f64;
        self.shares_searches = self.tuning.accelerators.has(Accelerator::OneToMany)
            && self.tuning.price * 1.1 * self.sharing * unshared <= spared;
        if !stats.is_refiltered {
            self.batch_width = self.next_width(stats).min(MAX_BATCH_WIDTH);
        }
        let was_futile =
            stats.is_refiltered && 8 * (stats.scheduled + stats.forced) > 7 * stats.edges;
        self.refilter_penalty = if was_futile {
            2.0 * self.refilter_penalty
        } else {
            1.0
        };
    }

    /// A wide batch takes fewer exchanges and shares more searches. But the filters miss an edge that
    /// only its own batch spans.
    fn next_width(&self, stats: &BatchStats) -> usize {
        let handling = PER_CANDIDATE * (stats.scheduled + stats.forced) as f64;
        let work = (stats.search_work() + stats.edges) as f64 + handling;
        // Few workers exchange quickly, but each still waits for the slowest.
        let peers = if self.peers > 1 { self.peers.max(8) } else { 1 };
        let is_short = work < EXCHANGES_PER_ROUND * self.tuning.least_step(peers);
        // Where reading the edges is most of the work, the spanner hardly changes within a batch.
        let is_quiet = work < 1.5 * stats.edges as f64;
        let missed = (stats.searched - stats.kept) as f64 * self.per_open;
        let missed_share = missed / (stats.edges + stats.one_to_many_work) as f64;
        match self.shares_searches {
            _ if is_short || is_quiet => 2 * self.batch_width,
            true if missed_share < 0.02 => 4 * self.batch_width,
            true if missed_share < 0.1 => 2 * self.batch_width,
            true if missed_share <= 0.25 => self.batch_width,
            _ => self.batch_width.div_ceil(2),
        }
    }
}

/// Moves a mean towards that of some more edges. A few do not upset it.
fn blend(mean: &mut f64, total: f64, edges: u64) {
    *mean = (total + 16.0 * *mean) / (edges as f64 + 16.0);
}
