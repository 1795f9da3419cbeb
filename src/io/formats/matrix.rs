//! A square table of distances, a row on each line, perhaps with names above and beside it.

use std::ops::Range;

use foldhash::HashSet;

use super::edge_list::can_hold;
use super::phylip::Phylip;
use crate::error::{Error, Result};
use crate::io::bytes::content::Content;
use crate::io::bytes::encoding::quote;
use crate::io::format::Format;
use crate::io::options::ReadOptions;
use crate::io::rows::columns::Columns;
use crate::io::rows::file_shape::Shape;
use crate::io::rows::grid::cells::{Cells, Outline, Part};
use crate::io::rows::grid::reader::{Grid, Naming};
use crate::io::rows::grid::survey::Survey;
use crate::io::rows::lines::fields::{Fields, is_comment};
use crate::io::rows::lines::notation::Marks;
use crate::io::rows::lines::sample::SampleRow;
use crate::io::rows::number::{is_missing, is_value, numeric};
use crate::io::rows::record::Parsed;

/// How far rounding may move a cell, as a share of the largest. Distances that were worked out in
/// single precision are off by a little less.
pub(crate) const ROUNDING: f64 = 1e-6;

/// Whether there are names above the matrix, and beside it.
#[derive(Clone, Copy)]
pub(crate) struct Margins {
    pub top: bool,
    pub side: bool,
}

impl Margins {
    /// Those that make a square of so many `rows` of this `width`, which begin with `first` and `second`.
    pub fn of(
        [first, second]: [&SampleRow; 2],
        rows: u64,
        width: u64,
        header: Option<bool>,
    ) -> Option<Self> {
        let is_name = |cell: &str| !is_value(cell);
        let is_short =
            first.cells.len() as u64 + 1 == width && second.cells.len() as u64 == width && rows > 2;
        let has_corner = first.cell(0).is_empty() && !is_missing(second.cell(1).as_bytes());
        let has_both = is_short || has_corner || first.cells.iter().any(|cell| is_name(cell));
        let (top, side) = match rows as i64 - width as i64 {
            0 => [header.unwrap_or(has_both); 2].into(),
            1 if !has_corner => (true, false),
            -1 => (false, true),
            _ => return None,
        };
        header
            .is_none_or(|header| header == top)
            .then_some(Self { top, side })
    }
}

/// A title, or the count of rows that PHYLIP puts first. A lower triangle starts with a lone 0.
pub(crate) fn is_title(row: &SampleRow) -> bool {
    row.filled == 1 && !numeric(row.cell(0)).is_some_and(|cell| cell.abs() <= ROUNDING)
}

/// Whether the last cells of a triangle's rows are all the same, but for rounding.
pub(crate) fn is_diagonal(cells: &[Option<f64>]) -> bool {
    let cells = Vec::from_iter(cells.iter().map(|cell| cell.unwrap_or(0.0)));
    let is_level = |level: f64| cells.iter().all(|cell| (cell - level).abs() <= ROUNDING);
    is_level(0.0) || is_level(cells[0])
}

/// Whether a line holds any cells.
pub(crate) fn is_row(line: &[u8], separator: Option<u8>) -> bool {
    let line = line.trim_ascii();
    !is_comment(line, separator) && line.iter().any(|&byte| Some(byte) != separator)
}

/// Whether a column's name is a row's, or what R and pandas make of it: `New.York`, `X1`, `V1`.
pub(crate) fn is_same_name(column: &str, row: &str) -> bool {
    let letters = |name: &str| {
        name.chars()
            .filter(|letter| letter.is_alphanumeric())
            .collect::<String>()
    };
    let (column, row) = (letters(column), letters(row));
    column.eq_ignore_ascii_case(&row) || column.strip_prefix(['X', 'V']) == Some(&row)
}

struct Lines<'a> {
    content: &'a Content,
    separator: Option<u8>,
    places: Vec<Range<u64>>,
}

