//! What stands between the `parquet` crate and a file that may be damaged.

use std::cell::Cell;
use std::io::{self, BufReader, Read};
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Once};

use bytes::Bytes;
use parquet::errors::{ParquetError, Result};
use parquet::file::reader::{ChunkReader, Length};

use crate::io::bytes::content::Content;

thread_local! {
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
}

/// Runs a decoder, some of which panic on damaged data, and makes that an error without a report.
pub(crate) fn guarded<T>(decode: impl FnOnce() -> Result<T>) -> Result<T> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !IS_GUARDED.get() {
                report(panic);
            }
        }));
    });
    IS_GUARDED.set(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(decode));
    IS_GUARDED.set(false);
    outcome.unwrap_or_else(|_| Err(damaged("its data cannot be decoded")))
}

pub(crate) fn damaged(cause: &str) -> ParquetError {
    ParquetError::General(cause.to_owned())
}

/// A [`Content`] as the crate reads files. It allocates for no range beyond the file.
pub(crate) struct Source(pub Arc<Content>);

pub(crate) struct Stream {
    content: Arc<Content>,
    offset: u64,
}

impl Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = (self.content.len().saturating_sub(self.offset)).min(buffer.len() as u64);
        (self
            .content
            .read_at(self.offset, &mut buffer[..count as usize]))
        .map_err(io::Error::other)?;
        self.offset += count;
        Ok(count as usize)
    }
}

impl Length for Source {
    fn len(&self) -> u64 {
        self.0.len()
    }
}

impl ChunkReader for Source {
    type T = BufReader<Stream>;

    fn get_read(&self, offset: u64) -> Result<Self::T> {
        let content = self.0.clone();
        Ok(BufReader::with_capacity(512, Stream { content, offset }))
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes> {
        let bytes = self.0.read(start..start.saturating_add(length as u64));
        match bytes.map_err(|error| ParquetError::External(error.into()))? {
            bytes if bytes.len() == length => Ok(bytes.into()),
            _ => Err(damaged("it refers to data beyond its end")),
        }
    }
}
