//! Brings what each worker makes of its stripes to one writer, in the order of the input.

use std::collections::VecDeque;
use std::ops::Range;

use super::stripe_owners::{Deal, Placement};
use crate::error::Result;
use crate::io::bytes::output::file_path;
use crate::io::options::WriteOptions;
use crate::io::rows::stripe::Stripe;
use crate::runtime::comm::Comm;
use crate::runtime::monitor::Phase;

/// The most stripes that a worker sends to the writer in one step, and that it renders ahead in one.
const BATCH: usize = 4;
/// A worker that has so many bytes ready renders no further ahead.
const AHEAD: usize = 16 << 20;

/// The way from stripes to the file that this worker helps to write.
pub(super) struct Relay {
    /// The workers that fill the file. The first writes it.
    pub workers: Range<usize>,
    stripes: Range<usize>,
    /// The stripes that go out in one step.
    window: usize,
    /// The steps that the longest file takes. All workers take as many, as each step is an exchange.
    steps: usize,
    /// Whether to report progress, which would garble rows that go to a terminal.
    pub reports: bool,
}

impl Relay {
    pub fn new(placement: Placement, deal: &Deal, options: &WriteOptions) -> Self {
        let Placement {
            process,
            processes,
            threads,
        } = placement;
        let (workers, stripes, longest) = if options.parts {
            let longest = (0..processes).map(|p| deal.of_process(p).len()).max();
            let workers = process * threads..(process + 1) * threads;
            (workers, deal.of_process(process), longest.unwrap_or(0))
        } else {
            (0..processes * threads, deal.all(), deal.all().len())
        };
        let window = (BATCH * threads).min(64);
        let steps = longest.div_ceil(window);
        Self {
            workers,
            stripes,
            window,
            steps,
            reports: file_path(options.path.as_deref()).is_some(),
        }
    }

    /// Has each worker `render` its stripes one after another, and the writer `take` the pieces in order.
    pub async fn stream(
        &self,
        comm: &Comm,
        deal: &Deal,
        render: &mut dyn FnMut(&Stripe) -> Result<Vec<u8>>,
        take: &mut dyn FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        let writer = self.workers.start;
        let mut waiting = deal.of_worker(comm.index()).peekable();
        let mut ready = VecDeque::<(usize, Vec<u8>)>::new();
        for step in 0..self.steps {
            if self.reports {
                comm.progress(Phase::Writing, step as f64 / self.steps as f64)?;
            }
            let start = self.stripes.start + step * self.window;
            let window = start..self.stripes.end.min(start + self.window);
            let held: usize = ready.iter().map(|(_, piece)| piece.len()).sum();
            let mut spare = if held < AHEAD { BATCH } else { 0 };
            while let Some(stripe) = waiting.next_if(|&next| next < window.end || spare > 0) {
                ready.push_back((stripe, render(&deal.stripe(stripe))?));
                spare = spare.saturating_sub(1);
            }
            let due = ready.partition_point(|next| next.0 < window.end);
            let mut pieces = ready.drain(..due).map(|(_, piece)| piece);
            let mut outboxes = comm.outboxes();
            if comm.index() != writer {
                outboxes[writer] = packed(pieces.by_ref().collect());
            }
            let inboxes = comm.exchange(outboxes).await?;
            let mut inboxes: Vec<&[u8]> = inboxes.iter().map(Vec::as_slice).collect();
            for stripe in window.filter(|_| comm.index() == writer) {
                match deal.owner(stripe) {
                    owner if owner == writer => take(&pieces.next().expect(HAS_PIECE))?,
                    owner => take(unpack_next(&mut inboxes[owner]))?,
                }
            }
        }
        Ok(())
    }
}

const HAS_PIECE: &str = "each stripe has a piece";

/// Each piece, after its length.
fn packed(pieces: Vec<Vec<u8>>) -> Vec<u8> {
    let size = pieces.iter().map(|piece| size_of::<u64>() + piece.len());
    let mut bytes = Vec::with_capacity(size.sum());
    for piece in pieces {
        bytes.extend((piece.len() as u64).to_le_bytes());
        bytes.extend(piece);
    }
    bytes
}

fn unpack_next<'a>(bytes: &mut &'a [u8]) -> &'a [u8] {
    let (length, rest) = bytes.split_first_chunk().expect(HAS_PIECE);
    let piece;
    (piece, *bytes) = rest.split_at(u64::from_le_bytes(*length) as usize);
    piece
}
