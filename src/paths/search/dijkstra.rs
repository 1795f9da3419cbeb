//! Dijkstra's algorithm from one end or both.
//!
//! The forward half is kept between queries from one source, and is grown the more eagerly the
//! more of them remain. One target thus gets a balanced bidirectional search, and many targets
//! share what is nearly a single search.

use super::marks::{BACKWARD, FORWARD, Marks, Step};
use super::queue::{Group, Popped, Queue};
use crate::graph::edge::Edge;
use crate::paths::adjacency::arcs::{Adjacency, SETTLED, Tag};
use crate::paths::rounding::Rounding;
use crate::runtime::monitor::checkpoint;

#[derive(Clone)]
struct Half {
    queue: Queue,
    /// Vertices and arcs scanned since this half started.
    work: u64,
}

/// The shortest path found: its length, and the arc on which the halves met.
#[derive(Clone, Copy, Default)]
struct Meeting {
    length: f64,
    /// `None` for a half that has no part in the path.
    ends: [Option<u32>; 2],
    tag: Tag,
}

#[derive(Clone)]
pub(crate) struct Search<M> {
    marks: M,
    halves: [Half; 2],
    meeting: Meeting,
    /// The forward half goes no further than this.
    reach: f64,
    /// The distances that the queues should expect.
    span: f64,
    /// Vertices and arcs scanned by halves that have ended.
    past_work: u64,
}

impl<M: Marks> Search<M> {
    pub fn new(marks: M) -> Self {
        let half = Half {
            queue: Queue::new(),
            work: 0,
        };
        Self {
            marks,
            halves: [half.clone(), half],
            meeting: Meeting::default(),
            reach: 0.0,
            span: 0.0,
            past_work: 0,
        }
    }

    /// Vertices and arcs scanned so far.
    pub fn work(&self) -> u64 {
        self.past_work + self.halves[FORWARD].work + self.halves[BACKWARD].work
    }

    /// Begins queries from `source` for distances up to `reach`, of which most are below `span`.
    /// The network must not change while they last.
    pub fn start(&mut self, source: u32, reach: f64, span: f64) {
        checkpoint();
        (self.reach, self.span) = (reach.min(f64::MAX), span);
        self.restart::<FORWARD>(source);
    }

    fn restart<const SIDE: usize>(&mut self, origin: u32) {
        let half = &mut self.halves[SIDE];
        self.past_work += std::mem::take(&mut half.work);
        half.queue.reset(self.span);
        half.queue.push(0.0, origin);
        self.marks.clear::<SIDE>();
        self.marks.set::<SIDE>(
            origin,
            0.0,
            Step {
                from: origin,
                tag: SETTLED,
            },
        );
    }

