//! Keeping results apart from the order in which weights are added.

/// How far two ways of adding up one path's weights can differ.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rounding {
    /// A relative bound. It is 0 if all sums are exact.
    pub error: f64,
}

impl Rounding {
    /// For paths among `vertices`, whose weights are `whole` numbers or not, up to `heaviest`.
    pub fn new(vertices: usize, whole: bool, heaviest: f64) -> Self {
        // A bound on a distance may follow two paths.
        let terms = 2.0 * vertices as f64 + 4.0;
        let exact = whole && terms * heaviest < (1u64 << 53) as f64;
        Self {
            error: if exact { 0.0 } else { terms * f64::EPSILON },
        }
    }

    /// A path that any way of adding puts at or below this is within `limit` by every way.
    #[inline]
    pub fn surely_within(self, limit: f64) -> f64 {
        limit * (1.0 - self.error)
    }

    /// A path that any way of adding puts above this is beyond `limit` by every way.
    #[inline]
    pub fn perhaps_within(self, limit: f64) -> f64 {
        (limit * (1.0 + self.error)).min(f64::MAX)
    }

    /// No less than the true length of a path whose weights added up to `sum`.
    #[inline]
    pub fn at_most(self, sum: f64) -> f64 {
        sum * (1.0 + self.error)
    }

    pub fn is_exact(self) -> bool {
        self.error == 0.0
    }
}
