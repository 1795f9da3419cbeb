//! From a path to a file that is ready to be read.

use std::cell::OnceCell;

use super::input_file::{Body, Part};
use crate::error::Result;
use crate::io::bytes::binary::Container;
use crate::io::bytes::content::Content;
use crate::io::bytes::listing::{Entry, Partition};
use crate::io::bytes::unpack::Opener;
use crate::io::detect::layout::{Layout, Subject};
use crate::io::detect::offer::Offer;
use crate::io::detect::pin;
use crate::io::format::Format;
use crate::io::formats::matrix_market::{self, Entries};
#[cfg(feature = "io-parquet")]
use crate::io::formats::parquet::read::ParquetFile;
use crate::io::formats::{
    adjacency, dimacs, gml, json, konect, matrix, metis, pajek, steinlib, tntp, tsplib,
};
#[cfg(feature = "io-graphml")]
use crate::io::formats::{gexf, graphml, xml};
use crate::io::options::ReadOptions;
use crate::io::rows::columns::Columns;
use crate::io::rows::document::Document;
use crate::io::rows::document::draft::Draft;
use crate::io::rows::file_shape::Shape;
use crate::io::rows::grid::reader::Grid;
use crate::io::rows::lines::head;
use crate::io::rows::lines::line_file::LineFile;
use crate::io::rows::lines::sample::ROWS;
use crate::io::rows::record::Parsed;

/// Opens a file, and Graphalytics' list of vertices if an archive has one beside it.
pub(crate) fn open(
    opener: &mut Opener,
    entry: &Entry,
    options: &ReadOptions,
) -> Result<(Part, Option<Content>)> {
    let content = opener.open(entry)?;
    match Container::of(&content.read(0..512)?) {
        #[cfg(feature = "io-archives")]
        Some(kind @ (Container::Zip | Container::Tar)) => {
            super::archives::open(opener, content, kind, options, &|content, options| {
                of_content(content, &entry.partition, options)
            })
        }
        #[cfg(not(feature = "io-archives"))]
        Some(kind @ (Container::Zip | Container::Tar)) => Err(
            crate::io::bytes::compression::left_out(&content.name, kind.title(), "archives"),
        ),
        _ => Ok((of_content(content, &entry.partition, options)?, None)),
    }
}

pub(crate) fn of_content(
    content: Content,
    partition: &Partition,
    options: &ReadOptions,
) -> Result<Part> {
    let options = &pin::applied(&content.read(0..256)?, options);
    let (wrappers, path, mut notices) =
        (content.wrappers.clone(), content.path.clone(), Vec::new());
    let as_metis = OnceCell::new();
    let subject = Subject {
        content: &content,
        partition,
        rows: None,
        is_metis: &|| {
            as_metis
                .get_or_init(|| open_document(Format::Metis, &content, options))
                .is_ok()
        },
    };
    let layout = subject.layout(options, &mut notices)?;
    let is_recoded = content.is_recoded();
    let (mut shape, body) = match (layout, as_metis.into_inner()) {
        (Layout::Format(Format::Metis), Some(Ok(opened))) => opened,
        (Layout::Format(format), _) => open_as(format, content, partition, options)?,
        (Layout::Lists(separator), _) => {
            let mut options = options.clone();
            options.delimiter = separator.map(char::from);
            open_document(Format::AdjacencyList, &content, &options)?
        }
        (Layout::Matrix(separator), _) => of_grid(matrix::open(content, separator, options)?),
        (Layout::Rows(rows, start), _) => of_lines((rows.0, LineFile::new(content, start, rows.1))),
    };
    shape.tally.recoded += u64::from(is_recoded);
    shape.notices.splice(..0, notices);
    if shape.is_directed && !options.direction.is_directed() {
        let notice =
            "the input is directed, and is read as undirected; ‹directed› follows its arcs";
        shape.notices.push(notice.to_owned());
    }
    Ok(Part {
        shape,
        path,
        wrappers,
        body,
    })
}

fn of_lines((shape, file): (Shape, LineFile)) -> (Shape, Body) {
    (shape, Body::Lines(Box::new(file)))
}

fn of_grid((shape, grid): (Shape, Grid)) -> (Shape, Body) {
    (shape, Body::Grid(Box::new(grid)))
}

