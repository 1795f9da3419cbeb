//! Exact distances and routes in a spanner that each process holds whole (section 7 of the paper
//! that `docs/paper.md` cites).
//!
//! A few queries are answered by Dijkstra's algorithm. Many repay an *index*: a contraction hierarchy
//! with a core. Start at [`network`], which holds both.
//!
//! | job | files |
//! |---|---|
//! | building | `contraction`, with its `order` and `witness` search, makes the `hierarchy` |
//! | holding it | the `ranked` graph, as `arcs` in a `layout` that suits the cache |
//! | searching it | `upward` and across the `core`; a `query` and its `routes`; `sweeps` in `lanes` |
//! | asking | `tables` of `cell`s and `pairs`, as `costs` advises; a `searcher` for each thread; `batches` on all |
//! | keeping it | `storing` |
//!
//! A search starts at an *origin* and looks for *goals*. Those are a source and its targets on the
//! forward side, and a target and its sources on the backward side.
//!
//! No answer depends on the number of threads, or on which queries share a thread. Sums of whole
//! weights are exact. The index adds real ones in another order than Dijkstra's algorithm does, so
//! their last bits may differ.

mod arcs;
pub(crate) mod batches;
pub(crate) mod cell;
mod contraction;
mod core;
mod costs;
mod hierarchy;
mod lanes;
mod layout;
pub(crate) mod network;
mod order;
pub(crate) mod pairs;
mod query;
mod ranked;
mod routes;
pub(crate) mod searcher;
#[cfg(feature = "io")]
mod storing;
mod sweeps;
pub(crate) mod tables;
#[cfg(test)]
mod tests;
mod upward;
mod witness;
