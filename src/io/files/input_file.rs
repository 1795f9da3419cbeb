//! One open file of the input, whatever its format.

use std::path::Path;

use crate::error::Result;
use crate::graph::edge::RowId;
use crate::graph::sharded::source::RowSink;
use crate::io::bytes::binary::unknown;
use crate::io::bytes::content::Content;
use crate::io::detect::delimited::{open_edge_list, open_separated};
use crate::io::detect::separator::separator;
use crate::io::detect::signature::{announced_format, may_be_metis};
use crate::io::format::Format;
use crate::io::formats::matrix_market::{self, Entries};
#[cfg(feature = "io-parquet")]
use crate::io::formats::parquet;
#[cfg(feature = "io-parquet")]
use crate::io::formats::parquet::read::ParquetFile;
use crate::io::formats::{dimacs, gml, konect, metis, pajek, steinlib};
use crate::io::options::ReadOptions;
use crate::io::rows::document::Document;
use crate::io::rows::file_shape::Shape;
use crate::io::rows::lines::head;
use crate::io::rows::lines::line_file::{self, LineFile};
use crate::io::rows::stripe::{Extent, Stripe};
use crate::io::rows::table::Table;
use crate::io::rows::tally::Tally;

pub(crate) struct Part {
    pub shape: Shape,
    pub wrappers: Vec<&'static str>,
    pub body: Body,
}

pub(crate) enum Body {
    Lines(Box<LineFile>),
    Document(Box<Document>),
    #[cfg(feature = "io-parquet")]
    Parquet(Box<ParquetFile>),
}

/// What a worker keeps from one stripe to the next.
#[derive(Default)]
pub(crate) struct Scratch {
    lines: line_file::Scratch,
    #[cfg(feature = "io-parquet")]
    parquet: parquet::read::Scratch,
}

fn of_lines((shape, file): (Shape, LineFile)) -> (Shape, Body) {
    (shape, Body::Lines(Box::new(file)))
}

fn of_document((shape, document): (Shape, Document)) -> (Shape, Body) {
    (shape, Body::Document(Box::new(document)))
}

/// Reads a file in a known format.
fn open_as(format: Format, content: Content, options: &ReadOptions) -> Result<(Shape, Body)> {
    format.check(&content.name)?;
    match format {
        #[cfg(feature = "io-parquet")]
        Format::Parquet => {
            let (shape, file) = ParquetFile::open(content, options)?;
            return Ok((shape, Body::Parquet(Box::new(file))));
        }
        #[cfg(feature = "io-graphml")]
        Format::GraphMl => {
            return crate::io::formats::graphml::open(&content, options).map(of_document);
        }
        Format::Gml => return gml::open(&content, options).map(of_document),
        Format::Pajek => return pajek::open(&content, options).map(of_document),
        Format::Metis => return metis::open(&content, options).map(of_document),
        _ => {}
    }
    let head = head::read(&content)?;
    let opened = match format {
        Format::MatrixMarket => {
            return Ok(match matrix_market::open(content, &head, options)? {
                (shape, Entries::Coordinate(file)) => (shape, Body::Lines(file)),
                (shape, Entries::Array(document)) => (shape, Body::Document(document)),
            });
        }
        Format::Konect => konect::open(content, &head, options),
        Format::Dimacs => dimacs::open(content, &head, options),
        Format::SteinLib => steinlib::open(content, &head, options),
        Format::Tsv => open_separated(content, &head, b'\t', options),
        Format::Csv => {
            let separator = separator(&head, Some(format)).unwrap_or(b',');
            open_separated(content, &head, separator, options)
        }
        _ => open_edge_list(content, &head, options),
    };
    opened.map(of_lines)
}

/// Reads a file in the format that its content announces, or else that its name gives.
fn detect(content: Content, path: &Path, options: &ReadOptions) -> Result<(Shape, Body)> {
    let announced =
        |head: &[u8]| announced_format(head).map_err(|what| unknown(&content.name, what));
    if let Some(format) = announced(&content.read(0..1 << 16)?)? {
        return open_as(format, content, options);
    }
    let named = Format::of_path(path);
    let is_rows = |format: &Format| format.is_divisible() && *format != Format::Parquet;
    if let Some(format) = named.filter(|format| !is_rows(format)) {
        return open_as(format, content, options);
    }
    let head = head::read(&content)?;
    if let Some(format) = announced(&head)? {
        return open_as(format, content, options);
    } else if may_be_metis(&head)
        && let Ok(opened) = metis::open(&content, options)
    {
        return Ok(of_document(opened));
    }
    match separator(&head, named) {
        Some(separator) => open_separated(content, &head, separator, options).map(of_lines),
        None => open_edge_list(content, &head, options).map(of_lines),
    }
}

impl Part {
    pub fn open(content: Content, path: &Path, options: &ReadOptions) -> Result<Self> {
        let wrappers = content.wrappers.clone();
        let (mut shape, body) = match options.format {
            Some(format) => open_as(format, content, options)?,
            None => detect(content, path, options)?,
        };
        if shape.is_directed && !options.direction.is_directed() {
            let notice =
                "the input is directed, and is read as undirected; ‹directed› follows its arcs";
            shape.notices.push(notice.to_owned());
        }
        Ok(Self {
            shape,
            wrappers,
            body,
        })
    }

    pub fn extent(&self, workers: usize) -> Extent {
        match &self.body {
            Body::Lines(file) => Extent::new(file.body.clone(), workers, 12, 19),
            Body::Document(document) => Extent::new(document.body(), workers, 8, 15),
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
            #[cfg(feature = "io-parquet")]
            Body::Parquet(file) => file.scan(stripe, &mut scratch.parquet, sink, tally)?,
        }
        Ok(())
    }

    /// Some rows of a stripe, in the file's own format.
    pub fn copy(&self, stripe: &Stripe, rows: &[RowId], scratch: &mut Scratch) -> Result<Vec<u8>> {
        match &self.body {
            Body::Lines(file) => file.copy(stripe, rows, &mut scratch.lines),
            Body::Document(document) => Ok(document.copy(stripe, rows)),
            #[cfg(feature = "io-parquet")]
            Body::Parquet(file) => file.copy(stripe, rows, &mut scratch.parquet),
        }
    }

    /// Some rows of a stripe, as cells.
    pub fn table(&self, stripe: &Stripe, rows: &[RowId], scratch: &mut Scratch) -> Result<Table> {
        match &self.body {
            Body::Lines(file) => file.table(stripe, rows, &mut scratch.lines),
            Body::Document(document) => Ok(document.table(stripe, rows)),
            #[cfg(feature = "io-parquet")]
            Body::Parquet(file) => file.table(stripe, rows, &mut scratch.parquet),
        }
    }
}
