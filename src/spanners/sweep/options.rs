//! The settings of a sweep.

use crate::error::{Error, Result};
use crate::graph::edge::Direction;
use crate::runtime::monitor::Monitor;
use crate::spanners::options::{Algorithm, Goal, Options};

/// The settings of a [`Sweep`](crate::Sweep). The default is greedy at about eight stretches, on all cores.
///
/// ```
/// use spanflow::{Edges, SweepOptions};
///
/// let roads = [("a", "b", 3.0), ("b", "c", 4.0), ("a", "c", 5.0)];
/// let sweep = Edges::from_tuples(&roads).sweep(&SweepOptions::new().with_stretches([1.0, 2.0]))?;
/// assert_eq!((sweep.rows[0].edges, sweep.rows[1].edges), (3, 2));
/// assert_eq!((sweep.rows[1].lightness, sweep.rows[1].worst_stretch), (1.0, 1.4));
/// println!("{sweep}");
/// # Ok::<(), spanflow::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SweepOptions {
    pub(crate) stretches: Option<Vec<f64>>,
    pub(crate) sources: Option<usize>,
    /// Those of each build, but for its stretch.
    pub(crate) build: Options,
}

impl Default for SweepOptions {
    fn default() -> Self {
        Self {
            stretches: None,
            sources: None,
            build: Options::default().preferring(Algorithm::Greedy),
        }
    }
}

impl SweepOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// The stretches to build at. Without them, a sweep goes from 1 up to where little more is dropped.
    #[must_use]
    pub fn with_stretches(self, stretches: impl IntoIterator<Item = f64>) -> Self {
        Self {
            stretches: Some(stretches.into_iter().collect()),
            ..self
        }
    }

    /// Measure the pairs from at most so many vertices. The default is as many as give 250,000
    /// pairs, and at least 16.
    #[must_use]
    pub fn with_sources(self, sources: usize) -> Self {
        Self {
            sources: Some(sources),
            ..self
        }
    }

    /// The seed of the sample of sources, and of the coins of clusters.
    #[must_use]
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.build.seed = Some(seed);
        self
    }

    /// Greedy or clusters.
    #[must_use]
    pub fn with_algorithm(mut self, algorithm: Algorithm) -> Self {
        self.build.algorithm = Some(algorithm);
        self
    }

    /// Whether an edge leads only from its first end to its second.
    #[must_use]
    pub fn with_directed(mut self, directed: bool) -> Self {
        self.build.direction = Direction::of(directed);
        self
    }

    /// The worker threads. The result does not depend on them.
    #[must_use]
    pub fn with_threads(mut self, threads: usize) -> Self {
        self.build.threads = Some(threads);
        self
    }

    /// Report progress to `monitor`, and stop if it is cancelled.
    #[must_use]
    pub fn with_monitor(mut self, monitor: &Monitor) -> Self {
        self.build.monitor = monitor.clone();
        self
    }

    /// The options of the build at one stretch.
    pub(crate) fn at(&self, stretch: f64) -> Options {
        Options {
            goal: Goal::Stretch(stretch),
            ..self.build.clone()
        }
    }

    /// It is the same at every stretch, as greedy is preferred.
    pub(crate) fn algorithm(&self) -> Algorithm {
        self.build.algorithm()
    }

    /// Refuses, before any row is built, what some row could not be built with.
    pub(crate) fn check(&self) -> Result<()> {
        let cause = match self.stretches.as_deref() {
            Some([]) => "a sweep needs at least one stretch",
            _ if self.sources == Some(0) => "the number of sources must be at least 1",
            _ if self.algorithm() == Algorithm::Balls => {
                "the balls algorithm takes no stretch, so a sweep is by greedy or clusters"
            }
            None => return self.build.check(),
            Some(stretches) => return (stretches.iter()).try_for_each(|&s| self.at(s).check()),
        };
        Err(Error::options(cause))
    }
}
