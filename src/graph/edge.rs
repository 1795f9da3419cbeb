//! An edge, and the row of the input that it stands for.

use bytemuck::{Pod, Zeroable};

/// A row's place in the input. Later rows have larger ids; ids need not be consecutive.
pub(crate) type RowId = u64;

/// An edge between two nodes, and the input row that it stands for.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Edge {
    pub a: u32,
    pub b: u32,
    pub weight: f64,
    pub row: RowId,
}

impl Edge {
    /// The keys of its ends, the smaller first, given each node's.
    #[inline]
    pub fn keys(&self, keys: &[u64]) -> [u64; 2] {
        let (a, b) = (keys[self.a as usize], keys[self.b as usize]);
        [a.min(b), a.max(b)]
    }
}
