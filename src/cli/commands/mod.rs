//! One module a command, with its own flags.

pub(crate) mod backbone;
pub(crate) mod build;
pub(crate) mod distance;
pub(crate) mod generate;
pub(crate) mod inspect;
pub(crate) mod plan;
pub(crate) mod sweep;
pub(crate) mod verify;
pub(crate) mod watch;
