//! Writing rows that come from no file.

use super::output_file::{Target, Writer};
use crate::error::{ErrorKind, Result};
use crate::graph::edge::Direction;
use crate::io::bytes::encoding::decode;
use crate::io::bytes::output::file_path;
use crate::io::format::{Format, check_extension};
use crate::io::options::{ReadOptions, WriteOptions};
use crate::io::rows::columns::Columns;
use crate::io::rows::gathered::Vertices;
use crate::io::rows::record::Record;
use crate::io::rows::table::Table;

/// Writes rows that come from no file. If any has a weight, those without get the weight 1.
/// Returns what the user should know of the file.
pub(crate) fn write_records<'a>(
    options: &WriteOptions,
    records: impl Iterator<Item = Record<'a>>,
    direction: Direction,
) -> Result<Vec<String>> {
    let records: Vec<Record<'a>> = records.collect();
    let has_weights = records.iter().any(|record| record.weight.is_some());
    let mut writer = options.open(has_weights, direction, false)?;
    for record in records {
        writer.push(record.source, record.target, record.weight.unwrap_or(b"1"))?;
    }
    writer.commit()
}

/// Takes rows one at a time. It streams them to edge lists, CSV and Parquet.
pub(crate) struct RecordWriter {
    writer: Writer,
    width: usize,
    block: Table,
}

impl WriteOptions {
    /// The format for rows that come from no file: an edge list, unless these options name another.
    pub fn record_format(&self) -> Format {
        let by_path = || file_path(self.path.as_deref()).and_then(Format::of_path);
        self.format.or_else(by_path).unwrap_or(Format::EdgeList)
    }

    pub fn record_writer(&self, has_weights: bool) -> Result<RecordWriter> {
        self.open(has_weights, Direction::Undirected, false)
    }

    /// Fails if the format could not hold an edge of this weight at this vertex. Nothing is written.
    pub fn rehearse(&self, vertex: &[u8], weight: Option<&[u8]>) -> Result<()> {
        let mut rows = self.open(weight.is_some(), Direction::Undirected, true)?;
        rows.push(vertex, b"2", weight.unwrap_or_default())?;
        rows.writer.put_table(&rows.block)?;
        // Parquet has refused what it is going to, and is slow to finish.
        let outcome = (self.record_format() != Format::Parquet).then(|| rows.writer.finish());
        match outcome {
            Some(Err(error)) if error.kind() != ErrorKind::Run => Err(error),
            _ => Ok(()),
        }
    }

    fn open(
        &self,
        has_weights: bool,
        direction: Direction,
        is_rehearsal: bool,
    ) -> Result<RecordWriter> {
        let path = file_path(self.path.as_deref());
        path.filter(|_| self.format.is_none())
            .map_or(Ok(()), check_extension)?;
        let columns = Columns::plain(has_weights, false);
        let reader = ReadOptions::default();
        let target = Target {
            path,
            rows: 0,
            reader: (!is_rehearsal).then_some(&reader),
            limit: reader.size_limit,
            is_rehearsal,
        };
        Ok(RecordWriter {
            writer: Writer::converting(
                target,
                self.record_format(),
                &columns,
                Vertices::default(),
                direction,
            )?,
            width: columns.all.len(),
            block: Table::new(columns.all.len()),
        })
    }
}

impl RecordWriter {
    /// Adds a row. A writer without weights ignores `weight`.
    pub fn push(&mut self, source: &[u8], target: &[u8], weight: &[u8]) -> Result<()> {
        for cell in &[source, target, weight][..self.width] {
            self.block.push(&decode(cell));
        }
        if self.block.len() == 1 << 12 {
            let block = std::mem::replace(&mut self.block, Table::new(self.width));
            self.writer.put_table(&block)?;
        }
        Ok(())
    }

    pub fn commit(mut self) -> Result<Vec<String>> {
        self.writer.put_table(&self.block)?;
        let (output, changes) = self.writer.finish()?;
        output.commit().map(|()| changes.notices())
    }
}
