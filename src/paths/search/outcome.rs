//! What a search for a path within a limit can come to.

use crate::paths::rounding::Limit;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Outcome {
    /// There is a path within the limit, and it is no longer than this.
    Within(f64),
    Beyond,
    /// The search gave up, or its best path is so near the limit that rounding decides.
    Unsure,
}

impl Outcome {
    /// For a search whose best path has this length, added up in any order.
    #[inline]
    pub fn of(length: f64, limit: Limit) -> Self {
        if length <= limit.surely {
            Self::Within(length)
        } else if length > limit.perhaps {
            Self::Beyond
        } else {
            Self::Unsure
        }
    }
}
