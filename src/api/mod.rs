//! The entry points.

pub(crate) mod collection;
#[cfg(feature = "cli")]
pub(crate) mod live;
pub(crate) mod oracle;
#[cfg(feature = "cli")]
pub(crate) mod queries;
pub(crate) mod spanner;
pub(crate) mod stream;
