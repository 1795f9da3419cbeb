//! Reading points from tables, and writing a network on them.
//!
//! Unlike a graph, a set of points is small beside the work that is done on it. One thread reads all
//! of it into memory, and one writes the network.

mod geojson;
mod map;
#[cfg(feature = "io-parquet")]
mod parquet;
pub(crate) mod read;
mod svg;
mod table;
mod text;
mod tsplib;
pub(crate) mod write;
