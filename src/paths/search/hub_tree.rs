//! A shortest-path tree from a hub, which answers the many queries that start there.
//!
//! Each bidirectional search from a hub may scan its whole long list again. Once those of one source
//! have cost about as much as a search of the whole graph, its distances are found once. A query then
//! starts at the other end and is pruned by them, as in A*, so it mostly reads one short list.
//!
//! The tree is grown over all speculative edges. Its distances are thus lower bounds for each query,
//! whichever of those edges that may use.

use foldhash::HashMap;

use super::dijkstra::Dijkstra;
use super::outcome::Outcome;
use super::reached::Sparse;
use crate::graph::edge::Edge;
use crate::graph::ids::Id;
use crate::paths::adjacency::neighbors::{Adjacency, Tag};
use crate::paths::adjacency::shared::View;
use crate::paths::rounding::Limit;

/// Searches of less work are not counted against their source, as a tree could save little on them.
const LONG_SEARCH: u64 = if cfg!(test) { 4 } else { 256 };

/// A source with fewer long searches than this is no hub, however long they are.
const MIN_SEARCHES: u32 = if cfg!(test) { 2 } else { 16 };

pub(super) struct HubTree<V> {
    dijkstra: Dijkstra<V, Sparse<V>>,
    hub: Option<V>,
    /// The number and the work of each source's long searches, and the work at which it gets a tree.
    spent: HashMap<V, (u32, u64)>,
    price: u64,
    max_limit: f64,
    /// The work after which a query gives up: what the hub's last search took without the tree.
    budget: u64,
}

impl<V: Id> HubTree<V> {
    pub fn new(vertices: usize) -> Self {
        Self {
            dijkstra: Dijkstra::new(Sparse::new(vertices)),
            hub: None,
            spent: HashMap::default(),
            price: u64::MAX,
            max_limit: 0.0,
            budget: 0,
        }
    }

    pub fn work(&self) -> u64 {
        self.dijkstra.work()
    }

    /// Forgets the tree, as the graph has changed. No later limit is above `max_limit`.
    pub fn reset(&mut self, max_limit: f64, price: u64) {
        (self.hub, self.max_limit, self.price) = (None, max_limit, price);
        self.spent.clear();
    }

    /// Counts the `work` of a search from `source`, and grows a tree there if that is due.
    #[inline]
    pub fn charge(&mut self, graph: &mut View<'_, V>, source: V, work: u64) {
        if work < LONG_SEARCH || self.hub == Some(source) {
            return;
        }
        let spent = self.spent.entry(source).or_default();
        *spent = (spent.0 + 1, spent.1 + work);
        if spent.0 >= MIN_SEARCHES && spent.1 >= self.price {
            (*spent, self.hub, self.budget) = ((0, 0), Some(source), work);
            let tags_below = std::mem::replace(&mut graph.tags_below, Tag::MAX);
            // A query has come at least one edge before it asks for a distance.
            let radius = (self.max_limit - graph.lightest()).max(0.0);
            self.dijkstra.start(source, radius, self.max_limit);
            self.dijkstra.exhaust(graph);
            graph.tags_below = tags_below;
        }
    }

    /// Looks for a path along an edge. It is unsure unless the edge starts at the hub.
    #[inline]
    pub fn find(&mut self, graph: &View<'_, V>, edge: &Edge<V>, limit: Limit) -> Outcome {
        if self.hub != Some(edge.a) {
            return Outcome::Unsure;
        }
        debug_assert!(limit.perhaps <= self.max_limit);
        self.dijkstra
            .search_back(graph, edge.ends(), limit, self.budget)
    }

    /// Shows `see` the tags along the path that was found last.
    pub fn trace(&self, see: impl FnMut(Tag)) {
        self.dijkstra.trace(see);
    }
}
