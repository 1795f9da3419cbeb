//! Answers as a Parquet file, in row groups that do not depend on how the workers cut them.

use std::sync::Arc;

use parquet::data_type::{ByteArray, ByteArrayType, DataType, DoubleType, Int64Type};
use parquet::errors::{ParquetError, Result as Encoded};
use parquet::file::writer::{SerializedFileWriter, SerializedRowGroupWriter};
use parquet::schema::parser::parse_message_type;
use parquet::schema::types::SchemaDescriptor;
use serde::Deserialize;

use super::encoding::Record;
use super::places::Places;
use crate::api::oracle::vertex_list::is_integer;
use crate::error::{Error, Result};
use crate::io::bytes::encoding::decode;
use crate::io::bytes::output::Output;
use crate::io::formats::parquet::write::file_writer;
use crate::runtime::memory;

/// A row group ends at this many rows, or once its routes have this many bytes.
const GROUP_ROWS: usize = 1 << 20;
const GROUP_ROUTE_BYTES: usize = 1 << 26;

/// The value that stands for each vertex.
enum Values {
    Integers(Vec<i64>),
    Names(Vec<ByteArray>),
}

pub(super) struct ParquetAnswers {
    file: SerializedFileWriter<Vec<u8>>,
    values: Values,
    /// The row group being filled.
    pairs: Vec<[u32; 2]>,
    distances: Vec<f64>,
    routes: Option<Vec<ByteArray>>,
    route_bytes: usize,
}

fn failure(error: ParquetError) -> Error {
    Error::run(format!("cannot encode the distances as Parquet: {error}"))
}

fn put<T: DataType>(
    group: &mut SerializedRowGroupWriter<'_, Vec<u8>>,
    values: &[T::T],
) -> Encoded<()> {
    let mut column = group.next_column()?.expect("the schema has each column");
    column.typed::<T>().write_batch(values, None, None)?;
    column.close()
}

impl ParquetAnswers {
    pub fn new(places: &Places, with_routes: bool) -> Result<Self> {
        let texts = || (0..places.len() as u32).map(|id| places.text(id));
        let integers =
            texts().map(|text| text.parse().ok().filter(|_| is_integer(text.as_bytes())));
        let (values, [physical, logical]) = match integers.collect() {
            Some(integers) => (Values::Integers(integers), ["int64", ""]),
            None => {
                let names = memory::collect(texts().map(|text| (*text).into()));
                (Values::Names(names), ["binary", "(STRING)"])
            }
        };
        let route = if with_routes {
            "required binary route (STRING);"
        } else {
            ""
        };
        let schema = parse_message_type(&format!(
            "message schema {{ required {physical} source {logical}; required {physical} target {logical}; \
             required double distance; {route} }}"
        ));
        let schema = SchemaDescriptor::new(Arc::new(schema.map_err(failure)?));
        Ok(Self {
            file: file_writer(Vec::new(), &schema, None).map_err(failure)?,
            values,
            pairs: Vec::new(),
            distances: Vec::new(),
            routes: with_routes.then(Vec::new),
            route_bytes: 0,
        })
    }

    /// Adds the [`Record`]s that a worker encoded.
    pub fn append(&mut self, records: &[u8], output: &mut Output) -> Result<()> {
        use bincode::Options;
        let encoding = bincode::options().with_fixint_encoding();
        let mut records = bincode::Deserializer::from_slice(records, encoding);
        while let Ok((pair, distance, route)) = Record::deserialize(&mut records) {
            self.pairs.push(pair);
            self.distances.push(distance);
            (self.routes.iter_mut()).for_each(|routes| routes.push((*decode(route)).into()));
            self.route_bytes += route.len();
            if self.pairs.len() == GROUP_ROWS || self.route_bytes >= GROUP_ROUTE_BYTES {
                self.end_group().map_err(failure)?;
                self.file.flush().map_err(|error| output.failure(error))?;
                output.put(&std::mem::take(self.file.inner_mut()))?;
            }
        }
        Ok(())
    }

    fn end_group(&mut self) -> Encoded<()> {
        let mut group = self.file.next_row_group()?;
        for end in 0..2 {
            let ids = self.pairs.iter().map(|pair| pair[end] as usize);
            match &self.values {
                Values::Integers(all) => {
                    put::<Int64Type>(&mut group, &memory::collect(ids.map(|id| all[id])))
                }
                Values::Names(all) => put::<ByteArrayType>(
                    &mut group,
                    &memory::collect(ids.map(|id| all[id].clone())),
                ),
            }?;
        }
        put::<DoubleType>(&mut group, &self.distances)?;
        if let Some(routes) = &mut self.routes {
            put::<ByteArrayType>(&mut group, &std::mem::take(routes))?;
        }
        self.pairs.clear();
        self.distances.clear();
        self.route_bytes = 0;
        group.close().map(drop)
    }

    pub fn finish(mut self, output: &mut Output) -> Result<()> {
        if !self.pairs.is_empty() {
            self.end_group().map_err(failure)?;
        }
        output.put(&self.file.into_inner().map_err(failure)?)
    }
}
