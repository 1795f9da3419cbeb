//! The min-plus product of two tiles, with the widest vector instructions that the processor has.

use multiversion::multiversion;

use crate::paths::rounding::least;

/// Three tiles of this side fit in the second-level cache, and one nearly in the first.
pub(super) const SIDE: usize = 64;
pub(super) type Tile = [[f64; SIDE]; SIDE];
pub(super) static EMPTY: Tile = [[f64::INFINITY; SIDE]; SIDE];

/// The part of a row that is held in registers.
const RUN: usize = 32;

/// Lowers each `into[i][j]` to the least `left[i][k] + right[k][j]`.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx"))]
pub(super) fn relax(into: &mut Tile, left: &Tile, right: &Tile) {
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
