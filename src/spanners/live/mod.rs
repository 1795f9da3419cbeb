//! The spanner of a changing graph. Start reading at [`dynamic`], which keeps it by one of two algorithms.
//!
//! **Guarantee.** The stretch holds after every batch.
//!
//! [`clusters`] follow changes in a dataflow, and [`greedy`] by a witness for each dropped edge. Both
//! start again when [`drift`] calls for a [`fresh`] build, and that is much smaller.

mod clusters;
mod drift;
pub(crate) mod dynamic;
mod fresh;
mod greedy;
pub(crate) mod multigraph;
