//! Which stretch to try next.
//!
//! The edges kept besides the forest, the *extra* ones, over those that are dropped, fall about as a
//! power of stretch − 1. So this is the secant method on the logarithms of both, inside a bracket that
//! is halved when that stalls.

use serde::{Deserialize, Serialize};

use super::steps::Steps;
use crate::graph::sharded::shard::Counts;

/// A spanner with this part of the budget is near enough.
const NEAR: f64 = 0.95;
/// A build gives up at this many times the extra edges that the budget has room for.
const PATIENCE: f64 = 2.5;
/// The most that stretch − 1 changes in one step, as a factor.
const STRIDE: f64 = 8.0;
/// A stretch − 1 that a search falls below only once it has tried stretch 1.
const SMALL: f64 = 0.02;
/// Builds take no time to speak of until they have gone through this many edges in all.
const CHEAP: u64 = 1 << 21;
/// The most builds, once one fits.
const MOST_BUILDS: usize = 48;

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Attempt {
    pub stretch: f64,
    pub most_extra: u64,
}

#[derive(PartialEq)]
pub(crate) enum Outcome {
    /// It fits the budget, and takes the place of any earlier one.
    Best,
    Rejected,
}

#[derive(Clone, Copy)]
struct Point {
    stretch: f64,
    /// A guess, if the build gave up.
    size: u64,
    is_exact: bool,
}

pub(crate) struct StretchSearch {
    budget: u64,
    forest: u64,
    counts: Counts,
    steps: Steps,
    tried: Vec<Point>,
}

/// Where a stretch lies on the axis of the search.
fn place(stretch: f64) -> f64 {
    (stretch - 1.0).max(f64::EPSILON).ln()
}

impl StretchSearch {
    pub fn new(budget: u64, forest: u64, counts: Counts, steps: Steps) -> Self {
        Self {
            budget,
            forest,
            counts,
            steps,
            tried: Vec::new(),
        }
    }

    /// No path of lighter edges is longer than this, so a greater stretch changes nothing.
    fn utmost(&self) -> f64 {
        self.counts.vertices as f64
    }

    fn spare(&self) -> u64 {
        self.budget.saturating_sub(self.forest)
    }

    fn height(&self, size: f64) -> f64 {
        let dropped = (self.counts.edges as f64 - size).max(0.0);
        ((size - self.forest as f64 + 0.5) / (dropped + 0.01 * self.counts.edges as f64)).ln()
    }

    /// The last build that was over the budget, and the last within it. No others lie between them.
    fn bracket(&self) -> [Option<Point>; 2] {
        [false, true].map(|fits| {
            self.tried
                .iter()
                .copied()
                .rfind(|point| (point.size <= self.budget) == fits)
        })
    }

    /// Takes in the size of a build, unless it gave up.
    pub fn learn(&mut self, attempt: Attempt, size: Option<u64>) -> Outcome {
        // When a build notices that it is over depends on the workers, so its size must not count.
        let size = size.filter(|size| size - self.forest <= attempt.most_extra);
        let guess = self
            .forest
            .saturating_add(attempt.most_extra.saturating_mul(2));
        self.tried.push(Point {
            stretch: attempt.stretch,
            size: size.unwrap_or(guess),
            is_exact: size.is_some(),
        });
        match size.is_some_and(|size| size <= self.budget) {
            true => Outcome::Best,
            false => Outcome::Rejected,
        }
    }

    /// The build to do next, if any.
    pub fn next(&self) -> Option<Attempt> {
        let stretch = self.next_stretch()?;
        let most_extra = match stretch == self.utmost() {
            true => u64::MAX,
            false => {
                ((PATIENCE * self.spare() as f64) as u64).saturating_add(self.forest / 16 + 16)
            }
        };
        Some(Attempt {
            stretch,
            most_extra,
        })
    }

