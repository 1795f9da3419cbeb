//! Noticing when the graph has outgrown the plan.

use super::ledger::Ledger;
use crate::spanners::clusters::differential::plan::Plan;
use crate::spanners::clusters::rule::sampling::Sampling;

/// A hub is new if its degree is this many times both the mean and what the plan knows of it.
const NEW_HUB: f64 = 4.0;
/// New hubs hurt once they hold this part of all edges' ends.
const NEW_HUB_SHARE: f64 = 0.25;

/// How a graph has outgrown its plan.
pub(crate) enum Outgrown {
    Vertices { now: u64, planned: u64 },
    Hubs,
}

#[derive(Default)]
pub(crate) struct Drift {
    changes_since_look: usize,
    warned_of_vertices: bool,
    warned_of_hubs: bool,
}

impl Drift {
    /// A warning that has not been given yet. Looking takes a pass over the vertices, so it waits
    /// for enough changes to pay for one.
    pub fn warning(&mut self, changes: usize, ledger: &Ledger, plan: &Plan) -> Option<Outgrown> {
        self.changes_since_look += changes;
        if 16 * self.changes_since_look < ledger.edge_count() || plan.schedule().k() == 1 {
            return None;
        }
        self.changes_since_look = 0;
        let (vertices, ends) = ledger.degrees().fold((0, 0.0), |(n, sum), (_, degree)| {
            (n + 1, sum + f64::from(degree))
        });
        let is_new_hub = |&(key, degree): &(u64, u32)| {
            f64::from(degree)
                > NEW_HUB * f64::from(plan.centre(key).degree).max(ends / vertices as f64)
        };
        let hub_ends = || {
            ledger
                .degrees()
                .filter(is_new_hub)
                .map(|(_, degree)| f64::from(degree))
                .sum::<f64>()
        };
        if !self.warned_of_vertices && plan.is_outgrown(vertices) {
            self.warned_of_vertices = true;
            Some(Outgrown::Vertices {
                now: vertices,
                planned: plan.vertices(),
            })
        } else if !self.warned_of_hubs
            && plan.options().sampling() == Sampling::Hubs
            && hub_ends() > NEW_HUB_SHARE * ends
        {
            self.warned_of_hubs = true;
            Some(Outgrown::Hubs)
        } else {
            None
        }
    }
}
