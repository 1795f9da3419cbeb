//! The spanner of a changing graph, on timely workers and under a plan that follows it.
//!
//! **Guarantee.** After every batch, the edges that the batch engine keeps under the current plan.
//!
//! **Cost.** That of the changed records in each round, and an amortised constant for each change towards
//! trial builds and new plans.

mod drift;
pub(crate) mod dynamic;
mod engine;
mod ids;
mod in_place;
pub(crate) mod multigraph;
mod packed;
mod rounds;
mod trial;
