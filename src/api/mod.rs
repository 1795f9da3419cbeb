//! The entry points: the library's calls, the command's `jobs`, and the [`pipeline`] behind both.

pub(crate) mod backbone;
pub(crate) mod collection;
pub(crate) mod edges;
pub(crate) mod figures;
#[cfg(feature = "io")]
pub(crate) mod graph_file;
#[cfg(feature = "cli")]
pub(crate) mod jobs;
pub(crate) mod live;
pub(crate) mod oracle;
#[cfg(feature = "petgraph")]
pub(crate) mod petgraph;
pub(crate) mod pipeline;
pub(crate) mod points;
pub(crate) mod selection;
#[cfg(feature = "cli")]
pub(crate) mod settings;
pub(crate) mod spanner;
pub(crate) mod stream;
pub(crate) mod sweep;
#[cfg(feature = "io")]
pub(crate) mod table;
pub(crate) mod verify;
