//! Dijkstra's algorithm: from one end, from both, or pruned by lower bounds. It is always exact.
//!
//! The forward half is kept between queries from one source, and is grown the more eagerly the
//! more of them remain. One target thus gets a balanced bidirectional search, and many targets
//! share what is nearly a single search.

use std::iter::successors;

use super::outcome::Outcome;
use super::queue::{BucketQueue, Group, Popped};
use super::reached::{Reached, Step};
use crate::graph::ids::Id;
use crate::paths::adjacency::neighbors::{Adjacency, BACKWARD, COMMITTED, FORWARD, Tag};
use crate::paths::rounding::Limit;
use crate::runtime::monitor::{checkpoint, checkpoint_between};

#[derive(Clone)]
struct Half<V> {
    queue: BucketQueue<V>,
    /// Vertices and arcs scanned since this half started.
    work: u64,
}

/// The shortest path found: its length, and the arc on which the halves met.
#[derive(Clone, Copy, Default)]
struct MeetingPoint<V> {
    length: f64,
    /// `None` for a half that has no part in the path.
    ends: [Option<V>; 2],
    tag: Tag,
}

/// How far one step of a half goes.
#[derive(Clone, Copy)]
struct Bounds {
    /// Arcs are scanned that end within this distance.
    scanned: f64,
    /// Vertices are queued within this one.
    queued: f64,
}

#[derive(Clone)]
pub(crate) struct Dijkstra<V, R> {
    reached: R,
    halves: [Half<V>; 2],
    meeting: MeetingPoint<V>,
    /// The forward half goes no further than this.
    max_limit: f64,
    /// The distances that the queues should expect.
    scale: f64,
    /// Vertices and arcs scanned by halves that have ended.
    past_work: u64,
}

impl<V: Id, R: Reached<V>> Dijkstra<V, R> {
    pub fn new(reached: R) -> Self {
        let half = Half {
            queue: BucketQueue::new(),
            work: 0,
        };
        Self {
            reached,
            halves: [half.clone(), half],
            meeting: MeetingPoint::default(),
            max_limit: 0.0,
            scale: 0.0,
            past_work: 0,
        }
    }

    /// Vertices and arcs scanned so far.
    pub fn work(&self) -> u64 {
        self.past_work + self.halves[FORWARD].work + self.halves[BACKWARD].work
    }

    /// Begins queries from `source` for distances up to `max_limit`, of which most are below `scale`.
    /// The graph must not change while they last.
    pub fn start(&mut self, source: V, max_limit: f64, scale: f64) {
        self.start_from([(source, 0.0)], max_limit, scale);
    }

    /// As [`Self::start`], for a source outside the graph that is at some distances from its `starts`.
    pub fn start_from(
        &mut self,
        starts: impl IntoIterator<Item = (V, f64)>,
        max_limit: f64,
        scale: f64,
    ) {
        checkpoint();
        (self.max_limit, self.scale) = (max_limit.min(f64::MAX), scale);
        self.restart::<FORWARD>(starts);
    }

    /// Begins one half anew, from vertices that are known to be at some distances.
    fn restart<const HALF: usize>(&mut self, starts: impl IntoIterator<Item = (V, f64)>) {
        let half = &mut self.halves[HALF];
        self.past_work += std::mem::take(&mut half.work);
        half.queue.reset(self.scale);
        self.reached.clear::<HALF>();
        for (vertex, distance) in starts {
            if distance < self.reached.distances(vertex)[HALF] {
                let step = Step {
                    parent: vertex,
                    tag: COMMITTED,
                };
                self.reached.set::<HALF>(vertex, distance, step);
                half.queue.push(distance, vertex);
            }
        }
    }

