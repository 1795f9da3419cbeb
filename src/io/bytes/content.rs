//! A file's bytes, unpacked and decoded, to be read at any offset by any thread.

use std::fmt::Display;
use std::fs::{File, Metadata};
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::SystemTime;

use super::encoding;
use super::limit::SizeLimit;
use crate::error::{Error, Result};
use crate::runtime::monitor::checkpoint;

/// No graph that is held in memory packs better than this.
pub(crate) const BEST_RATIO_IN_MEMORY: u64 = 200;

pub(crate) struct Content {
    /// What messages call it.
    pub name: String,
    /// The path whose extension may tell its format. Within an archive, the member's.
    pub path: PathBuf,
    /// The packing and encoding that were undone.
    pub wrappers: Vec<&'static str>,
    /// The size of the file that it came from.
    pub packed: u64,
    is_recoded: AtomicBool,
    pub(super) storage: Arc<Storage>,
    /// Where in the storage the content lies.
    pub(super) range: Range<u64>,
}

/// What is known of a [`Content`] while it is being unpacked.
pub(super) struct Origin {
    pub name: String,
    pub path: PathBuf,
    pub wrappers: Vec<&'static str>,
    pub packed: Option<u64>,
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
    pub(super) fn new(origin: Origin, storage: Arc<Storage>, range: Range<u64>) -> Self {
        Self {
            name: origin.name,
            path: origin.path,
            wrappers: origin.wrappers,
            packed: origin.packed.unwrap_or(range.end - range.start),
            is_recoded: AtomicBool::new(false),
            storage,
            range,
        }
    }

    pub fn from_bytes(name: &str, bytes: Vec<u8>) -> Self {
        let origin = Origin {
            name: name.to_owned(),
            path: PathBuf::new(),
            wrappers: Vec::new(),
            packed: None,
        };
        let range = 0..bytes.len() as u64;
        Self::new(origin, Arc::new(Storage::Memory(bytes)), range)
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
        match &*self.storage {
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

    pub fn reader(&self, range: Range<u64>) -> Reader<'_> {
        Reader {
            content: self,
            at: range.start,
            range,
        }
    }

    /// Calls `each` with every line and its offset, for as long as it returns `true`.
    pub fn for_lines(
        &self,
        mut offset: u64,
        mut each: impl FnMut(u64, &[u8]) -> Result<bool>,
    ) -> Result<()> {
        let mut size = 1 << 18;
        while offset < self.len() {
            let mut block = self.read(offset..offset + size)?;
            if offset + size >= self.len() && !block.ends_with(b"\n") {
                block.push(b'\n');
            }
            let mut start = 0;
            for end in memchr::memchr_iter(b'\n', &block) {
                if !each(offset + start as u64, &block[start..end])? {
                    return Ok(());
                }
                start = end + 1;
            }
            if start == 0 && size > LONGEST_ROW as u64 {
                return Err(self.too_long(offset));
            }
            size <<= u32::from(start == 0);
            offset += start as u64;
        }
        Ok(())
    }

    /// All of it, for a format that is held in memory.
    pub fn whole(&self, limit: SizeLimit) -> Result<Vec<u8>> {
        let in_proportion = self.packed.saturating_mul(BEST_RATIO_IN_MEMORY);
        (limit.check("it unpacks to", self.len(), in_proportion)).map_err(|e| self.error(e))?;
        let Ok(mut bytes) = bytemuck::try_zeroed_vec(self.len() as usize) else {
            let (name, size) = (&self.name, self.len() >> 20);
            return Err(Error::run(format!(
                "{name}: its {size} MiB do not fit in memory"
            )));
        };
        self.read_at(0, &mut bytes).map(|()| bytes)
    }

    /// All of it, as UTF-8 with line feeds.
    pub fn text(&self, limit: SizeLimit) -> Result<String> {
        let text = String::from_utf8(encoding::without_returns(self.whole(limit)?));
        self.is_recoded.fetch_or(text.is_err(), Relaxed);
        Ok(text.unwrap_or_else(|other| encoding::decode(other.as_bytes()).into_owned()))
    }

    /// Notes whether some of its lines are not UTF-8.
    pub fn note_encoding(&self, lines: &[u8]) {
        self.is_recoded
            .fetch_or(str::from_utf8(lines).is_err(), Relaxed);
    }

    pub fn is_recoded(&self) -> bool {
        self.is_recoded.load(Relaxed)
    }

    /// An error in the file as a whole.
    pub fn error(&self, cause: impl Display) -> Error {
        Error::input(format!("{}: {cause}", self.name))
    }

    /// An error in the line that holds `offset`.
    pub fn error_at(&self, offset: u64, cause: impl Display) -> Error {
        match self.line_of(offset) {
            Ok(line) => Error::input(format!("{}, line {line}: {cause}", self.name)),
            Err(error) => error,
        }
    }

    /// The error for a row at `offset` that goes on beyond the limit.
    pub fn too_long(&self, offset: u64) -> Error {
        (self.line_of(offset)).map_or_else(|error| error, |line| too_long(&self.name, line))
    }

    fn line_of(&self, offset: u64) -> Result<usize> {
        (0..offset).step_by(1 << 20).try_fold(1, |line, start| {
            let bytes = self.read(start..offset.min(start + (1 << 20)))?;
            Ok(line + memchr::memchr_iter(b'\n', &bytes).count())
        })
    }
}

/// A range of a [`Content`] as a stream.
pub(crate) struct Reader<'a> {
    content: &'a Content,
    range: Range<u64>,
    at: u64,
}

impl Read for Reader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = (self.range.end.saturating_sub(self.at)).min(buffer.len() as u64);
        let buffer = &mut buffer[..count as usize];
        let read = self.content.read_at(self.at.min(self.range.end), buffer);
        self.at += count;
        read.map(|()| buffer.len()).map_err(io::Error::other)
    }
}

impl Seek for Reader<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let at = match to {
            SeekFrom::Start(offset) => self.range.start.checked_add(offset),
            SeekFrom::Current(step) => self.at.checked_add_signed(step),
            SeekFrom::End(step) => self.range.end.checked_add_signed(step),
        };
        self.at = (at.filter(|&at| at >= self.range.start)).ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.at - self.range.start)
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

pub(super) fn too_long(name: &str, line: usize) -> Error {
    Error::input(format!(
        "{name}, line {line}: the row is longer than the limit of {} MiB, or a quote is never closed",
        LONGEST_ROW >> 20
    ))
}
