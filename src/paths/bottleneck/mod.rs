//! Paths that are measured by their heaviest edge. The least such measure between two vertices is
//! their *bottleneck*.

pub(crate) mod kruskal_tree;
pub(crate) mod landmarks;
pub(crate) mod search;
pub(crate) mod topological;
