//! What the first values of a column show.

use foldhash::HashSet;

use crate::io::rows::lines::sample::SampleRow;
use crate::io::rows::number::{is_meant_as_number, is_missing, numeric};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Look {
    Empty,
    Whole,
    Fractions,
    /// Numbers that are Unix times from 1989 to 2039, in seconds or milliseconds.
    Timestamps,
    /// Dates or times of day.
    Dates,
    /// Words, of which some are numbers or are like `12 km` or `$5`.
    Amounts,
    Words,
}

pub(super) fn column(rows: &[SampleRow], column: usize) -> Vec<String> {
    rows.iter().map(|row| row.cell(column).to_owned()).collect()
}

fn present(values: &[String]) -> impl Iterator<Item = &String> {
    values.iter().filter(|value| !is_missing(value.as_bytes()))
}

impl Look {
    /// A few bad values do not change a look, and nor do thousands separators. Each is an error with
    /// its line later.
    pub fn of(values: &[String]) -> Self {
        let count = present(values).count();
        let numbers = Vec::from_iter(present(values).filter_map(|value| numeric(value)));
        let are_times = |unit: f64| {
            let is_time = |value: &f64| (6e8..2.2e9).contains(&(value / unit));
            numbers.len() > 1
                && numbers.iter().all(is_time)
                && numbers.iter().any(|value| value % (1e4 * unit) != 0.0)
        };
        let has_digit = |value: &str| value.starts_with(|letter: char| letter.is_ascii_digit());
        let is_date = |value: &String| {
            has_digit(value) && (value.contains(':') || value.matches(['-', '/']).count() > 1)
        };
        let is_amount = |value: &String| {
            has_digit(value.trim_start_matches(['$', '€', '£', '~', '<', '>', ' ']))
        };
        let meant = present(values)
            .filter(|value| is_meant_as_number(value))
            .count();
        match 2 * meant > count {
            _ if count == 0 => Self::Empty,
            true if are_times(1.0) || are_times(1e3) => Self::Timestamps,
            true if numbers.iter().all(|value| value.fract() == 0.0) => Self::Whole,
            true => Self::Fractions,
            false if present(values).all(is_date) => Self::Dates,
            false if present(values).any(is_amount) => Self::Amounts,
            false => Self::Words,
        }
    }

    pub fn is_numeric(self) -> bool {
        matches!(self, Self::Whole | Self::Fractions | Self::Timestamps)
    }

    pub fn is_text(self) -> bool {
        matches!(self, Self::Amounts | Self::Words)
    }

    /// Whether two columns could name vertices of one kind.
    pub fn is_like(self, other: Self) -> bool {
        self.is_text() && other.is_text()
            || self == other && matches!(self, Self::Empty | Self::Whole | Self::Fractions)
    }
}

/// The share of two columns' distinct values that both have. Ends of edges share some.
pub(super) fn overlap(first: &[String], second: &[String]) -> f64 {
    let [first, second] = [first, second].map(|values| present(values).collect::<HashSet<_>>());
    first.intersection(&second).count() as f64 / first.union(&second).count().max(1) as f64
}

pub(super) fn are_distinct(values: &[String]) -> bool {
    present(values).collect::<HashSet<_>>().len() == values.len()
}

/// Whether a column counts the rows, from 0 or 1.
pub(super) fn is_running(values: &[String]) -> bool {
    let counts_from = |first: usize| {
        (first..)
            .zip(values)
            .all(|(n, value)| *value == n.to_string())
    };
    counts_from(0) || counts_from(1)
}
