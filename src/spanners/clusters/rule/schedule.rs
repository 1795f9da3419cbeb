//! Schedules: how many sampling rounds each epoch has, and what follows from that.

use std::cmp::Reverse;

use super::sampling::Sampling;
use crate::error::{Error, Result};

/// A larger k is served as this one. With fewer than 2³² vertices, n^(1/k) is already below 1.03,
/// so it would only add rounds and stretch.
pub(crate) const MAX_K: u64 = 1024;

/// The sampling rounds of each epoch, and the k that sets their probabilities.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Schedule {
    /// Never empty, and only the last may be 0.
    epochs: Vec<u64>,
    k: u64,
}

pub(crate) fn ceil_log2(x: u64) -> u64 {
    (u64::BITS - x.saturating_sub(1).leading_zeros()).into()
}

/// The epochs before the last, with the products that the guarantees need.
#[derive(Clone)]
struct Prefix {
    epochs: Vec<u64>,
    /// The product of t + 1.
    shrinkage: u64,
    /// The product of 2t + 1: the diameter of a node, in edge weights, plus one.
    growth: u64,
}

impl Prefix {
    fn of(epochs: &[u64]) -> Self {
        Self {
            epochs: epochs.to_vec(),
            shrinkage: epochs.iter().map(|t| t + 1).product(),
            growth: epochs.iter().map(|t| 2 * t + 1).product(),
        }
    }

    /// Every prefix within the limits, its epochs longest first: their order changes no guarantee.
    fn all(stretch: f64, rounds: u64) -> Vec<Self> {
        let mut found = vec![Self::of(&[])];
        let mut next = 0;
        while let Some(base) = found.get(next).cloned() {
            let longest = base.epochs.last().copied().unwrap_or(MAX_K);
            let longer = (1..=longest).map(|t| Self::of(&[&base.epochs[..], &[t]].concat()));
            found.extend(longer.take_while(|prefix| {
                prefix.shrinkage <= MAX_K
                    && prefix.stretch(0) <= stretch
                    && prefix.rounds() <= rounds
            }));
            next += 1;
        }
        found
    }

    fn rounds(&self) -> u64 {
        self.epochs.iter().sum::<u64>() + 1
    }

    fn stretch(&self, last: u64) -> f64 {
        (self.growth * (2 * last + 2) - 1) as f64
    }

    fn serves(&self, last: u64) -> u64 {
        self.shrinkage * (last + 2) - 1
    }

    /// The shortest last epoch that serves `k`.
    fn last_for(&self, k: u64) -> u64 {
        (k + 1).div_ceil(self.shrinkage).saturating_sub(2)
    }

    fn finish(mut self, last: u64, k: u64) -> Schedule {
        self.epochs.push(last);
        Schedule {
            epochs: self.epochs,
            k,
        }
    }
}

impl Schedule {
    /// The paper's family: epochs of `t` rounds, the last as short as serves `k`.
    pub fn family(k: u64, t: Option<u64>) -> Self {
        let k = k.min(MAX_K);
        let t = t.unwrap_or(ceil_log2(k)).clamp(1, MAX_K);
        let mut epochs = Vec::new();
        loop {
            let prefix = Prefix::of(&epochs);
            let last = prefix.last_for(k);
            if last <= t {
                return prefix.finish(last, k);
            }
            epochs.push(t);
        }
    }

    /// The largest k within `stretch` and `rounds` (both at least 1), then the fewest rounds.
    pub fn for_stretch(stretch: f64, rounds: u64) -> Self {
        let candidates = Prefix::all(stretch, rounds).into_iter().map(|prefix| {
            let limit = prefix.last_for(MAX_K).min(rounds - prefix.rounds());
            let within = (0..=limit).take_while(|&last| prefix.stretch(last) <= stretch);
            let last = within.last().unwrap_or(0);
            let k = prefix.serves(last).min(MAX_K);
            prefix.finish(last, k)
        });
        let best = candidates.min_by_key(|s| (Reverse(s.k), s.rounds(), s.stretch()));
        best.expect("the empty prefix always fits")
    }

    /// The least stretch that serves `k` within `rounds`.
    pub fn for_k_within(k: u64, rounds: u64) -> Result<Self> {
        let k = k.min(MAX_K);
        let candidates = Prefix::all(f64::INFINITY, rounds)
            .into_iter()
            .map(|prefix| {
                let last = prefix.last_for(k);
                prefix.finish(last, k)
            });
        let within = candidates.filter(|schedule| schedule.rounds() <= rounds);
        within
            .min_by_key(|s| (s.stretch(), s.rounds()))
            .ok_or_else(|| {
                let fewest = Self::family(k, Some(1)).rounds();
                Error::options(format!(
                    "k = {k} needs at least {fewest} rounds, and the limit is {rounds}"
                ))
            })
    }

    pub fn epochs(&self) -> &[u64] {
        &self.epochs
    }

