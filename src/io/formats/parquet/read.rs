//! Reads the rows of a Parquet file.

use std::ops::Range;
use std::sync::Arc;

use parquet::errors::ParquetError;
use parquet::file::metadata::{ParquetMetaData, ParquetMetaDataReader};
use parquet::schema::types::SchemaDescriptor;

use super::cell::{Cell, Meaning};
use super::guard::{Source, damaged, guarded};
use super::leaf::{Constant, Leaf, leaf};
use super::pages::Pages;
use super::schema::{describe, for_copy};
use super::write::file_writer;
use crate::error::{Error, Result};
use crate::graph::edge::RowId;
use crate::graph::labels::label::Label;
use crate::graph::sharded::source::RowSink;
use crate::io::bytes::content::Content;
use crate::io::bytes::encoding::quote;
use crate::io::bytes::listing::Partition;
use crate::io::format::Format;
use crate::io::options::ReadOptions;
use crate::io::rows::columns::{Column, Columns};
use crate::io::rows::file_shape::Shape;
use crate::io::rows::record::Parsed;
use crate::io::rows::stripe::{MOST_PLACES, Stripe};
use crate::io::rows::table::Table;
use crate::io::rows::tally::Tally;
use crate::io::rows::weighed::Weighed;
use crate::io::rows::weigher::Weigher;

/// The rows that are decoded at a time, so that they stay in cache.
const BATCH: u64 = 1 << 12;
/// The rows of one block of edges.
const BLOCK: u64 = 1 << 15;

type Decoded<T> = parquet::errors::Result<T>;

pub(crate) struct ParquetFile {
    source: Arc<Source>,
    metadata: ParquetMetaData,
    /// The stored columns, and then those of the partition.
    schema: SchemaDescriptor,
    constants: Vec<String>,
    /// The first row of each row group, and the number of rows.
    groups: Vec<u64>,
    columns: Columns,
    meanings: Vec<Meaning>,
    weigher: Weigher,
}

/// A worker's place in a file, from which it can move on without starting the row group again.
#[derive(Default)]
pub(crate) struct Scratch {
    file: usize,
    /// The leaf columns being read, by number.
    chosen: Vec<usize>,
    leaves: Vec<Box<dyn Leaf>>,
    /// The rows of the open row group that are still to come.
    ahead: Range<u64>,
}

fn failure(content: &Content, error: ParquetError) -> Error {
    // A file that changed is the run's failure, not the input's.
    content.read(0..1).err().unwrap_or_else(|| match error {
        ParquetError::General(cause) | ParquetError::EOF(cause) => {
            content.error(format!("the Parquet file is truncated or damaged: {cause}"))
        }
        error => content.error(format!("the Parquet file cannot be read: {error}")),
    })
}

/// The first row of each row group, if the footer's counts agree with each other.
fn group_starts(metadata: &ParquetMetaData) -> Decoded<Vec<u64>> {
    let (mut starts, mut total) = (vec![0], 0u64);
    for group in metadata.row_groups() {
        let is_flat = |chunk: &&parquet::file::metadata::ColumnChunkMetaData| {
            chunk.column_descr().max_rep_level() == 0
        };
        if (group.columns().iter().filter(is_flat))
            .any(|chunk| chunk.num_values() != group.num_rows())
        {
            return Err(damaged("a column's length disagrees with its row group"));
        }
        total = total.saturating_add(group.num_rows() as u64);
        starts.push(total);
    }
    match total == metadata.file_metadata().num_rows() as u64 && total < MOST_PLACES {
        true => Ok(starts),
        false => Err(damaged("its row groups disagree with its count of rows")),
    }
}

impl ParquetFile {
    /// Reads the footer. No row can be read until [`Self::take_columns`].
    pub fn open(content: Content, partition: &Partition, options: &ReadOptions) -> Result<Self> {
        let content = Arc::new(content);
        let source = Arc::new(Source(content.clone()));
        let failed = |error| failure(&content, error);
        let metadata =
            guarded(|| ParquetMetaDataReader::new().parse_and_finish(&*source)).map_err(failed)?;
        let groups = group_starts(&metadata).map_err(failed)?;
        let stored = metadata.file_metadata().schema_descr();
        let is_new = |(name, _): &&(String, String)| {
            !stored.columns().iter().any(|leaf| leaf.name() == name)
        };
        let (names, constants): (Vec<_>, Vec<_>) = partition.iter().filter(is_new).cloned().unzip();
        let schema =
            guarded(|| for_copy(stored, names.iter().map(String::as_str))).map_err(failed)?;
        Ok(Self {
            source,
            meanings: schema
                .columns()
                .iter()
                .map(|leaf| Meaning::of(leaf))
                .collect(),
            schema,
            constants,
            metadata,
            groups,
            columns: Columns::plain(false, true),
            weigher: Weigher::new(options),
        })
    }

