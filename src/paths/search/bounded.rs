//! The bounded search: whether the ends of an edge are within a limit of each other.
//!
//! **Guarantee.** [`BoundedSearch::decide`] answers as Dijkstra's algorithm in `f64` would, run from
//! a given end of the edge. It takes the cheapest way to that answer: a hub's tree, the quantized search, the
//! midpoint search, then Dijkstra's from both ends. Only if the best path is so near the limit that
//! rounding matters does it add up from the given end, and then only along the paths that tie.

use std::sync::{Arc, LazyLock};

use foldhash::HashMap;

use super::astar::AStar;
use super::dijkstra::Dijkstra;
use super::hub_tree::{HubAccounts, HubTrees};
use super::midpoint::MidpointSearch;
use super::outcome::Outcome;
use super::quantized::{QuantizedSearch, VISITS};
use super::reached::Sparse;
use crate::geometry::sites::Sites;
use crate::graph::edge::Edge;
use crate::graph::ids::Id;
use crate::paths::accelerators::{Accelerator, Accelerators};
use crate::paths::adjacency::neighbors::{Adjacency, Tag};
use crate::paths::adjacency::quantized::QuantizedGraph;
use crate::paths::adjacency::shared::View;
use crate::paths::dense::closure::Closure;
use crate::paths::rounding::Limit;
use crate::runtime::monitor::checkpoint;

/// What a search costs to begin, in units of work.
pub(crate) const SEARCH_START: f64 = 16.0;

/// The quantized search gives up on a query of about this much work.
pub(crate) const QUANTIZED_CAPACITY: f64 = VISITS as f64;

/// The search that holds the state of the current source, and the path that was found last.
#[derive(Clone, Copy, PartialEq)]
enum Method {
    HubTree,
    Quantized,
    Midpoint,
    Dijkstra,
    /// A tie was broken: the path is the midpoint search's on this side, and then Dijkstra's.
    Continued(usize),
    AStar,
}

pub(crate) struct BoundedSearch<V> {
    accelerators: Accelerators,
    hub_trees: HubTrees<V>,
    /// Clearing its tables would be a tenth of a small build, which never uses them.
    quantized: LazyLock<QuantizedSearch>,
    midpoint: MidpointSearch<V>,
    dijkstra: Dijkstra<V, Sparse<V>>,
    method: Method,
    /// A copy of the graph, while there is one, and how many more unsure searches on it than sure
    /// ones will be put up with.
    copy: Option<QuantizedGraph>,
    credit: i64,
    /// Its distances are lower bounds on those of the graph.
    closure: Option<Arc<Closure<V>>>,
    /// If the vertices are points: their search, those points, and the stretch.
    astar: Option<(AStar<V>, Arc<Sites>, f64)>,
    /// With this many targets, a source is served best by Dijkstra's algorithm, whose exact order
    /// visits no vertex twice.
    many_targets: usize,
    /// No query from the current source has a greater limit.
    max_limit: f64,
    /// The width of the midpoint search's phases, as a part of the limit.
    phase_width: f64,
}

impl<V: Id> BoundedSearch<V> {
    pub fn new(vertices: usize, accelerators: Accelerators) -> Self {
        Self {
            accelerators,
            hub_trees: HubTrees::default(),
            quantized: LazyLock::new(QuantizedSearch::new),
            midpoint: MidpointSearch::new(),
            dijkstra: Dijkstra::new(Sparse::new(vertices)),
            method: Method::Dijkstra,
            copy: None,
            credit: 0,
            closure: None,
            astar: None,
            many_targets: (vertices.isqrt() / 8).max(8),
            max_limit: 0.0,
            phase_width: 0.25,
        }
    }

    /// Vertices and arcs scanned so far.
    pub fn work(&self) -> u64 {
        let astar = self.astar.as_ref().map_or(0, |(search, ..)| search.work);
        astar
            + self.hub_trees.work
            + LazyLock::get(&self.quantized).map_or(0, QuantizedSearch::work)
            + self.midpoint.work()
            + self.dijkstra.work()
    }

    /// Says about how much work each of the next queries will take. Small balls get fewer phases.
    pub fn tune_for(&mut self, work: f64) {
        self.phase_width = if work < 3.0 * SEARCH_START { 0.5 } else { 0.25 };
    }

    /// Searches this copy of the graph first. It must be replaced before the graph changes.
    pub fn use_copy(&mut self, copy: Option<QuantizedGraph>) {
        (self.copy, self.credit) = (copy, 64);
    }

    /// Has [`Self::decide`] prune by the closure of a graph that contains the one that is searched.
    pub fn use_closure(&mut self, closure: Arc<Closure<V>>) {
        self.closure = Some(closure);
    }

