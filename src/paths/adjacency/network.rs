//! Adjacency lists that can grow.

use prefetch_index::prefetch_index;

use super::arcs::{Adjacency, Arc, SETTLED, back_for, listings};
use crate::graph::buckets::warmed;
use crate::graph::edge::{Direction, Edge};
use crate::runtime::monitor::checkpoint;

#[derive(Clone, Copy, Default)]
struct List {
    start: usize,
    len: u32,
    capacity: u32,
}

/// Takes an arc, and the vertex that it leaves.
type Taker<'a> = &'a mut dyn FnMut(u32, Arc);

/// A list of arcs for each of `0..n`. Lists lie in memory in the order of their vertices, but for
/// those that have lately outgrown their place.
pub(crate) struct Network {
    lists: Vec<List>,
    arcs: Vec<Arc>,
    lightest: f64,
    back: u32,
}

impl Network {
    /// Empty lists of these capacities.
    pub fn with_room(capacities: impl Iterator<Item = u32>) -> Self {
        let mut end = 0;
        let list = |capacity: u32| {
            end += capacity as usize;
            List {
                start: end - capacity as usize,
                len: 0,
                capacity,
            }
        };
        Self {
            lists: capacities.map(list).collect(),
            arcs: vec![Arc::default(); end],
            lightest: f64::MAX,
            back: 0,
        }
    }

    /// The graph of `edges`.
    pub fn of(vertices: usize, edges: &[Edge], direction: Direction) -> Self {
        let back = back_for(vertices, direction);
        let lists = Self::of_arcs(vertices + back as usize, &|take| {
            for edge in warmed(edges.chunks(1 << 12)).flatten() {
                for (from, to) in listings([edge.a, edge.b], back) {
                    take(
                        from,
                        Arc {
                            weight: edge.weight,
                            to,
                            tag: SETTLED,
                        },
                    );
                }
            }
        });
        Self { back, ..lists }
    }

    /// The lists of the arcs that `give` hands over, in any order, each time that it is called.
    pub fn of_arcs(vertices: usize, give: &dyn Fn(Taker<'_>)) -> Self {
        let mut degrees = vec![0u32; vertices];
        give(&mut |from, _| degrees[from as usize] += 1);
        let mut network = Self::with_room(degrees.into_iter());
        give(&mut |from, arc| network.push(from, arc));
        for list in &network.lists {
            checkpoint();
            network.arcs[list.start..][..list.len as usize]
                .sort_unstable_by_key(|arc| (arc.weight.to_bits(), arc.to));
        }
        network
    }

    /// Says that the end of a list is about to change.
    #[inline]
    pub fn expect_end(&self, vertex: u32) {
        let list = self.lists[vertex as usize];
        prefetch_index(&self.arcs, list.start + list.len as usize);
    }

    /// Adds an arc, which must be no lighter than any other of its list.
    #[inline]
    pub fn push(&mut self, from: u32, arc: Arc) {
        let List { len, capacity, .. } = self.lists[from as usize];
        if len == capacity {
            self.make_room(from as usize);
        }
        let list = &mut self.lists[from as usize];
        self.arcs[list.start + list.len as usize] = arc;
        list.len += 1;
        self.lightest = self.lightest.min(arc.weight);
    }

    fn make_room(&mut self, vertex: usize) {
        let List { start, len, .. } = self.lists[vertex];
        let capacity = len.saturating_add(len / 2 + 3);
        if self.arcs.len() + capacity as usize > self.arcs.capacity() {
            self.pack(capacity as usize);
            return self.make_room(vertex);
        }
        let end = self.arcs.len();
        self.arcs.extend_from_within(start..start + len as usize);
        self.arcs.resize(end + capacity as usize, Arc::default());
        self.lists[vertex] = List {
            start: end,
            len,
            capacity,
        };
    }

    /// Puts the lists back in order, with enough `room` after them to pay for doing so again.
    fn pack(&mut self, room: usize) {
        checkpoint();
        let used: usize = self.lists.iter().map(|list| list.capacity as usize).sum();
        let mut arcs = Vec::with_capacity(used + used / 2 + self.lists.len() / 2 + room);
        for list in &mut self.lists {
            let old = std::mem::replace(&mut list.start, arcs.len());
            arcs.extend_from_slice(&self.arcs[old..][..list.capacity as usize]);
        }
        self.arcs = arcs;
    }

    /// Of the arcs on trial at the end of a list, settles those that `stay` and removes the others.
    #[inline]
    pub fn settle(&mut self, vertex: u32, stays: impl Fn(&Arc) -> bool) {
        let list = &mut self.lists[vertex as usize];
        let arcs = &mut self.arcs[list.start..][..list.len as usize];
        let first = (arcs.iter().rposition(|arc| arc.tag == SETTLED)).map_or(0, |last| last + 1);
        let mut len = first;
        for i in first..arcs.len() {
            let arc = arcs[i];
            arcs[len] = Arc {
                tag: SETTLED,
                ..arc
            };
            len += usize::from(stays(&arc));
        }
        list.len = len as u32;
    }
}

impl Adjacency for Network {
    fn vertices(&self) -> usize {
        self.lists.len() - self.back as usize
    }

    #[inline]
    fn back(&self) -> u32 {
        self.back
    }

    #[inline]
    fn arcs(&self, vertex: u32) -> &[Arc] {
        let list = self.lists[vertex as usize];
        &self.arcs[list.start..list.start + list.len as usize]
    }

    #[inline]
    fn degree(&self, vertex: u32) -> u32 {
        self.lists[vertex as usize].len
    }

    #[inline]
    fn expect(&self, vertex: u32) {
        prefetch_index(&self.lists, vertex as usize);
    }

    #[inline]
    fn lightest(&self) -> f64 {
        self.lightest
    }
}
