//! The bottleneck from one vertex to another in a directed graph.
//!
//! Two floods spread over the arcs up to one level: forwards from the source, and backwards from the
//! target. When either is shut in, no path is that low, and the level rises to its lightest way out.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use crate::paths::adjacency::arcs::Adjacency;
use crate::runtime::monitor::checkpoint;

/// The most arcs that a side takes in one turn.
const TURN: usize = 16;

#[derive(Clone, Copy, Default)]
struct Mark {
    /// The query that reached this vertex.
    query: u32,
    parent: u32,
}

/// A vertex, and the first of its arcs that has not been taken.
type Front = (u32, u32);

#[derive(Default)]
struct Side {
    ready: VecDeque<Front>,
    /// Those whose next arc is above the level, by the bits of its weight.
    held: BinaryHeap<Reverse<(u64, Front)>>,
    work: usize,
}

pub(crate) struct Flood {
    marks: Vec<[Mark; 2]>,
    sides: [Side; 2],
    query: u32,
    /// A vertex that both sides have reached.
    meeting: u32,
}

impl Flood {
    pub fn new(vertices: usize) -> Self {
        Self {
            marks: vec![Default::default(); vertices],
            sides: Default::default(),
            query: 0,
            meeting: 0,
        }
    }

    /// The greater of `floor` and the bottleneck between two distinct vertices, if it is up to `ceiling`.
    pub fn between(
        &mut self,
        network: &impl Adjacency,
        ends: [u32; 2],
        floor: f64,
        ceiling: f64,
    ) -> Option<f64> {
        self.start(ends);
        let mut level = floor;
        for turn in 0u64.. {
            if turn % (1 << 12) == 0 {
                checkpoint();
            }
            if let Some(shut) = self.sides.iter().find(|side| side.ready.is_empty()) {
                level = f64::from_bits(shut.held.peek()?.0.0);
                if level > ceiling {
                    break;
                }
                self.sides.iter_mut().for_each(|side| side.release(level));
            }
            let side = usize::from(self.sides[0].work > self.sides[1].work);
            if self.spread(network, side, level, ceiling) {
                return Some(level);
            }
        }
        None
    }

    fn start(&mut self, ends: [u32; 2]) {
        if self.query == u32::MAX {
            *self = Self::new(self.marks.len());
        }
        self.query += 1;
        for (index, (side, end)) in self.sides.iter_mut().zip(ends).enumerate() {
            side.ready.clear();
            side.held.clear();
            side.ready.push_back((end, 0));
            side.work = 0;
            self.marks[end as usize][index] = Mark {
                query: self.query,
                parent: end,
            };
        }
    }

    /// Takes some arcs of one side's next vertex, and returns whether they met the other side.
    fn spread(&mut self, network: &impl Adjacency, index: usize, level: f64, ceiling: f64) -> bool {
        let (side, lists) = (&mut self.sides[index], index as u32 * network.back());
        let (vertex, first) = side.ready.pop_front().expect("neither side is shut in");
        let arcs = network.arcs(lists + vertex);
        side.work += 1;
        for (place, arc) in arcs.iter().enumerate().skip(first as usize) {
            let front = (vertex, place as u32);
            if arc.weight > level {
                side.held.extend(
                    (arc.weight <= ceiling).then_some(Reverse((arc.weight.to_bits(), front))),
                );
                break;
            } else if place == first as usize + TURN {
                side.ready.push_back(front);
                break;
            }
            side.work += 1;
            let marks = &mut self.marks[arc.to as usize];
            if marks[index].query != self.query {
                marks[index] = Mark {
                    query: self.query,
                    parent: vertex,
                };
                if marks[1 - index].query == self.query {
                    self.meeting = arc.to;
                    return true;
                }
                network.expect(lists + arc.to);
                side.ready.push_back((arc.to, 0));
            }
        }
        false
    }

    /// The vertices of the path that was found last.
    pub fn route(&self) -> Vec<u32> {
        let half = |side: usize| {
            let parent = move |&vertex: &u32| {
                Some(self.marks[vertex as usize][side].parent).filter(|&parent| parent != vertex)
            };
            std::iter::successors(Some(self.meeting), parent)
        };
        let mut route: Vec<u32> = half(0).collect();
        route.reverse();
        route.extend(half(1).skip(1));
        route
    }
}

impl Side {
    fn release(&mut self, level: f64) {
        while let Some(&Reverse((_, front))) =
            self.held.peek().filter(|next| next.0.0 <= level.to_bits())
        {
            self.held.pop();
            self.ready.push_back(front);
        }
    }
}
