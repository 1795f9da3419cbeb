//! The upward search: from one vertex to all that lie above it, as far as the core.
//!
//! Upward arcs form no cycle, so vertices are settled from the bottom of the hierarchy up, which is by
//! falling position. On roads it
//! reaches some tens of them.

use std::collections::BinaryHeap;

use super::arcs::opposite;
use super::ranked::RankedGraph;
use crate::runtime::memory;
use crate::runtime::monitor::checkpoint_at;

/// A vertex that the search has reached.
#[derive(Clone, Copy)]
pub(super) struct Visit {
    pub distance: f64,
    pub position: u32,
    /// The position that it was reached from. The start has its own.
    parent: u32,
}

pub(super) struct UpwardSearch {
    /// For each position, its place among the visits. The first visit stands for all that have none.
    slots: Vec<u32>,
    visits: Vec<Visit>,
    queue: BinaryHeap<u32>,
    /// The vertices at which it entered the core, nearest first, with their distances.
    entries: Vec<(u32, f64)>,
}

impl UpwardSearch {
    pub fn new(vertices: usize) -> Self {
        let unreached = Visit {
            distance: f64::INFINITY,
            position: 0,
            parent: 0,
        };
        Self {
            slots: memory::zeroed(vertices),
            visits: vec![unreached],
            queue: BinaryHeap::new(),
            entries: Vec::new(),
        }
    }

    /// Searches from the vertex with this id, along the arcs of one side.
    pub fn run(&mut self, graph: &RankedGraph, side: usize, id: u32) {
        for visit in self.visits.drain(1..) {
            self.slots[visit.position as usize] = 0;
        }
        self.queue.clear();
        let (up, down) = (&graph.up[side], &graph.up[opposite(side)]);
        let start = graph.positions[id as usize];
        self.reach(graph, side, [start, start], 0.0);
        while let Some(position) = self.queue.pop() {
            checkpoint_at(self.visits.len());
            let distance = self.distance(position);
            // Stall on demand: no shortest path goes up from a vertex that is nearer from above.
            let from_above = down.of(position).iter();
            if (from_above.map(|arc| self.distance(arc.vertex) + arc.weight)).any(|d| d < distance)
            {
                continue;
            }
            for arc in up.of(position) {
                self.reach(graph, side, [position, arc.vertex], distance + arc.weight);
            }
        }
        self.entries.clear();
        let visits = self.visits[1..].iter();
        let in_core = visits.filter(|visit| (visit.position as usize) < graph.core);
        (self.entries).extend(in_core.map(|visit| (visit.position, visit.distance)));
        (self.entries).sort_unstable_by_key(|&(position, distance)| (distance.to_bits(), position));
    }

    #[inline(always)]
    fn reach(&mut self, graph: &RankedGraph, side: usize, arc: [u32; 2], distance: f64) {
        let [parent, position] = arc;
        let visit = Visit {
            distance,
            position,
            parent,
        };
        let slot = &mut self.slots[position as usize];
        if *slot == 0 {
            *slot = self.visits.len() as u32;
            self.visits.push(visit);
            if position as usize >= graph.core {
                graph.up[side].prefetch(position);
                self.queue.push(position);
            }
        } else if distance < self.visits[*slot as usize].distance {
            self.visits[*slot as usize] = visit;
        }
    }

    /// The length of the best upward path to a position, or infinity.
    #[inline(always)]
    pub fn distance(&self, position: u32) -> f64 {
        self.visits[self.slots[position as usize] as usize].distance
    }

    pub fn visits(&self) -> &[Visit] {
        &self.visits[1..]
    }

    pub fn entries(&self) -> &[(u32, f64)] {
        &self.entries
    }

    /// The positions on the way back from one that was reached to the start, both included.
    pub fn way_back(&self, position: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(position), |&position| {
            let visit = self.visits[self.slots[position as usize] as usize];
            Some(visit.parent).filter(|&parent| parent != position)
        })
    }
}
