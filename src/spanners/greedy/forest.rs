//! The minimum spanning forest under greedy's order, which greedy always keeps.
//!
//! This is Kruskal's algorithm with a filter. Band by band, all workers drop the edges whose ends
//! are connected already, and each leader takes the few others in order.

use std::sync::Arc;

use super::pool::{Candidate, Quota, Standing, Waiting};
use super::tactics::Tactics;
use crate::error::Result;
use crate::graph::buckets::warmed;
use crate::graph::edge::Edge;
use crate::paths::components::Components;
use crate::paths::trees::{Grove, Trees};
use crate::runtime::team::Team;
use crate::spanners::sifting::bands::Bands;
use crate::spanners::sifting::order::Order;

const AHEAD: usize = 16;

/// The forest of the `bands`, without regard to direction. `progress` is told the part that is done.
pub(crate) async fn spanning_forest(
    team: &Team,
    bands: &Bands,
    order: Order<'_>,
    tactics: Tactics,
    progress: &dyn Fn(f64) -> Result<()>,
) -> Result<Arc<Trees>> {
    let vertices = order.degrees.len();
    let components = team.share(|| Components::of(vertices, &[])).await?;
    let mut grove = Grove::new(if team.rank() == 0 { vertices } else { 0 });
    // No leader is shown more than O(n) edges at once.
    let quota = Quota {
        each: vertices / team.comm.peers() + 1024,
        all: usize::MAX,
    };
    let most = order
        .degrees
        .iter()
        .filter(|&&degree| degree > 0)
        .count()
        .saturating_sub(1);
    let mut joined = 0;
    for band in bands.joined(tactics.least_step(team.comm.peers()) / 2.0) {
        if joined == most {
            break;
        }
        let mut waiting = Waiting::new(crossing(&components, &band, order));
        loop {
            let pool = waiting
                .draw(team, quota, |pool| join(&components, &mut grove, &pool))
                .await?;
            joined += pool.made;
            if pool.is_last() {
                break;
            }
            waiting.retain(|edge| !components.connected(edge.a, edge.b));
        }
        progress(joined as f64 / most as f64)?;
    }
    team.share(|| grove.root(|vertex| components.is_root(vertex)))
        .await
}

/// The edges of a band that lead from one component to another, as edges between their roots.
/// That spares the leader the climb.
fn crossing(components: &Components, band: &[&[Edge]], order: Order<'_>) -> Vec<Candidate> {
    let mut candidates = Vec::new();
    for chunk in warmed(band) {
        for (i, edge) in chunk.iter().enumerate() {
            if let Some(soon) = chunk.get(i + AHEAD) {
                components.expect(soon.a);
                components.expect(soon.b);
            }
            let (a, b) = (components.root(edge.a), components.root(edge.b));
            if a != b {
                let between = Edge { a, b, ..*edge };
                candidates.push(Candidate::new(&between, order.key(edge), Standing::Open));
            }
        }
    }
    candidates
}

/// Adds the edges that close no cycle, and returns their number.
fn join(components: &Components, grove: &mut Grove, pool: &[Candidate]) -> usize {
    let mut joined = 0;
    for (i, edge) in pool.iter().enumerate() {
        if let Some(soon) = pool.get(i + AHEAD) {
            components.expect_join(soon.a);
            components.expect_join(soon.b);
            soon.ids().into_iter().for_each(|id| grove.expect(id));
        }
        if components.join(edge.a, edge.b) {
            grove.add(edge.ids(), edge.weight);
            joined += 1;
        }
    }
    joined
}
