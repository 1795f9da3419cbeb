//! An edge, its direction, and the row of the input that it stands for.

use bytemuck::{Pod, Zeroable};

use super::hash::pair;

/// A row's place in the input. Later rows have larger ids; ids need not be consecutive.
pub(crate) type RowId = u64;

/// In a directed graph, a row of an undirected format is two edges. This marks the id of the one
/// that leads from the row's target to its source.
pub(crate) const REVERSED: RowId = 1 << 63;

/// Puts edges in the order of their rows, with a [`REVERSED`] one after its twin.
#[inline]
pub(crate) fn input_order(row: RowId) -> u64 {
    row.rotate_left(1)
}

/// Whether an edge leads both ways, or only from its first end to its second.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Direction {
    #[default]
    Undirected,
    Directed,
}

impl Direction {
    pub fn of(is_directed: bool) -> Self {
        if is_directed {
            Self::Directed
        } else {
            Self::Undirected
        }
    }

    #[inline]
    pub fn is_directed(self) -> bool {
        self == Self::Directed
    }

    /// One word that two edges share if they are parallel.
    #[inline]
    pub fn pair(self, edge: &Edge) -> u64 {
        match self {
            Self::Undirected => pair(edge.a, edge.b),
            Self::Directed => u64::from(edge.a) << 32 | u64::from(edge.b),
        }
    }
}

/// An edge between two nodes, and the input row that it stands for.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Edge {
    pub a: u32,
    pub b: u32,
    pub weight: f64,
    pub row: RowId,
}
