//! Dijkstra's algorithm from one end or both.
//!
//! The forward half is kept between queries from one source, and is grown the more eagerly the
//! more of them remain. One target thus gets a balanced bidirectional search, and many targets
//! share what is nearly a single search.

use super::network::Network;
use super::queue::{Group, Popped, Queue};
use crate::graph::edge::Edge;
use crate::runtime::monitor::checkpoint;

const FORWARD: usize = 0;
const BACKWARD: usize = 1;

/// How far two ways of adding up one path's weights can differ.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rounding {
    /// A relative bound. It is 0 if all sums are exact.
    pub error: f64,
}

impl Rounding {
    /// For paths among `vertices`, whose weights are `whole` numbers or not, up to `heaviest`.
    pub fn new(vertices: usize, whole: bool, heaviest: f64) -> Self {
        // A bound on a distance may follow two paths.
        let terms = 2.0 * vertices as f64 + 4.0;
        let exact = whole && terms * heaviest < (1u64 << 53) as f64;
        Self {
            error: if exact { 0.0 } else { terms * f64::EPSILON },
        }
    }

    /// A path that any way of adding puts at or below this is within `limit` by every way.
    #[inline]
    pub fn surely_within(self, limit: f64) -> f64 {
        limit * (1.0 - self.error)
    }

    /// A path that any way of adding puts above this is beyond `limit` by every way.
    #[inline]
    pub fn perhaps_within(self, limit: f64) -> f64 {
        (limit * (1.0 + self.error)).min(f64::MAX)
    }
}

#[derive(Clone)]
struct Half {
    queue: Queue,
    reached: Vec<u32>,
    /// Each reached vertex's predecessor, if routes are wanted.
    parents: Vec<u32>,
    /// Vertices and arcs scanned since this half started.
    work: u64,
}

/// The shortest path found between the halves: its length, and the arc on which they met.
#[derive(Clone, Copy)]
struct Meeting {
    length: f64,
    ends: [u32; 2],
}

#[derive(Clone)]
pub(crate) struct Search {
    /// From the source and from the target.
    distances: Vec<[f64; 2]>,
    halves: [Half; 2],
    meeting: Meeting,
    /// The forward half goes no further than this.
    reach: f64,
    /// The distances that the queues should expect.
    span: f64,
    /// Vertices and arcs scanned by halves that have ended.
    past_work: u64,
}

impl Search {
    pub fn new(vertices: usize) -> Self {
        let half = Half {
            queue: Queue::new(),
            reached: Vec::new(),
            parents: Vec::new(),
            work: 0,
        };
        Self {
            distances: vec![[f64::INFINITY; 2]; vertices],
            halves: [half.clone(), half],
            meeting: Meeting {
                length: f64::INFINITY,
                ends: [0; 2],
            },
            reach: 0.0,
            span: 0.0,
            past_work: 0,
        }
    }

    /// A search that can also tell the routes it finds.
    pub fn with_routes(vertices: usize) -> Self {
        let mut search = Self::new(vertices);
        for half in &mut search.halves {
            half.parents = vec![0; vertices];
        }
        search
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
        for vertex in half.reached.drain(..) {
            self.distances[vertex as usize][SIDE] = f64::INFINITY;
        }
        self.past_work += std::mem::take(&mut half.work);
        half.queue.reset(self.span);
        half.queue.push(0.0, origin);
        half.reached.push(origin);
        if let Some(parent) = half.parents.get_mut(origin as usize) {
            *parent = origin;
        }
        self.distances[origin as usize][SIDE] = 0.0;
    }

