//! From bytes to rows, and back: what all formats share.

pub(crate) mod amend;
pub(crate) mod columns;
pub(crate) mod document;
pub(crate) mod file_shape;
pub(crate) mod gathered;
pub(crate) mod grid;
pub(crate) mod lines;
pub(crate) mod number;
pub(crate) mod padded;
pub(crate) mod record;
pub(crate) mod spelled;
pub(crate) mod spreadsheet;
pub(crate) mod stripe;
pub(crate) mod table;
pub(crate) mod tally;
pub(crate) mod weighed;
pub(crate) mod weigher;
