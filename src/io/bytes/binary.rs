//! Telling binary files from text, and refusing those that hold no graph.

use crate::error::{Error, Result};

/// The first bytes of a file that `distance --save` wrote.
pub(crate) const SAVED_ORACLE: &[u8; 16] = b"\x89spanflow oracle";

/// A binary file that we can look into.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Container {
    Parquet,
    Zip,
    Tar,
}

impl Container {
    pub fn of(head: &[u8]) -> Option<Self> {
        let is_binary = |&byte: &u8| byte < b' ' && !byte.is_ascii_whitespace();
        match head {
            [b'P', b'A', b'R', b'1', ..] if head.iter().take(64).any(is_binary) => {
                Some(Self::Parquet)
            }
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Some(Self::Zip),
            _ if head.get(257..262) == Some(b"ustar") && head[..257].contains(&0) => {
                Some(Self::Tar)
            }
            _ => None,
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Parquet => "Parquet",
            Self::Zip => "zip",
            Self::Tar => "tar",
        }
    }
}

pub(super) fn refuse_binary(name: &str, head: &[u8]) -> Result<()> {
    let is_control = |&byte: &u8| matches!(byte, 0..=8 | 0x0e..=0x19);
    let what = match head {
        _ if Container::of(head).is_some() => return Ok(()),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => "an old Excel workbook (xls), or one with a password",
        [b'7', b'z', 0xbc, 0xaf, ..] => "a 7z archive",
        [b'R', b'a', b'r', b'!', 0x1a, ..] => "a RAR archive",
        [0x04, 0x22, 0x4d, 0x18, ..] => "compressed with lz4",
        [0x1f, 0x9d, ..] => "compressed with Unix compress (.Z)",
        [b'L', b'Z', b'I', b'P', 1, ..] => "compressed with lzip",
        [b'P', b'K', 7, 8, ..] => "one part of a split zip archive",
        [b'P', b'A', b'R', b'E', ..] if head.iter().take(1024).any(is_control) => {
            "an encrypted Parquet file"
        }
        [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => "a NumPy array",
        [0x89, b'H', b'D', b'F', ..] => "an HDF5 file",
        [b'%', b'P', b'D', b'F', b'-', ..] => "a PDF document",
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => "UTF-32 text",
        _ if head.starts_with(SAVED_ORACLE) => {
            return Err(Error::input(format!(
                "{name} is a saved oracle, not a graph; give it alone, as a file, to `spanflow distance`, or to `Oracle.load`"
            )));
        }
        _ if head.starts_with(b"ARROW1\0") => "an Arrow (Feather) file",
        _ if head.starts_with(b"MATLAB ") && head.contains(&0) => "a MATLAB file",
        _ if head.iter().take(1024).any(is_control) => "a binary file",
        _ => return Ok(()),
    };
    Err(unknown(name, what))
}

/// The error for a file in no format that we read.
pub(crate) fn unknown(name: &str, what: &str) -> Error {
    Error::input(format!(
        "{name} is {what}. spanflow reads edge lists (SNAP, KONECT, Graphalytics), CSV, TSV, xlsx, \
         Parquet, distance matrices, TSPLIB, Matrix Market, DIMACS, SteinLib, METIS, TNTP, GraphML, \
         GEXF, GML, Pajek, node-link JSON and adjacency lists, plain or in gzip, zstd, bzip2, xz, zip \
         or tar"
    ))
}
