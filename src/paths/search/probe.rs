//! The distance between two vertices, up to a limit, with less work than Dijkstra's algorithm.
//!
//! A ball grows around each, and takes in an arc at the *time* when it reaches the arc's middle.
//! The two times of an edge add up to the length of its path. So once the earliest times that are
//! left on the two sides add up to more than the limit, every path within it has been met. Most of
//! a ball lies near its rim, and is thus spared all but its lightest arcs.
//!
//! A ball grows in a few stages. Inside one it goes breadth first, many vertices at a step, which
//! needs no priority queue and waits for many reads of memory at once. A vertex whose distance
//! improves is visited again; where that happens often, the probe gives up.

use prefetch_index::prefetch_index;

use super::marks::{BACKWARD, FORWARD};
use crate::paths::adjacency::arcs::{Adjacency, Arc, SETTLED, Tag};
use crate::paths::adjacency::shared::View;
use crate::runtime::monitor::checkpoint;

/// The most visits in one step, and the most arcs.
const VISITS: usize = 32;
const ARCS: usize = 128;
/// The width of a stage, as a part of the distances expected. Queries of less work than [`SMALL`] take twice that.
const STRIDE: f64 = 0.25;
const SMALL: f64 = 48.0;
/// A ball finds its visits by the low bits of their vertices, in a table that stays in cache.
const SLOTS: usize = if cfg!(test) { 1 << 5 } else { 1 << 15 };
/// A larger ball would have too many visits in each slot.
const MOST_VISITS: usize = 4 * SLOTS;
/// The table is cleared once this many stamps are used up.
const MOST_STAMPS: u32 = if cfg!(test) { 1 << 12 } else { 1 << 30 };
/// Beyond these limits, halves and margins are not exact enough.
const LIMITS: std::ops::Range<f64> = 1e-290..1e290;

/// One way to a vertex.
#[derive(Clone, Copy)]
struct Visit {
    distance: f64,
    vertex: u32,
    /// The visit before it, and the tag of the arc from there.
    parent: u32,
    tag: Tag,
    /// How many of the vertex's arcs it has taken in, or [`Self::OUTDONE`].
    scanned: u32,
    /// The stamp that it replaced in its slot.
    earlier: u32,
}

impl Visit {
    /// A shorter way to its vertex has been found.
    const OUTDONE: u32 = u32::MAX;
    /// Stands first among the visits, for any vertex that has none.
    const NONE: Self = Self {
        distance: f64::INFINITY,
        vertex: 0,
        parent: 0,
        tag: SETTLED,
        scanned: 0,
        earlier: 0,
    };
}

#[derive(Default)]
struct Ball {
    /// The first `count` are this ball's. The rest is room, as in the next two.
    visits: Vec<Visit>,
    count: usize,
    /// The visits of this stage, of which the first `done` are dealt with.
    due: Vec<u32>,
    dues: usize,
    done: usize,
    /// The visits for later stages, each with a time that its next arc is no earlier than.
    later: Vec<(f64, u32)>,
    laters: usize,
    /// A visit's stamp is its index plus this, so a new ball need not clear the table.
    base: u32,
    /// All arcs before the floor have been taken in. This stage takes those up to the target.
    floor: f64,
    target: f64,
    /// Whenever the work passes the budget, the stride and what is left of the stage are halved.
    /// That keeps a ball from running far beyond a hub.
    stride: f64,
    budget: u64,
    /// Visits and arcs scanned, and the visits that were not their vertex's first.
    work: u64,
    revisits: usize,
}

/// What one step may do.
#[derive(Clone, Copy)]
struct Bounds {
    enough: f64,
    /// Arcs up to this time are taken in, and those after the horizon are of no use.
    until: f64,
    horizon: f64,
    /// No path is followed further.
    reach: f64,
}

/// The lesser of two times, in one instruction.
#[inline(always)]
fn least(x: f64, y: f64) -> f64 {
    if x < y { x } else { y }
}

