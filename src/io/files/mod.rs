//! One file to read or write, whatever its format.

#[cfg(feature = "io-archives")]
pub(crate) mod archives;
pub(crate) mod input_file;
pub(crate) mod opening;
pub(crate) mod output_file;
pub(crate) mod record_writer;
pub(crate) mod reread;
