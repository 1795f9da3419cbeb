//! One worker's share of a graph.

use std::ops::Range;
use std::sync::Arc;

use foldhash::HashSet;

use super::mirrors::Mirrors;
use super::ranking::{Item, ranks};
use crate::error::Result;
use crate::graph::buckets::{Chunks, total_len};
use crate::graph::edge::{Direction, RawEdge};
use crate::graph::hash::home_of_pair;
use crate::graph::kept_rows::KeptRows;
use crate::graph::labels::names::Names;
use crate::runtime::memory;
use crate::runtime::table::Table;
use crate::runtime::team::Team;

/// The size of the whole graph, and what counts as an edge in it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Counts {
    pub direction: Direction,
    pub vertices: u64,
    /// Vertices with an edge. Only these count towards the sampling probabilities.
    pub connected: u64,
    /// Distinct pairs, without loops.
    pub edges: u64,
    pub loops: u64,
    /// Rows that name a pair which a lighter or earlier row names too.
    pub repeats: u64,
}

/// A part of the edges whose pair of keys hashes to this team, which mirrors the vertices that they
/// touch. A hub's edges are thus spread over all teams. Each team numbers its vertices itself.
#[derive(Clone)]
pub(crate) struct Shard {
    pub team: Team,
    pub edges: Chunks<RawEdge>,
    /// Of all the team's vertices.
    pub keys: Arc<Table<u64>>,
    /// The vertices that this worker looks after, and that the next three are about.
    pub own: Range<u32>,
    /// Each one's number of neighbours in the whole graph.
    pub degrees: Vec<u32>,
    /// True for exactly one of each vertex's mirrors.
    pub primary: Vec<bool>,
    pub mirrors: Mirrors,
    /// The degrees of [`Mirrors::roots`].
    pub root_degrees: Vec<u32>,
    pub names: Names,
    pub counts: Counts,
}

impl Shard {
    /// The keys of an edge's ends, the smaller first.
    #[inline]
    pub fn keys_of(&self, edge: &RawEdge) -> [u64; 2] {
        let (a, b) = (self.keys.get(edge.a), self.keys.get(edge.b));
        [a.min(b), a.max(b)]
    }

    /// The rows of those of this worker's edges whose keys, the smaller first, any worker names.
    pub async fn rows_of(&self, pairs: impl IntoIterator<Item = [u64; 2]>) -> Result<KeptRows> {
        let team = &self.team;
        let mut outboxes = team.comm.outboxes();
        for [u, v] in pairs {
            outboxes[team.leaders()[home_of_pair(u, v, team.teams())]].push([u, v]);
        }
        let pairs = team.comm.exchange(outboxes).await?.into_iter().flatten();
        let pairs: Arc<HashSet<[u64; 2]>> = team.share(|| pairs.collect()).await?;
        let named = self
            .edges
            .iter()
            .flatten()
            .filter(|edge| pairs.contains(&self.keys_of(edge)));
        let mut rows = KeptRows::default();
        rows.extend(named.map(|edge| (edge.row, edge.weight)));
        Ok(rows)
    }

    /// The number of edges on this worker.
    pub fn own_edges(&self) -> u64 {
        total_len(&self.edges) as u64
    }

    /// For each of [`Self::own`], its place among all vertices in the order of `rank(key, degree)`,
    /// which must differ among them.
    pub async fn number_by(&self, rank: impl Fn(u64, u32) -> Item) -> Result<Vec<u32>> {
        let comm = &self.team.comm;
        let roots = self.mirrors.roots().iter().zip(&self.root_degrees);
        let places = ranks(
            comm,
            memory::collect(roots.map(|(&key, &degree)| rank(key, degree))),
        )
        .await?;
        self.mirrors.down(comm, places, 1).await
    }
}
