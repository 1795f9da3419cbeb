//! All distances at once, for graphs so dense that a matrix beats searching.

pub(crate) mod detours;
pub(crate) mod min_plus;