    fn next_stretch(&self) -> Option<f64> {
        let [over, within] = self.bracket();
        if within.is_some_and(|within| self.is_settled(over, within)) {
            return None;
        }
        let least = over.map_or(1.0, |over| self.steps.after(over.stretch));
        let beyond = within.map_or(self.utmost(), |within| within.stretch);
        let guess = match (over, within) {
            (None, None) if self.budget >= self.counts.edges => 1.0,
            (None, None) if self.budget < self.forest => beyond,
            (None, None) => self.first_guess(),
            (Some(over), None) if over.stretch == beyond => return None,
            (Some(over), Some(within)) => self.between(over, within),
            (Some(last), None) | (None, Some(last)) => self.onward(last),
        };
        if within.is_none() && guess.max(least) >= beyond {
            return Some(beyond);
        }
        let tidy = |stretch: f64| {
            Some(self.steps.floor(stretch).max(least)).filter(|&stretch| stretch < beyond)
        };
        let room = (guess - 1.0).min(guess - least).min(beyond - guess);
        tidy(shortest_near(guess, room / 64.0)).or_else(|| tidy(least.midpoint(beyond)))
    }

    /// In a random graph, stretch − 1 is about the forest over the extra edges. Small stretches are
    /// the dearest to build, so they are approached from above.
    fn first_guess(&self) -> f64 {
        let ratio = self.forest as f64 / (self.spare() + 1) as f64;
        (1.0 + ratio.max(ratio.sqrt()).clamp(SMALL, STRIDE)).max(self.steps.after(1.0))
    }

    /// Whether no further build is worth its time.
    fn is_settled(&self, over: Option<Point>, within: Point) -> bool {
        let width = over.map_or(f64::INFINITY, |over| {
            place(within.stretch) - place(over.stretch)
        });
        let is_near = within.size as f64 >= NEAR * self.budget as f64;
        // Close to the forest, stretches that are far apart all come near the budget.
        let is_tight = 2 * (within.size - self.forest) > self.spare() || width < 0.1;
        let is_dear = self.tried.len() as u64 >= (CHEAP / self.counts.edges).max(4);
        let is_hopeless =
            width < 1e-6 || within.stretch < 1.0 + 1e-12 || self.tried.len() >= MOST_BUILDS;
        is_near && (is_tight || is_dear) || is_hopeless
    }

    /// Where the size should be a little under the budget, going by a point and a slope.
    fn aim(&self, from: Point, slope: f64) -> f64 {
        let margin = (0.5 * (1.0 - NEAR) * self.budget as f64).min(0.25 * self.spare() as f64);
        place(from.stretch)
            + (self.height(self.budget as f64 - margin) - self.height(from.size as f64)) / slope
    }

    fn slope(&self, p: Point, q: Point) -> f64 {
        (self.height(p.size as f64) - self.height(q.size as f64))
            / (place(p.stretch) - place(q.stretch))
    }

    /// The slope between the last two builds that ran to their end, above stretch 1.
    fn last_slope(&self) -> Option<f64> {
        let mut exact = self
            .tried
            .iter()
            .rev()
            .filter(|point| point.is_exact && point.stretch > 1.0);
        Some(self.slope(*exact.next()?, *exact.next()?))
    }

    /// The next guess while all builds are on one side of the budget.
    fn onward(&self, last: Point) -> f64 {
        let (slope, here) = (self.last_slope().unwrap_or(-1.0), place(last.stretch));
        let step = self.aim(last, slope.min(-1e-3)) - here;
        // The size levels off towards either end.
        let is_level = slope > -0.25 && step.abs() > 2.0 * STRIDE.ln();
        let above_one = (here + step.clamp(-STRIDE.ln(), STRIDE.ln())).exp();
        match last.size <= self.budget {
            true if is_level || above_one < SMALL => 1.0,
            false if is_level && last.stretch > STRIDE => self.utmost(),
            true => 1.0 + above_one.min(0.98 * here.exp()),
            false => 1.0 + above_one.max(1.02 * here.exp()).max(SMALL),
        }
    }

