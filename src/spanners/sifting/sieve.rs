//! Searching for many edges at once, with one search for all that share their first end.

use std::ops::Range;
use std::sync::Arc;

use super::limits::Limits;
use crate::error::Result;
use crate::graph::edge::Edge;
use crate::graph::hash::spread;

use crate::paths::adjacency::arcs::Adjacency;
use crate::paths::adjacency::shared::View;
use crate::paths::search::tester::{Referee, Tester};
use crate::runtime::comm::Comm;
use crate::runtime::team::Team;

/// What a search costs to begin, in units of search work: vertices and arcs scanned.
pub(crate) const SEARCH_START: f64 = 16.0;

/// A worker that helps another takes about this many of its edges at a time.
const PIECE: usize = 256;

fn sort_by_source(edges: &mut [Edge]) {
    edges.sort_unstable_by_key(|edge| edge.a);
}

/// Brings the edges of each source to one worker, in order of their sources. Those of a hub stay
/// where they are, so that the work is even.
pub(crate) async fn by_source(comm: &Comm, mut edges: Vec<Edge>) -> Result<Vec<Edge>> {
    sort_by_source(&mut edges);
    if comm.peers() == 1 {
        return Ok(edges);
    }
    let hub = (edges.len() / comm.peers() / 32).max(256);
    let mut outboxes = comm.outboxes();
    for group in edges.chunk_by(|e, f| e.a == f.a) {
        let home = match group.len() > hub {
            true => comm.index(),
            false => spread(group[0].a.into(), comm.peers()),
        };
        outboxes[home].extend_from_slice(group);
    }
    edges = comm.exchange(outboxes).await?.concat();
    sort_by_source(&mut edges);
    Ok(edges)
}

/// Some of the team's `edges` whose ends are beyond their limit. Each worker's are in order of their sources.
pub(crate) fn unspanned(
    team: &Team,
    tester: &mut Tester,
    network: &View<'_>,
    edges: Vec<Edge>,
    limits: Limits,
    referee: Referee<'_>,
) -> Vec<Edge> {
    let (edges, mut pieces, mut start) = (Arc::new(edges), Vec::new(), 0);
    while start < edges.len() {
        let last = (start + PIECE).min(edges.len()) - 1;
        let rest = edges[last..]
            .iter()
            .take_while(|edge| edge.a == edges[last].a);
        let end = last + rest.count();
        pieces.push((edges.clone(), start..end));
        start = end;
    }
    let search = |(edges, piece): (Arc<Vec<Edge>>, Range<usize>)| {
        unspanned_of(tester, network, &edges[piece], limits, referee)
    };
    team.share_out(pieces).flat_map(search).collect()
}

fn unspanned_of(
    tester: &mut Tester,
    network: &View<'_>,
    edges: &[Edge],
    limits: Limits,
    referee: Referee<'_>,
) -> Vec<Edge> {
    let (mut open, mut done) = (Vec::new(), 0);
    for group in edges.chunk_by(|e, f| e.a == f.a) {
        let reach = limits.perhaps(group.iter().map(|edge| edge.weight).fold(0.0, f64::max));
        tester.start(group[0].a, reach);
        for (edge, later) in group.iter().zip((0..group.len()).rev()) {
            done += 1;
            if let Some(soon) = edges.get(done + 1) {
                network.expect(soon.a);
                network.expect(soon.b + network.back());
            }
            if let Some(next) = edges.get(done) {
                network.expect_arcs(next.a);
                network.expect_arcs(next.b + network.back());
            }
            let limit = (limits.of(edge.weight), limits.rounding);
            if tester
                .within(network, edge, limit, later, referee)
                .is_none()
            {
                open.push(*edge);
            }
        }
    }
    open
}
