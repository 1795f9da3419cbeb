//! Greedy's total order on edges.

use bytemuck::{Pod, Zeroable};

use crate::graph::edge::{Direction, Edge};
use crate::graph::ids::{Id, IdVec, VertexId};
use crate::paths::numbered::Numbered;

/// By weight, then by the greater of the ends' degrees, falling, then by the labels of the ends.
///
/// Only two opposite arcs can tie. Neither is of use to the other, so their order does not matter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(C, packed(4))]
pub(crate) struct Key {
    /// The bits of the weight, which order as weights do.
    pub weight: u64,
    /// The complement of the degree.
    pub degree: u32,
    /// The smaller id, above the larger.
    pub ends: u64,
}

impl Key {
    #[inline]
    pub fn ids(self) -> [VertexId; 2] {
        [self.ends >> 32, self.ends].map(|id| VertexId::new(id as u32 as usize))
    }

    /// As `<`, but without a branch.
    #[inline]
    pub fn precedes(self, other: Self) -> bool {
        let head = |key: Self| u128::from(key.weight) << 64 | u128::from(key.degree);
        head(self) < head(other) + u128::from(self.ends < other.ends)
    }
}

/// The order of the edges of a [`Numbered`] graph.
#[derive(Clone, Copy)]
pub(crate) struct Order<'a> {
    pub degrees: &'a IdVec<VertexId, u32>,
    pub direction: Direction,
}

impl<'a> Order<'a> {
    pub fn of(graph: &'a Numbered) -> Self {
        Self {
            degrees: &graph.vertices.degrees,
            direction: graph.counts.direction,
        }
    }

    /// An undirected edge must have its end of the larger degree first.
    #[inline]
    pub fn key(self, edge: &Edge<VertexId>) -> Key {
        let degree = match self.direction {
            Direction::Undirected => self.degrees[edge.a],
            Direction::Directed => self.degrees[edge.a].max(self.degrees[edge.b]),
        };
        Key {
            weight: edge.weight.to_bits(),
            degree: !degree,
            ends: Direction::Undirected.pair(edge.ends()),
        }
    }
}
