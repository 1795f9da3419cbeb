//! The ways to build a spanner, and to check one.

pub(crate) mod backbone;
pub(crate) mod balls;
pub(crate) mod build;
pub(crate) mod built;
pub(crate) mod clusters;
pub(crate) mod detours;
pub(crate) mod filtering;
pub(crate) mod greedy;
pub(crate) mod live;
pub(crate) mod meter;
pub(crate) mod options;
pub(crate) mod points;
pub(crate) mod prepared;
pub(crate) mod settings;
pub(crate) mod sweep;
pub(crate) mod verify;
