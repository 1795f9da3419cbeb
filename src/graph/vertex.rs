//! Edges in memory, with vertices of the caller's own type.

use serde::Serialize;

use super::edge::RowId;
use super::label::Label;
use super::names::Naming;
use super::sharded::load::{Loaded, Loader};
use super::sharded::shard::Shard;
use super::sharded::source::{RowSink, RowSource};
use super::weight::Weight;
use crate::error::{Error, Result};
use crate::runtime::comm::Comm;

/// The label of any vertex: its serialized bytes, read as a number if there are at most eight.
/// A whole number is thus its own label, as it is in a file. No encoding is a prefix of another of
/// the same type, so padding with zeros merges no two vertices.
pub(crate) fn label_of<'a, V: Serialize>(vertex: &V, bytes: &'a mut Vec<u8>) -> Result<Label<'a>> {
    bytes.clear();
    bincode::serialize_into(&mut *bytes, vertex)
        .map_err(|cause| Error::input(format!("a vertex cannot be serialized: {cause}")))?;
    Ok(match bytes.len() {
        0..=8 => Label::Number(
            bytes
                .iter()
                .rfold(0, |number, &byte| number << 8 | u64::from(byte)),
        ),
        _ => Label::Name(bytes),
    })
}

/// Keeps the first bytes written to it, and counts them all.
#[derive(Default)]
struct Head {
    bytes: [u8; 8],
    length: usize,
}

impl std::io::Write for Head {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        if let Some(room) = self.bytes.get_mut(self.length..self.length + bytes.len()) {
            room.copy_from_slice(bytes);
        }
        self.length += bytes.len();
        Ok(bytes.len())
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> std::io::Result<()> {
        self.write(bytes).map(|_| ())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

/// The key that loading gives `vertex`, but for the rare name that collides with another.
#[inline]
pub(crate) fn key_of<V: Serialize>(vertex: &V) -> u64 {
    let mut head = Head::default();
    if bincode::serialize_into(&mut head, vertex).is_ok()
        && head.length <= 8
        && head.bytes[7] < 0x80
    {
        return u64::from_le_bytes(head.bytes);
    }
    label_of(vertex, &mut Vec::new()).map_or(0, |label| Naming::default().key(label))
}

const BLOCK_ROWS: usize = 1 << 16;

/// Rows from a slice, numbered from `first_row`.
pub(crate) struct SliceSource<'a, V, W, F> {
    edges: &'a [(V, V, W)],
    first_row: RowId,
    read: usize,
    weigh: F,
}

impl<'a, V: Serialize, W, F: Fn(&W) -> f64> SliceSource<'a, V, W, F> {
    pub fn new(edges: &'a [(V, V, W)], first_row: RowId, weigh: F) -> Self {
        Self {
            edges,
            first_row,
            read: 0,
            weigh,
        }
    }

    /// The graph of all workers' slices.
    pub async fn load(mut self, comm: &Comm) -> Result<Shard> {
        let mut naming = Naming::default();
        loop {
            match Loader::new(comm, naming)
                .load(comm, &mut self, |_| ())
                .await?
            {
                Loaded::Graph(shard) => return Ok(*shard),
                Loaded::Again(next) => (naming, self.read) = (next, 0),
            }
        }
    }
}

impl<V: Serialize, W, F: Fn(&W) -> f64> RowSource for SliceSource<'_, V, W, F> {
    fn next_block(&mut self, sink: &mut impl RowSink) -> Result<bool> {
        let (mut first, mut second) = (Vec::new(), Vec::new());
        for (source, target, weight) in self.edges[self.read..].iter().take(BLOCK_ROWS) {
            let row = self.position();
            let weight = Weight::new((self.weigh)(weight))
                .map_err(|cause| Error::input(format!("edge {row}: {cause}")))?;
            sink.edge(
                label_of(source, &mut first)?,
                label_of(target, &mut second)?,
                weight.get(),
                row,
            );
            self.read += 1;
        }
        Ok(self.read < self.edges.len())
    }

    fn progress(&self) -> f64 {
        self.read as f64 / self.edges.len().max(1) as f64
    }

    fn position(&self) -> RowId {
        self.first_row + self.read as RowId
    }
}
