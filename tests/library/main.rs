//! The library, as an outside crate uses it.

mod both_directions;
mod edges;
#[cfg(feature = "cli")]
mod files;
mod live;
mod live_greedy;
mod monitor;
#[path = "../oracle/mod.rs"]
mod oracle;
mod plans;
mod points;
mod queries;
mod release;
#[cfg(feature = "cli")]
mod saved;
mod sweep;
mod verify;
mod vertices;
