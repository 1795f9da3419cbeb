//! The lightest edge for each key, over all workers.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use crate::error::Result;
use crate::graph::buckets::{Buckets, Chunks, chunked, look_ahead, total_len, warmed};
use crate::graph::edge::{RawEdge, RowId};
use crate::graph::hash::spread;
use crate::graph::sharded::mirrors::tree_levels;
use crate::runtime::comm::Comm;
use crate::runtime::team::Team;

/// Records cross the network in so many turns, as they take room on both sides while they do.
const WAVES: usize = 8;

/// An edge that competes with all others of its key.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Candidate {
    key: u64,
    weight: f64,
    tie_break: u64,
    row: RowId,
}

/// Returns the winners that end up on this worker, each with the halves of its key for its ends.
pub(super) async fn lightest(
    team: &Team,
    edges: Buckets<RawEdge>,
    key: impl Fn(&RawEdge) -> u64,
    tie_break: impl Fn(&RawEdge) -> u64,
) -> Result<Chunks<RawEdge>> {
    let edges = edges.pool(team).await?;
    let lighter = |best: &mut RawEdge, other: &RawEdge| {
        if other.weight < best.weight
            || other.weight == best.weight && tie_break(other) < tie_break(best)
        {
            *best = *other;
        }
    };
    let keyed = |key: u64, weight: f64, row: RowId| RawEdge {
        a: (key >> 32) as u32,
        b: key as u32,
        weight,
        row,
    };
    if team.teams() == 1 {
        let finish = |key: u64, edge: &mut RawEdge| *edge = keyed(key, edge.weight, edge.row);
        return Ok(edges.combine_and(key, lighter, finish));
    }
    let local = edges.combine(&key, lighter);
    let count = total_len(&local);
    let candidates = local.into_iter().flatten().map(|edge| Candidate {
        key: key(&edge),
        weight: edge.weight,
        tie_break: tie_break(&edge),
        row: edge.row,
    });
    let merge = |best: &mut Candidate, other: &Candidate| {
        if (other.weight, other.tie_break) < (best.weight, best.tie_break) {
            *best = *other;
        }
    };
    let winners = combine_up(team, (candidates, count), |c| c.key, merge).await?;
    Ok(chunked(
        (winners.into_iter().flatten()).map(|c| keyed(c.key, c.weight, c.row)),
    ))
}

/// Given at most one record of a key in each team, merges them up a tree of bounded fan-in.
pub(super) async fn combine_up<T: Pod + Send>(
    team: &Team,
    (records, count): (impl Iterator<Item = T>, usize),
    key: impl Fn(&T) -> u64,
    merge: impl Fn(&mut T, &T),
) -> Result<Chunks<T>> {
    let (comm, levels) = (&team.comm, tree_levels(team));
    let Some((first, higher)) = levels.split_first() else {
        return Ok(chunked(records));
    };
    let mut chunks = climb(comm, (records, count), first, &key, &merge).await?;
    for parents in higher {
        let count = total_len(&chunks);
        chunks = climb(
            comm,
            (chunks.into_iter().flatten(), count),
            parents,
            &key,
            &merge,
        )
        .await?;
    }
    Ok(chunks)
}

/// One level of [`combine_up`].
async fn climb<T: Pod + Send>(
    comm: &Comm,
    (mut records, count): (impl Iterator<Item = T>, usize),
    parents: &Range<usize>,
    key: &impl Fn(&T) -> u64,
    merge: &impl Fn(&mut T, &T),
) -> Result<Chunks<T>> {
    let mut buckets = Buckets::new();
    for _ in 0..WAVES {
        let mut outgoing = comm.bulk();
        for record in records.by_ref().take(count.div_ceil(WAVES)) {
            outgoing.push(parents.start + spread(key(&record), parents.len()), record);
        }
        for chunk in warmed(comm.deliver(outgoing).await?) {
            for (i, record) in chunk.iter().enumerate() {
                look_ahead(&chunk, i);
                buckets.push_keyed(key(record), *record);
            }
        }
    }
    drop(records);
    Ok(buckets.finish().combine(key, merge))
}
