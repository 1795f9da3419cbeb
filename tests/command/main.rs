//! The command, run as users run it.
#![cfg(feature = "cli")]

mod backbone;
mod both_directions;
mod build;
mod distance;
mod memory;
mod options;
#[path = "../oracle/mod.rs"]
mod oracle;
mod outputs;
mod points;
mod public;
mod state;
mod summary;
mod support;
mod sweep;
mod tools;
mod verify;
mod watch;
