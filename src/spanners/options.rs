//! What to build, and how.

use std::fmt;
use std::sync::Arc;

use foldhash::HashMap;

use super::clusters::rule::coins::Census;
use super::clusters::rule::sampling::Sampling;
use crate::graph::edge::Direction;
use crate::graph::labels::vertex::Labelling;
use crate::paths::accelerators::Accelerators;
use crate::runtime::monitor::Monitor;

/// The ways to build a spanner.
///
/// ```
/// use spanflow::{Algorithm, Options};
///
/// let triangle = [(0, 1, 1.0), (1, 2, 1.0), (0, 2, 1.5)];
/// let options = Options::stretch(1.4).with_algorithm(Algorithm::Greedy);
/// assert_eq!(spanflow::spanner(&triangle, &options)?.kept, [0, 1]);
/// # Ok::<(), spanflow::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// Grow and contract clusters in a few rounds. The fastest, and sublinear in memory per worker.
    #[default]
    Clusters,
    /// The exact greedy spanner. The sparsest; each process holds the whole spanner.
    Greedy,
    /// Stretch O(k) in O(log k) rounds, for graphs whose weights are all 1.
    Balls,
}

impl Algorithm {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Clusters => "clusters",
            Self::Greedy => "greedy",
            Self::Balls => "balls",
        }
    }
}

/// The ways to run the clusters algorithm, which keep the same edges.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub(crate) enum Engine {
    #[default]
    Batch,
    Differential,
}

/// How many sets of coins each round chooses from.
///
/// ```
/// use spanflow::{Options, Trials};
///
/// let steadier = Options::stretch(9.0).with_trials(Trials::Auto);
/// assert_eq!(spanflow::spanner(&[(1, 2, 1.0)], &steadier)?.kept, [0]);
/// # Ok::<(), spanflow::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Trials {
    /// From 1 to 64.
    Count(u32),
    /// ⌈log₂ n⌉, with which the size bound holds with high probability.
    Auto,
}

/// What a build aims for.
///
/// ```
/// use spanflow::{Goal, Options};
///
/// assert_eq!(Options::k(4).goal(), Goal::K(4));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Goal {
    /// As from [`Options::stretch`].
    Stretch(f64),
    /// As from [`Options::k`].
    K(u64),
    /// As from [`Options::apsp`].
    Apsp,
    /// As from [`Options::keep`].
    Keep(u64),
    /// As from [`Options::keep_share`].
    KeepShare(f64),
}

/// The facts about a graph that a [`Plan`](crate::Plan) has fixed.
#[derive(Clone, PartialEq)]
pub(crate) struct Fixed {
    pub census: Census,
    pub labelling: Labelling,
    /// By key. Vertices that are missing have degree 0.
    pub degrees: Arc<HashMap<u64, u32>>,
}

impl fmt::Debug for Fixed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Fixed")
            .field("census", &self.census)
            .field("known_degrees", &self.degrees.len())
            .finish_non_exhaustive()
    }
}

pub(crate) const DEFAULT_STRETCH: f64 = 5.0;
pub(crate) const DEFAULT_SEED: u64 = 1;
pub(crate) const DEFAULT_GAMMA: f64 = 0.5;

/// The settings of a build. The default is clusters at stretch 5, on all cores.
///
/// They are checked when they are used.
///
/// ```
/// use spanflow::Options;
///
/// let edges = [("a", "b", 1.0), ("b", "c", 2.5)];
/// let options = Options::k(16).with_t(4).with_seed(7).with_threads(2);
/// assert_eq!(spanflow::spanner(&edges, &options)?.stretch_bound, 53.0);
/// assert_eq!((options.t(), options.seed(), options.rounds()), (Some(4), 7, None));
/// # Ok::<(), spanflow::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    pub(crate) goal: Goal,
    pub(crate) direction: Direction,
    pub(crate) detours: bool,
    pub(crate) both_directions: bool,
    pub(crate) t: Option<u64>,
    pub(crate) rounds: Option<u64>,
    pub(crate) seed: Option<u64>,
    pub(crate) engine: Option<Engine>,
    /// The algorithm where no setting calls for another.
    pub(crate) preferred: Algorithm,
    pub(crate) algorithm: Option<Algorithm>,
    pub(crate) sampling: Option<Sampling>,
    pub(crate) trials: Option<Trials>,
    pub(crate) gamma: Option<f64>,
    pub(crate) vertices: Option<u64>,
    pub(crate) threads: Option<usize>,
    pub(crate) monitor: Monitor,
    pub(crate) fixed: Option<Fixed>,
    pub(crate) accelerators: Accelerators,
}

impl Default for Options {
    fn default() -> Self {
        Self::stretch(DEFAULT_STRETCH)
    }
}

impl Options {
    pub(crate) fn new(goal: Goal) -> Self {
        Self {
            goal,
            direction: Direction::Undirected,
            detours: false,
            both_directions: false,
            t: None,
            rounds: None,
            seed: None,
            engine: None,
            preferred: Algorithm::Clusters,
            algorithm: None,
            sampling: None,
            trials: None,
            gamma: None,
            vertices: None,
            threads: None,
            monitor: Monitor::new(),
            fixed: None,
            accelerators: Accelerators::ALL,
        }
    }

