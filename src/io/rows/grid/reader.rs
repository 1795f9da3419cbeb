//! Reads the cells of a matrix as rows.
//!
//! A cell's place is the number of its line, above enough bits for its position in the line.

use std::ops::Range;

use super::cells::{Cells, Outline, Part};
use crate::error::Result;
use crate::graph::edge::RowId;
use crate::graph::labels::label::Label;
use crate::graph::sharded::source::RowSink;
use crate::io::bytes::content::Content;
use crate::io::bytes::encoding::decode;
use crate::io::options::ReadOptions;
use crate::io::rows::columns::Columns;
use crate::io::rows::gathered::Vertices;
use crate::io::rows::lines::fields::{Fields, lines, words};
use crate::io::rows::lines::words::push_number;
use crate::io::rows::number::{any_real, is_missing};
use crate::io::rows::record::Parsed;
use crate::io::rows::stripe::{Extent, MOST_PLACES, Stripe};
use crate::io::rows::table::Table;
use crate::io::rows::tally::Tally;
use crate::io::rows::weighed::Weighed;
use crate::io::rows::weigher::Weigher;

/// What the lines and the positions of a matrix are called.
pub(crate) enum Naming {
    /// Numbers from this one.
    From(u64),
    Listed(Vec<String>),
    /// Those of the rows, and of the columns.
    Sides([Vec<String>; 2]),
}

pub(crate) struct Grid {
    content: Content,
    pub(super) outline: Outline,
    cells: Cells,
    naming: Naming,
    columns: Columns,
    weigher: Weigher,
    is_directed: bool,
    /// Its lines are the matrix's columns.
    pub is_by_column: bool,
    pub zeros_are_edges: bool,
    /// A cell without a value, or with an infinite one, is no edge.
    pub has_gaps: bool,
    /// The cells before the diagonal repeat those after it, and are not read.
    pub is_mirrored: bool,
    /// A cell stands for an edge each way.
    pub is_symmetric: bool,
    /// The diagonal's cells are loops, rather than nothing.
    pub has_loops: bool,
}

/// A worker's buffers.
#[derive(Default)]
pub(crate) struct Scratch {
    bytes: Vec<u8>,
    fields: Fields,
}

impl Grid {
    pub fn new(
        content: Content,
        (outline, cells): (Outline, Cells),
        naming: Naming,
        columns: &Columns,
        options: &ReadOptions,
    ) -> Result<Self> {
        if outline.lines >= MOST_PLACES >> outline.bits() {
            return Err(content.error(format!("a matrix may have {MOST_PLACES} cells")));
        }
        Ok(Self {
            content,
            outline,
            cells,
            naming,
            columns: columns.clone(),
            weigher: Weigher::new(options),
            is_directed: options.direction.is_directed(),
            is_by_column: false,
            zeros_are_edges: options.zeros_as_edges.unwrap_or(false),
            has_gaps: false,
            is_mirrored: false,
            is_symmetric: outline.part != Part::Full,
            has_loops: false,
        })
    }

    /// Stripes hold whole lines.
    pub fn extent(&self, workers: usize) -> Extent {
        let bits = self.outline.bits();
        Extent::new(
            0..self.outline.lines << bits,
            workers,
            bits.max(8),
            bits.max(15),
        )
    }

    /// Calls `each` with the position and the text of every cell of a line.
    pub(super) fn visit(
        &self,
        line: u64,
        Scratch { bytes, fields }: &mut Scratch,
        mut each: impl FnMut(u64, &[&[u8]]) -> Parsed<()>,
    ) -> Result<()> {
        let (mut positions, index) = (self.outline.positions(line), line as usize);
        let mut load = |place: Range<u64>| {
            bytes.resize((place.end - place.start) as usize, 0);
            self.content.read_at(place.start, bytes)
        };
        let failed = |at: u64, position: u64, cause: String| {
            let [row, column] = self.ends(line, position).map(|index| index + 1);
            (self.content).error_at(
                at,
                format!("row {row}, column {column} of the matrix: {cause}"),
            )
        };
        match &self.cells {
            Cells::Words(starts) => {
                load(starts[index]..starts[index + 1])?;
                let data = lines(bytes).filter(|(_, text)| !text.starts_with(b"%"));
                let mut values =
                    data.flat_map(|(at, text)| words(text).map(move |word| (at, word)));
                positions.try_for_each(|position| {
                    let (mut cell, mut at) = ([&b""[..]; 2], 0);
                    for value in &mut cell[..self.outline.depth] {
                        (at, *value) = values.next().unwrap_or_default();
                    }
                    each(position, &cell[..self.outline.depth])
                        .map_err(|cause| failed(starts[index] + at as u64, position, cause))
                })
            }
            Cells::Fields {
                places,
                separator,
                skip,
                notation,
            } => {
                load(places[index].clone())?;
                let at = places[index].start;
                // PHYLIP's rows may run over several lines.
                if memchr::memchr(b'\n', bytes).is_some() {
                    let ends = bytes
                        .iter_mut()
                        .filter(|byte| matches!(byte, b'\r' | b'\n'));
                    ends.for_each(|byte| *byte = b' ');
                }
                (fields.split(bytes, 0, *separator))
                    .map_err(|cause| self.content.error_at(at, cause))?;
                let first = positions.start;
                positions.try_for_each(|position| {
                    let field = fields.get(bytes, skip + (position - first) as usize);
                    (notation
                        .with_point(&field)
                        .and_then(|cell| each(position, &[&cell])))
                    .map_err(|cause| failed(at, position, cause))
                })
            }
            Cells::Computed(distance) => positions.try_for_each(|position| {
                bytes.clear();
                push_number(bytes, distance(index, position as usize));
                each(position, &[bytes]).map_err(|cause| {
                    self.content
                        .error(format!("points {} and {}: {cause}", line + 1, position + 1))
                })
            }),
        }
    }

