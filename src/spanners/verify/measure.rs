//! Measuring edges exactly, and finding the worst with few measurements.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::graph::buckets::{total_len, warmed};
use crate::graph::edge::{Direction, Edge, RowId, digest_edges};
use crate::graph::ids::VertexId;
use crate::paths::accelerators::Accelerators;
use crate::paths::adjacency::neighbors::Adjacency;
use crate::paths::adjacency::shared::SharedAdjacency;
use crate::paths::components::Components;
use crate::paths::landmarks::Landmarks;
use crate::paths::numbered::{Numbered, row_of};
use crate::paths::search::bounded::{BoundedSearch, SEARCH_START};
use crate::runtime::monitor::Phase;
use crate::runtime::team::Team;
use crate::spanners::filtering::bands::Bands;
use crate::spanners::filtering::bounds::{BoundFilters, BoundTarget};
use crate::spanners::filtering::by_source::deal_by_source;
use crate::spanners::filtering::costs::SearchCosts;
use crate::spanners::filtering::limits::Limits;
use crate::spanners::filtering::one_to_many::OneToMany;

/// Stretches are added as whole multiples of this, so that the sum does not depend on their order.
pub(super) const STRETCH_UNIT: f64 = 1.0 / (1u64 << 40) as f64;

/// Batches double up to this many bands, as wide ones share searches.
const MOST_BANDS: usize = 16;

/// An edge with its exact distance in the spanner.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct Measured {
    pub ends: u64,
    pub row: RowId,
    pub weight: f64,
    pub distance: f64,
    pub violates: bool,
}

impl Measured {
    pub fn stretch(&self) -> f64 {
        if self.distance == self.weight {
            1.0
        } else {
            self.distance / self.weight
        }
    }

    fn worse(self, other: Self) -> Self {
        let badness = |m: &Self| (m.violates, m.stretch(), std::cmp::Reverse(m.ends));
        if badness(&other) > badness(&self) {
            other
        } else {
            self
        }
    }
}

pub(super) struct EdgeMeasurer<'a> {
    team: &'a Team,
    graph: SharedAdjacency<VertexId>,
    direction: Direction,
    /// The number of the spanner's edges.
    size: u64,
    components: Arc<Components<VertexId>>,
    search: BoundedSearch<VertexId>,
    /// Those that the spanner must meet.
    limits: Limits,
    /// The distances that a search should expect.
    scale: f64,
    pub worst: Option<Measured>,
}

impl<'a> EdgeMeasurer<'a> {
    /// `spanner` is this worker's share of its edges.
    pub async fn new(
        team: &'a Team,
        graph: &Numbered,
        spanner: Vec<Edge<VertexId>>,
        limits: Limits,
    ) -> Result<Self> {
        let (vertices, direction) = (graph.vertices.len(), graph.counts.direction);
        let edges = digest_edges(team, spanner, |all| all).await?;
        let graph = SharedAdjacency::of(team, vertices, &edges, direction).await?;
        let scale = graph.read().typical_distance();
        Ok(Self {
            team,
            graph,
            direction,
            size: edges.len() as u64,
            components: team
                .share(|| Components::of(vertices, edges.iter().map(Edge::ends)))
                .await?,
            search: BoundedSearch::new(vertices, Accelerators::ALL),
            limits,
            scale,
            worst: None,
        })
    }

    /// Measures all workers' edges. Returns the sum of the stretches of those that this worker
    /// took, in [`STRETCH_UNIT`]s.
    pub async fn measure(&mut self, edges: Vec<Edge<VertexId>>) -> Result<u128> {
        let pieces = deal_by_source(self.team, edges).await?;
        let sum = pieces
            .map(|edges| self.measure_own(&edges))
            .fold(0, u128::saturating_add);
        let worst = self.team.comm.all_gather(&self.worst).await?;
        self.worst = worst.into_iter().flatten().reduce(Measured::worse);
        Ok(sum)
    }

