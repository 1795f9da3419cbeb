//! The writing of one output file, by copying rows or by converting them to another format.

use std::path::Path;

use super::reread::Reread;
use crate::error::Result;
use crate::graph::edge::Direction;
use crate::io::bytes::limit::SizeLimit;
use crate::io::bytes::output::Output;
use crate::io::format::Format;
#[cfg(feature = "io-parquet")]
use crate::io::formats::parquet::write::{Encoder, Splicer};
use crate::io::formats::{
    adjacency, csv, dimacs, edge_list, gml, json, konect, matrix_market, metis, pajek, steinlib,
};
use crate::io::options::ReadOptions;
use crate::io::rows::columns::{Columns, Kind};
use crate::io::rows::file_shape::Shape;
use crate::io::rows::gathered::{Gathered, Vertices, cannot_hold};
use crate::io::rows::lines::fields::survives;
use crate::io::rows::table::Table;
use crate::runtime::monitor::checkpoint;

pub(crate) struct Writer {
    output: Output,
    way: Way,
    /// The first rows, until it is known whether they need a comment above them.
    held: Option<Reread>,
    /// The next piece that is not empty starts with a comma too many.
    skips_comma: bool,
    pub changes: Changes,
}

/// What was added to the rows, so that they do no harm and read back the same, or chosen for them.
#[derive(Clone, Copy, Default)]
pub(crate) struct Changes {
    /// The cells that got an apostrophe.
    pub formulas: u64,
    /// The files that got a comment.
    pub pins: u64,
    /// The files that were converted to JSON, where the list of edges has two usual names.
    pub json_files: u64,
}

impl Changes {
    pub fn notices(self) -> Vec<String> {
        let Self {
            formulas,
            pins,
            json_files,
        } = self;
        let notices = [
            (formulas, format!("cells that got a leading apostrophe, lest a spreadsheet run them: {formulas}")),
            (pins, "the output opens with a comment that says how to read it, as its first rows would mislead".to_owned()),
            (json_files, "the output lists its edges under `edges`, where D3 and NetworkX before 3.6 look for `links`; give node_link_graph edges=\"edges\"".to_owned()),
        ];
        notices
            .into_iter()
            .filter(|(count, _)| *count > 0)
            .map(|(_, notice)| notice)
            .collect()
    }
}

/// What is to be written.
#[derive(Clone, Copy)]
pub(crate) struct Target<'a> {
    pub path: Option<&'a Path>,
    /// The number of rows, or 0 if it is not known.
    pub rows: u64,
    /// What whoever reads it again is expected to say, if it is meant to be read as a graph.
    pub reader: Option<&'a ReadOptions>,
    pub limit: SizeLimit,
    /// Nothing is written, and only the errors count.
    pub is_rehearsal: bool,
}

enum Way {
    /// Pieces are text, to be followed by this.
    Text(Vec<u8>),
    /// Each table is written as it comes.
    Rows(Format, Columns),
    /// Nothing is written until all tables are in.
    Gathered(Format, Box<Gathered>),
    #[cfg(feature = "io-parquet")]
    Spliced(Box<Splicer>),
    #[cfg(feature = "io-parquet")]
    Encoded(Box<Encoder>),
}

/// Whether a format is rows of text that can be made one table at a time, by any worker.
pub(crate) fn is_streamed(format: Format) -> bool {
    matches!(format, Format::EdgeList | Format::Csv | Format::Tsv)
}

fn separator(format: Format) -> u8 {
    if format == Format::Tsv { b'\t' } else { b',' }
}

/// A table as the rows of a format that [`is_streamed`]. It counts the `formulas` among its cells.
pub(crate) fn text_rows(
    format: Format,
    columns: &Columns,
    table: &Table,
    formulas: &mut u64,
) -> Result<Vec<u8>> {
    let mut text = Vec::new();
    for row in table.rows() {
        let ends = [columns.source, columns.target].map(|end| row.cell(end));
        if format == Format::EdgeList {
            edge_list::write_row(row, columns, &mut text)?;
        } else if let Some(name) = ends.iter().find(|name| !survives(name.as_bytes())) {
            return Err(cannot_hold(format.title(), name, "the input's own format"));
        } else {
            let start = text.len();
            *formulas += csv::write_row(row.cells(), separator(format), &mut text);
            if csv::repeats_header(row, columns) {
                csv::set_apart(&mut text, start, separator(format));
            }
        }
    }
    Ok(text)
}

impl Writer {
    fn new(target: Target<'_>, way: Way) -> Result<Self> {
        Ok(Self {
            output: match target.is_rehearsal {
                true => Output::rehearsal(),
                false => Output::create(target.path)?,
            },
            way,
            held: None,
            skips_comma: false,
            changes: Changes::default(),
        })
    }

    /// A file in the input's format.
    pub fn copying(target: Target<'_>, shape: &Shape) -> Result<Self> {
        #[cfg(feature = "io-parquet")]
        if shape.format == Format::Parquet {
            return Self::new(
                target,
                Way::Spliced(Box::new(Splicer::new(&shape.frame.header)?)),
            );
        }
        let mut writer = Self::new(target, Way::Text(shape.frame.trailer.clone()))?;
        if let Some(options) = target.reader.filter(|_| is_streamed(shape.format)) {
            writer.held = Some(Reread::new(target.path, options, shape, target.rows));
        }
        writer.put_text(&shape.frame.header_for(target.rows))?;
        writer.skips_comma = shape.frame.has_commas;
        Ok(writer)
    }

