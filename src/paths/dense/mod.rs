//! All distances at once, for graphs so dense that a matrix beats searching.

pub(crate) mod closure;
mod floyd_warshall;
mod min_plus;
