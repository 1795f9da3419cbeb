//! The rows that are to be written, and their way back to the workers that read them.

use super::stripe_owners::Deal;
use crate::error::Result;
use crate::graph::edge::{REVERSED, RowId, input_order};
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
    let mut outboxes = comm.outboxes();
    for row in rows {
        outboxes[homes.worker(row)].push(row);
    }
    let mut stripes = vec![Vec::new(); homes.own];
    for row in comm.exchange(outboxes).await?.into_iter().flatten() {
        stripes[homes.slot(row)].push(row);
    }
    let mut marks = Vec::new();
    stripes.iter_mut().for_each(|rows| sort(rows, &mut marks));
    Ok(stripes)
}

/// Puts rows in input order: by marking their places, if they are distinct and close together.
fn sort(rows: &mut Vec<RowId>, marks: &mut Vec<u64>) {
    let (first, last) = (rows.iter()).fold((RowId::MAX, 0), |(min, max), &row| {
        (row.min(min), row.max(max))
    });
    let words = last.saturating_sub(first) / 64 + 1;
    if last & REVERSED == 0 && words <= 4 * rows.len() as u64 {
        marks.clear();
        marks.resize(words as usize, 0);
        for place in rows.iter().map(|row| row - first) {
            marks[place as usize / 64] |= 1 << (place % 64);
        }
        if marks
            .iter()
            .map(|word| word.count_ones() as usize)
            .sum::<usize>()
            == rows.len()
        {
            rows.clear();
            for (mut word, start) in marks.iter().copied().zip((first..).step_by(64)) {
                while word != 0 {
                    rows.push(start + u64::from(word.trailing_zeros()));
                    word &= word - 1;
                }
            }
            return;
        }
    }
    rows.sort_unstable_by_key(|&row| input_order(row));
}

/// Where rows were read.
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
