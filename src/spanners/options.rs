//! What to build, and how.

use std::sync::Arc;

use foldhash::HashMap;

use super::clusters::rule::coins::{Census, Centre};
use super::clusters::rule::sampling::Sampling;
use super::clusters::rule::schedule::{Schedule, ceil_log2};
use crate::error::{Error, Result};
use crate::runtime::threads::cores;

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
    /// The exact greedy spanner. The sparsest; each worker holds the whole spanner.
    Greedy,
    /// Stretch O(k) in O(log k) rounds, for graphs whose weights are all 1.
    Balls,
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

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Goal {
    Stretch(f64),
    K(u64),
    /// k = ⌈log₂ n⌉.
    Apsp,
}

/// The facts about a graph that a [`Plan`](crate::Plan) has fixed.
#[derive(Clone, Debug)]
pub(crate) struct Fixed {
    pub census: Census,
    /// By key. Vertices that are missing have degree 0.
    pub degrees: Arc<HashMap<u64, u32>>,
}

pub(crate) const DEFAULT_STRETCH: f64 = 5.0;
pub(crate) const DEFAULT_SEED: u64 = 1;
pub(crate) const DEFAULT_GAMMA: f64 = 0.5;
/// Every pair of workers has a channel, so many more than this exhaust a machine.
pub(crate) const MAX_THREADS: usize = 1024;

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
/// # Ok::<(), spanflow::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    pub(crate) goal: Goal,
    pub(crate) t: Option<u64>,
    pub(crate) rounds: Option<u64>,
    pub(crate) seed: u64,
    pub(crate) algorithm: Algorithm,
    pub(crate) sampling: Sampling,
    pub(crate) trials: Trials,
    pub(crate) gamma: Option<f64>,
    pub(crate) vertices: Option<u64>,
    pub(crate) threads: Option<usize>,
    pub(crate) fixed: Option<Fixed>,
}

impl Default for Options {
    fn default() -> Self {
        Self::stretch(DEFAULT_STRETCH)
    }
}

impl Options {
    fn new(goal: Goal) -> Self {
        Self {
            goal,
            t: None,
            rounds: None,
            seed: DEFAULT_SEED,
            algorithm: Algorithm::default(),
            sampling: Sampling::default(),
            trials: Trials::Count(1),
            gamma: None,
            vertices: None,
            threads: None,
            fixed: None,
        }
    }

