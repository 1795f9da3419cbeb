//! Greedy's total order on edges.

use crate::graph::edge::Edge;
use crate::graph::hash::pair;

/// By weight, then by falling degree of the larger end, then by the labels of the ends.
pub(crate) type Key = (u64, u32, u64);

/// The key of an edge as a [`Numbered`](crate::paths::numbered::Numbered) graph has it.
#[inline]
pub(crate) fn key(degrees: &[u32], edge: &Edge) -> Key {
    (
        edge.weight.to_bits(),
        !degrees[edge.a as usize],
        pair(edge.a, edge.b),
    )
}
