//! Sorting across workers, by sampling.

use crate::error::Result;
use crate::graph::hash::spread;
use crate::graph::radix::sort_by_digits;
use crate::runtime::comm::Comm;
use crate::runtime::memory;

/// A class, and a key that orders the items within it.
pub(crate) type Item = [u64; 2];

/// The samples that all workers offer together, and the least that each does.
const SAMPLES: usize = 2048;
const OWN_SAMPLES: usize = 16;

/// The `peers - 1` values that cut all workers' items into even parts.
async fn splitters(comm: &Comm, items: &[Item]) -> Result<Vec<Item>> {
    let count = (SAMPLES / comm.peers()).max(OWN_SAMPLES).min(items.len());
    let sample = |i: usize| items[spread((i * comm.peers() + comm.index()) as u64, items.len())];
    let mut samples = comm.replicate((0..count).map(sample).collect()).await?;
    samples.sort_unstable();
    let cuts =
        (1..comm.peers()).filter_map(|part| samples.get(part * samples.len() / comm.peers()));
    Ok(cuts.copied().collect())
}

/// The place of each item among those of all workers, which must be distinct and fewer than 2³².
pub(crate) async fn ranks(comm: &Comm, items: Vec<Item>) -> Result<Vec<u32>> {
    let whole = |[class, key]: Item| u128::from(class) << 64 | u128::from(key);
    let cuts: Vec<u128> = splitters(comm, &items)
        .await?
        .into_iter()
        .map(whole)
        .collect();
    let part = |&item: &Item| cuts.partition_point(|&cut| cut <= whole(item)) as u32;
    let parts: Vec<u32> = memory::collect(items.iter().map(part));
    let mut sizes = vec![0; comm.peers()];
    parts.iter().for_each(|&part| sizes[part as usize] += 1);
    let mut outboxes: Vec<Vec<Item>> = sizes.into_iter().map(memory::with_capacity).collect();
    (items.into_iter().zip(&parts)).for_each(|(item, &part)| outboxes[part as usize].push(item));

    let inboxes = comm.exchange(outboxes).await?;
    let sizes: Vec<usize> = inboxes.iter().map(Vec::len).collect();
    let totals = comm
        .replicate(vec![sizes.iter().sum::<usize>() as u32])
        .await?;
    let items = memory::concat(&inboxes);
    drop(inboxes);
    let mut places = memory::zeroed(items.len());
    for (index, place) in order(&items)
        .into_iter()
        .zip(totals[..comm.index()].iter().sum()..)
    {
        places[index as usize] = place;
    }
    let mut rest = &places[..];
    let reply = |size: usize| memory::copied(rest.split_off(..size).unwrap_or_default());
    let replies = comm
        .exchange(sizes.into_iter().map(reply).collect())
        .await?;
    let mut replies: Vec<_> = replies.into_iter().map(Vec::into_iter).collect();
    let rank = |part: u32| replies[part as usize].next().unwrap_or_default();
    Ok(parts.into_iter().map(rank).collect())
}

/// The indices of the items in their order. Classes have few digits, and their keys often come in order.
fn order(items: &[Item]) -> Vec<u32> {
    let mut order: Vec<u32> = memory::collect(0..items.len() as u32);
    sort_by_digits(&mut order, &mut Vec::new(), |index| {
        items[index as usize][0]
    });
    for class in order.chunk_by_mut(|&x, &y| items[x as usize][0] == items[y as usize][0]) {
        let key = |index: &u32| items[*index as usize][1];
        if !class.is_sorted_by_key(key) {
            memory::make_room::<(u64, usize)>(class.len());
            class.sort_by_cached_key(key);
        }
    }
    order
}
