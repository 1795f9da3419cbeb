//! Checking a spanner that is in memory.

use serde::Serialize;

use super::edges::{Edges, check_indices};
use crate::error::{Error, Result};
use crate::graph::edge::Direction;
use crate::graph::edge_rows::{EdgeRows, RowRange, Selection};
use crate::graph::labels::vertex::Labelling;
use crate::graph::sharded::in_memory::{agree_on_labelling, load_rows};
use crate::graph::sharded::loaded::LoadedGraph;
use crate::graph::sharded::shard::Counts;
use crate::graph::weight::Length;
use crate::paths::numbered::Numbered;
use crate::runtime::comm::Comm;
use crate::runtime::monitor::Monitor;
use crate::runtime::threads::{on_threads, thread_count};
use crate::spanners::settings::check_stretch;
use crate::spanners::verify::findings::{Coverage, Findings, Violation};
use crate::spanners::verify::subgraph::compare;

/// The settings of a verification. [`verify`] has an example.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct VerifyOptions {
    pub(super) stretch: f64,
    pub(super) direction: Direction,
    pub(super) coverage: Coverage,
    pub(super) threads: Option<usize>,
    pub(super) monitor: Monitor,
}

impl VerifyOptions {
    /// Check that no distance grows by more than `stretch` ≥ 1.
    pub fn stretch(stretch: f64) -> Self {
        Self {
            stretch,
            coverage: Coverage::All,
            direction: Direction::Undirected,
            threads: None,
            monitor: Monitor::new(),
        }
    }

    /// Whether an edge leads only from its first end to its second, in the graph and in the spanner.
    #[must_use]
    pub fn with_directed(self, directed: bool) -> Self {
        Self {
            direction: Direction::of(directed),
            ..self
        }
    }

    /// Look at only this many edges, which is quick and proves nothing of the others.
    #[must_use]
    pub fn with_sample(self, edges: u64) -> Self {
        Self {
            coverage: Coverage::Sample(edges),
            ..self
        }
    }

    /// Take the mean stretch over all edges of a large graph too, which is slow.
    #[must_use]
    pub fn with_exact_mean(self) -> Self {
        Self {
            coverage: Coverage::AllWithMean,
            ..self
        }
    }

    /// The worker threads. The default is one for each core.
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

    pub(crate) fn check(&self) -> Result<()> {
        check_stretch(self.stretch)?;
        match self.coverage {
            Coverage::Sample(0) => Err(Error::options("a sample must have at least 1 edge")),
            _ => Ok(()),
        }
    }

    /// Each worker's part in verifying, whether the two graphs came from memory or from files. `see` is
    /// shown their counts first.
    pub(super) async fn compare(
        &self,
        comm: &Comm,
        [graph, spanner]: [LoadedGraph; 2],
        see: impl FnOnce([Counts; 2]),
    ) -> Result<Findings> {
        let graph = Numbered::of_loaded(comm, graph).await?;
        let spanner = spanner.into_shard().await?;
        see([graph.counts, spanner.counts]);
        compare(comm, graph, spanner, (self.stretch, self.coverage)).await
    }
}

/// What a verification found. An edge's stretch is the spanner's distance between its ends, over
/// its weight. [`verify`] has an example.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Verdict {
    /// Whether the spanner is a subgraph in which every checked edge is within the stretch.
    pub holds: bool,
    /// The greatest stretch of an edge. It is infinite if the spanner parts the ends of one.
    pub worst_stretch: f64,
    /// The index in the graph of an edge with that stretch, if any edge was measured.
    pub worst_edge: Option<usize>,
    /// The mean stretch of [`Self::averaged_edges`] edges.
    pub mean_stretch: f64,
    /// The index in the spanner of its first edge that the graph lacks, or has with another least
    /// weight. Nothing is measured then, and both stretches are NaN.
    pub foreign_edge: Option<usize>,
    /// The number of edges behind the verdict and the worst stretch.
    pub checked_edges: u64,
    /// The number of edges behind the mean: all up to 250,000, and beyond that a sample.
    pub averaged_edges: u64,
}

