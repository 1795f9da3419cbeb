//! Telling binary files from text, and refusing those that hold no graph.

use crate::error::{Error, Result};

/// Parquet's magic, before a byte that no text has there.
pub(crate) fn is_parquet(head: &[u8]) -> bool {
    let is_binary = |&byte: &u8| byte < b' ' && !byte.is_ascii_whitespace();
    head.starts_with(b"PAR1") && head.iter().take(64).any(is_binary)
}

pub(super) fn refuse_binary(name: &str, head: &[u8]) -> Result<()> {
    let is_control = |&byte: &u8| matches!(byte, 0..=8 | 0x0e..=0x19);
    let what = match head {
        _ if is_parquet(head) => return Ok(()),
        [b'P', b'K', 3, 4, ..] => "a zip archive or a spreadsheet",
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => "a bzip2 archive",
        [0xfd, b'7', b'z', b'X', b'Z', ..] => "an xz archive",
        [b'%', b'P', b'D', b'F', b'-', ..] => "a PDF document",
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => "UTF-32 text",
        _ if head.get(257..262) == Some(b"ustar") && head.contains(&0) => "a tar archive",
        _ if head.iter().take(1024).any(is_control) => "a binary file",
        _ => return Ok(()),
    };
    Err(unknown(name, what))
}

/// The error for a file in no format that we read.
pub(crate) fn unknown(name: &str, what: &str) -> Error {
    Error::input(format!(
        "{name} is {what}. spanflow reads edge lists (SNAP, KONECT, Graphalytics), CSV, TSV, \
         Parquet, Matrix Market, DIMACS, SteinLib, METIS, GraphML, GML and Pajek, plain or in gzip \
         or zstd"
    ))
}
