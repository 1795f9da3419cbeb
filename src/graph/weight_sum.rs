//! Sums of weights that do not depend on the order of their terms, and so not on the workers.

use bytemuck::{Pod, Zeroable};

use crate::error::Result;
use crate::runtime::comm::Comm;

const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
/// The binary exponents that share a limb. A limb then has room for 2⁴³ terms.
const LIMB_EXPONENTS: usize = 32;
const LIMBS: usize = 2048 / LIMB_EXPONENTS;
/// An `f64` is its whole mantissa times two to the power of its stored exponent less this.
const BIAS: i32 = 1075;

/// An exact sum in fixed point, after Kulisch's long accumulator. Its terms are finite and not negative.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct WeightSum([[u64; 2]; LIMBS]);

impl Default for WeightSum {
    fn default() -> Self {
        Self::zeroed()
    }
}

impl FromIterator<f64> for WeightSum {
    fn from_iter<I: IntoIterator<Item = f64>>(weights: I) -> Self {
        let mut sum = Self::default();
        weights.into_iter().for_each(|weight| sum.add(weight));
        sum
    }
}

impl WeightSum {
    #[inline]
    pub fn add(&mut self, weight: f64) {
        let bits = weight.abs().to_bits();
        let stored = (bits >> FRACTION_BITS) as usize;
        // A subnormal number lacks the leading 1, and has the scale of the least normal one.
        let mantissa = bits & ((1 << FRACTION_BITS) - 1) | u64::from(stored > 0) << FRACTION_BITS;
        let exponent = stored.max(1);
        let term = u128::from(mantissa) << (exponent % LIMB_EXPONENTS);
        self.add_to_limb(exponent / LIMB_EXPONENTS, term);
    }

    #[inline]
    fn limb(&self, index: usize) -> u128 {
        let [low, high] = self.0[index].map(u128::from);
        high << u64::BITS | low
    }

    #[inline]
    fn add_to_limb(&mut self, index: usize, term: u128) {
        let sum = self.limb(index) + term;
        self.0[index] = [sum as u64, (sum >> u64::BITS) as u64];
    }

    /// The sum of all workers' sums.
    pub async fn of_all(self, comm: &Comm) -> Result<Self> {
        let mut total = Self::default();
        for part in comm.gather(vec![self], 1).await? {
            (0..LIMBS).for_each(|index| total.add_to_limb(index, part.limb(index)));
        }
        let from_first = Vec::from_iter((comm.index() == 0).then_some(total));
        Ok(comm.replicate(from_first).await?[0])
    }

    /// It is infinite if no `f64` can hold it.
    pub fn get(&self) -> f64 {
        self.in_units_of(0)
    }

    /// Its ratio to another, even if neither fits an `f64`. That of 0 to 0 is 1.
    pub fn over(&self, other: &Self) -> f64 {
        let is_used = |&index: &usize| self.limb(index) > 0 || other.limb(index) > 0;
        (0..LIMBS).rfind(is_used).map_or(1.0, |top| {
            self.in_units_of(exponent_of(top)) / other.in_units_of(exponent_of(top))
        })
    }

    /// The sum over 2 to the `power`.
    fn in_units_of(&self, power: i32) -> f64 {
        let used = (0..LIMBS).filter(|&index| self.limb(index) > 0);
        used.map(|index| libm::scalbn(self.limb(index) as f64, exponent_of(index) - power))
            .fold(0.0, |sum, term| sum + term)
    }
}

/// A limb counts in units of 2 to this power.
fn exponent_of(limb: usize) -> i32 {
    (limb * LIMB_EXPONENTS) as i32 - BIAS
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sum(weights: &[f64]) -> WeightSum {
        weights.iter().copied().collect()
    }

    #[test]
    fn no_term_is_lost_in_any_order() {
        let large = 2f64.powi(53);
        for weights in [[large, 1.0, 1.0], [1.0, large, 1.0], [1.0, 1.0, large]] {
            assert_eq!(sum(&weights).get(), large + 2.0);
        }
        assert_eq!(sum(&[0.1; 10]).get(), 1.0);
        for weight in [0.0, 5e-324, f64::MIN_POSITIVE, 0.3, f64::MAX] {
            assert_eq!(sum(&[weight, -0.0]).get().to_bits(), weight.to_bits());
        }
    }

    #[test]
    fn ratios_survive_overflow_and_zero() {
        let (one, four) = (sum(&[f64::MAX]), sum(&[f64::MAX; 4]));
        assert_eq!((four.get(), one.over(&four)), (f64::INFINITY, 0.25));
        assert_eq!(sum(&[]).over(&sum(&[0.0])), 1.0);
        assert_eq!(sum(&[]).over(&one), 0.0);
    }
}
