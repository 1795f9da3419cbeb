//! Exact distances and routes in an undirected graph that gains and loses edges.

use foldhash::HashMap;

use super::adjacency::arcs::{Adjacency, Arc, SETTLED};
use super::router::SPAN;
use super::search::dijkstra::Search;
use super::search::marks::Dense;

#[derive(Default)]
struct Lists(Vec<Vec<Arc>>);

impl Adjacency for Lists {
    fn vertices(&self) -> usize {
        self.0.len()
    }

    fn back(&self) -> u32 {
        0
    }

    fn arcs(&self, vertex: u32) -> &[Arc] {
        &self.0[vertex as usize]
    }

    fn degree(&self, vertex: u32) -> u32 {
        self.0[vertex as usize].len() as u32
    }

    fn expect(&self, vertex: u32) {
        prefetch_index::prefetch_index(&self.0, vertex as usize);
    }

    fn lightest(&self) -> f64 {
        0.0
    }
}

fn order(arc: &Arc) -> (u64, u32) {
    (arc.weight.to_bits(), arc.to)
}

/// A path exists, but its length is above the largest number.
pub(crate) struct Overflow;

/// Vertices are keys. One that has no edge is nowhere, and leaves its place to the next.
pub(crate) struct ChangingRouter {
    places: HashMap<u64, u32>,
    keys: Vec<u64>,
    vacant: Vec<u32>,
    lists: Lists,
    /// Of all edges that it ever had.
    heaviest: f64,
    search: Search<Dense>,
    span: f64,
    /// The changes after which the search may lack room, and the span be out of date.
    lease: usize,
}

impl ChangingRouter {
    pub fn new(edges: impl Iterator<Item = ([u64; 2], f64)>) -> Self {
        let mut router = Self {
            places: HashMap::default(),
            keys: Vec::new(),
            vacant: Vec::new(),
            lists: Lists::default(),
            heaviest: 0.0,
            search: Search::new(Dense::new(0, true)),
            span: 0.0,
            lease: 0,
        };
        for (ends, weight) in edges {
            for (from, arc) in router.arcs_of(ends, weight) {
                router.lists.0[from].push(arc);
            }
        }
        for list in &mut router.lists.0 {
            list.sort_unstable_by_key(order);
        }
        router
    }

    fn arcs_of(&mut self, ends: [u64; 2], weight: f64) -> [(usize, Arc); 2] {
        self.heaviest = self.heaviest.max(weight);
        let [a, b] = ends.map(|key| {
            *self.places.entry(key).or_insert_with(|| {
                let place = self.vacant.pop().unwrap_or_else(|| {
                    self.keys.push(key);
                    self.lists.0.push(Vec::new());
                    self.keys.len() as u32 - 1
                });
                self.keys[place as usize] = key;
                place
            })
        });
        let tag = SETTLED;
        [(a, b), (b, a)].map(|(from, to)| (from as usize, Arc { weight, to, tag }))
    }

    /// Adds an edge that it lacks, or removes one that it has.
    pub fn change(&mut self, ends: [u64; 2], weight: f64, adds: bool) {
        self.lease = self.lease.saturating_sub(1);
        for (from, arc) in self.arcs_of(ends, weight) {
            let list = &mut self.lists.0[from];
            let at = list.partition_point(|other| order(other) < order(&arc));
            if adds {
                list.insert(at, arc);
                continue;
            }
            list.remove(at);
            if list.is_empty() {
                *list = Vec::new();
                self.places.remove(&self.keys[from]);
                self.vacant.push(from as u32);
            }
        }
    }

    /// The distance between two different vertices, which is infinite if no path joins them.
    pub fn between(&mut self, ends: [u64; 2]) -> Result<f64, Overflow> {
        let [Some(&source), Some(&target)] = ends.map(|key| self.places.get(&key)) else {
            return Ok(f64::INFINITY);
        };
        if self.lease == 0 {
            self.lease = self.keys.len() / 8 + 1;
            self.search = Search::new(Dense::new(self.keys.len() + 2 * self.lease, true));
            self.span = SPAN * self.lists.typical_weight();
        }
        self.search.start(source, f64::INFINITY, self.span);
        let distance = (self.search).measure(&self.lists, target, 0.0, f64::INFINITY, 0);
        let may_overflow = self.heaviest * self.keys.len() as f64 > f64::MAX / 2.0;
        match distance.is_infinite() && may_overflow && self.lists.reaches(source, target) {
            true => Err(Overflow),
            false => Ok(distance),
        }
    }

    /// The vertices along the finite distance that [`Self::between`] last returned.
    pub fn last_route(&self) -> impl Iterator<Item = u64> {
        let route = self.search.measured_route().into_iter();
        route.map(|place| self.keys[place as usize])
    }
}
