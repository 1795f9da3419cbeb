//! The min-plus product of two tiles, with the widest vector instructions that the processor has.

use multiversion::multiversion;

/// Three tiles of this side fit in the second-level cache, and one nearly in the first.
pub(crate) const SIDE: usize = 64;
pub(crate) type Tile = [[f64; SIDE]; SIDE];
pub(crate) static EMPTY: Tile = [[f64::INFINITY; SIDE]; SIDE];

/// The part of a row that is held in registers.
const RUN: usize = 32;

/// The lesser of two lengths, in the form that is one vector instruction.
#[inline(always)]
pub(crate) fn least(x: f64, y: f64) -> f64 {
    if x < y { x } else { y }
}

/// Lowers each `into[i][j]` to the least `left[i][k] + right[k][j]`.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx"))]
pub(crate) fn relax(into: &mut Tile, left: &Tile, right: &Tile) {
    for part in 0..SIDE / RUN {
        for (row, firsts) in into.iter_mut().zip(left) {
            let mut best = row.as_chunks::<RUN>().0[part];
            for (&first, seconds) in firsts.iter().zip(right) {
                let seconds = &seconds.as_chunks::<RUN>().0[part];
                for j in 0..RUN {
                    best[j] = least(best[j], first + seconds[j]);
                }
            }
            row.as_chunks_mut::<RUN>().0[part] = best;
        }
    }
}
