//! The search for a witness: a path in the spanner between an edge's ends, within the edge's limit.
//!
//! **Guarantee.** It finds one just if Dijkstra's algorithm in `f64` would, run from the edge's first
//! end. It searches from both ends, and adds up in that order only if rounding decides.

use super::edge_table::{EdgeId, Entry};
use crate::paths::adjacency::lists::AdjacencyLists;
use crate::paths::adjacency::neighbors::{Adjacency, COMMITTED, ListIndex, Neighbor, Tag};
use crate::paths::rounding::Limit;
use crate::paths::search::bounded::SEARCH_START;
use crate::paths::search::dijkstra::Dijkstra;
use crate::paths::search::outcome::Outcome;
use crate::paths::search::reached::Sparse;
use crate::spanners::filtering::limits::Limits;

/// The part of a spanner that greedy could use for an edge: the other edges that are no heavier.
struct NoHeavier<'a> {
    spanner: &'a AdjacencyLists<u32>,
    edge: EdgeId,
    weight: f64,
}

impl Adjacency<u32> for NoHeavier<'_> {
    #[inline]
    fn index(&self) -> ListIndex {
        self.spanner.index()
    }

    #[inline]
    fn neighbors(&self, side: usize, vertex: u32) -> &[Neighbor<u32>] {
        let arcs = self.spanner.neighbors(side, vertex);
        &arcs[..arcs.partition_point(|arc| arc.weight <= self.weight)]
    }

    #[inline]
    fn degree(&self, side: usize, vertex: u32) -> usize {
        self.spanner.degree(side, vertex)
    }

    #[inline]
    fn prefetch(&self, side: usize, vertex: u32) {
        self.spanner.prefetch(side, vertex);
    }

    #[inline]
    fn lightest(&self) -> f64 {
        self.spanner.lightest()
    }

    #[inline]
    fn admits(&self, tag: Tag) -> bool {
        tag != self.edge
    }
}

pub(super) struct WitnessSearch {
    dijkstra: Dijkstra<u32, Sparse<u32>>,
    limits: Limits,
    searches: u64,
}

impl WitnessSearch {
    pub fn new(vertices: usize, limits: Limits) -> Self {
        Self {
            dijkstra: Dijkstra::new(Sparse::new(vertices)),
            limits,
            searches: 0,
        }
    }

    /// Whether an edge has a witness among the spanner's other edges that are no heavier.
    pub fn find(&mut self, spanner: &AdjacencyLists<u32>, id: EdgeId, edge: &Entry) -> bool {
        let graph = NoHeavier {
            spanner,
            edge: id,
            weight: edge.weight,
        };
        let limit = self.limits.of(edge.weight);
        self.start(edge.ends[0], edge.weight);
        match self.measure(&graph, edge.ends[1], limit, 0) {
            Outcome::Within(_) => true,
            Outcome::Beyond => false,
            Outcome::Unsure => self.break_tie(&graph, edge.ends, limit),
        }
    }

    /// Begins calls of [`Self::find_shared`] for edges at `source`, up to the `heaviest`.
    pub fn start(&mut self, source: u32, heaviest: f64) {
        let limit = self.limits.of(heaviest).perhaps;
        self.dijkstra.start(source, limit, limit);
    }

    /// Whether the whole spanner has a witness for an edge from the source to `target`. It shares the
    /// source's half of the search with `later` more calls, and misses a witness if rounding decides.
    pub fn find_shared(
        &mut self,
        spanner: &AdjacencyLists<u32>,
        (target, weight): (u32, f64),
        later: usize,
    ) -> bool {
        let outcome = self.measure(spanner, target, self.limits.of(weight), later);
        matches!(outcome, Outcome::Within(_))
    }

    fn measure(
        &mut self,
        graph: &impl Adjacency<u32>,
        target: u32,
        limit: Limit,
        later: usize,
    ) -> Outcome {
        self.searches += 1;
        let bounds = (limit.surely, limit.perhaps);
        Outcome::of(self.dijkstra.measure(graph, target, bounds, later), limit)
    }

    /// Adds up from the first end: along the path that tied and, if that is too long, along all.
    fn break_tie(
        &mut self,
        graph: &NoHeavier<'_>,
        [origin, target]: [u32; 2],
        limit: Limit,
    ) -> bool {
        let mut route = self.dijkstra.measured_route();
        route.sort_unstable();
        let on_route = |vertex| route.binary_search(&vertex).map_or(f64::INFINITY, |_| 0.0);
        let (starts, goal) = ([(origin, 0.0)], (target, limit));
        (self.dijkstra.search_pruned(graph, starts, goal, on_route))
            .or_else(|| self.dijkstra.search_pruned(graph, starts, goal, |_| 0.0))
            .is_some()
    }

    /// Shows `see` the edges of the witness that was found last.
    pub fn trace(&self, mut see: impl FnMut(EdgeId)) {
        self.dijkstra.trace(|tag| {
            if tag != COMMITTED {
                see(tag);
            }
        });
    }

    /// Vertices and arcs scanned so far, and the cost of beginning each search.
    pub fn work(&self) -> u64 {
        self.dijkstra.work() + self.searches * SEARCH_START as u64
    }
}