/// Checks that `spanner` is a subgraph of `graph`, and finds the edge that it stretches most.
///
/// Both are edges as [`spanner`](crate::spanner()) takes them. A violation is no error: it is in the
/// verdict. The check knows nothing of how the spanner was made, and takes at most one search of
/// it for each edge; most edges need none.
///
/// # Errors
///
/// If the options are out of range, a weight is invalid, or the call is cancelled.
///
/// ```
/// use spanflow::{VerifyOptions, verify};
///
/// let roads = [("a", "b", 3.0), ("b", "c", 6.0), ("a", "c", 6.0)];
/// let verdict = verify(&roads, &roads[..2], &VerifyOptions::stretch(1.2))?;
/// assert!(!verdict.holds);
/// assert_eq!((verdict.worst_edge, verdict.worst_stretch), (Some(2), 1.5));
/// # Ok::<(), spanflow::Error>(())
/// ```
pub fn verify<V: Serialize + Sync, W: Length>(
    graph: &[(V, V, W)],
    spanner: &[(V, V, W)],
    options: &VerifyOptions,
) -> Result<Verdict> {
    Edges::from_tuples(graph).verify(&Edges::from_tuples(spanner), options)
}

impl<V> Edges<'_, V> {
    /// As [`verify`], with these edges as the graph.
    ///
    /// # Errors
    ///
    /// As for [`verify`].
    pub fn verify(&self, spanner: &Edges<'_, V>, options: &VerifyOptions) -> Result<Verdict> {
        let direction = self.direction(options.direction)?;
        verify_rows(
            self.rows(),
            spanner.rows(),
            spanner.direction(direction).and(Ok(direction))?,
            options,
        )
    }

    /// As [`Self::verify`], for the spanner made of the edges with the indices `kept`.
    ///
    /// # Errors
    ///
    /// As for [`verify`], and if an index is out of range.
    ///
    /// ```
    /// use spanflow::{Edges, Options, VerifyOptions};
    ///
    /// let clique = Edges::from_fn(900, |i| (i / 30, i % 30, 1.0));
    /// let built = clique.spanner(&Options::stretch(3.0))?;
    /// assert!(clique.verify_kept(&built.kept, &VerifyOptions::stretch(3.0))?.holds);
    /// # Ok::<(), spanflow::Error>(())
    /// ```
    pub fn verify_kept(&self, kept: &[usize], options: &VerifyOptions) -> Result<Verdict> {
        check_indices(kept, self.len())?;
        verify_rows(
            self.rows(),
            &Selection {
                rows: self.rows(),
                indices: kept,
            },
            self.direction(options.direction)?,
            options,
        )
    }
}

fn verify_rows(
    graph: &(dyn EdgeRows + Sync),
    spanner: &(dyn EdgeRows + Sync),
    direction: Direction,
    options: &VerifyOptions,
) -> Result<Verdict> {
    options.check()?;
    let threads = thread_count(options.threads)?;
    let mut findings = on_threads(threads, &options.monitor, async |comm, _| {
        let parts = [graph, spanner].map(|rows| RowRange::part(rows, comm.index(), comm.peers()));
        let labelling = agree_on_labelling(comm, &parts, Labelling::Compact).await?;
        let [graph, spanner] = parts;
        let graph = load_rows(comm, graph, 0, labelling, None, direction).await?;
        let spanner = load_rows(comm, spanner, 0, labelling, Some(&graph.names), direction).await;
        let spanner = spanner.map_err(|error| error.within("the spanner"))?;
        options.compare(comm, [graph, spanner], |_| ()).await
    })?;
    let findings = findings.swap_remove(0);
    Ok(Verdict {
        holds: findings.violation.is_none(),
        worst_stretch: findings.worst_stretch,
        worst_edge: findings.worst_row.map(|row| row as usize),
        mean_stretch: findings.mean_stretch,
        foreign_edge: match findings.violation {
            Some(Violation::Foreign(edge, _)) => Some(edge.row as usize),
            _ => None,
        },
        checked_edges: findings.checked,
        averaged_edges: findings.averaged,
    })
}