    /// Has [`Self::decide`] search by A*. The graph's vertices must be these `sites` by position, and each pair
    /// that is shorter than an edge must be within the `stretch` by the time that the edge's turn comes.
    pub fn use_sites(&mut self, sites: Arc<Sites>, stretch: f64) {
        self.astar = Some((AStar::new(sites.len()), sites, stretch));
    }

    pub fn has_closure(&self) -> bool {
        self.closure.is_some()
    }

    /// Begins queries from `source`, none of whose limits is above `max_limit`. The graph must not
    /// change while they last.
    #[inline]
    pub fn start(&mut self, source: V, max_limit: f64) {
        checkpoint();
        self.max_limit = max_limit;
        match &self.copy {
            Some(copy) if self.credit > 0 => {
                self.quantized.start(copy, source);
                self.method = Method::Quantized;
            }
            _ => self.start_exact(source, max_limit),
        }
    }

    /// Begins the faster of the exact searches, for distances that are mostly below `scale`.
    #[inline]
    fn start_exact(&mut self, source: V, scale: f64) {
        if self.accelerators.has(Accelerator::MidpointSearch) {
            (self.midpoint).start(source, self.max_limit, self.phase_width * scale);
            self.method = Method::Midpoint;
        } else {
            self.start_dijkstra(source, self.max_limit, scale);
        }
    }

    fn start_dijkstra(&mut self, source: V, max_limit: f64, scale: f64) {
        self.dijkstra.start(source, max_limit, scale);
        self.method = Method::Dijkstra;
    }

    /// Looks for a path along an edge from the current source. It is unsure of a tie, and of what the
    /// quantized copy cannot tell. `later` more queries will follow from this source, and share its half of the search.
    #[inline]
    pub fn find(
        &mut self,
        graph: &View<'_, V>,
        edge: &Edge<V>,
        limit: Limit,
        later: usize,
    ) -> Outcome {
        debug_assert!(limit.perhaps <= self.max_limit);
        if limit.perhaps < graph.lightest() {
            return Outcome::Beyond;
        }
        let (has_few_targets, bounds) = (later < self.many_targets, (limit.surely, limit.perhaps));
        if let (Method::Quantized, Some(copy)) = (self.method, &self.copy) {
            if has_few_targets {
                let outcome = self
                    .quantized
                    .find((copy, graph), edge.ends(), limit, later);
                if outcome == Outcome::Unsure {
                    self.credit -= 1;
                    self.start(edge.a, self.max_limit);
                } else {
                    Accelerator::QuantizedSearch.note_use();
                    self.credit += 1;
                }
                return outcome;
            }
            self.start_exact(edge.a, self.max_limit);
        }
        if self.method == Method::Midpoint {
            if has_few_targets
                && let Some(length) = self.midpoint.measure(graph, edge.b, bounds, later)
            {
                Accelerator::MidpointSearch.note_use();
                return Outcome::of(length, limit);
            }
            self.start_dijkstra(edge.a, self.max_limit, self.max_limit);
        }
        Outcome::of(self.dijkstra.measure(graph, edge.b, bounds, later), limit)
    }

    /// Has [`Self::decide`] grow trees from hubs, by these accounts. They must be replaced before the
    /// graph changes.
    pub fn use_hub_trees(&mut self, accounts: Option<Arc<HubAccounts<V>>>) {
        self.hub_trees.reset(accounts);
    }

    /// A bound on the length of a path between the ends of an edge, if there is one within the limit.
    /// Lengths are added up from the end on the `origin_side`, which is the forward one along an arc.
    #[inline]
    pub fn decide(
        &mut self,
        graph: &mut View<'_, V>,
        edge: &Edge<V>,
        limit: Limit,
        origin_side: impl Fn() -> usize,
    ) -> Option<f64> {
        if let Some((search, sites, stretch)) = &mut self.astar {
            let (ends, side) = (edge.ends(), origin_side());
            Accelerator::AStar.note_use();
            self.method = Method::AStar;
            return search.within(
                graph,
                sites,
                [ends[side], ends[1 - side]],
                (limit, *stretch),
            );
        } else if let Some(closure) = &self.closure {
            let side = origin_side();
            let (origin, target) = (edge.ends()[side], edge.ends()[1 - side]);
            self.method = Method::Dijkstra;
            checkpoint();
            let bounds = closure.lower_bounds_to(target);
            return self
                .dijkstra
                .search_pruned(graph, [(origin, 0.0)], (target, limit), bounds);
        }
        let mut outcome = match self.hub_trees.tree_from(graph, edge.a) {
            Some((tree, budget)) => {
                self.dijkstra
                    .search_back(graph, (tree, edge.ends()), limit, budget)
            }
            None => Outcome::Unsure,
        };
        if outcome == Outcome::Unsure {
            let before = self.work();
            self.start(edge.a, limit.perhaps);
            let is_quantized = self.method == Method::Quantized;
            outcome = self.find(graph, edge, limit, 0);
            if is_quantized && outcome == Outcome::Unsure {
                self.start_exact(edge.a, limit.perhaps);
                outcome = self.find(graph, edge, limit, 0);
            }
            self.hub_trees.charge(graph, edge.a, self.work() - before);
        } else {
            Accelerator::HubTree.note_use();
            self.method = Method::HubTree;
        }
        match outcome {
            Outcome::Within(length) => Some(length),
            Outcome::Beyond => None,
            Outcome::Unsure => self.break_tie(graph, edge, origin_side(), limit),
        }
    }

