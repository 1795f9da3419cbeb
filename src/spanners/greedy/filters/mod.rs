//! The filters, which settle an edge without a search of the spanner.
//!
//! **Guarantee.** A filter drops an edge only if greedy would find it spanned when its turn comes, and
//! marks it as kept only if greedy would not. It may leave any edge open.
//!
//! An edge of the minimum spanning forest is kept, as is one whose limit no two edges could meet. For the others,
//! cheap filters come first: the [`closure`], the landmarks at hand, the [`forest_path`] and the
//! [`weight_matrix`]. What they leave may be worth new [bounds](crate::spanners::filtering::bounds).

mod closure;
mod forest_path;
mod metered;
mod weight_matrix;

use self::closure::{Class, ClosureFilter};
use self::forest_path::ForestPath;
use self::metered::Metered;
use self::weight_matrix::WeightMatrix;
use super::batch::Batch;
use super::instance::Instance;
use super::spanner::Spanner;
use super::stats::BatchStats;
use crate::error::Result;
use crate::graph::buckets::{Chunks, retain_prefetched, warmed};
use crate::graph::edge::Edge;
use crate::graph::ids::{Position, VertexId};
use crate::paths::adjacency::shared::View;
use crate::paths::landmarks::Landmarks;
use crate::paths::search::bounded::BoundedSearch;
use crate::runtime::memory;
use crate::spanners::filtering::bands::Bands;
use crate::spanners::filtering::bounds::{BoundFilters, BoundTarget, Survivors};
use crate::spanners::filtering::costs::SearchCosts;

pub(super) struct Filters<'a> {
    instance: &'a Instance<'a>,
    closure: ClosureFilter,
    pub bounds: BoundFilters<Position>,
    forest_path: Option<Metered<ForestPath<'a>>>,
    weight_matrix: Option<Metered<WeightMatrix>>,
    /// The search work on spanned edges so far, and for each edge of the last batch.
    missed: f64,
    missed_per_edge: f64,
}

impl<'a> Filters<'a> {
    pub fn new(instance: &'a Instance<'a>) -> Self {
        let (direction, accelerators) = (instance.order.direction, instance.tuning.accelerators);
        Self {
            instance,
            closure: ClosureFilter::new(instance),
            bounds: BoundFilters::new(instance.vertices(), instance.edges, direction, accelerators),
            forest_path: ForestPath::of(instance).map(Metered::new),
            weight_matrix: None,
            missed: 0.0,
            missed_per_edge: 0.0,
        }
    }

    /// Between two batches, sets up the filters that need all `remaining` edges, once they are worth
    /// it. The closure also serves the `search`. `progress` is told of work as it gets done.
    pub async fn prepare(
        &mut self,
        remaining: Option<&Bands>,
        spanner: &Spanner,
        search: &mut BoundedSearch<Position>,
        progress: &dyn Fn(f64) -> Result<()>,
    ) -> Result<()> {
        let (instance, Some(remaining)) = (self.instance, remaining) else {
            return Ok(());
        };
        if self.closure.is_due(remaining) {
            if self.closure.is_at_stretch_1 {
                // The closure needs the memory, and will leave only ties, which the weight matrix cannot settle.
                self.weight_matrix = None;
            }
            search.use_closure(
                self.closure
                    .compute(instance, spanner, remaining, progress)
                    .await?,
            );
        }
        if self.weight_matrix.is_none()
            && !self.closure.decides_nearly_all()
            && let Some(cost) = WeightMatrix::cost(instance, remaining)
            && 4.0 * self.missed >= cost
            && self.missed_per_edge * remaining.all_edges() >= cost
        {
            self.weight_matrix = Some(Metered::new(WeightMatrix::of(instance, remaining).await?));
        }
        Ok(())
    }

    /// The width that the next batch should have, if the filters leave nothing to choose.
    pub fn batch_width(&self) -> Option<usize> {
        self.closure.decides_nearly_all().then_some(usize::MAX)
    }

    /// Applies the filters at hand to a batch, of which this worker brings some `edges`.
    pub fn apply(
        &mut self,
        edges: Chunks<Edge<VertexId>>,
        spanner: &Spanner,
        costs: SearchCosts,
    ) -> Batch {
        let (mut batch, mut open) = (Batch::default(), Vec::new());
        let (graph, limits) = (spanner.graph.read(), self.instance.limits);
        // Each chunk goes through all filters while it is in cache.
        for mut chunk in warmed(self.instance.team.share_out(edges)) {
            batch.edges += chunk.len() as u64;
            self.classify(&mut chunk, &mut open);
            if !chunk.is_empty() {
                chunk.shrink_to_fit();
                batch.forced.push(chunk);
            }
            self.bounds.apply(&mut open, limits);
            if let Some(filter) = &mut self.forest_path {
                filter.apply(&graph, &mut open, limits, costs);
            }
            if let Some(filter) = &mut self.weight_matrix {
                filter.apply(&graph, &mut open, limits, costs);
            }
            memory::reserve(&mut batch.open, open.len());
            batch.open.append(&mut open);
        }
        batch
    }

    /// Leaves in `edges` those that are *forced*, that is, kept without a search. Of the others, it drops some and
    /// moves the rest to `open`.
    pub fn classify(&self, edges: &mut Vec<Edge<VertexId>>, open: &mut Vec<Edge<Position>>) {
        let instance = self.instance;
        let prefetch = |edge: &Edge<VertexId>| instance.prefetch_place(edge);
        retain_prefetched(edges, prefetch, |edge| {
            let (placed, is_in_forest) = instance.place(edge);
            // A detour has two edges at least.
            if is_in_forest || instance.limits.of(edge.weight).exact < 2.0 * instance.lightest {
                return true;
            }
            let class = self.closure.class(&placed);
            if class == Class::Open {
                open.push(placed);
            }
            class == Class::Kept
        });
    }

    /// Computes the new bounds that a batch's open edges are worth, and applies them.
    pub async fn refine(
        &mut self,
        batch: &mut Batch,
        spanner: &Spanner,
        costs: SearchCosts,
    ) -> Result<Survivors> {
        let instance = self.instance;
        let landmarks = |graph: &View<'_, Position>, seed: usize| match instance.forest {
            Some(forest) if !instance.is_directed() => Landmarks::along_forest(graph, forest, seed),
            _ => Landmarks::of(graph, seed),
        };
        let size = instance.tuning.price * spanner.size();
        let target = BoundTarget {
            graph: &spanner.graph,
            size,
            landmarks: &landmarks,
        };
        self.bounds
            .refine(
                instance.team,
                target,
                (&mut batch.open, instance.limits),
                costs,
            )
            .await
    }

    /// Takes note of what the searches had to do with a batch.
    pub fn learn(&mut self, stats: &BatchStats) {
        let missed = stats.work_on_spanned();
        self.missed += missed;
        self.missed_per_edge = missed / stats.edges.max(1) as f64;
        self.bounds.missed(missed);
        self.closure.learn(stats);
    }

    /// The most work that the build can have left, as the closure would then end it.
    pub fn max_work_left(&self) -> f64 {
        self.closure.max_work_left()
    }
}
