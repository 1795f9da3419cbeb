//! The greedy algorithm, a batch of edges at a time.
//!
//! The spanner only grows. So an edge that it spans now is spanned when its turn comes, and can be
//! dropped out of turn. Only the edges that are left must be decided in order.

use super::batch::Batch;
use super::candidates::CandidateQueue;
use super::cost_model::CostModel;
use super::filters::Filters;
use super::instance::Instance;
use super::observers::Observers;
use super::scheduler::Scheduler;
use super::source::EdgeSource;
use super::spanner::Spanner;
use crate::error::Result;
use crate::paths::accelerators::Accelerator;
use crate::paths::search::bounded::BoundedSearch;

/// The greedy spanner of the source's edges. It stops early, with a part of it, once it `gives_up`,
/// which must say the same on all workers.
pub(super) async fn greedy(
    instance: &Instance<'_>,
    source: &mut impl EdgeSource,
    gives_up: &dyn Fn(&Spanner) -> bool,
    observers: &mut Observers<'_>,
) -> Result<Spanner> {
    let mut spanner = Spanner::empty(instance).await?;
    let mut filters = Filters::new(instance);
    let mut search = BoundedSearch::new(instance.vertices(), instance.tuning.accelerators);
    if let Some(sites) = instance
        .sites
        .filter(|_| instance.tuning.accelerators.has(Accelerator::AStar))
    {
        search.use_sites(sites.clone(), instance.limits.stretch);
    }
    let mut scheduler = Scheduler::new(instance);
    let mut costs = CostModel::new(instance);
    let mut leftovers: Option<Batch> = None;

    while (leftovers.is_some() || !source.is_exhausted()) && !gives_up(&spanner) {
        // 1. Take the next edges, and drop those that need no search.
        let mut batch = match leftovers.take() {
            Some(batch) => batch,
            None => {
                let progress = |work| observers.worked(work);
                filters
                    .prepare(source.remaining(), &spanner, &mut search, &progress)
                    .await?;
                let width = filters.batch_width().unwrap_or(costs.batch_width);
                filters.apply(
                    source.next_batch(&spanner, width).await?,
                    &spanner,
                    costs.searches,
                )
            }
        };
        let open = filters.refine(&mut batch, &spanner, costs.searches).await?;
        observers.filtered(source, &filters, &costs, open.count)?;

        // 2. If most of the others are spanned too, find those with one search for each source.
        search.tune_for(costs.per_open);
        if costs.shares_searches && open.count > 0 && !search.has_closure() {
            let progress = |work| observers.worked(work);
            batch
                .search_by_source(instance, &spanner, &mut search, (&costs, open), &progress)
                .await?;
        }
        let mut stats = batch.stats(instance, open.count).await?;
        if stats.scheduled == 0 && source.is_exhausted() {
            batch.keep_rows(instance, &stats, &mut spanner);
            break;
        }

        // 3. Decide the rest as if one by one, in rounds.
        let mut queue = CandidateQueue::new(batch.into_candidates(instance));
        let has_candidates = stats.scheduled + stats.forced > 0;
        while has_candidates && !gives_up(&spanner) {
            let round = scheduler
                .decide_next(&mut queue, &mut spanner, &mut search, &costs)
                .await?;
            observers.round_ended(&round, &spanner, source.remaining(), queue.queued().len())?;
            stats.add(&round);
            if round.is_last {
                break;
            } else if costs.should_filter_again(&stats, &spanner) {
                // The edges that were just kept span many that are queued, as new bounds may show.
                leftovers = Some(Batch::of_leftovers(instance, queue.queued()));
                break;
            }
        }
        filters.learn(&stats);
        costs.learn(&stats);
    }
    Ok(spanner)
}
