//! Between epochs: clusters become nodes, and the lightest edge between each two stays live.

use super::epoch::{Cluster, Epoch, Id};
use super::lightest::{Candidate, lightest};
use crate::error::Result;
use crate::graph::buckets::{Buckets, chunked, total_len};
use crate::graph::edge::Edge;
use crate::graph::hash::pair;
use crate::graph::interner::Interner;
use crate::graph::sharded::mirrors::Mirrors;
use crate::runtime::comm::Comm;

/// The quotient graph, given the live edges grouped by the clusters that they join.
pub(super) async fn next_epoch(comm: &Comm, epoch: Epoch, bridges: Buckets<Edge>) -> Result<Epoch> {
    let cluster_ids: Vec<Id> = epoch.clusters.iter().map(|cluster| cluster.id).collect();
    let ends = |of: &[Id], edge: &Edge| pair(of[edge.a as usize], of[edge.b as usize]);
    let winners = lightest(
        comm,
        bridges,
        |e| ends(&cluster_ids, e),
        |e| ends(&epoch.ids, e),
    )
    .await?;

    // The worker that answers for a cluster goes on mirroring it, and tells the others its centre.
    let mut nodes = Interner::default();
    nodes.expect(2 * total_len(&winners));
    let mut clusters: Vec<Cluster> = epoch.own_clusters().copied().collect();
    drop(epoch);
    for cluster in &clusters {
        nodes.intern(cluster.id.into());
    }
    let edge = |Candidate {
                    key, weight, row, ..
                }| Edge {
        a: nodes.intern(key >> 32),
        b: nodes.intern(key & u64::from(Id::MAX)),
        weight,
        row,
    };
    let edges = chunked(winners.into_iter().flatten().map(edge));
    let keys = nodes.into_keys();
    let primary = (0..keys.len()).map(|node| node < clusters.len()).collect();
    clusters.resize(keys.len(), Cluster::NONE);

    let mirrors = Mirrors::new(comm, &keys).await?;
    let clusters = mirrors
        .agree(comm, clusters, |x, y| if x.exists() { x } else { y })
        .await?;
    let ids = keys.into_iter().map(|key| key as Id).collect();
    Ok(Epoch {
        edges,
        ids,
        clusters,
        primary,
        mirrors,
    })
}
