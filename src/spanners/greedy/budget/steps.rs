//! The stretches at which the spanner of a graph with few weights can change.
//!
//! If all weights are multiples of one unit, so is every path. An edge of m units then has another
//! fate only at a multiple of 1/m. An unweighted graph, say, needs no stretch but whole ones tried.

use crate::error::Result;
use crate::graph::buckets::{Chunks, warmed};
use crate::graph::edge::Edge;
use crate::graph::ids::VertexId;
use crate::runtime::comm::Comm;

const MOST_WEIGHTS: usize = 32;
/// The most units in the lightest weight.
const MOST_UNITS: u32 = 100;
/// Numbers this close are taken to be equal.
const SLACK: f64 = 1e-9;

/// The weights in units. With none, any two stretches may differ.
#[derive(Default)]
pub(crate) struct Steps(pub Vec<f64>);

impl Steps {
    pub async fn of(comm: &Comm, edges: &Chunks<Edge<VertexId>>) -> Result<Self> {
        let own = distinct(warmed(edges).flatten().map(|edge| edge.weight));
        let weights = distinct(comm.replicate(own).await?.into_iter());
        let lightest = weights.iter().copied().fold(f64::MAX, f64::min);
        let in_units = |units: u32| -> Option<Vec<f64>> {
            let whole = |weight: &f64| {
                let count = weight / lightest * f64::from(units);
                ((count - count.round()).abs() < SLACK).then_some(count.round())
            };
            weights.iter().map(whole).collect()
        };
        let found = (1..=MOST_UNITS)
            .filter(|_| weights.len() <= MOST_WEIGHTS)
            .find_map(in_units);
        Ok(Self(found.unwrap_or_default()))
    }

    /// The least stretch that gives the same spanner as this one.
    pub fn floor(&self, stretch: f64) -> f64 {
        let steps = self
            .0
            .iter()
            .map(|units| (stretch * units + SLACK).floor() / units);
        steps.reduce(f64::max).map_or(stretch, decimal)
    }

    /// The least stretch that may give another spanner than this one.
    pub fn after(&self, stretch: f64) -> f64 {
        let steps = self
            .0
            .iter()
            .map(|units| ((stretch * units + SLACK).floor() + 1.0) / units);
        steps
            .reduce(f64::min)
            .map_or(stretch, decimal)
            .max(stretch.next_up())
    }
}

/// Rounded up to six places, as 4/3 would come out just too small.
fn decimal(stretch: f64) -> f64 {
    (stretch * 1e6 - 1e-4).ceil() / 1e6
}

/// The positive weights, or one more of them than are of use.
fn distinct(weights: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut found = Vec::new();
    for weight in weights {
        if weight > 0.0 && !found.contains(&weight) {
            found.push(weight);
            if found.len() > MOST_WEIGHTS {
                break;
            }
        }
    }
    found
}