    pub fn k(&self) -> u64 {
        self.k
    }

    /// The sampling rounds, and one more that samples nothing.
    pub fn rounds(&self) -> u64 {
        self.epochs.iter().sum::<u64>() + 1
    }

    /// The factor by which a distance can grow, whatever the coins show.
    pub fn stretch(&self) -> u64 {
        let (&last, earlier) = self.epochs.split_last().expect("a schedule has an epoch");
        Prefix::of(earlier).stretch(last) as u64
    }

    /// A bound on the expected number of edges kept.
    ///
    /// Under uniform sampling a round keeps at most n^(1+1/k). Favouring hubs at most doubles the
    /// nodes of a round, and in the last round the clusters that each of them reaches as well.
    pub fn size_bound(&self, vertices: u64, sampling: Sampling) -> f64 {
        let factor = match sampling {
            Sampling::Uniform => self.rounds(),
            Sampling::Hubs => 2 * self.rounds() + 2,
        };
        factor as f64 * (vertices as f64).powf(1.0 + 1.0 / self.k as f64)
    }

    /// The rounds in order.
    pub fn steps(&self) -> Vec<Step> {
        let mut steps = Vec::new();
        let mut shrinkage = 1;
        for (epoch, &t) in self.epochs.iter().enumerate() {
            let is_last = epoch + 1 == self.epochs.len();
            for i in 0..t + u64::from(is_last) {
                steps.push(Step {
                    round: steps.len(),
                    epoch,
                    opens_epoch: i == 0,
                    contracts: !is_last && i + 1 == t,
                    exponent: (i < t).then_some(shrinkage as f64 / self.k as f64),
                });
            }
            shrinkage *= t + 1;
        }
        steps
    }
}

/// One round of a schedule.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Step {
    pub round: usize,
    pub epoch: usize,
    /// Every cluster is a single node.
    pub opens_epoch: bool,
    /// The clusters become nodes afterwards.
    pub contracts: bool,
    /// Clusters are sampled with probability n to the minus this; in the last round, never.
    exponent: Option<f64>,
}

impl Step {
    pub fn is_last(&self) -> bool {
        self.exponent.is_none()
    }

    pub fn probability(&self, vertices: u64) -> f64 {
        self.exponent
            .map_or(0.0, |e| (vertices.max(1) as f64).powf(-e))
    }
}

impl std::fmt::Display for Schedule {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let epochs: Vec<String> = self.epochs.iter().map(u64::to_string).collect();
        f.pad(&format!("[{}]", epochs.join(",")))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn facts(s: Schedule) -> (String, u64, u64, u64) {
        assert_eq!(s.steps().len() as u64, s.rounds());
        (s.to_string(), s.k(), s.rounds(), s.stretch())
    }

    #[test]
    fn known_schedules() {
        let by_stretch = |s| Schedule::for_stretch(s, u64::MAX);
        for (schedule, epochs, k, rounds, stretch) in [
            (by_stretch(1.0), "[0]", 1, 1, 1),
            (by_stretch(2.99), "[0]", 1, 1, 1),
            (by_stretch(3.0), "[1]", 2, 2, 3),
            (by_stretch(5.0), "[1,0]", 3, 2, 5),
            (by_stretch(7.0), "[3]", 4, 4, 7),
            (by_stretch(9.0), "[2,0]", 5, 3, 9),
            (Schedule::for_stretch(9.0, 2), "[1,0]", 3, 2, 5),
            (Schedule::family(16, Some(15)), "[15]", 16, 16, 31),
            (Schedule::family(16, Some(4)), "[4,2]", 16, 7, 53),
            (Schedule::family(16, None), "[4,2]", 16, 7, 53),
            (Schedule::family(16, Some(1)), "[1,1,1,1]", 16, 5, 107),
            (Schedule::for_k_within(16, 5).unwrap(), "[2,2,0]", 16, 5, 49),
        ] {
            assert_eq!(facts(schedule), (epochs.to_owned(), k, rounds, stretch));
        }
    }

    #[test]
    fn the_family_is_within_the_papers_stretch() {
        for k in 1..300u64 {
            for t in 1..=k {
                let s = ((2 * t + 1) as f64).ln() / ((t + 1) as f64).ln();
                let stretch = Schedule::family(k, Some(t)).stretch();
                assert!(stretch as f64 <= 2.0 * (k as f64).powf(s), "k {k}, t {t}");
            }
        }
    }

    #[test]
    fn huge_requests_stay_finite() {
        assert_eq!(Schedule::family(u64::MAX, Some(u64::MAX)).rounds(), MAX_K);
        assert_eq!(Schedule::for_stretch(f64::MAX, u64::MAX).k(), MAX_K);
        let error = Schedule::for_k_within(16, 4).unwrap_err();
        assert!(error.to_string().contains("at least 5 rounds"));
    }
}
