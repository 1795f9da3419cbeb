//! The library's entry points for points: places between which any pair may be an edge.

#[cfg(feature = "io")]
pub(crate) mod files;
pub(crate) mod set;
pub(crate) mod spanner;
pub(crate) mod verify;
