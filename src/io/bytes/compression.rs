//! gzip, zstd, bzip2 and xz around a file.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;

use crate::error::{Error, Result};

/// Four times what `xz -9` needs, so that a header's claim cannot take all memory.
#[cfg(feature = "io-archives")]
const XZ_MEMORY_KIB: u32 = 260 << 10;

/// The largest window of `zstd --long`. Its pages are touched only as they are filled.
#[cfg(feature = "io-zstd")]
const ZSTD_WINDOW_LOG: u32 = if usize::BITS < 64 { 30 } else { 31 };

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Compression {
    Gzip,
    Zstd,
    Bzip2,
    Xz,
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
            // A block, or the end of an empty stream.
            [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..]
                if rest.starts_with(b"1AY&SY") || rest.starts_with(b"\x17rE8P\x90") =>
            {
                Some(Self::Bzip2)
            }
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            _ => None,
        }
    }

    pub fn of_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "gz" | "gzip" => Some(Self::Gzip),
            "zst" | "zstd" => Some(Self::Zstd),
            "bz2" => Some(Self::Bzip2),
            "xz" => Some(Self::Xz),
            _ => None,
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Zstd => "zstd",
            Self::Bzip2 => "bzip2",
            Self::Xz => "xz",
        }
    }

    /// Fails if this build leaves the compression out.
    pub fn check(self, name: &str) -> Result<()> {
        match self {
            Self::Zstd if !cfg!(feature = "io-zstd") => Err(left_out(name, "zstd", "zstd")),
            Self::Bzip2 | Self::Xz if !cfg!(feature = "io-archives") => {
                Err(left_out(name, self.title(), "archives"))
            }
            _ => Ok(()),
        }
    }

    pub fn reader<'a>(self, packed: Box<dyn Read + 'a>) -> io::Result<Box<dyn Read + 'a>> {
        let packed = BufReader::with_capacity(1 << 16, packed);
        match self {
            Self::Gzip => {
                use flate2::bufread::GzDecoder;
                Ok(Streams::boxed(
                    packed,
                    GzDecoder::new,
                    GzDecoder::into_inner,
                ))
            }
            #[cfg(feature = "io-zstd")]
            Self::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(packed)?;
                decoder.window_log_max(ZSTD_WINDOW_LOG)?;
                Ok(Box::new(decoder))
            }
            #[cfg(feature = "io-archives")]
            Self::Bzip2 => {
                use bzip2::bufread::BzDecoder;
                Ok(Streams::boxed(
                    packed,
                    BzDecoder::new,
                    BzDecoder::into_inner,
                ))
            }
            #[cfg(feature = "io-archives")]
            Self::Xz => {
                let reader = lzma_rust2::XzReader::new_mem_limit(packed, true, XZ_MEMORY_KIB);
                Ok(Box::new(reader))
            }
            #[cfg(not(all(feature = "io-archives", feature = "io-zstd")))]
            _ => Err(io::ErrorKind::Unsupported.into()),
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
            #[cfg(feature = "io-archives")]
            Self::Bzip2 => Ok(Box::new(bzip2::write::BzEncoder::new(
                file,
                Default::default(),
            ))),
            #[cfg(feature = "io-archives")]
            Self::Xz => {
                let options = lzma_rust2::XzOptions::with_preset(1);
                Ok(Box::new(lzma_rust2::XzWriter::new(file, options)?))
            }
            #[cfg(not(all(feature = "io-archives", feature = "io-zstd")))]
            _ => Err(io::ErrorKind::Unsupported.into()),
        }
    }
}

/// Compressed streams one after another, each perhaps followed by the zeros that fill a tape's or
/// a disk's last block.
struct Streams<P, D> {
    /// `None` after the last stream.
    decoder: Option<D>,
    open: fn(P) -> D,
    close: fn(D) -> P,
}

impl<'a, P: BufRead + 'a, D: Read + 'a> Streams<P, D> {
    fn boxed(packed: P, open: fn(P) -> D, close: fn(D) -> P) -> Box<dyn Read + 'a> {
        let decoder = Some(open(packed));
        Box::new(Self {
            decoder,
            open,
            close,
        })
    }
}

impl<P: BufRead, D: Read> Read for Streams<P, D> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = self.decoder.as_mut().filter(|_| !buffer.is_empty()) {
            if let count @ 1.. = decoder.read(buffer)? {
                return Ok(count);
            } else if let Some(mut packed) = self.decoder.take().map(self.close) {
                self.decoder = skip_zeros(&mut packed)?.then(|| (self.open)(packed));
            }
        }
        Ok(0)
    }
}

/// Returns whether anything follows the zeros.
fn skip_zeros(reader: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let bytes = reader.fill_buf()?;
        match bytes.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!bytes.is_empty()),
            zeros => reader.consume(zeros),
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

macro_rules! finish {
    ($($feature:literal: $encoder:ty,)*) => {$(
        #[cfg(feature = $feature)]
        impl Finish for $encoder {
            fn finish(self: Box<Self>) -> io::Result<()> {
                (*self).finish().map(drop)
            }
        }
    )*};
}

finish! {
    "io": flate2::write::GzEncoder<std::fs::File>,
    "io-zstd": zstd::Encoder<'static, std::fs::File>,
    "io-archives": bzip2::write::BzEncoder<std::fs::File>,
    "io-archives": lzma_rust2::XzWriter<std::fs::File>,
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
