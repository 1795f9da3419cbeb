//! Greedy's total order on edges.

use crate::graph::edge::{Direction, Edge};
use crate::graph::hash::pair;
use crate::paths::numbered::Numbered;

/// By weight, then by falling degree of the larger end, then by the labels of the ends.
///
/// Only two opposite arcs can tie. Neither is of use to the other, so their order does not matter.
pub(crate) type Key = (u64, u32, u64);

/// The order of the edges of a [`Numbered`] graph.
#[derive(Clone, Copy)]
pub(crate) struct Order<'a> {
    pub degrees: &'a [u32],
    pub direction: Direction,
}

impl<'a> Order<'a> {
    pub fn of(graph: &'a Numbered) -> Self {
        Self {
            degrees: &graph.vertices.degrees,
            direction: graph.counts.direction,
        }
    }

    #[inline]
    pub fn key(self, edge: &Edge) -> Key {
        let degree = match self.direction {
            Direction::Undirected => self.degrees[edge.a as usize],
            Direction::Directed => self.degrees[edge.a as usize].max(self.degrees[edge.b as usize]),
        };
        (edge.weight.to_bits(), !degree, pair(edge.a, edge.b))
    }
}
