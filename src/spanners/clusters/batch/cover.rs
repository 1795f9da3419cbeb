//! The second half of a round: each edge stays live, is dropped, or competes to be kept.

use std::sync::Arc;

use super::epoch::Epoch;
use super::join::{Glance, Standings};
use super::lightest::lightest;
use super::records::Records;
use crate::error::Result;
use crate::graph::buckets::{Buckets, look_ahead, total_len, warmed};
use crate::graph::edge::RawEdge;
use crate::graph::hash::pair;
use crate::graph::kept_rows::KeptRows;
use crate::runtime::table::Table;
use crate::spanners::clusters::rule::decision::{Fate, fate};
use crate::spanners::clusters::rule::schedule::Step;

/// Keeps each node's lightest covered edge to each cluster, and drops the edges so spanned.
///
/// If the round contracts, the edges that stay live are returned, grouped by the clusters that they
/// join, and the epoch is left with none. The glances that come with them name those clusters.
pub(super) async fn settle(
    epoch: &mut Epoch,
    step: Step,
    standings: Standings,
    kept: &mut KeptRows,
) -> Result<(Buckets<RawEdge>, Arc<Table<Glance>>)> {
    let (full, glances) = (&*standings.full, &*standings.glances);
    let (mut covered, mut bridges) = (Buckets::new(), Buckets::new());
    let mut records = (step.contracts).then(|| Records::new(&epoch.team, epoch.live_edges()));
    let mut room = Room::default();
    for mut chunk in warmed(std::mem::take(&mut epoch.edges)) {
        let doubtful = set_aside(&mut chunk, glances, &mut room);
        for edge in doubtful {
            full.prefetch(edge.a);
            full.prefetch(edge.b);
        }
        for &edge in doubtful {
            let [first, second] = [edge.a, edge.b].map(|node| full.get(node).end(edge.weight));
            match fate(&first, &second, |x, y| x < y) {
                Fate::Live => chunk.push(edge),
                Fate::Inside => {}
                // While clusters are single nodes, no two edges compete.
                _ if step.opens_epoch => kept.push(edge.row, edge.weight),
                // Turn the edge so that the node which covers it is first.
                covering => {
                    let a = std::hint::select_unpredictable(
                        covering == Fate::CoveredByFirst,
                        edge.a,
                        edge.b,
                    );
                    covered.push_at_node(
                        a,
                        RawEdge {
                            a,
                            b: edge.a ^ edge.b ^ a,
                            ..edge
                        },
                    );
                }
            }
        }
        if let Some(records) = &mut records {
            let joined = |edge: &RawEdge| pair(glances.get(edge.a).next, glances.get(edge.b).next);
            records.sift(&chunk, joined, |key, edge| bridges.push_keyed(key, edge));
            bridges.recycle(chunk);
        } else if chunk.is_empty() {
            covered.recycle(chunk);
        } else {
            epoch.edges.push(chunk);
        }
    }
    drop((records, standings.full));

    if !step.opens_epoch {
        let (ids, clusters) = (&*epoch.ids, &*standings.clusters);
        let target =
            |edge: &RawEdge| u64::from(ids.get(edge.a)) << 32 | u64::from(clusters.get(edge.b));
        let neighbour = |edge: &RawEdge| u64::from(ids.get(edge.b));
        let winners = lightest(&epoch.team, covered, target, neighbour).await?;
        kept.rows.reserve_exact(total_len(&winners));
        kept.extend(
            winners
                .into_iter()
                .flatten()
                .map(|winner| (winner.row, winner.weight)),
        );
    }
    Ok((bridges, standings.glances))
}

#[derive(Default)]
struct Room {
    places: Vec<u32>,
    edges: Vec<RawEdge>,
}

/// Moves out of `chunk` the edges that may not stay live. Free of branches, its lookups overlap.
fn set_aside<'a>(
    chunk: &mut Vec<RawEdge>,
    glances: &Table<Glance>,
    room: &'a mut Room,
) -> &'a [RawEdge] {
    room.places.resize(room.places.len().max(chunk.len()), 0);
    let (places, mut doubtful) = (&mut room.places[..], 0);
    for (i, edge) in chunk.iter().enumerate() {
        look_ahead(chunk, i);
        places[doubtful] = i as u32;
        doubtful +=
            usize::from(!(glances.get(edge.a)).surely_live(glances.get(edge.b), edge.weight));
    }
    room.edges.clear();
    let from_the_end = places[..doubtful].iter().rev();
    room.edges
        .extend(from_the_end.map(|&place| chunk.swap_remove(place as usize)));
    &room.edges
}
