//! Numbers in text: ids, counts and weights.

use memchr::memchr;

use crate::graph::transform::Transform;
use crate::io::bytes::encoding::{decode, quote};

/// Reads a weight, which must be finite and not negative.
pub(crate) fn parse_weight(text: &[u8]) -> Result<f64, String> {
    match real(text) {
        Some(value) => check(value).map_err(|flaw| format!("the weight {} {flaw}", quote(text))),
        None => Err(format!(
            "the weight {} {}",
            quote(text),
            why_no_number(text)
        )),
    }
}

/// Why a field is no number, in words that follow it.
pub(crate) fn why_no_number(text: &[u8]) -> &'static str {
    match text {
        _ if text == UNCOMPUTED.as_bytes() => {
            "stands for a formula that was never computed (open the workbook in a spreadsheet, recalculate it and save it)"
        }
        _ if is_error(text) => "is a spreadsheet's error",
        _ if is_grouped(text) => "seems to have thousands separators, which must be removed",
        _ => "is not a number",
    }
}

/// Reads a similarity as a length, which may be infinite.
pub(crate) fn parse_length(text: &[u8], transform: Transform) -> Result<f64, String> {
    let length = transform.length(real(text).unwrap_or(f64::NAN));
    length.map_err(|flaw| format!("the weight {} {flaw}", quote(text)))
}

pub(super) fn check(value: f64) -> Result<f64, &'static str> {
    if value.is_nan() {
        Err("is not a number")
    } else if value < 0.0 {
        Err("is negative")
    } else if value.is_infinite() {
        Err("is infinite")
    } else {
        Ok(value.abs())
    }
}

/// Any number, negative, infinite and NaN included.
pub(crate) fn real(text: &[u8]) -> Option<f64> {
    fast_float2::parse(text).ok()
}

/// A whole number of digits alone.
pub(crate) fn whole(text: &[u8]) -> Option<u64> {
    let append = |number: u64, &byte: &u8| {
        let digit = char::from(byte).to_digit(10)?;
        number.checked_mul(10)?.checked_add(digit.into())
    };
    text.first().and_then(|_| text.iter().try_fold(0, append))
}

/// The digits of an id that may be written as `7.0`.
pub(crate) fn without_zero_fraction(text: &[u8]) -> &[u8] {
    let Some(point) = text.iter().position(|&byte| byte == b'.') else {
        return text;
    };
    let (digits, zeros) = (&text[..point], &text[point + 1..]);
    let is_whole = !zeros.is_empty() && zeros.iter().all(|&byte| byte == b'0');
    if is_whole { digits } else { text }
}

/// Whether a field says that it has no value, as databases and data frames write it.
pub(crate) fn is_missing(text: &[u8]) -> bool {
    let marks = [
        "", "na", "n/a", "#n/a", "nan", "null", "none", "\\n", "<na>",
    ];
    (marks.iter()).any(|mark| text.eq_ignore_ascii_case(mark.as_bytes()))
}

/// The cell of a formula whose value the workbook does not hold.
pub(crate) const UNCOMPUTED: &str = "#UNCOMPUTED!";

/// Whether a field is what a spreadsheet shows for a formula that has no value.
pub(crate) fn is_error(text: &[u8]) -> bool {
    const ERRORS: [&str; 12] = [
        "#N/A",
        "#REF!",
        "#VALUE!",
        "#DIV/0!",
        "#NAME?",
        "#NUM!",
        "#NULL!",
        "#SPILL!",
        "#CALC!",
        "#ERROR!",
        "#GETTING_DATA",
        UNCOMPUTED,
    ];
    text.starts_with(b"#") && ERRORS.iter().any(|error| text == error.as_bytes())
}

/// Whether an end is missing, if all others are numbers. Stata and SAS write `.` for that, and Weka `?`.
pub(crate) fn is_mark(name: &[u8]) -> bool {
    is_missing(name) || is_error(name) || matches!(name, b"." | b"?")
}

/// Whether an end is missing even among names. `NA` may be Namibia, but nothing is called `#N/A` or `\N`.
pub(crate) fn is_never_a_name(name: &[u8]) -> bool {
    name.is_empty() || is_error(name) || name == b"\\N"
}

/// The value and the count of the digits that open the eight bytes at `at`.
#[inline(always)]
fn eight_digits(bytes: &[u8], at: usize) -> Option<(u64, usize)> {
    const EACH: u64 = 0x0101_0101_0101_0101;
    let word = u64::from_le_bytes(*bytes.get(at..)?.first_chunk()?) ^ (EACH * 0x30);
    // A byte above 9 sets its top bit. Carries only disturb the bytes after it.
    let others = (word.wrapping_add(EACH * 0x76) | word) & (EACH * 0x80);
    let count = others.trailing_zeros() / 8;
    let digits = word.checked_shl(64 - 8 * count)?;
    let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    Some((fours.wrapping_mul(10_000 << 32 | 1) >> 32, count as usize))
}

