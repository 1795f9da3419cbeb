//! Adjacency lists: what a search needs of them, and who holds them.

pub(crate) mod arcs;
pub(crate) mod network;
pub(crate) mod shared;
pub(crate) mod sketch;
