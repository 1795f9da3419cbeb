//! Matching the edges of a spanner that was loaded by itself with those of its graph.

use foldhash::HashMap;

use super::check::verify;
use super::findings::{Coverage, Findings, NamedEdge, Violation};
use crate::error::Result;
use crate::graph::buckets::{Buckets, Chunks, warmed};
use crate::graph::edge::{Direction, Edge, REVERSED, RowId};
use crate::graph::ids::{Id, VertexId};
use crate::graph::sharded::shard::Shard;
use crate::paths::numbered::Numbered;
use crate::runtime::comm::Comm;
use crate::runtime::memory;
use crate::runtime::team::Team;

/// An edge of the spanner that the graph lacks: its row, its ends' keys, its weight, and the graph's
/// weight for that pair.
type Foreign = (RowId, [u64; 2], f64, Option<f64>);

/// This worker's part of its team's edges by their pairs, in buckets that fit in cache.
async fn by_pair(
    team: &Team,
    edges: impl Iterator<Item = Edge<VertexId>>,
) -> Result<Vec<Chunks<Edge<VertexId>>>> {
    let mut buckets = Buckets::new();
    edges.for_each(|edge| buckets.push_keyed(Direction::Undirected.pair(edge.ends()), edge));
    Ok(buckets.pool_by_number(team).await?.0)
}

/// For each of the spanner's vertices in this team, its id in the graph with these `keys`.
fn ids_in_graph(spanner: &Shard, keys: &[u64]) -> Vec<Option<VertexId>> {
    let locals = 0..spanner.keys.len() as u32;
    let locals: HashMap<u64, u32> = locals
        .map(|local| (spanner.keys.get(local), local))
        .collect();
    let mut ids = memory::filled(None, locals.len());
    for (key, id) in keys.iter().zip(VertexId::all(keys.len())) {
        if let Some(&local) = locals.get(key) {
            ids[local as usize] = Some(id);
        }
    }
    ids
}

/// Takes out of `graph` some of the edges that are in `spanner`, and finds the first that it lacks.
/// Both were loaded by the same hash, so matching edges are in the same team.
async fn match_edges(
    graph: &mut Numbered,
    spanner: &Shard,
) -> Result<(Vec<Edge<VertexId>>, Option<Foreign>)> {
    let (keys, direction, team) = (&graph.vertices.keys, graph.counts.direction, &spanner.team);
    let ends = |[a, b]: [u64; 2]| match (a, b) {
        (a, b) if direction.is_directed() => [a, b],
        (a, b) => [a.min(b), a.max(b)],
    };
    let ids = team.share(|| ids_in_graph(spanner, keys)).await?;
    let mut first: Option<Foreign> = None;
    let mut note = |foreign: Foreign| {
        first = Some(first.filter(|first| first.0 < foreign.0).unwrap_or(foreign))
    };
    let theirs = by_pair(
        team,
        warmed(&spanner.edges).flatten().filter_map(|edge| {
            let known = ids[edge.a as usize].zip(ids[edge.b as usize]);
            if known.is_none() {
                note((
                    edge.row,
                    ends([edge.a, edge.b].map(|id| spanner.keys.get(id))),
                    edge.weight,
                    None,
                ));
            }
            known.map(|(a, b)| Edge {
                a,
                b,
                weight: edge.weight,
                row: edge.row,
            })
        }),
    )
    .await?;
    let ours = by_pair(team, std::mem::take(&mut graph.edges).into_iter().flatten()).await?;

    let mut matched = Vec::new();
    // Each edge of the spanner, with its weight in the graph.
    let mut claims: HashMap<u64, (Edge<VertexId>, Option<f64>)> = HashMap::default();
    let holds =
        |&(edge, true_weight): &(Edge<VertexId>, Option<f64>)| true_weight == Some(edge.weight);
    for (theirs, ours) in theirs.into_iter().zip(ours) {
        claims.clear();
        claims.extend(
            theirs
                .iter()
                .flatten()
                .map(|edge| (direction.pair(edge.ends()), (*edge, None))),
        );
        for mut chunk in warmed(ours) {
            matched.extend(chunk.extract_if(.., |edge| {
                claims
                    .get_mut(&direction.pair(edge.ends()))
                    .is_some_and(|claim| {
                        claim.1 = Some(edge.weight);
                        holds(claim)
                    })
            }));
            graph.edges.push(chunk);
        }
        for &(edge, true_weight) in claims.values().filter(|claim| !holds(claim)) {
            // A row that leads both ways may be there for one, while the other has a lighter row.
            let twin = claims.get(&direction.pair([edge.b, edge.a]));
            let is_spare = true_weight.is_some_and(|weight| weight < edge.weight)
                && twin.is_some_and(|twin| twin.0.row == edge.row ^ REVERSED && holds(twin));
            if !is_spare {
                note((
                    edge.row,
                    ends(edge.ends().map(|id| keys[id.index()])),
                    edge.weight,
                    true_weight,
                ));
            }
        }
    }
    Ok((matched, first))
}

/// Checks one loaded graph as a spanner of another, whose keys it shares.
pub(crate) async fn compare(
    comm: &Comm,
    mut graph: Numbered,
    spanner: Shard,
    test: (f64, Coverage),
) -> Result<Findings> {
    let (matched, foreign) = match_edges(&mut graph, &spanner).await?;
    let foreign = comm.all_gather(&foreign).await?.into_iter().flatten();
    let Some((row, [a, b], weight, true_weight)) = foreign.min_by_key(|foreign| foreign.0) else {
        drop(spanner);
        return verify(comm, &mut graph, matched, test).await;
    };
    let source = spanner.names.spell(comm, a).await?.unwrap_or_default();
    let target = spanner.names.spell(comm, b).await?.unwrap_or_default();
    let edge = NamedEdge {
        source,
        target,
        weight,
        row,
    };
    Ok(Findings::not_a_subgraph(Violation::Foreign(
        edge,
        true_weight,
    )))
}
