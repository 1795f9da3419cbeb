//! The cluster filter: drops edges by searches of a [`ClusterGraph`], where paths have very many edges.
//!
//! **Guarantee.** It drops only spanned edges. The cluster graph is made anew for each use.

use super::landmarks::Demand;
use super::limits::Limits;
use crate::error::Result;
use crate::graph::edge::Edge;
use crate::graph::ids::Id;
use crate::paths::accelerators::Accelerator;
use crate::paths::adjacency::neighbors::Adjacency;
use crate::paths::adjacency::shared::SharedAdjacency;
use crate::paths::cluster_graph::ClusterGraph;
use crate::runtime::team::Team;

/// A cluster's radius, as a part of the limit. A bound is too long by a few radii.
const RADIUS: f64 = if cfg!(test) { 1.0 / 4.0 } else { 1.0 / 32.0 };
/// What a cluster graph costs to make for each vertex and arc, in units of search work.
const BUILD_COST: f64 = 4.0;

#[derive(Default)]
pub(super) struct ClusterFilter {
    /// After a loss it is paused, until searches have spent this much more on spanned edges.
    pause: f64,
    /// Whether it was used on the last batch, and saved more than it cost.
    pub has_paid: bool,
    /// What it has cost so far.
    pub work: f64,
}

impl ClusterFilter {
    /// Filters this worker's `edges`, whose limits are about `limit`, if that is likely to pay.
    /// Returns the number of all workers' edges that are left.
    pub async fn apply<V: Id>(
        &mut self,
        team: &Team,
        (graph, limit): (&SharedAdjacency<V>, f64),
        demand: Demand,
        (edges, limits): (&mut Vec<Edge<V>>, Limits),
    ) -> Result<u64> {
        self.has_paid = false;
        // The leader makes it while its team waits.
        let cost = BUILD_COST * demand.size * team.least_size().min(2) as f64;
        if self.pause > 0.0
            || demand.costs.at_stake(demand.edges) <= 2.0 * cost
            || RADIUS * limit < graph.read().typical_weight()
        {
            return Ok(demand.edges);
        }
        let clusters = team
            .share(|| ClusterGraph::of(&graph.read(), RADIUS * limit))
            .await?;
        let apply = |clusters: &ClusterGraph<V>| {
            clusters.drop_spanned(edges, |edge| limits.of(edge.weight).surely)
        };
        let work = Option::as_ref(&clusters).map_or(0, apply);
        let [left, work] = team.comm.sum([edges.len() as u64, work]).await?;
        if left < demand.edges {
            Accelerator::ClusterGraph.note_use();
        }
        let saved = (demand.edges - left) as f64 * demand.costs.per_spanned;
        self.pause = 8.0 * (cost + work as f64 - saved);
        self.has_paid = self.pause <= 0.0;
        self.work += cost + work as f64;
        Ok(left)
    }

    /// Takes note of all workers' search work on spanned edges that got through.
    pub fn missed(&mut self, work: f64) {
        self.pause -= work;
    }
}
