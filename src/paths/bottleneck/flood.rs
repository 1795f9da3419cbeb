//! The bottleneck from one vertex to another in a directed graph.
//!
//! Two floods spread over the arcs up to one level: forwards from the source, and backwards from the
//! target. When either is shut in, no path is that low, and the level rises to its lightest way out.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use crate::paths::adjacency::arcs::Adjacency;
use crate::paths::search::marks::{BACKWARD, FORWARD};
use crate::runtime::monitor::checkpoint;

/// The most arcs that a side takes in one turn.
const TURN: usize = 16;

#[derive(Clone, Copy, Default)]
struct Mark {
    /// The level at which it was reached.
    level: f64,
    /// The flood that reached it.
    flood: u32,
    parent: u32,
}

/// A vertex, and the first of its arcs that has not been taken.
type Front = (u32, u32);

#[derive(Default)]
struct Side {
    flood: u32,
    ready: VecDeque<Front>,
    /// Those whose next arc is above the level, by the bits of its weight.
    held: BinaryHeap<Reverse<(u64, Front)>>,
    work: usize,
}

impl Side {
    fn way_out(&self) -> Option<f64> {
        self.held.peek().map(|next| f64::from_bits(next.0.0))
    }

    fn release(&mut self, level: f64) {
        while self.way_out().is_some_and(|weight| weight <= level) {
            self.ready.extend(self.held.pop().map(|next| next.0.1));
        }
    }
}

pub(crate) struct Flood {
    marks: Vec<[Mark; 2]>,
    sides: [Side; 2],
    /// A vertex that both sides have reached.
    meeting: u32,
}

impl Flood {
    pub fn new(vertices: usize) -> Self {
        Self {
            marks: vec![Default::default(); vertices],
            sides: Default::default(),
            meeting: 0,
        }
    }

    /// Begins queries from `source`.
    pub fn start(&mut self, source: u32) {
        self.restart(FORWARD, source);
    }

    /// The vertices and arcs scanned from the source, and towards the last target.
    pub fn work(&self) -> usize {
        self.sides[FORWARD].work + self.sides[BACKWARD].work
    }

    fn restart(&mut self, index: usize, vertex: u32) {
        checkpoint();
        let side = &mut self.sides[index];
        if side.flood == u32::MAX {
            self.marks
                .iter_mut()
                .for_each(|marks| marks[index].flood = 0);
            side.flood = 0;
        }
        (side.flood, side.work) = (side.flood + 1, 0);
        side.ready.clear();
        side.held.clear();
        side.ready.push_back((vertex, 0));
        self.marks[vertex as usize][index] = Mark {
            level: 0.0,
            flood: side.flood,
            parent: vertex,
        };
    }

    /// The greater of `floor` and the bottleneck to `target`, if that is up to `ceiling`.
    ///
    /// `later` more queries will follow from this source, and share its flood. Unless that was
    /// [exhausted](Self::exhaust), each one's floor must be at least the ceiling of the one before.
    pub fn measure(
        &mut self,
        network: &impl Adjacency,
        target: u32,
        (floor, ceiling): (f64, f64),
        later: usize,
    ) -> Option<f64> {
        self.restart(BACKWARD, target);
        let known = self.marks[target as usize][FORWARD];
        if known.flood == self.sides[FORWARD].flood {
            self.meeting = target;
            return Some(known.level.max(floor)).filter(|&level| level <= ceiling);
        }
        let mut level = floor;
        self.sides[FORWARD].release(level);
        loop {
            if let Some(shut) = self.sides.iter().find(|side| side.ready.is_empty()) {
                level = shut.way_out().filter(|&weight| weight <= ceiling)?;
                self.sides.iter_mut().for_each(|side| side.release(level));
                continue;
            }
            let side =
                usize::from(self.sides[FORWARD].work > (later + 1) * self.sides[BACKWARD].work);
            if self.spread(network, side, level) {
                return Some(level);
            }
        }
    }

    /// Finds the bottleneck from a source that has had no query to every vertex.
    pub fn exhaust(&mut self, network: &impl Adjacency) {
        let mut level = Some(0.0);
        while let Some(now) = level {
            self.sides[FORWARD].release(now);
            while !self.sides[FORWARD].ready.is_empty() {
                self.spread(network, FORWARD, now);
            }
            level = self.sides[FORWARD].way_out();
        }
    }

    /// Takes some arcs of one side's next vertex, and returns whether they met the other side.
    fn spread(&mut self, network: &impl Adjacency, index: usize, level: f64) -> bool {
        let (theirs, lists) = (self.sides[1 - index].flood, index as u32 * network.back());
        let side = &mut self.sides[index];
        let (vertex, first) = side.ready.pop_front().expect("it is not shut in");
        let mut has_met = false;
        if side.work % (1 << 16) <= TURN {
            checkpoint();
        }
        side.work += 1;
        for (place, arc) in network
            .arcs(lists + vertex)
            .iter()
            .enumerate()
            .skip(first as usize)
        {
            let front = (vertex, place as u32);
            if arc.weight > level {
                side.held.push(Reverse((arc.weight.to_bits(), front)));
                break;
            } else if has_met || place == first as usize + TURN {
                side.ready.push_back(front);
                break;
            }
            side.work += 1;
            let marks = &mut self.marks[arc.to as usize];
            if marks[index].flood != side.flood {
                marks[index] = Mark {
                    level,
                    flood: side.flood,
                    parent: vertex,
                };
                (self.meeting, has_met) = (arc.to, marks[1 - index].flood == theirs);
                network.expect(lists + arc.to);
                side.ready.push_back((arc.to, 0));
            }
        }
        has_met
    }

    /// The vertices of the path that was found last.
    pub fn route(&self) -> Vec<u32> {
        let half = |side: usize| {
            let parent = move |&vertex: &u32| {
                Some(self.marks[vertex as usize][side].parent).filter(|&parent| parent != vertex)
            };
            std::iter::successors(Some(self.meeting), parent)
        };
        let mut route: Vec<u32> = half(FORWARD).collect();
        route.reverse();
        route.extend(half(BACKWARD).skip(1));
        route
    }
}
