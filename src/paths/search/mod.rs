//! Searching for one distance, or for many from one source.
//!
//! [`dijkstra`] can answer every question. Whether an edge's ends are within a limit is asked so
//! often that faster searches exist for it, which may give up: [`midpoint`], [`quantized`] and
//! [`hub_tree`]. [`bounded`] tries them in turn.

pub(crate) mod astar;
pub(crate) mod bounded;
pub(crate) mod dijkstra;
pub(crate) mod hub_tree;
mod midpoint;
pub(crate) mod outcome;
mod quantized;
pub(crate) mod queue;
pub(crate) mod reached;
