//! Exact distances and routes in a spanner that is held whole (section 7 of the paper).

use std::fmt::Display;
use std::sync::Arc;

use super::adjacency::lists::AdjacencyLists;
use super::adjacency::neighbors::Adjacency;
use super::components::Components;
use super::search::dijkstra::Dijkstra;
use super::search::reached::Dense;
use crate::error::Error;
use crate::graph::edge::{Direction, RawEdge};
use crate::graph::ids::ComponentId;

/// Clones share the graph, and search independently.
#[derive(Clone)]
pub(crate) struct Router {
    graph: Arc<AdjacencyLists<u32>>,
    /// Without regard to direction.
    components: Arc<[ComponentId]>,
    /// Whether the weights of a path could add up to more than any number.
    may_overflow: bool,
    search: Dijkstra<u32, Dense<u32>>,
    /// The distances that a search should expect.
    scale: f64,
    /// The source whose search the next pair may go on with.
    open_source: Option<u32>,
}

impl Router {
    pub fn new(
        vertices: usize,
        edges: &[RawEdge],
        direction: Direction,
        with_routes: bool,
    ) -> Self {
        let weighted = edges.iter().map(|edge| ([edge.a, edge.b], edge.weight));
        let graph = AdjacencyLists::of(vertices, weighted.clone(), direction);
        let components = Components::of(vertices, weighted.map(|(ends, _)| ends));
        Self {
            components: (0..vertices as u32)
                .map(|vertex| components.of_vertex(vertex))
                .collect(),
            may_overflow: edges.iter().map(|edge| edge.weight).sum::<f64>() > f64::MAX / 2.0,
            search: Dijkstra::new(Dense::new(vertices, with_routes)),
            scale: graph.typical_distance(),
            graph: Arc::new(graph),
            open_source: None,
        }
    }

    pub fn vertices(&self) -> usize {
        self.components.len()
    }

    /// The distance between two vertices. Exactly `later` more calls with this source must follow
    /// before any other; they share its search.
    pub fn between(&mut self, source: u32, target: u32, later: usize) -> f64 {
        if self.open_source.take() != Some(source) {
            self.search.start(source, f64::INFINITY, self.scale);
        }
        self.open_source = (later > 0).then_some(source);
        if self.components[source as usize] != self.components[target as usize] {
            return f64::INFINITY;
        }
        self.search
            .measure(&*self.graph, target, (0.0, f64::INFINITY), later)
    }

    /// Whether a distance that was found is infinite only because a sum of weights overflowed.
    #[inline]
    pub fn overflowed(&self, source: u32, target: u32, distance: f64) -> bool {
        distance.is_infinite() && self.may_overflow && self.reaches(source, target)
    }

    fn reaches(&self, source: u32, target: u32) -> bool {
        let is_joined = self.components[source as usize] == self.components[target as usize];
        is_joined && (!self.graph.index().is_directed() || self.graph.reaches(source, target))
    }

    /// The vertices along the finite distance that [`Self::between`] last returned.
    pub fn last_route(&self) -> Vec<u32> {
        self.search.measured_route()
    }

    /// Finds the distance from `source` to every vertex, for [`Self::search`] to tell.
    pub fn spread_from(&mut self, source: u32) {
        self.open_source = None;
        self.search.start(source, f64::INFINITY, self.scale);
        self.search.exhaust(&*self.graph);
    }

    pub fn search(&self) -> &Dijkstra<u32, Dense<u32>> {
        &self.search
    }
}

pub(crate) fn overflow(source: impl Display, target: impl Display) -> Error {
    Error::input(format!(
        "the distance from {source} to {target} is above the largest number, {:e}; scale the weights down",
        f64::MAX
    ))
}
