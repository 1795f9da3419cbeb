//! Warning when the graph has outgrown the plan that `--vertices` fixed.

use super::event::Outgrowth;
use crate::spanners::clusters::differential::plan::Plan;
use crate::spanners::clusters::rule::sampling::Sampling;
use crate::spanners::live::multigraph::Multigraph;

/// A hub is new if its degree is this many times both the mean and what the plan knows of it.
const NEW_HUB: f64 = 4.0;
/// New hubs hurt once they hold this part of all edges' ends.
const NEW_HUB_SHARE: f64 = 0.25;

#[derive(Default)]
pub(super) struct OutgrowthCheck {
    changes_since_look: u64,
    warned_of_vertices: bool,
    warned_of_hubs: bool,
}

impl OutgrowthCheck {
    /// Gives each warning once. Looking for hubs takes a pass over the vertices, so it waits for
    /// enough changes to pay for one.
    pub fn look(&mut self, graph: &Multigraph, plan: &Plan, warn: impl Fn(Outgrowth)) {
        if !self.warned_of_vertices && plan.is_outgrown(graph.connected_count()) {
            self.warned_of_vertices = true;
            warn(Outgrowth::Vertices {
                now: graph.connected_count(),
                planned: plan.vertices(),
            });
        }
        self.changes_since_look += graph.touched().len() as u64;
        if self.warned_of_hubs || 16 * self.changes_since_look < graph.edge_count() {
            return;
        }
        self.changes_since_look = 0;
        if has_new_hubs(graph, plan) {
            self.warned_of_hubs = true;
            warn(Outgrowth::Hubs);
        }
    }
}

fn has_new_hubs(graph: &Multigraph, plan: &Plan) -> bool {
    let ends = 2.0 * graph.edge_count() as f64;
    let mean = ends / graph.connected_count() as f64;
    let new_hubs = graph.degrees().filter(|&(key, degree)| {
        f64::from(degree) > NEW_HUB * f64::from(plan.centre(key).degree).max(mean)
    });
    plan.schedule().k() > 1
        && plan.options().sampling() == Sampling::Hubs
        && new_hubs.map(|(_, degree)| f64::from(degree)).sum::<f64>() > NEW_HUB_SHARE * ends
}
