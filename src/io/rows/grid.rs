//! A dense matrix, in which each cell may be an edge. Only the places of its lines are held.
//!
//! A cell's place is the number of its line, above enough bits for its position in the line.

use std::ops::Range;

use super::columns::Columns;
use super::gathered::Vertices;
use super::lines::fields::{Fields, lines, words};
use super::lines::syntax::Notation;
use super::lines::words::push_number;
use super::number::{foreign_real, is_missing, real};
use super::record::Parsed;
use super::stripe::{Extent, MOST_PLACES, Stripe};
use super::table::Table;
use super::tally::Tally;
use super::weighed::Weighed;
use super::weigher::Weigher;
use crate::error::Result;
use crate::graph::edge::RowId;
use crate::graph::hash::mix;
use crate::graph::labels::label::Label;
use crate::graph::sharded::source::RowSink;
use crate::io::bytes::content::Content;
use crate::io::bytes::encoding::{decode, quote};
use crate::io::options::ReadOptions;

/// Which cells a matrix stores.
#[derive(Clone, Copy)]
pub(crate) struct Outline {
    pub lines: u64,
    pub width: u64,
    pub part: Part,
    /// The numbers in a cell.
    pub depth: usize,
}

/// The cells of each line. A triangle says whether it has the diagonal.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Part {
    Full,
    Before(bool),
    After(bool),
}

impl Outline {
    pub fn square(size: u64, part: Part) -> Self {
        Self {
            lines: size,
            width: size,
            part,
            depth: 1,
        }
    }

    pub fn positions(self, line: u64) -> Range<u64> {
        match self.part {
            Part::Full => 0..self.width,
            Part::Before(has_diagonal) => 0..line + u64::from(has_diagonal),
            Part::After(has_diagonal) => line + u64::from(!has_diagonal)..self.width,
        }
    }

    fn bits(self) -> u32 {
        self.width.next_power_of_two().ilog2()
    }
}

pub(crate) enum Cells {
    /// Numbers between any blanks. Each line of the matrix starts at one of these offsets, and the
    /// last is the end.
    Words(Vec<u64>),
    /// A line of text for each line of the matrix, less the first `skip` fields.
    Fields {
        places: Vec<Range<u64>>,
        separator: Option<u8>,
        skip: usize,
    },
    Computed(Box<dyn Fn(usize, usize) -> f64 + Send + Sync>),
}

impl Cells {
    /// Finds the lines among the words from `start` on. They end with the file, or before a line of
    /// text that `is_end`.
    pub fn of_words(
        content: &Content,
        start: u64,
        outline: Outline,
        is_end: fn(&[u8]) -> bool,
    ) -> Result<Self> {
        let (mut starts, mut wanted, mut end) = (Vec::new(), 0, start.min(content.len()));
        // Opens lines until one lacks values.
        let mut open = |wanted: &mut u64, at: u64| {
            while *wanted == 0 && (starts.len() as u64) < outline.lines {
                let positions = outline.positions(starts.len() as u64);
                *wanted = (positions.end - positions.start) * outline.depth as u64;
                starts.push(at);
            }
            *wanted > 0
        };
        content.for_lines(start, |offset, line| {
            if is_end(line.trim_ascii()) {
                return Ok(false);
            }
            for word in words(line).filter(|_| !line.trim_ascii().starts_with(b"%")) {
                let at = offset + (word.as_ptr().addr() - line.as_ptr().addr()) as u64;
                if !open(&mut wanted, at) {
                    return Err(
                        content.error_at(at, "there are more values than the header declares")
                    );
                }
                (wanted, end) = (wanted - 1, at + word.len() as u64);
            }
            Ok(true)
        })?;
        if open(&mut wanted, end) {
            return Err(content.error(
                "there are fewer values than the header declares; the file may be truncated",
            ));
        }
        starts.push(end);
        Ok(Self::Words(starts))
    }
}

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
    outline: Outline,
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

/// What the cells off the diagonal are like.
pub(crate) struct Survey {
    pub is_symmetric: bool,
    /// One triangle has only zeros and gaps.
    pub is_one_sided: bool,
    /// There are only zeros and ones.
    pub is_binary: bool,
    pub has_zeros_between_twins: bool,
    pub zeros: u64,
    pub gaps: u64,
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
    fn visit(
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
            } => {
                load(places[index].clone())?;
                let (at, notation) = (places[index].start, Notation::usual(*separator));
                (fields.split(bytes, 0, *separator))
                    .map_err(|cause| self.content.error_at(at, cause))?;
                positions.try_for_each(|position| {
                    let field = fields.get(bytes, skip + position as usize);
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
        match real(cell[0]) {
            Some(0.0) => {
                self.zeros_are_edges || cell[1..].iter().any(|part| real(part) != Some(0.0))
            }
            Some(f64::INFINITY) => !self.has_gaps || self.weigher.has_transform(),
            Some(value) if !value.is_nan() => true,
            _ => !(self.has_gaps && is_missing(&self.weigher.fill_bytes(cell[0]))),
        }
    }

    /// Looks at every cell. Lines and triangles are compared by sums of hashes.
    pub fn survey(&self) -> Result<Survey> {
        let (mut scratch, mut of_lines) = (Scratch::default(), Vec::new());
        let (mut sums, mut filled, mut zeros) = ([0u64; 2], [0u64; 2], [0u64; 2]);
        let (mut gaps, mut is_binary, mut are_twins) = (0, true, true);
        for line in 0..self.outline.lines {
            let (mut sum, mut earlier) = (0u64, Vec::new());
            self.visit(line, &mut scratch, |position, cell| {
                let value = real(cell[0]).or_else(|| foreign_real(cell[0]));
                let value = value.filter(|value| !value.is_nan() && *value != f64::INFINITY);
                let is_gap = value.is_none() && (is_missing(cell[0]) || real(cell[0]).is_some());
                if value.is_none() && !is_gap && position != line {
                    return Err(format!("{} is not a number", quote(cell[0])));
                }
                let (bits, side) = (
                    value.map_or(u64::MAX, |value| (value + 0.0).to_bits()),
                    usize::from(position < line),
                );
                sum = sum.wrapping_add(mix(mix(position) ^ bits));
                if position != line {
                    sums[side] = sums[side].wrapping_add(mix(mix(
                        line.min(position) << 32 | line.max(position)
                    ) ^ bits));
                    (gaps, zeros[side]) =
                        (gaps + u64::from(is_gap), zeros[side] + u64::from(bits == 0));
                    filled[side] += u64::from(!is_gap && bits != 0);
                    is_binary &= matches!(value, None | Some(0.0 | 1.0));
                    earlier
                        .extend((bits == 0 && side == 1 && are_twins).then_some(position as usize));
                }
                Ok(())
            })?;
            are_twins &= earlier.iter().all(|&other| of_lines[other] == sum);
            of_lines.push(sum);
        }
        Ok(Survey {
            is_symmetric: sums[0] == sums[1],
            is_one_sided: filled.contains(&0),
            is_binary,
            has_zeros_between_twins: are_twins && zeros[0] == zeros[1],
            zeros: zeros[0] + zeros[1],
            gaps,
        })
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
