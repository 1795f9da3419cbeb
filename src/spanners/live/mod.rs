//! The spanner of a changing graph, on the differential engine and under a plan that follows it.
//!
//! **Guarantee.** After every batch, the edges that the batch engine keeps under the current plan.
//!
//! **Cost.** That of the differential engine, and an amortised constant for each change towards
//! trial builds and new plans.

mod drift;
mod engine;
pub(crate) mod keeper;
pub(crate) mod multigraph;
mod places;
mod trial;
