//! The differential engine: the cluster algorithm as joins and reductions over collections.
//!
//! Start at [`stage`]. It takes the coins of a [`plan`], and applies them through [`record_rule`].

pub(crate) mod agreement;
pub(crate) mod once;
pub(crate) mod plan;
pub(crate) mod record_rule;
pub(crate) mod records;
pub(crate) mod stage;
pub(crate) mod stored_plan;
mod traffic;
