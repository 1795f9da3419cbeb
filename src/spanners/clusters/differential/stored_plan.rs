//! A plan as serde sees it. What one release writes, all later ones must read.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::graph::labels::vertex::Labelling;
use crate::spanners::clusters::rule::coins::Census;
use crate::spanners::clusters::rule::sampling::Sampling;
use crate::spanners::options::{Fixed, Goal, Options};

const VERSION: u32 = 1;

/// Reals are stored as their bits, as not every format gives them back exactly.
#[derive(Serialize, Deserialize)]
pub(super) struct StoredPlan {
    version: u32,
    choices: Choices,
    planned_vertices: u64,
    mean_degree_bits: u64,
    labelling: Labelling,
    /// Keys with their degrees, in rising order.
    degrees: Vec<(u64, u32)>,
}

/// The options that a plan's edges depend on.
#[derive(PartialEq, Serialize, Deserialize)]
pub(super) struct Choices {
    goal: StoredGoal,
    t: Option<u64>,
    rounds: Option<u64>,
    seed: u64,
    favours_hubs: bool,
}

#[derive(PartialEq, Serialize, Deserialize)]
enum StoredGoal {
    StretchBits(u64),
    K(u64),
    Apsp,
}

impl Choices {
    pub fn of(options: &Options) -> Self {
        Self {
            goal: match options.goal {
                Goal::Stretch(stretch) => StoredGoal::StretchBits(stretch.to_bits()),
                Goal::K(k) => StoredGoal::K(k),
                Goal::Apsp => StoredGoal::Apsp,
                Goal::Keep(_) | Goal::KeepShare(_) => unreachable!("no plan is made for a budget"),
            },
            t: options.t,
            rounds: options.rounds,
            seed: options.seed(),
            favours_hubs: options.sampling() == Sampling::Hubs,
        }
    }

    fn options(self) -> Options {
        let goal = match self.goal {
            StoredGoal::StretchBits(bits) => Goal::Stretch(f64::from_bits(bits)),
            StoredGoal::K(k) => Goal::K(k),
            StoredGoal::Apsp => Goal::Apsp,
        };
        let sampling = if self.favours_hubs {
            Sampling::Hubs
        } else {
            Sampling::Uniform
        };
        Options {
            t: self.t,
            rounds: self.rounds,
            seed: Some(self.seed),
            ..Options::new(goal).with_sampling(sampling)
        }
    }
}

impl StoredPlan {
    pub fn new(options: &Options, fixed: &Fixed) -> Self {
        let mut degrees: Vec<(u64, u32)> = fixed
            .degrees
            .iter()
            .map(|(&key, &degree)| (key, degree))
            .collect();
        degrees.sort_unstable();
        Self {
            version: VERSION,
            choices: Choices::of(options),
            planned_vertices: fixed.census.vertices,
            mean_degree_bits: fixed.census.mean_degree.to_bits(),
            labelling: fixed.labelling,
            degrees,
        }
    }

    pub fn open(self) -> Result<(Options, Fixed)> {
        let census = Census {
            vertices: self.planned_vertices,
            mean_degree: f64::from_bits(self.mean_degree_bits),
        };
        if self.version != VERSION {
            return Err(Error::input(format!(
                "the plan is of version {}, and this release reads version {VERSION}",
                self.version
            )));
        } else if census.vertices == 0 || !(1.0..f64::MAX).contains(&census.mean_degree) {
            return Err(Error::input("the plan is damaged: no graph has its counts"));
        }
        let degrees = Arc::new(self.degrees.into_iter().collect());
        Ok((
            self.choices.options(),
            Fixed {
                census,
                labelling: self.labelling,
                degrees,
            },
        ))
    }
}
