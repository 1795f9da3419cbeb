//! Exact distances and routes in a spanner that is held whole (section 7 of the paper).

use std::sync::Arc;

use super::components::Components;
use super::network::Network;
use super::search::Search;
use crate::graph::edge::Edge;

/// The distances that a search expects, in typical edge weights.
const SPAN: f64 = 24.0;

/// Clones share the network, and search independently.
#[derive(Clone)]
pub(crate) struct Router {
    network: Arc<Network>,
    components: Arc<[u32]>,
    search: Search,
    span: f64,
    /// The source whose search the next pair may go on with.
    open_source: Option<u32>,
}

impl Router {
    pub fn new(vertices: usize, edges: &[Edge], with_routes: bool) -> Self {
        let network = Network::of(vertices, edges);
        let mut components = Components::of(vertices, edges);
        Self {
            components: (0..vertices as u32)
                .map(|vertex| components.root(vertex))
                .collect(),
            search: if with_routes {
                Search::with_routes(vertices)
            } else {
                Search::new(vertices)
            },
            span: SPAN * network.typical_weight(),
            network: Arc::new(network),
            open_source: None,
        }
    }

    /// The distance between two vertices. Exactly `later` more calls with this source must follow
    /// before any other; they share its search.
    pub fn between(&mut self, source: u32, target: u32, later: usize) -> f64 {
        if self.open_source != Some(source) {
            self.search.start(source, f64::INFINITY, self.span);
        }
        self.open_source = (later > 0).then_some(source);
        if self.components[source as usize] != self.components[target as usize] {
            return f64::INFINITY;
        }
        self.search
            .measure(&self.network, target, 0.0, f64::INFINITY, later)
    }

    /// The vertices along the finite distance that [`Self::between`] last returned.
    pub fn last_route(&self) -> Vec<u32> {
        self.search.measured_route()
    }

    /// A finished search from `source`.
    pub fn spread_from(&mut self, source: u32) -> &Search {
        self.open_source = None;
        self.search.start(source, f64::INFINITY, self.span);
        self.search.exhaust(&self.network);
        &self.search
    }
}
