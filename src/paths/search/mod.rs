//! Searching for one distance or for many from one source.

pub(crate) mod dijkstra;
pub(crate) mod marks;
mod probe;
pub(crate) mod queue;
mod scout;
pub(crate) mod tester;
