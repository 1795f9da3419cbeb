//! Exact distances and routes by Dijkstra's algorithm, in a graph that is held whole (section 7 of
//! the paper).

use std::fmt::Display;
use std::sync::Arc;

use super::adjacency::lists::AdjacencyLists;
use super::adjacency::neighbors::{Adjacency, FORWARD, ListIndex, Neighbor};
use super::components::Components;
use super::search::dijkstra::Dijkstra;
use super::search::reached::Dense;
use crate::error::Error;
use crate::graph::edge::Direction;
use crate::graph::ids::ComponentId;

/// A graph that is ready to be searched. Each thread makes a [`Router`] of its own for it.
pub(crate) struct RoutingGraph {
    lists: AdjacencyLists<u32>,
    /// Without regard to direction.
    components: Vec<ComponentId>,
    arcs: usize,
    /// No shortest path is longer.
    total_weight: f64,
    /// The distances that a search should expect.
    scale: f64,
}

impl RoutingGraph {
    pub fn new(
        vertices: usize,
        edges: impl Iterator<Item = ([u32; 2], f64)> + Clone,
        direction: Direction,
    ) -> Self {
        let lists = AdjacencyLists::of(vertices, edges.clone(), direction);
        let components = Components::of(vertices, edges.map(|(ends, _)| ends));
        // Added up in the order of the lists, so that the order of the edges does not matter.
        let arcs = (0..vertices as u32).flat_map(|vertex| lists.neighbors(FORWARD, vertex));
        let (arcs, sum) = arcs.fold((0, 0.0), |(count, sum), arc| (count + 1, sum + arc.weight));
        Self {
            components: (0..vertices as u32)
                .map(|vertex| components.of_vertex(vertex))
                .collect(),
            arcs,
            total_weight: sum,
            scale: lists.typical_distance(),
            lists,
        }
    }

    pub fn lists(&self) -> &AdjacencyLists<u32> {
        &self.lists
    }

    pub fn vertices(&self) -> usize {
        self.components.len()
    }

    /// Vertices and arcs: the work of a search that reaches them all.
    pub fn size(&self) -> usize {
        self.vertices() + self.arcs
    }

    pub fn direction(&self) -> Direction {
        Direction::of(self.lists.index().is_directed())
    }

    /// Each edge once, in an order that depends only on the graph.
    pub fn edges(&self) -> impl Iterator<Item = ([u32; 2], f64)> {
        let is_directed = self.direction().is_directed();
        (0..self.vertices() as u32).flat_map(move |tail| {
            (self.lists.neighbors(FORWARD, tail).iter())
                .filter(move |arc| is_directed || tail < arc.vertex)
                .map(move |arc| ([tail, arc.vertex], arc.weight))
        })
    }

    /// Whether the weights along a shortest path could add up to more than `largest`.
    pub fn may_exceed(&self, largest: f64) -> bool {
        self.total_weight > largest / 2.0
    }

    /// Whether the two are in one component, without regard to direction.
    pub fn are_joined(&self, [a, b]: [u32; 2]) -> bool {
        self.components[a as usize] == self.components[b as usize]
    }

    /// Whether any path leads from `source` to `target`, however long.
    pub fn reaches(&self, [source, target]: [u32; 2]) -> bool {
        self.are_joined([source, target])
            && (!self.direction().is_directed() || self.lists.reaches(source, target))
    }
}

/// A graph as it is, or with its arcs turned round.
struct Oriented<'a> {
    lists: &'a AdjacencyLists<u32>,
    /// The side that a forward search of this view takes in the graph.
    side: usize,
}

impl Adjacency<u32> for Oriented<'_> {
    #[inline]
    fn index(&self) -> ListIndex {
        self.lists.index()
    }

    #[inline]
    fn neighbors(&self, side: usize, vertex: u32) -> &[Neighbor<u32>] {
        self.lists.neighbors(side ^ self.side, vertex)
    }

    #[inline]
    fn degree(&self, side: usize, vertex: u32) -> usize {
        self.lists.degree(side ^ self.side, vertex)
    }

    #[inline]
    fn prefetch(&self, side: usize, vertex: u32) {
        self.lists.prefetch(side ^ self.side, vertex);
    }

    #[inline]
    fn lightest(&self) -> f64 {
        self.lists.lightest()
    }
}

/// One thread's searches of a [`RoutingGraph`].
pub(crate) struct Router {
    graph: Arc<RoutingGraph>,
    search: Dijkstra<u32, Dense<u32>>,
    /// Whether the current search follows the arcs or goes against them.
    side: usize,
}

impl Router {
    pub fn new(graph: &Arc<RoutingGraph>, with_routes: bool) -> Self {
        Self {
            search: Dijkstra::new(Dense::new(graph.vertices(), with_routes)),
            graph: graph.clone(),
            side: FORWARD,
        }
    }

    /// Begins a search on one `side` from some vertices, each at a distance. It ends at `limit`.
    pub fn start(&mut self, side: usize, starts: impl IntoIterator<Item = (u32, f64)>, limit: f64) {
        self.side = side;
        self.search.start_from(starts, limit, self.graph.scale);
    }

    /// The distance from the start to `goal`, by a search from both ends. Exactly `later` more calls
    /// must follow before the next start; they share the half that grows from it.
    pub fn measure(&mut self, goal: u32, later: usize) -> f64 {
        let (lists, side) = (&self.graph.lists, self.side);
        (self.search).measure(&Oriented { lists, side }, goal, (0.0, f64::INFINITY), later)
    }

    /// The least distance from the start to one of the `ends` and on from there; or more than `limit`.
    pub fn measure_beyond(
        &mut self,
        ends: impl Iterator<Item = (u32, f64)> + Clone,
        limit: f64,
    ) -> f64 {
        let (lists, side) = (&self.graph.lists, self.side);
        (self.search).measure_beyond(&Oriented { lists, side }, ends, limit)
    }

    /// Finds the distance to every vertex within the limit, for [`Self::search`] to tell. Returns
    /// false if it gave up, as its work passed the `budget`.
    pub fn exhaust(&mut self, budget: u64) -> bool {
        let (lists, side) = (&self.graph.lists, self.side);
        (self.search).exhaust_within(&Oriented { lists, side }, budget)
    }

    pub fn search(&self) -> &Dijkstra<u32, Dense<u32>> {
        &self.search
    }
}

/// The error for a distance that is above `largest`, and so would pass for the lack of a path.
pub(crate) fn overflow_above(largest: f64, source: impl Display, target: impl Display) -> Error {
    Error::input(format!(
        "the distance from {source} to {target} is above the largest number, {largest:e}; scale the weights down"
    ))
}

pub(crate) fn overflow(source: impl Display, target: impl Display) -> Error {
    overflow_above(f64::MAX, source, target)
}
