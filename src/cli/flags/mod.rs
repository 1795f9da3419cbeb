//! The flags that several commands share.

pub(crate) mod ablation;
pub(crate) mod files;
pub(crate) mod quiet;
pub(crate) mod spanner;
pub(crate) mod terms;
pub(crate) mod workers;
