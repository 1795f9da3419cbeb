//! Which clusters are sampled.
//!
//! A coin is a hash of the seed, the trial, the round and the centre's label. It does not depend
//! on the number of workers, the order of the rows, or timing.

use bytemuck::{Pod, Zeroable};

use super::sampling::Sampling;
use super::schedule::Schedule;
use crate::graph::hash::mix;

/// The facts about a graph that set the probabilities.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Census {
    pub vertices: u64,
    pub mean_degree: f64,
}

impl Census {
    /// For a graph of `edges` among `vertices`, treated as one of `assumed` vertices if given.
    pub fn new(vertices: u64, edges: u64, assumed: Option<u64>) -> Self {
        Self {
            vertices: assumed.unwrap_or(vertices).max(1),
            mean_degree: (2.0 * edges as f64 / vertices.max(1) as f64).max(1.0),
        }
    }
}

/// What a coin needs to know of a cluster's centre.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(C, packed(4))]
pub(crate) struct Centre {
    /// The degree in the input, or 0 under uniform sampling.
    pub degree: u32,
    pub key: u64,
}

/// The order of centres, which breaks ties between equally light edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Rank {
    /// When hubs are favoured, the rounds after the first that the centre is going to survive.
    /// A node that joins a cluster which lasts need not join again.
    lifetime: u32,
    centre: Centre,
}

impl Rank {
    /// Two words in the same order.
    pub fn words(self) -> [u64; 2] {
        let Centre { degree, key } = self.centre;
        [u64::from(self.lifetime) << 33 | u64::from(degree), key]
    }
}

/// The coins of every round.
#[derive(Clone, Debug)]
pub(crate) struct Coins {
    seed: u64,
    sampling: Sampling,
    mean_degree: f64,
    /// The chance that a centre of weight 1 survives the first 0, 1, 2, … rounds.
    survival: Vec<f64>,
}

impl Coins {
    pub fn new(schedule: &Schedule, seed: u64, sampling: Sampling, census: Census) -> Self {
        let mut survival = vec![1.0];
        for step in schedule.steps() {
            survival.push(survival[step.round] * step.probability(census.vertices));
        }
        Self {
            seed: mix(seed),
            sampling,
            mean_degree: census.mean_degree,
            survival,
        }
    }

    /// The chance that a centre which has come as far as `round` is sampled in it.
    pub fn chance(&self, round: usize, centre: Centre) -> f64 {
        let weight = (f64::from(centre.degree) / self.mean_degree).max(1.0);
        let survives = |rounds: usize| (weight * self.survival[rounds]).min(1.0);
        survives(round + 1) / survives(round)
    }

    pub fn sampled(&self, trial: u32, round: usize, centre: Centre) -> bool {
        let toss = mix(self.seed ^ (u64::from(trial) << 32 | round as u64));
        let draw = mix(toss ^ mix(centre.key)) >> 11;
        (draw as f64) < self.chance(round, centre) * (1u64 << 53) as f64
    }

    pub fn rank(&self, centre: Centre) -> Rank {
        let foreseen = if self.sampling == Sampling::Hubs {
            self.survival.len() - 2
        } else {
            0
        };
        let lifetime = (1..foreseen)
            .take_while(|&round| self.sampled(0, round, centre))
            .count();
        Rank {
            lifetime: lifetime as u32,
            centre,
        }
    }

    /// The coins of trials `0..trials`, as the bits of one word.
    pub fn word(&self, trials: u32, round: usize, centre: Centre) -> u64 {
        (0..trials).fold(0, |word, t| {
            word | u64::from(self.sampled(t, round, centre)) << t
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spanners::clusters::rule::sampling::Sampling;

    #[test]
    fn survival_follows_the_hub_weight() {
        let schedule = Schedule::family(4, Some(3));
        let coins = Coins::new(
            &schedule,
            5,
            Sampling::Hubs,
            Census::new(10_000, 50_000, None),
        );
        for (degree, expected) in [(0, 0.01), (10, 0.01), (300, 0.3), (5000, 1.0)] {
            let survives = |&key: &u64| (0..2).all(|r| coins.sampled(0, r, Centre { degree, key }));
            let share = (0..100_000).filter(survives).count() as f64 / 1e5;
            assert!(
                (share / expected - 1.0f64).abs() < 0.1,
                "degree {degree}: {share}"
            );
        }
        assert_eq!(
            coins.word(
                64,
                3,
                Centre {
                    degree: 5000,
                    key: 1
                }
            ),
            0
        );
    }
}
