//! One open file of the input, whatever its format.

use std::path::PathBuf;

use crate::error::{Error, Result};
use crate::graph::edge::RowId;
use crate::graph::sharded::source::RowSink;
#[cfg(feature = "io-parquet")]
use crate::io::formats::parquet;
#[cfg(feature = "io-parquet")]
use crate::io::formats::parquet::read::ParquetFile;
use crate::io::rows::document::Document;
use crate::io::rows::file_shape::Shape;
use crate::io::rows::gathered::Vertices;
use crate::io::rows::grid::reader::{self, Grid};
use crate::io::rows::lines::line_file::{self, LineFile};
use crate::io::rows::stripe::{Extent, Stripe};
use crate::io::rows::table::Table;
use crate::io::rows::tally::Tally;

pub(crate) struct Part {
    pub shape: Shape,
    /// Its path, or that within its archive.
    pub path: PathBuf,
    pub wrappers: Vec<&'static str>,
    pub body: Body,
}

pub(crate) enum Body {
    Lines(Box<LineFile>),
    Document(Box<Document>),
    Grid(Box<Grid>),
    #[cfg(feature = "io-parquet")]
    Parquet(Box<ParquetFile>),
}

/// What a worker keeps from one stripe to the next.
#[derive(Default)]
pub(crate) struct Scratch {
    lines: line_file::Scratch,
    grid: reader::Scratch,
    #[cfg(feature = "io-parquet")]
    parquet: parquet::read::Scratch,
}

impl Part {
    /// The vertices that it lists.
    pub fn vertices(&self) -> Vertices {
        match &self.body {
            Body::Document(document) => document.vertices(),
            Body::Grid(grid) => grid.vertices(),
            _ => Vertices::default(),
        }
    }

    pub fn extent(&self, workers: usize) -> Extent {
        match &self.body {
            Body::Lines(file) => Extent::new(file.body.clone(), workers, 12, 19),
            Body::Document(document) => Extent::new(document.body(), workers, 8, 15),
            Body::Grid(grid) => grid.extent(workers),
            #[cfg(feature = "io-parquet")]
            Body::Parquet(file) => Extent {
                body: file.body(),
                shift: parquet::write::STRIPE_SHIFT,
            },
        }
    }

    /// What a stripe does to the state of being within quotes.
    pub fn survey(&self, stripe: &Stripe, scratch: &mut Scratch) -> [bool; 2] {
        match &self.body {
            Body::Lines(file) => file.survey(stripe.range.clone(), &mut scratch.lines),
            _ => [false, true],
        }
    }

    /// Gives `sink` a block of rows, and takes them off the front of `stripe`.
    pub fn scan(
        &self,
        stripe: &mut Stripe,
        scratch: &mut Scratch,
        sink: &mut impl RowSink,
        tally: &mut Tally,
    ) -> Result<()> {
        match &self.body {
            Body::Lines(file) => file.scan(stripe, &mut scratch.lines, sink, tally)?,
            Body::Document(document) => document.scan(stripe, sink, tally),
            Body::Grid(grid) => grid.scan(stripe, &mut scratch.grid, sink, tally)?,
            #[cfg(feature = "io-parquet")]
            Body::Parquet(file) => file.scan(stripe, &mut scratch.parquet, sink, tally)?,
        }
        Ok(())
    }

    /// An error in the row at `place`, if the file is one of rows.
    pub fn error_at(&self, place: u64, cause: &str) -> Option<Error> {
        match &self.body {
            Body::Lines(file) => Some(file.content.error_at(place, cause)),
            #[cfg(feature = "io-parquet")]
            Body::Parquet(file) => Some(file.error_at(place, cause)),
            _ => None,
        }
    }

    /// Some rows of a stripe, in the file's own format.
    pub fn copy(&self, stripe: &Stripe, rows: &[RowId], scratch: &mut Scratch) -> Result<Vec<u8>> {
        match &self.body {
            Body::Lines(file) => file.copy(stripe, rows, &mut scratch.lines),
            Body::Document(document) => Ok(document.copy(stripe, rows)),
            Body::Grid(grid) => grid.copy(stripe, rows, &mut scratch.grid),
            #[cfg(feature = "io-parquet")]
            Body::Parquet(file) => file.copy(stripe, rows, &mut scratch.parquet),
        }
    }

    /// Some rows of a stripe, as cells.
    pub fn table(&self, stripe: &Stripe, rows: &[RowId], scratch: &mut Scratch) -> Result<Table> {
        match &self.body {
            Body::Lines(file) => file.table(stripe, rows, &mut scratch.lines),
            Body::Document(document) => Ok(document.table(stripe, rows)),
            Body::Grid(grid) => grid.table(stripe, rows, &mut scratch.grid),
            #[cfg(feature = "io-parquet")]
            Body::Parquet(file) => file.table(stripe, rows, &mut scratch.parquet),
        }
    }
}
