//! Graph spanners on timely and differential dataflow.
//!
//! A *spanner* of a weighted graph is a subgraph in which no distance grows by more than a chosen
//! factor, its *stretch*. This crate builds them in a few parallel rounds, after Biswas, Dory,
//! Ghaffari, Mitrović and Nazari, "Massively Parallel Algorithms for Distance Approximation and
//! Spanners".
//!
//! | to | use |
//! |---|---|
//! | shrink edges in memory | [`spanner`], with [`Options`] |
//! | shrink each timestamp of a timely stream | [`SpannerStream`] |
//! | keep the spanner of a changing collection | [`SpannerCollection`], with a [`Plan`] |
//! | answer distance queries | [`Oracle`] |
//!
//! ```
//! use spanflow::{Algorithm, Options};
//!
//! let roads = [("Ayr", "Bath", 3.0), ("Bath", "Cork", 4.0), ("Ayr", "Cork", 6.0)];
//! let options = Options::stretch(1.5).with_algorithm(Algorithm::Greedy);
//! assert_eq!(spanflow::spanner(&roads, &options)?.kept, [0, 1]);
//! # Ok::<(), spanflow::Error>(())
//! ```
//!
//! The default features serve the command. A library needs none of them.

#![forbid(unsafe_code)]
#![warn(missing_docs)]
// Some of the engines' abilities are reached only from the command.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod api;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod error;
mod graph;
#[cfg(feature = "cli")]
mod io;
mod paths;
mod runtime;
mod spanners;

pub use {differential_dataflow, timely};

pub use api::collection::{Clustered, SpannerCollection};
pub use api::oracle::Oracle;
pub use api::spanner::{Spanner, spanner};
pub use api::stream::SpannerStream;
pub use error::{Error, ErrorKind};
pub use graph::weight::{EdgeWeight, Weight};
pub use spanners::clusters::differential::plan::Plan;
pub use spanners::clusters::rule::sampling::Sampling;
pub use spanners::meter::Round;
pub use spanners::options::{Algorithm, Options, Trials};
