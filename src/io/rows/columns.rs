//! A file's columns: their names, their types and the part that each plays.

use serde::{Deserialize, Serialize};

use super::number::real;
use super::record::Parsed;
use crate::io::bytes::encoding::quote;
use crate::io::options::ReadOptions;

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
    /// The narrowest type that keeps a cell's meaning. `007` is text, and so are `1.10` and `1E5`.
    pub fn of(cell: &str) -> Self {
        let digits = cell.strip_prefix('-').unwrap_or(cell).as_bytes();
        match digits {
            _ if cell.is_empty() => Self::Empty,
            [b'0', b'0'..=b'9', ..] => Self::Text,
            _ if digits.iter().all(u8::is_ascii_digit) => match cell.parse::<i64>() {
                Ok(_) if cell != "-0" => Self::Integer,
                _ => Self::Text,
            },
            [b'0'..=b'9', ..] if is_printed_real(cell) => Self::Real,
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

/// Whether a cell is a real in its shortest digits, as programs print it.
fn is_printed_real(cell: &str) -> bool {
    real(cell.as_bytes()).is_some_and(|value| match cell.split_once('e') {
        Some((digits, exponent)) => {
            let is_marked = digits.contains('.') || exponent.starts_with(['+', '-']);
            let shortest = format!("{value:e}");
            is_marked
                && shortest.split('e').next() == Some(digits.strip_suffix(".0").unwrap_or(digits))
        }
        None => ryu::Buffer::new().format(value) == cell || value.to_string() == cell,
    })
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

    /// Gives the parts to `width` columns without names: as the options say, and else in order.
    pub fn by_position(width: usize, options: &ReadOptions) -> Parsed<Self> {
        let find = |setting: &str, given: &Option<String>| match given.as_deref() {
            None => Ok(None),
            Some(given) if given == setting => Ok(["source", "target", "weight"]
                .iter()
                .position(|&f| f == setting)),
            Some(given) => position(given).map(Some).ok_or_else(|| {
                format!("‹{setting} {given}›: the file has no header, so give a position, from 1")
            }),
        };
        let source = find("source", &options.source)?;
        let target = find("target", &options.target)?;
        let given = find("weight", &options.weight)?;
        let mut free = (0..).filter(|&index| ![source, target, given].contains(&Some(index)));
        let source = source.or_else(|| free.next()).unwrap_or(0);
        let target = target.or_else(|| free.next()).unwrap_or(1);
        check_distinct(source, target, given)?;
        let weight = match free.take_while(|&index| index < width).collect::<Vec<_>>()[..] {
            _ if given.is_some() => given,
            [only] => Some(only),
            [_, _, ..] if !options.unweighted => {
                return Err(format!(
                    "there are {width} columns, so it is unclear which holds the weights; pass \
                     ‹weight POSITION› or ‹unweighted›"
                ));
            }
            _ => None,
        };
        let width = (source.max(target).max(weight.unwrap_or(0)) + 1).max(width);
        let mut columns = Self::unnamed(width, source, target, weight);
        columns.weighted &= !options.unweighted;
        Ok(columns)
    }

    /// `width` columns of which the first two are the ends, whatever the options say.
    pub fn after_ends(width: usize, options: &ReadOptions) -> Parsed<Self> {
        Self::by_position(width, &options.with_fixed_ends())
    }

    pub fn unnamed(width: usize, source: usize, target: usize, weight: Option<usize>) -> Self {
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

    /// What messages call a column.
    pub fn title(&self, column: usize) -> String {
        match self.named {
            true => quote(self.all[column].name.as_bytes()),
            false => format!("column {}", column + 1),
        }
    }

    /// The columns in use, for the summary.
    pub fn describe(&self) -> String {
        let name = |column: usize| self.title(column);
        let ends = format!("source {}, target {}", name(self.source), name(self.target));
        match self.used_weight() {
            Some(weight) => format!("{ends}, weight {}", name(weight)),
            None => format!("{ends}, unweighted"),
        }
    }
}

/// The index of a column that is given by its position from 1.
pub(crate) fn position(given: &str) -> Option<usize> {
    usize::from(given.parse::<u16>().ok()?).checked_sub(1)
}

pub(crate) fn check_distinct(source: usize, target: usize, weight: Option<usize>) -> Parsed<()> {
    match source == target || weight == Some(source) || weight == Some(target) {
        true => Err("‹source›, ‹target› and ‹weight› must be different columns".to_owned()),
        false => Ok(()),
    }
}
