//! Points in the columns of a Parquet file.

use super::table::{PointTable, Progress, RawPoints};
use super::text::no_number;
use crate::error::{Error, Result};
use crate::io::bytes::content::Content;
use crate::io::detect::coordinates::{ChosenColumns, Heading};
use crate::io::formats::parquet::cell::{Cell, Meaning};
use crate::io::formats::parquet::read::ParquetFile;
use crate::io::options::ReadOptions;
use crate::io::rows::number::real;
use crate::io::rows::record::Parsed;

pub(super) struct ParquetTable {
    name: String,
    file: ParquetFile,
    heading: Heading,
    columns: ChosenColumns,
}

impl ParquetTable {
    pub fn open(content: Content, options: &ReadOptions) -> Result<Self> {
        let name = content.name.clone();
        let file = ParquetFile::open(content, &Vec::new(), options)?;
        let names = file.columns().into_iter().map(|column| column.name);
        let heading = Heading {
            names: names.collect(),
        };
        let columns = heading.choose(options);
        Ok(Self {
            columns: columns.map_err(|cause| Error::input(format!("{name}: {cause}")))?,
            name,
            file,
            heading,
        })
    }

    /// `text` is room for a value that is not stored as a plain number.
    fn coordinate(
        &self,
        column: usize,
        (cell, meaning): (Cell<'_>, Meaning),
        text: &mut String,
    ) -> Parsed<f64> {
        match (cell, meaning) {
            (Cell::Real(value), Meaning::Plain) => Ok(value),
            (Cell::Integer(value), Meaning::Plain) => Ok(value as f64),
            _ => {
                text.clear();
                meaning.write(cell, text);
                let field = text.trim_ascii().as_bytes();
                real(field).ok_or_else(|| no_number(field, &self.heading.title(column)))
            }
        }
    }
}

impl PointTable for ParquetTable {
    fn format(&self) -> String {
        "Parquet".to_owned()
    }

    fn columns(&self) -> (&Heading, &ChosenColumns) {
        (&self.heading, &self.columns)
    }

    fn read(&self, points: &mut RawPoints, progress: Progress<'_>) -> Result<()> {
        let ChosenColumns {
            coordinates, id, ..
        } = &self.columns;
        let chosen = coordinates.iter().chain(id).copied().collect();
        let mut text = String::new();
        self.file.for_batches(chosen, |rows, columns| {
            for (at, place) in rows.clone().enumerate() {
                let mut cells = columns.iter().map(|(cells, meaning)| (cells[at], *meaning));
                for (&column, cell) in coordinates.iter().zip(&mut cells) {
                    let value = self.coordinate(column, cell, &mut text);
                    (points.coordinates).push(value.map_err(|cause| self.error_at(place, &cause))?);
                }
                if let Some((cell, meaning)) = cells.next() {
                    text.clear();
                    if !matches!(cell, Cell::Real(id) if id.is_nan()) {
                        meaning.write(cell, &mut text);
                    }
                    points.ids.push(text.trim_ascii());
                }
                points.places.push(place);
            }
            progress(rows.end as f64 / self.file.body().end as f64)
        })
    }

    fn error_at(&self, place: u64, cause: &str) -> Error {
        Error::input(format!("{}, row {}: {cause}", self.name, place + 1))
    }
}