/// The index of a vertex's latest visit, given the stamp in its slot.
#[inline(always)]
fn find(visits: &[Visit], base: u32, mut stamp: u32, vertex: u32) -> Option<u32> {
    while stamp > base {
        let visit = &visits[(stamp - base) as usize];
        if visit.vertex == vertex {
            return Some(stamp - base);
        }
        stamp = visit.earlier;
    }
    None
}

impl Ball {
    /// Makes room for one step. No list has more entries than there are visits.
    #[inline]
    fn reserve(&mut self) {
        if self.count + ARCS + 2 > self.visits.len() {
            let room = 2 * (self.count + ARCS + 2);
            self.visits.resize(room, Visit::NONE);
            self.due.resize(room, 0);
            self.later.resize(room, (0.0, 0));
        }
    }

    /// Begins a stage if none is under way, and returns the time up to which arcs are due.
    #[inline]
    fn plan(&mut self, bounds: Bounds) -> f64 {
        if self.done == self.dues {
            self.target = least(self.floor + self.stride, bounds.until);
            self.budget = 3 * self.work + 64;
            let (later, due) = (&mut self.later[..self.laters], &mut self.due[..self.laters]);
            let (mut dues, mut laters) = (0, 0);
            for i in 0..later.len() {
                let (time, visit) = later[i];
                (due[dues], later[laters]) = (visit, (time, visit));
                dues += usize::from(time <= self.target);
                laters += usize::from(time > self.target);
            }
            (self.done, self.dues, self.laters) = (0, dues, laters);
        } else if self.work > self.budget {
            self.stride *= 0.5;
            self.target = self.floor + 0.5 * (self.target - self.floor);
            self.budget = self.work + self.work / 2;
        }
        least(self.target, bounds.until)
    }

    /// Takes note of a step's work, and raises the floor if it has ended the stage.
    #[inline]
    fn conclude(&mut self, work: u64) {
        self.work += work;
        if (self.work ^ (self.work - work)) >> 16 != 0 {
            checkpoint();
        }
        if self.done == self.dues {
            // The bits of times order as the times do.
            let times = self.later[..self.laters]
                .iter()
                .map(|later| later.0.to_bits());
            self.floor = times.min().map_or(f64::INFINITY, f64::from_bits);
        }
    }
}

/// A path: an arc of one side's ball, and the other side's visit at its end.
#[derive(Clone, Copy)]
struct Meeting {
    length: f64,
    last: Visit,
    side: usize,
    theirs: u32,
}

pub(crate) struct Probe {
    /// For each side, the stamp of the latest visit in each slot.
    stamps: Box<[[u32; 2]; SLOTS]>,
    balls: [Ball; 2],
    /// The shortest path that this query has found.
    meeting: Meeting,
    /// The forward ball goes no further than this.
    reach: f64,
    span: f64,
    /// The stride that a ball begins with, as a part of the span.
    stride: f64,
    past_work: u64,
}

impl Probe {
    pub fn new() -> Self {
        Self {
            stamps: bytemuck::zeroed_box(),
            balls: Default::default(),
            meeting: Meeting {
                length: 0.0,
                last: Visit::NONE,
                side: FORWARD,
                theirs: 0,
            },
            reach: 0.0,
            span: 0.0,
            stride: STRIDE,
            past_work: 0,
        }
    }

    /// Vertices and arcs scanned so far.
    pub fn work(&self) -> u64 {
        self.past_work + self.balls[FORWARD].work + self.balls[BACKWARD].work
    }

    /// Small balls have little to gain from stages.
    pub fn prepare_for(&mut self, work: f64) {
        self.stride = if work < SMALL { 2.0 * STRIDE } else { STRIDE };
    }

    /// Begins queries from `source` for distances up to `reach`, of which most are below `span`.
    /// The network must not change while they last.
    #[inline]
    pub fn start(&mut self, source: u32, reach: f64, span: f64) {
        (self.reach, self.span) = (reach, span);
        self.restart::<FORWARD>(source);
    }

