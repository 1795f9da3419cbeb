//! The rule of a round, shared by both engines: schedule, coins and a node's decision.
//!
//! Nothing here communicates. Section 5 of the paper has the algorithm, and `docs/algorithms.md`
//! the form that we give it.

pub(crate) mod coins;
pub(crate) mod decision;
pub(crate) mod sampling;
pub(crate) mod schedule;
