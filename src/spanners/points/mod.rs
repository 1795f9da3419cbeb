//! Spanners of points: the greedy spanner of all their pairs, and the check of any network on them.
//!
//! **Guarantee.** The edges are those that greedy keeps when it is given all pairs with the same lengths. Pairs
//! are left out only by a [margin](crate::geometry::sites::Sites::margin) that covers the worst rounding in paths
//! of thousands of edges, and the usual rounding in far longer ones.
//!
//! **Cost.** In up to three dimensions and on the sphere, only the [`open_pairs`] are looked at, which are a
//! few for each point. In more dimensions, or at a stretch of next to 1, all pairs are listed. Each process
//! holds all points and the spanner.

mod build;
mod found;
mod landmark_table;
mod leaf_query;
mod lister;
mod local_landmarks;
mod open_cells;
pub(crate) mod open_pairs;
mod range_query;
#[cfg(test)]
mod tests;
mod verify;
pub(crate) mod walk;
mod ways;

pub(crate) use self::build::{Builder, build, check, pairs_among};
pub(crate) use self::verify::verify;
