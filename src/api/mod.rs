//! The entry points.

#[cfg(feature = "cli")]
pub(crate) mod annotations;
pub(crate) mod backbone;
pub(crate) mod collection;
pub(crate) mod edges;
#[cfg(feature = "cli")]
pub(crate) mod generate;
#[cfg(feature = "io")]
pub(crate) mod graph_file;
pub(crate) mod live;
pub(crate) mod oracle;
#[cfg(feature = "petgraph")]
pub(crate) mod petgraph;
#[cfg(feature = "cli")]
pub(crate) mod queries;
pub(crate) mod selection;
pub(crate) mod spanner;
pub(crate) mod stream;
#[cfg(feature = "io")]
pub(crate) mod table;
pub(crate) mod verify;
