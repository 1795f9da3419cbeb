//! Writes Parquet files: from the row groups that workers encoded, or from text.

use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Seek, Write};
use std::sync::Arc;

use bytes::Bytes;
use parquet::basic::{Compression, LogicalType, Repetition, Type as Physical};
use parquet::column::writer::ColumnCloseResult;
use parquet::data_type::{BoolType, ByteArrayType, DataType, DoubleType, Int64Type};
use parquet::errors::ParquetError;
use parquet::file::metadata::{KeyValue, ParquetMetaDataReader};
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::{SerializedColumnWriter, SerializedFileWriter};
use parquet::schema::types::{SchemaDescriptor, Type};

use crate::error::{Error, Result};
use crate::io::bytes::output::Output;
use crate::io::rows::columns::{Column, Columns, Kind};
use crate::io::rows::gathered::{cannot_hold, distinct_name, plain};
use crate::io::rows::number::real;
use crate::io::rows::table::Table;

type Encoded<T> = parquet::errors::Result<T>;

pub(crate) fn file_writer<W: Write + Send>(
    sink: W,
    schema: &SchemaDescriptor,
    about: Option<Vec<KeyValue>>,
) -> Encoded<SerializedFileWriter<W>> {
    let mut properties = WriterProperties::builder()
        .set_compression(Compression::SNAPPY)
        .set_statistics_enabled(EnabledStatistics::Chunk)
        .set_offset_index_disabled(true)
        .set_key_value_metadata(about)
        .set_dictionary_enabled(false);
    // Ids and weights seldom repeat enough to repay a dictionary; text often does.
    for column in schema
        .columns()
        .iter()
        .filter(|column| column.physical_type() == Physical::BYTE_ARRAY)
    {
        properties = properties.set_column_dictionary_enabled(column.path().clone(), true);
    }
    SerializedFileWriter::new(sink, schema.root_schema_ptr(), Arc::new(properties.build()))
}

fn failure(error: ParquetError) -> Error {
    Error::run(format!("cannot encode the result as Parquet: {error}"))
}

/// Moves what a writer has produced so far to `output`.
fn drain(file: &mut SerializedFileWriter<Vec<u8>>, output: &mut Output) -> Result<()> {
    file.flush().map_err(|error| output.failure(error))?;
    output.put(&std::mem::take(file.inner_mut()))
}

/// Joins Parquet files of one schema, without decoding them.
pub(crate) struct Splicer(SerializedFileWriter<Vec<u8>>);

impl Splicer {
    /// `template` is a file with the schema and the metadata to write.
    pub fn new(template: &[u8]) -> Result<Self> {
        let metadata =
            ParquetMetaDataReader::new().parse_and_finish(&Bytes::copy_from_slice(template));
        let metadata = metadata.map_err(failure)?;
        let about = metadata.file_metadata();
        let file = file_writer(
            Vec::new(),
            about.schema_descr(),
            about.key_value_metadata().cloned(),
        );
        file.map(Self).map_err(failure)
    }

    pub fn append(&mut self, piece: &[u8], output: &mut Output) -> Result<()> {
        if !piece.is_empty() {
            self.splice(&Bytes::copy_from_slice(piece))
                .map_err(failure)?;
        }
        drain(&mut self.0, output)
    }

    fn splice(&mut self, piece: &Bytes) -> Encoded<()> {
        for source in ParquetMetaDataReader::new()
            .parse_and_finish(piece)?
            .row_groups()
        {
            let mut group = self.0.next_row_group()?;
            for chunk in source.columns() {
                let closed = ColumnCloseResult {
                    bytes_written: chunk.compressed_size() as u64,
                    rows_written: source.num_rows() as u64,
                    metadata: chunk.clone(),
                    bloom_filter: None,
                    column_index: None,
                    offset_index: None,
                };
                group.append_column(piece, closed)?;
            }
            group.close()?;
        }
        Ok(())
    }

    pub fn finish(self, output: &mut Output) -> Result<()> {
        output.put(&self.0.into_inner().map_err(failure)?)
    }
}

/// Turns text cells into typed columns. They wait in a temporary file until all types are known.
pub(crate) struct Encoder {
    columns: Columns,
    /// The type of each column so far.
    pub kinds: Vec<Kind>,
    /// The row group being filled.
    group: Table,
    spool: Option<BufWriter<File>>,
}

fn spool_failure(error: impl std::fmt::Display) -> Error {
    let folder = std::env::temp_dir();
    Error::run(format!(
        "cannot keep the result in {}: {error}",
        folder.display()
    ))
}

impl Encoder {
    pub fn new(columns: &Columns) -> Self {
        let kind = |(index, column): (usize, &Column)| match column.kind {
            Some(Kind::Real) if [columns.source, columns.target].contains(&index) => Kind::Empty,
            Some(kind) if Some(index) != columns.used_weight() => kind,
            _ => Kind::Empty,
        };
        Self {
            kinds: columns.all.iter().enumerate().map(kind).collect(),
            group: Table::new(columns.all.len()),
            columns: columns.clone(),
            spool: None,
        }
    }