    fn measure_own(&mut self, edges: &[Edge<VertexId>]) -> u128 {
        let (graph, mut sum) = (self.graph.read(), 0u128);
        for group in edges.chunk_by(|e, f| e.a == f.a) {
            // After an infinite stretch only the choice of the worst is open. That there is no
            // directed path can take a search of the whole spanner to tell.
            let lost = self
                .worst
                .filter(|worst| worst.violates && worst.stretch().is_infinite());
            let matters = |edge: &&Edge<VertexId>| {
                lost.is_none_or(|lost| self.direction.pair(edge.ends()) < lost.ends)
            };
            let (joined, apart): (Vec<Edge<VertexId>>, Vec<Edge<VertexId>>) =
                group.iter().filter(matters).partition(|edge| {
                    self.components
                        .are_joined(self.components.of_ends(edge.ends()))
                });
            let likely = |edge: &Edge<VertexId>| self.limits.of(edge.weight).perhaps;
            let mut distances = Vec::with_capacity(joined.len());
            self.search.measure_each(
                &graph,
                &joined,
                likely,
                self.scale,
                &mut |_, distance, _| distances.push(distance),
            );
            let distances = distances
                .into_iter()
                .chain(std::iter::repeat(f64::INFINITY));
            for (edge, distance) in joined.iter().chain(&apart).zip(distances) {
                let measured = Measured {
                    ends: self.direction.pair(edge.ends()),
                    row: row_of(edge),
                    weight: edge.weight,
                    distance,
                    violates: distance > self.limits.of(edge.weight).perhaps,
                };
                self.worst = Some(self.worst.map_or(measured, |worst| worst.worse(measured)));
                sum = sum.saturating_add((measured.stretch() / STRETCH_UNIT).round() as u128);
            }
        }
        sum
    }

    /// The limits within which an edge is no worse than the worst so far.
    fn harmless(&self) -> Limits {
        // The margin lets through the edges that tie with the worst.
        let mut stretch = self
            .worst
            .map_or(0.0, |worst| worst.stretch() * (1.0 + 4.0 * f64::EPSILON));
        if self.worst.is_none_or(|worst| !worst.violates) {
            stretch = stretch.min(self.limits.stretch);
        }
        // A one-to-many search leaves the edges that are within one rounding error of their limit.
        let rounding = self.limits.rounding;
        Limits::new(stretch * (1.0 + 3.0 * rounding.error), rounding)
    }

    /// Measures only those of `total` edges that are worse than the worst so far.
    pub async fn find_worst(&mut self, mut bands: Bands, total: u64) -> Result<()> {
        let (comm, vertices) = (&self.team.comm, self.graph.vertices());
        let mut bounds = BoundFilters::new(vertices, total, self.direction, Accelerators::ALL);
        let mut costs = SearchCosts {
            spanned_share: 1.0,
            ..SearchCosts::default()
        };
        let (mut width, mut done) = (1, 0);
        while !bands.is_empty() && self.worst.is_none_or(|worst| worst.stretch().is_finite()) {
            let (limits, batch, mut edges) = (self.harmless(), bands.take(width), Vec::new());
            let own = total_len(&batch) as u64;
            for mut chunk in warmed(batch) {
                bounds.apply(&mut chunk, limits);
                edges.append(&mut chunk);
            }
            let target = BoundTarget {
                graph: &self.graph,
                size: (vertices as u64 + 2 * self.size) as f64,
                landmarks: &Landmarks::of,
            };
            let open = bounds
                .refine(self.team, target, (&mut edges, limits), costs)
                .await?
                .count;
            let (work, mut worse) = (self.search.work(), Vec::new());
            let mut searches = OneToMany {
                search: &mut self.search,
                limits,
                credit: f64::INFINITY,
                saving: 0.0,
            };
            for piece in deal_by_source(self.team, edges).await? {
                searches.apply(&self.graph.read(), &piece, &mut worse);
            }
            let [size, work] = comm.sum([own, self.search.work() - work]).await?;
            self.measure(worse).await?;

            let work = work as f64 + SEARCH_START * open as f64;
            bounds.missed(work);
            costs.per_spanned = (work + costs.per_spanned) / (open + 1) as f64;
            // While the worst still rises, a wide batch would have many edges to measure.
            width = if self.harmless().stretch > limits.stretch {
                1
            } else {
                (2 * width).min(MOST_BANDS)
            };
            done += size;
            comm.progress(Phase::Verifying, done as f64 / total as f64)?;
        }
        Ok(())
    }
}
