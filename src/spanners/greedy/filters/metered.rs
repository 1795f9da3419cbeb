//! Filters that test one edge at a time, and the account that stops one from costing more than it saves.

use crate::graph::buckets::retain_prefetched;
use crate::graph::edge::Edge;
use crate::graph::ids::Position;
use crate::paths::accelerators::Accelerator;
use crate::paths::adjacency::shared::View;
use crate::spanners::filtering::costs::SearchCosts;
use crate::spanners::filtering::limits::Limits;

pub(super) trait EdgeFilter {
    /// Its off switch.
    const ACCELERATOR: Accelerator;

    /// Asks the cache for what a test of this edge will read first.
    fn prefetch(&self, spanner: &View<'_, Position>, edge: &Edge<Position>);

    /// True only if the edge is sure to be spanned when its turn comes. The `spanner` may still lack
    /// many edges that come before it. Adds what the test cost to `work`, in units of search work.
    fn is_spanned(
        &self,
        spanner: &View<'_, Position>,
        edge: &Edge<Position>,
        limits: Limits,
        work: &mut f64,
    ) -> bool;
}

pub(super) struct Metered<F> {
    filter: F,
    /// What the filter has saved beyond its cost, lately. It is used only while this is not negative.
    credit: f64,
}

impl<F: EdgeFilter> Metered<F> {
    pub fn new(filter: F) -> Self {
        Self {
            filter,
            credit: 0.0,
        }
    }

    /// Removes some of the spanned `edges`.
    pub fn apply(
        &mut self,
        spanner: &View<'_, Position>,
        edges: &mut Vec<Edge<Position>>,
        limits: Limits,
        costs: SearchCosts,
    ) {
        // A 64th of what searches would cost goes on testing anyway, to notice when that begins to pay.
        let allowance = costs.per_spanned / 64.0;
        // Old savings must not pay for a long run of losses.
        self.credit = self.credit.min(64.0 * costs.per_spanned);
        let (filter, should_prefetch) = (&self.filter, self.credit > allowance * 64.0);
        let prefetch = |edge: &Edge<Position>| {
            if should_prefetch {
                filter.prefetch(spanner, edge);
            }
        };
        retain_prefetched(edges, prefetch, |edge| {
            let mut work = 0.0;
            let is_spanned =
                self.credit >= 0.0 && filter.is_spanned(spanner, edge, limits, &mut work);
            if is_spanned {
                F::ACCELERATOR.note_use();
            }
            self.credit += allowance + f64::from(is_spanned) * costs.per_spanned - work;
            !is_spanned
        });
    }
}
