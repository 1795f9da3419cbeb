//! Edges, weights and labels, and how they are spread over the workers.

pub(crate) mod buckets;
pub(crate) mod edge;
#[cfg(feature = "cli")]
pub(crate) mod generate;
pub(crate) mod hash;
pub(crate) mod interner;
pub(crate) mod label;
pub(crate) mod names;
pub(crate) mod sharded;
pub(crate) mod vertex;
pub(crate) mod weight;
