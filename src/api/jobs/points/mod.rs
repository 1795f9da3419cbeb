//! The jobs whose input is points. Every process holds all of them.

pub(crate) mod build;
pub(crate) mod inspect;
pub(super) mod loading;
mod verdict;
pub(crate) mod verify;
