//! How far apart the ends of an edge may be.

use crate::paths::rounding::Rounding;

#[derive(Clone, Copy)]
pub(crate) struct Limits {
    pub stretch: f64,
    pub rounding: Rounding,
}

impl Limits {
    /// The limit for an edge of this weight.
    #[inline]
    pub fn of(self, weight: f64) -> f64 {
        (self.stretch * weight).min(f64::MAX)
    }

    /// A path of at most this is within the limit, however it was added up.
    #[inline]
    pub fn surely(self, weight: f64) -> f64 {
        self.rounding.surely_within(self.of(weight))
    }

    /// A path of more than this is beyond the limit, however it was added up.
    #[inline]
    pub fn perhaps(self, weight: f64) -> f64 {
        self.rounding.perhaps_within(self.of(weight))
    }
}
