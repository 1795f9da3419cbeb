//! Edges handed out in batches of rising order, without sorting them.
//!
//! Most edges go in a few huge batches, inside which order does not matter. Selecting only the
//! boundaries takes linear time in all.

use std::cmp::Ordering;

use crate::graph::buckets::{Chunks, total_len};
use crate::graph::edge::Edge;

/// The edges are laid out for selection a part at a time, so that few are ever held twice.
const PARTS: usize = 3;

pub(crate) struct Pending<F> {
    /// All of these come before all of the reserve.
    edges: Vec<Edge>,
    reserve: Chunks<Edge>,
    reserved: usize,
    /// The number of edges to take from the reserve at once.
    part: usize,
    order: F,
    /// Edges before this are done with.
    start: usize,
    /// Falling positions, at each of which no earlier edge comes after a later one.
    fences: Vec<usize>,
    /// The size of the last selection.
    selected: usize,
}

impl<F: Fn(&Edge, &Edge) -> Ordering> Pending<F> {
    pub fn new(reserve: Chunks<Edge>, order: F) -> Self {
        let reserved = total_len(&reserve);
        let part = (reserved / PARTS).max(1024);
        Self {
            edges: Vec::new(),
            reserve,
            reserved,
            part,
            order,
            start: 0,
            fences: vec![0],
            selected: 0,
        }
    }

    pub fn len(&self) -> usize {
        self.laid_out() + self.reserved
    }

    fn laid_out(&self) -> usize {
        self.edges.len() - self.start
    }

    /// Takes the next part from the reserve, cut at a quantile of a sample.
    fn refill(&mut self) {
        let mut sample: Vec<Edge> = self
            .reserve
            .iter()
            .flatten()
            .step_by(self.reserved / 4096 + 1)
            .copied()
            .collect();
        sample.sort_unstable_by(&self.order);
        let last = sample
            .get(sample.len() * self.part / self.reserved)
            .filter(|_| 4 * self.reserved > 5 * self.part);
        self.edges.drain(..std::mem::take(&mut self.start));
        self.edges
            .reserve_exact(self.reserved.min(self.part / 2 * 3));
        let before = self.edges.len();
        for chunk in &mut self.reserve {
            self.edges.extend(chunk.extract_if(.., |edge| {
                last.is_none_or(|last| (self.order)(edge, last).is_le())
            }));
        }
        self.reserved -= self.edges.len() - before;
        self.fences = vec![self.edges.len(), before];
    }

    /// Brings up to `count` of the first edges to the front, and returns the one that follows them.
    pub fn select(&mut self, mut count: usize) -> Option<Edge> {
        while self.reserved > 0 && self.laid_out() <= count.min(self.part / 4) {
            self.refill();
        }
        if self.reserved > 0 {
            count = count.min(self.laid_out() - 1);
        }
        self.selected = count.min(self.laid_out());
        if count >= self.laid_out() {
            self.fences.truncate(1);
            return None;
        }
        let target = self.start + count;
        let mut low = self.start;
        while let Some(fence) = self.fences.pop_if(|fence| *fence <= target) {
            low = low.max(fence);
        }
        loop {
            let high = *self.fences.last().expect("the end is a fence");
            // Cutting far ends off first leaves fences that later batches can start from.
            let cut = if high - target > 8 * count.max(64) {
                target + (high - target) / 3
            } else {
                target
            };
            self.edges[low..high].select_nth_unstable_by(cut - low, &self.order);
            if cut == target {
                return Some(self.edges[target]);
            }
            self.fences.push(cut);
        }
    }

    /// Those of the selected edges that come before `end`, or all if there is no end.
    pub fn batch(&mut self, end: Option<Edge>) -> &mut [Edge] {
        let selected = &mut self.edges[self.start..][..self.selected];
        let Some(end) = end else {
            return selected;
        };
        let mut before = 0;
        for i in 0..selected.len() {
            if (self.order)(&selected[i], &end).is_lt() {
                selected.swap(before, i);
                before += 1;
            }
        }
        &mut selected[..before]
    }

    /// Is done with the first `count` edges of the batch.
    pub fn advance(&mut self, count: usize) {
        self.start += count;
    }
}