/// The run of 1 to 19 digits at `at`, and where it ends. Declines near the end of `bytes`.
#[inline(always)]
fn digits(bytes: &[u8], at: usize) -> Option<(u64, usize)> {
    let (value, count) = eight_digits(bytes, at)?;
    if count < 8 {
        return Some((value, at + count));
    }
    let (mut value, mut end) = (value, at + 8);
    while bytes.get(end)?.is_ascii_digit() {
        let (more, count) = eight_digits(bytes, end)?;
        end += count;
        if end - at > 19 {
            return None;
        }
        value = value * TENS[count] + more;
    }
    Some((value, end))
}

const TENS: [u64; 19] = {
    let mut tens = [1; 19];
    let mut power = 1;
    while power < tens.len() {
        tens[power] = tens[power - 1] * 10;
        power += 1;
    }
    tens
};

/// The id at `at` and where it ends, if it is a number without a leading zero.
#[inline(always)]
pub(crate) fn quick_id(bytes: &[u8], at: usize) -> Option<(u64, usize)> {
    let (value, end) = digits(bytes, at)?;
    (bytes[at] != b'0' || end == at + 1).then_some((value, end))
}

/// The nearest real to a whole number over a power of ten, up to 10¹⁸.
#[inline(always)]
fn quotient(dividend: u64, power: u64) -> f64 {
    // Both are exact as reals, so one division rounds correctly.
    if dividend < 1 << f64::MANTISSA_DIGITS {
        return dividend as i64 as f64 / power as i64 as f64;
    }
    // A whole quotient of 62 or 63 bits rounds as the true one does, if its last bit tells of a remainder.
    let shift = 62 + dividend.leading_zeros() - power.leading_zeros();
    let (dividend, power) = (u128::from(dividend) << shift, u128::from(power));
    let whole = dividend / power;
    let marked = whole as i64 | i64::from(whole * power != dividend);
    marked as f64 * f64::from_bits(u64::from(1023 - shift) << 52)
}

/// The weight at `at` and where it ends, if it is valid and starts with a digit.
#[inline(always)]
pub(crate) fn quick_weight(bytes: &[u8], at: usize, point: u8) -> Option<(f64, usize)> {
    let (units, end) = digits(bytes, at)?;
    let next = *bytes.get(end)?;
    if next != point && next | 0x20 != b'e' {
        // Processors convert a signed number in one instruction.
        return Some((i64::try_from(units).ok()? as f64, end));
    }
    if next == point
        && let Some((fraction, stop)) = digits(bytes, end + 1)
        && stop - at <= 20
        && bytes.get(stop)? | 0x20 != b'e'
    {
        let scale = TENS[stop - end - 1];
        return Some((quotient(units * scale + fraction, scale), stop));
    }
    let (value, length) = fast_float2::parse_partial::<f64, _>(&bytes[at..]).ok()?;
    (value.is_finite() && point == b'.').then_some((value, at + length))
}

/// Whether a number reads as well with its mark as a thousands separator: `1,234`.
pub(crate) fn may_be_grouped(text: &[u8], mark: u8) -> bool {
    let ([b'+' | b'-', text @ ..] | text) = text;
    matches!(text, [b'1'..=b'9', .., found, _, _, b'0'..=b'9'] if *found == mark)
        && text.len() <= 7
        && text.iter().all(|&b| b == mark || b.is_ascii_digit())
}

/// Whether a number has its digits in groups of three: `1,200.5`, `1.200.300`, `1 200,5` or `1'200`.
pub(crate) fn is_grouped(text: &[u8]) -> bool {
    let text = decode(text.strip_prefix(b"-").unwrap_or(text));
    let are_digits =
        |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let Some(mark) = text.chars().find(|letter| !letter.is_ascii_digit()) else {
        return false;
    };
    let points = |letter: char| letter != mark && ".,".contains(letter);
    let (units, fraction) = text.split_once(points).unwrap_or((&text, "0"));
    let groups = Vec::from_iter(units.split(mark));
    let [first, middle @ .., last] = &groups[..] else {
        return false;
    };
    // In India, commas set pairs of digits apart above the thousands.
    let is_full = |group: &&str| group.len() == 3 || group.len() == 2 && mark == ',';
    ",.' ’\u{a0}\u{202f}\u{2009}".contains(mark)
        && groups
            .iter()
            .chain([&fraction])
            .all(|part| are_digits(part))
        && first.len() <= 3
        && !first.starts_with('0')
        && middle.iter().all(is_full)
        && last.len() == 3
}

