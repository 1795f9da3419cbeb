//! Routes: unpacking a path of shortcuts into edges of the graph.
//!
//! A shortcut is replaced by its two halves, which lie in the lists of its middle, until only edges
//! are left. An arc to a vertex that the route has already passed is skipped, which can happen over
//! edges of weight 0. So no route repeats a vertex, and the time is linear in the vertices passed.

use super::arcs::NO_VERTEX;
use super::ranked::RankedGraph;
use crate::paths::adjacency::neighbors::{BACKWARD, FORWARD};
use crate::runtime::memory;

/// One thread's memory for unpacking.
pub(super) struct Unpacker {
    /// For each position that was passed, 1 more than its place among the steps. Otherwise 0.
    slots: Vec<u32>,
    /// Each position that was passed, with the place of the step before it.
    steps: Vec<(u32, u32)>,
    /// The positions that are still to be reached, the next one last.
    ahead: Vec<u32>,
}

impl Unpacker {
    pub fn new(vertices: usize) -> Self {
        Self {
            slots: memory::zeroed(vertices),
            steps: Vec::new(),
            ahead: Vec::new(),
        }
    }

    /// The ids along a shortest `path`, which is given by the positions that its arcs join.
    pub fn unpack(&mut self, graph: &RankedGraph, path: &[u32]) -> Vec<u32> {
        for (position, _) in self.steps.drain(..) {
            self.slots[position as usize] = 0;
        }
        self.ahead.extend(path.iter().rev());
        let mut last = 0;
        while let Some(&next) = self.ahead.last() {
            if self.slots[next as usize] == 0 {
                let here = self.steps.get(last as usize);
                if let Some(middle) = here.and_then(|&(here, _)| middle(graph, here, next)) {
                    self.ahead.push(middle);
                    continue;
                }
                self.steps.push((next, last));
                self.slots[next as usize] = self.steps.len() as u32;
            }
            last = self.slots[next as usize] - 1;
            self.ahead.pop();
        }
        let before = |&step: &u32| (step > 0).then(|| self.steps[step as usize].1);
        let mut route: Vec<u32> = std::iter::successors(Some(last), before)
            .map(|step| graph.ids[self.steps[step as usize].0 as usize])
            .collect();
        route.reverse();
        route
    }
}

/// The vertex that the arc from `tail` to `head` passes, if it is a shortcut.
fn middle(graph: &RankedGraph, tail: u32, head: u32) -> Option<u32> {
    // The lower end has the arc in its list. In the core both ends do.
    let (arcs, other) = match tail > head {
        true => (graph.up[FORWARD].of(tail), head),
        false => (graph.up[BACKWARD].of(head), tail),
    };
    let found = arcs.binary_search_by_key(&other, |arc| arc.vertex).ok()?;
    Some(arcs[found].middle).filter(|&middle| middle != NO_VERTEX)
}
