//! One leaf column of any physical type, read a batch of rows at a time.

use std::ops::Range;

use parquet::basic::Type;
use parquet::column::page::PageReader;
use parquet::column::reader::ColumnReaderImpl;
use parquet::data_type::{self as physical, ByteArray, DataType};
use parquet::errors::Result;
use parquet::file::writer::SerializedColumnWriter;
use parquet::schema::types::ColumnDescPtr;

use super::cell::{Cell, Stored};
use super::guard::damaged;

pub(crate) trait Leaf {
    /// Starts on the column's chunk in a row group.
    fn open(&mut self, pages: Box<dyn PageReader>);

    /// Passes over `skip` rows, and makes the next `rows` the batch.
    fn read(&mut self, skip: usize, rows: usize) -> Result<()>;

    /// The batch's values with their nulls: one for each row, unless the column is in a list.
    fn cells(&self) -> Vec<Cell<'_>>;

    /// Which of [`Self::cells`] belong to a row.
    fn cells_of(&self, row: usize) -> Range<usize>;

    /// Sets aside some rows of the batch, in rising order.
    fn keep(&mut self, rows: &[usize]);

    /// Writes the rows that were set aside, and forgets them.
    fn write(&mut self, writer: &mut SerializedColumnWriter<'_>) -> Result<()>;
}

pub(crate) fn leaf(column: ColumnDescPtr) -> Box<dyn Leaf> {
    match column.physical_type() {
        Type::BOOLEAN => Typed::<physical::BoolType>::boxed(column),
        Type::INT32 => Typed::<physical::Int32Type>::boxed(column),
        Type::INT64 => Typed::<physical::Int64Type>::boxed(column),
        Type::INT96 => Typed::<physical::Int96Type>::boxed(column),
        Type::FLOAT => Typed::<physical::FloatType>::boxed(column),
        Type::DOUBLE => Typed::<physical::DoubleType>::boxed(column),
        Type::BYTE_ARRAY => Typed::<physical::ByteArrayType>::boxed(column),
        Type::FIXED_LEN_BYTE_ARRAY => Typed::<physical::FixedLenByteArrayType>::boxed(column),
    }
}

/// A column that is not stored, as all rows have the same text. Empty text is null.
pub(crate) struct Constant {
    value: ByteArray,
    rows: usize,
    kept: usize,
}

impl Constant {
    pub fn boxed(value: &str) -> Box<dyn Leaf> {
        Box::new(Self {
            value: value.into(),
            rows: 0,
            kept: 0,
        })
    }
}

impl Leaf for Constant {
    fn open(&mut self, _: Box<dyn PageReader>) {}

    fn read(&mut self, _: usize, rows: usize) -> Result<()> {
        self.rows = rows;
        Ok(())
    }

    fn cells(&self) -> Vec<Cell<'_>> {
        vec![self.value.cell(); self.rows]
    }

    fn cells_of(&self, row: usize) -> Range<usize> {
        row..row + 1
    }

    fn keep(&mut self, rows: &[usize]) {
        self.kept += rows.len();
    }

    fn write(&mut self, writer: &mut SerializedColumnWriter<'_>) -> Result<()> {
        let (rows, is_present) = (
            std::mem::take(&mut self.kept),
            !self.value.data().is_empty(),
        );
        let values = vec![self.value.clone(); if is_present { rows } else { 0 }];
        let writer = writer.typed::<physical::ByteArrayType>();
        writer
            .write_batch(&values, Some(&vec![is_present.into(); rows]), None)
            .map(drop)
    }
}

/// The values that are present, and the levels that place them. Unneeded levels are empty.
#[derive(Default)]
struct Levels<V> {
    values: Vec<V>,
    definitions: Vec<i16>,
    repetitions: Vec<i16>,
}

impl<V> Levels<V> {
    fn clear(&mut self) {
        self.values.clear();
        self.definitions.clear();
        self.repetitions.clear();
    }
}

