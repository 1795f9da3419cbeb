//! The beginning of a text file, from which its layout is worked out.

use super::fields::{lines, words};
use crate::error::Result;
use crate::io::bytes::content::{Content, LONGEST_ROW};
use crate::io::bytes::encoding::quote;
use crate::io::rows::file_shape::MOST_VERTICES;
use crate::io::rows::number::whole;
use crate::io::rows::record::Parsed;

/// Says, in a comment, that a file which counts from 1 holds a graph that counts from 0.
pub(crate) const SHIFT_NOTE: &str = "spanflow: subtract 1 from these vertex numbers";

/// Opens a first line that says, in the words of the command, how the file is to be read.
pub(crate) const PIN: &str = "# spanflow: read with";

/// Whole lines from the start: all leading comments, and then enough rows to judge by.
pub(crate) fn read(content: &Content) -> Result<Vec<u8>> {
    let mut size = 1 << 16;
    loop {
        let mut head = content.read(0..size as u64)?;
        if size as u64 >= content.len() {
            return Ok(head);
        }
        let end = memchr::memrchr(b'\n', &head).map_or(0, |at| at + 1);
        let is_row = |line: &[u8]| !matches!(line, [] | [b'#' | b'%', ..] | [b'c', b' ', ..]);
        let rows = lines(&head[..end])
            .filter(|(_, line)| is_row(line))
            .take(8)
            .count();
        if size - end > LONGEST_ROW {
            return Err(content.too_long(end as u64));
        } else if rows == 8 || size > LONGEST_ROW {
            head.truncate(end);
            return Ok(head);
        }
        size *= 2;
    }
}

/// What to subtract from the vertex numbers under this header.
pub(crate) fn shift(header: &[u8]) -> u64 {
    memchr::memmem::find(header, SHIFT_NOTE.as_bytes())
        .is_some()
        .into()
}

/// The `N` whole numbers of a header line, of which `expected` tells the user.
pub(crate) fn counts<const N: usize>(line: &[u8], expected: &str) -> Parsed<[u64; N]> {
    let counts: Option<Vec<u64>> = words(line).take(N + 1).map(whole).collect();
    let counts = counts.and_then(|counts| counts.try_into().ok());
    counts.ok_or_else(|| format!("expected {expected}, but found {}", quote(line)))
}

/// A header's number of vertices, if it is within the limit.
pub(crate) fn vertex_count(count: u64) -> Parsed<u64> {
    match count <= MOST_VERTICES {
        true => Ok(count),
        false => Err(format!(
            "{count} vertices are beyond the limit of {MOST_VERTICES}"
        )),
    }
}
