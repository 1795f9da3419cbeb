//! The differential engine: the cluster algorithm as joins and reductions over collections.
//!
//! **Guarantee.** At every timestamp, the edges that the batch engine keeps under the same
//! [`Plan`]. The stretch holds after any changes; the size bound assumes that the changes do not
//! depend on the seed.
//!
//! **Cost.** A round is one stage, with two joins and two reductions. All edges of one node meet
//! on one worker, and a change of its decision revisits them all.

pub(crate) mod agreement;
pub(crate) mod gauge;
pub(crate) mod in_place;
pub(crate) mod once;
pub(crate) mod operators;
pub(crate) mod packed;
pub(crate) mod plan;
pub(crate) mod records;
pub(crate) mod referee;
pub(crate) mod stage;
pub(crate) mod stored_plan;
pub(crate) mod tables;
