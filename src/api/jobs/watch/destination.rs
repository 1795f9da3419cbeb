//! The file of `-o`, which is written at the end but must be able to hold each row as it comes.

use super::row_store::{RowStore, Spelled};
use super::vertices::Vertices;
use crate::error::Result;
use crate::graph::edge::Direction;
use crate::graph::labels::label::Label;
use crate::io::bytes::output::Output;
use crate::io::files::record_writer::write_records;
use crate::io::format::Format;
use crate::io::options::{ReadOptions, WriteOptions};
use crate::io::rows::number::real;
use crate::io::rows::record::Record;

/// It asks the format's own writer, and remembers the answers where those are few.
pub(super) struct Destination {
    options: WriteOptions,
    direction: Direction,
    /// The weights count for nothing, and the format has no place for them.
    drops_weights: bool,
    /// Numbers up to this can be vertices.
    highest: u64,
    /// Whether whole weights from 1 can be written, and whether all others can.
    weights: [bool; 2],
}

impl Destination {
    pub fn new(options: WriteOptions, reading: &ReadOptions) -> Result<Self> {
        options.record_format().check_direction(reading.direction)?;
        options.path.as_deref().map_or(Ok(()), Output::check)?;
        options.rehearse(b"1", None)?;
        Ok(Self {
            direction: reading.direction,
            drops_weights: reading.unweighted && options.record_format() == Format::AdjacencyList,
            options,
            highest: 1,
            weights: [false; 2],
        })
    }

    pub fn admit(&mut self, record: Record<'_>, known: &Vertices) -> Result<()> {
        for end in [record.source, record.target] {
            if known.find(end).is_none() {
                self.admit_vertex(end)?;
            }
        }
        self.admit_weight(record.weight)
    }

    pub fn admit_all(&mut self, store: &RowStore) -> Result<()> {
        let vertices = &store.vertices;
        (vertices.keys()).try_for_each(|key| self.admit_vertex(&vertices.text(key)))?;
        for (edge, rows) in store.spanner.graph.rows() {
            self.admit_weight(store.spellings.text(edge, rows.form.style).as_deref())?;
            if self.weights == [true; 2] {
                break;
            }
        }
        Ok(())
    }

    fn admit_vertex(&mut self, name: &[u8]) -> Result<()> {
        let Label::Number(number) = Label::parse(name) else {
            return self.options.rehearse(name, None);
        };
        if number > self.highest {
            let ample = number.saturating_mul(2);
            self.highest = match self.options.rehearse(ample.to_string().as_bytes(), None) {
                Ok(()) => ample,
                Err(_) => self.options.rehearse(name, None).map(|()| number)?,
            };
        }
        Ok(())
    }

    fn admit_weight(&mut self, weight: Option<&[u8]>) -> Result<()> {
        let Some(text) = weight.filter(|_| !self.drops_weights) else {
            return Ok(());
        };
        // Under `--unweighted` it may be any word.
        let kind = real(text).map(|value| usize::from(value < 1.0 || value.fract() != 0.0));
        if !kind.is_some_and(|kind| self.weights[kind]) {
            self.options.rehearse(b"1", weight)?;
        }
        kind.inspect(|&kind| self.weights[kind] = true);
        Ok(())
    }

    /// Writes the spanner of the last whole batch, and returns what the user should know of the file.
    pub fn write(&self, store: &RowStore) -> Result<Vec<String>> {
        let kept = store.spanner.graph.kept();
        let rows: Vec<Spelled> = kept.map(|(edge, form)| store.spell(edge, form)).collect();
        let records = rows.iter().map(Spelled::record).map(|record| Record {
            weight: record.weight.filter(|_| !self.drops_weights),
            ..record
        });
        write_records(&self.options, records, self.direction)
    }
}
