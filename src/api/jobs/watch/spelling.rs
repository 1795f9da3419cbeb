//! How weights were written, in a byte for most rows. The bytes are part of the state's format.

use std::io::Write;

use foldhash::HashMap;

use crate::graph::labels::label::Label;
use crate::io::rows::lines::words::push_number;
use crate::spanners::live::multigraph::KeyedEdge;

/// The row had no weight.
pub(super) const ABSENT: u8 = 0;
const SHORTEST: u8 = 1;
/// Its text is held.
pub(super) const ODD: u8 = 2;
/// This and the number of digits after its point.
const FIXED: u8 = 3;

/// The texts that follow no rule.
#[derive(Default)]
pub(super) struct Spellings(pub HashMap<KeyedEdge, Box<[u8]>>);

pub(super) fn style_of(value: f64, written: Option<&[u8]>) -> u8 {
    let Some(written) = written else {
        return ABSENT;
    };
    if matches!(Label::parse(written), Label::Number(n) if n < 1 << 40 && n as f64 == value) {
        return SHORTEST;
    }
    let digits = written.iter().rev().position(|&byte| byte == b'.');
    let fixed = digits.and_then(|digits| FIXED.checked_add(digits.try_into().ok()?));
    let mut styles = std::iter::once(SHORTEST).chain(fixed);
    (styles.find(|&style| by_rule(value, style) == written)).unwrap_or(ODD)
}

fn by_rule(value: f64, style: u8) -> Vec<u8> {
    let mut text = Vec::with_capacity(24);
    match style.checked_sub(FIXED) {
        Some(digits) => _ = write!(text, "{value:.*}", digits.into()),
        None => push_number(&mut text, value),
    }
    text
}

impl Spellings {
    pub fn text(&self, edge: KeyedEdge, style: u8) -> Option<Vec<u8>> {
        match style {
            ABSENT => None,
            ODD if let Some(text) = self.0.get(&edge) => Some(text.to_vec()),
            _ => Some(by_rule(edge.2.get(), style)),
        }
    }
}
