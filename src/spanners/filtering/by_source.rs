//! Bringing together all edges that have the same first end, their *source*.

use std::cell::Cell;
use std::ops::Range;
use std::sync::Arc;

use crate::error::Result;
use crate::graph::buckets::warmed;
use crate::graph::edge::{Edge, RawEdge};
use crate::graph::hash::{mix, spread};
use crate::graph::ids::Id;
use crate::runtime::comm::Comm;
use crate::runtime::memory;
use crate::runtime::team::Team;

/// A worker takes about this many of its team's edges at a time.
const PIECE: usize = 256;

/// Of so many edges, more than this many of one source are better parted, so that the work is even.
fn max_group(edges: usize, parts: usize) -> usize {
    (edges / parts / 32).max(PIECE)
}

/// Deals all workers' `edges` out in pieces, each in order of the sources. One source's edges are in
/// one piece, unless they are very many. A worker's own pieces follow each other, so that its searches stay
/// in one part of the graph; then it helps the others.
pub(crate) async fn deal_by_source<V: Id>(
    team: &Team,
    mut edges: Vec<Edge<V>>,
) -> Result<impl Iterator<Item = Vec<Edge<V>>> + use<V>> {
    edges.sort_unstable_by_key(|edge| edge.a);
    if team.teams() > 1 {
        let (most, mut outboxes) = (max_group(edges.len(), team.teams()), team.comm.outboxes());
        for group in edges.chunk_by(|e, f| e.a == f.a) {
            let home = match group.len() > most {
                true => team.number(),
                false => spread(group[0].a.index() as u64, team.teams()),
            };
            outboxes[team.partner_in(home)].extend(group.iter().map(|edge| edge.raw()));
        }
        let inboxes = team.comm.exchange(outboxes).await?;
        edges = inboxes.into_iter().flatten().map(RawEdge::typed).collect();
        edges.sort_unstable_by_key(|edge| edge.a);
    }
    let own = Cell::new(edges);
    let runs = team.divide(team.size(), |_| own.take()).await?;
    Ok(team.share_out(own_pieces(team, &runs)).map(move |ranges| {
        let mut edges = Vec::new();
        for (run, range) in ranges {
            edges.extend_from_slice(&runs[run][range]);
        }
        edges.sort_by_key(|edge| edge.a);
        edges
    }))
}

/// This worker's part of the pieces, each as ranges of the workers' sorted `runs`.
fn own_pieces<V: Id>(team: &Team, runs: &[Arc<Vec<Edge<V>>>]) -> Vec<Vec<(usize, Range<usize>)>> {
    let longest = runs.iter().max_by_key(|run| run.len());
    let marks = longest
        .into_iter()
        .flat_map(|run| run.iter().step_by(PIECE.div_ceil(runs.len())));
    let mut cuts = vec![0];
    cuts.extend(marks.map(|edge| edge.a.index()).chain([usize::MAX]));
    cuts.dedup();
    let most = max_group(runs.iter().map(|run| run.len()).sum(), runs.len()).max(4 * PIECE);
    let start = |run: usize, cut: u32| {
        runs[run].partition_point(|edge| edge.a.index() < cuts[cut as usize])
    };
    let mut pieces = Vec::new();
    for cut in team.part(cuts.len() - 1) {
        let ranges =
            Vec::from_iter((0..runs.len()).map(|run| (run, start(run, cut)..start(run, cut + 1))));
        match ranges.iter().map(|(_, range)| range.len()).sum::<usize>() > most {
            true => pieces.extend(ranges.into_iter().map(|range| vec![range])),
            false => pieces.push(ranges),
        }
    }
    pieces
}

/// Of all workers' `edges` among some `vertices`, all those of this worker's sources, in the order of
/// their ends. Each source's edges are thus the same list, whatever the workers.
pub(crate) async fn whole_sources<V: Id>(
    comm: &Comm,
    edges: &mut dyn Iterator<Item = Edge<V>>,
    vertices: usize,
) -> Result<Vec<Edge<V>>> {
    let mut outboxes = comm.outboxes();
    for edge in edges.map(Edge::raw) {
        outboxes[mix(edge.a.into()) as usize % comm.peers()].push(edge);
    }
    // They are sorted in parts, so that the call can be cancelled in between.
    let mut parts = vec![Vec::<Edge<V>>::new(); 256];
    let width = vertices.div_ceil(parts.len());
    for inbox in comm.exchange(outboxes).await? {
        for edge in warmed(inbox.chunks(1 << 12)).flatten() {
            parts[edge.a as usize / width].push(edge.typed());
        }
    }
    let mut sorted = memory::with_capacity(parts.iter().map(Vec::len).sum());
    for mut part in warmed(parts) {
        part.sort_unstable_by_key(|edge| (edge.a.index() as u64) << 32 | edge.b.index() as u64);
        sorted.append(&mut part);
    }
    Ok(sorted)
}
