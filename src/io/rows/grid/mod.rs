//! A dense matrix, in which each cell may be an edge. Only the places of its lines are held.

pub(crate) mod cells;
pub(crate) mod reader;
pub(crate) mod survey;
