//! Adjacency lists in one array, each sorted by weight and with room to grow.

use prefetch_index::prefetch_index;

use super::neighbors::{Adjacency, COMMITTED, ListIndex, Neighbor, Tag};
use crate::graph::edge::Direction;
use crate::graph::ids::Id;
use crate::runtime::memory;
use crate::runtime::monitor::{checkpoint, checkpoint_at};

/// Where a list lies in the array.
#[derive(Clone, Copy, Default)]
struct Span {
    start: usize,
    len: u32,
    capacity: u32,
}

/// Lists by number. They lie in memory in that order, but for those that have lately outgrown their
/// place and moved to the end.
pub(super) struct Lists<V> {
    spans: Vec<Span>,
    entries: Vec<Neighbor<V>>,
    /// No entry was ever lighter.
    pub lightest: f64,
}

/// The order of a list that is not built by appending.
fn order<V: Id>(neighbor: &Neighbor<V>) -> (u64, V) {
    (neighbor.weight.to_bits(), neighbor.vertex)
}

/// The capacity that a list of this length is given when it must move.
fn grown(len: u32) -> u32 {
    len.saturating_add(len / 2 + 3)
}

impl<V: Id> Lists<V> {
    /// Empty lists of these capacities.
    pub fn with_capacities(capacities: impl Iterator<Item = u32>) -> Self {
        let mut end = 0;
        let span = |capacity: u32| {
            let start = end;
            end += capacity as usize;
            Span {
                start,
                len: 0,
                capacity,
            }
        };
        Self {
            spans: memory::collect(capacities.map(span)),
            entries: memory::filled(Neighbor::default(), end),
            lightest: f64::MAX,
        }
    }

    /// `count` lists of the `entries`, which come in any order, each with the number of its list.
    pub fn of(count: usize, entries: impl Iterator<Item = (usize, Neighbor<V>)> + Clone) -> Self {
        let mut degrees = memory::zeroed::<u32>(count);
        for (turn, (list, _)) in entries.clone().enumerate() {
            checkpoint_at(turn);
            degrees[list] += 1;
        }
        let mut lists = Self::with_capacities(degrees.into_iter());
        for (turn, (list, neighbor)) in entries.enumerate() {
            checkpoint_at(turn);
            lists.append(list, neighbor);
        }
        for list in 0..count {
            checkpoint();
            lists.get_mut(list).sort_unstable_by_key(order);
        }
        lists
    }

    #[inline]
    pub fn get(&self, list: usize) -> &[Neighbor<V>] {
        let span = self.spans[list];
        &self.entries[span.start..span.start + span.len as usize]
    }

    #[inline]
    fn get_mut(&mut self, list: usize) -> &mut [Neighbor<V>] {
        let span = self.spans[list];
        &mut self.entries[span.start..span.start + span.len as usize]
    }

    #[inline]
    pub fn len_of(&self, list: usize) -> usize {
        self.spans[list].len as usize
    }

    #[inline]
    pub fn prefetch_span(&self, list: usize) {
        prefetch_index(&self.spans, list);
    }

    #[inline]
    pub fn prefetch_end(&self, list: usize) {
        let span = self.spans[list];
        prefetch_index(&self.entries, span.start + span.len as usize);
    }

    /// Adds an entry at the end of a list. It is for the caller to keep the list in order.
    #[inline]
    pub fn append(&mut self, list: usize, neighbor: Neighbor<V>) {
        if self.spans[list].len == self.spans[list].capacity {
            self.move_to_end(list);
        }
        let span = &mut self.spans[list];
        self.entries[span.start + span.len as usize] = neighbor;
        span.len += 1;
        self.lightest = self.lightest.min(neighbor.weight);
    }

    fn move_to_end(&mut self, list: usize) {
        let capacity = grown(self.spans[list].len);
        if self.entries.len() + capacity as usize > self.entries.capacity() {
            self.compact(capacity as usize);
        }
        let (Span { start, len, .. }, end) = (self.spans[list], self.entries.len());
        self.entries.extend_from_within(start..start + len as usize);
        self.entries
            .resize(end + capacity as usize, Neighbor::default());
        self.spans[list] = Span {
            start: end,
            len,
            capacity,
        };
    }