    /// A spanner in which no distance grows by more than `stretch` ≥ 1. [`Algorithm::Greedy`] keeps the
    /// fewest edges, and [`Self::algorithm`] says when it is the default.
    pub fn stretch(stretch: f64) -> Self {
        Self::new(Goal::Stretch(stretch))
    }

    /// A spanner of about n^(1 + 1/k) edges, at whatever stretch the algorithm needs for that.
    /// A `k` above 1024 is taken as 1024.
    pub fn k(k: u64) -> Self {
        Self::new(Goal::K(k))
    }

    /// The paper's setting for all-pairs distances: k = ⌈log₂ n⌉ and t = ⌈log₂ k⌉.
    pub fn apsp() -> Self {
        Self::new(Goal::Apsp)
    }

    /// The greedy spanner of at most this many edges, at as small a stretch as a search finds.
    ///
    /// The search builds a few spanners, and goes on until one has 95% of the budget or it finds that
    /// no stretch gives that. A budget below what any stretch keeps is an error.
    ///
    /// ```
    /// use spanflow::Options;
    ///
    /// let roads = [("a", "b", 3.0), ("b", "c", 4.0), ("a", "c", 5.0)];
    /// let built = spanflow::spanner(&roads, &Options::keep(2))?;
    /// assert_eq!((built.kept, built.stretch_bound), (vec![0, 1], 1.4));
    /// assert!(spanflow::spanner(&roads, &Options::keep_share(0.5)).is_err());
    /// # Ok::<(), spanflow::Error>(())
    /// ```
    pub fn keep(edges: u64) -> Self {
        Self::new(Goal::Keep(edges))
    }

    /// As [`Self::keep`], for a share of the distinct edges that is above 0 and at most 1.
    pub fn keep_share(share: f64) -> Self {
        Self::new(Goal::KeepShare(share))
    }

    /// Whether [`spanner`](crate::spanner()) also finds each dropped edge's [`Detour`](crate::Detour).
    #[must_use]
    pub fn with_detours(self, detours: bool) -> Self {
        Self { detours, ..self }
    }

    /// Whether [`spanner`](crate::spanner()) also keeps the reverse `(v, u)` of each `(u, v)` that it
    /// keeps, where the edges list one. Of several it takes the lightest.
    ///
    /// ```
    /// use spanflow::Options;
    ///
    /// let links = [(0, 1, 1.0), (1, 0, 1.0)];
    /// assert_eq!(spanflow::spanner(&links, &Options::default())?.kept, [0]);
    /// assert_eq!(spanflow::spanner(&links, &Options::default().with_both_directions(true))?.kept, [0, 1]);
    /// # Ok::<(), spanflow::Error>(())
    /// ```
    #[must_use]
    pub fn with_both_directions(self, both_directions: bool) -> Self {
        Self {
            both_directions,
            ..self
        }
    }

    /// Whether an edge leads only from its first end to its second. Only greedy can do that.
    ///
    /// A directed spanner has no size bound: some graphs need all their edges at any stretch.
    ///
    /// ```
    /// use spanflow::Options;
    ///
    /// let ring = [(0, 1, 1.0), (1, 2, 1.0), (2, 0, 1.0), (0, 2, 1.0)];
    /// let options = Options::stretch(2.0).with_directed(true);
    /// assert_eq!(spanflow::spanner(&ring, &options)?.kept.len(), 4);
    /// assert_eq!(spanflow::spanner(&ring, &options.with_directed(false))?.kept.len(), 2);
    /// # Ok::<(), spanflow::Error>(())
    /// ```
    #[must_use]
    pub fn with_directed(self, directed: bool) -> Self {
        Self {
            direction: Direction::of(directed),
            ..self
        }
    }

    /// With [`Self::k`], the rounds in an epoch: 1 is cluster merging, and k − 1 is Baswana–Sen.
    /// The default is ⌈log₂ k⌉.
    #[must_use]
    pub fn with_t(self, t: u64) -> Self {
        Self { t: Some(t), ..self }
    }

    /// Use a schedule of at most this many rounds.
    #[must_use]
    pub fn with_rounds(self, rounds: u64) -> Self {
        Self {
            rounds: Some(rounds),
            ..self
        }
    }

