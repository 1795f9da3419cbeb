//! Splits a row of text into fields, at blanks or at a separator.
//!
//! Separated rows follow RFC 4180, but blanks around a field, quoted or not, are padding, and a
//! quote within an unquoted field is an ordinary character.

use std::borrow::Cow;
use std::ops::Range;

use memchr::memchr;

use crate::io::bytes::encoding::{BYTE_ORDER_MARK, decode};
use crate::io::rows::number::real;

/// The fields of one row, as places in the text.
#[derive(Default)]
pub(crate) struct Fields {
    spans: Vec<Span>,
    /// The fields that have blanks within their quotes, by their indices, with those blanks.
    padded: Vec<(usize, Range<usize>)>,
}

struct Span {
    range: Range<usize>,
    /// Holds doubled quotes or a CRLF.
    escaped: bool,
}

fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\r' | 0x0b | 0x0c | 0x1a)
}

/// The place of the line feed that ends the line at `at`, or the end of the text.
pub(crate) fn line_end(text: &[u8], at: usize) -> usize {
    memchr(b'\n', &text[at..]).map_or(text.len(), |length| at + length)
}

/// The lines of `text`, trimmed, each with the place at which it starts.
pub(crate) fn lines(text: &[u8]) -> impl Iterator<Item = (usize, &[u8])> + Clone {
    let mut next = 0;
    std::iter::from_fn(move || {
        let start = Some(next).filter(|&start| start < text.len())?;
        next = line_end(text, start) + 1;
        Some((start, text[start..next - 1].trim_ascii()))
    })
}

/// The words of a line that has no quotes.
pub(crate) fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    (line.split(u8::is_ascii_whitespace)).filter(|word| !word.is_empty())
}

impl Fields {
    pub fn len(&self) -> usize {
        self.spans.len()
    }

    /// The number of fields up to the last that is not empty.
    pub fn filled(&self) -> usize {
        let last = self.spans.iter().rposition(|span| !span.range.is_empty());
        last.map_or(0, |last| last + 1)
    }

    /// A field without its quotes and padding. One beyond the last is empty.
    pub fn get<'a>(&self, text: &'a [u8], index: usize) -> Cow<'a, [u8]> {
        let Some(span) = self.spans.get(index) else {
            return Cow::Borrowed(b"");
        };
        let field = &text[span.range.clone()];
        if !span.escaped {
            return field.into();
        }
        let mut plain = Vec::with_capacity(field.len());
        let mut at = 0;
        while at < field.len() {
            at += usize::from(matches!(field[at..], [b'"', b'"', ..] | [b'\r', b'\n', ..]));
            plain.push(field[at]);
            at += 1;
        }
        plain.into()
    }

    /// All that is within a field's quotes, if [`Self::get`] trims blanks from it.
    pub fn padded<'a>(&self, text: &'a [u8], index: usize) -> Option<&'a [u8]> {
        let (_, range) = self.padded.iter().find(|(at, _)| *at == index)?;
        Some(&text[range.clone()])
    }

    /// Splits the row at `at`, and returns where the next one starts.
    pub fn split(
        &mut self,
        text: &[u8],
        at: usize,
        separator: Option<u8>,
    ) -> Result<usize, &'static str> {
        self.spans.clear();
        self.padded.clear();
        match separator {
            Some(separator) => self.split_separated(text, at, separator),
            None => self.split_at_blanks(text, at),
        }
    }

    fn push(&mut self, range: Range<usize>, escaped: bool) {
        self.spans.push(Span { range, escaped });
    }

    fn split_at_blanks(&mut self, text: &[u8], mut at: usize) -> Result<usize, &'static str> {
        let line = &text[..line_end(text, at)];
        let until = |from: usize, stop: fn(u8) -> bool| {
            let length = line[from..].iter().position(|&byte| stop(byte));
            length.map_or(line.len(), |length| from + length)
        };
        loop {
            let start = until(at, |byte| !is_blank(byte));
            match line.get(start) {
                None => break,
                _ if at < start && line[at..start].contains(&b'\r') => return Err(STRAY_RETURN),
                Some(b'#' | b'%') if self.len() != 1 => break,
                // The attributes that NetworkX writes, as a Python dictionary.
                Some(b'{') if self.len() == 2 => {
                    self.push(start..line.trim_ascii_end().len(), false);
                    break;
                }
                Some(b'"') => {
                    let end = closing_quote(line, start + 1).ok_or(OPEN_QUOTE)?;
                    at = end + 1;
                    if line.get(at).is_some_and(|&byte| !is_blank(byte)) {
                        return Err(AFTER_QUOTE);
                    }
                    self.push_quoted(line, start + 1..end);
                }
                Some(_) => {
                    at = until(start, is_blank);
                    self.push(start..at, false);
                }
            }
        }
        Ok(line.len() + 1)
    }

    fn split_separated(
        &mut self,
        text: &[u8],
        mut at: usize,
        separator: u8,
    ) -> Result<usize, &'static str> {
        let skip_padding = |mut at: usize| {
            while text.get(at).is_some_and(|&b| is_blank(b) && b != separator) {
                at += 1;
            }
            at
        };
        let ends_field = |at: usize| text.get(at).is_none_or(|&b| b == separator || b == b'\n');
        loop {
            let start = skip_padding(at);
            if text.get(start) == Some(&b'"') {
                let end = closing_quote(text, start + 1).ok_or(OPEN_QUOTE)?;
                at = skip_padding(end + 1);
                if !ends_field(at) {
                    return Err(AFTER_QUOTE);
                }
                self.push_quoted(text, start + 1..end);
            } else {
                at = start;
                let mut has_return = false;
                while !ends_field(at) {
                    has_return |= text[at] == b'\r';
                    at += 1;
                }
                let field = trim(text, start..at);
                if has_return && text[field.clone()].contains(&b'\r') {
                    return Err(STRAY_RETURN);
                }
                self.push(field, false);
            }
            at += 1;
            if text.get(at - 1) != Some(&separator) {
                return Ok(at);
            }
        }
    }

    fn push_quoted(&mut self, text: &[u8], whole: Range<usize>) {
        let range = trim(text, whole.clone());
        if range != whole {
            self.padded.push((self.len(), whole));
        }
        let escaped = (text[range.clone()].iter()).any(|byte| matches!(byte, b'"' | b'\r'));
        self.push(range, escaped);
    }
}

