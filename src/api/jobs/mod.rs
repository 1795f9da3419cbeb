//! What the commands do: jobs from files to files, in one process or on a cluster.
//!
//! Nothing here prints a message or exits; only data goes to standard output. A job tells of its progress by events, and returns what
//! there is to report.

mod annotations;
pub(crate) mod cluster;
pub(crate) mod distance;
pub(crate) mod generate;
pub(crate) mod inspect;
pub(crate) mod job;
mod kept_graph;
mod outputs;
pub(crate) mod points;
pub(crate) mod process;
pub(crate) mod report;
pub(crate) mod schedules;
pub(crate) mod select;
pub(crate) mod sweep;
pub(crate) mod verify;
pub(crate) mod watch;
