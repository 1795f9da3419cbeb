//! The exact greedy spanner, in parallel.
//!
//! **Guarantee.** Edge for edge the result of the sequential algorithm: take the edges in order,
//! and keep one unless the spanner so far has a path within stretch × weight.
//!
//! **Cost.** The paper's near-linear memory regime: edges stay spread over the workers, and each
//! worker holds the spanner. The number of rounds depends on the graph.
//!
//! Each round takes the next batch of edges through three steps:
//!
//! 1. In parallel, drop those that the spanner so far spans. It only grows, so they stay spanned.
//! 2. In parallel, test each survivor against the spanner plus *all* earlier survivors. One that
//!    is not spanned even then is certainly kept.
//! 3. In order, on every worker alike, settle the few that are left in doubt.

mod pace;

use std::cmp::Ordering;

use self::pace::{Effort, Pace};
use super::meter::{Meter, Round};
use super::pending::Pending;
use super::sieve::Sieve;
use crate::error::Result;
use crate::graph::edge::{Edge, RowId};
use crate::graph::hash::pair;
use crate::graph::sharded::shard::Shard;
use crate::paths::numbered::Numbered;
use crate::runtime::comm::Comm;
use crate::runtime::monitor::Phase;

/// By weight, then by falling degree of the larger end, then by the labels of the ends.
#[inline]
fn greedy_order(degrees: &[u32], e: &Edge, f: &Edge) -> Ordering {
    let among_equals = |edge: &Edge| (!degrees[edge.a as usize], pair(edge.a, edge.b));
    e.weight
        .to_bits()
        .cmp(&f.weight.to_bits())
        .then_with(|| among_equals(e).cmp(&among_equals(f)))
}

/// Builds the spanner, and returns this worker's share of its rows.
pub(crate) async fn build(
    comm: &Comm,
    graph: Shard,
    stretch: f64,
    meter: &mut Meter<'_>,
) -> Result<Vec<RowId>> {
    let total = graph.counts.edges;
    let mut remaining = total;
    let mut graph = Numbered::new(comm, graph).await?;
    let edges = graph.take_by_source(comm).await?;
    let vertices = graph.vertices.len();
    let order = |e: &Edge, f: &Edge| greedy_order(&graph.vertices.degrees, e, f);
    let limit = |edge: &Edge| (stretch * edge.weight).min(f64::MAX);

    let mut pending = Pending::new(edges, order);
    let mut sieve = Sieve::new(vertices, &[], graph.rounding);
    let mut pace = Pace::new(vertices, comm.peers());
    let mut last_limit = 0.0;
    let mut kept = Vec::new();
    while remaining > 0 {
        let work_before = sieve.search.work();
        let mut round = Round {
            epoch: 1,
            clusters: if comm.index() == 0 {
                sieve.components.count() as u64
            } else {
                0
            },
            live_edges: pending.len() as u64,
            max_worker_records: (pending.len() + vertices + sieve.network.edges()) as u64,
            ..Round::default()
        };

        // The batch ends where the first worker's share of it would overflow.
        let count = pace.batch();
        let end = comm
            .replicate(pending.select(count).into_iter().collect())
            .await?
            .into_iter()
            .min_by(order);
        sieve
            .prepare(
                comm,
                remaining.min((count * comm.peers()) as u64),
                last_limit,
            )
            .await?;
        last_limit = end.as_ref().map_or(last_limit, limit);
        let batch = pending.batch(end);
        let (size, survived) = (batch.len(), sieve.sift(batch, limit));

        let sifted = [
            size as u64,
            survived as u64,
            sieve.search.work() - work_before,
        ];
        let counts = comm.post(vec![vec![sifted]; comm.peers()]);
        let (survivors, pooled) = pool(
            comm,
            &mut batch[size - survived..],
            pace.most_survivors(),
            order,
        )
        .await?;
        pending.advance(size - survived + pooled);
        let counts = comm.collect(counts).await?.concat();
        let [edges, survived, sifting] =
            std::array::from_fn(|i| counts.iter().map(|part| part[i]).sum::<u64>());
        remaining -= edges - survived + survivors.len() as u64;

        let certain = certainly_kept(comm, &mut sieve, &survivors, limit).await?;
        let mut wasted = 0;
        for (i, (edge, certain)) in survivors.iter().zip(certain).enumerate() {
            let work = sieve.search.work();
            if !certain && sieve.spans(edge, limit(edge)) {
                wasted += sieve.search.work() - work + 1;
                continue;
            }
            sieve.network.push(edge);
            if i % comm.peers() == comm.index() {
                kept.push(edge.row);
                round.kept += 1;
            }
        }

        sieve.record(edges, sifting);
        pace.adjust(Effort {
            edges,
            sifting,
            wasted,
            overflowed: survived > survivors.len() as u64,
        });
        round.work = size as u64 + sieve.search.work() - work_before;
        meter.end_round(comm, round).await?;
        comm.progress(
            Phase::Building,
            ((total - remaining) as f64).ln_1p() / (total as f64).ln_1p(),
        )?;
    }
    Ok(kept)
}

/// All workers' survivors in order, and how many of them are from `own`, which is left sorted.
/// The list stops short where a worker would give more than `most`.
async fn pool(
    comm: &Comm,
    own: &mut [Edge],
    most: usize,
    order: impl Fn(&Edge, &Edge) -> Ordering + Copy,
) -> Result<(Vec<Edge>, usize)> {
    own.sort_unstable_by(order);
    let parts = comm
        .exchange(vec![own[..own.len().min(most + 1)].to_vec(); comm.peers()])
        .await?;
    let end = parts
        .iter()
        .filter_map(|part| part.get(most).copied())
        .min_by(order);
    let is_pooled = |edge: &Edge| end.is_none_or(|end| order(edge, &end).is_lt());
    let mut survivors: Vec<Edge> = parts.into_iter().flatten().filter(is_pooled).collect();
    survivors.sort_by(order);
    Ok((survivors, own.partition_point(is_pooled)))
}

/// Which of `survivors` are kept whatever becomes of those before them.
async fn certainly_kept(
    comm: &Comm,
    sieve: &mut Sieve,
    survivors: &[Edge],
    limit: impl Fn(&Edge) -> f64,
) -> Result<Vec<bool>> {
    // An edge that is dropped joins no components, so these are known without a search.
    let mut certain: Vec<bool> = survivors
        .iter()
        .map(|edge| sieve.components.join(edge.a, edge.b))
        .collect();
    let doubtful: Vec<usize> = (0..survivors.len()).filter(|&i| !certain[i]).collect();
    if comm.peers() == 1 || doubtful.len() < comm.peers() {
        return Ok(certain);
    }
    let (mut unspanned, mut pushed) = (Vec::new(), 0);
    for &i in doubtful.iter().skip(comm.index()).step_by(comm.peers()) {
        survivors[pushed..i]
            .iter()
            .for_each(|earlier| sieve.network.push(earlier));
        pushed = i;
        if !sieve.spans(&survivors[i], limit(&survivors[i])) {
            unspanned.push(i as u64);
        }
    }
    sieve.network.pop(&survivors[..pushed]);
    for i in comm.replicate(unspanned).await? {
        certain[i as usize] = true;
    }
    Ok(certain)
}
