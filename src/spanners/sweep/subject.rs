//! What a sweep needs of a graph or of points.

use std::borrow::Cow;
use std::sync::Arc;

use super::sample::{Sample, Truth};
use crate::error::Result;
use crate::graph::edge::Edge;
use crate::graph::ids::VertexId;
use crate::graph::sharded::shard::Counts;
use crate::graph::weight_sum::WeightSum;
use crate::paths::adjacency::shared::SharedAdjacency;
use crate::runtime::memory;
use crate::runtime::team::Team;

/// The size of a minimum spanning forest.
#[derive(Clone, Default)]
pub(crate) struct ForestSize {
    pub edges: u64,
    pub weight: WeightSum,
}

/// All workers make the same calls, and get the same results.
pub(crate) trait Subject {
    fn counts(&self) -> Counts;

    /// The stretches to try where none were given.
    fn ladder(&self) -> &'static [f64];

    /// A factor on the weights that keeps distances finite.
    fn scale(&self) -> f64 {
        1.0
    }

    /// All edges that a build at this stretch keeps.
    async fn spanner(&self, team: &Team, stretch: f64) -> Result<Arc<Vec<Edge<VertexId>>>>;

    /// It may use the edges of the first `spanner`.
    async fn forest(&self, team: &Team, spanner: &[Edge<VertexId>]) -> Result<ForestSize>;

    /// The true distances from the sources of the `sample`. It may use the `first` spanner, and its stretch.
    async fn truth(
        &self,
        team: &Team,
        sample: &mut Sample,
        first: (&SharedAdjacency<VertexId>, f64),
    ) -> Result<Truth<'_>>;

    /// Some of its edges as a graph to search, under the [`Self::scale`].
    async fn adjacency(
        &self,
        team: &Team,
        edges: &[Edge<VertexId>],
    ) -> Result<SharedAdjacency<VertexId>> {
        let (counts, scale) = (self.counts(), self.scale());
        let scaled = |edge: &Edge<VertexId>| Edge {
            weight: edge.weight * scale,
            ..*edge
        };
        let edges = match scale == 1.0 {
            true => Cow::Borrowed(edges),
            false => Cow::Owned(memory::collect(edges.iter().map(scaled))),
        };
        SharedAdjacency::of(team, counts.vertices as usize, &edges, counts.direction).await
    }
}