impl Lines<'_> {
    fn row(&self, index: usize) -> Result<SampleRow> {
        let line = self.content.read(self.places[index].clone())?;
        self.content.note_encoding(&line);
        SampleRow::read(&line, 0, self.separator)
            .ok_or_else(|| self.error(index, "its quotes are unbalanced"))
    }

    fn error(&self, index: usize, cause: impl std::fmt::Display) -> Error {
        self.content.error_at(self.places[index].start, cause)
    }

    fn end_in_diagonal(&self) -> Result<bool> {
        let last = |index: usize| Ok(self.row(index)?.cells.last().and_then(|cell| numeric(cell)));
        Ok(is_diagonal(
            &(0..self.places.len())
                .map(last)
                .collect::<Result<Vec<_>>>()?,
        ))
    }

    /// The width, less the empty cell that a separator at the end of each line makes.
    fn width(&self) -> Result<u64> {
        let [first, last] = [self.row(0)?, self.row(self.places.len() - 1)?];
        let is_trailing = [&first, &last]
            .iter()
            .all(|row| row.filled + 1 == row.cells.len());
        Ok((last.cells.len() - usize::from(is_trailing)) as u64)
    }
}

/// Where a matrix has its cells.
struct Rows {
    outline: Outline,
    /// Empty if it has none.
    names: Vec<String>,
    places: Vec<Range<u64>>,
    separator: Option<u8>,
    /// The fields before the cells at each place.
    skip: usize,
    marks: Marks,
}

/// Finds the rows of a matrix that has one on each line.
fn find_rows(content: &Content, separator: Option<u8>, options: &ReadOptions) -> Result<Rows> {
    let mut has_title = false;
    let mut lines = Lines {
        content,
        separator,
        places: Vec::new(),
    };
    content.for_lines(0, |offset, line| {
        let is_title = || SampleRow::read(line, 0, separator).is_some_and(|row| is_title(&row));
        if is_row(line, separator) && lines.places.is_empty() && is_title() {
            has_title = true;
        } else if is_row(line, separator) {
            lines.places.push(offset..offset + line.len() as u64);
        }
        Ok(true)
    })?;
    let rows = lines.places.len() as u64;
    let width = if rows > 0 { lines.width()? } else { 0 };
    let not_square = || {
        content.error(format!(
            "a matrix must be square, but this has {rows} rows of {width} cells"
        ))
    };
    if rows < 2 {
        return Err(not_square());
    }
    let first = lines.row(0)?;
    let margins = Margins::of([&first, &lines.row(1)?], rows, width, options.header)
        .ok_or_else(not_square)?;
    let (size, skip) = (rows - u64::from(margins.top), usize::from(margins.side));
    let corner = usize::from(margins.side && first.cells.len() as u64 >= width);
    let above = margins.top.then(|| &first.cells[corner..]);
    lines.places.drain(..usize::from(margins.top));

    let is_triangle = size > 1 && lines.row(0)?.cells.len() == skip + 1;
    let outline = Outline::square(
        size,
        if is_triangle {
            Part::Before(true)
        } else {
            Part::Full
        },
    );
    let (names, marks) = skim(&lines, outline, above, margins.side)?;
    if is_triangle && has_title && !margins.top && !lines.end_in_diagonal()? {
        return Err(lines.error(0, "the triangle's rows do not end in a diagonal, so the line above may be its first row; \
            open the file with the count of the vertices and each row with its name, as PHYLIP does, or else remove that line"));
    }
    Ok(Rows {
        outline,
        names,
        places: lines.places,
        separator,
        skip,
        marks,
    })
}

