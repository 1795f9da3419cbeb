//! What a search needs of a graph.

use crate::graph::edge::Direction;
use crate::graph::ids::Id;

/// The side of a search that starts at the source and follows the arcs.
pub(crate) const FORWARD: usize = 0;
/// The side that starts at the target and goes against them. Sides index arrays of two.
pub(crate) const BACKWARD: usize = 1;

/// Greedy adds edges to its spanner speculatively, before it knows whether they are kept. Each such
/// edge has a tag, counted from 1 in greedy's order, by which a search can leave it out. A live
/// spanner's tags are the ids of its edges.
pub(crate) type Tag = u32;
/// The tag of an edge that is not speculative.
pub(crate) const COMMITTED: Tag = 0;

/// An entry of an adjacency list: an arc, and the vertex at its other end.
#[derive(Clone, Copy, Default)]
pub(crate) struct Neighbor<V> {
    pub weight: f64,
    pub vertex: V,
    pub tag: Tag,
}

/// Numbers the adjacency lists of a graph. A vertex of a directed graph has one for each side.
#[derive(Clone, Copy)]
pub(crate) struct ListIndex {
    pub vertices: usize,
    /// Where the lists of the backward side begin. In an undirected graph they are the forward ones.
    backward: usize,
}

impl ListIndex {
    pub fn new(vertices: usize, direction: Direction) -> Self {
        let backward = vertices * usize::from(direction.is_directed());
        Self { vertices, backward }
    }

    pub fn is_directed(self) -> bool {
        self.backward > 0
    }

    /// The sides that have lists of their own.
    pub fn sides(self) -> std::ops::Range<usize> {
        FORWARD..1 + usize::from(self.is_directed())
    }

    pub fn lists(self) -> usize {
        self.vertices + self.backward
    }

    #[inline(always)]
    pub fn of<V: Id>(self, side: usize, vertex: V) -> usize {
        side * self.backward + vertex.index()
    }

    /// The two lists that hold an edge, each with its entry.
    #[inline]
    pub fn entries<V: Id>(
        self,
        [a, b]: [V; 2],
        weight: f64,
        tag: Tag,
    ) -> [(usize, Neighbor<V>); 2] {
        let to = |vertex| Neighbor {
            weight,
            vertex,
            tag,
        };
        [(self.of(FORWARD, a), to(b)), (self.of(BACKWARD, b), to(a))]
    }
}

/// A graph on the first ids of the numbering `V`.
pub(crate) trait Adjacency<V: Id> {
    fn index(&self) -> ListIndex;

    /// The heads of the arcs that leave a vertex, or for [`BACKWARD`] the tails of those that enter
    /// it. They are in order of rising weight, so a bounded search can stop reading early.
    fn neighbors(&self, side: usize, vertex: V) -> &[Neighbor<V>];

    /// The number of [`Self::neighbors`], without reading them.
    fn degree(&self, side: usize, vertex: V) -> usize;

    /// Asks the cache for the place of a vertex's list, though not yet for the list.
    fn prefetch(&self, side: usize, vertex: V);

    /// No edge is lighter than this.
    fn lightest(&self) -> f64;

    /// Whether a search may use the arcs of a tag.
    #[inline]
    fn admits(&self, _tag: Tag) -> bool {
        true
    }

    fn vertices(&self) -> usize {
        self.index().vertices
    }

    /// Whether any path leads from `source` to `target`.
    fn reaches(&self, source: V, target: V) -> bool {
        self.reachable(source)[target.index()]
    }

    /// For each vertex, whether any path leads to it from `source`.
    fn reachable(&self, source: V) -> Vec<bool> {
        let (mut seen, mut stack) = (vec![false; self.vertices()], vec![source]);
        while let Some(vertex) = stack.pop() {
            if !std::mem::replace(&mut seen[vertex.index()], true) {
                stack.extend(self.neighbors(FORWARD, vertex).iter().map(|arc| arc.vertex));
            }
        }
        seen
    }

    /// The median weight of some vertices' lightest edges: the scale of a step in a search.
    fn typical_weight(&self) -> f64 {
        let sampled = V::all(self.vertices()).step_by(self.vertices() / 256 + 1);
        let lightest = |vertex| {
            let weights = self.neighbors(FORWARD, vertex).iter().map(|arc| arc.weight);
            weights.into_iter().find(|&weight| weight > 0.0)
        };
        let mut weights: Vec<f64> = sampled.filter_map(lightest).collect();
        weights.sort_unstable_by(f64::total_cmp);
        weights.get(weights.len() / 2).copied().unwrap_or(1.0)
    }

    /// The distances that a search without a limit should expect, to size its queue's buckets.
    fn typical_distance(&self) -> f64 {
        24.0 * self.typical_weight()
    }
}
