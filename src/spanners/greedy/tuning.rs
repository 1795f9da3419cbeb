//! The settings by which greedy chooses its way. They affect the time taken, and never the result.

use crate::paths::accelerators::Accelerators;
use crate::spanners::filtering::bands::SMALLEST_BAND;

/// Tests change these so that small graphs go the ways of large ones.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    pub accelerators: Accelerators,
    /// A factor on what each accelerator is thought to cost. Near 0, those that are on are always used.
    pub price: f64,
    pub smallest_band: u64,
    /// What an exchange costs each worker, in units of search work.
    pub exchange: f64,
    /// The most candidates in a window, as a part of the spanner so far.
    pub window_ratio: f64,
}

impl Tuning {
    pub fn with(accelerators: Accelerators) -> Self {
        Self {
            accelerators,
            price: 1.0,
            smallest_band: SMALLEST_BAND,
            exchange: 1000.0,
            window_ratio: 0.25,
        }
    }

    /// The least work that is worth an exchange among so many workers. Each hears from all others,
    /// so it grows with their square. Beyond nine it grows linearly, as batches that are wider still
    /// would lose more in the filters than they save in exchanges.
    pub fn least_step(&self, peers: usize) -> f64 {
        self.exchange * (peers * (peers - 1).min(8)) as f64
    }
}

impl Default for Tuning {
    fn default() -> Self {
        Self::with(Accelerators::ALL)
    }
}
