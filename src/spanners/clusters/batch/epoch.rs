//! One worker's share of an epoch's graph.

use std::ops::Range;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};

use crate::error::Result;
use crate::graph::buckets::{Chunks, total_len};
use crate::graph::edge::RawEdge;
use crate::graph::sharded::mirrors::Mirrors;
use crate::graph::sharded::shard::Shard;
use crate::runtime::table::{Table, Table32, Word};
use crate::runtime::team::Team;
use crate::spanners::clusters::rule::coins::{Centre, Coins};
use crate::spanners::options::Options;

/// A vertex's place in the order of rank. A node or a cluster has the id of its centre.
pub(super) type Id = u32;

/// A cluster, with what its coins depend on.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Cluster {
    pub id: Id,
    pub centre: Centre,
}

impl Cluster {
    /// That of a node which has covered all its edges.
    pub const NONE: Self = Self {
        id: Id::MAX,
        centre: Centre { degree: 0, key: 0 },
    };

    pub fn exists(&self) -> bool {
        self.id != Id::MAX
    }
}

/// One worker's share of an epoch's graph. Its team numbers the nodes, and shares their labels.
pub(super) struct Epoch {
    pub team: Team,
    /// The live edges: at most one between two nodes, and none inside a cluster.
    pub edges: Chunks<RawEdge>,
    pub ids: Arc<Table32>,
    pub clusters: Arc<Table<Cluster>>,
    /// The nodes whose labels this worker writes, and that the next two are about.
    pub own: Range<u32>,
    /// True for exactly one of each node's mirrors.
    pub primary: Vec<bool>,
    pub mirrors: Mirrors,
}

impl Epoch {
    pub async fn first(graph: Shard, options: &Options, coins: &Coins) -> Result<Self> {
        let ranks = graph
            .number_by(|key, degree| coins.rank(options.centre(key, degree)).words())
            .await?;
        let (team, nodes) = (graph.team, graph.keys.len());
        let ids = team.common(|| Table32::zeroed(nodes));
        let clusters = team.common(|| Table::zeroed(nodes));
        for ((node, id), &degree) in graph.own.clone().zip(ranks).zip(&graph.degrees) {
            let centre = options.centre(graph.keys.get(node), degree);
            ids.set(node, id);
            clusters.set(
                node,
                if degree == 0 {
                    Cluster::NONE
                } else {
                    Cluster { id, centre }
                },
            );
        }
        Ok(Self {
            team,
            edges: graph.edges,
            ids,
            clusters,
            own: graph.own,
            primary: graph.primary,
            mirrors: graph.mirrors,
        })
    }

    pub fn live_edges(&self) -> u64 {
        total_len(&self.edges) as u64
    }

    /// A label of zeros for each of the team's nodes.
    pub fn labels<T: Pod + Send + Sync, W: Word>(&self) -> Arc<Table<T, W>> {
        self.team.common(|| Table::zeroed(self.ids.len()))
    }

    /// The nodes that this worker answers for. Each node has one such worker.
    pub fn primary_nodes(&self) -> impl Iterator<Item = u32> {
        let nodes = self.own.clone().zip(&self.primary);
        nodes.filter_map(|(node, &primary)| primary.then_some(node))
    }

    /// The clusters whose centres are [`Self::primary_nodes`].
    pub fn own_clusters(&self) -> impl Iterator<Item = Cluster> {
        let clusters = self
            .primary_nodes()
            .map(|node| (node, self.clusters.get(node)));
        clusters.filter_map(|(node, cluster)| (cluster.id == self.ids.get(node)).then_some(cluster))
    }
}
