//! Edges, weights and labels, and how they are spread over the workers.

pub(crate) mod buckets;
pub(crate) mod edge;
pub(crate) mod edge_rows;
pub(crate) mod hash;
pub(crate) mod ids;
pub(crate) mod interner;
pub(crate) mod kept_rows;
pub(crate) mod labels;
pub(crate) mod radix;
pub(crate) mod sharded;
pub(crate) mod transform;
pub(crate) mod weight;
pub(crate) mod weight_sum;
