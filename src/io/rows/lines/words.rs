//! Lines of words, as `watch` reads them and as it and `distance` write them.
//!
//! A name with a space or a quote in it stands in double quotes, with `\"`, `\\`, `\n` and `\r`.

use std::borrow::Cow;

use crate::graph::labels::label::Label;

/// The words of a line, up to any that starts a comment.
pub(crate) fn split(line: &[u8]) -> Result<Vec<Cow<'_, [u8]>>, &'static str> {
    let mut words = Vec::with_capacity(4);
    let mut rest = line.trim_ascii();
    while let Some(&first) = rest.first().filter(|first| !b"#%".contains(first)) {
        let end;
        if first == b'"' {
            let word;
            (word, end) = unquote(rest)?;
            words.push(Cow::Owned(word));
        } else {
            end = rest
                .iter()
                .position(u8::is_ascii_whitespace)
                .unwrap_or(rest.len());
            words.push(Cow::Borrowed(&rest[..end]));
        }
        rest = rest[end..].trim_ascii_start();
    }
    Ok(words)
}

/// The quoted word that `text` starts with, and its length there.
fn unquote(text: &[u8]) -> Result<(Vec<u8>, usize), &'static str> {
    let mut word = Vec::new();
    let mut bytes = text.iter().copied().enumerate().skip(1);
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'"' if text.get(at + 1).is_none_or(u8::is_ascii_whitespace) => {
                return Ok((word, at + 1));
            }
            b'"' => return Err("text follows a closing quote"),
            b'\\' => word.extend(bytes.next().map(|(_, escaped)| match escaped {
                b'n' => b'\n',
                b'r' => b'\r',
                other => other,
            })),
            _ => word.push(byte),
        }
    }
    Err("a quote is not closed")
}

pub(crate) fn push_label(line: &mut Vec<u8>, label: Label<'_>) {
    let name = match label {
        Label::Number(number) => {
            return line.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
        }
        Label::Name(name) => name,
    };
    if name.first().is_some_and(|first| !b"\"#%".contains(first))
        && !name.iter().any(u8::is_ascii_whitespace)
    {
        return line.extend_from_slice(name);
    }
    line.push(b'"');
    for &byte in name {
        match byte {
            b'"' | b'\\' => line.extend([b'\\', byte]),
            b'\n' => line.extend(b"\\n"),
            b'\r' => line.extend(b"\\r"),
            _ => line.push(byte),
        }
    }
    line.push(b'"');
}

/// The shortest text that reads back as `value`, which is not negative.
#[inline]
pub(crate) fn push_number(line: &mut Vec<u8>, value: f64) {
    if value < 1e15 && value as i64 as f64 == value {
        line.extend_from_slice(itoa::Buffer::new().format(value as u64).as_bytes());
    } else {
        line.extend_from_slice(ryu::Buffer::new().format(value).as_bytes());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_read_back() {
        let names = [
            "plain",
            "New York",
            "#1",
            "",
            "a\"b",
            "\"a\\",
            "two\r\nlines",
            "é",
        ];
        let mut line = Vec::new();
        for name in names {
            push_label(&mut line, Label::Name(name.as_bytes()));
            line.push(b'\t');
        }
        line.extend(b"# and a comment");
        assert_eq!(split(&line).unwrap(), names.map(str::as_bytes));
        assert!(split(b"a \"b").is_err() && split(b"\"a\"b").is_err());
    }
}
