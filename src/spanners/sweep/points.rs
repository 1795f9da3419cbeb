//! Points as the subject of a sweep. A vertex's id is its point's index.

use std::sync::Arc;

use super::ladder;
use super::options::SweepOptions;
use super::sample::{Sample, Truth};
use super::subject::{ForestSize, Subject};
use crate::error::Result;
use crate::geometry::point_set::PointSet;
use crate::graph::edge::Edge;
use crate::graph::ids::VertexId;
use crate::graph::sharded::shard::Counts;
use crate::paths::adjacency::shared::SharedAdjacency;
use crate::paths::components::Components;
use crate::runtime::comm::Comm;
use crate::runtime::memory;
use crate::runtime::team::Team;
use crate::spanners::points::{Builder, pairs_among};

pub(crate) struct PointsSubject<'a> {
    options: &'a SweepOptions,
    points: &'a PointSet,
    builder: Builder<'a>,
}

impl<'a> PointsSubject<'a> {
    pub async fn new(comm: &Comm, points: &'a PointSet, options: &'a SweepOptions) -> Result<Self> {
        Ok(Self {
            options,
            points,
            builder: Builder::new(comm, points, options.build.accelerators).await?,
        })
    }
}

impl Subject for PointsSubject<'_> {
    fn counts(&self) -> Counts {
        Counts {
            vertices: self.points.len() as u64,
            edges: pairs_among(self.points.len()),
            ..Counts::default()
        }
    }

    fn ladder(&self) -> &'static [f64] {
        ladder::POINTS
    }

    async fn spanner(&self, team: &Team, stretch: f64) -> Result<Arc<Vec<Edge<VertexId>>>> {
        let built = self.builder.build(&self.options.at(stretch)).await?;
        (team.share(|| memory::collect(built.edges.iter().map(|edge| edge.typed())))).await
    }

    /// Kruskal's algorithm on the spanner, as greedy keeps a minimum spanning tree at any stretch.
    async fn forest(&self, team: &Team, spanner: &[Edge<VertexId>]) -> Result<ForestSize> {
        let size = team.share(|| {
            let mut edges = memory::copied(spanner);
            edges.sort_unstable_by_key(|edge| edge.weight.to_bits());
            let components = Components::of(self.points.len(), []);
            edges.retain(|edge| components.join(components.of_ends(edge.ends())));
            ForestSize {
                edges: edges.len() as u64,
                weight: edges.iter().map(|edge| edge.weight).collect(),
            }
        });
        size.await.map(Arc::unwrap_or_clone)
    }

    async fn truth(
        &self,
        _: &Team,
        _: &mut Sample,
        _: (&SharedAdjacency<VertexId>, f64),
    ) -> Result<Truth<'_>> {
        Ok(Truth::Points(self.points))
    }
}