    /// Expands the next few vertices of one half, and returns false if there are none.
    /// It passes over a vertex that `is_pruned` at the distance at which it is reached.
    #[inline]
    fn expand<'a, const HALF: usize>(
        &mut self,
        graph: &'a impl Adjacency<V>,
        group: &mut Group<'a, V>,
        bounds: Bounds,
        is_pruned: impl Fn(V, f64) -> bool,
    ) -> bool {
        let (half, reached) = (&mut self.halves[HALF], &mut self.reached);
        let current = |vertex| reached.distances(vertex)[HALF];
        let prefetch = |vertex| reached.prefetch(vertex);
        let Some(group) = half
            .queue
            .pop_group((graph, HALF), current, prefetch, group)
        else {
            return false;
        };
        let mut scanned = group.len() as u64;
        for &Popped {
            distance,
            vertex,
            arcs,
        } in group
        {
            for arc in arcs {
                let further = distance + arc.weight;
                if further > bounds.scanned {
                    break;
                }
                scanned += 1;
                if is_pruned(arc.vertex, further) {
                    continue;
                }
                let known = reached.distances(arc.vertex);
                let length = further + known[1 - HALF];
                if length < self.meeting.length && graph.admits(arc.tag) {
                    let mut ends = [Some(arc.vertex); 2];
                    ends[HALF] = Some(vertex);
                    self.meeting = MeetingPoint {
                        length,
                        ends,
                        tag: arc.tag,
                    };
                }
                if (further < known[HALF]) & (further <= bounds.queued) && graph.admits(arc.tag) {
                    graph.prefetch(HALF, arc.vertex);
                    let step = Step {
                        parent: vertex,
                        tag: arc.tag,
                    };
                    reached.set::<HALF>(arc.vertex, further, step);
                    half.queue.push(further, arc.vertex);
                }
            }
        }
        checkpoint_between(half.work, half.work + scanned);
        half.work += scanned;
        true
    }

    /// The length of a path to `target` that is at most `enough`; failing that the distance, if it
    /// is at most `limit`; failing that, more than `limit`. `later` more queries will follow from
    /// this source.
    pub fn measure(
        &mut self,
        graph: &impl Adjacency<V>,
        target: V,
        (enough, limit): (f64, f64),
        later: usize,
    ) -> f64 {
        self.meet_at(target);
        if self.meeting.length <= enough {
            return self.meeting.length;
        }
        self.restart::<BACKWARD>([(target, 0.0)]);
        self.converge(graph, (enough, limit), later)
    }

    /// The distance to a target outside the graph, which is at some distances from its `ends`; or
    /// more than `limit`, if that is exceeded.
    pub fn measure_beyond(
        &mut self,
        graph: &impl Adjacency<V>,
        ends: impl Iterator<Item = (V, f64)> + Clone,
        limit: f64,
    ) -> f64 {
        self.meeting.length = f64::INFINITY;
        for (end, rest) in ends.clone() {
            if self.distance(end) + rest < self.meeting.length {
                self.meet_at(end);
                self.meeting.length += rest;
            }
        }
        self.restart::<BACKWARD>(ends);
        self.converge(graph, (0.0, limit), 0)
    }

    /// Grows both halves until no path between them can be shorter than the best one found.
    #[inline(always)]
    fn converge(
        &mut self,
        graph: &impl Adjacency<V>,
        (enough, limit): (f64, f64),
        later: usize,
    ) -> f64 {
        let (queries, mut group) = (later as u64 + 1, Group::default());
        let mut floors = [self.halves[FORWARD].queue.floor(), 0.0];
        let mut next_work = [FORWARD, BACKWARD].map(|side| self.next_work(graph, side));
        loop {
            let bound = limit.min(self.meeting.length).min(f64::MAX);
            // A path not yet found leads from one queue to the other, over at least one more edge.
            let slack = bound - graph.lightest();
            if self.meeting.length <= enough || floors[FORWARD] + floors[BACKWARD] > slack {
                return self.meeting.length;
            }
            // Likewise, a vertex that the other half has not reached is beyond that half's floor.
            if next_work[FORWARD] <= queries * next_work[BACKWARD] {
                let scanned = self.max_limit;
                let queued = if later == 0 {
                    slack - floors[BACKWARD]
                } else {
                    scanned
                };
                let bounds = Bounds { scanned, queued };
                self.expand::<FORWARD>(graph, &mut group, bounds, |_, _| false);
                floors[FORWARD] = self.halves[FORWARD].queue.floor();
                next_work[FORWARD] = self.next_work(graph, FORWARD);
            } else {
                let bounds = Bounds {
                    scanned: bound,
                    queued: slack - floors[FORWARD],
                };
                self.expand::<BACKWARD>(graph, &mut group, bounds, |_, _| false);
                floors[BACKWARD] = self.halves[BACKWARD].queue.floor();
                next_work[BACKWARD] = self.next_work(graph, BACKWARD);
            }
        }
    }

    /// A half's work once it has expanded one more vertex. Looking ahead keeps clear of hubs.
    #[inline(always)]
    fn next_work(&self, graph: &impl Adjacency<V>, side: usize) -> u64 {
        let half = &self.halves[side];
        let next = half.queue.peek();
        half.work + next.map_or(0, |vertex| graph.degree(side, vertex) as u64)
    }

    /// A search along the arcs from some `starts`, each at a distance, so that lengths are added up in
    /// one order. It passes over each vertex whose `lower_bound` on the rest of the way to `target`
    /// leads beyond the limit. Returns the length of a path within the limit, if there is one.
    pub fn search_pruned(
        &mut self,
        graph: &impl Adjacency<V>,
        starts: impl IntoIterator<Item = (V, f64)>,
        (target, limit): (V, Limit),
        lower_bound: impl Fn(V) -> f64,
    ) -> Option<f64> {
        (self.max_limit, self.scale) = (limit.perhaps, limit.perhaps);
        self.restart::<FORWARD>(starts);
        let bounds = Bounds {
            scanned: limit.perhaps,
            queued: limit.perhaps,
        };
        let is_pruned = |vertex, distance: f64| distance + lower_bound(vertex) > limit.perhaps;
        let mut group = Group::default();
        while self.distance(target) > limit.exact {
            if !self.expand::<FORWARD>(graph, &mut group, bounds, is_pruned) {
                return None;
            }
        }
        self.meet_at(target);
        Some(self.meeting.length)
    }

    /// Looks for a path to `target` from the source of a `tree`: a search that was exhausted on a graph
    /// which admitted more edges. It goes back from the target, pruned by the tree's distances, until
    /// `graph` admits the tree's own path for the rest. It gives up before its work passes the `budget`.
    pub(super) fn search_back(
        &mut self,
        graph: &impl Adjacency<V>,
        (tree, [source, target]): (&Self, [V; 2]),
        limit: Limit,
        budget: u64,
    ) -> Outcome {
        self.scale = limit.perhaps;
        self.restart::<BACKWARD>([(target, 0.0)]);
        let bounds = Bounds {
            scanned: limit.perhaps,
            queued: limit.perhaps,
        };
        let is_pruned = |vertex, distance: f64| distance + tree.distance(vertex) > limit.perhaps;
        let mut group = Group::default();
        while let Some(next) = self.halves[BACKWARD].queue.peek() {
            let length = self.reached.distances(next)[BACKWARD] + tree.distance(next);
            if length <= limit.surely && tree.tags_to(next).all(|tag| graph.admits(tag)) {
                self.meeting = MeetingPoint {
                    length,
                    ends: [None, Some(next)],
                    tag: COMMITTED,
                };
                return Outcome::Within(length);
            } else if self.next_work(graph, BACKWARD) > budget {
                return Outcome::Unsure;
            }
            self.expand::<BACKWARD>(graph, &mut group, bounds, is_pruned);
        }
        let is_reached = self.reached.distances(source)[BACKWARD].is_finite();
        if is_reached {
            Outcome::Unsure
        } else {
            Outcome::Beyond
        }
    }

    /// Shows `see` the tags along the path that [`Self::search_back`] found with this `tree`.
    pub(super) fn trace_back(&self, tree: &Self, mut see: impl FnMut(Tag)) {
        self.trace(&mut see);
        self.meeting.ends[BACKWARD]
            .into_iter()
            .flat_map(|joint| tree.tags_to(joint))
            .for_each(see);
    }

    /// The tags along the forward half's way to a vertex.
    fn tags_to(&self, vertex: V) -> impl Iterator<Item = Tag> {
        self.ancestors::<FORWARD>(Some(vertex))
            .map(|vertex| self.reached.step::<FORWARD>(vertex).tag)
    }

    /// Takes the forward half's way to `target` as the best path so far.
    fn meet_at(&mut self, target: V) {
        self.meeting = MeetingPoint {
            length: self.distance(target),
            ends: [Some(target), None],
            tag: COMMITTED,
        };
    }

    /// The one of its starts from which [`Self::search_pruned`] found its path.
    pub(super) fn start_taken(&self) -> Option<V> {
        self.ancestors::<FORWARD>(self.meeting.ends[FORWARD]).last()
    }

    /// Finds the distance from the source to every vertex within the greatest limit.
    pub fn exhaust(&mut self, graph: &impl Adjacency<V>) {
        self.exhaust_within(graph, u64::MAX);
    }

    /// As [`Self::exhaust`], but gives up and returns false once its work passes the `budget`.
    #[inline]
    pub fn exhaust_within(&mut self, graph: &impl Adjacency<V>, budget: u64) -> bool {
        let bounds = Bounds {
            scanned: self.max_limit,
            queued: self.max_limit,
        };
        let mut group = Group::default();
        while self.expand::<FORWARD>(graph, &mut group, bounds, |_, _| false) {
            if self.halves[FORWARD].work > budget {
                return false;
            }
        }
        true
    }

    pub fn reached(&self) -> &R {
        &self.reached
    }

    /// The length of the forward half's best way to a vertex so far. After [`Self::exhaust`], the distance.
    #[inline]
    pub fn distance(&self, vertex: V) -> f64 {
        self.reached.distances(vertex)[FORWARD]
    }

    /// The vertices from the source to `vertex`, which the forward half has reached.
    pub fn route_to(&self, vertex: V) -> Vec<V> {
        let mut route: Vec<V> = self.ancestors::<FORWARD>(Some(vertex)).collect();
        route.reverse();
        route
    }

    /// The vertices of the path whose length [`Self::measure`] returned.
    pub fn measured_route(&self) -> Vec<V> {
        let [near, far] = self.meeting.ends;
        let mut route = near.map(|near| self.route_to(near)).unwrap_or_default();
        for vertex in self.ancestors::<BACKWARD>(far) {
            // Over edges of weight 0, the halves may have crossed before they met.
            if self.distance(vertex).is_finite()
                && let Some(at) = route.iter().position(|&v| v == vertex)
            {
                route.truncate(at);
            }
            route.push(vertex);
        }
        route
    }

    /// Shows `see` the tags along the path that was found last.
    #[inline]
    pub fn trace(&self, mut see: impl FnMut(Tag)) {
        let [near, far] = self.meeting.ends;
        see(self.meeting.tag);
        near.into_iter()
            .flat_map(|near| self.tags_to(near))
            .for_each(&mut see);
        (self.ancestors::<BACKWARD>(far)).for_each(|v| see(self.reached.step::<BACKWARD>(v).tag));
    }

    fn ancestors<const HALF: usize>(&self, vertex: Option<V>) -> impl Iterator<Item = V> {
        let parent = |&v: &V| Some(self.reached.step::<HALF>(v).parent).filter(|&up| up != v);
        successors(vertex, parent)
    }
}