    /// Expands the next few vertices of one half, and returns false if there are none. Paths are
    /// followed as far as `reach`, and those within `radius` are queued. `lists` is added to a vertex
    /// for its arcs.
    #[inline]
    fn expand<'a, const SIDE: usize>(
        &mut self,
        (network, lists): (&'a impl Adjacency, u32),
        group: &mut Group<'a>,
        reach: f64,
        radius: f64,
    ) -> bool {
        let (half, marks) = (&mut self.halves[SIDE], &mut self.marks);
        let current = |vertex| marks.distances(vertex)[SIDE];
        let expect = |vertex| marks.expect(vertex);
        let Some(group) = half
            .queue
            .pop_group((network, lists), current, expect, group)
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
                if further > reach {
                    break;
                }
                scanned += 1;
                let known = marks.distances(arc.to);
                let through = further + known[1 - SIDE];
                if through < self.meeting.length && network.admits(arc.tag) {
                    let mut ends = [Some(arc.to); 2];
                    ends[SIDE] = Some(vertex);
                    self.meeting = Meeting {
                        length: through,
                        ends,
                        tag: arc.tag,
                    };
                }
                if (further < known[SIDE]) & (further <= radius) && network.admits(arc.tag) {
                    network.expect(lists + arc.to);
                    marks.set::<SIDE>(
                        arc.to,
                        further,
                        Step {
                            from: vertex,
                            tag: arc.tag,
                        },
                    );
                    half.queue.push(further, arc.to);
                }
            }
        }
        half.work += scanned;
        if (half.work ^ (half.work - scanned)) >> 16 != 0 {
            checkpoint();
        }
        true
    }

    /// The length of a path to `target` that is at most `enough`; failing that the distance, if it
    /// is at most `limit`; failing that, more than `limit`. `later` more queries will follow from
    /// this source.
    pub fn measure(
        &mut self,
        network: &impl Adjacency,
        target: u32,
        enough: f64,
        limit: f64,
        later: usize,
    ) -> f64 {
        self.meeting = Meeting {
            length: self.distance(target),
            ends: [Some(target), None],
            tag: SETTLED,
        };
        if self.meeting.length <= enough {
            return self.meeting.length;
        }
        self.restart::<BACKWARD>(target);
        let (shares, mut group) = (later as u64 + 1, Group::default());
        let mut floors = [self.halves[FORWARD].queue.floor(), 0.0];
        let mut next_costs = [
            self.next_cost::<FORWARD>(network),
            self.next_cost::<BACKWARD>(network),
        ];
        loop {
            let bound = limit.min(self.meeting.length).min(f64::MAX);
            // A path not yet found leads from one queue to the other, over at least one more edge.
            let slack = bound - network.lightest();
            if self.meeting.length <= enough || floors[FORWARD] + floors[BACKWARD] > slack {
                return self.meeting.length;
            }
            if next_costs[FORWARD] <= shares * next_costs[BACKWARD] {
                // Likewise, a vertex that the other half has not reached is beyond its floor.
                let radius = if later == 0 {
                    slack - floors[BACKWARD]
                } else {
                    self.reach
                };
                self.expand::<FORWARD>((network, 0), &mut group, self.reach, radius);
                floors[FORWARD] = self.halves[FORWARD].queue.floor();
                next_costs[FORWARD] = self.next_cost::<FORWARD>(network);
            } else {
                self.expand::<BACKWARD>(
                    (network, network.back()),
                    &mut group,
                    bound,
                    slack - floors[FORWARD],
                );
                floors[BACKWARD] = self.halves[BACKWARD].queue.floor();
                next_costs[BACKWARD] = self.next_cost::<BACKWARD>(network);
            }
        }
    }

    /// A half's work once it has expanded one more vertex. Looking ahead keeps clear of hubs.
    #[inline]
    fn next_cost<const SIDE: usize>(&self, network: &impl Adjacency) -> u64 {
        let (half, lists) = (&self.halves[SIDE], SIDE as u32 * network.back());
        half.work
            + half
                .queue
                .peek()
                .map_or(0, |vertex| u64::from(network.degree(lists + vertex)))
    }

    /// The length of a path of at most `limit` between the ends of `edge`, the first of which is the
    /// source, if there is one.
    ///
    /// Whether there is, is for Dijkstra's algorithm in `f64` to say, run from the end that `referee`
    /// names, or along the arcs of a directed graph. That is done only if the faster search ends too
    /// close to the limit to tell.
    pub fn within(
        &mut self,
        network: &impl Adjacency,
        edge: &Edge,
        (limit, rounding): (f64, Rounding),
        later: usize,
        referee: &dyn Fn(&Edge) -> u32,
    ) -> Option<f64> {
        let (surely, perhaps) = (
            rounding.surely_within(limit),
            rounding.perhaps_within(limit),
        );
        let length = self.measure(network, edge.b, surely, perhaps, later);
        if length <= surely || length > perhaps {
            return (length <= surely).then_some(length);
        }
        let origin = if network.back() == 0 {
            referee(edge)
        } else {
            edge.a
        };
        let target = edge.a ^ edge.b ^ origin;
        self.restart::<BACKWARD>(origin);
        let mut group = Group::default();
        while self.marks.distances(target)[BACKWARD] > limit
            && self.expand::<BACKWARD>((network, 0), &mut group, limit, limit)
        {}
        self.meeting = Meeting {
            length: self.marks.distances(target)[BACKWARD],
            ends: [None, Some(target)],
            tag: SETTLED,
        };
        Some(self.meeting.length).filter(|&length| length <= limit)
    }

    /// Finds the distance from the source to every vertex within reach.
    pub fn exhaust(&mut self, network: &impl Adjacency) {
        let mut group = Group::default();
        while self.expand::<FORWARD>((network, 0), &mut group, self.reach, self.reach) {}
    }

    /// The distance that [`Self::exhaust`] found.
    #[inline]
    pub fn distance(&self, vertex: u32) -> f64 {
        self.marks.distances(vertex)[FORWARD]
    }

    /// The vertices from the source to `vertex`, which the forward half has reached.
    pub fn route_to(&self, vertex: u32) -> Vec<u32> {
        let mut route: Vec<u32> = self.ancestors::<FORWARD>(Some(vertex)).collect();
        route.reverse();
        route
    }

    /// The vertices of the path whose length [`Self::measure`] returned.
    pub fn measured_route(&self) -> Vec<u32> {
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

    /// Shows `see` the tags along the path that [`Self::within`] found.
    #[inline]
    pub fn trace(&self, mut see: impl FnMut(Tag)) {
        let [near, far] = self.meeting.ends;
        see(self.meeting.tag);
        (self.ancestors::<FORWARD>(near)).for_each(|v| see(self.marks.step::<FORWARD>(v).tag));
        (self.ancestors::<BACKWARD>(far)).for_each(|v| see(self.marks.step::<BACKWARD>(v).tag));
    }

    fn ancestors<const SIDE: usize>(&self, vertex: Option<u32>) -> impl Iterator<Item = u32> {
        std::iter::successors(vertex, |&v| {
            Some(self.marks.step::<SIDE>(v).from).filter(|&parent| parent != v)
        })
    }
}
