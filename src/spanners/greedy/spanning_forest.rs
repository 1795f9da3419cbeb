//! The minimum spanning forest under greedy's order, which greedy always keeps.
//!
//! This is Filter-Kruskal. Band by band, all workers drop the edges whose ends are connected already,
//! and each leader takes the few others in order.

use std::sync::Arc;

use super::candidates::{Candidate, CandidateQueue, Quota, Status};
use super::tuning::Tuning;
use crate::error::Result;
use crate::graph::buckets::{PREFETCH_DISTANCE, warmed};
use crate::graph::edge::Edge;
use crate::graph::ids::{ComponentId, VertexId};
use crate::paths::components::Components;
use crate::paths::forest::{Forest, ForestBuilder};
use crate::runtime::memory;
use crate::runtime::team::Team;
use crate::spanners::filtering::bands::Bands;
use crate::spanners::filtering::order::Order;

/// The forest of the `bands`, without regard to direction. `progress` is told the part that is done.
pub(crate) async fn spanning_forest(
    team: &Team,
    bands: &Bands,
    order: Order<'_>,
    tuning: Tuning,
    progress: &dyn Fn(f64) -> Result<()>,
) -> Result<Arc<Forest>> {
    let (vertices, peers) = (order.degrees.len(), team.comm.peers());
    let components = team.share(|| Components::of(vertices, [])).await?;
    let mut builder = ForestBuilder::new(if team.rank() == 0 { vertices } else { 0 });
    // No leader is shown more than O(n) edges at once.
    let quotas: [Quota<'_, ComponentId>; 2] = [&|_| vertices / peers + 1024, &|_| usize::MAX];
    let connected = order.degrees.iter().filter(|&&degree| degree > 0).count();
    let (mut joined, most) = (0, connected.saturating_sub(1));
    for band in bands.joined(tuning.least_step(peers) / 2.0) {
        if joined == most {
            break;
        }
        let mut queue = CandidateQueue::new(crossing(&components, &band, order));
        loop {
            let drawn = queue
                .draw(team, quotas, |edges| {
                    join(&components, &mut builder, &edges)
                })
                .await?;
            joined += drawn.made;
            if drawn.is_last() {
                break;
            }
            queue.retain(|candidate| !components.are_joined(candidate.edge().ends()));
        }
        progress(joined as f64 / most as f64)?;
    }
    team.share(|| builder.finish(|vertex| components.is_root(vertex)))
        .await
}

/// The edges of a band that lead from one component to another.
fn crossing(
    components: &Components<VertexId>,
    band: &[&[Edge<VertexId>]],
    order: Order<'_>,
) -> Vec<Candidate<ComponentId>> {
    let mut candidates = Vec::new();
    for chunk in warmed(band) {
        for (i, edge) in chunk.iter().enumerate() {
            if let Some(soon) = chunk.get(i + PREFETCH_DISTANCE) {
                components.prefetch(soon.a);
                components.prefetch(soon.b);
            }
            let between = edge.with_ends(components.of_ends(edge.ends()));
            if between.a != between.b {
                memory::push(
                    &mut candidates,
                    Candidate::new(&between, order.key(edge), Status::Open),
                );
            }
        }
    }
    candidates
}

/// Adds the edges that close no cycle, and returns their number.
fn join(
    components: &Components<VertexId>,
    builder: &mut ForestBuilder,
    candidates: &[Candidate<ComponentId>],
) -> usize {
    let mut joined = 0;
    for (i, candidate) in candidates.iter().enumerate() {
        if let Some(soon) = candidates.get(i + PREFETCH_DISTANCE) {
            soon.edge()
                .ends()
                .into_iter()
                .for_each(|end| components.prefetch_join(end));
            soon.key()
                .ids()
                .into_iter()
                .for_each(|id| builder.prefetch(id));
        }
        let edge = candidate.edge();
        if components.join(edge.ends()) {
            builder.add(candidate.key().ids(), edge.weight);
            joined += 1;
        }
    }
    joined
}
