//! The ways to build a spanner, and to check one.

pub(crate) mod balls;
pub(crate) mod build;
pub(crate) mod built;
pub(crate) mod clusters;
pub(crate) mod greedy;
pub(crate) mod meter;
pub(crate) mod options;
pub(crate) mod pending;
pub(crate) mod settings;
pub(crate) mod sieve;
pub(crate) mod verify;
