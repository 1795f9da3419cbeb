//! The pairs that a query has found within a range of lengths, which shrinks if they are too many.

use std::ops::Range;

use crate::geometry::sites::Pair;
use crate::geometry::space::Space;

/// What to do when a query has found more than so many pairs.
#[derive(Clone, Copy)]
pub(super) enum Overflow {
    Stop(usize),
    /// Lower the end of the range until only these, and any that tie with them, are left. That is done again
    /// whenever they have doubled.
    KeepNearest(usize),
}

pub(super) struct Found {
    space: Space,
    pub pairs: Vec<Pair>,
    pub lengths: Range<f64>,
    /// The squares of all chords in that range are between these.
    pub squares: [f64; 2],
    overflow: Overflow,
    /// The number of pairs at which it overflows.
    capacity: usize,
}

impl Found {
    pub fn new(space: Space) -> Self {
        Self {
            space,
            pairs: Vec::new(),
            lengths: 0.0..0.0,
            squares: [0.0; 2],
            overflow: Overflow::Stop(0),
            capacity: 0,
        }
    }

    /// Empties it for the next query.
    #[inline]
    pub fn reset(&mut self, lengths: Range<f64>, overflow: Overflow) {
        let (Overflow::Stop(most) | Overflow::KeepNearest(most)) = overflow;
        self.pairs.clear();
        self.squares = [
            self.space.squared_chords(lengths.start)[0],
            self.space.squared_chords(lengths.end)[1],
        ];
        (self.lengths, self.overflow, self.capacity) = (lengths, overflow, most);
    }

    /// Adds a pair that is within the range. Returns `None` if the query is to stop.
    #[inline(always)]
    pub fn push(&mut self, pair: Pair) -> Option<()> {
        debug_assert!(self.lengths.contains(&pair.1));
        self.pairs.push(pair);
        match self.pairs.len() > self.capacity {
            true => self.make_room(),
            false => Some(()),
        }
    }

    #[cold]
    fn make_room(&mut self) -> Option<()> {
        let Overflow::KeepNearest(count) = self.overflow else {
            return None;
        };
        let (_, &mut (_, last), _) =
            (self.pairs).select_nth_unstable_by(count - 1, |x, y| x.1.total_cmp(&y.1));
        self.pairs.retain(|&(_, length)| length <= last);
        self.lengths.end = last.next_up();
        self.squares[1] = self.space.squared_chords(last)[1];
        self.capacity = 2 * self.pairs.len();
        Some(())
    }
}
