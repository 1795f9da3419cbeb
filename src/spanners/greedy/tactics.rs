//! The prices by which greedy chooses its way. They affect the time taken, and never the result.

use crate::spanners::sifting::bands::SMALLEST_BAND;
use crate::spanners::sifting::cascade::LAYER_COST;
use crate::spanners::sifting::painting::{KINDS, Kind};

/// Tests set these so that small graphs go the ways of large ones.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tactics {
    pub smallest_band: u64,
    /// What an exchange costs each worker, in units of search work.
    pub exchange: f64,
    /// What a layer costs for each vertex and arc.
    pub layer: f64,
    /// The kinds of layers that may be painted.
    pub kinds: &'static [Kind],
    /// A factor on the cost of the dense closure.
    pub closure: f64,
    /// The most candidates on trial, as a part of the spanner so far.
    pub pool: f64,
    /// A factor on the cost of the sieve.
    pub sieve: f64,
    /// A factor on the cost of a sketch.
    pub sketch: f64,
}

impl Tactics {
    /// The least work that is worth an exchange among so many workers. Each hears from all others,
    /// but a large number of them needs its steps kept short, too.
    pub fn least_step(&self, peers: usize) -> f64 {
        self.exchange * (peers * (peers - 1).min(8)) as f64
    }
}

impl Default for Tactics {
    fn default() -> Self {
        Self {
            smallest_band: SMALLEST_BAND,
            exchange: 1000.0,
            layer: LAYER_COST,
            kinds: &KINDS,
            closure: 1.0,
            pool: 0.25,
            sieve: 1.1,
            sketch: 1.0,
        }
    }
}
