//! Bidirectional Δ-stepping that scans an arc only once it has reached the arc's midpoint. It finds
//! the distance between two vertices up to a limit, exactly, or else gives up.
//!
//! A ball grows around each end. An arc's *radius* is the distance from the ball's centre to its
//! midpoint. An edge's radii in the two balls add up to the length of the path through it. So once
//! the least radii that are left on the two sides add up to more than the limit, every path within
//! it has been met. Most of a ball lies near its rim, and is thus spared all but its lightest arcs.
//!
//! A ball grows in a few *phases*, each by a width Δ. Inside one it goes breadth first, many vertices
//! at a step, which needs no priority queue and waits for many reads of memory at once. A vertex
//! whose distance improves is visited again; where that happens often, the search gives up.

use prefetch_index::prefetch_index;

use crate::graph::ids::Id;
use crate::paths::adjacency::neighbors::{Adjacency, BACKWARD, COMMITTED, FORWARD, Neighbor, Tag};
use crate::paths::adjacency::shared::View;
use crate::paths::rounding::{ORDINARY, least};
use crate::runtime::monitor::checkpoint_between;

/// The most visits that one step expands, and the most arcs that it scans.
const STEP_VISITS: usize = 32;
const STEP_ARCS: usize = 128;
/// A ball finds its visits by the low bits of their vertices, in a hash table that stays in cache.
/// In tests it is small, so that small graphs have collisions and outgrow it.
const SLOTS: usize = if cfg!(test) { 1 << 5 } else { 1 << 15 };
/// The table is cleared once this many stamps are used up.
const MAX_STAMP: u32 = if cfg!(test) { 1 << 12 } else { 1 << 30 };

/// One way from a ball's centre to a vertex.
#[derive(Clone, Copy, Default)]
pub(super) struct Visit<V> {
    pub distance: f64,
    pub vertex: V,
    /// The index of the visit before it, and the tag of the arc from there.
    parent: u32,
    tag: Tag,
    /// How many of the vertex's arcs it has scanned. `u32::MAX` once a shorter way is known.
    scanned: u32,
    /// The stamp that it replaced in its slot of the hash table.
    chained: u32,
}

#[derive(Default)]
struct Ball<V> {
    /// The first `count` are in use: one that stands for none, the centre, and then the others. The
    /// rest is room, as in the next two, so that the inner loop can write without a check.
    visits: Vec<Visit<V>>,
    count: usize,
    /// The indices of this phase's visits, of which the first `done` are expanded.
    due: Vec<u32>,
    due_count: usize,
    done: usize,
    /// The visits for later phases, each with a radius that its next arc is not below.
    deferred: Vec<(f64, u32)>,
    deferred_count: usize,
    /// A visit's *stamp* is its index plus this. Older stamps are smaller, so a new ball need not
    /// clear the hash table.
    base: u32,
    /// All arcs of a radius below the floor have been scanned. This phase scans up to the ceiling.
    floor: f64,
    ceiling: f64,
    /// Whenever the work passes the budget, Δ and what is left of the phase are halved. That keeps a
    /// ball from running far beyond a hub.
    delta: f64,
    budget: u64,
    /// Visits and arcs scanned, and the visits that were not their vertex's first.
    work: u64,
    revisits: usize,
}

/// What one step may do.
#[derive(Clone, Copy)]
struct Bounds {
    /// It ends at a path of at most this length.
    enough: f64,
    /// Arcs up to this radius are of use to this query, and up to the next to any from its source.
    radius: f64,
    max_radius: f64,
    /// No path is followed beyond this length.
    length: f64,
    /// Paths up to this length are noted as ties.
    tie: f64,
}

impl<V: Id> Ball<V> {
    /// The index of a vertex's latest visit, given the stamp in its slot.
    #[inline(always)]
    fn find(visits: &[Visit<V>], base: u32, mut stamp: u32, vertex: V) -> Option<u32> {
        while stamp > base {
            let visit = &visits[(stamp - base) as usize];
            if visit.vertex == vertex {
                return Some(stamp - base);
            }
            stamp = visit.chained;
        }
        None
    }

    /// Makes room for one step. No list has more entries than there are visits.
    #[inline]
    fn reserve(&mut self) {
        if self.count + STEP_ARCS + 2 > self.visits.len() {
            let room = 2 * (self.count + STEP_ARCS + 2);
            let none = Visit {
                distance: f64::INFINITY,
                ..Visit::default()
            };
            self.visits.resize(room, none);
            self.due.resize(room, 0);
            self.deferred.resize(room, (0.0, 0));
        }
    }

