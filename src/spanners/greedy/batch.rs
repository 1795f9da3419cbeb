//! One worker's share of a batch, between the filters and the rounds.

use super::candidates::{Candidate, Status};
use super::cost_model::CostModel;
use super::instance::Instance;
use super::spanner::Spanner;
use super::stats::BatchStats;
use crate::error::Result;
use crate::graph::buckets::{Chunks, PREFETCH_DISTANCE, total_len, warmed};
use crate::graph::edge::Edge;
use crate::graph::ids::{Position, VertexId};
use crate::paths::accelerators::Accelerator;
use crate::paths::adjacency::quantized::QuantizedGraph;
use crate::paths::numbered::row_of;
use crate::paths::search::bounded::BoundedSearch;
use crate::runtime::memory;
use crate::spanners::filtering::bounds::Survivors;
use crate::spanners::filtering::by_source::deal_by_source;
use crate::spanners::filtering::one_to_many::OneToMany;

#[derive(Default)]
pub(super) struct Batch {
    /// The edges that are kept without a search. They stay in the chunks that they came in, as they may be most
    /// of the graph.
    pub forced: Chunks<Edge<VertexId>>,
    /// The edges that are not yet decided.
    pub open: Vec<Edge<Position>>,
    /// The number of edges that it had before any was dropped.
    pub edges: u64,
    is_refiltered: bool,
    one_to_many_work: u64,
    one_to_many_gave_up: bool,
}

impl Batch {
    /// The candidates that the rounds of a batch did not come to. They go to the filters that compute new bounds.
    pub fn of_leftovers(instance: &Instance<'_>, queued: &[Candidate<Position>]) -> Self {
        Accelerator::Refilter.note_use();
        let (mut forced, mut open) = (Vec::new(), Vec::new());
        for candidate in queued {
            match candidate.is(Status::Open) {
                true => memory::push(&mut open, candidate.edge()),
                false => memory::push(&mut forced, instance.with_ids(&candidate.edge())),
            }
        }
        Self {
            forced: vec![forced],
            open,
            edges: queued.len() as u64,
            is_refiltered: true,
            ..Self::default()
        }
    }

    /// Drops open edges that the spanner spans, by one-to-many searches, for as long as those pay.
    /// `progress` is told of about so much work by all workers as it gets done.
    pub async fn search_by_source(
        &mut self,
        instance: &Instance<'_>,
        spanner: &Spanner,
        search: &mut BoundedSearch<Position>,
        (costs, survivors): (&CostModel, Survivors),
        progress: &dyn Fn(f64) -> Result<()>,
    ) -> Result<()> {
        let (team, limits, before) = (instance.team, instance.limits, search.work());
        if costs.should_quantize(survivors, spanner.size()) {
            let heaviest = self.open.iter().map(|edge| edge.weight).fold(0.0, f64::max);
            search.use_copy(
                QuantizedGraph::of(team, &spanner.graph, limits.of(heaviest).perhaps).await?,
            );
        }
        let pieces = deal_by_source(team, std::mem::take(&mut self.open)).await?;
        // The searches stop only at a clear loss: they may cost half as much again as they save, and
        // start with credit for a few sources, which may be unlike the rest.
        let saving = 1.5 * costs.per_spanned_in_round();
        let credit = (4.0 * spanner.size()).max(32.0 * saving) / instance.tuning.price;
        let mut searches = OneToMany {
            search,
            limits,
            credit,
            saving,
        };
        let graph = spanner.graph.read();
        for piece in pieces {
            Accelerator::OneToMany.note_use();
            searches.apply(&graph, &piece, &mut self.open);
            progress(costs.per_open * (piece.len() * team.comm.peers()) as f64)?;
        }
        self.one_to_many_gave_up = searches.credit < 0.0;
        self.one_to_many_work = search.work() - before;
        search.use_copy(None);
        Ok(())
    }

    /// The counts of all workers, of whose edges the filters had left so many `open`.
    pub async fn stats(&self, instance: &Instance<'_>, open: u64) -> Result<BatchStats> {
        let own = [
            self.edges,
            total_len(&self.forced) as u64,
            self.open.len() as u64,
            self.one_to_many_work,
            self.one_to_many_gave_up.into(),
        ];
        let [edges, forced, scheduled, one_to_many_work, gave_up] =
            instance.team.comm.sum(own).await?;
        Ok(BatchStats {
            edges,
            forced,
            open,
            scheduled,
            one_to_many_work,
            one_to_many_gave_up: gave_up > 0,
            is_refiltered: self.is_refiltered,
            ..BatchStats::default()
        })
    }

    /// Ends a build with a batch that has nothing open. Its edges do not enter the adjacency lists.
    pub fn keep_rows(self, instance: &Instance<'_>, stats: &BatchStats, spanner: &mut Spanner) {
        debug_assert!(self.open.is_empty());
        memory::reserve(&mut spanner.kept.rows, total_len(&self.forced));
        for edge in warmed(self.forced).flatten() {
            spanner.kept.push(row_of(&edge), edge.weight);
        }
        spanner.edges += stats.forced;
        if let Some(forest) = instance.forest {
            spanner.forest_edges = (instance.vertices() - forest.trees().count()) as u64;
        }
    }

    pub fn into_candidates(self, instance: &Instance<'_>) -> Vec<Candidate<Position>> {
        let mut candidates = memory::with_capacity(total_len(&self.forced) + self.open.len());
        for edge in warmed(self.forced).flatten() {
            let (placed, status) = match instance.place(&edge) {
                (placed, true) => (placed, Status::InForest),
                (placed, false) => (placed, Status::NoDetour),
            };
            candidates.push(Candidate::new(&placed, instance.order.key(&edge), status));
        }
        candidates.extend(self.open.iter().enumerate().map(|(i, edge)| {
            if let (Some(forest), Some(soon)) =
                (instance.forest, self.open.get(i + 2 * PREFETCH_DISTANCE))
            {
                forest.nodes.prefetch(soon.a);
                forest.nodes.prefetch(soon.b);
                instance
                    .order
                    .degrees
                    .prefetch(instance.id(self.open[i + PREFETCH_DISTANCE].a));
            }
            let key = instance.order.key(&instance.with_ids(edge));
            Candidate::new(edge, key, Status::Open)
        }));
        candidates
    }
}