    pub fn converting(
        target: Target<'_>,
        format: Format,
        columns: &Columns,
        vertices: Vertices,
        direction: Direction,
    ) -> Result<Self> {
        format.check_written(columns.weighted)?;
        let way = match format {
            _ if is_streamed(format) => Way::Rows(format, columns.clone()),
            #[cfg(feature = "io-parquet")]
            Format::Parquet => Way::Encoded(Box::new(Encoder::new(columns))),
            _ => {
                let (columns, edges) = (columns.clone(), Table::new(columns.all.len()));
                Way::Gathered(
                    format,
                    Box::new(Gathered {
                        columns,
                        edges,
                        direction,
                        vertices,
                        limit: target.limit,
                    }),
                )
            }
        };
        let mut writer = Self::new(target, way)?;
        let separator = matches!(format, Format::Csv | Format::Tsv).then(|| separator(format));
        if let Some(options) = target.reader.filter(|_| is_streamed(format)) {
            let plain = Columns::plain(columns.weighted, false);
            let mut shape = Shape::new(format, separator.map_or(plain, |_| columns.clone()));
            (shape.separator, shape.has_header) = (separator, separator.is_some());
            writer.held = Some(Reread::new(target.path, options, &shape, target.rows));
        }
        if let Some(separator) = separator {
            let (names, mut header) = (columns.all.iter().map(|column| &*column.name), Vec::new());
            writer.changes.formulas += csv::write_row(names, separator, &mut header);
            writer.put_text(&header)?;
        }
        Ok(writer)
    }

    fn put_text(&mut self, text: &[u8]) -> Result<()> {
        let skipped = !text.is_empty() && std::mem::take(&mut self.skips_comma);
        let Some(held) = &mut self.held else {
            return self.output.put(&text[usize::from(skipped)..]);
        };
        held.text.extend_from_slice(text);
        if held.is_full() {
            self.release()
        } else {
            Ok(())
        }
    }

    fn release(&mut self) -> Result<()> {
        let Some(held) = self.held.take() else {
            return Ok(());
        };
        if let Some(pin) = held.pin() {
            self.changes.pins += 1;
            self.output.put(pin.as_bytes())?;
        }
        self.output.put(&held.text)
    }

    /// Takes what a worker made of a stripe: text, a Parquet file, or else an encoded table.
    pub fn put(&mut self, piece: &[u8]) -> Result<()> {
        checkpoint();
        match &mut self.way {
            Way::Text(_) | Way::Rows(..) => self.put_text(piece),
            #[cfg(feature = "io-parquet")]
            Way::Spliced(splicer) => splicer.append(piece, &mut self.output),
            _ => self.put_table(&Table::from_bytes(piece)),
        }
    }

    pub fn put_table(&mut self, table: &Table) -> Result<()> {
        match &mut self.way {
            Way::Rows(format, columns) => {
                let text = text_rows(*format, columns, table, &mut self.changes.formulas)?;
                self.put_text(&text)?;
            }
            Way::Gathered(_, graph) => graph.edges.append(table),
            #[cfg(feature = "io-parquet")]
            Way::Encoded(encoder) => encoder.append(table)?,
            _ => unreachable!("a copy is not made from tables"),
        }
        Ok(())
    }

    /// The types of the columns, where they are inferred from the rows.
    pub fn kinds(&mut self) -> &mut [Kind] {
        match &mut self.way {
            #[cfg(feature = "io-parquet")]
            Way::Encoded(encoder) => &mut encoder.kinds,
            _ => &mut [],
        }
    }

    /// Writes the last byte, and leaves the file to be committed.
    pub fn finish(mut self) -> Result<(Output, Changes)> {
        self.release()?;
        self.changes.json_files = u64::from(matches!(self.way, Way::Gathered(Format::Json, _)));
        let Self {
            mut output,
            way,
            changes,
            ..
        } = self;
        match way {
            Way::Text(trailer) => output.put(&trailer)?,
            Way::Rows(..) => {}
            Way::Gathered(format, graph) => write_whole(format, &graph, &mut output)?,
            #[cfg(feature = "io-parquet")]
            Way::Spliced(splicer) => splicer.finish(&mut output)?,
            #[cfg(feature = "io-parquet")]
            Way::Encoded(encoder) => encoder.finish(&mut output)?,
        }
        output.close().map(|()| (output, changes))
    }
}

fn write_whole(format: Format, graph: &Gathered, output: &mut Output) -> Result<()> {
    let write = match format {
        Format::Konect => konect::write,
        Format::MatrixMarket => matrix_market::write,
        Format::Dimacs => dimacs::write,
        Format::SteinLib => steinlib::write,
        Format::Metis => metis::write,
        #[cfg(feature = "io-graphml")]
        Format::GraphMl => crate::io::formats::graphml::write,
        #[cfg(feature = "io-graphml")]
        Format::Gexf => crate::io::formats::gexf::write,
        Format::Json => json::write,
        Format::AdjacencyList => adjacency::write,
        Format::Gml => gml::write,
        Format::Pajek => pajek::write,
        _ => unreachable!("other formats are written as the rows come"),
    };
    write(graph, output)
}