    /// The next guess inside the bracket.
    fn between(&self, over: Point, within: Point) -> f64 {
        let (low, high) = (place(over.stretch), place(within.stretch));
        // An end that was a leap, to stretch 1 or to the utmost, says little of where to look.
        let (low, high) = match over.stretch == 1.0 {
            true => (high - 2.0 * STRIDE.ln(), high),
            false => (low, high.min(low + 2.0 * STRIDE.ln())),
        };
        let last = self.tried[self.tried.len() - 1];
        let miss = |point: &Point| {
            (self.height(point.size as f64) - self.height(self.budget as f64)).abs()
        };
        let recent = &self.tried[self.tried.len().saturating_sub(3)..];
        let is_one_sided = recent
            .iter()
            .all(|point| (point.size <= self.budget) == (last.size <= self.budget));
        let secant = self
            .last_slope()
            .filter(|_| last.is_exact)
            .map(|slope| self.aim(last, slope));
        let chord = self.aim(within, self.slope(over, within));
        let edge = 0.03 * (high - low);
        let mut guesses = secant
            .into_iter()
            .chain([chord])
            .filter(|guess| (low + edge..high - edge).contains(guess));
        let stalls = is_one_sided && 4.0 * miss(&last) >= miss(&recent[0])
            || self.tried.len() > 6 && self.tried.len().is_multiple_of(2);
        1.0 + guesses
            .next()
            .filter(|_| !stalls)
            .unwrap_or(low.midpoint(high))
            .exp()
    }
}

/// The number with the fewest decimal places that is within `slack` of `value`.
fn shortest_near(value: f64, slack: f64) -> f64 {
    let mut rounded = (0..15)
        .map(|places| 10f64.powi(places))
        .map(|scale| (value * scale).round() / scale);
    rounded
        .find(|near| (near - value).abs() <= slack)
        .unwrap_or(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    const FOREST: u64 = 100_000;
    const EDGES: u64 = 10_000_000;

    /// The stretch and the size that a search ends with, and its number of builds.
    fn search(
        budget: u64,
        steps: Steps,
        extra: impl Fn(f64) -> f64,
    ) -> (Option<(f64, u64)>, usize) {
        let counts = Counts {
            vertices: FOREST + 1,
            edges: EDGES,
            ..Counts::default()
        };
        let (mut search, mut best) = (StretchSearch::new(budget, FOREST, counts, steps), None);
        while let Some(attempt) = search.next() {
            let size = EDGES.min(FOREST + extra(attempt.stretch) as u64);
            if search.learn(attempt, Some(size)) == Outcome::Best {
                best = Some((attempt.stretch, size));
            }
        }
        (best, search.tried.len())
    }

    #[test]
    fn smooth_curves_take_few_builds() {
        for (scale, power) in [(2e5, 1.0), (3e4, 0.5), (2e6, 2.0), (5e3, 1.5)] {
            for budget in [110_000, 150_000, 300_000, 1_000_000] {
                let curve = |stretch: f64| scale / (stretch - 1.0 + 1e-4).powf(power);
                let (best, builds) = search(budget, Steps::default(), curve);
                assert!((budget * 95 / 100..=budget).contains(&best.unwrap().1));
                assert!(builds <= 5, "{builds} builds for {scale} {power} {budget}");
            }
        }
    }

    #[test]
    fn a_narrow_ledge_between_cliffs_is_found() {
        let cliffs = |stretch: f64| match stretch {
            ..2.5 => 9e6,
            ..2.501 => 3.9e5,
            _ => 10.0,
        };
        assert_eq!(
            search(500_000, Steps::default(), cliffs).0.unwrap().1,
            490_000
        );
    }

    #[test]
    fn only_whole_stretches_are_tried_on_one_weight() {
        let (best, builds) = search(500_000, Steps(vec![1.0]), |stretch| {
            if stretch < 3.0 { 9e6 } else { 1e5 }
        });
        assert_eq!(best, Some((3.0, 200_000)));
        assert!(builds <= 4);
    }

    #[test]
    fn a_budget_that_stretch_1_or_no_stretch_meets_is_soon_known() {
        let (best, builds) = search(2_000_000, Steps::default(), |stretch| 5e5 / stretch.powi(2));
        assert_eq!((best, builds <= 3), (Some((1.0, 600_000)), true));
        let (best, builds) = search(150_000, Steps::default(), |stretch| 1e5 + 1e5 / stretch);
        assert_eq!((best, builds <= 5), (None, true));
    }
}
