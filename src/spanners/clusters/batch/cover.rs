//! The second half of a round: each edge stays live, is dropped, or competes to be kept.

use bytemuck::Zeroable;
use prefetch_index::prefetch_index;

use super::epoch::{Epoch, Id};
use super::join::{Glance, Standing};
use super::lightest::{Candidate, lightest};
use crate::error::Result;
use crate::graph::buckets::{Buckets, look_ahead, total_len, warmed};
use crate::graph::edge::{Edge, RowId};
use crate::graph::hash::pair;
use crate::runtime::comm::Comm;
use crate::spanners::clusters::rule::decision::{Fate, fate};
use crate::spanners::clusters::rule::schedule::Step;

/// Keeps each node's lightest covered edge to each cluster, and drops the edges so spanned.
///
/// If the round contracts, the edges that stay live are returned, grouped by the clusters that they
/// join, and the epoch is left with none.
pub(super) async fn settle(
    comm: &Comm,
    epoch: &mut Epoch,
    step: Step,
    standings: &[Standing],
    kept: &mut Vec<RowId>,
) -> Result<Buckets<Edge>> {
    let glances: Vec<Glance> = standings.iter().map(Standing::glance).collect();
    let (mut covered, mut bridges) = (Buckets::new(), Buckets::new());
    let mut room = Vec::new();
    for mut chunk in warmed(std::mem::take(&mut epoch.edges)) {
        let doubtful = set_aside(&mut chunk, &glances, &mut room);
        for edge in doubtful {
            prefetch_index(standings, edge.a as usize);
            prefetch_index(standings, edge.b as usize);
        }
        for &edge in doubtful {
            let [first, second] =
                [edge.a, edge.b].map(|node| standings[node as usize].end(edge.weight));
            match fate(&first, &second, |x, y| x < y) {
                Fate::Live => chunk.push(edge),
                Fate::Inside => {}
                // While clusters are single nodes, no two edges compete.
                _ if step.opens_epoch => kept.push(edge.row),
                // Turn the edge so that the node which covers it is first.
                covering => {
                    let a = std::hint::select_unpredictable(
                        covering == Fate::CoveredByFirst,
                        edge.a,
                        edge.b,
                    );
                    covered.push_at_node(
                        a,
                        Edge {
                            a,
                            b: edge.a ^ edge.b ^ a,
                            ..edge
                        },
                    );
                }
            }
        }
        if step.contracts {
            for edge in chunk {
                bridges.push_keyed(
                    pair(glances[edge.a as usize].next, glances[edge.b as usize].next),
                    edge,
                );
            }
        } else if !chunk.is_empty() {
            epoch.edges.push(chunk);
        }
    }

    if !step.opens_epoch {
        let clusters: Vec<Id> = standings.iter().map(|standing| standing.cluster).collect();
        let target = |edge: &Edge| {
            u64::from(epoch.ids[edge.a as usize]) << 32 | u64::from(clusters[edge.b as usize])
        };
        let neighbour = |edge: &Edge| u64::from(epoch.ids[edge.b as usize]);
        let winners = lightest(comm, covered, target, neighbour).await?;
        kept.reserve_exact(total_len(&winners));
        kept.extend(
            winners
                .into_iter()
                .flatten()
                .map(|winner: Candidate| winner.row),
        );
    }
    Ok(bridges)
}

/// Moves out of `chunk` the edges that may not stay live. Free of branches, its lookups overlap.
fn set_aside<'a>(chunk: &mut Vec<Edge>, glances: &[Glance], room: &'a mut Vec<Edge>) -> &'a [Edge] {
    room.resize(room.len().max(chunk.len()), Edge::zeroed());
    let (mut live, mut doubtful) = (0, 0);
    for i in 0..chunk.len() {
        look_ahead(chunk, i);
        let edge = chunk[i];
        let is_live = glances[edge.a as usize].surely_live(glances[edge.b as usize], edge.weight);
        (chunk[live], room[doubtful]) = (edge, edge);
        live += usize::from(is_live);
        doubtful += usize::from(!is_live);
    }
    chunk.truncate(live);
    &room[..doubtful]
}
