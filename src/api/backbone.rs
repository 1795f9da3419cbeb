//! Backbones of edges in memory.

use serde::Serialize;

use super::edges::Edges;
use super::pipeline::Task;
use super::selection::{Detour, Distortion, select};
use crate::error::Result;
use crate::graph::edge::Direction;
use crate::graph::weight::Length;
use crate::runtime::monitor::Monitor;
use crate::spanners::backbone::BackboneKind;

/// The settings of a backbone. The default is the metric one of an undirected graph, on all cores.
///
/// ```
/// use spanflow::{BackboneKind, BackboneOptions};
///
/// let roads = [("a", "b", 3.0), ("b", "c", 4.0), ("a", "c", 6.0)];
/// let options = BackboneOptions::new().with_kind(BackboneKind::Ultrametric).with_distortion(true);
/// let built = spanflow::backbone(&roads, &options)?;
/// assert_eq!(built.kept, [0, 1]);
/// assert_eq!((built.distortions[2].distance, built.distortions[2].ratio), (4.0, 1.5));
/// # Ok::<(), spanflow::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BackboneOptions {
    kind: BackboneKind,
    direction: Direction,
    distortion: bool,
    detours: bool,
    both_directions: bool,
    threads: Option<usize>,
    monitor: Monitor,
}

impl BackboneOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// How a path is measured.
    #[must_use]
    pub fn with_kind(self, kind: BackboneKind) -> Self {
        Self { kind, ..self }
    }

    /// Whether an edge leads only from its first end to its second.
    #[must_use]
    pub fn with_directed(self, directed: bool) -> Self {
        Self {
            direction: Direction::of(directed),
            ..self
        }
    }

    /// Whether to find each edge's [`Distortion`] too.
    #[must_use]
    pub fn with_distortion(self, distortion: bool) -> Self {
        Self { distortion, ..self }
    }

    /// Whether to find each dropped edge's [`Detour`] too.
    #[must_use]
    pub fn with_detours(self, detours: bool) -> Self {
        Self { detours, ..self }
    }

    /// As [`Options::with_both_directions`](crate::Options::with_both_directions). In an undirected
    /// graph the reverse of an edge then shares its [`Distortion`] too.
    #[must_use]
    pub fn with_both_directions(self, both_directions: bool) -> Self {
        Self {
            both_directions,
            ..self
        }
    }

    /// The worker threads. The result does not depend on them.
    #[must_use]
    pub fn with_threads(self, threads: usize) -> Self {
        Self {
            threads: Some(threads),
            ..self
        }
    }

    /// Report progress to `monitor`, and stop if it is cancelled.
    #[must_use]
    pub fn with_monitor(self, monitor: &Monitor) -> Self {
        Self {
            monitor: monitor.clone(),
            ..self
        }
    }
}

/// The backbone of some edges. [`backbone`] has an example.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Backbone {
    /// The indices of the edges that were kept, in rising order.
    pub kept: Vec<usize>,
    /// With [`BackboneOptions::with_distortion`], one for each edge, kept or not, in rising order.
    pub distortions: Vec<Distortion>,
    /// With [`BackboneOptions::with_detours`], one for each edge that was dropped, in rising order.
    pub detours: Vec<Detour>,
}

/// Keeps every edge that is a shortest path between its own ends. No distance changes, and no
/// shortest route is lost: unlike in a spanner of stretch 1, an edge that ties with a detour stays.
/// So does one whose detour is shorter only by rounding, as 0.7 + 0.1 is than 0.8.
///
/// `edges` are as for [`spanner`](crate::spanner()). The result does not depend on the number of
/// threads. It takes at most one search for each edge, and most edges need none.
///
/// # Errors
///
/// If a weight is negative, infinite or not a number, a thread cannot start, or the call is cancelled.
///
/// ```
/// use spanflow::BackboneOptions;
///
/// let roads = [("a", "b", 3), ("b", "c", 4), ("a", "c", 7), ("c", "d", 1), ("a", "d", 9)];
/// assert_eq!(spanflow::backbone(&roads, &BackboneOptions::new())?.kept, [0, 1, 2, 3]);
/// # Ok::<(), spanflow::Error>(())
/// ```
pub fn backbone<V: Serialize + Sync, W: Length>(
    edges: &[(V, V, W)],
    options: &BackboneOptions,
) -> Result<Backbone> {
    Edges::from_tuples(edges).backbone(options)
}

impl<V> Edges<'_, V> {
    /// Finds the backbone of these edges, as [`backbone`] does.
    ///
    /// # Errors
    ///
    /// As for [`backbone`].
    pub fn backbone(&self, options: &BackboneOptions) -> Result<Backbone> {
        let mut task = Task::backbone(options.kind);
        task.transform = self.transform;
        task.distortion = options.distortion;
        task.options.direction = self.direction(options.direction)?;
        task.options.detours = options.detours;
        task.options.both_directions = options.both_directions;
        task.options.threads = options.threads;
        task.options.monitor = options.monitor.clone();
        let selected = select(self.rows(), &task)?;
        Ok(Backbone {
            kept: selected.kept,
            distortions: selected.distortions,
            detours: selected.detours,
        })
    }
}
