//! The axes of a sweep's plot, with ticks at round numbers. None is empty, even if all values are equal.

use std::ops::Range;

use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint, Ranged};
use plotters::coord::types::RangedCoordf64;

/// The part of an axis that is left free beyond its values, and the least between two ticks.
const MARGIN: f64 = 0.04;
const TICK_GAP: f64 = 0.085;
/// Counts go on a logarithmic scale if the greatest is more than this many times the least.
const WIDE: f64 = 20.0;

#[derive(Clone)]
pub(super) struct Axis {
    /// Where a value lies, up to a linear map.
    scale: fn(f64) -> f64,
    range: Range<f64>,
    ticks: Vec<f64>,
}

impl Axis {
    /// For a `range` of stretches, with ticks at its start and at the `marked` ones, the roundest first. The
    /// scale is logarithmic in the excess over 1, where most happens, and shifted so that 1 has a place.
    pub fn of_stretches(range: Range<f64>, marked: impl IntoIterator<Item = f64>) -> Self {
        let mut ticks = Vec::from_iter(marked);
        ticks.sort_by_key(|&tick| {
            (
                tick != range.start,
                tick.fract() != 0.0,
                tick.to_string().len(),
            )
        });
        Self::new(|stretch| (stretch - 0.9).ln(), range, ticks)
    }

    /// For counts, with a tick at the `greatest`.
    pub fn of_counts(least: f64, greatest: f64) -> Self {
        let ticks = std::iter::once(greatest);
        if least > 0.0 && greatest > WIDE * least {
            let start = round_numbers().take_while(|&round| round <= least).last();
            return Self::new(
                f64::ln,
                start.unwrap_or(least)..greatest,
                ticks.chain(round_numbers()),
            );
        }
        let range = 0.0..greatest.max(1.0);
        let round = RangedCoordf64::from(range.clone()).key_points(8);
        let whole = ticks.chain(round).filter(|tick| tick.fract() == 0.0);
        Self::new(|count| count, range, whole)
    }

    /// Each of the `ticks` is taken if it is in range, and clear of those taken before.
    fn new(scale: fn(f64) -> f64, range: Range<f64>, ticks: impl IntoIterator<Item = f64>) -> Self {
        let within = range.start..=range.end;
        let mut axis = Self {
            scale,
            range,
            ticks: Vec::new(),
        };
        for tick in ticks.into_iter().filter(|tick| within.contains(tick)) {
            let is_clear = |&other: &f64| (axis.place(tick) - axis.place(other)).abs() >= TICK_GAP;
            if axis.ticks.iter().all(is_clear) {
                axis.ticks.push(tick);
            }
        }
        axis
    }

    /// From 0 at the axis' start to 1 at its end. A lone value is in the middle.
    fn place(&self, value: f64) -> f64 {
        let [start, end, value] = [self.range.start, self.range.end, value].map(self.scale);
        match end > start {
            true => MARGIN + (1.0 - 2.0 * MARGIN) * (value - start) / (end - start),
            false => 0.5,
        }
    }
}

/// 1, 2, 5, 10, 20, 50 and so on, beyond any count.
fn round_numbers() -> impl Iterator<Item = f64> {
    (0..=u64::MAX.ilog10() as i32)
        .flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10f64.powi(power)))
}

impl Ranged for Axis {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, &value: &f64, (first, last): (i32, i32)) -> i32 {
        first + (self.place(value) * f64::from(last - first)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        match hint.weight().allow_light_points() {
            true => Vec::new(),
            false => self.ticks.clone(),
        }
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}
