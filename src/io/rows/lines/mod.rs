//! Text that gives an edge a line, or a row of CSV.

pub(crate) mod dictionary;
pub(crate) mod fields;
pub(crate) mod head;
pub(crate) mod line_file;
pub(crate) mod notation;
pub(crate) mod quick;
pub(crate) mod sample;
pub(crate) mod syntax;
pub(crate) mod words;
