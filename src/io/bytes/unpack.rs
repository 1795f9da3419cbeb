//! Opening a file's content.
//!
//! A plain file is read where it lies. A pipe, packed data, UTF-16 or text with bare carriage
//! returns is first copied to a spool: memory while it is small, then a nameless temporary file.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, Cursor, Read, Write};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use super::binary::{Container, refuse_binary};
use super::compression::Compression;
use super::content::{Content, LONGEST_ROW, Origin, Stamp, Storage, too_long};
use super::encoding;
use super::encoding::{BYTE_ORDER_MARK, LineFeeds};
use super::limit::SizeLimit;
use super::listing::Entry;
use crate::error::{Error, Result};
use crate::runtime::monitor::checkpoint;

/// The bytes that tell a file's packing and encoding.
const HEAD: u64 = 1 << 16;
/// The most that all spools together keep in memory.
const SPOOL_MEMORY: usize = 8 << 20;
/// The files that stay open. Further ones are opened for each read, to spare descriptors.
const OPEN_FILES: usize = 64;
/// The most packings within one another.
const LAYERS: usize = 4;
/// No graph packs better than this.
const BEST_RATIO: u64 = 1000;

/// Opens the files of one input, which share a spool.
pub(crate) struct Opener {
    /// Whether a file that begins so may have lines of any length, as XML and JSON may.
    may_be_one_line: fn(&[u8]) -> bool,
    limit: SizeLimit,
    open_files: usize,
    in_memory: usize,
    spool: Option<Arc<File>>,
    spooled: u64,
}

impl Opener {
    pub fn new(may_be_one_line: fn(&[u8]) -> bool, limit: SizeLimit) -> Self {
        Self {
            may_be_one_line,
            limit,
            open_files: 0,
            in_memory: 0,
            spool: None,
            spooled: 0,
        }
    }

    pub fn open(&mut self, entry: &Entry) -> Result<Content> {
        let origin = Origin {
            name: entry.name(),
            path: entry.path.clone(),
            wrappers: Vec::new(),
            packed: entry.size,
        };
        if entry.is_stdin() {
            return self.unpack(origin, Box::new(io::stdin()));
        }
        let failed = |error| Error::input(format!("cannot read {}: {error}", entry.name()));
        let mut file = File::open(&entry.path).map_err(failed)?;
        let metadata = file.metadata().map_err(failed)?;
        let head = read_head(&mut file).map_err(failed)?;
        if entry.size.is_none() || !is_plain(&head) {
            return self.unpack(origin, Box::new(Cursor::new(head).chain(file)));
        }
        refuse_binary(&origin.name, &head)?;
        self.open_files += 1;
        let storage = match self.open_files <= OPEN_FILES {
            true => Storage::Open(file, Stamp::of(&metadata)),
            false => Storage::Closed(entry.path.clone(), Stamp::of(&metadata)),
        };
        let range = mark_length(&head)..metadata.len();
        Ok(Content::new(origin, Arc::new(storage), range))
    }

    /// A member of the archive `outer`, which `reader` gives. If it has a `place` there and needs no
    /// unpacking, it is read where it lies.
    pub fn extract(
        &mut self,
        (outer, kind): (&Content, Container),
        member: &str,
        place: Option<Range<u64>>,
        mut reader: Box<dyn Read + '_>,
    ) -> Result<Content> {
        let origin = Origin {
            name: format!("{}, {member}", outer.name),
            path: PathBuf::from(member),
            wrappers: [&outer.wrappers[..], &[kind.title()]].concat(),
            packed: Some(outer.packed),
        };
        let head = read_head(&mut reader).map_err(|error| failure(&origin, error))?;
        let Some(place) = place.filter(|_| is_plain(&head)) else {
            return self.unpack(origin, Box::new(Cursor::new(head).chain(reader)));
        };
        refuse_binary(&origin.name, &head)?;
        let start = outer.range.start;
        let range = start + place.start + mark_length(&head)..start + place.end;
        Ok(Content::new(origin, outer.storage.clone(), range))
    }