const OPEN_QUOTE: &str = "a quote is never closed";
const AFTER_QUOTE: &str = "text follows a closing quote (within quotes, write a quote twice)";
const STRAY_RETURN: &str = "a carriage return stands within the line: the file mixes line ends";

/// Strips blanks, and the no-break spaces that spreadsheets pad with.
fn trim(text: &[u8], mut range: Range<usize>) -> Range<usize> {
    loop {
        match text[range.clone()] {
            [first, ..] if is_blank(first) => range.start += 1,
            [.., last] if is_blank(last) => range.end -= 1,
            [0xc2, 0xa0, ..] => range.start += 2,
            [.., 0xc2, 0xa0] => range.end -= 2,
            // The same in Windows-1252, unless the byte ends a character of UTF-8.
            [0xa0, ..] => range.start += 1,
            [.., 0xa0]
                if decode(&text[range.end.saturating_sub(4).max(range.start)..range.end])
                    .ends_with('\u{a0}') =>
            {
                range.end -= 1
            }
            _ => return range,
        }
    }
}

/// The quote that closes a field, from a place within it.
fn closing_quote(text: &[u8], mut at: usize) -> Option<usize> {
    loop {
        at += memchr(b'"', &text[at..])?;
        if text.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        at += 2;
    }
}

/// Whether the quote at `at`, which is not within quotes, opens a field.
fn opens_field(text: &[u8], at: usize, separator: u8) -> bool {
    let before = (text[..at].iter()).rfind(|&&byte| !is_blank(byte) || byte == separator);
    before.is_none_or(|&byte| byte == separator || byte == b'\n')
}

/// Where the next row starts, from the start of a line that may be within quotes.
pub(crate) fn row_end(text: &[u8], mut at: usize, separator: u8, quoted: bool) -> Option<usize> {
    if quoted {
        at = closing_quote(text, at)? + 1;
    }
    loop {
        at += memchr::memchr2(b'"', b'\n', &text[at..])?;
        if text[at] == b'\n' {
            return Some(at + 1);
        } else if opens_field(text, at, separator) {
            at = closing_quote(text, at + 1)?;
        }
        at += 1;
    }
}

/// Whether whole lines end within quotes, if they start outside them and if they start within.
pub(crate) fn ends_quoted(lines: &[u8], separator: u8) -> [bool; 2] {
    let follow = |lines: &[u8], mut quoted: bool| {
        let mut at = 0;
        while at < lines.len() {
            match row_end(lines, at, separator, std::mem::take(&mut quoted)) {
                Some(next) => at = next,
                None => return true,
            }
        }
        quoted
    };
    let Some(last) = memchr::memrchr(b'"', lines) else {
        return [false, true];
    };
    // The last line with a quote nearly always settles it, whatever came before.
    let start = memchr::memrchr(b'\n', &lines[..last]).map_or(0, |at| at + 1);
    match [false, true].map(|quoted| follow(&lines[start..], quoted)) {
        [outside, within] if outside == within => [outside, within],
        _ => [false, true].map(|quoted| follow(lines, quoted)),
    }
}

/// Whether a trimmed line is a comment. Among separated fields, `#tag` may be a name.
pub(crate) fn is_comment(line: &[u8], separator: Option<u8>) -> bool {
    let marks = line.iter().take_while(|byte| b"#%".contains(byte)).count();
    marks > 0
        && separator.is_none_or(|separator| match line.get(marks) {
            None | Some(b' ') => true,
            Some(b'\t') if separator != b'\t' => true,
            _ => !line.contains(&separator),
        })
}

/// Whether a comment could be a row of `width` fields whose first name starts with its mark.
pub(crate) fn resembles_row(line: &[u8], separator: Option<u8>, width: usize) -> bool {
    match separator {
        Some(separator) => line.split(|&byte| byte == separator).count() == width,
        None => {
            let is_name = |word: &[u8]| word.iter().any(|byte| !b"#%".contains(byte));
            words(line).count() == width
                && words(line).next().is_some_and(is_name)
                && words(line).nth(2).is_none_or(|word| real(word).is_some())
        }
    }
}

/// Whether a name would come out of a separated row as it went in.
pub(crate) fn survives(name: &[u8]) -> bool {
    let is_plain = |&byte: &u8| byte >= b' ' || matches!(byte, b'\t' | b'\n');
    trim(name, 0..name.len()).len() == name.len()
        && !name.starts_with(BYTE_ORDER_MARK)
        && name.iter().all(is_plain)
}
