//! Opening a file's content.
//!
//! A plain file is read where it lies. A pipe, an archive, UTF-16 or text with bare carriage
//! returns is first copied to a spool: memory while it is small, then a nameless temporary file.

use std::fs::File;
use std::io::{self, Cursor, Read, Write};
use std::sync::Arc;

use super::binary::{is_parquet, refuse_binary};
use super::compression::Compression;
use super::content::{Content, LONGEST_ROW, Stamp, Storage, too_long};
use super::encoding;
use super::encoding::{BYTE_ORDER_MARK, LineFeeds};
use super::listing::Entry;
use crate::error::{Error, Result};
use crate::runtime::monitor::checkpoint;

/// The bytes that tell a file's packing and encoding.
const HEAD: u64 = 1 << 16;
/// The most that all spools together keep in memory.
const SPOOL_MEMORY: usize = 8 << 20;
/// The files that stay open. Further ones are opened for each read, to spare descriptors.
const OPEN_FILES: usize = 64;
/// The most archives within one another.
const LAYERS: usize = 4;

/// Opens the files of one input, which share a spool.
pub(crate) struct Opener {
    /// Whether a file that begins so may be a single line, as GraphML and GML may.
    may_be_one_line: fn(&[u8]) -> bool,
    open_files: usize,
    in_memory: usize,
    spool: Option<Arc<File>>,
    spooled: u64,
}

impl Opener {
    pub fn new(may_be_one_line: fn(&[u8]) -> bool) -> Self {
        Self {
            may_be_one_line,
            open_files: 0,
            in_memory: 0,
            spool: None,
            spooled: 0,
        }
    }

    pub fn open(&mut self, entry: &Entry) -> Result<Content> {
        let name = entry.name();
        if entry.is_stdin() {
            return self.unpack(name, Box::new(io::stdin()));
        }
        let failed = |error| Error::input(format!("cannot read {name}: {error}"));
        let mut file = File::open(&entry.path).map_err(failed)?;
        let metadata = file.metadata().map_err(failed)?;
        let head = read_head(&mut file).map_err(failed)?;
        let is_plain = Compression::of_content(&head).is_none()
            && encoding::utf16(&head).is_none()
            && (is_parquet(&head) || !encoding::has_bare_returns(&head));
        if entry.size.is_none() || !is_plain {
            return self.unpack(name, Box::new(Cursor::new(head).chain(file)));
        }
        refuse_binary(&name, &head)?;
        self.open_files += 1;
        let storage = match self.open_files <= OPEN_FILES {
            true => Storage::Open(file, Stamp::of(&metadata)),
            false => Storage::Closed(entry.path.clone(), Stamp::of(&metadata)),
        };
        Ok(Content {
            name,
            wrappers: Vec::new(),
            storage,
            range: mark_length(&head)..metadata.len(),
        })
    }

    /// Undoes a stream's compression and encoding, and spools what is left.
    fn unpack(&mut self, name: String, mut reader: Box<dyn Read>) -> Result<Content> {
        let mut wrappers = Vec::new();
        let failed = |wrappers: &[&str], error: io::Error| {
            Error::input(match wrappers.first() {
                Some(kind) => format!("{name}: the {kind} data is truncated or damaged ({error})"),
                None => format!("cannot read {name}: {error}"),
            })
        };
        let head = loop {
            let head = read_head(&mut reader).map_err(|error| failed(&wrappers, error))?;
            reader = Box::new(Cursor::new(head.clone()).chain(reader));
            if wrappers.len() == LAYERS {
                break head;
            } else if let Some(compression) = Compression::of_content(&head) {
                compression.check(&name)?;
                wrappers.push(compression.title());
                reader = (compression.reader(reader)).map_err(|error| failed(&wrappers, error))?;
            } else if let Some(encoding) = encoding::utf16(&head) {
                wrappers.push("UTF-16");
                reader = Box::new(encoding::transcode(reader, encoding));
            } else {
                break head;
            }
        };
        refuse_binary(&name, &head)?;
        if !is_parquet(&head) && encoding::has_bare_returns(&head) {
            reader = Box::new(LineFeeds::new(reader));
        }

        let room = SPOOL_MEMORY - self.in_memory;
        let mut bytes = Vec::new();
        let mut fill = |bytes: &mut Vec<u8>, most: usize| {
            checkpoint();
            bytes.clear();
            let outcome = reader.by_ref().take(most as u64).read_to_end(bytes);
            outcome.map_err(|error| failed(&wrappers, error))
        };
        let (storage, range) = if fill(&mut bytes, room + 1)? <= room {
            self.in_memory += bytes.len();
            let range = 0..bytes.len() as u64;
            (Storage::Memory(bytes), range)
        } else {
            let start = self.spooled;
            let mut spool = self.append(&name, &bytes)?;
            // A file that should have rows, and has none, must not fill the disk first.
            let mut has_rows = bytes.contains(&b'\n')
                || (self.may_be_one_line)(&head[mark_length(&head) as usize..]);
            while fill(&mut bytes, 1 << 18)? > 0 {
                has_rows = has_rows || bytes.contains(&b'\n');
                if !has_rows && self.spooled - start > LONGEST_ROW as u64 {
                    return Err(too_long(&Content::from_bytes(&name, Vec::new()), 0));
                }
                spool = self.append(&name, &bytes)?;
            }
            (Storage::Spool(spool), start..self.spooled)
        };
        Ok(Content {
            name,
            wrappers,
            storage,
            range: range.start + mark_length(&head)..range.end,
        })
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
