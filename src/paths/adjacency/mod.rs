//! Adjacency lists.
//!
//! Searches read a graph through the trait in [`neighbors`]. The one structure behind it is in
//! [`lists`]; [`shared`] cuts that into pages that the threads of a process write side by side.
//! [`quantized`] is a smaller, read-only copy for one kind of search.

pub(crate) mod lists;
pub(crate) mod neighbors;
pub(crate) mod quantized;
pub(crate) mod shared;
