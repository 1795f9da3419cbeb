//! Checking a spanner against its graph, from the two edge sets alone.
//!
//! If every edge of the graph is within the stretch then so is every path, so only edges are
//! checked. The worst stretch is exact, yet few distances are: an edge with any path within the
//! worst stretch so far cannot be the worst. Light edges go first, as they tend to stretch most.

pub(crate) mod check;
pub(crate) mod findings;
mod measure;
pub(crate) mod subgraph;
