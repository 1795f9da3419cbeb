//! One module a format.

pub(crate) mod adjacency;
pub(crate) mod csv;
pub(crate) mod dimacs;
pub(crate) mod edge_list;
#[cfg(feature = "io-graphml")]
pub(crate) mod gexf;
pub(crate) mod gml;
pub(crate) mod graphalytics;
#[cfg(feature = "io-graphml")]
pub(crate) mod graphml;
pub(crate) mod json;
pub(crate) mod konect;
pub(crate) mod matrix;
pub(crate) mod matrix_market;
pub(crate) mod metis;
pub(crate) mod pajek;
#[cfg(feature = "io-parquet")]
pub(crate) mod parquet;
pub(crate) mod phylip;
pub(crate) mod steinlib;
pub(crate) mod tntp;
pub(crate) mod tsplib;
#[cfg(feature = "io-xlsx")]
pub(crate) mod xlsx;
#[cfg(feature = "io-graphml")]
pub(crate) mod xml;
