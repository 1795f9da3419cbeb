//! One file to read or write, whatever its format.

pub(crate) mod input_file;
pub(crate) mod output_file;
pub(crate) mod record_writer;