    /// Undoes a stream's compression and encoding, and spools what is left.
    fn unpack(&mut self, mut origin: Origin, reader: Box<dyn Read + '_>) -> Result<Content> {
        let taken = Cell::new(0);
        let (head, mut reader) = unwrap(&mut origin, Box::new(Counted(reader, &taken)))?;
        let has_rows = Container::of(&head).is_none()
            && !(self.may_be_one_line)(&head[mark_length(&head) as usize..]);

        let (limit, mut total, mut lines, mut open_row) = (self.limit, 0, 0, 0);
        let mut fill = |bytes: &mut Vec<u8>, most: usize| {
            checkpoint();
            bytes.clear();
            let count = reader.by_ref().take(most as u64).read_to_end(bytes);
            let count = count.map_err(|error| failure(&origin, error))?;
            total += count as u64;
            let packed = origin.packed.unwrap_or(taken.get());
            (limit.check("it unpacks to", total, packed.saturating_mul(BEST_RATIO)))
                .map_err(|cause| Error::input(format!("{}: {cause}", origin.name)))?;
            // A row without end must not fill the disk before it is refused.
            open_row = memchr::memrchr(b'\n', bytes).map_or(open_row + count, |at| count - at - 1);
            lines += memchr::memchr_iter(b'\n', bytes).count();
            match has_rows && open_row > LONGEST_ROW {
                true => Err(too_long(&origin.name, lines + 1)),
                false => Ok(count),
            }
        };
        let (room, mut bytes) = (SPOOL_MEMORY - self.in_memory, Vec::new());
        let (storage, range) = if fill(&mut bytes, room + 1)? <= room {
            self.in_memory += bytes.len();
            let range = 0..bytes.len() as u64;
            (Storage::Memory(bytes), range)
        } else {
            let start = self.spooled;
            let mut spool = self.append(&origin.name, &bytes)?;
            while fill(&mut bytes, 1 << 18)? > 0 {
                spool = self.append(&origin.name, &bytes)?;
            }
            (Storage::Spool(spool), start..self.spooled)
        };
        origin.packed.get_or_insert(taken.get());
        let range = range.start + mark_length(&head)..range.end;
        Ok(Content::new(origin, Arc::new(storage), range))
    }

    fn append(&mut self, name: &str, bytes: &[u8]) -> Result<Arc<File>> {
        let failed = |error| {
            Error::run(format!(
                "cannot unpack {name} into {}: {error}; set TMPDIR to a folder with room for it",
                std::env::temp_dir().display()
            ))
        };
        let spool = match self.spool.take() {
            Some(spool) => spool,
            None => Arc::new(tempfile::tempfile().map_err(failed)?),
        };
        io::Seek::seek(&mut &*spool, io::SeekFrom::End(0)).map_err(failed)?;
        (&*spool).write_all(bytes).map_err(failed)?;
        self.spooled += bytes.len() as u64;
        Ok(self.spool.insert(spool).clone())
    }
}

/// Whether content that begins so can be read as it is.
fn is_plain(head: &[u8]) -> bool {
    Container::of(head).is_some()
        || Compression::of_content(head).is_none()
            && encoding::utf16(head).is_none()
            && !encoding::has_bare_returns(head)
}

/// The first bytes of a stream once its compression and encoding are undone, and all of it.
fn unwrap<'a>(
    origin: &mut Origin,
    mut reader: Box<dyn Read + 'a>,
) -> Result<(Vec<u8>, Box<dyn Read + 'a>)> {
    let head = loop {
        let head = read_head(&mut reader).map_err(|error| failure(origin, error))?;
        reader = Box::new(Cursor::new(head.clone()).chain(reader));
        if is_plain(&head) {
            break head;
        } else if origin.wrappers.len() >= LAYERS {
            let cause = format!("it is packed more than {LAYERS} times over");
            return Err(Error::input(format!("{}: {cause}", origin.name)));
        } else if let Some(compression) = Compression::of_content(&head) {
            compression.check(&origin.name)?;
            origin.wrappers.push(compression.title());
            reader = (compression.reader(reader)).map_err(|error| failure(origin, error))?;
        } else if let Some(encoding) = encoding::utf16(&head) {
            origin.wrappers.push("UTF-16");
            reader = Box::new(encoding::transcode(reader, encoding));
        } else {
            reader = Box::new(LineFeeds::new(reader));
            break head;
        }
    };
    refuse_binary(&origin.name, &head).map(|()| (head, reader))
}

fn failure(Origin { name, wrappers, .. }: &Origin, error: io::Error) -> Error {
    let is_beyond_us = matches!(
        error.kind(),
        io::ErrorKind::OutOfMemory | io::ErrorKind::Unsupported
    );
    Error::input(match wrappers.first() {
        Some(&kind) if is_beyond_us => {
            let verb = if wrappers.contains(&"zip") {
                "unzip"
            } else {
                "unpack"
            };
            format!("{name}: spanflow cannot unpack this {kind} data ({error}); {verb} it first")
        }
        Some(kind) => format!("{name}: the {kind} data is truncated or damaged ({error})"),
        None => format!("cannot read {name}: {error}"),
    })
}

/// Counts the bytes that are taken from a reader.
struct Counted<'a, R>(R, &'a Cell<u64>);

impl<R: Read> Read for Counted<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        self.1.update(|taken| taken + count as u64);
        Ok(count)
    }
}

fn read_head(reader: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut head = Vec::with_capacity(HEAD as usize);
    reader.take(HEAD).read_to_end(&mut head)?;
    Ok(head)
}

fn mark_length(head: &[u8]) -> u64 {
    match head.starts_with(BYTE_ORDER_MARK) {
        true => BYTE_ORDER_MARK.len() as u64,
        false => 0,
    }
}