/// Reads a file in a format that describes itself.
fn open_as(
    format: Format,
    content: Content,
    partition: &Partition,
    options: &ReadOptions,
) -> Result<(Shape, Body)> {
    format.check(&content.name)?;
    match format {
        Format::Parquet => return open_parquet(content, partition, options),
        Format::Xlsx => {
            return Err(content.error("it is no xlsx workbook, as those are zip archives"));
        }
        Format::Tsplib => return tsplib::open(content, options).map(of_grid),
        Format::Pajek | Format::Metis => return open_document(format, &content, options),
        _ if format.has_attributes() => return open_document(format, &content, options),
        _ => {}
    }
    let head = head::read(&content)?;
    let is_recoded = str::from_utf8(&head).is_err();
    let (mut shape, body) = match format {
        Format::MatrixMarket => match matrix_market::open(content, &head, options)? {
            (shape, Entries::Coordinate(file)) => (shape, Body::Lines(file)),
            (shape, Entries::Array(grid)) => (shape, Body::Grid(grid)),
        },
        Format::Konect => of_lines(konect::open(content, &head, options)?),
        Format::Dimacs => of_lines(dimacs::open(content, &head, options)?),
        Format::SteinLib => of_lines(steinlib::open(content, &head, options)?),
        _ => of_lines(tntp::open(content, &head, options, |names, options| {
            Offer::new(names, &|_| Vec::new()).choose_weight([0, 1], options, &mut Vec::new())
        })?),
    };
    shape.tally.recoded += u64::from(is_recoded);
    Ok((shape, body))
}

#[cfg(not(feature = "io-parquet"))]
fn open_parquet(_: Content, _: &Partition, _: &ReadOptions) -> Result<(Shape, Body)> {
    unreachable!("the build was checked to have the format")
}

#[cfg(feature = "io-parquet")]
fn open_parquet(
    content: Content,
    partition: &Partition,
    options: &ReadOptions,
) -> Result<(Shape, Body)> {
    let (mut file, mut notices) = (ParquetFile::open(content, partition, options)?, Vec::new());
    let sample = |column: usize| file.sample(column, ROWS);
    let mut offer = Offer::new(file.columns(), &sample);
    offer.own = file.stored_columns();
    let columns = offer.choose(options, &mut notices);
    let mut shape = file.take_columns(columns)?;
    shape.notices = notices;
    Ok((shape, Body::Parquet(Box::new(file))))
}

fn open_document(
    format: Format,
    content: &Content,
    options: &ReadOptions,
) -> Result<(Shape, Body)> {
    let text = match format {
        #[cfg(feature = "io-graphml")]
        Format::GraphMl | Format::Gexf => xml::text(content, options.size_limit)?,
        _ => content.text(options.size_limit)?,
    };
    let read = match format {
        #[cfg(feature = "io-graphml")]
        Format::GraphMl => graphml::read,
        #[cfg(feature = "io-graphml")]
        Format::Gexf => gexf::read,
        Format::Gml => gml::read,
        Format::Json => json::read,
        Format::Pajek => pajek::read,
        Format::Metis => metis::read,
        _ => adjacency::read,
    };
    let mut draft = read(content, &text, options)?;
    let columns = choose_weight(&mut draft, options).map_err(|cause| content.error(cause))?;
    let (mut shape, document) = Document::new(draft, format, columns, options)?;
    shape.tally.recoded = content.is_recoded().into();
    Ok((shape, Body::Document(Box::new(document.with_text(text)))))
}

fn choose_weight(draft: &mut Draft<'_>, options: &ReadOptions) -> Parsed<Columns> {
    if draft.edges.len() == 0 {
        return Ok(Columns::plain(false, true));
    } else if !draft.has_attributes {
        return Columns::after_ends(draft.edges.columns.len(), options);
    }
    draft.rename_clashes();
    let samples = OnceCell::new();
    let sample = |column: usize| samples.get_or_init(|| draft.edges.samples(ROWS))[column].clone();
    let mut offer = Offer::new(draft.edges.columns.clone(), &sample);
    offer.is_document = true;
    offer.choose_weight([0, 1], options, &mut draft.notices)
}
