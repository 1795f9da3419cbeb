//! The command on several processes.
#![cfg(all(feature = "cli", unix))]

mod faults;
mod launching;
mod meeting;
#[cfg(target_os = "linux")]
mod namespaces;
mod points;
mod results;
mod support;
