//! What the command tells the user.

pub(crate) mod console;
pub(crate) mod reading;
pub(crate) mod report;
pub(crate) mod verdict;