    /// Adds up from the end on one `side`, after a search that ended too near the limit to tell.
    fn break_tie(
        &mut self,
        graph: &View<'_, V>,
        edge: &Edge<V>,
        side: usize,
        limit: Limit,
    ) -> Option<f64> {
        let (origin, goal) = (edge.ends()[side], (edge.ends()[1 - side], limit));
        if self.method != Method::Midpoint {
            return self
                .dijkstra
                .search_pruned(graph, [(origin, 0.0)], goal, |_| 0.0);
        }
        // The origin's ball has already added up in the right order. It remains to go on from where
        // the balls met, through the other ball.
        self.method = Method::Continued(side);
        let starts = self
            .midpoint
            .tied_visits(side)
            .map(|visit| (visit.vertex, visit.distance));
        (self.dijkstra).search_pruned(graph, starts, goal, |vertex| {
            self.midpoint.distance(1 - side, vertex)
        })
    }

    /// Shows `see` the tags along the path that was found last.
    #[inline]
    pub fn trace(&self, mut see: impl FnMut(Tag)) {
        match (self.method, &self.copy) {
            (Method::Quantized, Some(copy)) => self.quantized.trace(copy, see),
            (Method::Quantized, None) => unreachable!("the copy was taken away in mid-search"),
            (Method::HubTree, _) => self.dijkstra.trace_back(
                self.hub_trees.current_tree().expect("it was just used"),
                see,
            ),
            (Method::AStar, _) => (self.astar.as_ref().expect("it was just used").0).trace(see),
            (Method::Midpoint, _) => self.midpoint.trace(see),
            (Method::Dijkstra, _) => self.dijkstra.trace(see),
            (Method::Continued(side), _) => {
                self.dijkstra.trace(&mut see);
                let start = self.dijkstra.start_taken();
                let visits = self
                    .midpoint
                    .tied_visits(side)
                    .filter(|visit| Some(visit.vertex) == start);
                let best = visits.min_by(|x, y| x.distance.total_cmp(&y.distance));
                self.midpoint
                    .trace_visit(side, &best.expect("the path began at one"), see);
            }
        }
    }

    /// Shows `see` the distance between the ends of each of some edges that share their first, and
    /// are connected. Most are at most `likely(edge)`, and `scale` is that of the others.
    pub fn measure_each(
        &mut self,
        graph: &View<'_, V>,
        edges: &[Edge<V>],
        likely: impl Fn(&Edge<V>) -> f64,
        scale: f64,
        see: &mut dyn FnMut(&Edge<V>, f64, &Self),
    ) {
        self.method = Method::Midpoint;
        for (edge, later) in edges.iter().zip((0..edges.len()).rev()) {
            if self.method == Method::Midpoint {
                checkpoint();
                let limit = likely(edge);
                (self.midpoint).start(edge.a, limit, self.phase_width * limit.min(scale / 1.5));
                if later < self.many_targets
                    && let Some(distance) = self.midpoint.measure(graph, edge.b, (0.0, limit), 0)
                    && distance <= limit
                {
                    see(edge, distance, self);
                    continue;
                }
                self.start_dijkstra(edge.a, f64::INFINITY, scale);
            }
            let distance = self
                .dijkstra
                .measure(graph, edge.b, (0.0, f64::INFINITY), later);
            see(edge, distance, self);
        }
    }

    /// The vertices along the finite distance that was measured last.
    pub fn route(&self) -> Vec<V> {
        if self.method == Method::Dijkstra {
            return self.dijkstra.measured_route();
        }
        // Going on from each vertex's last place in the walk cuts out its loops.
        let walk = self.midpoint.route();
        let last_place: HashMap<V, usize> = walk.iter().copied().zip(0..).collect();
        let after = |vertex: &V| walk.get(last_place[vertex] + 1).copied();
        std::iter::successors(walk.first().copied(), after).collect()
    }
}
