//! A bucket queue for Dijkstra's algorithm, as in Δ-stepping: only roughly in order, and faster for it.
//!
//! Distances fall into a row of buckets, and leave a bucket in any order. A search stays exact
//! by expanding a vertex again when its distance improves. Where edges are so much lighter than a
//! bucket is wide that this could happen often, the queue turns into a binary heap.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use prefetch_index::prefetch_index;

use crate::graph::ids::Id;
use crate::paths::adjacency::neighbors::{Adjacency, Neighbor};
use crate::paths::rounding::ORDINARY;

const BUCKETS: usize = 64;
/// The most vertices, and roughly the most arcs, that are expanded together.
const GROUP: usize = 16;
const GROUP_ARCS: usize = 64;
/// Ends the linked list of a bucket.
const END: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Entry<V> {
    distance: f64,
    vertex: V,
    next: u32,
}

/// A vertex that is about to be expanded.
#[derive(Clone, Copy, Default)]
pub(crate) struct Popped<'a, V> {
    pub distance: f64,
    pub vertex: V,
    pub arcs: &'a [Neighbor<V>],
}

pub(crate) type Group<'a, V> = [Popped<'a, V>; GROUP];

#[derive(Clone)]
pub(crate) struct BucketQueue<V> {
    /// The first entry of each bucket, and a bit for each that has one.
    heads: [u32; BUCKETS],
    occupied: u64,
    entries: Vec<Entry<V>>,
    /// What lies beyond the last bucket, by the bits of its distance.
    heap: BinaryHeap<Reverse<(u64, V)>>,
    /// Where the first bucket starts.
    base: f64,
    width: f64,
    /// Buckets to a unit of distance, or NaN once the heap does all the work.
    scale: f64,
    /// The bucket of the last entry taken.
    current: usize,
    /// Pushes into later buckets less those into the current one, which may expand a vertex twice.
    /// When it falls below 0, the buckets are given up for the heap.
    credit: isize,
}

impl<V: Id> BucketQueue<V> {
    pub fn new() -> Self {
        Self {
            heads: [END; BUCKETS],
            occupied: 0,
            entries: Vec::new(),
            heap: BinaryHeap::new(),
            base: 0.0,
            width: 0.0,
            scale: f64::NAN,
            current: 0,
            credit: 0,
        }
    }

    /// Empties the queue, and spreads the buckets over the distances from 0 to `span`.
    pub fn reset(&mut self, span: f64) {
        self.heads = [END; BUCKETS];
        self.entries.clear();
        self.heap.clear();
        self.width = span / (BUCKETS - 1) as f64;
        self.scale = if ORDINARY.contains(&self.width) {
            1.0 / self.width
        } else {
            f64::NAN
        };
        (self.occupied, self.base, self.current, self.credit) = (0, 0.0, 0, 64);
    }

    #[inline]
    pub fn push(&mut self, distance: f64, vertex: V) {
        let offset = (distance - self.base) * self.scale;
        if offset < BUCKETS as f64 {
            let bucket = offset as u32 as usize % BUCKETS;
            let next = std::mem::replace(&mut self.heads[bucket], self.entries.len() as u32);
            self.entries.push(Entry {
                distance,
                vertex,
                next,
            });
            self.occupied |= 1 << bucket;
            self.credit += if bucket == self.current { -1 } else { 1 };
        } else {
            self.heap.push(Reverse((distance.to_bits(), vertex)));
        }
    }

    /// No distance in the queue is below this. Infinite if it is empty.
    #[inline]
    pub fn floor(&self) -> f64 {
        if self.occupied == 0 {
            return self
                .heap
                .peek()
                .map_or(f64::INFINITY, |top| f64::from_bits(top.0.0));
        }
        (self.base + f64::from(self.occupied.trailing_zeros()) * self.width) * (1.0 - 1e-14)
    }

    /// The vertex that is likely to be taken next.
    #[inline]
    pub fn peek(&self) -> Option<V> {
        match self.heads.get(self.occupied.trailing_zeros() as usize) {
            Some(&head) => Some(self.entries[head as usize].vertex),
            None => self.heap.peek().map(|top| top.0.1),
        }
    }

    /// Takes some vertices from the first bucket, and prefetches their arcs and, by `prefetch`, the
    /// far ends. A search waits mostly for memory, and this way it waits for many reads at once.
    /// Entries that are not `current` any more are passed over. `None` if the queue is empty.
    #[inline]
    pub fn pop_group<'a, 'g>(
        &mut self,
        (graph, side): (&'a impl Adjacency<V>, usize),
        current: impl Fn(V) -> f64,
        prefetch: impl Fn(V),
        group: &'g mut Group<'a, V>,
    ) -> Option<&'g [Popped<'a, V>]> {
        let (mut count, mut total) = (0, 0);
        let (mut distance, mut vertex) = self.pop()?;
        loop {
            if distance <= current(vertex) {
                let arcs = graph.neighbors(side, vertex);
                prefetch_index(arcs, 0);
                prefetch_index(arcs, arcs.len().saturating_sub(1));
                group[count] = Popped {
                    distance,
                    vertex,
                    arcs,
                };
                (count, total) = (count + 1, total + arcs.len());
            }
            let head = self.heads[self.current];
            let fits = |entry: &Entry<V>| total + graph.degree(side, entry.vertex) <= GROUP_ARCS;
            if count == GROUP
                || self.credit < 0
                || !self.entries.get(head as usize).is_some_and(fits)
            {
                break;
            }
            (distance, vertex) = self.pop()?;
        }
        if count > 1 {
            group[..count]
                .iter()
                .flat_map(|popped| popped.arcs)
                .for_each(|arc| prefetch(arc.vertex));
        }
        Some(&group[..count])
    }

    #[inline]
    fn pop(&mut self) -> Option<(f64, V)> {
        if self.occupied == 0 || self.credit < 0 {
            return self.pop_from_heap();
        }
        self.current = self.occupied.trailing_zeros() as usize % BUCKETS;
        let entry = self.entries[self.heads[self.current] as usize];
        self.heads[self.current] = entry.next;
        self.occupied &= !(u64::from(entry.next == END) << self.current);
        Some((entry.distance, entry.vertex))
    }

    /// Takes the heap's least entry, and moves the buckets up to it unless they have been given up.
    fn pop_from_heap(&mut self) -> Option<(f64, V)> {
        if self.credit < 0 {
            (self.credit, self.scale) = (0, f64::NAN);
            while self.occupied != 0 {
                let (distance, vertex) = self.pop()?;
                self.push(distance, vertex);
            }
        }
        let Reverse((bits, vertex)) = self.heap.pop()?;
        (self.base, self.current) = (f64::from_bits(bits), 0);
        self.entries.clear();
        while let Some(&Reverse((bits, vertex))) = self.heap.peek()
            && (f64::from_bits(bits) - self.base) * self.scale < BUCKETS as f64
        {
            self.heap.pop();
            self.push(f64::from_bits(bits), vertex);
        }
        Some((self.base, vertex))
    }
}