    /// The sparsest spanner on offer in which no distance grows by more than `stretch` ≥ 1.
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
        Self { seed, ..self }
    }

    /// The algorithm.
    #[must_use]
    pub fn with_algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// How cluster centres are chosen.
    #[must_use]
    pub fn with_sampling(self, sampling: Sampling) -> Self {
        Self { sampling, ..self }
    }

    /// Go on from each round with the best of several sets of coins.
    #[must_use]
    pub fn with_trials(self, trials: Trials) -> Self {
        Self { trials, ..self }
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

    /// Refuses values that are out of range, or that the algorithm would ignore.
    pub(crate) fn check(&self) -> Result<()> {
        let refuse = |wrong: bool, cause: &str| {
            if wrong {
                Err(Error::options(cause))
            } else {
                Ok(())
            }
        };
        let by_stretch = matches!(self.goal, Goal::Stretch(_));
        if let Goal::Stretch(stretch) = self.goal {
            check_stretch(stretch)?;
        }
        refuse(self.goal == Goal::K(0), "k must be at least 1")?;
        refuse(self.t == Some(0), "t must be at least 1")?;
        refuse(
            self.t.is_some() && by_stretch,
            "t goes with k, not with a stretch",
        )?;
        refuse(
            self.rounds == Some(0),
            "the number of rounds must be at least 1",
        )?;
        refuse(
            self.vertices == Some(0),
            "the number of vertices must be at least 1",
        )?;
        refuse(
            matches!(self.trials, Trials::Count(0 | 65..)),
            "the number of trials must be from 1 to 64",
        )?;
        refuse(
            self.gamma.is_some_and(|g| !(g > 0.0 && g <= 1.0)),
            "gamma must be above 0 and at most 1",
        )?;
        refuse(
            self.threads
                .is_some_and(|threads| !(1..=MAX_THREADS).contains(&threads)),
            &format!("the number of worker threads must be from 1 to {MAX_THREADS}"),
        )?;
        let is_balls = self.algorithm == Algorithm::Balls;
        refuse(
            self.gamma.is_some() && !is_balls,
            "gamma is for the balls algorithm",
        )?;
        refuse(
            is_balls && by_stretch,
            "the balls algorithm takes k (-k), and reports the stretch that follows",
        )?;
        if self.algorithm == Algorithm::Clusters {
            return self.schedule(1).map(|_| ());
        }
        refuse(self.t.is_some(), "t is for the clusters algorithm")?;
        refuse(
            self.rounds.is_some(),
            "a limit on rounds is for the clusters algorithm",
        )?;
        refuse(
            self.trials != Trials::Count(1),
            "trials are for the clusters algorithm",
        )
    }

    /// Refuses what the differential engine cannot follow under changes.
    pub(crate) fn check_incremental(&self) -> Result<()> {
        if self.algorithm != Algorithm::Clusters {
            return Err(Error::options(
                "the differential engine runs only the clusters algorithm",
            ));
        }
        if self.trials != Trials::Count(1) {
            return Err(Error::options(
                "the differential engine takes no trials: the best trial depends on the whole graph, \
                 so one changed edge could change every coin and rebuild the spanner",
            ));
        }
        Ok(())
    }

    /// The k that was asked for on a graph of this many vertices, unless a stretch was.
    pub(crate) fn k_for(&self, vertices: u64) -> std::result::Result<u64, f64> {
        match self.goal {
            Goal::Stretch(stretch) => Err(stretch),
            Goal::K(k) => Ok(k),
            Goal::Apsp => Ok(ceil_log2(vertices).max(1)),
        }
    }

    pub(crate) fn schedule(&self, vertices: u64) -> Result<Schedule> {
        let limit = self.rounds.unwrap_or(u64::MAX);
        let k = match self.k_for(vertices) {
            Ok(k) => k,
            Err(stretch) => return Ok(Schedule::for_stretch(stretch, limit)),
        };
        if self.t.is_none() && self.rounds.is_some() {
            return Schedule::for_k_within(k, limit);
        }
        let schedule = Schedule::family(k, self.t);
        match schedule.rounds() {
            rounds if rounds > limit => Err(Error::options(format!(
                "this k and t take {rounds} rounds, and the limit is {limit}"
            ))),
            _ => Ok(schedule),
        }
    }

    pub(crate) fn trial_count(&self, vertices: u64) -> u32 {
        match self.trials {
            Trials::Count(count) => count,
            Trials::Auto => ceil_log2(vertices).clamp(1, 64) as u32,
        }
    }

    pub(crate) fn thread_count(&self) -> usize {
        self.threads.unwrap_or_else(cores)
    }

    /// What sets the probabilities for a graph with these counts.
    pub(crate) fn census(&self, vertices: u64, edges: u64) -> Census {
        match &self.fixed {
            Some(fixed) => Census {
                vertices: self.vertices.unwrap_or(fixed.census.vertices),
                ..fixed.census
            },
            None => Census::new(vertices, edges, self.vertices),
        }
    }

    /// A vertex of this degree in the graph at hand, as the coins and the ranks see it.
    pub(crate) fn centre(&self, key: u64, degree: u32) -> Centre {
        let degree = match (self.sampling, &self.fixed) {
            (Sampling::Uniform, _) => 0,
            (Sampling::Hubs, None) => degree,
            (Sampling::Hubs, Some(fixed)) => fixed.degrees.get(&key).copied().unwrap_or(0),
        };
        Centre { degree, key }
    }
}

pub(crate) fn check_stretch(stretch: f64) -> Result<()> {
    if stretch >= 1.0 && stretch.is_finite() {
        return Ok(());
    }
    Err(Error::options(format!(
        "the stretch must be a finite number of at least 1, not {stretch}"
    )))
}