    /// The seed of the coins.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self {
            seed: Some(seed),
            ..self
        }
    }

    /// The algorithm. [`Self::algorithm`] says which is used without this.
    #[must_use]
    pub fn with_algorithm(self, algorithm: Algorithm) -> Self {
        Self {
            algorithm: Some(algorithm),
            ..self
        }
    }

    /// Use `algorithm` in place of clusters, where no setting calls for a particular one.
    /// [`Self::algorithm`] has the rule.
    ///
    /// ```
    /// use spanflow::{Algorithm, Options};
    ///
    /// let options = Options::stretch(9.0).preferring(Algorithm::Greedy);
    /// assert_eq!(options.algorithm(), Algorithm::Greedy);
    /// assert_eq!(options.with_rounds(3).algorithm(), Algorithm::Clusters);
    /// ```
    #[must_use]
    pub fn preferring(self, algorithm: Algorithm) -> Self {
        Self {
            preferred: algorithm,
            ..self
        }
    }

    /// How cluster centres are chosen.
    #[must_use]
    pub fn with_sampling(self, sampling: Sampling) -> Self {
        Self {
            sampling: Some(sampling),
            ..self
        }
    }

    /// Go on from each round with the best of several sets of coins.
    #[must_use]
    pub fn with_trials(self, trials: Trials) -> Self {
        Self {
            trials: Some(trials),
            ..self
        }
    }

    /// For [`Algorithm::Balls`], the memory exponent γ in (0, 1]. The default is 0.5.
    #[must_use]
    pub fn with_gamma(self, gamma: f64) -> Self {
        Self {
            gamma: Some(gamma),
            ..self
        }
    }

    /// Set the sampling probabilities for this many vertices, whatever the graph has.
    #[must_use]
    pub fn with_vertices(self, vertices: u64) -> Self {
        Self {
            vertices: Some(vertices),
            ..self
        }
    }

    /// The worker threads of a call that starts its own. The result does not depend on them.
    #[must_use]
    pub fn with_threads(self, threads: usize) -> Self {
        Self {
            threads: Some(threads),
            ..self
        }
    }

    /// In a call that starts its own threads, report progress to `monitor`, and stop if it is cancelled.
    #[must_use]
    pub fn with_monitor(self, monitor: &Monitor) -> Self {
        Self {
            monitor: monitor.clone(),
            ..self
        }
    }

    /// The stretch, the k or the budget that was asked for.
    pub fn goal(&self) -> Goal {
        self.goal
    }

    /// What [`Self::with_directed`] set.
    pub fn directed(&self) -> bool {
        self.direction.is_directed()
    }

    /// What [`Self::with_detours`] set.
    pub fn detours(&self) -> bool {
        self.detours
    }

    /// What [`Self::with_t`] set.
    pub fn t(&self) -> Option<u64> {
        self.t
    }

    /// What [`Self::with_rounds`] set.
    pub fn rounds(&self) -> Option<u64> {
        self.rounds
    }

    /// The seed of the coins.
    pub fn seed(&self) -> u64 {
        self.seed.unwrap_or(DEFAULT_SEED)
    }

    pub(crate) fn engine(&self) -> Engine {
        self.engine.unwrap_or_default()
    }

    /// The algorithm that a build uses. It is the first of these:
    ///
    /// 1. the one that was [set](Self::with_algorithm);
    /// 2. greedy, for a directed graph or a budget;
    /// 3. clusters, under [`Self::apsp`] or a setting that is meant for them: t, rounds, sampling, trials
    ///    or vertices;
    /// 4. greedy, for a stretch above 1 and below 3, where clusters would keep every edge;
    /// 5. clusters, unless another is [preferred](Self::preferring).
    pub fn algorithm(&self) -> Algorithm {
        let is_for_clusters = [self.t, self.rounds, self.vertices]
            .iter()
            .any(Option::is_some)
            || self.sampling.is_some()
            || self.trials.is_some()
            || self.fixed.is_some();
        match (self.algorithm, self.goal) {
            (Some(algorithm), _) => algorithm,
            // Only clusters have engines, so naming one names them.
            _ if self.engine.is_some() => Algorithm::Clusters,
            _ if self.needs_greedy().is_some() => Algorithm::Greedy,
            (_, goal) if goal == Goal::Apsp || is_for_clusters => Algorithm::Clusters,
            (_, Goal::Stretch(stretch)) if stretch > 1.0 && stretch < 3.0 => Algorithm::Greedy,
            _ => self.preferred,
        }
    }

    /// Why no other algorithm than greedy will do, if none will.
    pub(crate) fn needs_greedy(&self) -> Option<&'static str> {
        match self.goal {
            _ if self.directed() => Some(
                "‹directed› needs the greedy algorithm: clusters and balls reach a vertex by way of a \
             centre, so they need every edge to lead both ways",
            ),
            Goal::Keep(_) | Goal::KeepShare(_) => {
                Some("‹keep› needs the greedy algorithm, whose size follows its stretch closely")
            }
            _ => None,
        }
    }

    /// How cluster centres are chosen.
    pub fn sampling(&self) -> Sampling {
        self.sampling.unwrap_or_default()
    }

    /// The sets of coins that each round chooses from.
    pub fn trials(&self) -> Trials {
        self.trials.unwrap_or(Trials::Count(1))
    }

    /// What [`Self::with_gamma`] set.
    pub fn gamma(&self) -> Option<f64> {
        self.gamma
    }

    /// What [`Self::with_vertices`] set.
    pub fn vertices(&self) -> Option<u64> {
        self.vertices
    }

    /// What [`Self::with_threads`] set.
    pub fn threads(&self) -> Option<usize> {
        self.threads
    }

    /// What [`Self::with_monitor`] set, or else a monitor of these options' own.
    pub fn monitor(&self) -> &Monitor {
        &self.monitor
    }
}
