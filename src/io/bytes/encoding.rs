//! Character encodings and line ends. Everything is read as, and written in, UTF-8 with LF.

use std::borrow::Cow;
use std::io::{self, Read};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

pub(crate) const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// The kind of UTF-16 that a file's first bytes show, by their mark or by their zeros.
pub(crate) fn utf16(head: &[u8]) -> Option<&'static Encoding> {
    match head {
        [0xff, 0xfe, 0, 0, ..] => None,
        [0xff, 0xfe, ..] | [1..=127, 0, 1..=127, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=127, 0, 1..=127, ..] => Some(UTF_16BE),
        _ => None,
    }
}

pub(crate) fn transcode(reader: impl Read, encoding: &'static Encoding) -> impl Read {
    DecodeReaderBytesBuilder::new()
        .encoding(Some(encoding))
        .strip_bom(true)
        .build(reader)
}

/// Whether lines end in a carriage return alone. One within quotes may be part of a field.
pub(crate) fn has_bare_returns(head: &[u8]) -> bool {
    let is_bare = |&at: &usize| head.get(at + 1).is_some_and(|&next| next != b'\n');
    let bare = memchr::memchr_iter(b'\r', head).filter(is_bare).count();
    bare > 0 && (!head.contains(&b'"') || bare > memchr::memchr_iter(b'\n', head).count())
}

/// Turns CR and CRLF into LF.
pub(crate) struct LineFeeds<R> {
    reader: R,
    after_return: bool,
}

impl<R> LineFeeds<R> {
    pub fn new(reader: R) -> Self {
        let after_return = false;
        Self {
            reader,
            after_return,
        }
    }
}

impl<R: Read> Read for LineFeeds<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.reader.read(buffer)?;
            let mut kept = 0;
            for at in 0..count {
                let byte = buffer[at];
                buffer[kept] = if byte == b'\r' { b'\n' } else { byte };
                kept += usize::from(!(self.after_return && byte == b'\n'));
                self.after_return = byte == b'\r';
            }
            if kept > 0 || count == 0 {
                return Ok(kept);
            }
        }
    }
}

/// Reads bytes as UTF-8, and those that are not as Windows-1252.
///
/// The choice looks at nothing else, so a name reads the same in any row and on any worker.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.into();
    }
    let mut text = String::with_capacity(bytes.len() + 8);
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text.into()
}

/// Text in UTF-8, with LF for CRLF.
pub(crate) fn tidy(text: Vec<u8>) -> Vec<u8> {
    let text = without_returns(text);
    match decode(&text) {
        Cow::Owned(decoded) => decoded.into_bytes(),
        Cow::Borrowed(_) => text,
    }
}

/// Text with LF for CRLF.
pub(super) fn without_returns(mut text: Vec<u8>) -> Vec<u8> {
    if memchr::memchr(b'\r', &text).is_some() {
        let (mut kept, mut from) = (0, 0);
        while let Some(length) = memchr::memchr(b'\r', &text[from..]) {
            let ends_line = text.get(from + length + 1) == Some(&b'\n');
            text.copy_within(from..=from + length, kept);
            kept += length + usize::from(!ends_line);
            from += length + 1;
        }
        text.drain(kept..from);
    }
    text
}

/// A piece of a file, made fit for a message.
pub(crate) fn quote(bytes: &[u8]) -> String {
    const LONGEST: usize = 60;
    let text = decode(&bytes[..bytes.len().min(4 * LONGEST + 1)]);
    let mut quoted = String::from("`");
    for (count, character) in text.chars().enumerate() {
        if count == LONGEST {
            quoted.push_str("...");
            break;
        } else if character.is_control() {
            quoted.extend(character.escape_default());
        } else {
            quoted.push(character);
        }
    }
    quoted + "`"
}
