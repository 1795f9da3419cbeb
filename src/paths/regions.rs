//! Region growing: gives vertices a centre, and an upper bound on their distance from it.
//!
//! Two vertices of one region are no further apart than their distances add up to. That stays true
//! as the graph gains edges. In a directed graph a vertex is in two regions, one for the way from a
//! centre and one for the way to a centre.

use prefetch_index::prefetch_index;

use super::adjacency::neighbors::{Adjacency, ListIndex};
use super::adjacency::shared::View;
use super::rounding::round_up;
use super::search::queue::{BucketQueue, Group, Popped};
use crate::graph::ids::Id;
use crate::runtime::memory;
use crate::runtime::monitor::checkpoint_at;

#[derive(Clone, Copy)]
pub(crate) struct Member<V> {
    pub centre: V,
    /// Rounded up. Infinite while the vertex is in no region.
    pub distance: f32,
}

/// Which vertices a growing region may take.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Takes {
    /// Only those that are in no region yet.
    Free,
    /// Also those to which its centre is nearer than their own, as in a Voronoi diagram.
    Nearer,
}

pub(crate) struct Regions<V> {
    members: Vec<Member<V>>,
    index: ListIndex,
}

impl<V: Id> Regions<V> {
    /// A vertex's region on one side: on the forward one, its distance is that from the centre.
    #[inline(always)]
    pub fn get(&self, side: usize, vertex: V) -> Member<V> {
        self.members[self.index.of(side, vertex)]
    }

    #[inline(always)]
    pub fn prefetch(&self, side: usize, vertex: V) {
        prefetch_index(&self.members, self.index.of(side, vertex));
    }

    pub fn is_free(&self, side: usize, vertex: V) -> bool {
        self.get(side, vertex).distance.is_infinite()
    }

    pub fn set(&mut self, side: usize, vertex: V, centre: V, distance: f64) {
        let distance = round_up(distance);
        self.members[self.index.of(side, vertex)] = Member { centre, distance };
    }
}

pub(crate) struct RegionGrower<'a, V> {
    pub regions: Regions<V>,
    graph: &'a View<'a, V>,
    /// No region reaches further than this, and most distances are below `scale`.
    radius: f64,
    scale: f64,
    takes: Takes,
    queue: BucketQueue<V>,
    group: Group<'a, V>,
}

impl<'a, V: Id> RegionGrower<'a, V> {
    pub fn new(graph: &'a View<'a, V>, radius: f64, takes: Takes) -> Self {
        let (centre, distance, index) = (V::default(), f32::INFINITY, graph.index());
        let members = memory::filled(Member { centre, distance }, index.lists());
        Self {
            regions: Regions { members, index },
            graph,
            radius,
            scale: if radius.is_finite() {
                radius
            } else {
                graph.typical_distance()
            },
            takes,
            queue: BucketQueue::new(),
            group: Group::default(),
        }
    }

    /// Grows a region around each of some centres, all at once.
    pub fn grow(&mut self, centres: &[V]) {
        for side in self.regions.index.sides() {
            self.queue.reset(self.scale);
            for &centre in centres {
                self.regions.set(side, centre, centre, 0.0);
                self.queue.push(0.0, centre);
            }
            let mut turn = 0;
            while self.expand(side) {
                checkpoint_at(turn);
                turn += 1;
            }
        }
    }

    /// Makes a centre of each vertex that is in no region when its turn comes.
    pub fn cover(&mut self) {
        for vertex in V::all(self.graph.vertices()) {
            if self.regions.members[vertex.index()].distance.is_infinite() {
                self.grow(&[vertex]);
            }
        }
    }

    /// A step of Dijkstra's algorithm. Returns false if the queue was empty.
    #[inline]
    fn expand(&mut self, side: usize) -> bool {
        let Self {
            regions,
            graph,
            radius,
            takes,
            queue,
            group,
            ..
        } = self;
        let members = &mut regions.members[regions.index.of(side, V::default())..];
        let current = |vertex: V| f64::from(members[vertex.index()].distance);
        let prefetch = |vertex: V| prefetch_index(&*members, vertex.index());
        let Some(popped) = queue.pop_group((*graph, side), current, prefetch, group) else {
            return false;
        };
        for &Popped { vertex, arcs, .. } in popped {
            let Member { centre, distance } = members[vertex.index()];
            let start = f64::from(distance);
            for arc in arcs.iter().take_while(|arc| start + arc.weight <= *radius) {
                let (member, distance) = (
                    &mut members[arc.vertex.index()],
                    round_up(start + arc.weight),
                );
                let is_open = (member.centre == centre) | member.distance.is_infinite();
                if (is_open | (*takes == Takes::Nearer)) & (distance < member.distance) {
                    *member = Member { centre, distance };
                    graph.prefetch(side, arc.vertex);
                    queue.push(distance.into(), arc.vertex);
                }
            }
        }
        true
    }
}
