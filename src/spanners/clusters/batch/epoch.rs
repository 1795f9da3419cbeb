//! One worker's share of an epoch's graph.

use bytemuck::{Pod, Zeroable};

use crate::error::Result;
use crate::graph::buckets::{Chunks, total_len};
use crate::graph::edge::Edge;
use crate::graph::sharded::mirrors::Mirrors;
use crate::graph::sharded::shard::Shard;
use crate::runtime::comm::Comm;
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

/// One worker's share of an epoch's graph. Nodes are numbered locally.
pub(super) struct Epoch {
    /// The live edges: at most one between two nodes, and none inside a cluster.
    pub edges: Chunks<Edge>,
    pub ids: Vec<Id>,
    pub clusters: Vec<Cluster>,
    /// True for exactly one of each node's mirrors.
    pub primary: Vec<bool>,
    pub mirrors: Mirrors,
}

impl Epoch {
    pub async fn first(
        comm: &Comm,
        graph: Shard,
        options: &Options,
        coins: &Coins,
    ) -> Result<Self> {
        let ids = graph
            .number_by(comm, |key, degree| coins.rank(options.centre(key, degree)))
            .await?;
        let cluster = |((&id, &key), &degree): ((&Id, &u64), &u32)| match degree {
            0 => Cluster::NONE,
            _ => Cluster {
                id,
                centre: options.centre(key, degree),
            },
        };
        let clusters = ids
            .iter()
            .zip(&graph.keys)
            .zip(&graph.degrees)
            .map(cluster)
            .collect();
        Ok(Self {
            edges: graph.edges,
            ids,
            clusters,
            primary: graph.primary,
            mirrors: graph.mirrors,
        })
    }

    pub fn live_edges(&self) -> u64 {
        total_len(&self.edges) as u64
    }

    /// The clusters that this worker answers for. Each cluster has one such worker.
    pub fn own_clusters(&self) -> impl Iterator<Item = &Cluster> {
        let nodes = self.clusters.iter().zip(&self.ids).zip(&self.primary);
        nodes.filter_map(|((cluster, &id), &primary)| {
            (primary && cluster.id == id).then_some(cluster)
        })
    }
}
