//! Paths that are measured by their heaviest edge. The least such measure between two vertices is
//! their *bottleneck*.

pub(crate) mod flood;
pub(crate) mod hubs;
pub(crate) mod mergers;
