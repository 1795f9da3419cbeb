//! A graph as the subject of a sweep.

use std::sync::Arc;

use super::ladder;
use super::options::SweepOptions;
use super::sample::{Sample, Truth};
use super::subject::{ForestSize, Subject};
use crate::error::Result;
use crate::graph::edge::{Edge, digest_edges};
use crate::graph::ids::VertexId;
use crate::graph::kept_rows::set_of_all;
use crate::graph::sharded::loaded::LoadedGraph;
use crate::graph::sharded::shard::Counts;
use crate::paths::adjacency::shared::SharedAdjacency;
use crate::paths::numbered::row_of;
use crate::runtime::comm::Comm;
use crate::runtime::team::Team;
use crate::spanners::build::build;
use crate::spanners::greedy::repeated::RepeatedGreedy;
use crate::spanners::greedy::tuning::Tuning;
use crate::spanners::options::Algorithm;
use crate::spanners::prepared::Prepared;

pub(crate) struct GraphSubject {
    options: SweepOptions,
    counts: Counts,
    ladder: &'static [f64],
    scale: f64,
    /// It has the edges and the forest, whatever the algorithm. It is absent if there is no edge.
    greedy: Option<RepeatedGreedy>,
    /// The graph once more, if clusters are to build on it.
    sharded: Option<Prepared>,
}

impl GraphSubject {
    pub async fn new(comm: &Comm, loaded: LoadedGraph, options: &SweepOptions) -> Result<Self> {
        comm.confine_progress(0.0..0.0);
        let prepared = Prepared::new(comm, loaded, &options.build).await?;
        let sharded = (options.algorithm() != Algorithm::Greedy).then(|| prepared.copy());
        let graph = prepared.into_numbered(comm).await?;
        let mut subject = Self {
            options: options.clone(),
            counts: graph.counts,
            ladder: match sharded {
                Some(_) => ladder::CLUSTERS,
                None if graph.lightest == graph.heaviest => ladder::UNWEIGHTED,
                None => ladder::WEIGHTED,
            },
            scale: graph.safe_scale(),
            greedy: None,
            sharded,
        };
        if graph.counts.edges > 0 {
            let tuning = Tuning::with(options.build.accelerators);
            subject.greedy = Some(RepeatedGreedy::new(comm, graph, tuning).await?);
        }
        Ok(subject)
    }

    /// Those of all workers' edges that are `wanted`.
    async fn gather(
        &self,
        team: &Team,
        wanted: impl Fn(&Edge<VertexId>) -> bool,
    ) -> Result<Arc<Vec<Edge<VertexId>>>> {
        let own = self.greedy.iter().flat_map(RepeatedGreedy::edges);
        digest_edges(team, own.copied().filter(wanted), |all| all).await
    }
}

impl Subject for GraphSubject {
    fn counts(&self) -> Counts {
        self.counts
    }

    fn ladder(&self) -> &'static [f64] {
        self.ladder
    }

    fn scale(&self) -> f64 {
        self.scale
    }

    async fn spanner(&self, team: &Team, stretch: f64) -> Result<Arc<Vec<Edge<VertexId>>>> {
        let kept = match (&self.sharded, &self.greedy) {
            (Some(graph), _) => {
                build(&team.comm, graph.copy(), &self.options.at(stretch), &|_| ())
                    .await?
                    .kept
            }
            (None, Some(greedy)) => greedy.build(stretch).await?,
            (None, None) => Default::default(),
        };
        let rows = set_of_all(&team.comm, kept.rows).await?;
        self.gather(team, |edge| rows.contains(&row_of(edge))).await
    }

    async fn forest(&self, _: &Team, _: &[Edge<VertexId>]) -> Result<ForestSize> {
        let size = |greedy: &RepeatedGreedy| ForestSize {
            edges: self.counts.vertices - greedy.forest().trees().count() as u64,
            weight: greedy
                .forest()
                .nodes
                .iter()
                .map(|node| node.weight)
                .collect(),
        };
        Ok(self.greedy.as_ref().map(size).unwrap_or_default())
    }

    async fn truth(
        &self,
        team: &Team,
        sample: &mut Sample,
        (spanner, stretch): (&SharedAdjacency<VertexId>, f64),
    ) -> Result<Truth<'_>> {
        // At stretch 1 the spanner has the true distances, so its own row needs no measuring.
        if stretch == 1.0 {
            return Ok(Truth::Paths(spanner.clone()));
        }
        // No true distance is above the spanner's, so no heavier edge is on a shortest path. That
        // leaves out most of a dense graph whose weights differ widely.
        let radius = sample.radius(&team.comm, spanner).await?;
        let light = self
            .gather(team, |edge| edge.weight * self.scale <= radius)
            .await?;
        Ok(Truth::Paths(self.adjacency(team, &light).await?))
    }
}
