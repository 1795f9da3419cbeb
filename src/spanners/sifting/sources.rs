//! Bringing together all edges that have the same first end.

use crate::error::Result;
use crate::graph::buckets::warmed;
use crate::graph::edge::Edge;
use crate::graph::hash::mix;
use crate::runtime::comm::Comm;

/// Edges are sorted in this many parts, so that the call can be cancelled in between.
const PARTS: usize = 256;

/// Of all workers' `edges` among some `vertices`, all those of this worker's first ends, in the order
/// of their ends. Each first end's edges are thus the same list, whatever the workers.
pub(crate) async fn whole_sources(
    comm: &Comm,
    edges: &mut dyn Iterator<Item = Edge>,
    vertices: usize,
) -> Result<Vec<Edge>> {
    let mut outboxes = comm.outboxes();
    for edge in edges {
        outboxes[mix(edge.a.into()) as usize % comm.peers()].push(edge);
    }
    let (mut parts, width) = (vec![Vec::new(); PARTS], vertices.div_ceil(PARTS));
    for inbox in comm.exchange(outboxes).await? {
        for edge in warmed(inbox.chunks(1 << 12)).flatten() {
            parts[edge.a as usize / width].push(*edge);
        }
    }
    let mut sorted = Vec::with_capacity(parts.iter().map(Vec::len).sum());
    for mut part in warmed(parts) {
        part.sort_unstable_by_key(|edge| u64::from(edge.a) << 32 | u64::from(edge.b));
        sorted.append(&mut part);
    }
    Ok(sorted)
}
