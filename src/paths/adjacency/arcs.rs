//! What a search needs of a graph.

use crate::graph::edge::Direction;

/// Tells apart the edges that are on trial.
pub(crate) type Tag = u32;
/// The tag of an edge that is there to stay.
pub(crate) const SETTLED: Tag = 0;

#[derive(Clone, Copy, Default)]
pub(crate) struct Arc {
    pub weight: f64,
    pub to: u32,
    pub tag: Tag,
}

/// What [`Adjacency::back`] is for a graph of this many vertices.
pub(crate) fn back_for(vertices: usize, direction: Direction) -> u32 {
    vertices as u32 * u32::from(direction.is_directed())
}

/// The two lists that hold an edge, each with the vertex that it leads to from there.
#[inline]
pub(crate) fn listings([a, b]: [u32; 2], back: u32) -> [(u32, u32); 2] {
    [(a, b), (b + back, a)]
}

/// A graph on the vertices `0..n`. Each has a list of the arcs that leave it, under its own number.
pub(crate) trait Adjacency {
    fn vertices(&self) -> usize;

    /// Add this to a vertex for the list of the arcs that enter it, each turned round. It is 0 in an
    /// undirected graph, where that is the same list.
    fn back(&self) -> u32;

    /// In order of rising weight, so that a bounded search can stop reading early.
    fn arcs(&self, vertex: u32) -> &[Arc];

    /// The number of [`Self::arcs`], without reading them.
    fn degree(&self, vertex: u32) -> u32;

    /// Says that a vertex's arcs are going to be wanted, though not yet.
    fn expect(&self, vertex: u32);

    /// Says that a vertex's arcs will soon be wanted, some time after [`Self::expect`].
    #[inline]
    fn expect_arcs(&self, vertex: u32) {
        prefetch_index::prefetch_index(self.arcs(vertex), 0);
    }

    /// No edge is lighter than this.
    fn lightest(&self) -> f64;

    /// Whether a search may use the arcs of a tag.
    #[inline]
    fn admits(&self, _tag: Tag) -> bool {
        true
    }

    /// Whether any path leads from `source` to `target`.
    fn reaches(&self, source: u32, target: u32) -> bool {
        let (mut seen, mut stack) = (vec![false; self.vertices()], vec![source]);
        while let Some(vertex) = stack.pop() {
            if !std::mem::replace(&mut seen[vertex as usize], true) {
                stack.extend(self.arcs(vertex).iter().map(|arc| arc.to));
            }
        }
        seen[target as usize]
    }

    /// The median weight of some vertices' lightest edges: the scale of a step in a search.
    fn typical_weight(&self) -> f64 {
        let sampled = (0..self.vertices() as u32).step_by(self.vertices() / 256 + 1);
        let lightest = |vertex| {
            self.arcs(vertex)
                .iter()
                .map(|arc| arc.weight)
                .find(|&weight| weight > 0.0)
        };
        let mut weights: Vec<u64> = sampled.filter_map(lightest).map(f64::to_bits).collect();
        weights.sort_unstable();
        weights
            .get(weights.len() / 2)
            .map_or(1.0, |&bits| f64::from_bits(bits))
    }
}
