//! Matching the edges of a spanner that was loaded by itself with those of its graph.

use foldhash::HashMap;

use super::check::verify;
use super::findings::{Coverage, Findings, NamedEdge, Violation};
use crate::error::Result;
use crate::graph::buckets::{Buckets, Chunks, warmed};
use crate::graph::edge::{Edge, RowId};
use crate::graph::hash::pair;

use crate::graph::sharded::shard::Shard;
use crate::paths::numbered::Numbered;
use crate::runtime::comm::Comm;

/// An edge of the spanner that the graph lacks: its row, its ends' keys, its weight, and the graph's
/// weight for that pair.
type Foreign = (RowId, [u64; 2], f64, Option<f64>);

/// Edges by their pairs, in buckets that fit in cache.
fn by_pair(edges: impl Iterator<Item = Edge>) -> Vec<Chunks<Edge>> {
    let mut buckets = Buckets::new();
    edges.for_each(|edge| buckets.push_keyed(pair(edge.a, edge.b), edge));
    buckets.finish()
}

/// Takes out of `graph` this worker's edges that are in `spanner`, and finds the first that it lacks.
/// Both were loaded by the same hash, so matching edges are on the same worker.
fn match_edges(graph: &mut Numbered, spanner: &Shard) -> (Vec<Edge>, Option<Foreign>) {
    let keys = &graph.vertices.keys;
    let locals: HashMap<u64, usize> = spanner.keys.iter().copied().zip(0..).collect();
    let mut ids = vec![None; locals.len()];
    for (key, id) in keys.iter().zip(0u32..) {
        if let Some(&local) = locals.get(key) {
            ids[local] = Some(id);
        }
    }
    let mut first: Option<Foreign> = None;
    let mut note = |foreign: Foreign| {
        first = Some(first.filter(|first| first.0 < foreign.0).unwrap_or(foreign))
    };
    let theirs = by_pair(warmed(&spanner.edges).flatten().filter_map(|edge| {
        let ends = ids[edge.a as usize].zip(ids[edge.b as usize]);
        if ends.is_none() {
            note((edge.row, spanner.keys_of(edge), edge.weight, None));
        }
        ends.map(|(a, b)| Edge { a, b, ..*edge })
    }));
    let ours = by_pair(std::mem::take(&mut graph.edges).into_iter().flatten());

    let mut matched = Vec::new();
    let mut unmatched: HashMap<u64, (Edge, Option<f64>)> = HashMap::default();
    for (theirs, ours) in theirs.into_iter().zip(ours) {
        unmatched.extend(
            theirs
                .into_iter()
                .flatten()
                .map(|edge| (pair(edge.a, edge.b), (edge, None))),
        );
        for mut chunk in warmed(ours) {
            matched.extend(chunk.extract_if(.., |edge| {
                let key = pair(edge.a, edge.b);
                unmatched
                    .get_mut(&key)
                    .is_some_and(|(theirs, true_weight)| {
                        *true_weight = Some(edge.weight);
                        theirs.weight == edge.weight
                    })
                    && unmatched.remove(&key).is_some()
            }));
            graph.edges.push(chunk);
        }
        for (_, (edge, true_weight)) in unmatched.drain() {
            note((edge.row, edge.keys(keys), edge.weight, true_weight));
        }
    }
    (matched, first)
}

/// Checks one loaded graph as a spanner of another, whose keys it shares.
pub(crate) async fn compare(
    comm: &Comm,
    mut graph: Numbered,
    spanner: Shard,
    test: (f64, Coverage),
) -> Result<Findings> {
    let (matched, foreign) = match_edges(&mut graph, &spanner);
    let foreign = comm.all_gather(&foreign).await?.into_iter().flatten();
    let Some((row, [a, b], weight, true_weight)) = foreign.min_by_key(|foreign| foreign.0) else {
        drop(spanner);
        return verify(comm, &mut graph, matched, test).await;
    };
    let source = spanner.names.spell(comm, a).await?.unwrap_or_default();
    let target = spanner.names.spell(comm, b).await?.unwrap_or_default();
    let edge = NamedEdge {
        source,
        target,
        weight,
        row,
    };
    Ok(Findings::not_a_subgraph(Violation::Foreign(
        edge,
        true_weight,
    )))
}
