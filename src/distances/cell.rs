//! The kinds of number that a table of distances can hold.

use crate::paths::rounding::round_up;

/// The numbers that [`Oracle::table_into`](crate::Oracle::table_into) can write: `f64`, and `f32`,
/// to which distances are rounded up.
///
/// ```
/// fn accepts<T: spanflow::Distance>(_: &[T]) {}
///
/// accepts(&[1.5f32]);
/// accepts(&[1.5f64]);
/// ```
pub trait Distance: Cell {}

impl Distance for f64 {}

impl Distance for f32 {}

/// What a [`Distance`] can do. It cannot be named outside the crate, which seals that trait.
pub trait Cell: bytemuck::Pod + Into<f64> + Send + Sync {
    /// The largest finite one.
    const LARGEST: f64;

    /// The least one that is not below `distance`, so that a path of at most its length exists.
    fn at_least(distance: f64) -> Self;

    /// As [`Self::at_least`], but infinite for a distance beyond `limit`.
    #[inline(always)]
    fn within(distance: f64, limit: f64) -> Self {
        Self::at_least(if distance <= limit {
            distance
        } else {
            f64::INFINITY
        })
    }
}

impl Cell for f64 {
    const LARGEST: f64 = f64::MAX;

    #[inline(always)]
    fn at_least(distance: f64) -> Self {
        distance
    }
}

impl Cell for f32 {
    const LARGEST: f64 = f32::MAX as f64;

    #[inline(always)]
    fn at_least(distance: f64) -> Self {
        round_up(distance)
    }
}