    /// Expands the next few vertices of one half, and returns false if there are none. Paths are
    /// followed as far as `reach`, and those within `radius` are queued.
    #[inline]
    fn expand<'a, const SIDE: usize>(
        &mut self,
        network: &'a Network,
        group: &mut Group<'a>,
        reach: f64,
        radius: f64,
    ) -> bool {
        let half = &mut self.halves[SIDE];
        let Some(group) =
            half.queue
                .pop_group(network, &self.distances, |known| known[SIDE], group)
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
                let known = &mut self.distances[arc.to as usize];
                let through = further + known[1 - SIDE];
                if through < self.meeting.length {
                    let ends = if SIDE == FORWARD {
                        [vertex, arc.to]
                    } else {
                        [arc.to, vertex]
                    };
                    self.meeting = Meeting {
                        length: through,
                        ends,
                    };
                }
                if (further < known[SIDE]) & (further <= radius) {
                    known[SIDE] = further;
                    network.expect(arc.to);
                    half.reached.push(arc.to);
                    half.queue.push(further, arc.to);
                    if let Some(parent) = half.parents.get_mut(arc.to as usize) {
                        *parent = vertex;
                    }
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
        network: &Network,
        target: u32,
        enough: f64,
        limit: f64,
        later: usize,
    ) -> f64 {
        self.meeting = Meeting {
            length: self.distances[target as usize][FORWARD],
            ends: [target; 2],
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
                self.expand::<FORWARD>(network, &mut group, self.reach, radius);
                floors[FORWARD] = self.halves[FORWARD].queue.floor();
                next_costs[FORWARD] = self.next_cost::<FORWARD>(network);
            } else {
                self.expand::<BACKWARD>(network, &mut group, bound, slack - floors[FORWARD]);
                floors[BACKWARD] = self.halves[BACKWARD].queue.floor();
                next_costs[BACKWARD] = self.next_cost::<BACKWARD>(network);
            }
        }
    }

    /// A half's work once it has expanded one more vertex. Looking ahead keeps clear of hubs.
    #[inline]
    fn next_cost<const SIDE: usize>(&self, network: &Network) -> u64 {
        let half = &self.halves[SIDE];
        half.work
            + half
                .queue
                .peek()
                .map_or(0, |vertex| u64::from(network.degree(vertex)))
    }

    /// Whether the ends of `edge`, the first being the source, are at most `limit` apart.
    ///
    /// The answer is that of Dijkstra's algorithm in `f64` from the end with the smaller id. That
    /// is run only if the faster search ends too close to the limit to tell.
    pub fn within(
        &mut self,
        network: &Network,
        edge: &Edge,
        limit: f64,
        rounding: Rounding,
        later: usize,
    ) -> bool {
        let (surely, perhaps) = (
            rounding.surely_within(limit),
            rounding.perhaps_within(limit),
        );
        let length = self.measure(network, edge.b, surely, perhaps, later);
        if length <= surely || length > perhaps {
            return length <= surely;
        }
        let target = edge.a.max(edge.b) as usize;
        self.restart::<BACKWARD>(edge.a.min(edge.b));
        let mut group = Group::default();
        while self.distances[target][BACKWARD] > limit
            && self.expand::<BACKWARD>(network, &mut group, limit, limit)
        {}
        self.distances[target][BACKWARD] <= limit
    }

    /// Finds the distance from the source to every vertex within reach.
    pub fn exhaust(&mut self, network: &Network) {
        let mut group = Group::default();
        while self.expand::<FORWARD>(network, &mut group, self.reach, self.reach) {}
    }

    /// The distance that [`Self::exhaust`] found.
    #[inline]
    pub fn distance(&self, vertex: u32) -> f64 {
        self.distances[vertex as usize][FORWARD]
    }

    /// The vertices from the source to `vertex`, which the forward half has reached.
    pub fn route_to(&self, vertex: u32) -> Vec<u32> {
        let mut route: Vec<u32> = self.ancestors::<FORWARD>(vertex).collect();
        route.reverse();
        route
    }

    /// The vertices of the path whose length [`Self::measure`] returned.
    pub fn measured_route(&self) -> Vec<u32> {
        let [near, far] = self.meeting.ends;
        let mut route = self.route_to(near);
        if near != far {
            for vertex in self.ancestors::<BACKWARD>(far) {
                // Over edges of weight 0, the halves may have crossed before they met.
                if self.distance(vertex).is_finite()
                    && let Some(at) = route.iter().position(|&v| v == vertex)
                {
                    route.truncate(at);
                }
                route.push(vertex);
            }
        }
        route
    }

    fn ancestors<const SIDE: usize>(&self, vertex: u32) -> impl Iterator<Item = u32> {
        let parents = &self.halves[SIDE].parents;
        std::iter::successors(Some(vertex), |&v| {
            Some(parents[v as usize]).filter(|&parent| parent != v)
        })
    }
}
