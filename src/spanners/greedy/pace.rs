//! How large the next batch should be. This affects the time taken, and never the result.
//!
//! Large batches share searches and exchanges. But an edge that only its own batch spans survives
//! the parallel steps, and is dropped while all workers wait.

/// A worker's share of the smallest batch.
const SMALLEST: f64 = 32.0;
/// What a round's exchanges cost each worker, in units of search work.
const ROUND_COST: f64 = 4000.0;
/// The part of a round's time that may go to survivors that are dropped after all.
const WASTE: f64 = 0.04;

/// What all workers spent on a batch.
pub(super) struct Effort {
    pub edges: u64,
    /// Search work in parallel.
    pub sifting: u64,
    /// Search work in order, on edges that were dropped.
    pub wasted: u64,
    /// More edges survived than could be pooled.
    pub overflowed: bool,
}

pub(super) struct Pace {
    batch: f64,
    vertices: usize,
    peers: usize,
}

impl Pace {
    pub fn new(vertices: usize, peers: usize) -> Self {
        Self {
            batch: SMALLEST,
            vertices,
            peers,
        }
    }

    /// The most edges that a worker should take.
    pub fn batch(&self) -> usize {
        self.batch as usize
    }

    /// The most survivors that a worker may show the others, so that none holds more than O(n).
    pub fn most_survivors(&self) -> usize {
        (self.vertices / self.peers).max(1024)
    }

    pub fn adjust(&mut self, effort: Effort) {
        let parallel = (effort.edges + effort.sifting) as f64 / self.peers as f64 + ROUND_COST;
        let room = WASTE * parallel / (effort.wasted as f64 + 1.0);
        let growth = if effort.overflowed {
            0.5
        } else {
            room.sqrt().clamp(0.5, 3.0)
        };
        // A batch that was cut short says nothing of a larger one.
        self.batch = (self.batch.min(effort.edges as f64) * growth).max(SMALLEST);
    }
}
