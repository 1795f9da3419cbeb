//! Answering many distance queries on the workers, as lines of text.

pub(crate) mod answers;
pub(crate) mod places;
pub(crate) mod questions;