    /// Puts the lists back in order. After them it leaves `room`, and enough more to pay for doing
    /// so again. Lists that have shrunk give up their spare capacity.
    fn compact(&mut self, room: usize) {
        checkpoint();
        let mut used = 0;
        for span in &mut self.spans {
            span.capacity = span.capacity.min(grown(grown(span.len)));
            used += span.capacity as usize;
        }
        // This takes time for each entry and for each list, so the room that pays for it grows with both.
        let mut entries = memory::with_capacity(used + used / 8 + self.spans.len() / 2 + room);
        for span in &mut self.spans {
            let old = std::mem::replace(&mut span.start, entries.len());
            entries.extend_from_slice(&self.entries[old..][..span.capacity as usize]);
        }
        self.entries = entries;
    }

    /// Of the speculative entries, which are the last of a list, commits those whose tag `stays` and
    /// removes the others.
    #[inline]
    pub fn commit(&mut self, list: usize, stays: impl Fn(Tag) -> bool) {
        let entries = self.get_mut(list);
        let last_committed = entries.iter().rposition(|entry| entry.tag == COMMITTED);
        let first = last_committed.map_or(0, |last| last + 1);
        let mut len = first;
        for i in first..entries.len() {
            let entry = entries[i];
            entries[len] = Neighbor {
                tag: COMMITTED,
                ..entry
            };
            len += usize::from(stays(entry.tag));
        }
        self.spans[list].len = len as u32;
    }
}

/// A graph that one thread builds or changes.
pub(crate) struct AdjacencyLists<V> {
    lists: Lists<V>,
    index: ListIndex,
}

impl<V: Id> AdjacencyLists<V> {
    /// The graph of some `edges`, each given by its ends and its weight.
    pub fn of(
        vertices: usize,
        edges: impl Iterator<Item = ([V; 2], f64)> + Clone,
        direction: Direction,
    ) -> Self {
        let edges = edges.map(|(ends, weight)| (ends, weight, COMMITTED));
        Self::of_tagged(vertices, edges, direction)
    }

    /// As [`Self::of`], with a tag for each edge, which a search gives back when it traces a path.
    pub fn of_tagged(
        vertices: usize,
        edges: impl Iterator<Item = ([V; 2], f64, Tag)> + Clone,
        direction: Direction,
    ) -> Self {
        let index = ListIndex::new(vertices, direction);
        let entries = edges.flat_map(move |(ends, weight, tag)| index.entries(ends, weight, tag));
        let lists = Lists::of(index.lists(), entries);
        Self { lists, index }
    }

    /// Adds vertices until it has so many, in time linear in their number. It must have one already.
    pub fn grow_to(&mut self, vertices: usize) {
        let old = self.index;
        debug_assert!((1..=vertices).contains(&old.vertices));
        self.index = ListIndex::new(vertices, Direction::of(old.is_directed()));
        (self.lists.spans).resize(self.index.lists(), Span::default());
        // The backward lists of a directed graph come after all forward ones.
        self.lists.spans[old.vertices..].rotate_right(vertices - old.vertices);
    }

    pub fn insert(&mut self, ends: [V; 2], weight: f64, tag: Tag) {
        for (list, neighbor) in self.index.entries(ends, weight, tag) {
            let place = self.place_of(list, &neighbor);
            self.lists.append(list, neighbor);
            self.lists.get_mut(list)[place..].rotate_right(1);
        }
    }

    /// Removes an edge that it has.
    pub fn remove(&mut self, ends: [V; 2], weight: f64) {
        for (list, neighbor) in self.index.entries(ends, weight, COMMITTED) {
            let place = self.place_of(list, &neighbor);
            debug_assert!(order(&self.lists.get(list)[place]) == order(&neighbor));
            self.lists.get_mut(list)[place..].rotate_left(1);
            self.lists.spans[list].len -= 1;
        }
    }

    fn place_of(&self, list: usize, neighbor: &Neighbor<V>) -> usize {
        (self.lists.get(list)).partition_point(|other| order(other) < order(neighbor))
    }
}

impl<V: Id> Adjacency<V> for AdjacencyLists<V> {
    #[inline]
    fn index(&self) -> ListIndex {
        self.index
    }

    #[inline]
    fn neighbors(&self, side: usize, vertex: V) -> &[Neighbor<V>] {
        self.lists.get(self.index.of(side, vertex))
    }

    #[inline]
    fn degree(&self, side: usize, vertex: V) -> usize {
        self.lists.len_of(self.index.of(side, vertex))
    }

    #[inline]
    fn prefetch(&self, side: usize, vertex: V) {
        self.lists.prefetch_span(self.index.of(side, vertex));
    }

    #[inline]
    fn lightest(&self) -> f64 {
        self.lists.lightest
    }
}
