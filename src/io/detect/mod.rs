//! Guesses at a file's format, separator and header.

pub(crate) mod delimited;
pub(crate) mod header;
pub(crate) mod separator;
pub(crate) mod signature;
