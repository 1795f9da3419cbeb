//! Apache Parquet, through the column readers and writers of the `parquet` crate.
//!
//! A file's places are the numbers of its rows. Stripes have a fixed number of rows, and the kept
//! rows of each become one row group, so that workers encode in parallel and the bytes do not
//! depend on how many there are.

pub(crate) mod cell;
pub(crate) mod guard;
pub(crate) mod leaf;
pub(crate) mod pages;
pub(crate) mod read;
pub(crate) mod schema;
pub(crate) mod write;
