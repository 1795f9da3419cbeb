//! Vertex labels, and the 64-bit keys that stand for them.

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

impl std::fmt::Display for Label<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Name(name) => String::from_utf8_lossy(name).fmt(f),
        }
    }
}
