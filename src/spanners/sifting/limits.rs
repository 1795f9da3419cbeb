//! How far apart the ends of an edge may be.

use crate::paths::rounding::Rounding;

#[derive(Clone, Copy)]
pub(crate) struct Limits {
    pub stretch: f64,
    /// Whether a path must be shorter than the stretch allows, and not just as short.
    pub is_strict: bool,
    pub rounding: Rounding,
}

impl Limits {
    pub fn new(stretch: f64, rounding: Rounding) -> Self {
        Self {
            stretch,
            is_strict: false,
            rounding,
        }
    }

    /// The limit for an edge of this weight. It is never below 0, even if it is strict.
    #[inline]
    pub fn of(self, weight: f64) -> f64 {
        let limit = (self.stretch * weight).min(f64::MAX);
        f64::from_bits(limit.to_bits().saturating_sub(self.is_strict.into()))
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
