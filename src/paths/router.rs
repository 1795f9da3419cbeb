//! Exact distances and routes in a spanner that is held whole (section 7 of the paper).

use std::fmt::Display;
use std::sync::Arc;

use super::adjacency::arcs::Adjacency;
use super::adjacency::network::Network;
use super::components::Components;
use super::search::dijkstra::Search;
use super::search::marks::Dense;
use crate::error::Error;
use crate::graph::edge::{Direction, Edge};

/// The distances that a search expects, in typical edge weights.
pub(super) const SPAN: f64 = 24.0;

/// Clones share the network, and search independently.
#[derive(Clone)]
pub(crate) struct Router {
    network: Arc<Network>,
    /// Without regard to direction.
    components: Arc<[u32]>,
    /// Whether the weights of a path could add up to more than any number.
    may_overflow: bool,
    search: Search<Dense>,
    span: f64,
    /// The source whose search the next pair may go on with.
    open_source: Option<u32>,
}

impl Router {
    pub fn new(vertices: usize, edges: &[Edge], direction: Direction, with_routes: bool) -> Self {
        let network = Network::of(vertices, edges, direction);
        let components = Components::of(vertices, edges);
        Self {
            components: (0..vertices as u32)
                .map(|vertex| components.root(vertex))
                .collect(),
            may_overflow: edges.iter().map(|edge| edge.weight).sum::<f64>() > f64::MAX / 2.0,
            search: Search::new(Dense::new(vertices, with_routes)),
            span: SPAN * network.typical_weight(),
            network: Arc::new(network),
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
            self.search.start(source, f64::INFINITY, self.span);
        }
        self.open_source = (later > 0).then_some(source);
        if self.components[source as usize] != self.components[target as usize] {
            return f64::INFINITY;
        }
        self.search
            .measure(&*self.network, target, 0.0, f64::INFINITY, later)
    }

    /// Whether a distance that was found is infinite only because a sum of weights overflowed.
    #[inline]
    pub fn overflowed(&self, source: u32, target: u32, distance: f64) -> bool {
        distance.is_infinite() && self.may_overflow && self.reaches(source, target)
    }

    fn reaches(&self, source: u32, target: u32) -> bool {
        let is_joined = self.components[source as usize] == self.components[target as usize];
        is_joined && (self.network.back() == 0 || self.network.reaches(source, target))
    }

    /// The vertices along the finite distance that [`Self::between`] last returned.
    pub fn last_route(&self) -> Vec<u32> {
        self.search.measured_route()
    }

    /// Finds the distance from `source` to every vertex, for [`Self::search`] to tell.
    pub fn spread_from(&mut self, source: u32) {
        self.open_source = None;
        self.search.start(source, f64::INFINITY, self.span);
        self.search.exhaust(&*self.network);
    }

    pub fn search(&self) -> &Search<Dense> {
        &self.search
    }
}

pub(crate) fn overflow(source: impl Display, target: impl Display) -> Error {
    Error::input(format!(
        "the distance from {source} to {target} is above the largest number, {:e}; scale the weights down",
        f64::MAX
    ))
}
