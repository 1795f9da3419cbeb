//! The cluster algorithm: its rule, and the two engines that follow it.

pub(crate) mod batch;
pub(crate) mod differential;
pub(crate) mod rule;
