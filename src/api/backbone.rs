//! Backbones of edges in memory.

use serde::Serialize;

use super::edges::Edges;
use super::selection::{Detour, detours_by_index, in_order, kept_indices};
use crate::error::Result;
use crate::graph::edge::{Direction, Edge, RowId};
use crate::graph::edge_rows::{EdgeRows, RowRange};
use crate::graph::ids::VertexId;
use crate::graph::labels::vertex::Labelling;
use crate::graph::sharded::in_memory::{agree_on_labelling, load_rows};
use crate::graph::transform::Transform;
use crate::graph::weight::Length;
use crate::paths::accelerators::Accelerators;
use crate::paths::numbered::{Numbered, row_of};
use crate::runtime::comm::Comm;
use crate::runtime::monitor::Monitor;
use crate::runtime::threads::{on_threads, thread_count};
use crate::spanners::backbone::{BackboneKind, build};
use crate::spanners::detours::{Found, Parted, Promise};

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

/// How far an edge is from being a shortest path. Loops, and the heavier of parallel edges, have
/// none. [`BackboneOptions`] has an example.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Distortion {
    /// The index of the edge.
    pub edge: usize,
    /// The distance between its ends.
    pub distance: f64,
    /// Its weight over that distance: 1 in the backbone, and otherwise more, up to infinity.
    pub ratio: f64,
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
        let direction = self.direction(options.direction)?;
        backbone_of_rows(
            self.rows(),
            self.transform,
            &BackboneOptions {
                direction,
                ..options.clone()
            },
        )
    }
}

fn backbone_of_rows(
    rows: &(dyn EdgeRows + Sync),
    transform: Option<Transform>,
    options: &BackboneOptions,
) -> Result<Backbone> {
    let shares = on_threads(
        thread_count(options.threads)?,
        &options.monitor,
        async |comm, _| {
            own_share(
                comm,
                RowRange::part(rows, comm.index(), comm.peers()),
                transform,
                options,
            )
            .await
        },
    )?;
    let (kept, distortions, detours): (Vec<_>, Vec<_>, Vec<_>) = shares.into_iter().collect();
    Ok(Backbone {
        kept: kept_indices(rows.len(), kept.iter().map(Vec::as_slice)),
        distortions: in_order(rows.len(), distortions, |distortion| distortion.edge),
        detours: in_order(rows.len(), detours, |detour| detour.edge),
    })
}

async fn own_share(
    comm: &Comm,
    part: RowRange<'_>,
    transform: Option<Transform>,
    options: &BackboneOptions,
) -> Result<(Vec<RowId>, Vec<Distortion>, Vec<Detour>)> {
    let labelling =
        agree_on_labelling(comm, std::slice::from_ref(&part), Labelling::Compact).await?;
    let pile = load_rows(comm, part, 0, labelling, None, options.direction).await?;
    let graph = Numbered::of_pile(comm, pile).await?;
    let spare = (options.distortion || options.detours).then(|| graph.clone());
    let (kept, _) = build(comm, graph, (options.kind, transform), Accelerators::ALL).await?;
    let Some(graph) = spare else {
        return Ok((kept, Vec::new(), Vec::new()));
    };

    let parted = Parted::new(comm, graph, kept.clone()).await?;
    let undistorted = |edge: &Edge<VertexId>| Distortion {
        edge: row_of(edge) as usize,
        distance: edge.weight,
        ratio: 1.0,
    };
    let mut distortions: Vec<Distortion> = parted
        .kept
        .iter()
        .filter(|_| options.distortion)
        .map(undistorted)
        .collect();
    let mut see = |found: &Found| {
        let distortion = Distortion {
            edge: found.row as usize,
            distance: found.distance,
            ratio: found.distortion(),
        };
        distortions.extend(options.distortion.then_some(distortion));
    };
    let detours = detours_by_index(
        comm,
        &parted,
        Promise::Backbone(options.kind),
        options.detours,
        &mut see,
    )
    .await?;
    Ok((kept, distortions, detours))
}
