//! Shortest paths in a graph that each process holds whole: adjacency lists, searches, and bounds
//! on distances that need no search.
//!
//! This is the near-linear memory regime of Biswas et al. A search counts its *work* in vertices and arcs
//! scanned, and all costs that are weighed against searching are in that unit.

pub(crate) mod accelerators;
pub(crate) mod adjacency;
pub(crate) mod bottleneck;
pub(crate) mod changing;
pub(crate) mod changing_tree;
pub(crate) mod cluster_graph;
pub(crate) mod components;
pub(crate) mod dense;
pub(crate) mod forest;
pub(crate) mod landmarks;
pub(crate) mod numbered;
pub(crate) mod quantized_landmarks;
mod regions;
pub(crate) mod rounding;
pub(crate) mod router;
pub(crate) mod search;
