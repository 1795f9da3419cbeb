//! The parameters of the balls algorithm.

use crate::graph::hash::mix;
use crate::spanners::clusters::rule::coins::{Census, Coins};
use crate::spanners::clusters::rule::sampling::Sampling;
use crate::spanners::clusters::rule::schedule::Schedule;
use crate::spanners::options::{DEFAULT_GAMMA, Options};

/// The constant in the cap on a ball's size.
const CAP_FACTOR: f64 = 4.0;

/// The parameters, worked out for one graph.
pub(crate) struct Setting {
    pub k: u64,
    /// The most vertices and arcs in a sparse vertex's ball.
    pub(super) cap: usize,
    /// Baswana–Sen for the sparse vertices.
    pub(super) schedule: Schedule,
    pub(super) coins: Coins,
    /// The options of Baswana–Sen on the centres.
    pub(super) quotient: Options,
    kappa: u64,
    seed: u64,
}

impl Setting {
    pub fn new(k: u64, vertices: u64, options: &Options) -> Self {
        let gamma = options.gamma.unwrap_or(DEFAULT_GAMMA);
        let schedule = Schedule::family(k, Some(k));
        let k = schedule.k();
        let kappa = k.min((4.0 / gamma).ceil() as u64);
        Self {
            k,
            cap: (CAP_FACTOR * (vertices as f64).powf(gamma / 2.0)).ceil() as usize,
            coins: Coins::new(
                &schedule,
                options.seed(),
                Sampling::Uniform,
                Census::new(vertices, 0, None),
            ),
            schedule,
            // The hitting set is a sample too, so the centres need coins that are new to them.
            quotient: Options::k(kappa)
                .with_t(kappa)
                .with_seed(mix(options.seed()))
                .with_sampling(options.sampling()),
            kappa,
            seed: options.seed(),
        }
    }

    pub fn stretch(&self) -> u64 {
        2 * self.kappa * (2 * u64::from(self.radius()) + 1) - 1
    }

    pub(super) fn radius(&self) -> u32 {
        2 * self.k as u32
    }

    /// A dense ball has over b = √cap vertices. Sampling at ln(b) / b misses it with probability at
    /// most 1 / b, which leaves n(1 + ln b) / b centres in expectation.
    pub(super) fn is_in_hitting_set(&self, key: u64) -> bool {
        let b = (self.cap as f64).sqrt();
        (mix(mix(!self.seed) ^ mix(key)) as f64) < b.ln() / b * u64::MAX as f64
    }
}
