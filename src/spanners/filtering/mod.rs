//! Finding, among many edges, the few that a graph does not span. Greedy and `verify` share this.
//!
//! An edge is *spanned* if the graph has a path between its ends within the edge's [`limits`]. Edges
//! come in [`bands`] of rising weight. Upper [`bounds`] on distances drop most of the spanned ones, and
//! a [`one_to_many`] search drops the rest.

pub(crate) mod bands;
pub(crate) mod bounds;
pub(crate) mod by_source;
mod clusters;
pub(crate) mod costs;
mod landmarks;
pub(crate) mod limits;
pub(crate) mod one_to_many;
pub(crate) mod order;
