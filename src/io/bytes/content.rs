//! A file's bytes, unpacked and decoded, to be read at any offset by any thread.

use std::fmt::Display;
use std::fs::{File, Metadata};
use std::io::{self, Read};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::SystemTime;

use super::encoding;
use crate::error::{Error, Result};
use crate::runtime::monitor::checkpoint;

pub(crate) struct Content {
    pub name: String,
    /// The compression and encoding that were undone.
    pub wrappers: Vec<&'static str>,
    pub(super) storage: Storage,
    /// Where in the storage the content lies.
    pub(super) range: Range<u64>,
}

pub(super) enum Storage {
    Memory(Vec<u8>),
    Spool(Arc<File>),
    Open(File, Stamp),
    Closed(PathBuf, Stamp),
}

/// What changes when a file is written to.
#[derive(PartialEq)]
pub(super) struct Stamp(u64, Option<SystemTime>);

impl Stamp {
    pub fn of(metadata: &Metadata) -> Self {
        Self(metadata.len(), metadata.modified().ok())
    }
}

impl Content {
    pub fn from_bytes(name: &str, bytes: Vec<u8>) -> Self {
        Self {
            name: name.to_owned(),
            wrappers: Vec::new(),
            range: 0..bytes.len() as u64,
            storage: Storage::Memory(bytes),
        }
    }

    pub fn len(&self) -> u64 {
        self.range.end - self.range.start
    }

    /// Fills `buffer` from `offset` on. Fails if the file has changed since it was opened.
    pub fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Result<()> {
        checkpoint();
        let end = offset.checked_add(buffer.len() as u64);
        if end.is_none_or(|end| end > self.len()) {
            return Err(self.error("the file is cut short"));
        }
        let at = self.range.start + offset;
        let checked = |file: &File, stamp: &Stamp, buffer: &mut [u8]| {
            let outcome = read_exact_at(file, at, buffer);
            match Stamp::of(&file.metadata()?) == *stamp {
                true => outcome,
                false => Err(io::Error::other("the file changed during the run")),
            }
        };
        match &self.storage {
            Storage::Memory(bytes) => (&bytes[at as usize..]).read_exact(buffer),
            Storage::Spool(file) => read_exact_at(file, at, buffer),
            Storage::Open(file, stamp) => checked(file, stamp, buffer),
            Storage::Closed(path, stamp) => {
                File::open(path).and_then(|file| checked(&file, stamp, buffer))
            }
        }
        .map_err(|error| Error::run(format!("cannot read {}: {error}", self.name)))
    }

    /// The bytes of `range`, as far as the content goes.
    pub fn read(&self, range: Range<u64>) -> Result<Vec<u8>> {
        let length = range.end.min(self.len()).saturating_sub(range.start);
        let mut bytes = vec![0; length as usize];
        self.read_at(range.start.min(self.len()), &mut bytes)?;
        Ok(bytes)
    }

    /// All of it, as UTF-8 with line feeds.
    pub fn text(&self) -> Result<String> {
        let text = String::from_utf8(encoding::tidy(self.read(0..self.len())?));
        Ok(text.expect("tidy text is UTF-8"))
    }

    /// An error in the file as a whole.
    pub fn error(&self, cause: impl Display) -> Error {
        Error::input(format!("{}: {cause}", self.name))
    }

    /// An error in the line that holds `offset`.
    pub fn error_at(&self, offset: u64, cause: impl Display) -> Error {
        let mut line = 1;
        for start in (0..offset).step_by(1 << 20) {
            match self.read(start..offset.min(start + (1 << 20))) {
                Ok(bytes) => line += memchr::memchr_iter(b'\n', &bytes).count(),
                Err(error) => return error,
            }
        }
        Error::input(format!("{}, line {line}: {cause}", self.name))
    }
}

#[cfg(unix)]
fn read_exact_at(file: &File, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, buffer, offset)
}

#[cfg(windows)]
fn read_exact_at(file: &File, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
    let mut done = 0;
    while done < buffer.len() {
        let at = offset + done as u64;
        match std::os::windows::fs::FileExt::seek_read(file, &mut buffer[done..], at)? {
            0 => return Err(io::ErrorKind::UnexpectedEof.into()),
            count => done += count,
        }
    }
    Ok(())
}

/// The longest row, in bytes.
pub(crate) const LONGEST_ROW: usize = 16 << 20;

pub(crate) fn too_long(content: &Content, offset: u64) -> Error {
    let limit = LONGEST_ROW >> 20;
    let cause =
        format!("the row is longer than the limit of {limit} MiB, or a quote is never closed");
    content.error_at(offset, cause)
}
