//! The spanner of a changing graph, with the graph's rows as they were written.

pub(crate) mod drift;
pub(crate) mod engine;
pub(crate) mod ledger;
