//! The lightest edge for each key, over all workers.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use crate::error::Result;
use crate::graph::buckets::{Buckets, Chunks, chunked, look_ahead, warmed};
use crate::graph::edge::{Edge, RowId};
use crate::graph::hash::spread;
use crate::graph::sharded::mirrors::tree_levels;
use crate::runtime::comm::Comm;

/// An edge that competes with all others of its key.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Candidate {
    pub key: u64,
    pub weight: f64,
    tie_break: u64,
    pub row: RowId,
}

/// Returns the winners that end up on this worker.
pub(super) async fn lightest(
    comm: &Comm,
    edges: Buckets<Edge>,
    key: impl Fn(&Edge) -> u64,
    tie_break: impl Fn(&Edge) -> u64,
) -> Result<Chunks<Candidate>> {
    let local = edges.least(&key, |e, f| {
        e.weight < f.weight || e.weight == f.weight && tie_break(e) < tie_break(f)
    });
    let candidate = |edge: &Edge| Candidate {
        key: key(edge),
        weight: edge.weight,
        tie_break: tie_break(edge),
        row: edge.row,
    };
    let candidates = local.into_iter().flatten().map(|edge| candidate(&edge));
    combine_up(
        comm,
        candidates,
        |c| c.key,
        |best, other| {
            if (other.weight, other.tie_break) < (best.weight, best.tie_break) {
                *best = *other;
            }
        },
    )
    .await
}

/// Given at most one record of a key on each worker, merges them up a tree of bounded fan-in.
pub(super) async fn combine_up<T: Pod + Send>(
    comm: &Comm,
    records: impl Iterator<Item = T>,
    key: impl Fn(&T) -> u64,
    merge: impl Fn(&mut T, &T),
) -> Result<Chunks<T>> {
    let levels = tree_levels(comm);
    let Some((first, higher)) = levels.split_first() else {
        return Ok(chunked(records));
    };
    let mut chunks = climb(comm, records, first, &key, &merge).await?;
    for parents in higher {
        chunks = climb(comm, chunks.into_iter().flatten(), parents, &key, &merge).await?;
    }
    Ok(chunks)
}

/// One level of [`combine_up`].
async fn climb<T: Pod + Send>(
    comm: &Comm,
    records: impl Iterator<Item = T>,
    parents: &Range<usize>,
    key: &impl Fn(&T) -> u64,
    merge: &impl Fn(&mut T, &T),
) -> Result<Chunks<T>> {
    let mut outgoing = comm.bulk();
    records.for_each(|record| {
        outgoing.push(parents.start + spread(key(&record), parents.len()), record)
    });
    let mut buckets = Buckets::new();
    for chunk in warmed(comm.deliver(outgoing).await?) {
        for (i, record) in chunk.iter().enumerate() {
            look_ahead(&chunk, i);
            buckets.push_keyed(key(record), *record);
        }
    }
    Ok(buckets.combine(key, merge))
}
