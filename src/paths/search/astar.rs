//! Searches of a graph whose vertices are points, and whose edges are as long as their ends are apart.
//!
//! **Guarantee.** [`AStar::distance`] is that of Dijkstra's algorithm in `f64`, bit for bit.
//!
//! **Cost.** The straight length to the target is a lower bound, so a search stays within an ellipse. And
//! if all shorter pairs are known to be within the stretch, it can stop at the first vertex that has gained
//! enough on the target. Only a search that fails then pays for its whole ellipse.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::geometry::sites::Sites;
use crate::graph::ids::Id;
use crate::paths::adjacency::neighbors::{Adjacency, COMMITTED, FORWARD, Neighbor, Tag};
use crate::paths::rounding::{Limit, least};
use crate::runtime::memory;
use crate::runtime::monitor::checkpoint_between;

#[derive(Clone, Copy)]
struct Visit<V> {
    distance: f64,
    /// The straight length to the target.
    ahead: f64,
    vertex: V,
    /// The visit before it on its path, and the tag of the edge from there.
    parent: u32,
    tag: Tag,
}

/// Where a search is given [`Sites`], the ids of its graph must be their positions.
pub(crate) struct AStar<V> {
    /// A sparse set: a vertex has been reached if its slot leads to a visit of it, so nothing is ever cleared.
    slots: Vec<u32>,
    visits: Vec<Visit<V>>,
    /// The bits of a key, which order as it does, above a visit. One number compares without a branch.
    queue: BinaryHeap<Reverse<u128>>,
    /// The visit at which the last path ended.
    last: u32,
    /// Vertices and arcs scanned so far.
    pub work: u64,
}

impl<V: Id> AStar<V> {
    pub fn new(vertices: usize) -> Self {
        Self {
            slots: memory::zeroed(vertices),
            visits: Vec::new(),
            queue: BinaryHeap::new(),
            last: 0,
            work: 0,
        }
    }

    /// A bound on the distance between two vertices, if that is within `limit`. Every pair that is shorter
    /// than they are must be within `stretch`.
    pub fn within(
        &mut self,
        graph: &impl Adjacency<V>,
        sites: &Sites,
        ends: [V; 2],
        (limit, stretch): (Limit, f64),
    ) -> Option<f64> {
        let margin = stretch * sites.margin(limit.exact / stretch);
        let is_enough =
            |distance: f64, ahead: f64| distance + stretch * ahead <= limit.surely - margin;
        let (distance, ahead) = self.search(graph, sites, ends, limit.perhaps, is_enough)?;
        Some(distance + stretch * ahead).filter(|&bound| bound <= limit.exact)
    }

    /// The distance between two different vertices, with lengths added up from the first.
    pub fn distance(&mut self, graph: &impl Adjacency<V>, sites: &Sites, ends: [V; 2]) -> f64 {
        (self.distance_up_to(graph, sites, ends, f64::MAX)).unwrap_or(f64::INFINITY)
    }

    /// The same, unless it is beyond a `limit` by more than rounding.
    pub fn distance_up_to(
        &mut self,
        graph: &impl Adjacency<V>,
        sites: &Sites,
        ends: [V; 2],
        limit: f64,
    ) -> Option<f64> {
        let found = self.search(graph, sites, ends, limit, |_, _| false);
        found.map(|(distance, _)| distance)
    }

    /// Goes towards the second end by paths of up to `limit`. Returns the distance and the length ahead of the
    /// first vertex for which those are enough, or else of the target.
    #[inline(always)]
    fn search(
        &mut self,
        graph: &impl Adjacency<V>,
        sites: &Sites,
        [source, target]: [V; 2],
        limit: f64,
        is_enough: impl Fn(f64, f64) -> bool,
    ) -> Option<(f64, f64)> {
        // Rounding may put a key too high, so the search goes a little beyond the best path that it has.
        let loosened = |length: f64| length + sites.margin(length);
        let vectors = &*sites.vectors;
        let (mut bound, mut best, goal) = (loosened(limit), None, vectors[target.index()]);
        self.start(source);
        while let Some((index, visit)) = self.pop() {
            if visit.distance + visit.ahead > bound {
                break;
            }
            for arc in self.scan(graph, visit.vertex) {
                let distance = visit.distance + arc.weight;
                if distance > bound {
                    break;
                }
                let known = self.visit_of(arc.vertex);
                if known.is_some_and(|known| known.distance <= distance) {
                    continue;
                }
                let ahead = known.map_or_else(
                    || sites.space.length(vectors[arc.vertex.index()], goal),
                    |known| known.ahead,
                );
                if distance + ahead > bound || arc.tag != COMMITTED && !graph.admits(arc.tag) {
                    continue;
                }
                let reached = self.reach(arc, index, [distance, ahead]);
                if is_enough(distance, ahead) {
                    self.last = reached;
                    return Some((distance, ahead));
                } else if arc.vertex == target {
                    (bound, best, self.last) = (
                        bound.min(loosened(distance)),
                        Some((distance, 0.0)),
                        reached,
                    );
                }
            }
        }
        best
    }