pub(crate) fn open(
    content: Content,
    separator: Option<u8>,
    options: &ReadOptions,
) -> Result<(Shape, Grid)> {
    let may_be_phylip =
        matches!(separator, None | Some(b'\t' | b' ')) && options.header != Some(true);
    let phylip = may_be_phylip
        .then(|| Phylip::read(&content))
        .transpose()?
        .flatten();
    let Rows {
        outline,
        names,
        places,
        skip,
        marks,
        separator: between,
    } = match phylip {
        Some(Phylip {
            outline,
            names,
            places,
            marks,
            ..
        }) => Rows {
            outline,
            names,
            places,
            separator: None,
            skip: 0,
            marks,
        },
        None => find_rows(&content, separator, options)?,
    };
    let (size, is_triangle) = (outline.lines, outline.part != Part::Full);
    let (notation, doubt) = marks.notation(separator);
    let naming = match names.is_empty() {
        true => Naming::From(0),
        false => Naming::Listed(names),
    };
    let columns = Columns::after_ends(3, options).map_err(|cause| content.error(cause))?;
    let mut shape = Shape::new(Format::Matrix, columns.clone());
    match &naming {
        Naming::Listed(names) => shape.needs_quotes = !names.iter().all(|name| can_hold(name)),
        _ => shape.declare(size, 1),
    }
    (shape.can_copy, shape.tally.recoded) = (false, content.is_recoded().into());
    shape.notices.extend(doubt.filter(|_| columns.weighted));
    let cells = Cells::Fields {
        places,
        separator: between,
        skip,
        notation,
    };
    let mut grid = Grid::new(content, (outline, cells), naming, &columns, options)?;
    grid.has_gaps = true;
    let survey = grid.survey()?;
    (grid.is_mirrored, grid.is_symmetric) = (
        survey.is_symmetric && !is_triangle,
        survey.is_symmetric || is_triangle,
    );
    shape.is_directed = !grid.is_symmetric && !survey.is_one_sided;
    grid.zeros_are_edges = zeros_are_edges(&survey, is_triangle, options, &mut shape.notices);
    if survey.gaps > 0 && !survey.is_one_sided {
        shape.notices.push(format!(
            "cells that are empty or infinite, and so no edge: {}",
            survey.gaps
        ));
    }
    Ok((shape, grid))
}

/// Checks the length of every row, and finds any names of the vertices and the decimal marks.
fn skim(
    lines: &Lines<'_>,
    outline: Outline,
    above: Option<&[String]>,
    has_side: bool,
) -> Result<(Vec<String>, Marks)> {
    let (mut names, mut seen) = (Vec::new(), HashSet::default());
    let mut marks = Marks::default();
    let mut fields = Fields::default();
    for (index, place) in lines.places.iter().enumerate() {
        let line = lines.content.read(place.clone())?;
        lines.content.note_encoding(&line);
        fields
            .split(&line, 0, lines.separator)
            .map_err(|cause| lines.error(index, cause))?;
        let wanted = outline.positions(index as u64).end as usize + usize::from(has_side);
        if fields.len() < wanted || fields.filled() > wanted {
            return Err(lines.error(
                index,
                format!(
                    "the row has {} cells where {wanted} are expected",
                    fields.len()
                ),
            ));
        }
        (usize::from(has_side)..wanted).for_each(|at| marks.see(&fields.get(&line, at)));
        let beside = has_side.then(|| SampleRow::text(&fields.get(&line, 0), lines.separator));
        let above = above.map(|above| above.get(index).map_or("", String::as_str));
        if let Some(name) = name(beside, above).map_err(|cause| lines.error(index, cause))? {
            if !seen.insert(name.clone()) {
                return Err(lines.error(
                    index,
                    format!("two rows have the name {}", quote(name.as_bytes())),
                ));
            }
            names.push(name);
        }
    }
    Ok((names, marks))
}

fn name(beside: Option<String>, above: Option<&str>) -> Parsed<Option<String>> {
    match (beside, above) {
        (Some(row), Some(column)) if !is_same_name(column, &row) => Err(format!(
            "the row is called {} and its column {}; a matrix must have the same vertices in the same order on both sides",
            quote(row.as_bytes()),
            quote(column.as_bytes())
        )),
        (beside, above) => match beside.or(above.map(str::to_owned)) {
            Some(name) if name.is_empty() => Err("the row has no name".to_owned()),
            name => Ok(name),
        },
    }
}

/// Two vertices at distance 0 are as far as each other from all the rest. Any other 0 means no edge.
fn zeros_are_edges(
    survey: &Survey,
    is_triangle: bool,
    options: &ReadOptions,
    notices: &mut Vec<String>,
) -> bool {
    let Survey { zeros, .. } = *survey;
    let are_edges = options.transform.is_some()
        || !survey.is_binary && (is_triangle || survey.has_zeros_between_twins);
    if zeros > 0 && options.zeros_as_edges.is_none() && options.transform.is_none() {
        notices.push(match are_edges {
            true => format!("{zeros} zeros off the diagonal are read as edges of length 0; ‹zeros gaps› leaves them out"),
            false => format!("{zeros} zeros off the diagonal are read as no edge; ‹zeros edges› gives them length 0"),
        });
    }
    options.zeros_as_edges.unwrap_or(are_edges)
}
