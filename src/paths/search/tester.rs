//! Questions about the ends of an edge, answered by the cheapest search that can tell.

use foldhash::HashMap;

use super::dijkstra::Search;
use super::marks::Sparse;
use super::probe::Probe;
use crate::graph::edge::Edge;
use crate::paths::adjacency::arcs::Tag;
use crate::paths::adjacency::shared::View;
use crate::paths::rounding::Rounding;
use crate::runtime::monitor::checkpoint;

/// The distances that a search without a limit expects, in typical edge weights.
pub(crate) const SPAN: f64 = 32.0;

/// The end of an edge from which a sum too close to call is added up.
pub(crate) type Referee<'a> = &'a dyn Fn(&Edge) -> u32;

pub(crate) struct Tester {
    probe: Probe,
    search: Search<Sparse>,
    /// With this many targets, a source is served best by what is nearly one search in exact order.
    many: usize,
    /// The limit that no query from this source exceeds.
    reach: f64,
    /// The search has taken this source over from the probe.
    searching: bool,
}

impl Tester {
    pub fn new(vertices: usize) -> Self {
        Self {
            probe: Probe::new(),
            search: Search::new(Sparse::new(vertices)),
            many: (vertices.isqrt() / 8).max(8),
            reach: 0.0,
            searching: false,
        }
    }

    /// Vertices and arcs scanned so far.
    pub fn work(&self) -> u64 {
        self.probe.work() + self.search.work()
    }

    /// Says about how much work each of the next queries will take.
    pub fn prepare_for(&mut self, work: f64) {
        self.probe.prepare_for(work);
    }

    /// Begins queries from `source`, whose limits are perhaps within `reach`. The network must not
    /// change while they last.
    #[inline]
    pub fn start(&mut self, source: u32, reach: f64) {
        checkpoint();
        (self.reach, self.searching) = (reach, false);
        self.probe.start(source, reach, reach);
    }

    /// As [`Search::within`].
    #[inline]
    pub fn within(
        &mut self,
        network: &View<'_>,
        edge: &Edge,
        (limit, rounding): (f64, Rounding),
        later: usize,
        referee: Referee<'_>,
    ) -> Option<f64> {
        if !self.searching {
            let (surely, perhaps) = (
                rounding.surely_within(limit),
                rounding.perhaps_within(limit),
            );
            let probed = (later < self.many).then(|| {
                self.probe
                    .measure(network, edge.b, (surely, perhaps), later)
            });
            match probed.flatten() {
                Some(length) if length <= surely => return Some(length),
                Some(length) if length > perhaps => return None,
                _ => self.search.start(edge.a, self.reach, self.reach),
            }
            self.searching = true;
        }
        self.search
            .within(network, edge, (limit, rounding), later, referee)
    }

    /// Shows `see` the tags along the path that [`Self::within`] found.
    #[inline]
    pub fn trace(&self, see: impl FnMut(Tag)) {
        match self.searching {
            true => self.search.trace(see),
            false => self.probe.trace(see),
        }
    }

    /// Shows `see` the distance between the ends of each of some edges that share their first, and
    /// are connected. Most are at most `likely(edge)`, and `span` is the scale of the others.
    pub fn measure_each(
        &mut self,
        network: &View<'_>,
        edges: &[Edge],
        (likely, span): (&dyn Fn(&Edge) -> f64, f64),
        see: &mut dyn FnMut(&Edge, f64, &Self),
    ) {
        self.searching = false;
        for (edge, later) in edges.iter().zip((0..edges.len()).rev()) {
            if !self.searching {
                let limit = likely(edge);
                checkpoint();
                self.probe.start(edge.a, limit, limit.min(span / 2.0));
                let probed = (later < self.many)
                    .then(|| self.probe.measure(network, edge.b, (0.0, limit), 0));
                if let Some(distance) = probed.flatten().filter(|&distance| distance <= limit) {
                    see(edge, distance, self);
                    continue;
                }
                self.search.start(edge.a, f64::INFINITY, span);
                self.searching = true;
            }
            let distance = self
                .search
                .measure(network, edge.b, 0.0, f64::INFINITY, later);
            see(edge, distance, self);
        }
    }

    /// The vertices along the finite distance that was measured last.
    pub fn route(&self) -> Vec<u32> {
        if self.searching {
            return self.search.measured_route();
        }
        let walk = self.probe.route();
        let last_place: HashMap<u32, usize> = walk.iter().copied().zip(0..).collect();
        let after = |vertex: &u32| walk.get(last_place[vertex] + 1).copied();
        std::iter::successors(walk.first().copied(), after).collect()
    }
}
