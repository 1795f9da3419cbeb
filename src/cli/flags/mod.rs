//! The flags that several commands share.

pub(crate) mod build;
pub(crate) mod output;
pub(crate) mod points;
pub(crate) mod quiet;
pub(crate) mod tables;
pub(crate) mod workers;
