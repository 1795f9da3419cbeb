//! What the command tells the user.

pub(crate) mod console;
pub(crate) mod events;
pub(crate) mod summary;
