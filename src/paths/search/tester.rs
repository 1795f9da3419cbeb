//! Questions about the ends of an edge, answered by the cheapest search that can tell.

use foldhash::HashMap;

use super::dijkstra::Search;
use super::marks::Sparse;
use super::probe::Probe;
use super::scout::{Report, Scout};
use crate::graph::edge::Edge;
use crate::paths::adjacency::arcs::Tag;
use crate::paths::adjacency::shared::View;
use crate::paths::adjacency::sketch::Sketch;
use crate::paths::rounding::Rounding;
use crate::runtime::monitor::checkpoint;

/// The distances that a search without a limit expects, in typical edge weights.
pub(crate) const SPAN: f64 = 32.0;

/// The end of an edge from which a sum too close to call is added up.
pub(crate) type Referee<'a> = &'a dyn Fn(&Edge) -> u32;

/// A sketch is put away once the scout has been unsure so many times more than it was sure.
const CREDIT: i64 = 64;

/// The searches, from the quickest to the one that can always tell.
#[derive(Clone, Copy, PartialEq)]
enum Searcher {
    Scout,
    Probe,
    Dijkstra,
}

pub(crate) struct Tester {
    /// Made when it is first needed.
    scout: Option<Scout>,
    /// That of the network, if it has one, and how far the scout is trusted on it.
    sketch: Option<Sketch>,
    credit: i64,
    probe: Probe,
    search: Search<Sparse>,
    /// With this many targets, a source is served best by what is nearly one search in exact order.
    many: usize,
    /// The limit that no query from this source exceeds.
    reach: f64,
    /// Which has this source in hand. It only passes to a later one.
    searcher: Searcher,
}

impl Tester {
    pub fn new(vertices: usize) -> Self {
        Self {
            scout: None,
            sketch: None,
            credit: 0,
            probe: Probe::new(),
            search: Search::new(Sparse::new(vertices)),
            many: (vertices.isqrt() / 8).max(8),
            reach: 0.0,
            searcher: Searcher::Probe,
        }
    }

    /// Vertices and arcs scanned so far.
    pub fn work(&self) -> u64 {
        self.scout.as_ref().map_or(0, Scout::work) + self.probe.work() + self.search.work()
    }

    /// Says about how much work each of the next queries will take.
    pub fn prepare_for(&mut self, work: f64) {
        self.probe.prepare_for(work);
    }

    /// Has [`Self::within`] try a sketch first. It must be taken back before its network changes.
    pub fn use_sketch(&mut self, sketch: Option<Sketch>) {
        (self.sketch, self.credit) = (sketch, CREDIT);
    }

    /// Begins queries from `source`, whose limits are perhaps within `reach`. The network must not
    /// change while they last.
    #[inline]
    pub fn start(&mut self, source: u32, reach: f64) {
        checkpoint();
        self.reach = reach;
        if self.sketch.is_some() && self.credit > 0 {
            self.searcher = Searcher::Scout;
            self.scout.get_or_insert_with(Scout::new).start(source);
        } else {
            self.searcher = Searcher::Probe;
            self.probe.start(source, reach, reach);
        }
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
        let bounds @ (surely, perhaps) = (
            rounding.surely_within(limit),
            rounding.perhaps_within(limit),
        );
        let is_few = later < self.many;
        if let (Searcher::Scout, Some(scout), Some(sketch)) =
            (self.searcher, &mut self.scout, &self.sketch)
        {
            let report = is_few.then(|| scout.search((network, sketch), edge.b, bounds, later));
            self.credit += 1;
            match report {
                Some(Report::Within(length)) => return Some(length),
                Some(Report::Beyond) => return None,
                Some(Report::Unsure) => self.credit -= 2,
                None => {}
            }
            self.searcher = Searcher::Probe;
            self.probe.start(edge.a, self.reach, self.reach);
        }
        if self.searcher == Searcher::Probe {
            let probed = is_few.then(|| self.probe.measure(network, edge.b, bounds, later));
            match probed.flatten() {
                Some(length) if length <= surely => return Some(length),
                Some(length) if length > perhaps => return None,
                _ => self.search.start(edge.a, self.reach, self.reach),
            }
            self.searcher = Searcher::Dijkstra;
        }
        self.search
            .within(network, edge, (limit, rounding), later, referee)
    }

    /// Shows `see` the tags along the path that [`Self::within`] found.
    #[inline]
    pub fn trace(&self, see: impl FnMut(Tag)) {
        match (self.searcher, &self.scout, &self.sketch) {
            (Searcher::Scout, Some(scout), Some(sketch)) => scout.trace(sketch, see),
            (Searcher::Dijkstra, ..) => self.search.trace(see),
            _ => self.probe.trace(see),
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
        self.searcher = Searcher::Probe;
        for (edge, later) in edges.iter().zip((0..edges.len()).rev()) {
            if self.searcher == Searcher::Probe {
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
                self.searcher = Searcher::Dijkstra;
            }
            let distance = self
                .search
                .measure(network, edge.b, 0.0, f64::INFINITY, later);
            see(edge, distance, self);
        }
    }

    /// The vertices along the finite distance that was measured last.
    pub fn route(&self) -> Vec<u32> {
        if self.searcher == Searcher::Dijkstra {
            return self.search.measured_route();
        }
        let walk = self.probe.route();
        let last_place: HashMap<u32, usize> = walk.iter().copied().zip(0..).collect();
        let after = |vertex: &u32| walk.get(last_place[vertex] + 1).copied();
        std::iter::successors(walk.first().copied(), after).collect()
    }
}
