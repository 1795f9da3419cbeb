//! Edge weights that can be ordered, hashed and sent.

use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign};

use differential_dataflow::ExchangeData;
use serde::{Deserialize, Serialize};

use crate::error::Error;

/// A real weight that is finite and not negative. Unlike `f64`, it can be part of a collection.
///
/// ```
/// use spanflow::Weight;
///
/// assert!(Weight::new(0.5)? < Weight::from(2));
/// assert_eq!(Weight::new(0.5)?.get(), 0.5);
/// assert_eq!(Weight::new(0.5)? + Weight::from(2), Weight::new(2.5)?);
/// assert_eq!(Weight::MAX.checked_add(Weight::MAX), None);
/// assert!(Weight::new(-1.0).is_err());
/// # Ok::<(), spanflow::Error>(())
/// ```
// The bits of such numbers order as the numbers do.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "f64", into = "f64")]
pub struct Weight(u64);

impl Weight {
    /// The largest weight.
    pub const MAX: Self = Self(f64::MAX.to_bits());

    /// Fails if `value` is negative, infinite or not a number.
    pub fn new(value: f64) -> Result<Self, Error> {
        if value >= 0.0 && value.is_finite() {
            Ok(Self(value.abs().to_bits()))
        } else {
            Err(Error::input(format!(
                "weight {value} is not a finite number of at least 0"
            )))
        }
    }

    /// The weight as a number.
    pub fn get(self) -> f64 {
        f64::from_bits(self.0)
    }

    /// The sum, unless it is above [`Self::MAX`].
    pub fn checked_add(self, other: Self) -> Option<Self> {
        let sum = self.get() + other.get();
        sum.is_finite().then(|| Self(sum.to_bits()))
    }
}

/// A sum stops at [`Weight::MAX`], as a running dataflow could not be told of an overflow.
impl Add for Weight {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.checked_add(other).unwrap_or(Self::MAX)
    }
}

impl AddAssign for Weight {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sum for Weight {
    fn sum<I: Iterator<Item = Self>>(weights: I) -> Self {
        weights.fold(Self::default(), Add::add)
    }
}

impl TryFrom<f64> for Weight {
    type Error = Error;

    fn try_from(value: f64) -> Result<Self, Error> {
        Self::new(value)
    }
}

impl From<u32> for Weight {
    fn from(value: u32) -> Self {
        Self(f64::from(value).to_bits())
    }
}

impl From<Weight> for f64 {
    fn from(weight: Weight) -> f64 {
        weight.get()
    }
}

impl fmt::Debug for Weight {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.get(), f)
    }
}

impl fmt::Display for Weight {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.get(), f)
    }
}

mod sealed {
    pub trait Sealed {}
}

/// The weights of edges in a dataflow: [`Weight`] and the unsigned integers. No value of these
/// types is invalid, so a running dataflow has no weight to refuse.
///
/// ```
/// fn accepts<W: spanflow::EdgeWeight>(_: W) {}
///
/// accepts(3u32);
/// accepts(spanflow::Weight::from(3));
/// ```
pub trait EdgeWeight: ExchangeData + Copy + std::hash::Hash + Length + sealed::Sealed {}

impl EdgeWeight for Weight {}

impl sealed::Sealed for Weight {}

macro_rules! integer_weights {
    ($($integer:ty),*) => {$(
        impl EdgeWeight for $integer {}

        impl sealed::Sealed for $integer {}
    )*};
}

integer_weights!(u8, u16, u32, u64, usize);

/// The weights of [`Edges`](crate::Edges): [`Weight`] and all of Rust's numbers. Whole numbers are
/// rounded above 2⁵³.
///
/// ```
/// use spanflow::{Edges, Options};
///
/// assert_eq!(Edges::from_tuples(&[(1, 2, u64::MAX)]).spanner(&Options::default())?.kept, [0]);
/// # Ok::<(), spanflow::Error>(())
/// ```
pub trait Length: Copy + Sync {
    /// The weight as a number.
    fn length(self) -> f64;
}

impl Length for Weight {
    fn length(self) -> f64 {
        self.get()
    }
}

macro_rules! lengths {
    ($($number:ty),*) => {$(
        impl Length for $number {
            #[inline]
            fn length(self) -> f64 {
                self as f64
            }
        }
    )*};
}

lengths!(
    f32, f64, u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize
);