    /// Dijkstra's algorithm, up to a `radius`. It shows `goes_on` each other vertex with its distance, the
    /// nearest first, and returns whether that let it finish.
    #[inline(always)]
    pub fn explore(
        &mut self,
        graph: &impl Adjacency<V>,
        (source, radius): (V, f64),
        mut goes_on: impl FnMut(V, f64) -> bool,
    ) -> bool {
        self.start(source);
        while let Some((index, visit)) = self.pop() {
            if index > 0 && !goes_on(visit.vertex, visit.distance) {
                return false;
            }
            for arc in self.scan(graph, visit.vertex) {
                let distance = visit.distance + arc.weight;
                if distance > radius {
                    break;
                } else if distance < self.reached(arc.vertex) {
                    self.reach(arc, index, [distance, 0.0]);
                }
            }
        }
        true
    }

    /// As [`Self::explore`], but breadth first, which needs no heap. A path may thus not be the shortest.
    #[inline(always)]
    pub fn spread(
        &mut self,
        graph: &impl Adjacency<V>,
        (source, radius): (V, f64),
        mut goes_on: impl FnMut(V, f64) -> bool,
    ) {
        self.start(source);
        let mut next = 0;
        while let Some(&visit) = self.visits.get(next) {
            if next > 0 && !goes_on(visit.vertex, visit.distance) {
                return;
            }
            for arc in self.scan(graph, visit.vertex) {
                let (distance, vertex) = (visit.distance + arc.weight, arc.vertex);
                if distance > radius {
                    break;
                }
                match self.visits.get_mut(self.slots[vertex.index()] as usize) {
                    Some(known) if known.vertex == vertex => {
                        known.distance = least(known.distance, distance)
                    }
                    _ => {
                        self.slots[vertex.index()] = self.visits.len() as u32;
                        self.visits.push(Visit {
                            distance,
                            vertex,
                            ..visit
                        });
                    }
                }
            }
            next += 1;
        }
    }

    /// The length of the best path to a vertex that the last search found, or else infinity.
    #[inline(always)]
    pub fn reached(&self, vertex: V) -> f64 {
        self.visit_of(vertex)
            .map_or(f64::INFINITY, |visit| visit.distance)
    }

    /// The vertex that is nearest to the middle of the last search's path, which must have one, and the longer
    /// part that it leaves. [`Self::within`] may have stopped that path short of its target.
    pub fn midpoint(&self) -> (V, f64) {
        let path = std::iter::successors(Some(self.last), |&index| {
            (index > 0).then(|| self.visits[index as usize].parent)
        });
        let length = self.visits[self.last as usize].distance;
        let halves = path.map(|index| {
            let Visit {
                vertex, distance, ..
            } = self.visits[index as usize];
            (vertex, distance.max(length - distance))
        });
        (halves.min_by_key(|half| half.1.to_bits())).expect("a path has a vertex")
    }

    /// Shows `see` the tags along the path that was found last.
    pub fn trace(&self, mut see: impl FnMut(Tag)) {
        let mut index = self.last;
        while index > 0 {
            see(self.visits[index as usize].tag);
            index = self.visits[index as usize].parent;
        }
    }

    #[inline(always)]
    fn start(&mut self, vertex: V) {
        self.visits.clear();
        self.queue.clear();
        self.reach(
            &Neighbor {
                vertex,
                ..Neighbor::default()
            },
            0,
            [0.0; 2],
        );
    }

    #[inline(always)]
    fn visit_of(&self, vertex: V) -> Option<&Visit<V>> {
        let visit = self.visits.get(self.slots[vertex.index()] as usize);
        visit.filter(|visit| visit.vertex == vertex)
    }

    /// Records a better path to the end of an arc, and returns its visit. An older visit stays as it is, for
    /// the sake of the paths through it.
    #[inline(always)]
    fn reach(&mut self, arc: &Neighbor<V>, parent: u32, [distance, ahead]: [f64; 2]) -> u32 {
        let (index, vertex, tag) = (self.visits.len() as u32, arc.vertex, arc.tag);
        self.slots[vertex.index()] = index;
        memory::push(
            &mut self.visits,
            Visit {
                distance,
                ahead,
                vertex,
                parent,
                tag,
            },
        );
        self.queue.push(Reverse(
            u128::from((distance + ahead).to_bits()) << 64 | u128::from(index),
        ));
        index
    }

    /// The visit of the least key that no better one has replaced.
    #[inline(always)]
    fn pop(&mut self) -> Option<(u32, Visit<V>)> {
        loop {
            let index = self.queue.pop()?.0 as u32;
            let visit = self.visits[index as usize];
            if self.slots[visit.vertex.index()] == index {
                return Some((index, visit));
            }
        }
    }

    #[inline(always)]
    fn scan<'g>(&mut self, graph: &'g impl Adjacency<V>, vertex: V) -> &'g [Neighbor<V>] {
        let (arcs, before) = (graph.neighbors(FORWARD, vertex), self.work);
        self.work += 1 + arcs.len() as u64;
        checkpoint_between(before, self.work);
        arcs
    }
}
