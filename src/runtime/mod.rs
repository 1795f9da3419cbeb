//! Workers on timely, and the exchanges between them.

pub(crate) mod comm;
pub(crate) mod embedded;
pub(crate) mod gate;
#[cfg(feature = "cli")]
pub(crate) mod hosts;
pub(crate) mod memory;
pub(crate) mod monitor;
pub(crate) mod parcel;
pub(crate) mod table;
pub(crate) mod team;
pub(crate) mod threads;