struct Typed<T: DataType> {
    column: ColumnDescPtr,
    reader: Option<ColumnReaderImpl<T>>,
    batch: Levels<T::T>,
    /// In a list: the first level of each row of the batch, and the end of the last.
    starts: Vec<usize>,
    kept: Levels<T::T>,
}

impl<T: DataType<T: Stored>> Typed<T> {
    fn boxed(column: ColumnDescPtr) -> Box<dyn Leaf> {
        Box::new(Self {
            column,
            reader: None,
            batch: Levels::default(),
            starts: Vec::new(),
            kept: Levels::default(),
        })
    }

    fn has_nulls(&self) -> bool {
        self.batch.values.len() < self.batch.definitions.len()
    }
}

impl<T: DataType<T: Stored>> Leaf for Typed<T> {
    fn open(&mut self, pages: Box<dyn PageReader>) {
        self.reader = Some(ColumnReaderImpl::new(self.column.clone(), pages));
    }

    fn read(&mut self, skip: usize, rows: usize) -> Result<()> {
        let reader = self.reader.as_mut().expect("a chunk is open");
        self.batch.clear();
        let Levels {
            values,
            definitions,
            repetitions,
        } = &mut self.batch;
        let skipped = reader.skip_records(skip)?;
        let (read, ..) = reader.read_records(rows, Some(definitions), Some(repetitions), values)?;
        self.starts.clear();
        if self.column.max_rep_level() > 0 {
            self.starts
                .extend((0..repetitions.len()).filter(|&level| repetitions[level] == 0));
            self.starts.push(repetitions.len());
        }
        let is_whole = self.starts.is_empty() || self.starts.len() == rows + 1;
        match skipped == skip && read == rows && is_whole {
            true => Ok(()),
            false => Err(damaged("a column has fewer rows than the footer declares")),
        }
    }

    fn cells(&self) -> Vec<Cell<'_>> {
        let mut values = self.batch.values.iter().map(Stored::cell);
        if !self.has_nulls() {
            return values.collect();
        }
        let present = self.column.max_def_level();
        let cell = |&level: &i16| {
            (level == present)
                .then(|| values.next())
                .flatten()
                .unwrap_or(Cell::Null)
        };
        self.batch.definitions.iter().map(cell).collect()
    }

    fn cells_of(&self, row: usize) -> Range<usize> {
        match self.starts.is_empty() {
            true => row..row + 1,
            false => self.starts[row]..self.starts[row + 1],
        }
    }

    fn keep(&mut self, rows: &[usize]) {
        let present = self.column.max_def_level();
        if !self.has_nulls() && self.starts.is_empty() {
            (self.kept.values).extend(rows.iter().map(|&row| self.batch.values[row].clone()));
            let levels = if present > 0 {
                self.kept.definitions.len() + rows.len()
            } else {
                0
            };
            return self.kept.definitions.resize(levels, present);
        }
        let count = |levels: &[i16]| levels.iter().filter(|&&level| level == present).count();
        let (mut level, mut value) = (0, 0);
        for &row in rows {
            let levels = self.cells_of(row);
            let (batch, kept) = (&self.batch, &mut self.kept);
            let first = value + count(&batch.definitions[level..levels.start]);
            (level, value) = (
                levels.end,
                first + count(&batch.definitions[levels.clone()]),
            );
            kept.values.extend_from_slice(&batch.values[first..value]);
            kept.definitions
                .extend_from_slice(&batch.definitions[levels.clone()]);
            kept.repetitions
                .extend(batch.repetitions.get(levels).unwrap_or_default());
        }
    }

    fn write(&mut self, writer: &mut SerializedColumnWriter<'_>) -> Result<()> {
        let Levels {
            values,
            definitions,
            repetitions,
        } = &self.kept;
        let [definitions, repetitions] =
            [definitions, repetitions].map(|l| Some(&l[..]).filter(|l| !l.is_empty()));
        writer
            .typed::<T>()
            .write_batch(values, definitions, repetitions)?;
        self.kept.clear();
        Ok(())
    }
}
