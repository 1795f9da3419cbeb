//! The spanner of a changing graph. Start reading at [`dynamic`], which keeps it by one of two algorithms.
//!
//! **Guarantee.** The stretch holds after every batch.
//!
//! [`clusters`] follow changes in a dataflow, and [`greedy`] by a witness for each dropped edge. Now
//! and then [`drift`] calls for a [`fresh`] build, and either goes on from that if it keeps far fewer edges.

mod clusters;
mod drift;
pub(crate) mod dynamic;
mod fresh;
mod greedy;
pub(crate) mod multigraph;
