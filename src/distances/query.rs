//! The distance and the route between two vertices, from the index.
//!
//! Both ends are searched upwards. A shortest path either turns down at a vertex that both searches
//! reach, or crosses the core. Queries from one origin share its search.

use super::arcs::opposite;
use super::core::CoreSearch;
use super::hierarchy::Hierarchy;
use super::routes::Unpacker;
use super::upward::UpwardSearch;
use crate::paths::adjacency::neighbors::{BACKWARD, FORWARD};

/// One thread's memory for queries of an index.
pub(super) struct Query {
    index: Hierarchy,
    /// The side that the origin's search takes.
    side: usize,
    from_origin: UpwardSearch,
    from_goal: UpwardSearch,
    core: CoreSearch,
    /// The position of the last path's top in the hierarchy, unless that crossed the core.
    peak: Option<u32>,
    unpacker: Unpacker,
}

impl Query {
    pub fn new(index: &Hierarchy) -> Self {
        let vertices = index.ranked.vertices();
        Self {
            index: index.clone(),
            side: FORWARD,
            from_origin: UpwardSearch::new(vertices),
            from_goal: UpwardSearch::new(vertices),
            core: CoreSearch::default(),
            peak: None,
            unpacker: Unpacker::new(vertices),
        }
    }

    /// Begins queries from `origin`, along the arcs of one side.
    pub fn start(&mut self, side: usize, origin: u32) {
        self.side = side;
        self.from_origin.run(&self.index.ranked, side, origin);
    }

    /// The distance from the origin to `goal`.
    pub fn measure(&mut self, goal: u32) -> f64 {
        (self.from_goal).run(&self.index.ranked, opposite(self.side), goal);
        let mut best = f64::INFINITY;
        for visit in self.from_goal.visits() {
            let length = self.from_origin.distance(visit.position) + visit.distance;
            if length < best {
                (best, self.peak) = (length, Some(visit.position));
            }
        }
        let ends = [self.from_origin.entries(), self.from_goal.entries()];
        if let Some(across) = self.core.cross(&self.index.core, self.side, ends, best) {
            (best, self.peak) = (across, None);
        }
        best
    }

    /// The vertices along the finite distance that was measured last, in the direction of the arcs.
    pub fn last_route(&mut self) -> Vec<u32> {
        let top = match self.peak {
            Some(peak) => vec![peak],
            None => self.core.last_crossing(&self.index.core, self.side),
        };
        let mut path: Vec<u32> = self.from_origin.way_back(top[0]).skip(1).collect();
        path.reverse();
        path.extend(&top);
        path.extend(self.from_goal.way_back(top[top.len() - 1]).skip(1));
        if self.side == BACKWARD {
            path.reverse();
        }
        self.unpacker.unpack(&self.index.ranked, &path)
    }
}
