//! Finding the edges of a batch that a network does not yet span. Greedy and `verify` share it.
//!
//! The cheapest test comes first: landmarks, then connectivity, then one search for each source.

use crate::error::Result;
use crate::graph::buckets::look_ahead;
use crate::graph::edge::Edge;
use crate::paths::components::Components;
use crate::paths::landmarks::{LAYERS, Landmarks};
use crate::paths::network::Network;
use crate::paths::search::{Rounding, Search};
use crate::runtime::comm::Comm;

/// Landmarks are refreshed when searches cost this many times as much as a refresh does.
const SEARCHES_PER_REFRESH: f64 = 2.0;

pub(crate) struct Sieve {
    pub network: Network,
    pub components: Components,
    pub search: Search,
    pub rounding: Rounding,
    landmarks: Landmarks,
    /// All workers' search work since the landmarks were refreshed.
    stale_work: f64,
    /// Search work for each edge of the last batch.
    work_per_edge: f64,
    /// Grows while refreshing does not make searches rarer.
    patience: f64,
    just_refreshed: bool,
}

impl Sieve {
    pub fn new(vertices: usize, edges: &[Edge], rounding: Rounding) -> Self {
        Self {
            network: Network::of(vertices, edges),
            components: Components::of(vertices, edges),
            search: Search::new(vertices),
            rounding,
            landmarks: Landmarks::default(),
            stale_work: 0.0,
            work_per_edge: 0.0,
            patience: SEARCHES_PER_REFRESH,
            just_refreshed: false,
        }
    }

    /// Gets ready for a batch of about `edges` edges in all, with limits near `limit`.
    pub async fn prepare(&mut self, comm: &Comm, edges: u64, limit: f64) -> Result<()> {
        let cost = (LAYERS * (self.network.vertices() + 2 * self.network.edges())) as f64;
        self.just_refreshed =
            self.stale_work + self.work_per_edge * edges as f64 > self.patience * cost;
        if self.just_refreshed {
            self.stale_work = 0.0;
            self.landmarks.refresh(comm, &self.network, limit).await?;
        }
        Ok(())
    }

    /// Takes note of the search work that all workers spent on a batch of `edges` edges.
    pub fn record(&mut self, edges: u64, work: u64) {
        let work_per_edge = work as f64 / edges.max(1) as f64;
        if self.just_refreshed {
            let helped = work_per_edge < 0.7 * self.work_per_edge;
            self.patience = if helped {
                SEARCHES_PER_REFRESH
            } else {
                2.0 * self.patience
            };
        }
        self.stale_work += work as f64;
        self.work_per_edge = work_per_edge;
    }

    /// Moves the edges whose ends are more than `limit(edge)` apart to the end of `batch`, over
    /// the others, and returns how many they are.
    pub fn sift(&mut self, batch: &mut [Edge], limit: impl Fn(&Edge) -> f64) -> usize {
        let mut open = batch.len();
        if !self.landmarks.is_empty() {
            open = 0;
            for i in 0..batch.len() {
                if let Some(soon) = batch.get(i + 12) {
                    self.landmarks.expect(soon.a);
                    self.landmarks.expect(soon.b);
                }
                look_ahead(batch, i);
                let edge = batch[i];
                let bound = self.landmarks.bound(edge.a, edge.b, self.rounding);
                batch[open] = edge;
                open += usize::from(bound > self.rounding.surely_within(limit(&edge)));
            }
        }

        // Sources in one region search the same part of memory.
        batch[..open].sort_unstable_by_key(|edge| edge.a);
        let mut groups: Vec<&[Edge]> = batch[..open].chunk_by(|e, f| e.a == f.a).collect();
        groups.sort_by_cached_key(|group| self.landmarks.region(group[0].a));
        let mut unspanned = Vec::new();
        for group in groups {
            let reach = self
                .rounding
                .perhaps_within(group.iter().map(&limit).fold(0.0, f64::max));
            self.search.start(group[0].a, reach, reach);
            for (edge, later) in group.iter().zip((0..group.len()).rev()) {
                let spanned = self.components.connected(edge.a, edge.b)
                    && self
                        .search
                        .within(&self.network, edge, limit(edge), self.rounding, later);
                if !spanned {
                    unspanned.push(*edge);
                }
            }
        }
        let start = batch.len() - unspanned.len();
        batch[start..].copy_from_slice(&unspanned);
        unspanned.len()
    }

    /// Whether the ends of one edge are at most `limit` apart.
    pub fn spans(&mut self, edge: &Edge, limit: f64) -> bool {
        self.search
            .start(edge.a, self.rounding.perhaps_within(limit), limit);
        self.search
            .within(&self.network, edge, limit, self.rounding, 0)
    }
}
