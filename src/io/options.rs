//! What the caller says about the input and the output.

use std::path::PathBuf;
use std::str::FromStr;

use super::format::Format;
use super::rows::number::parse_weight;

/// What the user said about the input.
#[derive(Clone, Debug, Default)]
pub(crate) struct ReadOptions {
    pub format: Option<Format>,
    /// A column's name, or its position from 1. So are `target` and `weight`.
    pub source: Option<String>,
    pub target: Option<String>,
    pub weight: Option<String>,
    pub unweighted: bool,
    pub missing_weight: Option<MissingWeight>,
}

impl ReadOptions {
    /// For a format whose first two columns are the ends, whatever the flags say.
    pub(crate) fn with_fixed_ends(&self) -> Self {
        Self {
            source: Some("1".to_owned()),
            target: Some("2".to_owned()),
            ..self.clone()
        }
    }
}

/// What to do with a row whose weight is empty.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum MissingWeight {
    Skip,
    Use(f64),
}

impl FromStr for MissingWeight {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if text.eq_ignore_ascii_case("skip") {
            return Ok(Self::Skip);
        }
        parse_weight(text.as_bytes())
            .map(Self::Use)
            .map_err(|cause| format!("{cause}; give `skip` or a number"))
    }
}

/// What the user said about the output.
#[derive(Clone, Debug, Default)]
pub(crate) struct WriteOptions {
    /// Standard output if `None` or `-`.
    pub path: Option<PathBuf>,
    pub format: Option<Format>,
    /// Each process writes the rows that it read to a file of its own.
    pub parts: bool,
}
