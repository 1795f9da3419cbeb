//! Bringing together all edges that have the same first end.

use std::cell::Cell;
use std::ops::Range;
use std::sync::Arc;

use crate::error::Result;
use crate::graph::buckets::warmed;
use crate::graph::edge::Edge;
use crate::graph::hash::{mix, spread};
use crate::runtime::comm::Comm;
use crate::runtime::team::Team;

/// Edges are sorted in this many parts, so that the call can be cancelled in between.
const PARTS: usize = 256;
/// A worker takes about this many of its team's edges at a time.
const PIECE: usize = 256;

/// A team's edges: a run from each of its workers, in order of their first ends.
pub(crate) struct Sources(Vec<Arc<Vec<Edge>>>);

fn sort_by_source(edges: &mut [Edge]) {
    edges.sort_unstable_by_key(|edge| edge.a);
}

/// Of so many edges, more than this many of one source are better parted, so that the work is even.
fn hub_size(edges: usize, parts: usize) -> usize {
    (edges / parts / 32).max(PIECE)
}

impl Sources {
    /// Brings all workers' `edges` of each source to one team. Those of a hub stay where they are.
    pub async fn of(team: &Team, mut edges: Vec<Edge>) -> Result<Self> {
        sort_by_source(&mut edges);
        if team.teams() > 1 {
            let (hub, mut outboxes) = (hub_size(edges.len(), team.teams()), team.comm.outboxes());
            for group in edges.chunk_by(|e, f| e.a == f.a) {
                let home = match group.len() > hub {
                    true => team.number(),
                    false => spread(group[0].a.into(), team.teams()),
                };
                outboxes[team.partner_in(home)].extend_from_slice(group);
            }
            edges = team.comm.exchange(outboxes).await?.concat();
            sort_by_source(&mut edges);
        }
        let own = Cell::new(edges);
        team.divide(team.size(), |_| own.take()).await.map(Self)
    }

    /// The greatest weight among this worker's own run.
    pub fn heaviest(&self, team: &Team) -> f64 {
        let weights = self.0[team.rank()].iter().map(|edge| edge.weight);
        weights.fold(0.0, f64::max)
    }

    /// Pieces in order of their sources, as [`Team::share_out`] deals them. A worker's own follow
    /// each other, so that its searches stay in one part of the network.
    pub fn pieces(self, team: &Team) -> impl Iterator<Item = Vec<Edge>> + use<> {
        let Self(runs) = self;
        let longest = runs.iter().max_by_key(|run| run.len());
        let marks = longest
            .into_iter()
            .flat_map(|run| run.iter().step_by(PIECE.div_ceil(runs.len())));
        let mut cuts: Vec<u32> = std::iter::once(0)
            .chain(marks.map(|edge| edge.a))
            .chain([u32::MAX])
            .collect();
        cuts.dedup();
        let hub = hub_size(runs.iter().map(|run| run.len()).sum(), runs.len()).max(4 * PIECE);
        let mut pieces: Vec<Vec<(usize, Range<usize>)>> = Vec::new();
        for cut in team.part(cuts.len() - 1) {
            let start = |run: usize, cut: u32| {
                runs[run].partition_point(|edge| edge.a < cuts[cut as usize])
            };
            let parts = (0..runs.len()).map(|run| (run, start(run, cut)..start(run, cut + 1)));
            let parts: Vec<_> = parts.collect();
            match parts.iter().map(|(_, range)| range.len()).sum::<usize>() > hub {
                true => pieces.extend(parts.into_iter().map(|part| vec![part])),
                false => pieces.push(parts),
            }
        }
        team.share_out(pieces).map(move |parts| {
            let mut edges = Vec::new();
            for (run, range) in parts {
                edges.extend_from_slice(&runs[run][range]);
            }
            edges.sort_by_key(|edge| edge.a);
            edges
        })
    }
}

/// Of all workers' `edges` among some `vertices`, all those of this worker's first ends, in the order
/// of their ends. Each first end's edges are thus the same list, whatever the workers.
pub(crate) async fn whole_sources(
    comm: &Comm,
    edges: &mut dyn Iterator<Item = Edge>,
    vertices: usize,
) -> Result<Vec<Edge>> {
    let mut outboxes = comm.outboxes();
    for edge in edges {
        outboxes[mix(edge.a.into()) as usize % comm.peers()].push(edge);
    }
    let (mut parts, width) = (vec![Vec::new(); PARTS], vertices.div_ceil(PARTS));
    for inbox in comm.exchange(outboxes).await? {
        for edge in warmed(inbox.chunks(1 << 12)).flatten() {
            parts[edge.a as usize / width].push(*edge);
        }
    }
    let mut sorted = Vec::with_capacity(parts.iter().map(Vec::len).sum());
    for mut part in warmed(parts) {
        part.sort_unstable_by_key(|edge| u64::from(edge.a) << 32 | u64::from(edge.b));
        sorted.append(&mut part);
    }
    Ok(sorted)
}
