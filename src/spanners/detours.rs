//! For each edge that was dropped, the shortest route over those that were kept.
//!
//! Each process holds the kept edges once. Dropped edges that share an end share a search. One worker
//! has all of them, in a fixed order, so that the route found among equals does not depend on the
//! workers.

use super::backbone::BackboneKind;
use super::backbone::ultrametric::Bottlenecks;
use super::filtering::by_source::whole_sources;
use super::filtering::limits::Limits;
use super::filtering::order::Order;
use crate::error::Result;
use crate::graph::buckets::warmed;
use crate::graph::edge::{Edge, RowId, digest_edges};
use crate::graph::ids::VertexId;
use crate::paths::accelerators::Accelerators;
use crate::paths::adjacency::neighbors::Adjacency;
use crate::paths::adjacency::shared::SharedAdjacency;
use crate::paths::numbered::{Numbered, is_turned, row_of};
use crate::paths::search::bounded::BoundedSearch;
use crate::runtime::comm::Comm;
use crate::runtime::monitor::Phase;
use crate::runtime::team::Team;

/// The edges between two reports of progress.
const REPORT: usize = 1 << 10;

/// What a subgraph promises of each edge that it lacks.
#[derive(Clone, Copy)]
pub(crate) enum Promise {
    Stretch(f64),
    Backbone(BackboneKind),
}

/// A graph, split into a subgraph and the rest.
pub(crate) struct SplitGraph {
    /// Its edges are those that were dropped.
    pub graph: Numbered,
    /// This worker's share of the others.
    pub kept: Vec<Edge<VertexId>>,
}

/// The stand-in for one dropped edge.
pub(crate) struct Found {
    pub row: RowId,
    pub weight: f64,
    pub distance: f64,
    /// The vertices from the row's source to its target, if they were asked for.
    pub route: Vec<VertexId>,
}

impl Found {
    /// For a backbone, whose detours are lighter than their edges.
    pub fn distortion(&self) -> f64 {
        self.weight / self.distance
    }
}

impl SplitGraph {
    /// Parts `graph` by the rows that any worker has `kept`.
    pub async fn new(comm: &Comm, mut graph: Numbered, kept: Vec<RowId>) -> Result<Self> {
        let kept = graph.take_rows(comm, kept).await?;
        Ok(Self { graph, kept })
    }

    /// Shows each dropped edge's detour to `see`, on one of the workers.
    pub async fn find_detours(
        &self,
        comm: &Comm,
        promise: Promise,
        with_routes: bool,
        see: &mut dyn FnMut(Found),
    ) -> Result<()> {
        comm.progress(Phase::Answering, 0.0)?;
        if self.graph.counts.edges > 0 {
            self.search(comm, promise, with_routes, see).await?;
        }
        comm.progress(Phase::Answering, 1.0)
    }

    async fn search(
        &self,
        comm: &Comm,
        promise: Promise,
        with_routes: bool,
        see: &mut dyn FnMut(Found),
    ) -> Result<()> {
        let is_sum = !matches!(promise, Promise::Backbone(BackboneKind::Ultrametric));
        let scale = if is_sum { self.graph.safe_scale() } else { 1.0 };
        let scaled = |edge: &Edge<VertexId>| Edge {
            weight: edge.weight * scale,
            ..*edge
        };
        let dropped = whole_sources(
            comm,
            &mut warmed(&self.graph.edges).flatten().map(scaled),
            self.graph.vertices.len(),
        )
        .await?;
        let kept: Vec<Edge<VertexId>> = self.kept.iter().map(scaled).collect();

        let mut report = |edge: &Edge<VertexId>, distance: f64, mut route: Vec<VertexId>| {
            if is_turned(edge) {
                route.reverse();
            }
            see(Found {
                row: row_of(edge),
                weight: edge.weight / scale,
                distance: distance / scale,
                route,
            });
        };
        let (total, mut done) = (dropped.len() as f64, 0);
        let mut advance = |group: &[Edge<VertexId>]| {
            done += group.len();
            match done % REPORT < group.len() {
                true => comm.progress(Phase::Answering, done as f64 / total),
                false => Ok(()),
            }
        };
        let groups = dropped.chunk_by(|e, f| e.a == f.a);
        if !is_sum {
            let (mut bottlenecks, _) =
                Bottlenecks::new(comm, Order::of(&self.graph), vec![kept]).await?;
            for group in groups {
                bottlenecks.measure_each(group, with_routes, &mut report);
                advance(group)?;
            }
            return Ok(());
        }
        let stretch = if let Promise::Stretch(stretch) = promise {
            stretch
        } else {
            1.0
        };
        let limits = Limits::new(stretch, self.graph.rounding);
        let (team, vertices) = (Team::form(comm).await?, self.graph.vertices.len());
        let kept = digest_edges(&team, kept, |all| all).await?;
        let graph =
            SharedAdjacency::of(&team, vertices, &kept, self.graph.counts.direction).await?;
        drop(kept);
        let (graph, mut search) = (
            graph.read(),
            BoundedSearch::new(vertices, Accelerators::ALL),
        );
        let likely = |edge: &Edge<VertexId>| limits.of(edge.weight).perhaps;
        let typical = graph.typical_distance();
        for group in groups {
            search.measure_each(
                &graph,
                group,
                likely,
                typical,
                &mut |edge, distance, search| {
                    report(
                        edge,
                        distance,
                        if with_routes {
                            search.route()
                        } else {
                            Vec::new()
                        },
                    );
                },
            );
            advance(group)?;
        }
        Ok(())
    }
}
