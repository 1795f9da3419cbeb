//! Matching the edges of a spanner that was loaded by itself with those of its graph.

use foldhash::HashMap;

use super::check::verify;
use super::findings::{Coverage, Findings, NamedEdge, Violation};
use crate::error::Result;
use crate::graph::edge::Edge;

use crate::graph::sharded::shard::Shard;
use crate::paths::numbered::Numbered;
use crate::runtime::comm::Comm;

/// Takes out of `graph` this worker's edges that are in `spanner`, unless that is no subgraph.
/// Both were loaded by the same hash, so matching edges are on the same worker.
async fn match_edges(
    comm: &Comm,
    graph: &mut Numbered,
    spanner: Shard,
) -> Result<std::result::Result<Vec<Edge>, Violation>> {
    let unmatched = spanner
        .edges
        .iter()
        .flatten()
        .map(|edge| (spanner.keys_of(edge), (edge, None)));
    let mut unmatched: HashMap<[u64; 2], (&Edge, Option<f64>)> = unmatched.collect();
    let matched = graph.take_edges(|vertices, edge| {
        let key = edge.keys(&vertices.keys);
        let Some((theirs, true_weight)) = unmatched.get_mut(&key) else {
            return false;
        };
        *true_weight = Some(edge.weight);
        theirs.weight == edge.weight && unmatched.remove(&key).is_some()
    });
    let first = unmatched
        .into_iter()
        .map(|(keys, (edge, weight))| (edge.row, keys, edge.weight, weight));
    let firsts = comm
        .all_gather(&first.min_by_key(|foreign| foreign.0))
        .await?;
    let Some((row, [a, b], weight, true_weight)) =
        firsts.into_iter().flatten().min_by_key(|foreign| foreign.0)
    else {
        return Ok(Ok(matched));
    };
    let source = spanner.names.spell(comm, a).await?.unwrap_or_default();
    let target = spanner.names.spell(comm, b).await?.unwrap_or_default();
    Ok(Err(Violation::Foreign(
        NamedEdge {
            source,
            target,
            weight,
            row,
        },
        true_weight,
    )))
}

/// Checks one loaded graph as a spanner of another, whose keys it shares.
pub(crate) async fn compare(
    comm: &Comm,
    mut graph: Numbered,
    spanner: Shard,
    test: (f64, Coverage),
) -> Result<Findings> {
    match match_edges(comm, &mut graph, spanner).await? {
        Ok(spanner) => verify(comm, &mut graph, spanner, test).await,
        Err(foreign) => Ok(Findings::not_a_subgraph(foreign)),
    }
}
