//! Searching for one distance or for many from one source.

pub(crate) mod dijkstra;
pub(crate) mod marks;
pub(crate) mod queue;
