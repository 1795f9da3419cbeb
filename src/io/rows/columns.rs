//! A file's columns: their names, their types and the part that each plays.

use serde::{Deserialize, Serialize};

use super::number::{is_missing, numeric, real};
use crate::io::bytes::encoding::quote;

/// The type of a column's values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Kind {
    /// No value was seen.
    Empty,
    Integer,
    Real,
    Boolean,
    Text,
}

impl Kind {
    /// The narrowest type that keeps a cell's meaning. `007` is text.
    pub fn of(cell: &str) -> Self {
        let digits = cell.strip_prefix('-').unwrap_or(cell).as_bytes();
        match digits {
            _ if cell.is_empty() => Self::Empty,
            [b'0', b'0'..=b'9', ..] => Self::Text,
            _ if digits.iter().all(u8::is_ascii_digit) => match cell.parse::<i64>() {
                Ok(_) if cell != "-0" => Self::Integer,
                _ => Self::Text,
            },
            [b'0'..=b'9' | b'.', ..] if real(cell.as_bytes()).is_some() => Self::Real,
            _ if ["true", "false"]
                .iter()
                .any(|word| cell.eq_ignore_ascii_case(word)) =>
            {
                Self::Boolean
            }
            _ => Self::Text,
        }
    }

    /// The type that holds the values of both.
    pub fn join(self, other: Self) -> Self {
        match (self.min(other), self.max(other)) {
            (Self::Integer | Self::Real, Self::Boolean) => Self::Text,
            (_, wider) => wider,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Column {
    pub name: String,
    /// The type, if the file declares one.
    pub kind: Option<Kind>,
}

impl Column {
    pub fn named(name: impl Into<String>) -> Self {
        let name = name.into();
        Self { name, kind: None }
    }
}

/// What a column's values look like.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Look {
    Numbers,
    Timestamps,
    Other,
}

impl Look {
    /// Judges numbers: Unix times from 1989 to 2039, in seconds or milliseconds, are timestamps.
    pub fn of_numbers(values: &[f64]) -> Self {
        let within = |unit: f64| {
            let is_time = |value: &f64| (6e8..2.2e9).contains(&(value / unit));
            values.iter().all(is_time) && values.iter().any(|value| value % (1e4 * unit) != 0.0)
        };
        match values.len() > 1 && (within(1.0) || within(1e3)) {
            true => Self::Timestamps,
            false => Self::Numbers,
        }
    }
}

/// A file's columns, and the part that each plays.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Columns {
    pub all: Vec<Column>,
    /// Whether the names are the file's own.
    pub named: bool,
    pub source: usize,
    pub target: usize,
    pub weight: Option<usize>,
    /// Whether `weight` is used. Under `--unweighted` it is only carried to the output.
    pub weighted: bool,
}

impl Columns {
    /// Source, target and perhaps weight, in that order.
    pub fn plain(has_weight: bool, unweighted: bool) -> Self {
        let mut columns = Self::unnamed(2 + usize::from(has_weight), 0, 1, has_weight.then_some(2));
        columns.weighted &= !unweighted;
        columns
    }

    pub(super) fn unnamed(
        width: usize,
        source: usize,
        target: usize,
        weight: Option<usize>,
    ) -> Self {
        let name = |index: usize| match index {
            _ if index == source => "source".to_owned(),
            _ if index == target => "target".to_owned(),
            _ if Some(index) == weight => "weight".to_owned(),
            _ => format!("column{}", index + 1),
        };
        Self {
            all: (0..width).map(name).map(Column::named).collect(),
            named: false,
            source,
            target,
            weight,
            weighted: weight.is_some(),
        }
    }

    /// The column whose weights are in use.
    pub fn used_weight(&self) -> Option<usize> {
        self.weight.filter(|_| self.weighted)
    }

    /// The columns in use, for the summary.
    pub fn describe(&self) -> String {
        let name = |index: usize| match self.named {
            true => quote(self.all[index].name.as_bytes()),
            false => format!("column {}", index + 1),
        };
        let ends = format!("source {}, target {}", name(self.source), name(self.target));
        match self.used_weight() {
            Some(weight) => format!("{ends}, weight {}", name(weight)),
            None => format!("{ends}, unweighted"),
        }
    }
}

/// What the values of a column look like.
pub(crate) fn look<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> Look {
    let present = cells.filter(|cell| !is_missing(cell.as_bytes()));
    let numbers: Vec<f64> = present.clone().filter_map(numeric).collect();
    match 2 * numbers.len() > present.count() {
        true => Look::of_numbers(&numbers),
        false => Look::Other,
    }
}
