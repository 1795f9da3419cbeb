//! Shortest paths in a graph that is held whole: adjacency lists, searches and labels.
//!
//! This is the paper's near-linear memory regime.

pub(crate) mod components;
pub(crate) mod landmarks;
pub(crate) mod many_queries;
pub(crate) mod network;
pub(crate) mod numbered;
pub(crate) mod queue;
pub(crate) mod router;
pub(crate) mod search;
