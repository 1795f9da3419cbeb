//! From a row's weight field to its weight.

use std::borrow::Cow;

use super::number::{
    any_real, check, foreign_real, is_error, is_missing, parse_length, parse_weight,
};
use super::tally::Tally;
use crate::graph::transform::Transform;

use crate::io::options::{MissingWeight, ReadOptions};

/// Turns the weight fields of a file into weights.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Weigher {
    missing: Option<MissingWeight>,
    transform: Option<Transform>,
}

impl Weigher {
    pub fn new(options: &ReadOptions) -> Self {
        Self {
            missing: options.missing_weight,
            transform: options.transform,
        }
    }

    /// The length for a number that is finite and not negative, unless it is a case for [`Self::weigh`].
    #[inline(always)]
    pub fn quickly(self, value: f64) -> Option<f64> {
        match self.transform {
            None => Some(value),
            Some(transform) => transform
                .length(value)
                .ok()
                .filter(|length| length.is_finite()),
        }
    }

    /// The length that a field gives its row, or `None` to skip the row. Only a transform can make it
    /// infinite.
    pub fn weigh(self, text: &[u8], tally: &mut Tally) -> Result<Option<f64>, String> {
        let length = |value: f64| {
            self.transform
                .map_or(check(value), |transform| transform.length(value))
        };
        let value = any_real(text);
        if let Some(Ok(length)) = value.map(length) {
            return Ok(Some(length));
        }
        let advice = match (value, self.missing) {
            (_, Some(missing)) if has_no_value(text) => {
                tally.weightless += 1;
                return Ok(match missing {
                    MissingWeight::Skip => None,
                    MissingWeight::Use(value) => Some(length(value)?),
                });
            }
            (Some(f64::INFINITY), Some(MissingWeight::Skip)) => {
                tally.weightless += 1;
                return Ok(None);
            }
            _ if has_no_value(text) => {
                "pass ‹missing-weight skip› to leave such rows out, or ‹missing-weight NUMBER› to \
                 give them a weight"
            }
            (Some(_), _) if let Some(transform) = self.transform => {
                return parse_length(&self.fill_bytes(text), transform).map(Some);
            }
            (Some(f64::INFINITY), _) => "pass ‹missing-weight skip› if such rows are no edge",
            (Some(_), _) => "pass ‹unweighted› to ignore the weights",
            (None, _) => "choose another column with ‹weight›, or pass ‹unweighted›",
        };
        match text {
            [] => Err(format!("the weight is missing; {advice}")),
            _ => (parse_weight(&self.fill_bytes(text)).map(Some))
                .map_err(|cause| format!("{cause}; {advice}")),
        }
    }

    /// As [`Self::weigh`], for a matrix's diagonal, which may hold any number as it is never kept.
    pub fn weigh_diagonal(self, text: &[u8], tally: &mut Tally) -> Result<Option<f64>, String> {
        let is_number = || any_real(text).is_some();
        self.weigh(text, tally)
            .or_else(|cause| is_number().then_some(Some(0.0)).ok_or(cause))
    }

    pub fn has_transform(self) -> bool {
        self.transform.is_some()
    }

    /// A weight field as any program can read it, or the weight that stands in if it has none.
    pub fn fill(self, text: &str) -> Cow<'_, str> {
        self.stand_in(text.as_bytes())
            .map_or(text.into(), Cow::Owned)
    }

    pub fn fill_bytes(self, text: &[u8]) -> Cow<'_, [u8]> {
        self.stand_in(text)
            .map_or(text.into(), |text| text.into_bytes().into())
    }

    fn stand_in(self, text: &[u8]) -> Option<String> {
        match self.missing {
            Some(MissingWeight::Use(value)) if has_no_value(text) => Some(value.to_string()),
            _ => foreign_real(text).map(|value| format!("{value:?}")),
        }
    }
}

fn has_no_value(text: &[u8]) -> bool {
    is_missing(text) || is_error(text)
}
