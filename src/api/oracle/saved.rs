//! The file that holds an oracle: its vertices, its spanner and its index.
//!
//! | bytes | what |
//! |---|---|
//! | 16 | `\x89spanflow oracle` |
//! | 4 | the format's version |
//! | 8 | the length of the body |
//! | any | the body, by bincode: the stretch bound, the algorithm, the vertices and the network |
//! | 8 | the XXH3 hash of all that came before |
//!
//! Numbers are little-endian. Nothing in it depends on the threads or processes that made it.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use bincode::Options as _;
use serde::Deserialize;
use xxhash_rust::xxh3::xxh3_64;

use super::vertex_list::VertexList;
use crate::distances::network::Network;
use crate::error::{Error, Result};
use crate::io::bytes::binary::SAVED_ORACLE;
use crate::io::bytes::compression::Compression;
use crate::io::bytes::output::Output;
use crate::runtime::memory;
use crate::runtime::monitor::checkpoint;
use crate::spanners::options::Algorithm;

/// `tests/library/oracles` has a file of each version.
const VERSION: u32 = 1;
const VERSION_AT: usize = SAVED_ORACLE.len();
const LENGTH_AT: usize = VERSION_AT + size_of::<u32>();
const BODY_AT: usize = LENGTH_AT + size_of::<u64>();

/// A file holds an algorithm's place in this list, so it may only grow.
const ALGORITHMS: [Algorithm; 3] = [Algorithm::Clusters, Algorithm::Greedy, Algorithm::Balls];

/// The bytes that are read between two checks for a cancellation.
const PIECE: u64 = 1 << 24;

/// What a file holds beside the vertices.
#[derive(Clone)]
pub(crate) struct Saved {
    pub stretch_bound: f64,
    pub algorithm: Algorithm,
    pub network: Network,
}

fn encoding() -> impl bincode::Options {
    bincode::DefaultOptions::new().with_fixint_encoding()
}

/// Bytes in memory that grow by [`memory::reserve`].
struct Buffer(Vec<u8>);

impl io::Write for Buffer {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        memory::reserve(&mut self.0, bytes.len());
        self.0.extend_from_slice(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Saved {
    /// The bytes of the file.
    pub fn encode(&self, vertices: &VertexList) -> Result<Vec<u8>> {
        debug_assert_eq!(vertices.len(), self.network.vertices());
        let mut buffer = Buffer([SAVED_ORACLE, &VERSION.to_le_bytes()[..], &[0; 8]].concat());
        let algorithm = ALGORITHMS.iter().position(|&known| known == self.algorithm);
        let algorithm = algorithm.ok_or_else(|| Error::run("the algorithm cannot be saved"))? as u8;
        let head = (self.stretch_bound, algorithm, vertices);
        (encoding().serialize_into(&mut buffer, &head))
            .and_then(|()| {
                (self.network).store(&mut bincode::Serializer::new(&mut buffer, encoding()))
            })
            .map_err(|cause| Error::run(format!("cannot save the oracle: {cause}")))?;
        let mut bytes = buffer.0;
        let length = (bytes.len() - BODY_AT) as u64;
        bytes[LENGTH_AT..BODY_AT].copy_from_slice(&length.to_le_bytes());
        let checksum = xxh3_64(&bytes);
        memory::extend(&mut bytes, checksum.to_le_bytes());
        Ok(bytes)
    }

    /// Replaces the file at `path` once the new one is whole. An extension such as `.gz` compresses.
    pub fn write(&self, vertices: &VertexList, path: &Path) -> Result<()> {
        let mut output = Output::create(Some(path))?;
        output.put(&self.encode(vertices)?)?;
        output.commit()
    }

    pub fn read(path: &Path) -> Result<(Self, VertexList)> {
        let name = path.display().to_string();
        let file =
            open(path).map_err(|cause| Error::input(format!("cannot read {name}: {cause}")))?;
        Self::decode(file, &name)
    }

    /// Reads the bytes of a file, which messages call `name`.
    pub fn decode(mut from: impl Read, name: &str) -> Result<(Self, VertexList)> {
        let damaged = |cause: &dyn std::fmt::Display| {
            Error::input(format!("{name} is damaged: {cause}; save the oracle again"))
        };
        let mut bytes = Vec::new();
        let mut read = |bytes: &mut Vec<u8>, count: u64| {
            checkpoint();
            memory::reserve(bytes, count as usize);
            (from.by_ref().take(count).read_to_end(bytes)).map_err(|cause| damaged(&cause))
        };
        read(&mut bytes, BODY_AT as u64)?;
        if !bytes.starts_with(SAVED_ORACLE) {
            return Err(Error::input(format!("{name} is not a saved oracle")));
        }
        let header: bincode::Result<(u32, u64)> = encoding().deserialize(&bytes[VERSION_AT..]);
        let (version, length) = header.map_err(|_| damaged(&"it ends too soon"))?;
        if version > VERSION {
            return Err(Error::input(format!(
                "{name} has version {version} of the format, and this spanflow reads up to {VERSION}; use a newer one"
            )));
        }
        // One byte more is asked for, to see that there is none.
        let whole = length.saturating_add((BODY_AT + size_of::<u64>()) as u64);
        while let Some(left) = whole.checked_sub(bytes.len() as u64)
            && read(&mut bytes, left.min(PIECE) + 1)? > 0
        {}
        let parts = bytes
            .split_last_chunk()
            .filter(|_| bytes.len() as u64 == whole);
        let (covered, checksum) = parts.ok_or_else(|| damaged(&"its length is wrong"))?;
        if xxh3_64(covered) != u64::from_le_bytes(*checksum) {
            return Err(damaged(&"its checksum is wrong"));
        }
        Self::decode_body(&covered[BODY_AT..]).map_err(|cause| damaged(&cause))
    }

    fn decode_body(body: &[u8]) -> bincode::Result<(Self, VertexList)> {
        let mut body = bincode::Deserializer::from_slice(body, encoding());
        let (stretch_bound, algorithm, vertices) = <(f64, u8, VertexList)>::deserialize(&mut body)?;
        let algorithm = ALGORITHMS.get(usize::from(algorithm));
        let Some(&algorithm) = algorithm.filter(|_| vertices.is_well_formed()) else {
            return Err(serde::de::Error::custom("its parts do not fit together"));
        };
        let saved = Self {
            stretch_bound,
            algorithm,
            network: Network::restore(vertices.len(), &mut body)?,
        };
        Ok((saved, vertices))
    }
}

/// A file's bytes, unpacked if it is compressed.
fn open(path: &Path) -> io::Result<Box<dyn Read>> {
    let mut file = BufReader::new(File::open(path)?);
    match Compression::of_content(file.fill_buf()?) {
        Some(compression) => compression.reader(Box::new(file)),
        None => Ok(Box::new(file)),
    }
}

/// Whether `path` is a regular file that begins as a saved oracle does.
pub(crate) fn is_saved_oracle(path: &Path) -> bool {
    let mut head = [0; SAVED_ORACLE.len()];
    path.is_file()
        && open(path)
            .and_then(|mut file| file.read_exact(&mut head))
            .is_ok()
        && head == *SAVED_ORACLE
}