/// The number, if it has a decimal comma, with a point instead.
pub(crate) fn with_point(text: &[u8]) -> Option<Vec<u8>> {
    let at = memchr(b',', text)?;
    let mut text = text.to_vec();
    text[at] = b'.';
    real(&text).map(|_| text)
}

/// A real as Fortran writes it, `2.0D+00`, or as C and Java may, `0x1.8p+1`.
pub(crate) fn foreign_real(text: &[u8]) -> Option<f64> {
    let has = |letters: &[u8]| text.iter().position(|byte| letters.contains(byte));
    if has(b"xX").and(has(b"pP")).is_some() {
        return hexfloat2::parse(&str::from_utf8(text).ok()?.to_ascii_lowercase()).ok();
    }
    let at = has(b"dD").filter(|&at| text[..at].contains(&b'.'))?;
    real(&[&text[..at], b"e", &text[at + 1..]].concat())
}

/// A real as any program writes it, with a decimal point.
pub(crate) fn any_real(text: &[u8]) -> Option<f64> {
    real(text).or_else(|| foreign_real(text))
}

/// Whether a cell could be one of a matrix: a number, or none.
pub(crate) fn is_value(cell: &str) -> bool {
    is_missing(cell.as_bytes()) || is_meant_as_number(cell)
}

/// Whether a cell is meant to be a number, though it may be none that can be read.
pub(crate) fn is_meant_as_number(cell: &str) -> bool {
    let text = cell.as_bytes();
    numeric(cell).is_some() || is_grouped(text) || is_error(text) && !is_missing(text)
}

/// A number, however it is written.
pub(crate) fn numeric(cell: &str) -> Option<f64> {
    let text = cell.as_bytes();
    real(text)
        .or_else(|| real(&with_point(text)?))
        .or_else(|| foreign_real(text))
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;

    #[test]
    fn quick_numbers_agree_with_the_standard_library() {
        let mut random = StdRng::seed_from_u64(1);
        for _ in 0..50_000 {
            let id = random.random::<u64>() >> random.random_range(1..64);
            let line = format!("{id} and more");
            let read = quick_id(line.as_bytes(), 0);
            assert_eq!(read, Some((id, id.to_string().len())));

            let value = random.random::<f64>() * 10f64.powi(random.random_range(-9..12));
            let text = match random.random_range(0..3) {
                0 => format!("{value}"),
                1 => format!("{value:e}"),
                _ => format!("{value:.*}", random.random_range(0..18)),
            };
            let read = quick_weight(format!("{text}\n1 2 3 4 5").as_bytes(), 0, b'.');
            assert_eq!(read, Some((text.parse().unwrap(), text.len())), "{text}");
        }
    }

    #[test]
    fn long_decimals_round_to_the_nearest_and_ties_to_even() {
        let mut random = StdRng::seed_from_u64(2);
        for _ in 0..20_000 {
            let digits = format!(
                "{:019}",
                random.random_range(0..10u64.pow(19)) >> random.random_range(0..14)
            );
            let (units, fraction) = digits.split_at(random.random_range(1..19));
            // Reals from 2⁵² on are whole numbers, so a half is a tie.
            let tie = format!(
                "{}.{}",
                random.random_range(1u64 << 52..1 << 53),
                ["5", "499", "501"].choose(&mut random).unwrap()
            );
            for text in [format!("{units}.{fraction}"), tie] {
                let read = quick_weight(format!("{text}\n1 2 3 4 5").as_bytes(), 0, b'.');
                assert_eq!(read, Some((text.parse().unwrap(), text.len())), "{text}");
            }
        }
    }

    #[test]
    fn quick_ids_leave_names_and_overflow_to_the_general_reader() {
        for text in ["007", "-1", "x1", "18446744073709551616", ""] {
            assert_eq!(quick_id(format!("{text}         ").as_bytes(), 0), None);
        }
    }

    #[test]
    fn weights_are_finite_and_not_negative() {
        assert_eq!(parse_weight(b"-0").map(f64::to_bits), Ok(0));
        assert_eq!(parse_weight(b"+1.5E2"), Ok(150.0));
        for text in ["-1", "nan", "inf", "1e999", "", "1 ", "0x10"] {
            assert!(parse_weight(text.as_bytes()).is_err(), "{text}");
        }
    }
}
