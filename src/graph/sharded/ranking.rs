//! Sorting across workers, by regular sampling.

use bytemuck::Pod;

use crate::error::Result;
use crate::runtime::comm::Comm;

/// Samples that each worker offers.
const SAMPLES: usize = 16;

/// The `peers - 1` values that cut all workers' `sorted` items into even parts.
async fn splitters<T: Pod + Send + Ord>(comm: &Comm, sorted: &[T]) -> Result<Vec<T>> {
    // Items were dealt by hash, so all workers' look alike, and staggered samples cut them finely.
    let count = SAMPLES.min(sorted.len());
    let place =
        |i: usize| (i * comm.peers() + comm.index()) * sorted.len() / (count * comm.peers());
    let samples = (0..count).map(|i| sorted[place(i)]).collect();
    let mut samples = comm.replicate(samples).await?;
    samples.sort_unstable();
    let cuts =
        (1..comm.peers()).filter_map(|part| samples.get(part * samples.len() / comm.peers()));
    Ok(cuts.copied().collect())
}

/// The place of each item among those of all workers, which must be distinct and fewer than 2³².
pub(crate) async fn ranks<T: Pod + Send + Ord>(comm: &Comm, items: Vec<T>) -> Result<Vec<u32>> {
    let mut order: Vec<(T, u32)> = items.into_iter().zip(0..).collect();
    order.sort_unstable_by_key(|&(item, _)| item);
    let (sorted, origins): (Vec<T>, Vec<u32>) = order.into_iter().unzip();

    let mut outboxes = comm.outboxes();
    let mut rest = &sorted[..];
    let cuts = splitters(comm, &sorted).await?;
    for (part, outbox) in outboxes.iter_mut().enumerate() {
        let end = cuts
            .get(part)
            .map_or(rest.len(), |cut| rest.partition_point(|item| item < cut));
        *outbox = rest.split_off(..end).unwrap_or_default().to_vec();
    }
    let inboxes = comm.exchange(outboxes).await?;

    // The stable sort merges the sorted runs that it finds.
    let mut merged: Vec<(T, u32)> = (inboxes.iter().zip(0..))
        .flat_map(|(inbox, from)| inbox.iter().map(move |&item| (item, from)))
        .collect();
    merged.sort_by_key(|&(item, _)| item);
    let sizes = comm.replicate(vec![merged.len() as u32]).await?;
    let first: u32 = sizes[..comm.index()].iter().sum();
    let mut replies: Vec<Vec<u32>> = comm.outboxes();
    for (&(_, from), rank) in merged.iter().zip(first..) {
        replies[from as usize].push(rank);
    }

    let mut ranks = vec![0; origins.len()];
    for (rank, origin) in comm
        .exchange(replies)
        .await?
        .into_iter()
        .flatten()
        .zip(origins)
    {
        ranks[origin as usize] = rank;
    }
    Ok(ranks)
}
