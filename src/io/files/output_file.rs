//! The writing of one output file, by copying rows or by converting them to another format.

use std::path::Path;

use crate::error::Result;
use crate::graph::edge::Direction;
use crate::io::bytes::output::Output;
use crate::io::format::Format;
#[cfg(feature = "io-parquet")]
use crate::io::formats::parquet::write::{Encoder, Splicer};
use crate::io::formats::{
    csv, dimacs, edge_list, gml, konect, matrix_market, metis, pajek, steinlib,
};
use crate::io::rows::columns::{Columns, Kind};
use crate::io::rows::file_shape::Shape;
use crate::io::rows::gathered::{Gathered, Vertices};
use crate::io::rows::table::Table;
use crate::runtime::monitor::checkpoint;

pub(crate) struct Writer {
    output: Output,
    way: Way,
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

/// A table as the rows of a format that [`is_streamed`].
pub(crate) fn text_rows(format: Format, columns: &Columns, table: &Table) -> Result<Vec<u8>> {
    let mut text = Vec::new();
    for row in table.rows() {
        match format {
            Format::EdgeList => edge_list::write_row(row, columns, &mut text)?,
            _ => csv::write_row(row.cells(), separator(format), &mut text),
        }
    }
    Ok(text)
}

impl Writer {
    /// A file in the input's format, which will get `rows` rows.
    pub fn copying(path: Option<&Path>, shape: &Shape, rows: u64) -> Result<Self> {
        let mut output = Output::create(path)?;
        #[cfg(feature = "io-parquet")]
        if shape.format == Format::Parquet {
            let way = Way::Spliced(Box::new(Splicer::new(&shape.frame.header)?));
            return Ok(Self { output, way });
        }
        output.put(&shape.frame.header_for(rows))?;
        let way = Way::Text(shape.frame.trailer.clone());
        Ok(Self { output, way })
    }

    pub fn converting(
        path: Option<&Path>,
        format: Format,
        columns: &Columns,
        vertices: Vertices,
        direction: Direction,
    ) -> Result<Self> {
        format.check("the output")?;
        let mut output = Output::create(path)?;
        if matches!(format, Format::Csv | Format::Tsv) {
            let (names, mut header) = (columns.all.iter().map(|column| &*column.name), Vec::new());
            csv::write_row(names, separator(format), &mut header);
            output.put(&header)?;
        }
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
                    }),
                )
            }
        };
        Ok(Self { output, way })
    }

    /// Takes what a worker made of a stripe: text, a Parquet file, or else an encoded table.
    pub fn put(&mut self, piece: &[u8]) -> Result<()> {
        checkpoint();
        match &mut self.way {
            Way::Text(_) | Way::Rows(..) => self.output.put(piece),
            #[cfg(feature = "io-parquet")]
            Way::Spliced(splicer) => splicer.append(piece, &mut self.output),
            _ => self.put_table(&Table::from_bytes(piece)),
        }
    }

    pub fn put_table(&mut self, table: &Table) -> Result<()> {
        match &mut self.way {
            Way::Rows(format, columns) => self.output.put(&text_rows(*format, columns, table)?)?,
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
    pub fn finish(self) -> Result<Output> {
        let Self { mut output, way } = self;
        match way {
            Way::Text(trailer) => output.put(&trailer)?,
            Way::Rows(..) => {}
            Way::Gathered(format, graph) => write_whole(format, &graph, &mut output)?,
            #[cfg(feature = "io-parquet")]
            Way::Spliced(splicer) => splicer.finish(&mut output)?,
            #[cfg(feature = "io-parquet")]
            Way::Encoded(encoder) => encoder.finish(&mut output)?,
        }
        output.close().map(|()| output)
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
        Format::Gml => gml::write,
        Format::Pajek => pajek::write,
        _ => unreachable!("other formats are written as the rows come"),
    };
    write(graph, output)
}
