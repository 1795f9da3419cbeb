//! Exact distances and routes in a graph that gains and loses edges.

use super::adjacency::lists::AdjacencyLists;
use super::adjacency::neighbors::{Adjacency, BACKWARD, COMMITTED, FORWARD};
use super::search::dijkstra::Dijkstra;
use super::search::reached::Dense;
use crate::graph::edge::Direction;
use crate::graph::interner::Interner;

/// A path exists, but its length is above the largest number.
pub(crate) struct Overflow;

/// Its vertices are named by keys.
pub(crate) struct ChangingRouter {
    /// Numbers the keys that have an edge.
    ids: Interner,
    graph: AdjacencyLists<u32>,
    /// Of all edges that it ever had.
    heaviest: f64,
    search: Dijkstra<u32, Dense<u32>>,
    /// The distances that a search should expect.
    scale: f64,
    /// The changes after which the scale may be out of date. It is 0 if the search lacks room.
    changes_left: usize,
}

impl ChangingRouter {
    pub fn new(edges: impl Iterator<Item = ([u64; 2], f64)>, direction: Direction) -> Self {
        let mut ids = Interner::default();
        let edges =
            Vec::from_iter(edges.map(|(ends, weight)| (ends.map(|key| ids.intern(key)), weight)));
        Self {
            graph: AdjacencyLists::of(ids.len().max(1), edges.iter().copied(), direction),
            ids,
            heaviest: edges.iter().map(|edge| edge.1).fold(0.0, f64::max),
            search: Dijkstra::new(Dense::new(0, true)),
            scale: 0.0,
            changes_left: 0,
        }
    }

    /// Adds an edge that it lacks, or removes one that it has.
    pub fn change(&mut self, ends: [u64; 2], weight: f64, adds: bool) {
        self.changes_left = self.changes_left.saturating_sub(1);
        let ends = ends.map(|key| self.ids.intern(key));
        if adds {
            self.heaviest = self.heaviest.max(weight);
            if self.ids.len() > self.graph.vertices() {
                self.graph.grow_to(self.ids.len() + self.ids.len() / 8);
                self.changes_left = 0;
            }
            self.graph.insert(ends, weight, COMMITTED);
        } else {
            self.graph.remove(ends, weight);
            let is_lonely =
                |&id: &u32| self.graph.degree(FORWARD, id) + self.graph.degree(BACKWARD, id) == 0;
            ends.into_iter()
                .filter(is_lonely)
                .for_each(|id| self.ids.release(id));
        }
    }

    /// The distance from one vertex to another, which is infinite if no path joins them.
    pub fn between(&mut self, ends: [u64; 2]) -> Result<f64, Overflow> {
        let [Some(source), Some(target)] = ends.map(|key| self.ids.find(key)) else {
            return Ok(f64::INFINITY);
        };
        if self.changes_left == 0 {
            self.changes_left = self.graph.vertices() / 8 + 1;
            self.search = Dijkstra::new(Dense::new(self.graph.vertices(), true));
            self.scale = self.graph.typical_distance();
        }
        self.search.start(source, f64::INFINITY, self.scale);
        let distance = (self.search).measure(&self.graph, target, (0.0, f64::INFINITY), 0);
        let may_overflow = self.heaviest * self.graph.vertices() as f64 > f64::MAX / 2.0;
        match distance.is_infinite() && may_overflow && self.graph.reaches(source, target) {
            true => Err(Overflow),
            false => Ok(distance),
        }
    }

    /// The vertices along the finite distance that [`Self::between`] last returned.
    pub fn last_route(&self) -> impl Iterator<Item = u64> {
        let route = self.search.measured_route().into_iter();
        route.map(|id| self.ids.key(id))
    }
}
