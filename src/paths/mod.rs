//! Shortest paths in a graph that is held whole: adjacency lists, searches and labels.
//!
//! This is the paper's near-linear memory regime.

pub(crate) mod adjacency;
pub(crate) mod bottleneck;
pub(crate) mod changing;
pub(crate) mod components;
pub(crate) mod dense;
pub(crate) mod layer;
pub(crate) mod many_queries;
pub(crate) mod numbered;
pub(crate) mod panel;
pub(crate) mod rounding;
pub(crate) mod router;
pub(crate) mod search;
pub(crate) mod trees;