    pub fn append(&mut self, table: &Table) -> Result<()> {
        for row in table.rows() {
            for (column, cell) in row.cells().enumerate() {
                let is_end = column == self.columns.source || column == self.columns.target;
                let is_real = Some(column) == self.columns.used_weight()
                    || self.columns.all[column].kind == Some(Kind::Real);
                let kind = match (is_end, is_real) {
                    (true, _) if cell.trim_ascii() != cell => {
                        return Err(cannot_hold("Parquet", cell, "the input's own format"));
                    }
                    (true, _) => whole_number(cell).map_or(Kind::Text, |_| Kind::Integer),
                    (_, true) if !cell.bytes().all(|byte| byte.is_ascii_digit()) => Kind::Real,
                    (_, true) if Kind::of(cell) != Kind::Integer => Kind::Real,
                    _ => Kind::of(cell),
                };
                self.kinds[column] = self.kinds[column].join(kind);
                self.group.push(cell);
            }
            if self.group.len() == 1 << STRIPE_SHIFT {
                self.set_aside().map_err(spool_failure)?;
            }
        }
        Ok(())
    }

    fn set_aside(&mut self) -> bincode::Result<()> {
        let spool = match &mut self.spool {
            Some(spool) => spool,
            none => none.insert(BufWriter::new(tempfile::tempfile()?)),
        };
        let group = std::mem::replace(&mut self.group, Table::new(self.kinds.len()));
        bincode::serialize_into(spool, &group)
    }

    fn schema(&self) -> Encoded<SchemaDescriptor> {
        let mut taken = Default::default();
        let field = |(index, kind): (usize, &Kind)| {
            let name = distinct_name(&self.columns.all[index].name, index, &mut taken);
            let (physical, logical) = match kind {
                Kind::Integer => (Physical::INT64, None),
                Kind::Real => (Physical::DOUBLE, None),
                Kind::Boolean => (Physical::BOOLEAN, None),
                Kind::Empty | Kind::Text => (Physical::BYTE_ARRAY, Some(LogicalType::String)),
            };
            let field = Type::primitive_type_builder(&name, physical).with_logical_type(logical);
            field
                .with_repetition(Repetition::OPTIONAL)
                .build()
                .map(Arc::new)
        };
        let fields = self
            .kinds
            .iter()
            .enumerate()
            .map(field)
            .collect::<Encoded<_>>()?;
        let root = Type::group_type_builder("schema")
            .with_fields(fields)
            .build()?;
        Ok(SchemaDescriptor::new(Arc::new(root)))
    }

    pub fn finish(mut self, output: &mut Output) -> Result<()> {
        // Both ends name the same vertices, so they get the same type.
        let ends = [self.columns.source, self.columns.target];
        let kind = self.kinds[ends[0]].join(self.kinds[ends[1]]);
        ends.into_iter().for_each(|end| self.kinds[end] = kind);
        let schema = self.schema().map_err(failure)?;
        let mut file = file_writer(Vec::new(), &schema, None).map_err(failure)?;
        if let Some(spool) = self.spool.take() {
            let mut spool = BufReader::new(rewound(spool).map_err(spool_failure)?);
            while !spool.fill_buf().map_err(spool_failure)?.is_empty() {
                let group = bincode::deserialize_from(&mut spool).map_err(spool_failure)?;
                self.encode(&group, &mut file).map_err(failure)?;
                drain(&mut file, output)?;
            }
        }
        if self.group.len() > 0 {
            self.encode(&self.group, &mut file).map_err(failure)?;
        }
        Splicer(file).finish(output)
    }

    fn encode(&self, table: &Table, file: &mut SerializedFileWriter<Vec<u8>>) -> Encoded<()> {
        let mut group = file.next_row_group()?;
        for (column, kind) in self.kinds.iter().enumerate() {
            let writer = group.next_column()?.expect("each kind is a column's");
            let cells = table
                .rows()
                .map(|row| Some(row.cell(column)).filter(|cell| !cell.is_empty()));
            match kind {
                Kind::Integer => put::<Int64Type>(writer, cells.map(|cell| whole_number(cell?))),
                Kind::Real => put::<DoubleType>(writer, cells.map(|cell| real(cell?.as_bytes()))),
                Kind::Boolean => put::<BoolType>(
                    writer,
                    cells.map(|cell| Some(cell?.eq_ignore_ascii_case("true"))),
                ),
                Kind::Empty | Kind::Text => {
                    put::<ByteArrayType>(writer, cells.map(|cell| Some(cell?.into())))
                }
            }?;
        }
        group.close().map(drop)
    }
}

fn rewound(spool: BufWriter<File>) -> io::Result<File> {
    let mut file = spool.into_inner()?;
    file.rewind().map(|()| file)
}

fn whole_number(cell: &str) -> Option<i64> {
    let plain = plain(cell);
    plain
        .parse()
        .ok()
        .filter(|_| Kind::of(&plain) == Kind::Integer)
}

fn put<T: DataType>(
    mut writer: SerializedColumnWriter<'_>,
    cells: impl Iterator<Item = Option<T::T>>,
) -> Encoded<()> {
    let mut levels = Vec::new();
    let present = cells.inspect(|cell| levels.push(i16::from(cell.is_some())));
    let values: Vec<T::T> = present.flatten().collect();
    writer
        .typed::<T>()
        .write_batch(&values, Some(&levels), None)?;
    writer.close()
}

/// A stripe has 2 to this power of rows.
pub(crate) const STRIPE_SHIFT: u32 = 18;