    pub fn columns(&self) -> Vec<Column> {
        let mut columns: Vec<Column> = self.schema.columns().iter().map(describe).collect();
        columns[self.stored_columns()..]
            .iter_mut()
            .for_each(|column| column.kind = None);
        columns
    }

    pub fn stored_columns(&self) -> usize {
        self.meanings.len() - self.constants.len()
    }

    /// The first values of a column. An error comes up again, in its turn, if the column is used.
    pub fn sample(&self, column: usize, most: usize) -> Vec<String> {
        let (mut scratch, rows) = (Scratch::default(), 0..self.body().end.min(most as u64));
        self.choose(&Stripe::default(), vec![column], &mut scratch);
        if rows.is_empty() || self.read(rows, &mut scratch).is_err() {
            return Vec::new();
        }
        let is_list = self.schema.column(column).max_rep_level() > 0;
        let text = |cell: Cell<'_>| {
            let mut text = if is_list { "[" } else { "" }.to_owned();
            self.meanings[column].write(cell, &mut text);
            text.trim().to_owned()
        };
        scratch.leaves[0]
            .cells()
            .into_iter()
            .take(most)
            .map(text)
            .collect()
    }

    /// Takes the parts that were chosen for the columns, or the cause for which none were.
    pub fn take_columns(&mut self, columns: Parsed<Columns>) -> Result<Shape> {
        let (content, leaves) = (&self.source.0, self.schema.columns());
        self.columns = columns.map_err(|cause| content.error(cause))?;
        if let Some(list) = used(&self.columns)
            .into_iter()
            .find(|&used| leaves[used].max_rep_level() > 0)
        {
            let name = quote(self.columns.all[list].name.as_bytes());
            return Err(content.error(format!(
                "the column {name} holds lists, not vertices or weights"
            )));
        }
        for end in [self.columns.source, self.columns.target] {
            if let Meaning::Raw { is_id } = &mut self.meanings[end] {
                *is_id = true;
            }
        }
        let mut shape = Shape::new(Format::Parquet, self.columns.clone());
        let types = leaves
            .iter()
            .map(|leaf| (leaf.self_type(), leaf.max_def_level()));
        shape.types = format!("{:?}", types.collect::<Vec<_>>());
        // Arrow's own record of the schema would lack the partition.
        let mut about = self.metadata.file_metadata().key_value_metadata().cloned();
        about.iter_mut().for_each(|about| {
            about.retain(|entry| self.constants.is_empty() || entry.key != "ARROW:schema")
        });
        let template = guarded(|| file_writer(Vec::new(), &self.schema, about)?.into_inner());
        shape.frame.header = template.map_err(|error| failure(content, error))?;
        Ok(shape)
    }

    pub fn body(&self) -> Range<u64> {
        0..self.groups[self.groups.len() - 1]
    }

    /// Makes `scratch` read the `chosen` columns of this file.
    fn choose(&self, stripe: &Stripe, chosen: Vec<usize>, scratch: &mut Scratch) {
        if scratch.file != stripe.file || scratch.chosen != chosen {
            *scratch = Scratch {
                file: stripe.file,
                leaves: chosen
                    .iter()
                    .map(|&index| match index.checked_sub(self.stored_columns()) {
                        Some(constant) => Constant::boxed(&self.constants[constant]),
                        None => leaf(self.schema.column(index)),
                    })
                    .collect(),
                chosen,
                ahead: 0..0,
            };
        }
    }

    /// Reads a batch from the start of `rows`, and returns where it ends.
    fn read(&self, rows: Range<u64>, scratch: &mut Scratch) -> Result<u64> {
        let decode = || {
            if !scratch.ahead.contains(&rows.start) {
                let group = self.groups.partition_point(|&first| first <= rows.start) - 1;
                scratch.ahead = self.groups[group]..self.groups[group + 1];
                let group = self.metadata.row_group(group);
                let chosen = scratch.leaves.iter_mut().zip(&scratch.chosen);
                for (leaf, &index) in chosen.filter(|(_, index)| **index < self.stored_columns()) {
                    let (source, count) = (self.source.clone(), group.num_rows() as usize);
                    leaf.open(Box::new(Pages::new(source, group.column(index), count)?));
                }
            }
            let end = rows.end.min(scratch.ahead.end).min(rows.start + BATCH);
            for leaf in &mut scratch.leaves {
                leaf.read(
                    (rows.start - scratch.ahead.start) as usize,
                    (end - rows.start) as usize,
                )?;
            }
            scratch.ahead.start = end;
            Ok(end)
        };
        guarded(decode).map_err(|error| failure(&self.source.0, error))
    }

    /// Gives `sink` a block of rows, and takes them off the front of `stripe`.
    pub fn scan(
        &self,
        stripe: &mut Stripe,
        scratch: &mut Scratch,
        sink: &mut impl RowSink,
        tally: &mut Tally,
    ) -> Result<()> {
        let chosen = used(&self.columns);
        let is_literal = chosen
            .iter()
            .all(|&column| self.meanings[column].is_literal());
        self.choose(stripe, chosen, scratch);
        let stop = stripe.range.end.min(stripe.range.start + BLOCK);
        let mut texts = <[String; 3]>::default();
        while stripe.range.start < stop {
            let batch = stripe.range.start..self.read(stripe.range.start..stop, scratch)?;
            let cells: Vec<Vec<Cell<'_>>> =
                scratch.leaves.iter().map(|leaf| leaf.cells()).collect();
            let weights = cells.get(2).map_or(&[][..], Vec::as_slice);
            for (index, (&source, &target)) in cells[0].iter().zip(&cells[1]).enumerate() {
                let place = batch.start + index as u64;
                let weight = weights.get(index).copied().unwrap_or(Cell::Real(1.0));
                let value = match weight {
                    Cell::Integer(value) => value as f64,
                    Cell::Real(value) => value,
                    _ => f64::NAN,
                };
                if let (Cell::Integer(u @ 0..), Cell::Integer(v @ 0..), 0.0..=f64::MAX, true) =
                    (source, target, value, is_literal)
                    && let Some(length) = self.weigher.quickly(value.abs())
                {
                    self.offer_text(weight, sink);
                    sink.edge(
                        Label::Number(u as u64),
                        Label::Number(v as u64),
                        length,
                        stripe.base + place,
                    );
                    continue;
                }
                let value =
                    Some(value).filter(|value| is_literal && (0.0..=f64::MAX).contains(value));
                let value = value.and_then(|value| self.weigher.quickly(value.abs()));
                let row = self
                    .general([source, target, weight], value, &mut texts, tally)
                    .map_err(|cause| {
                        stripe.range.start = place;
                        self.error_at(place, &cause)
                    })?;
                if let Some(length) = row {
                    if length.is_finite() {
                        self.offer_text(weight, sink);
                    }
                    let ends = [0, 1].map(|end| texts[end].trim_ascii().as_bytes());
                    for (name, text) in ends.iter().zip(&texts) {
                        if name.len() < text.len() {
                            tally.padded.add(name, text.as_bytes());
                        }
                    }
                    let weighed = Weighed {
                        ends: ends.map(Label::parse),
                        length,
                        written: None,
                        row: stripe.base + place,
                        leads_both_ways: false,
                    };
                    weighed.give(sink, tally);
                }
            }
            tally.rows += batch.end - batch.start;
            stripe.range.start = batch.end;
        }
        Ok(())
    }

    /// An error in the row at `place`.
    pub fn error_at(&self, place: u64, cause: &str) -> Error {
        Error::input(format!(
            "{}, row {}: {cause}",
            self.source.0.name,
            place + 1
        ))
    }

    #[inline(always)]
    fn offer_text(&self, weight: Cell<'_>, sink: &mut impl RowSink) {
        if let Some(column) = self.columns.used_weight() {
            sink.weight_text(|text| {
                let mut written = String::new();
                self.meanings[column].write(weight, &mut written);
                text.extend(written.trim_ascii().bytes());
            });
        }
    }

    /// Puts a row's ends in `texts`, and returns its weight unless the row is skipped.
    fn general(
        &self,
        cells: [Cell<'_>; 3],
        weight: Option<f64>,
        texts: &mut [String; 3],
        tally: &mut Tally,
    ) -> Parsed<Option<f64>> {
        texts.iter_mut().for_each(String::clear);
        let ends = [
            ("source", self.columns.source),
            ("target", self.columns.target),
        ];
        for (end, (role, column)) in ends.into_iter().enumerate() {
            self.meanings[column].write(cells[end], &mut texts[end]);
            let is_recoded = |bytes: &[u8]| {
                self.meanings[column] == Meaning::Plain && texts[end].len() != bytes.len()
            };
            tally.recoded +=
                u64::from(matches!(cells[end], Cell::Bytes(bytes) if is_recoded(bytes)));
            if texts[end].trim_ascii().is_empty()
                || matches!(cells[end], Cell::Real(id) if id.is_nan())
            {
                return Err(format!("the {role} is empty"));
            }
        }
        match (weight, self.columns.used_weight()) {
            (None, Some(column)) => {
                self.meanings[column].write(cells[2], &mut texts[2]);
                self.weigher.weigh(texts[2].trim_ascii().as_bytes(), tally)
            }
            _ => Ok(Some(weight.unwrap_or(1.0))),
        }
    }

    /// Calls `each` with every batch of rows, and with the cells and the meaning of each `chosen` column.
    pub fn for_batches(
        &self,
        chosen: Vec<usize>,
        mut each: impl FnMut(Range<u64>, &[(Vec<Cell<'_>>, Meaning)]) -> Result<()>,
    ) -> Result<()> {
        let is_list = |column: &&usize| self.schema.column(**column).max_rep_level() > 0;
        if let Some(&list) = chosen.iter().find(is_list) {
            let name = quote(self.columns()[list].name.as_bytes());
            let cause = format!("the column {name} holds lists, not single values");
            return Err(self.source.0.error(cause));
        }
        let meanings = Vec::from_iter(chosen.iter().map(|&column| self.meanings[column]));
        let (mut scratch, mut rows) = (Scratch::default(), self.body());
        self.choose(&Stripe::default(), chosen, &mut scratch);
        while !rows.is_empty() {
            let batch = rows.start..self.read(rows.clone(), &mut scratch)?;
            rows.start = batch.end;
            let cells = scratch.leaves.iter().map(|leaf| leaf.cells());
            each(batch, &Vec::from_iter(cells.zip(meanings.iter().copied())))?;
        }
        Ok(())
    }

    /// Reads all columns of the batches that hold `rows`, and calls `each` with their places there.
    fn visit(
        &self,
        stripe: &Stripe,
        mut rows: &[RowId],
        scratch: &mut Scratch,
        mut each: impl FnMut(&mut [Box<dyn Leaf>], &[usize]),
    ) -> Result<()> {
        self.choose(stripe, (0..self.meanings.len()).collect(), scratch);
        while let Some(&first) = rows.first() {
            let end = stripe.base + self.read(first - stripe.base..stripe.range.end, scratch)?;
            let batch;
            (batch, rows) = rows.split_at(rows.partition_point(|&row| row < end));
            let places: Vec<usize> = batch.iter().map(|row| (row - first) as usize).collect();
            each(&mut scratch.leaves, &places);
        }
        Ok(())
    }

    /// A Parquet file of just the `rows` of a stripe, or nothing if there are none.
    pub fn copy(&self, stripe: &Stripe, rows: &[RowId], scratch: &mut Scratch) -> Result<Vec<u8>> {
        if rows.is_empty() {
            return Ok(Vec::new());
        }
        self.visit(stripe, rows, scratch, |leaves, places| {
            leaves.iter_mut().for_each(|leaf| leaf.keep(places));
        })?;
        let encode = || {
            let mut file = file_writer(Vec::new(), &self.schema, None)?;
            let mut group = file.next_row_group()?;
            for leaf in &mut scratch.leaves {
                let mut column = group.next_column()?.expect("each leaf is a column");
                leaf.write(&mut column)?;
                column.close()?;
            }
            group.close()?;
            file.into_inner()
        };
        guarded(encode).map_err(|error| failure(&self.source.0, error))
    }

    pub fn table(&self, stripe: &Stripe, rows: &[RowId], scratch: &mut Scratch) -> Result<Table> {
        let (mut table, mut text) = (Table::new(self.meanings.len()), String::new());
        let is_list: Vec<bool> = self
            .schema
            .columns()
            .iter()
            .map(|leaf| leaf.max_rep_level() > 0)
            .collect();
        let Columns {
            source,
            target,
            weight,
            ..
        } = self.columns;
        self.visit(stripe, rows, scratch, |leaves, places| {
            let cells: Vec<Vec<Cell<'_>>> = leaves.iter().map(|leaf| leaf.cells()).collect();
            for &place in places {
                for (column, leaf) in leaves.iter().enumerate() {
                    text.clear();
                    for (index, &cell) in cells[column][leaf.cells_of(place)].iter().enumerate() {
                        text.push_str(if index > 0 { ", " } else { "" });
                        self.meanings[column].write(cell, &mut text);
                    }
                    match Some(column) {
                        used if used == self.columns.used_weight() => {
                            table.push(&self.weigher.fill(text.trim_ascii()))
                        }
                        role if [Some(source), Some(target), weight].contains(&role) => {
                            table.push(text.trim_ascii())
                        }
                        _ if is_list[column] => table.push(&format!("[{text}]")),
                        _ => table.push(&text),
                    }
                }
            }
        })?;
        Ok(table)
    }
}

/// The columns of the source, the target and, if it is used, the weight.
fn used(columns: &Columns) -> Vec<usize> {
    [columns.source, columns.target]
        .into_iter()
        .chain(columns.used_weight())
        .collect()
}
