//! One round of speculative execution.
//!
//! All candidates of the window go into the spanner under their tags. In a *pass*, each is searched for
//! in parallel, with the later ones out of sight, and then the leader validates the results in order.
//! Most stand. The others get another pass while they are many, and at last the leader's own searches.

use super::results::{Results, SearchResult, Validity};
use super::window::Window;
use crate::error::Result;
use crate::graph::ids::Position;
use crate::paths::accelerators::Accelerator;
use crate::paths::adjacency::neighbors::{COMMITTED, Tag};
use crate::paths::adjacency::quantized::QuantizedGraph;
use crate::paths::adjacency::shared::View;
use crate::paths::search::bounded::BoundedSearch;
use crate::paths::search::hub_tree::HubAccounts;
use crate::runtime::memory;
use crate::spanners::filtering::bounds::Survivors;
use crate::spanners::greedy::cost_model::CostModel;
use crate::spanners::greedy::instance::Instance;
use crate::spanners::greedy::spanner::Spanner;
use crate::spanners::greedy::stats::SearchWork;

/// A chain of candidates that each depend on the last would need a pass for each.
const MAX_PASSES: usize = 5;

pub(super) struct SpeculativeRound<'a> {
    pub instance: &'a Instance<'a>,
    pub spanner: &'a Spanner,
    pub window: &'a Window,
    pub search: &'a mut BoundedSearch<Position>,
    /// This worker's so far.
    pub work: SearchWork,
}

impl<'a> SpeculativeRound<'a> {
    /// Decides every candidate, and leaves those that are kept in the spanner's lists, which may be read
    /// again after the next exchange.
    pub async fn decide(mut self, costs: &CostModel) -> Result<SearchWork> {
        let (instance, window, graph) = (self.instance, self.window, &self.spanner.graph);
        let Some(heaviest) = window.heaviest_open() else {
            graph.append(window.edges().map(|edge| (edge, COMMITTED)));
            return Ok(self.work);
        };
        let appended = graph.append(window.edges().zip(1..));
        instance.team.wait().await?;

        let (limit, size) = (
            instance.limits.of(heaviest).perhaps,
            self.spanner.size() + 2.0 * window.len() as f64,
        );
        if !self.search.has_closure()
            && costs.should_quantize(
                Survivors {
                    count: window.open.len() as u64,
                    limit,
                },
                size,
            )
        {
            self.search
                .use_copy(QuantizedGraph::of(instance.team, graph, limit).await?);
        }
        if instance.tuning.accelerators.has(Accelerator::HubTree) {
            // A tree seldom covers the whole spanner.
            let threshold = (instance.tuning.price * size / 2.0) as u64;
            self.search.use_hub_trees(Some(
                instance.team.common(|| HubAccounts::new(limit, threshold)),
            ));
        }
        // A pass takes a few exchanges, in which time the leader could do so many searches itself.
        self.speculate((4.0 * instance.tuning.exchange / costs.per_open) as usize)
            .await?;
        self.search.use_copy(None);
        self.search.use_hub_trees(None);
        graph.commit(appended, |tag| window.is_kept(tag));
        Ok(self.work)
    }

    /// Runs passes until no more than a `few` results are invalid.
    async fn speculate(&mut self, few: usize) -> Result<()> {
        let (instance, window, team) = (self.instance, self.window, self.instance.team);
        let results = &team.common(|| Results::new(window.len()));
        let mut undecided = if team.rank() == 0 {
            window.open.clone()
        } else {
            Vec::new()
        };
        let mut own;
        (own, self.work) = self.pass(&window.first_pass);
        for pass in 1.. {
            // If no other team needs them, the leader is spared recording them.
            if team.teams() == 1 {
                own.drain(..).for_each(|result| results.record(result));
            }
            let next = team.digest(own, |parts| {
                parts
                    .into_iter()
                    .flatten()
                    .for_each(|result| results.record(result));
                let mut invalid = Vec::new();
                undecided.retain(|&tag| {
                    let validity = results.validate(window, tag, instance.limits);
                    invalid.extend((validity == Validity::Invalid).then_some(tag));
                    validity != Validity::Decided
                });
                if invalid.len() > few && pass < MAX_PASSES {
                    return Some(window.team_part(instance, &invalid));
                }
                self.work.serial = self.finish_in_order(results, &undecided).total();
                None
            });
            let Some(searches) = &*next.await? else { break };
            let work;
            (own, work) = self.pass(searches);
            self.work.repeated += work.total();
        }
        Ok(())
    }

    /// Does this worker's part of the team's `searches`.
    fn pass(&mut self, searches: &[Tag]) -> (Vec<SearchResult>, SearchWork) {
        let (team, window) = (self.instance.team, self.window);
        let (mut graph, mut results, mut work) = (self.view(), Vec::new(), SearchWork::default());
        let part = team.part(searches.len());
        let piece = (part.len() / 64).clamp(1, 64);
        let pieces = part
            .clone()
            .step_by(piece)
            .map(|start| start as usize..(part.end as usize).min(start as usize + piece));
        for tags in team
            .share_out(pieces.collect())
            .map(|range| &searches[range])
        {
            tags.iter().for_each(|&tag| window.prefetch(tag));
            let ends_at = |i: usize| tags.get(i).map(|&tag| window.get(tag).edge().ends());
            for (i, &tag) in tags.iter().enumerate() {
                graph.prefetch_searches(ends_at(i + 1), ends_at(i + 2));
                memory::push(&mut results, self.search_for(&mut graph, tag, &mut work));
            }
        }
        (results, work)
    }

    /// Has the leader decide the `undecided` candidates one by one. All leaders come to the same
    /// decisions, so only the first returns its work.
    fn finish_in_order(&mut self, results: &Results, undecided: &[Tag]) -> SearchWork {
        let (mut graph, mut work) = (self.view(), SearchWork::default());
        for &tag in undecided {
            // With all earlier ones decided, a new result depends on none.
            while results.validate(self.window, tag, self.instance.limits) != Validity::Decided {
                results.record(self.search_for(&mut graph, tag, &mut work));
            }
        }
        if self.instance.team.number() == 0 {
            work
        } else {
            SearchWork::default()
        }
    }

    /// The spanner with the candidates that are not dropped.
    fn view(&self) -> View<'a, Position> {
        let mut view = self.spanner.graph.read();
        view.hidden = &self.window.dropped;
        view
    }

    /// Searches for a path along one candidate, over the earlier ones.
    fn search_for(
        &mut self,
        graph: &mut View<'_, Position>,
        tag: Tag,
        work: &mut SearchWork,
    ) -> SearchResult {
        let (instance, edge, before) = (
            self.instance,
            self.window.get(tag).edge(),
            self.search.work(),
        );
        graph.tags_below = tag;
        let length = self
            .search
            .decide(graph, &edge, instance.limits.of(edge.weight), || {
                instance.origin_side(&edge)
            });
        let mut result = SearchResult::new(tag, length);
        if result.has_path() {
            work.found += self.search.work() - before;
            self.search.trace(|other| {
                if !self.window.is_kept(other) {
                    result.depend_on(other);
                }
            });
        } else {
            work.failed += self.search.work() - before;
        }
        result
    }
}
