//! How far apart the ends of an edge may be, for it to count as spanned.

use crate::graph::transform::Transform;
use crate::paths::rounding::{Limit, Rounding};

/// An edge's limit is its weight times the stretch, less the offset.
#[derive(Clone, Copy)]
pub(crate) struct Limits {
    pub stretch: f64,
    offset: f64,
    /// Whether a path must be shorter than that, and not just as short.
    pub is_strict: bool,
    pub rounding: Rounding,
}

impl Limits {
    pub fn new(stretch: f64, rounding: Rounding) -> Self {
        Self {
            stretch,
            offset: 0.0,
            is_strict: false,
            rounding,
        }
    }

    /// For the metric backbone: a path must be shorter than the edge by more than rounding can explain,
    /// be it in the sum, in reading the weights, or in the `transform` that made them.
    pub fn of_backbone(rounding: Rounding, transform: Option<Transform>) -> Self {
        let tolerance = if rounding.has_exact_weights {
            0.0
        } else {
            2.0 * rounding.error
        };
        Self {
            stretch: 1.0 - tolerance,
            offset: if transform.is_some_and(Transform::cancels) {
                tolerance
            } else {
                0.0
            },
            is_strict: true,
            rounding,
        }
    }

    /// The limit for an edge of this weight. It is negative if no path at all would do.
    #[inline]
    pub fn of(self, weight: f64) -> Limit {
        let limit = (self.stretch * weight - self.offset).min(f64::MAX);
        self.rounding.around(if self.is_strict {
            limit.next_down()
        } else {
            limit
        })
    }
}
