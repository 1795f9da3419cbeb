//! Checking the options, and what they come to for a graph.

use super::clusters::rule::coins::{Census, Centre};
use super::clusters::rule::sampling::Sampling;
use super::clusters::rule::schedule::{Schedule, ceil_log2};
use super::options::{Algorithm, Engine, Goal, Options, Trials};
use crate::error::{Error, Result};
use crate::graph::labels::vertex::Labelling;
use crate::graph::sharded::load::Merging;
use crate::runtime::threads::thread_count;

impl Options {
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
        if let Goal::KeepShare(share) = self.goal {
            refuse(
                !(share > 0.0 && share <= 1.0),
                "the share to keep must be more than none of the edges, and at most all",
            )?;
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
            matches!(self.trials(), Trials::Count(0 | 65..)),
            "the number of trials must be from 1 to 64",
        )?;
        refuse(
            self.gamma.is_some_and(|g| !(g > 0.0 && g <= 1.0)),
            "gamma must be above 0 and at most 1",
        )?;
        thread_count(self.threads.or(Some(1)))?;
        if let Some(cause) = self.needs_greedy() {
            refuse(self.algorithm() != Algorithm::Greedy, cause)?;
        }
        if self.engine() == Engine::Differential {
            self.check_incremental()?;
        }
        let is_balls = self.algorithm() == Algorithm::Balls;
        refuse(
            self.gamma.is_some() && !is_balls,
            "gamma is for the balls algorithm",
        )?;
        refuse(
            is_balls && by_stretch,
            "the balls algorithm takes k, and reports the stretch that follows",
        )?;
        if self.algorithm() == Algorithm::Clusters {
            return self.schedule(1).map(|_| ());
        }
        refuse(self.t.is_some(), "t is for the clusters algorithm")?;
        refuse(
            self.rounds.is_some(),
            "a limit on rounds is for the clusters algorithm",
        )?;
        refuse(
            self.trials() != Trials::Count(1),
            "trials are for the clusters algorithm",
        )
    }

    /// A warning for each setting that was given, is allowed, and has no effect on the algorithm.
    pub(crate) fn idle_settings(&self) -> Vec<String> {
        let algorithm = self.algorithm();
        let (is_greedy, is_clusters) = (
            algorithm == Algorithm::Greedy,
            algorithm == Algorithm::Clusters,
        );
        // Under the preset, k follows from the vertices.
        let counts_vertices = !is_greedy || self.goal == Goal::Apsp;
        let settings = [
            ("sampling", self.sampling.is_some() && is_greedy),
            ("vertices", self.vertices.is_some() && !counts_vertices),
            ("seed", self.seed.is_some() && is_greedy),
            ("trials", self.trials.is_some() && !is_clusters),
            ("engine", self.engine.is_some() && !is_clusters),
        ];
        let idle = settings.into_iter().filter(|&(_, is_idle)| is_idle);
        idle.map(|(name, _)| {
            format!(
                "‹{name}› has no effect on the {} algorithm",
                algorithm.name()
            )
        })
        .collect()
    }

    /// Refuses what the differential engine cannot follow under changes.
    pub(crate) fn check_incremental(&self) -> Result<()> {
        if let Some(cause) = self.needs_greedy() {
            return Err(Error::options(format!(
                "a plan is for clusters, and {cause}"
            )));
        }
        if self
            .algorithm
            .is_some_and(|named| named != Algorithm::Clusters)
        {
            return Err(Error::options(
                "the differential engine runs only the clusters algorithm",
            ));
        }
        if self.trials() != Trials::Count(1) {
            return Err(Error::options(
                "the differential engine takes no trials: the best trial depends on the whole graph, \
                 so one changed edge could change every coin and rebuild the spanner",
            ));
        }
        Ok(())
    }

    /// The most edges to keep of this many, if that is the goal.
    pub(crate) fn budget(&self, edges: u64) -> Option<u64> {
        match self.goal {
            Goal::Keep(budget) => Some(budget),
            // 29% of 100 must not be rounded down to 28.
            Goal::KeepShare(share) => {
                Some((share * edges as f64 * (1.0 + 4.0 * f64::EPSILON)) as u64)
            }
            _ => None,
        }
    }

    /// The k that was asked for on a graph of this many vertices, or else the most stretch.
    pub(crate) fn k_for(&self, vertices: u64) -> std::result::Result<u64, f64> {
        match self.goal {
            Goal::Stretch(stretch) => Err(stretch),
            Goal::Keep(_) | Goal::KeepShare(_) => Err(f64::INFINITY),
            Goal::K(k) => Ok(k),
            Goal::Apsp => Ok(ceil_log2(vertices).max(1)),
        }
    }

    /// The stretch of greedy on a graph of this many vertices. At 2k − 1 an undirected spanner's girth
    /// exceeds 2k, which bounds its size.
    pub(crate) fn greedy_stretch(&self, vertices: u64) -> f64 {
        let k = self.k_for(self.census(vertices, 0).vertices);
        k.map_or_else(|stretch| stretch, |k| 2.0 * k as f64 - 1.0)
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
        match self.trials() {
            Trials::Count(count) => count,
            Trials::Auto => ceil_log2(vertices).clamp(1, 64) as u32,
        }
    }

    /// How vertices become labels, unless that would merge two.
    pub(crate) fn labelling(&self) -> Labelling {
        self.fixed
            .as_ref()
            .map(|fixed| fixed.labelling)
            .unwrap_or_default()
    }

    /// What loading is to do with the rows of one pair of vertices.
    pub(crate) fn merging(&self) -> Merging {
        Merging {
            direction: self.direction,
            notes_reverse_rows: self.both_directions,
        }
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
        let degree = match (self.sampling(), &self.fixed) {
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
