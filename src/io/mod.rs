//! Reading and writing graph files.
//!
//! An [`Input`](parallel::input::Input) is a list of files, each cut into stripes that are dealt among the workers. A
//! stripe is read twice: once for its edges, and once more to copy the rows that were kept. Nothing
//! of a plain file stays in memory in between.

pub(crate) mod bytes;
pub(crate) mod detect;
pub(crate) mod files;
pub(crate) mod format;
pub(crate) mod formats;
pub(crate) mod options;
pub(crate) mod parallel;
pub(crate) mod points;
pub(crate) mod rows;
#[cfg(test)]
mod tests;
