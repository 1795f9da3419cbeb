//! The filters that work by upper bounds on a graph's distances: [`landmarks`](super::landmarks), and
//! then [`clusters`](super::clusters).
//!
//! **Guarantee.** They drop only spanned edges, provided that the graph never loses an edge.

use super::clusters::ClusterFilter;
use super::costs::SearchCosts;
use super::landmarks::{Demand, Kind, LandmarkFilter, Table};
use super::limits::Limits;
use crate::error::Result;
use crate::graph::edge::{Direction, Edge};
use crate::graph::ids::Id;
use crate::paths::accelerators::{Accelerator, Accelerators};
use crate::paths::adjacency::shared::{SharedAdjacency, View};
use crate::paths::landmarks::Landmarks;
use crate::paths::quantized_landmarks::QuantizedLandmarks;
use crate::runtime::team::Team;

/// The graph whose distances are bounded.
pub(crate) struct BoundTarget<'a, V> {
    pub graph: &'a SharedAdjacency<V>,
    /// Its vertices and arcs, times the price of an accelerator.
    pub size: f64,
    /// Computes a table of landmarks. Each seed, counted from 0, picks other vertices.
    pub landmarks: &'a dyn Fn(&View<'_, V>, usize) -> Landmarks<V>,
}

/// All workers' edges that the filters have left.
#[derive(Clone, Copy)]
pub(crate) struct Survivors {
    pub count: u64,
    /// The limit of a typical one.
    pub limit: f64,
}

pub(crate) struct BoundFilters<V> {
    landmarks: LandmarkFilter<V>,
    /// Whether landmarks are also tried from one arc away.
    takes_steps: bool,
    clusters: Option<ClusterFilter>,
}

impl<V: Id> BoundFilters<V> {
    /// For filtering so many `edges` in all.
    pub fn new(
        vertices: usize,
        edges: u64,
        direction: Direction,
        accelerators: Accelerators,
    ) -> Self {
        let has_clusters = accelerators.has(Accelerator::ClusterGraph) && !direction.is_directed();
        Self {
            landmarks: LandmarkFilter::new(vertices, edges, accelerators),
            takes_steps: accelerators.has(Accelerator::LandmarkStep) && direction.is_directed(),
            clusters: has_clusters.then(ClusterFilter::default),
        }
    }

    /// Applies the bounds at hand to a few thousand edges.
    pub fn apply(&mut self, edges: &mut Vec<Edge<V>>, limits: Limits) {
        self.landmarks.apply(edges, limits);
    }

    /// As [`Self::apply`], but nothing is learnt from it.
    pub fn preview(&self, edges: &mut Vec<Edge<V>>, limits: Limits) {
        self.landmarks.preview(edges, limits);
    }

    /// Given what [`Self::apply`] has left of a batch on each worker, computes the new bounds that are
    /// worth their cost, and applies those too. In a directed graph it first tries the old ones from one arc away.
    pub async fn refine(
        &mut self,
        team: &Team,
        target: BoundTarget<'_, V>,
        (edges, limits): (&mut Vec<Edge<V>>, Limits),
        costs: SearchCosts,
    ) -> Result<Survivors> {
        if self.takes_steps {
            (self.landmarks).apply_after_step(&target.graph.read(), edges, limits);
        }
        // A weight's high bits are nearly its logarithm, so their mean gives a geometric one.
        let logarithms = edges.iter().map(|edge| edge.weight.to_bits() >> 40).sum();
        let mut own = [edges.len() as u64, logarithms, 0, 0, 0, 0];
        own[2..].copy_from_slice(&self.landmarks.marginal_counts());
        let [mut count, logarithms, marginal @ ..] = team.comm.sum(own).await?;
        let limit = limits
            .of(f64::from_bits((logarithms / count.max(1)) << 40))
            .exact;
        let demand = |edges: u64| Demand {
            edges,
            size: target.size,
            costs,
        };

        self.landmarks.review(marginal, costs);
        let compute = |kind: Kind, seed: usize| match kind {
            Kind::Single => Table::Single((target.landmarks)(&target.graph.read(), seed)),
            Kind::Quantized => {
                Table::Quantized(QuantizedLandmarks::of(&target.graph.read(), limit, seed))
            }
        };
        // Where a cluster graph pays, it drops all that more landmarks would.
        if !self
            .clusters
            .as_ref()
            .is_some_and(|clusters| clusters.has_paid)
        {
            count = self
                .landmarks
                .extend(team, demand(count), (edges, limits), compute)
                .await?;
        }
        if let Some(clusters) = &mut self.clusters {
            count = clusters
                .apply(team, (target.graph, limit), demand(count), (edges, limits))
                .await?;
        }
        Ok(Survivors { count, limit })
    }

    /// Takes note of all workers' search work on spanned edges that got through.
    pub fn missed(&mut self, work: f64) {
        self.landmarks.missed(work);
        self.clusters
            .iter_mut()
            .for_each(|clusters| clusters.missed(work));
    }

    /// What all workers have spent on computing bounds.
    pub fn work(&self) -> f64 {
        self.landmarks.work + self.clusters.as_ref().map_or(0.0, |clusters| clusters.work)
    }

    pub fn bytes_per_vertex(&self) -> usize {
        self.landmarks.bytes_per_vertex()
    }
}
