//! The lines of standard input.

use std::borrow::Cow;
use std::io::{BufRead, Read};

use crate::error::{Error, Result};
use crate::io::options::ReadOptions;
use crate::io::rows::lines::words::split;
use crate::io::rows::number::{parse_length, parse_weight};
use crate::io::rows::record::Record;

/// A longer line is refused without being held.
const MAX_LINE: u64 = 1 << 20;

/// The words of a line, or why it cannot be split into words.
pub(crate) type Words<'a> = Result<Vec<Cow<'a, [u8]>>>;

pub(crate) enum Line<'a> {
    Request(Words<'a>),
    Comment,
    Blank,
    End,
}

pub(super) enum Request<'a> {
    Insert(Record<'a>),
    Remove(Record<'a>),
    Distance([&'a [u8]; 2]),
    /// A change whose length is infinite.
    NoEdge,
}

/// Reads the next line into `text`.
pub(crate) fn next_line<'a>(input: &mut impl BufRead, text: &'a mut Vec<u8>) -> Result<Line<'a>> {
    let failure = |error| Error::run(format!("cannot read standard input: {error}"));
    text.clear();
    let read = input.take(MAX_LINE).read_until(b'\n', text);
    if read.map_err(failure)? as u64 == MAX_LINE && !text.ends_with(b"\n") {
        input.skip_until(b'\n').map_err(failure)?;
        let cause = format!("the line is longer than {MAX_LINE} bytes");
        return Ok(Line::Request(Err(Error::input(cause))));
    }
    let line = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
    Ok(match line.trim_ascii() {
        _ if text.is_empty() => Line::End,
        [] => Line::Blank,
        [b'#' | b'%', ..] => Line::Comment,
        _ => Line::Request(split(line).map_err(Error::input)),
    })
}

impl<'a> Request<'a> {
    pub fn parse(words: &'a [Cow<'_, [u8]>], options: &ReadOptions) -> Result<Self> {
        let malformed = || Error::input("expected `+ u v [weight]`, `- u v [weight]` or `? u v`");
        let ([sign, source, target] | [sign, source, target, _]) = words else {
            return Err(malformed());
        };
        let weight = words.get(3).map(|weight| &weight[..]);
        let request = match (&sign[..], weight) {
            (b"+", _) => Self::Insert,
            (b"-", _) => Self::Remove,
            (b"?", None) => return Ok(Self::Distance([source, target])),
            _ => return Err(malformed()),
        };
        let value = match (weight.filter(|_| !options.unweighted), options.transform) {
            (None, None) => Ok(1.0),
            (Some(text), None) => parse_weight(text),
            (None, Some(_)) => {
                Err("there is no weight for --transform to turn into a length".into())
            }
            (Some(text), Some(transform)) => parse_length(text, transform),
        };
        Ok(match value.map_err(Error::input)? {
            value if value.is_infinite() => Self::NoEdge,
            value => request(Record {
                source,
                target,
                weight,
                value,
            }),
        })
    }
}
