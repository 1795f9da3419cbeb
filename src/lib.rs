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
//! | choose a stretch | [`Edges::sweep`], with [`SweepOptions`] |
//! | keep exactly the edges that are shortest paths | [`backbone`] |
//! | take them from columns or a function | [`Edges`] |
//! | read and write graph files | `GraphFile`, with the feature `io` |
//! | shrink a graph of petgraph's | `spanner_of_petgraph`, with the feature `petgraph` |
//! | join points in the plane, in space or on the globe | [`Points`], with a [`Metric`] |
//! | check a spanner | [`verify`] |
//! | shrink each timestamp of a timely stream | [`SpannerStream`] |
//! | keep the spanner of a changing graph | [`LiveSpanner`] |
//! | keep the spanner of a changing collection | [`SpannerCollection`], with a [`Plan`] |
//! | answer distance queries | [`Oracle`] |
//! | follow or cancel a long call | [`Monitor`] |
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

#![deny(unsafe_code)]
#![cfg_attr(not(feature = "cli"), forbid(unsafe_code))]
#![warn(missing_docs)]
// Some abilities are reached only from the command, or from one format.
#![cfg_attr(
    not(all(feature = "archives", feature = "graphml")),
    allow(dead_code, unused_imports)
)]

mod advice;
mod api;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod distances;
mod error;
mod geometry;
mod graph;
#[cfg(feature = "io")]
mod io;
mod paths;
mod runtime;
mod spanners;

#[cfg(feature = "petgraph")]
pub use petgraph;
pub use {differential_dataflow, timely};

pub use api::backbone::{Backbone, BackboneOptions, backbone};
pub use api::collection::{Clustered, SpannerCollection};
pub use api::edges::Edges;
#[cfg(feature = "io")]
pub use api::graph_file::GraphFile;
pub use api::live::{Change, Difference, LiveSpanner};
pub use api::oracle::labelled::Oracle;
#[cfg(feature = "petgraph")]
pub use api::petgraph::spanner_of_petgraph;
#[cfg(feature = "io")]
pub use api::points::files::PointColumns;
pub use api::points::set::Points;
pub use api::points::spanner::GeometricSpanner;
pub use api::points::verify::PairVerdict;
pub use api::selection::{Detour, Distortion};
pub use api::spanner::{Spanner, spanner};
pub use api::stream::SpannerStream;
#[cfg(feature = "io")]
pub use api::table::TableColumns;
pub use api::verify::{Verdict, VerifyOptions, verify};
pub use distances::cell::Distance;
pub use error::{Error, ErrorKind};
pub use geometry::point_set::Metric;
pub use graph::labels::vertex::VertexName;
pub use graph::transform::Transform;
pub use graph::weight::{EdgeWeight, Length, Weight};
#[cfg(feature = "io")]
pub use io::format::Format;
#[cfg(feature = "io")]
pub use io::options::{MissingWeight, ReadOptions};
pub use runtime::monitor::{Monitor, Phase, Progress};
pub use spanners::backbone::BackboneKind;
pub use spanners::clusters::differential::plan::Plan;
pub use spanners::clusters::rule::sampling::Sampling;
pub use spanners::meter::Round;
pub use spanners::options::{Algorithm, Goal, Options, Trials};
pub use spanners::sweep::options::SweepOptions;
pub use spanners::sweep::rows::{Sweep, SweepRow};

/// Has `cargo test` run the README's examples in Rust.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