    #[inline]
    fn restart<const SIDE: usize>(&mut self, vertex: u32) {
        let ball = &mut self.balls[SIDE];
        self.past_work += std::mem::take(&mut ball.work);
        ball.base += std::mem::replace(&mut ball.count, 2) as u32;
        if ball.base > MOST_STAMPS {
            self.stamps.iter_mut().for_each(|stamps| stamps[SIDE] = 0);
            ball.base = 0;
        }
        ball.reserve();
        ball.visits[1] = Visit {
            distance: 0.0,
            vertex,
            ..Visit::NONE
        };
        (ball.later[0], ball.laters, ball.dues, ball.done) = ((0.0, 1), 1, 0, 0);
        (ball.revisits, ball.floor, ball.stride) = (0, 0.0, self.stride * self.span);
        self.stamps[vertex as usize % SLOTS][SIDE] = ball.base + 1;
    }

    /// A path to `target` of up to `enough`; failing that the distance, if it is up to `limit`;
    /// failing that, more than `limit`. `later` more queries will follow from this source.
    ///
    /// `None` if this is a case for Dijkstra's algorithm.
    pub fn measure(
        &mut self,
        network: &View<'_>,
        target: u32,
        (enough, limit): (f64, f64),
        later: usize,
    ) -> Option<f64> {
        let is_ordinary = |limit: f64| limit == 0.0 || LIMITS.contains(&limit);
        if !is_ordinary(self.reach) {
            return None;
        }
        self.restart::<BACKWARD>(target);
        let (Ball { visits, base, .. }, stamp) = (
            &self.balls[FORWARD],
            self.stamps[target as usize % SLOTS][FORWARD],
        );
        let theirs = find(visits, *base, stamp, target).unwrap_or(0);
        let length = visits[theirs as usize].distance;
        self.meeting = Meeting {
            length,
            last: Visit::NONE,
            side: BACKWARD,
            theirs,
        };
        while self.meeting.length > enough {
            let reach = least(limit, self.meeting.length);
            // A path that ties with the limit counts, and one that ties with the best does not.
            let total = least(limit * (1.0 + 1e-14), self.meeting.length.next_down());
            if !is_ordinary(reach) {
                return None;
            }
            let [forward, backward] = &self.balls;
            let horizons = [total - backward.floor, total - forward.floor];
            if forward.floor > horizons[FORWARD] || backward.floor > horizons[BACKWARD] {
                break;
            }
            let side = usize::from(forward.work > (later as u64 + 1) * backward.work);
            let ball = &self.balls[side];
            if ball.revisits > ball.count / 4 * 3 + 64 || ball.count > MOST_VISITS {
                return None;
            }
            let mut bounds = Bounds {
                enough,
                until: horizons[side],
                horizon: horizons[side],
                reach,
            };
            if side == FORWARD && later > 0 {
                (bounds.horizon, bounds.reach) = (self.reach, self.reach);
            }
            self.step(side, network, bounds);
        }
        Some(self.meeting.length)
    }

