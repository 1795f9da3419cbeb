//! A stable sort for keys that differ in few of their bits.

use crate::runtime::memory;
use crate::runtime::monitor::checkpoint;

const DIGITS: usize = 1 << 10;

/// Sorts `items` digit by digit, with `spare` as room. The bits that all keys share cost nothing.
pub(crate) fn sort_by_digits<T: Copy>(
    items: &mut Vec<T>,
    spare: &mut Vec<T>,
    key: impl Fn(T) -> u64,
) {
    let Some(&first) = items.first() else {
        return;
    };
    let mut varying = (items.iter()).fold(0, |bits, &item| bits | key(item) ^ key(first));
    memory::reserve(spare, items.len().saturating_sub(spare.len()));
    spare.resize(items.len(), first);
    while varying != 0 {
        checkpoint();
        let shift = varying.trailing_zeros();
        varying &= !((DIGITS as u64 - 1) << shift);
        let digit = |item: T| (key(item) >> shift) as usize % DIGITS;
        let mut starts = [0; DIGITS];
        items.iter().for_each(|&item| starts[digit(item)] += 1);
        (starts.iter_mut()).fold(0, |sum, start| sum + std::mem::replace(start, sum));
        for &item in &*items {
            let start = &mut starts[digit(item)];
            spare[*start] = item;
            *start += 1;
        }
        std::mem::swap(items, spare);
    }
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;

    #[test]
    fn it_agrees_with_a_stable_sort() {
        let (mut rng, mut spare) = (StdRng::seed_from_u64(1), Vec::new());
        for len in [0, 1, 2, 3000, 70] {
            for mask in [0, 1, 0x7ff << 5, 1 << 63 | 3, u64::MAX] {
                let key = |_| rng.random::<u64>() & mask | 4;
                let mut items: Vec<(u64, usize)> = (0..len).map(key).zip(0..).collect();
                let mut expected = items.clone();
                expected.sort();
                sort_by_digits(&mut items, &mut spare, |item| item.0);
                assert_eq!(items, expected);
            }
        }
    }
}