    /// Begins a phase if none is under way, and returns the radius up to which arcs are due.
    #[inline]
    fn begin_step(&mut self, radius: f64) -> f64 {
        self.reserve();
        if self.done == self.due_count {
            self.ceiling = least(self.floor + self.delta, radius);
            self.budget = 3 * self.work + 64;
            let deferred = &mut self.deferred[..self.deferred_count];
            let due = &mut self.due[..self.deferred_count];
            let (mut due_count, mut deferred_count) = (0, 0);
            for i in 0..deferred.len() {
                let (radius, visit) = deferred[i];
                (due[due_count], deferred[deferred_count]) = (visit, (radius, visit));
                due_count += usize::from(radius <= self.ceiling);
                deferred_count += usize::from(radius > self.ceiling);
            }
            (self.done, self.due_count, self.deferred_count) = (0, due_count, deferred_count);
        } else if self.work > self.budget {
            self.delta *= 0.5;
            self.ceiling = self.floor + 0.5 * (self.ceiling - self.floor);
            self.budget = self.work + self.work / 2;
        }
        least(self.ceiling, radius)
    }

    /// Takes note of a step's work, and raises the floor if it has ended the phase.
    #[inline]
    fn end_step(&mut self, work: u64) {
        checkpoint_between(self.work, self.work + work);
        self.work += work;
        if self.done == self.due_count {
            // The bits of radii order as the radii do.
            let deferred = self.deferred[..self.deferred_count].iter();
            let radii = deferred.map(|(radius, _)| radius.to_bits());
            self.floor = radii.min().map_or(f64::INFINITY, f64::from_bits);
        }
    }

    /// Whether Dijkstra's algorithm would do better: most visits are repeats, or the chains of the
    /// hash table are long.
    fn is_degenerate(&self) -> bool {
        self.revisits > self.count / 4 * 3 + 64 || self.count > 4 * SLOTS
    }

    /// The visits from the one at an index back to the centre.
    fn way_back(&self, index: u32) -> impl Iterator<Item = &Visit<V>> {
        let parent = |&index: &u32| Some(self.visits[index as usize].parent);
        let indices = std::iter::successors(Some(index), parent).take_while(|&index| index > 0);
        indices.map(|index| &self.visits[index as usize])
    }
}

/// A path: the way by which one `side` came to a vertex, and the index of the other's visit there.
#[derive(Clone, Copy, Default)]
struct MeetingPoint<V> {
    length: f64,
    side: usize,
    arrival: Visit<V>,
    other: u32,
}

pub(super) struct MidpointSearch<V> {
    /// The hash table: for each side, the stamp of the latest visit in each slot.
    stamps: Box<[[u32; 2]; SLOTS]>,
    balls: [Ball<V>; 2],
    /// The shortest path that this query has found, and all that it has found within its limit.
    best: MeetingPoint<V>,
    ties: Vec<MeetingPoint<V>>,
    /// The forward ball goes no further than this.
    max_limit: f64,
    /// The Δ that a ball begins with.
    delta: f64,
    past_work: u64,
}

impl<V: Id> MidpointSearch<V> {
    pub fn new() -> Self {
        Self {
            stamps: bytemuck::zeroed_box(),
            balls: Default::default(),
            best: MeetingPoint::default(),
            ties: Vec::new(),
            max_limit: 0.0,
            delta: 0.0,
            past_work: 0,
        }
    }

    /// Vertices and arcs scanned so far.
    pub fn work(&self) -> u64 {
        self.past_work + self.balls[FORWARD].work + self.balls[BACKWARD].work
    }

    /// Begins queries from `source` for distances up to `max_limit`, in phases of width `delta`. The
    /// graph must not change while they last.
    #[inline]
    pub fn start(&mut self, source: V, max_limit: f64, delta: f64) {
        (self.max_limit, self.delta) = (max_limit, delta);
        self.restart::<FORWARD>(source);
    }

    #[inline]
    fn restart<const SIDE: usize>(&mut self, vertex: V) {
        let ball = &mut self.balls[SIDE];
        self.past_work += std::mem::take(&mut ball.work);
        ball.base += std::mem::replace(&mut ball.count, 2) as u32;
        if ball.base > MAX_STAMP {
            self.stamps.iter_mut().for_each(|stamps| stamps[SIDE] = 0);
            ball.base = 0;
        }
        ball.reserve();
        ball.visits[1] = Visit {
            vertex,
            ..Visit::default()
        };
        (ball.deferred[0], ball.deferred_count) = ((0.0, 1), 1);
        (ball.due_count, ball.done, ball.revisits) = (0, 0, 0);
        (ball.floor, ball.delta) = (0.0, self.delta);
        self.stamps[vertex.index() % SLOTS][SIDE] = ball.base + 1;
    }

