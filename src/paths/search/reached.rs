//! Where Dijkstra's algorithm notes the vertices that its two sides have reached.

use crate::graph::ids::{Id, IdVec};
use crate::paths::adjacency::neighbors::{BACKWARD, COMMITTED, FORWARD, Tag};
use crate::runtime::memory;

/// The last arc of the way to a vertex. A vertex at which the search starts is its own parent.
#[derive(Clone, Copy, Default)]
pub(crate) struct Step<V> {
    pub parent: V,
    pub tag: Tag,
}

pub(crate) trait Reached<V> {
    /// The tentative distance on each side: infinite if that side has not reached the vertex.
    fn distances(&self, vertex: V) -> [f64; 2];

    fn step<const SIDE: usize>(&self, vertex: V) -> Step<V>;

    fn set<const SIDE: usize>(&mut self, vertex: V, distance: f64, step: Step<V>);

    /// Forgets one side. Forgetting the forward side may forget both.
    fn clear<const SIDE: usize>(&mut self);

    /// Asks the cache for a vertex's distances.
    fn prefetch(&self, vertex: V);
}

/// Distances for every vertex: for searches that reach much of the graph. It keeps no tags.
#[derive(Clone)]
pub(crate) struct Dense<V> {
    distances: IdVec<V, [f64; 2]>,
    reached: [Vec<V>; 2],
    /// Empty unless routes are wanted.
    parents: [IdVec<V, V>; 2],
}

impl<V: Id> Dense<V> {
    pub fn new(vertices: usize, with_routes: bool) -> Self {
        let parents = if with_routes { vertices } else { 0 };
        Self {
            distances: IdVec::filled([f64::INFINITY; 2], vertices),
            reached: Default::default(),
            parents: [(); 2].map(|()| IdVec::filled(V::default(), parents)),
        }
    }

    /// The vertices that the forward side has reached, some of them more than once.
    pub fn forward(&self) -> &[V] {
        &self.reached[FORWARD]
    }
}

impl<V: Id> Reached<V> for Dense<V> {
    #[inline]
    fn distances(&self, vertex: V) -> [f64; 2] {
        self.distances[vertex]
    }

    fn step<const SIDE: usize>(&self, vertex: V) -> Step<V> {
        Step {
            parent: self.parents[SIDE][vertex],
            tag: COMMITTED,
        }
    }

    #[inline]
    fn set<const SIDE: usize>(&mut self, vertex: V, distance: f64, step: Step<V>) {
        self.distances[vertex][SIDE] = distance;
        self.reached[SIDE].push(vertex);
        if !self.parents[SIDE].is_empty() {
            self.parents[SIDE][vertex] = step.parent;
        }
    }

    fn clear<const SIDE: usize>(&mut self) {
        for vertex in self.reached[SIDE].drain(..) {
            self.distances[vertex][SIDE] = f64::INFINITY;
        }
    }

    #[inline]
    fn prefetch(&self, vertex: V) {
        self.distances.prefetch(vertex);
    }
}

#[derive(Clone, Copy)]
struct Entry<V> {
    distances: [f64; 2],
    steps: [Step<V>; 2],
}

/// Four bytes for every vertex, and an entry for each that is reached: for many small searches.
pub(crate) struct Sparse<V> {
    /// The index of each vertex's entry. The first entry stands for all that are not reached.
    slots: IdVec<V, u32>,
    entries: Vec<Entry<V>>,
    reached: Vec<V>,
    /// The entries that the backward side has written to.
    backward: Vec<u32>,
}

impl<V: Id> Sparse<V> {
    /// The number of vertices that have been reached.
    pub fn len(&self) -> usize {
        self.reached.len()
    }

    pub fn new(vertices: usize) -> Self {
        let unreached = Entry {
            distances: [f64::INFINITY; 2],
            steps: Default::default(),
        };
        Self {
            slots: memory::zeroed(vertices).into(),
            entries: vec![unreached],
            reached: Vec::new(),
            backward: Vec::new(),
        }
    }
}

impl<V: Id> Reached<V> for Sparse<V> {
    #[inline]
    fn distances(&self, vertex: V) -> [f64; 2] {
        self.entries[self.slots[vertex] as usize].distances
    }

    #[inline]
    fn step<const SIDE: usize>(&self, vertex: V) -> Step<V> {
        self.entries[self.slots[vertex] as usize].steps[SIDE]
    }

    #[inline]
    fn set<const SIDE: usize>(&mut self, vertex: V, distance: f64, step: Step<V>) {
        let slot = &mut self.slots[vertex];
        if *slot == 0 {
            *slot = self.entries.len() as u32;
            self.entries.push(self.entries[0]);
            self.reached.push(vertex);
        }
        let entry = &mut self.entries[*slot as usize];
        (entry.distances[SIDE], entry.steps[SIDE]) = (distance, step);
        if SIDE == BACKWARD {
            self.backward.push(*slot);
        }
    }

    #[inline]
    fn clear<const SIDE: usize>(&mut self) {
        if SIDE == FORWARD {
            for vertex in self.reached.drain(..) {
                self.slots[vertex] = 0;
            }
            self.entries.truncate(1);
            self.backward.clear();
        }
        for slot in self.backward.drain(..) {
            self.entries[slot as usize].distances[BACKWARD] = f64::INFINITY;
        }
    }

    #[inline]
    fn prefetch(&self, vertex: V) {
        self.slots.prefetch(vertex);
    }
}
