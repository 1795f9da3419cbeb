//! Between epochs: clusters become nodes, and the lightest edge between each two stays live.

use std::sync::Arc;

use super::epoch::{Cluster, Epoch, Id};
use super::join::Glance;
use super::lightest::lightest;
use crate::error::Result;
use crate::graph::buckets::Buckets;
use crate::graph::edge::RawEdge;
use crate::graph::hash::pair;
use crate::graph::sharded::local_ids::{IdAssigner, TeamVertices};
use crate::graph::sharded::mirrors::{Mirrors, tree_levels};
use crate::runtime::table::{Table, Table8, Table32};

/// The quotient graph, given the live edges grouped by the clusters that they join.
pub(super) async fn next_epoch(
    epoch: Epoch,
    glances: Arc<Table<Glance>>,
    bridges: Buckets<RawEdge>,
) -> Result<Epoch> {
    // The team that answers for a cluster goes on mirroring it, and tells the others its centre.
    let known: Vec<Cluster> = epoch.own_clusters().collect();
    let (team, ids) = (epoch.team.clone(), epoch.ids.clone());
    drop(epoch);
    let joined = |edge: &RawEdge| pair(glances.get(edge.a).next, glances.get(edge.b).next);
    let ends = |edge: &RawEdge| pair(ids.get(edge.a), ids.get(edge.b));
    let mut edges = lightest(&team, bridges, joined, ends).await?;
    drop((ids, glances));

    let mut assigner = IdAssigner::new(&team, Id::MAX);
    assigner.lonely = known.iter().map(|cluster| cluster.id).collect();
    let higher_ends = edges.iter().flatten().map(|edge| &edge.b);
    assigner.direct = (higher_ends.chain(&assigner.lonely).max()).map_or(0, |id| id + 1);
    let TeamVertices {
        keys, own, lonely, ..
    } = assigner.close(&team, &mut edges).await?;

    let ids = team.common(|| Table32::zeroed(keys.len()));
    let clusters = team.common(|| Table::zeroed(keys.len()));
    let is_known = team.common(|| Table8::zeroed(keys.len()));
    for (node, cluster) in lonely.into_iter().zip(known) {
        clusters.set(node, cluster);
        is_known.set(node, 1);
    }
    team.wait().await?;
    for node in own.clone() {
        ids.set(node, keys.get(node) as Id);
        if is_known.get(node) == 0 {
            clusters.set(node, Cluster::NONE);
        }
    }
    let mirrors = Mirrors::new(&team.comm, tree_levels(&team), keys.read(own.clone())).await?;
    let existing = |x: Cluster, y: Cluster| if x.exists() { x } else { y };
    (mirrors.agree(&team.comm, (&clusters, own.clone()), existing)).await?;
    Ok(Epoch {
        team,
        edges,
        ids,
        clusters,
        primary: own.clone().map(|node| is_known.get(node) == 1).collect(),
        own,
        mirrors,
    })
}