    /// The index of one side's best visit to a vertex. If there is none it is 0, of infinite distance.
    #[inline]
    fn visit_index(&self, side: usize, vertex: V) -> u32 {
        let (ball, stamp) = (&self.balls[side], self.stamps[vertex.index() % SLOTS][side]);
        Ball::find(&ball.visits, ball.base, stamp, vertex).unwrap_or(0)
    }

    /// One side's distance to a vertex, or infinity if it has not visited it.
    #[inline]
    pub fn distance(&self, side: usize, vertex: V) -> f64 {
        self.balls[side].visits[self.visit_index(side, vertex) as usize].distance
    }

    /// The length of a path to `target` that is at most `enough`; failing that the distance, if it
    /// is at most `limit`; failing that, more than `limit`. `None` if it gives up. `later` more queries
    /// will follow from this source.
    ///
    /// A positive `enough` must differ from `limit` by a margin for rounding at most. A search that
    /// ends between the two has met every path there, for [`Self::tied_visits`].
    pub fn measure(
        &mut self,
        graph: &View<'_, V>,
        target: V,
        (enough, limit): (f64, f64),
        later: usize,
    ) -> Option<f64> {
        let is_ordinary = |length: f64| length == 0.0 || ORDINARY.contains(&length);
        if !is_ordinary(self.max_limit) {
            return None;
        }
        self.restart::<BACKWARD>(target);
        self.ties.clear();
        self.best = MeetingPoint {
            length: self.distance(FORWARD, target),
            side: BACKWARD,
            arrival: Visit::default(),
            other: self.visit_index(FORWARD, target),
        };
        let notes_ties = enough > 0.0;
        while self.best.length > enough {
            // Unless ties are wanted, only a path that is shorter than the best is of use.
            let to_beat = if notes_ties {
                f64::INFINITY
            } else {
                self.best.length
            };
            let length = least(limit, to_beat);
            if !is_ordinary(length) {
                return None;
            }
            // The factor covers the rounding of the radii, so that a path of just the limit is met.
            let total = least(limit * (1.0 + 1e-14), to_beat.next_down());
            let [forward, backward] = &self.balls;
            let radii = [total - backward.floor, total - forward.floor];
            if forward.floor > radii[FORWARD] || backward.floor > radii[BACKWARD] {
                break;
            }
            let side = usize::from(forward.work > (later as u64 + 1) * backward.work);
            if self.balls[side].is_degenerate() {
                return None;
            }
            let mut bounds = Bounds {
                enough,
                radius: radii[side],
                max_radius: radii[side],
                length,
                tie: if notes_ties { limit } else { -1.0 },
            };
            if side == FORWARD && later > 0 {
                (bounds.max_radius, bounds.length) = (self.max_limit, self.max_limit);
            }
            self.step(side, graph, bounds);
        }
        Some(self.best.length)
    }