    /// The row and the column of a cell.
    fn ends(&self, line: u64, position: u64) -> [u64; 2] {
        if self.is_by_column {
            [position, line]
        } else {
            [line, position]
        }
    }

    fn label(&self, side: usize, index: u64) -> Label<'_> {
        match &self.naming {
            Naming::From(first) => Label::Number(first + index),
            Naming::Listed(names) => Label::parse(names[index as usize].as_bytes()),
            Naming::Sides(sides) => Label::Name(sides[side][index as usize].as_bytes()),
        }
    }

    fn is_edge(&self, cell: &[&[u8]]) -> bool {
        match any_real(cell[0]) {
            Some(0.0) => {
                self.zeros_are_edges || cell[1..].iter().any(|part| any_real(part) != Some(0.0))
            }
            Some(f64::INFINITY) => !self.has_gaps || self.weigher.has_transform(),
            Some(value) if !value.is_nan() => true,
            _ => !(self.has_gaps && is_missing(&self.weigher.fill_bytes(cell[0]))),
        }
    }

    pub fn scan(
        &self,
        stripe: &mut Stripe,
        scratch: &mut Scratch,
        sink: &mut impl RowSink,
        tally: &mut Tally,
    ) -> Result<()> {
        let (bits, is_square) = (
            self.outline.bits(),
            !matches!(self.naming, Naming::Sides(_)),
        );
        for line in stripe.range.start >> bits..stripe.range.end >> bits {
            if let Naming::Listed(_) = self.naming {
                sink.vertex(self.label(0, line));
            }
            self.visit(line, scratch, |position, cell| {
                let is_loop = is_square && position == line;
                if is_loop && !self.has_loops
                    || self.is_mirrored && position < line
                    || !self.is_edge(cell)
                {
                    return Ok(());
                }
                let written = (self.columns.used_weight())
                    .map(|column| cell.get(column - 2).copied().unwrap_or(b""));
                let length = match written {
                    Some(text) if is_loop => self.weigher.weigh_diagonal(text, tally)?,
                    Some(text) => self.weigher.weigh(text, tally)?,
                    None => Some(1.0),
                };
                tally.rows += 1;
                if let Some(length) = length {
                    let [row, column] = self.ends(line, position);
                    let weighed = Weighed {
                        ends: [self.label(0, row), self.label(1, column)],
                        length,
                        written,
                        row: stripe.base + (line << bits | position),
                        leads_both_ways: self.is_directed && self.is_symmetric,
                    };
                    weighed.give(sink, tally);
                }
                Ok(())
            })?;
            stripe.range.start = (line + 1) << bits;
        }
        Ok(())
    }

    /// Calls `each` with the row, the column and the text of some cells.
    fn pick(
        &self,
        stripe: &Stripe,
        rows: &[RowId],
        scratch: &mut Scratch,
        mut each: impl FnMut([u64; 2], &[&[u8]]),
    ) -> Result<()> {
        let bits = self.outline.bits();
        for rows in rows.chunk_by(|a, b| a >> bits == b >> bits) {
            let (line, mut rows) = ((rows[0] - stripe.base) >> bits, rows.iter().peekable());
            self.visit(line, scratch, |position, cell| {
                while rows
                    .next_if_eq(&&(stripe.base + (line << bits | position)))
                    .is_some()
                {
                    each(self.ends(line, position), cell);
                }
                Ok(())
            })?;
        }
        Ok(())
    }

    /// Some cells as lines `row column value`, counted from 1.
    pub fn copy(&self, stripe: &Stripe, rows: &[RowId], scratch: &mut Scratch) -> Result<Vec<u8>> {
        let mut text = Vec::new();
        self.pick(stripe, rows, scratch, |[row, column], cell| {
            text.extend(
                format!("{} {} {}\n", row + 1, column + 1, decode(&cell.join(&b' '))).bytes(),
            );
        })?;
        Ok(text)
    }

    pub fn table(&self, stripe: &Stripe, rows: &[RowId], scratch: &mut Scratch) -> Result<Table> {
        let mut table = Table::new(self.columns.all.len());
        self.pick(stripe, rows, scratch, |ends, cell| {
            for (side, index) in ends.into_iter().enumerate() {
                match self.label(side, index) {
                    Label::Number(number) => table.push(itoa::Buffer::new().format(number)),
                    Label::Name(name) => table.push(&decode(name)),
                }
            }
            for column in 2..self.columns.all.len() {
                table.push(
                    &self
                        .weigher
                        .fill(&decode(cell.get(column - 2).unwrap_or(&&b""[..]))),
                );
            }
        })?;
        Ok(table)
    }

    pub fn vertices(&self) -> Vertices {
        let mut vertices = Vertices::default();
        if let Naming::Listed(names) = &self.naming {
            names.iter().for_each(|name| vertices.table.push(name));
        }
        vertices
    }
}
