//! The rows that are to be written, and their way back to the owners of their stripes.

use super::stripe_owners::Deal;
use crate::error::Result;
use crate::graph::edge::{RowId, input_order};
use crate::graph::radix::sort_by_digits;
use crate::runtime::comm::Comm;

/// Some rows, each with a few bytes about it.
#[derive(Default)]
pub(crate) struct Notes(Vec<u8>);

impl Notes {
    pub fn push(&mut self, row: RowId, note: &[u8]) {
        self.0.extend(row.to_le_bytes());
        self.0.extend((note.len() as u64).to_le_bytes());
        self.0.extend_from_slice(note);
    }

    fn iter(&self) -> impl Iterator<Item = (RowId, &[u8])> {
        let mut rest = &self.0[..];
        std::iter::from_fn(move || {
            let (row, tail) = rest.split_first_chunk()?;
            let (length, tail) = tail.split_first_chunk()?;
            let note;
            (note, rest) = tail.split_at(u64::from_le_bytes(*length) as usize);
            Some((RowId::from_le_bytes(*row), note))
        })
    }

    pub(super) fn in_input_order(&self) -> (Vec<RowId>, Vec<&[u8]>) {
        let mut notes: Vec<_> = self.iter().collect();
        notes.sort_unstable_by_key(|&(row, _)| input_order(row));
        notes.into_iter().unzip()
    }

    /// Those of all workers' notes that are about each of this worker's stripes.
    pub(super) async fn by_stripe(self, comm: &Comm, deal: &Deal) -> Result<Vec<Self>> {
        let homes = Homes::new(comm, deal);
        let mut outboxes: Vec<Self> = (0..comm.peers()).map(|_| Self::default()).collect();
        for (row, note) in self.iter() {
            outboxes[homes.worker(row)].push(row, note);
        }
        drop(self);
        let mut stripes: Vec<Self> = (0..homes.own).map(|_| Self::default()).collect();
        for inbox in comm
            .exchange(outboxes.into_iter().map(|notes| notes.0).collect())
            .await?
        {
            for (row, note) in Self(inbox).iter() {
                stripes[homes.slot(row)].push(row, note);
            }
        }
        Ok(stripes)
    }
}

/// Those of all workers' `rows` that lie in each of this worker's stripes, in order.
pub(super) async fn rows_by_stripe(
    comm: &Comm,
    deal: &Deal,
    rows: Vec<RowId>,
) -> Result<Vec<Vec<RowId>>> {
    let homes = Homes::new(comm, deal);
    let mut outgoing = comm.bulk();
    for row in rows {
        outgoing.push(homes.worker(row), row);
    }
    let mut stripes = vec![Vec::new(); homes.own];
    for row in comm.deliver(outgoing).await?.flatten() {
        stripes[homes.slot(row)].push(row);
    }
    let mut spare = Vec::new();
    (stripes.iter_mut()).for_each(|rows| sort_by_digits(rows, &mut spare, input_order));
    Ok(stripes)
}

/// Who owns the stripes of rows.
struct Homes<'a> {
    deal: &'a Deal,
    /// By stripe, its worker, and its place among this worker's `own` stripes if it is one of them.
    workers: Vec<u32>,
    slots: Vec<u32>,
    own: usize,
}

impl<'a> Homes<'a> {
    fn new(comm: &Comm, deal: &'a Deal) -> Self {
        let workers: Vec<u32> = deal.all().map(|stripe| deal.owner(stripe) as u32).collect();
        let (mut slots, own) = (vec![0; workers.len()], deal.of_worker(comm.index()));
        own.clone()
            .zip(0..)
            .for_each(|(stripe, slot)| slots[stripe] = slot);
        Self {
            deal,
            workers,
            slots,
            own: own.len(),
        }
    }

    #[inline]
    fn worker(&self, row: RowId) -> usize {
        self.workers[self.deal.locate(row)] as usize
    }

    #[inline]
    fn slot(&self, row: RowId) -> usize {
        self.slots[self.deal.locate(row)] as usize
    }
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;
    use crate::graph::edge::REVERSED;

    #[test]
    fn rows_are_sorted_with_each_reversed_one_after_its_twin() {
        let (mut rng, mut spare) = (StdRng::seed_from_u64(1), Vec::new());
        for (count, step) in [(3000, 1), (0, 1), (100, 7), (300, 1 << 33), (2000, 19)] {
            let places = (0..count).map(|i| (5 << 44) + 1000 + i * step);
            let mut sorted: Vec<RowId> = places.flat_map(|row| [row, row | REVERSED]).collect();
            sorted.retain(|row| row & REVERSED == 0 || step > 1 && rng.random());
            let mut rows = sorted.clone();
            rows.shuffle(&mut rng);
            sort_by_digits(&mut rows, &mut spare, input_order);
            assert_eq!(rows, sorted);
        }
    }
}
