//! Searching for many edges at once, with one search for all that share their first end.

use super::limits::Limits;
use crate::graph::edge::Edge;
use crate::paths::adjacency::arcs::Adjacency;
use crate::paths::adjacency::shared::View;
use crate::paths::search::tester::{Referee, Tester};

/// What a search costs to begin, in units of search work: vertices and arcs scanned.
pub(crate) const SEARCH_START: f64 = 16.0;

/// Of the `pieces` of [`Sources`](super::sources::Sources), the edges whose ends are beyond their limit.
pub(crate) fn unspanned(
    tester: &mut Tester,
    network: &View<'_>,
    pieces: impl Iterator<Item = Vec<Edge>>,
    limits: Limits,
    referee: Referee<'_>,
) -> Vec<Edge> {
    pieces
        .flat_map(|piece| unspanned_of(tester, network, &piece, limits, referee))
        .collect()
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
