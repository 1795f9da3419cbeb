//! From a row's weight field to its weight.

use std::borrow::Cow;

use super::number::{check, is_missing, parse_weight, real};
use super::tally::Tally;
use crate::io::options::MissingWeight;

/// Turns the weight fields of a file into weights.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Weigher {
    pub missing: Option<MissingWeight>,
}

impl Weigher {
    /// The weight that a field gives its row, or `None` to skip the row.
    pub fn weigh(self, text: &[u8], tally: &mut Tally) -> Result<Option<f64>, String> {
        let value = real(text);
        if let Some(Ok(value)) = value.map(check) {
            return Ok(Some(value));
        }
        let advice = match (value, self.missing) {
            (_, Some(missing)) if is_missing(text) => {
                tally.weightless += 1;
                return Ok(match missing {
                    MissingWeight::Skip => None,
                    MissingWeight::Use(value) => Some(value),
                });
            }
            _ if is_missing(text) => {
                "pass ‹missing-weight skip› to leave such rows out, or ‹missing-weight NUMBER› to \
                 give them a weight"
            }
            (Some(_), _) => "pass ‹unweighted› to ignore the weights",
            (None, _) => "choose another column with ‹weight›, or pass ‹unweighted›",
        };
        match text {
            [] => Err(format!("the weight is missing; {advice}")),
            _ => (parse_weight(text).map(Some)).map_err(|cause| format!("{cause}; {advice}")),
        }
    }

    /// A weight field, or the weight that stands in if it has none.
    pub fn fill(self, text: &str) -> Cow<'_, str> {
        match self.missing {
            Some(MissingWeight::Use(value)) if is_missing(text.as_bytes()) => {
                value.to_string().into()
            }
            _ => text.into(),
        }
    }
}