    /// Scans some arcs of one ball's visits that are due.
    #[inline(never)]
    fn step(&mut self, side: usize, graph: &View<'_, V>, bounds: Bounds) {
        let (side, [forward, backward]) = (side % 2, &mut self.balls);
        let (ball, other) = if side == FORWARD {
            (forward, &*backward)
        } else {
            (backward, &*forward)
        };
        let ceiling = ball.begin_step(bounds.radius);
        let room = ball.visits.len();
        let visits = &mut ball.visits[..];
        let (due, deferred) = (&mut ball.due[..room], &mut ball.deferred[..room]);
        let (stamps, base) = (&mut *self.stamps, ball.base);

        // All lists are asked for before any is read.
        let mut lists: [&[Neighbor<V>]; STEP_VISITS] = [&[]; STEP_VISITS];
        let lists = &mut lists[..STEP_VISITS.min(ball.due_count - ball.done)];
        for (list, &index) in lists.iter_mut().zip(&due[ball.done..]) {
            let visit = &visits[index as usize];
            let arcs = graph.neighbors(side, visit.vertex);
            *list = arcs.get(visit.scanned as usize..).unwrap_or_default();
            prefetch_index(*list, 0);
            prefetch_index(*list, 2);
        }

        let (mut count, mut done, mut scanned) = (ball.count, ball.done, 0);
        let (mut due_count, mut deferred_count) = (ball.due_count, ball.deferred_count);
        let (half_arc, margin) = (0.5 * graph.lightest(), bounds.length * 1e-15);
        // A vertex beyond this has no arc of use, and needs no visit.
        let furthest = bounds.max_radius - half_arc;
        for &arcs in &*lists {
            let parent = due[done];
            let (start, mut taken) = (visits[parent as usize].distance, 0);
            let heaviest = least(2.0 * (ceiling - start), bounds.length - start) + margin;
            for arc in &arcs[..arcs.len().min(STEP_ARCS - scanned)] {
                if arc.weight > heaviest {
                    break;
                }
                taken += 1;
                if arc.tag != COMMITTED && !graph.admits(arc.tag) {
                    continue;
                }
                let (vertex, distance) = (arc.vertex, start + arc.weight);
                let stamps = &mut stamps[vertex.index() % SLOTS];
                let arrival = Visit {
                    distance,
                    vertex,
                    parent,
                    tag: arc.tag,
                    scanned: 0,
                    chained: stamps[side],
                };
                if let Some(index) = Ball::find(&other.visits, other.base, stamps[1 - side], vertex)
                {
                    let length = distance + other.visits[index as usize].distance;
                    let meeting = MeetingPoint {
                        length,
                        side,
                        arrival,
                        other: index,
                    };
                    if length < self.best.length {
                        self.best = meeting;
                    }
                    if length <= bounds.tie {
                        self.ties.push(meeting);
                    }
                }
                if distance > furthest {
                    continue;
                } else if let Some(known) = Ball::find(visits, base, stamps[side], vertex) {
                    let known = &mut visits[known as usize];
                    if known.distance <= distance {
                        continue;
                    }
                    known.scanned = u32::MAX;
                    ball.revisits += 1;
                }
                graph.prefetch(side, vertex);
                stamps[side] = base + count as u32;
                visits[count] = arrival;
                // It is written to both lists and counted in one, which needs no branch.
                due[due_count] = count as u32;
                deferred[deferred_count] = (distance + half_arc, count as u32);
                let is_due = distance + half_arc <= ceiling;
                due_count += usize::from(is_due);
                deferred_count += usize::from(!is_due);
                count += 1;
            }
            let visit = &mut visits[parent as usize];
            visit.scanned = visit.scanned.saturating_add(taken as u32);
            scanned += taken;
            if scanned == STEP_ARCS {
                break;
            }
            done += 1;
            if let Some(next) = arcs.get(taken) {
                let radius = start + 0.5 * next.weight;
                deferred[deferred_count] = (radius, parent);
                let is_of_use =
                    (radius <= bounds.max_radius) & (start + next.weight <= bounds.length);
                deferred_count += usize::from(is_of_use);
            }
            if self.best.length <= bounds.enough {
                break;
            }
        }

        let work = (done - ball.done + scanned) as u64;
        (ball.count, ball.done) = (count, done);
        (ball.due_count, ball.deferred_count) = (due_count, deferred_count);
        ball.end_step(work);
    }

    /// After a single query that ended in a tie: one side's best ways to the vertices at which the
    /// balls met. Every path within the limit has such a vertex, and is in the other ball after it.
    pub fn tied_visits(&self, side: usize) -> impl Iterator<Item = Visit<V>> {
        self.ties.iter().map(move |tie| {
            let index = self.visit_index(side, tie.arrival.vertex);
            let stored = self.balls[side].visits[index as usize];
            let is_better = tie.side == side && tie.arrival.distance < stored.distance;
            if is_better { tie.arrival } else { stored }
        })
    }

    /// The vertices of the path that was found, from the source. Over edges of weight 0 it may loop.
    pub fn route(&self) -> Vec<V> {
        let mut lasts = [self.best.other; 2];
        lasts[self.best.side] = self.best.arrival.parent;
        let half = |side: usize| {
            self.balls[side]
                .way_back(lasts[side])
                .map(|visit| visit.vertex)
        };
        let mut route: Vec<V> = half(FORWARD).collect();
        route.reverse();
        route.extend(half(BACKWARD));
        route
    }

    /// Shows `see` the tags along the path that was found.
    #[inline]
    pub fn trace(&self, mut see: impl FnMut(Tag)) {
        let MeetingPoint {
            side,
            arrival,
            other,
            ..
        } = self.best;
        self.trace_visit(side, &arrival, &mut see);
        (self.balls[1 - side].way_back(other)).for_each(|visit| see(visit.tag));
    }

    /// Shows `see` the tags along one side's way to a visit.
    #[inline]
    pub fn trace_visit(&self, side: usize, visit: &Visit<V>, mut see: impl FnMut(Tag)) {
        see(visit.tag);
        (self.balls[side].way_back(visit.parent)).for_each(|visit| see(visit.tag));
    }
}
