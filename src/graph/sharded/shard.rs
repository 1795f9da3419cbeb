//! One worker's share of a graph.

use bytemuck::Pod;
use foldhash::HashSet;

use super::mirrors::Mirrors;
use super::ranking::ranks;
use crate::error::Result;
use crate::graph::buckets::{Chunks, total_len};
use crate::graph::edge::{Direction, Edge, RowId};
use crate::graph::hash::home_of_pair;
use crate::graph::labels::names::Names;
use crate::runtime::comm::Comm;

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

/// The edges whose pair of keys hashes to this worker, and mirrors of the vertices they touch.
/// A hub's edges are thus spread over all workers. Vertices are numbered locally.
#[derive(Clone)]
pub(crate) struct Shard {
    pub edges: Chunks<Edge>,
    pub keys: Vec<u64>,
    /// Each vertex's number of neighbours in the whole graph.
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
    pub fn keys_of(&self, edge: &Edge) -> [u64; 2] {
        edge.keys(&self.keys)
    }

    /// The rows of those of this worker's edges whose keys, the smaller first, any worker names.
    pub async fn rows_of(
        &self,
        comm: &Comm,
        pairs: impl IntoIterator<Item = [u64; 2]>,
    ) -> Result<Vec<RowId>> {
        let mut outboxes = comm.outboxes();
        for [u, v] in pairs {
            outboxes[home_of_pair(u, v, comm.peers())].push([u, v]);
        }
        let pairs: HashSet<[u64; 2]> = comm
            .exchange(outboxes)
            .await?
            .into_iter()
            .flatten()
            .collect();
        let named = self
            .edges
            .iter()
            .flatten()
            .filter(|edge| pairs.contains(&self.keys_of(edge)));
        Ok(named.map(|edge| edge.row).collect())
    }

    /// The number of edges on this worker.
    pub fn own_edges(&self) -> u64 {
        total_len(&self.edges) as u64
    }

    /// For each local vertex, its place among all vertices in the order of `rank(key, degree)`,
    /// which must differ among them.
    pub async fn number_by<R: Pod + Send + Ord>(
        &self,
        comm: &Comm,
        rank: impl Fn(u64, u32) -> R,
    ) -> Result<Vec<u32>> {
        let roots = self.mirrors.roots().iter().zip(&self.root_degrees);
        let places = ranks(
            comm,
            roots.map(|(&key, &degree)| rank(key, degree)).collect(),
        )
        .await?;
        self.mirrors.down(comm, places, 1).await
    }
}
