//! Finding, among many edges, the few that a network does not span. Greedy and `verify` share this.
//!
//! Edges come in [`bands`] of rising weight. The [`cascade`] drops most of them by their ends'
//! labels, and the [`sieve`] searches for the rest.

pub(crate) mod bands;
pub(crate) mod cascade;
pub(crate) mod limits;
pub(crate) mod order;
pub(crate) mod painting;
pub(crate) mod sieve;
pub(crate) mod sources;
