//! gzip and zstd around a file.

use std::io::{self, Read, Write};
use std::path::Path;

use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Compression {
    Gzip,
    Zstd,
}

/// A writer whose stream needs an ending.
pub(crate) trait Finish: Write + Send {
    fn finish(self: Box<Self>) -> io::Result<()>;
}

impl Compression {
    pub fn of_content(head: &[u8]) -> Option<Self> {
        match head {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            // A frame, or the skippable frame with which parallel compressors begin.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            _ => None,
        }
    }

    pub fn of_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "gz" | "gzip" => Some(Self::Gzip),
            "zst" | "zstd" => Some(Self::Zstd),
            _ => None,
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Zstd => "zstd",
        }
    }

    /// Fails if this build leaves the compression out.
    pub fn check(self, name: &str) -> Result<()> {
        match self == Self::Zstd && !cfg!(feature = "io-zstd") {
            true => Err(left_out(name, "zstd", "zstd")),
            false => Ok(()),
        }
    }

    pub fn reader(self, packed: impl Read + 'static) -> io::Result<Box<dyn Read>> {
        match self {
            Self::Gzip => Ok(Box::new(flate2::read::MultiGzDecoder::new(packed))),
            #[cfg(feature = "io-zstd")]
            Self::Zstd => Ok(Box::new(zstd::Decoder::new(packed)?)),
            #[cfg(not(feature = "io-zstd"))]
            Self::Zstd => Err(io::ErrorKind::Unsupported.into()),
        }
    }

    pub fn writer(self, file: std::fs::File) -> io::Result<Box<dyn Finish>> {
        match self {
            Self::Gzip => {
                let level = flate2::Compression::new(3);
                Ok(Box::new(flate2::write::GzEncoder::new(file, level)))
            }
            #[cfg(feature = "io-zstd")]
            Self::Zstd => {
                let mut encoder = zstd::Encoder::new(file, 0)?;
                encoder.include_checksum(true)?;
                Ok(Box::new(encoder))
            }
            #[cfg(not(feature = "io-zstd"))]
            Self::Zstd => Err(io::ErrorKind::Unsupported.into()),
        }
    }
}

/// The error for a file that needs a cargo feature which this build lacks.
pub(crate) fn left_out(name: &str, what: &str, feature: &str) -> Error {
    let prefix = if cfg!(feature = "cli") { "" } else { "io-" };
    Error::options(format!(
        "{name}: this build of spanflow has no {what} support; build it with the cargo feature \
         `{prefix}{feature}`"
    ))
}

impl Finish for flate2::write::GzEncoder<std::fs::File> {
    fn finish(self: Box<Self>) -> io::Result<()> {
        (*self).finish().map(drop)
    }
}

#[cfg(feature = "io-zstd")]
impl Finish for zstd::Encoder<'static, std::fs::File> {
    fn finish(self: Box<Self>) -> io::Result<()> {
        (*self).finish().map(drop)
    }
}

impl Finish for std::fs::File {
    fn finish(self: Box<Self>) -> io::Result<()> {
        Ok(())
    }
}

impl Finish for io::Stdout {
    fn finish(mut self: Box<Self>) -> io::Result<()> {
        self.flush()
    }
}
