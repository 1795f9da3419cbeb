//! One look at every cell of a matrix, for what its values say of it.

use super::reader::{Grid, Scratch};
use crate::error::Result;
use crate::graph::hash::mix;
use crate::io::bytes::encoding::quote;
use crate::io::rows::number::{any_real, is_missing, real, why_no_number};

/// What the cells off the diagonal are like.
pub(crate) struct Survey {
    pub is_symmetric: bool,
    /// One triangle has only zeros and gaps.
    pub is_one_sided: bool,
    /// There are only zeros and ones.
    pub is_binary: bool,
    pub has_zeros_between_twins: bool,
    pub zeros: u64,
    pub gaps: u64,
}

impl Grid {
    /// Looks at every cell. Lines and triangles are compared by sums of hashes.
    pub fn survey(&self) -> Result<Survey> {
        let (mut scratch, mut of_lines) = (Scratch::default(), Vec::new());
        let (mut sums, mut filled, mut zeros) = ([0u64; 2], [0u64; 2], [0u64; 2]);
        let (mut gaps, mut is_binary, mut are_twins) = (0, true, true);
        for line in 0..self.outline.lines {
            let (mut sum, mut earlier) = (0u64, Vec::new());
            self.visit(line, &mut scratch, |position, cell| {
                let value = any_real(cell[0]);
                let value = value.filter(|value| !value.is_nan() && *value != f64::INFINITY);
                let is_gap = value.is_none() && (is_missing(cell[0]) || real(cell[0]).is_some());
                if value.is_none() && !is_gap && position != line {
                    return Err(format!("{} {}", quote(cell[0]), why_no_number(cell[0])));
                }
                let (bits, side) = (
                    value.map_or(u64::MAX, |value| (value + 0.0).to_bits()),
                    usize::from(position < line),
                );
                // The diagonal counts as 0, whatever it holds.
                let counted = if position == line { 0 } else { bits };
                sum = sum.wrapping_add(mix(mix(position) ^ counted));
                if position != line {
                    sums[side] = sums[side].wrapping_add(mix(mix(
                        line.min(position) << 32 | line.max(position)
                    ) ^ bits));
                    (gaps, zeros[side]) =
                        (gaps + u64::from(is_gap), zeros[side] + u64::from(bits == 0));
                    filled[side] += u64::from(!is_gap && bits != 0);
                    is_binary &= matches!(value, None | Some(0.0 | 1.0));
                    earlier
                        .extend((bits == 0 && side == 1 && are_twins).then_some(position as usize));
                }
                Ok(())
            })?;
            are_twins &= earlier.iter().all(|&other| of_lines[other] == sum);
            of_lines.push(sum);
        }
        Ok(Survey {
            is_symmetric: sums[0] == sums[1],
            is_one_sided: filled.contains(&0),
            is_binary,
            has_zeros_between_twins: are_twins && zeros[0] == zeros[1],
            zeros: zeros[0] + zeros[1],
            gaps,
        })
    }
}
