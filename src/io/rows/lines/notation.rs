//! Which mark sets a file's decimals apart, and which might set its thousands apart.

use std::borrow::Cow;

use crate::io::bytes::encoding::quote;
use crate::io::rows::number::{may_be_grouped, real, with_point};
use crate::io::rows::record::Parsed;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Notation {
    /// A decimal point, or a comma that cannot be a thousands separator.
    Point,
    /// A decimal comma, or a point that cannot be a thousands separator.
    Comma,
    /// Either mark is a decimal mark.
    Either,
}

impl Notation {
    /// A field as a number with a decimal point.
    pub fn with_point(self, field: &[u8]) -> Parsed<Cow<'_, [u8]>> {
        let mark = match self {
            Self::Point => Some(b','),
            Self::Comma => Some(b'.'),
            Self::Either => None,
        };
        if mark.is_some_and(|mark| may_be_grouped(field, mark)) {
            return Err(format!(
                "the weight {} may have a decimal mark or a thousands separator; write weights \
                 without thousands separators, and with one kind of decimal mark",
                quote(field)
            ));
        }
        Ok(with_point(field).map_or(field.into(), Cow::Owned))
    }
}

/// What some weights show of their notation. Each array is for the point, and then the comma.
#[derive(Default)]
pub(crate) struct Marks {
    /// Some weight has it where only a decimal mark can stand, as `0,5` does.
    is_decimal: [bool; 2],
    /// The first weight that has it where a thousands separator could stand, as `1,200` does.
    doubtful: [Option<Vec<u8>>; 2],
    /// Some such weight ends in 0, as a decimal does only where all have the same places.
    has_final_zero: bool,
    /// The most digits in a weight above 0 that has no mark.
    whole_digits: usize,
}

impl Marks {
    pub fn see(&mut self, field: &[u8]) {
        let Some(at) = memchr::memchr2(b'.', b',', field) else {
            if matches!(field, [b'1'..=b'9', ..]) {
                self.whole_digits = self.whole_digits.max(field.len());
            }
            return;
        };
        let side = usize::from(field[at] == b',');
        if may_be_grouped(field, field[at]) {
            self.doubtful[side].get_or_insert_with(|| field.to_vec());
            self.has_final_zero |= field.ends_with(b"0");
        } else if !self.is_decimal[side] {
            self.is_decimal[side] = real(field).is_some() || with_point(field).is_some();
        }
    }

    /// The notation of a file with this `separator`, and a notice if a mark may be misread.
    pub fn notation(&self, separator: Option<u8>) -> (Notation, Option<String>) {
        let notice = |mark: &str, weight: &[u8]| {
            Some(format!(
                "the {mark} in weights such as {} is read as a decimal {mark}; remove it if it sets thousands apart",
                quote(weight)
            ))
        };
        match (self.is_decimal, &self.doubtful) {
            ([_, true], _) => (Notation::Comma, None),
            ([true, _], _) => (Notation::Point, None),
            // As in `850` beside `1.234`, or `2` beside `1.200`.
            (_, [Some(weight), None])
                if self.whole_digits == 3
                    || self.has_final_zero && (1..3).contains(&self.whole_digits) =>
            {
                (Notation::Point, notice("point", weight))
            }
            _ if separator != Some(b';') => (Notation::Point, None),
            (_, [_, Some(weight)]) => (Notation::Comma, notice("comma", weight)),
            (_, [Some(weight), _]) => (Notation::Either, notice("point", weight)),
            _ => (Notation::Either, None),
        }
    }
}
