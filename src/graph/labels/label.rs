//! Vertex labels, and the 64-bit keys that stand for them.

use std::borrow::Cow;

/// A vertex as the user names it. Numbers order before names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Label<'a> {
    /// A whole number written the one plain way: no sign and no leading zero.
    Number(u64),
    Name(&'a [u8]),
}

impl<'a> Label<'a> {
    /// Reads a trimmed, unquoted field. `007` and `+7` are names, as they may differ from `7`.
    pub fn parse(text: &'a [u8]) -> Self {
        let plain = matches!(text, [b'0'] | [b'1'..=b'9', ..]);
        let append = |number: u64, &byte: &u8| {
            let digit = char::from(byte).to_digit(10)?;
            number.checked_mul(10)?.checked_add(digit.into())
        };
        match plain.then(|| text.iter().try_fold(0, append)).flatten() {
            Some(number) => Self::Number(number),
            None => Self::Name(text),
        }
    }
}

/// A [`Label`] that owns its name. It orders as that does.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum OwnedLabel {
    Number(u64),
    Name(Box<[u8]>),
}

impl OwnedLabel {
    pub fn of(label: Label<'_>) -> Self {
        match label {
            Label::Number(number) => Self::Number(number),
            Label::Name(name) => Self::Name(name.into()),
        }
    }

    #[cfg(feature = "cli")]
    pub fn label(&self) -> Label<'_> {
        match self {
            Self::Number(number) => Label::Number(*number),
            Self::Name(name) => Label::Name(name),
        }
    }
}

/// Whether a name is digits alone, after any minus sign. Among such names, `7.0` is 7.
pub(crate) fn is_integer(name: &[u8]) -> bool {
    let digits = name.strip_prefix(b"-").unwrap_or(name);
    digits.iter().all(u8::is_ascii_digit)
}

/// The plain digits of a whole number that is written as programs write a real: `7.0`, `-1.00`,
/// `1e+05`. Without its sign, an exponent is more likely part of a name.
#[inline]
pub(crate) fn whole_spelling(name: &[u8]) -> Option<Cow<'_, [u8]>> {
    match name {
        [b'0'..=b'9' | b'-', .., b'0'..=b'9'] => respell(name),
        _ => None,
    }
}

fn respell(name: &[u8]) -> Option<Cow<'_, [u8]>> {
    let sign = usize::from(name[0] == b'-');
    let digits_from = |at: usize| at + name[at..].iter().take_while(|b| b.is_ascii_digit()).count();
    let point = digits_from(sign);
    let end = match name.get(point)? {
        b'.' => digits_from(point + 1),
        _ => point,
    };
    let fraction = name.get(point + 1..end).unwrap_or_default();
    let exponent = match &name[end..] {
        [] => 0,
        [b'e' | b'E', b'+', digits @ ..] => str::from_utf8(digits).ok()?.parse::<u8>().ok()?.into(),
        _ => return None,
    };
    let (moved, left) = fraction.split_at(fraction.len().min(exponent));
    let plain: Cow<'_, [u8]> = match exponent {
        0 => name[..point].into(),
        _ => [&name[..point], moved, &vec![b'0'; exponent - moved.len()]]
            .concat()
            .into(),
    };
    let is_whole = matches!(Label::parse(&plain[sign..]), Label::Number(_));
    (is_whole && left.iter().all(|&digit| digit == b'0')).then_some(plain)
}

impl std::fmt::Display for Label<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Name(name) => String::from_utf8_lossy(name).fmt(f),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_whole_reals_are_respelled() {
        let plain = |name: &str| whole_spelling(name.as_bytes()).map(|text| text.into_owned());
        for (name, digits) in [
            ("7.0", "7"),
            ("-1.00", "-1"),
            ("1e+05", "100000"),
            ("-1.25E+2", "-125"),
            ("0.000000000000000000e+00", "0"),
            ("1.200000000000000000e+01", "12"),
        ] {
            assert_eq!(plain(name), Some(digits.into()), "{name}");
        }
        for name in [
            "7", "-7", "7.", "7.5", "07.0", "1e5", "1.25e+1", "1e+99", "-.0", "1-2", "1.0.0",
        ] {
            assert_eq!(plain(name), None, "{name}");
        }
    }
}