    /// Takes some arcs into one ball.
    #[inline(never)]
    fn step(&mut self, side: usize, network: &View<'_>, bounds: Bounds) {
        let (side, [forward, backward]) = (side % 2, &mut self.balls);
        let (ball, other) = if side == FORWARD {
            (forward, &*backward)
        } else {
            (backward, &*forward)
        };
        ball.reserve();
        let until = ball.plan(bounds);
        let room = ball.visits.len();
        let (visits, due, later) = (
            &mut ball.visits[..],
            &mut ball.due[..room],
            &mut ball.later[..room],
        );
        let (stamps, base) = (&mut *self.stamps, ball.base);
        let back = side as u32 * network.back();

        let mut lists: [&[Arc]; VISITS] = [&[]; VISITS];
        let lists = &mut lists[..VISITS.min(ball.dues - ball.done)];
        for (list, &index) in lists.iter_mut().zip(&due[ball.done..]) {
            let visit = &visits[index as usize];
            *list = network
                .arcs(back + visit.vertex)
                .get(visit.scanned as usize..)
                .unwrap_or_default();
            prefetch_index(*list, 0);
            prefetch_index(*list, 2);
        }

        let (mut count, mut dues, mut laters, mut done) =
            (ball.count, ball.dues, ball.laters, ball.done);
        let (least_step, margin, mut seen) = (0.5 * network.lightest(), bounds.reach * 1e-15, 0);
        let furthest = bounds.horizon - least_step;
        for &arcs in &*lists {
            let parent = due[done];
            let (start, mut taken) = (visits[parent as usize].distance, 0);
            let heaviest = least(2.0 * (until - start), bounds.reach - start) + margin;
            for arc in &arcs[..arcs.len().min(ARCS - seen)] {
                if arc.weight > heaviest {
                    break;
                }
                taken += 1;
                if arc.tag != SETTLED && !network.admits(arc.tag) {
                    continue;
                }
                let (distance, stamps) = (start + arc.weight, &mut stamps[arc.to as usize % SLOTS]);
                let visit = Visit {
                    distance,
                    vertex: arc.to,
                    parent,
                    tag: arc.tag,
                    scanned: 0,
                    earlier: stamps[side],
                };
                if let Some(theirs) = find(&other.visits, other.base, stamps[1 - side], arc.to) {
                    let length = distance + other.visits[theirs as usize].distance;
                    if length < self.meeting.length {
                        self.meeting = Meeting {
                            length,
                            last: visit,
                            side,
                            theirs,
                        };
                    }
                }
                if distance > furthest {
                    continue;
                } else if let Some(known) = find(visits, base, stamps[side], arc.to) {
                    let known = &mut visits[known as usize];
                    if known.distance <= distance {
                        continue;
                    }
                    known.scanned = Visit::OUTDONE;
                    ball.revisits += 1;
                }
                network.expect(back + arc.to);
                stamps[side] = base + count as u32;
                (visits[count], due[dues], later[laters]) =
                    (visit, count as u32, (distance + least_step, count as u32));
                let is_due = distance + least_step <= until;
                (count, dues, laters) = (
                    count + 1,
                    dues + usize::from(is_due),
                    laters + usize::from(!is_due),
                );
            }
            let visit = &mut visits[parent as usize];
            visit.scanned = visit.scanned.saturating_add(taken as u32);
            seen += taken;
            if seen == ARCS {
                break;
            }
            done += 1;
            if let Some(next) = arcs.get(taken) {
                let time = start + 0.5 * next.weight;
                later[laters] = (time, parent);
                laters +=
                    usize::from((time <= bounds.horizon) & (start + next.weight <= bounds.reach));
            }
            if self.meeting.length <= bounds.enough {
                break;
            }
        }

        let work = (done - ball.done + seen) as u64;
        (ball.count, ball.dues, ball.laters, ball.done) = (count, dues, laters, done);
        ball.conclude(work);
    }

    /// The vertices of the path that was found, from the source. Over edges of weight 0 it may loop.
    pub fn route(&self) -> Vec<u32> {
        let mut lasts = [self.meeting.theirs; 2];
        lasts[self.meeting.side] = self.meeting.last.parent;
        let mut route = Vec::new();
        for (side, mut index) in lasts.into_iter().enumerate() {
            route.reverse();
            while index > 0 {
                let visit = &self.balls[side].visits[index as usize];
                route.push(visit.vertex);
                index = visit.parent;
            }
        }
        route
    }

    /// Shows `see` the tags along the path that was found.
    #[inline]
    pub fn trace(&self, mut see: impl FnMut(Tag)) {
        let Meeting {
            last, side, theirs, ..
        } = self.meeting;
        see(last.tag);
        for (side, mut index) in [(side, last.parent), (1 - side, theirs)] {
            while index > 1 {
                let visit = &self.balls[side].visits[index as usize];
                see(visit.tag);
                index = visit.parent;
            }
        }
    }
}
