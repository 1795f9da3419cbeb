//! Keeping results apart from the order in which weights are added.
//!
//! Sums of `f64` depend on that order. One order decides whether a path is within a limit: that of
//! Dijkstra's algorithm from one agreed end. Faster methods add in other orders, and may answer only
//! when they are clear of the limit by more than the order could matter.

/// Whole numbers below this one are exact in `f64`, and none is the rounding of another.
const EXACT_BELOW: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;

/// Lengths that can be halved, scaled or given a relative margin without underflow or overflow.
pub(crate) const ORDINARY: std::ops::Range<f64> = 1e-280..1e290;

/// How far two ways of adding up one path's weights can differ.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rounding {
    /// A relative bound. It is 0 if all sums are exact.
    pub error: f64,
    /// The weights are whole numbers, and small enough that none was rounded when it was read.
    pub has_exact_weights: bool,
}

/// A limit on the length of a path, with the margin for rounding on either side.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limit {
    /// A path that some way of adding puts at or below this is within the limit by every way.
    pub surely: f64,
    pub exact: f64,
    /// A path that some way of adding puts above this is beyond the limit by every way.
    pub perhaps: f64,
}

impl Rounding {
    /// For paths among `vertices`, whose weights are `whole` numbers or not, up to `heaviest`.
    pub fn new(vertices: usize, whole: bool, heaviest: f64) -> Self {
        // A bound on a distance may follow two paths.
        let terms = 2.0 * vertices as f64 + 4.0;
        let exact = whole && terms * heaviest < EXACT_BELOW;
        Self {
            error: if exact { 0.0 } else { terms * f64::EPSILON },
            has_exact_weights: whole && heaviest < EXACT_BELOW,
        }
    }

    #[inline]
    pub fn around(self, exact: f64) -> Limit {
        Limit {
            surely: exact * (1.0 - self.error),
            exact,
            perhaps: self.at_most(exact).min(f64::MAX),
        }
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

/// The least `f32` that is not below a length.
#[inline]
pub(crate) fn round_up(length: f64) -> f32 {
    let near = length as f32;
    f32::from_bits(near.to_bits() + u32::from(f64::from(near) < length))
}

/// The greatest `f32` that is not above a length.
#[inline]
pub(crate) fn round_down(length: f64) -> f32 {
    let near = length as f32;
    f32::from_bits(near.to_bits() - u32::from(f64::from(near) > length))
}

/// The lesser of two lengths. Unlike `f64::min`, which minds NaN, this is one instruction.
#[inline(always)]
pub(crate) fn least(x: f64, y: f64) -> f64 {
    if x < y { x } else { y }
}
