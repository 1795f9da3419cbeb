//! The part of the graph that one worker has learnt: its vertices' balls, which overlap.

use std::ops::Range;

use crate::graph::interner::Interner;
use crate::runtime::monitor::checkpoint;

/// A vertex that a breadth-first search reached.
#[derive(Clone, Copy)]
pub(super) struct Visit {
    pub vertex: u32,
    pub depth: u32,
    /// The index of the visit that reached it.
    pub parent: u32,
}

pub(super) struct Ball {
    pub visits: Vec<Visit>,
    /// The search stopped at the cap.
    pub dense: bool,
}

/// Neighbour lists by locally numbered vertex. Each is in the order of keys, and a hub's is cut
/// short where it alone exceeds the cap. A search therefore runs alike on any worker.
#[derive(Default)]
pub(super) struct LocalGraph {
    numbers: Interner,
    /// Empty until the list is known.
    lists: Vec<Range<usize>>,
    neighbours: Vec<u32>,
    /// The last search to reach each vertex, and the index of its visit.
    marks: Vec<(u64, u32)>,
    searches: u64,
}

impl LocalGraph {
    pub fn number(&mut self, key: u64) -> u32 {
        let vertex = self.numbers.intern(key);
        if vertex as usize == self.lists.len() {
            self.lists.push(0..0);
            self.marks.push((0, 0));
        }
        vertex
    }

    pub fn key(&self, vertex: u32) -> u64 {
        self.numbers.key(vertex)
    }

    pub fn vertices(&self) -> usize {
        self.numbers.len()
    }

    pub fn records(&self) -> u64 {
        (self.numbers.len() + self.neighbours.len()) as u64
    }

    pub fn neighbours(&self, vertex: u32) -> &[u32] {
        &self.neighbours[self.lists[vertex as usize].clone()]
    }

    pub fn learn(&mut self, key: u64, neighbours: impl Iterator<Item = u64>) {
        let vertex = self.number(key) as usize;
        if self.lists[vertex].is_empty() {
            let start = self.neighbours.len();
            for neighbour in neighbours {
                let neighbour = self.number(neighbour);
                self.neighbours.push(neighbour);
            }
            self.lists[vertex] = start..self.neighbours.len();
        }
    }

    /// Searches to depth `radius`, or until it has met more than `cap` vertices and arcs.
    pub fn explore(&mut self, centre: u32, radius: u32, cap: usize) -> Ball {
        checkpoint();
        self.searches += 1;
        self.marks[centre as usize] = (self.searches, 0);
        let mut visits = vec![Visit {
            vertex: centre,
            depth: 0,
            parent: 0,
        }];
        let (mut next, mut arcs) = (0, 0);
        while let Some(&Visit { vertex, depth, .. }) =
            visits.get(next).filter(|visit| visit.depth < radius)
        {
            for &neighbour in &self.neighbours[self.lists[vertex as usize].clone()] {
                if self.marks[neighbour as usize].0 != self.searches {
                    self.marks[neighbour as usize] = (self.searches, visits.len() as u32);
                    visits.push(Visit {
                        vertex: neighbour,
                        depth: depth + 1,
                        parent: next as u32,
                    });
                }
                arcs += 1;
                if visits.len() + arcs > cap {
                    return Ball {
                        visits,
                        dense: true,
                    };
                }
            }
            next += 1;
        }
        Ball {
            visits,
            dense: false,
        }
    }

    /// The index of the last search's visit to `vertex`, which it must have reached.
    pub fn visit_of(&self, vertex: u32) -> usize {
        self.marks[vertex as usize].1 as usize
    }
}
