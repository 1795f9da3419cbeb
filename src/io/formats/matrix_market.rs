//! Matrix Market: a banner, a size line, and the entries of an adjacency matrix.
//!
//! A matrix that is not square is a bipartite graph of its rows and columns.

use std::io::Write;

use crate::error::Result;
use crate::io::bytes::content::Content;
use crate::io::bytes::encoding::{quote, tidy};
use crate::io::bytes::output::Output;
use crate::io::format::Format;
use crate::io::options::ReadOptions;
use crate::io::rows::columns::Columns;
use crate::io::rows::file_shape::Shape;
use crate::io::rows::gathered::{Gathered, Numbered};
use crate::io::rows::grid::cells::{Cells, Outline, Part};
use crate::io::rows::grid::reader::{Grid, Naming};
use crate::io::rows::lines::fields::{line_end, lines};
use crate::io::rows::lines::head::{self, counts, vertex_count};
use crate::io::rows::lines::line_file::LineFile;
use crate::io::rows::lines::syntax::{Ids, Syntax};
use crate::io::rows::record::Parsed;

struct Banner {
    /// The banner as the specification spells it.
    line: String,
    is_dense: bool,
    /// The numbers in an entry's value.
    values: usize,
    is_general: bool,
    has_diagonal: bool,
}

impl Banner {
    fn parse(line: &[u8]) -> Parsed<Self> {
        let lower = String::from_utf8_lossy(line).to_lowercase();
        let words: Vec<&str> = lower.trim_start_matches('%').split_whitespace().collect();
        let refusal = || {
            format!(
                "expected `%%MatrixMarket matrix coordinate|array real|integer|pattern|complex \
                 general|symmetric|skew-symmetric|hermitian`, but found {}",
                quote(line)
            )
        };
        let [
            "matrixmarket",
            "matrix",
            layout @ ("coordinate" | "array"),
            field,
            symmetry @ ("general" | "symmetric" | "skew-symmetric" | "hermitian"),
        ] = words[..]
        else {
            return Err(refusal());
        };
        Ok(Self {
            line: format!("%%MatrixMarket matrix {layout} {field} {symmetry}\n"),
            is_dense: layout == "array",
            values: match field {
                "pattern" if layout != "array" => 0,
                "real" | "double" | "integer" | "unsigned-integer" => 1,
                "complex" => 2,
                _ => return Err(refusal()),
            },
            is_general: symmetry == "general",
            has_diagonal: symmetry != "skew-symmetric",
        })
    }

    /// Checks a size line's rows and columns.
    fn size(&self, rows: u64, columns: u64) -> Parsed<[u64; 2]> {
        match rows == columns || self.is_general {
            true => Ok([vertex_count(rows)?, vertex_count(columns)?]),
            false => Err(format!("a symmetric matrix cannot be {rows} by {columns}")),
        }
    }
}

/// The two layouts of a matrix.
pub(crate) enum Entries {
    Coordinate(Box<LineFile>),
    Array(Box<Grid>),
}

pub(crate) fn open(
    content: Content,
    head: &[u8],
    options: &ReadOptions,
) -> Result<(Shape, Entries)> {
    let mut filled = lines(head).filter(|(_, line)| !line.is_empty());
    let (at, banner) = filled.next().unwrap_or_default();
    let comments = head.len().min(line_end(head, at) + 1);
    let banner = Banner::parse(banner).map_err(|cause| content.error_at(at as u64, cause))?;
    let first = filled.find(|(_, line)| line[0] != b'%');
    let above = first.map_or(head.len(), |(at, _)| at);
    let hidden = hidden_size(&head[comments..above], first).filter(|_| !banner.is_dense);
    let size = hidden.map(|(at, line)| (comments + at, line)).or(first);
    let (at, size) = size.ok_or_else(|| content.error("the file ends before its size line"))?;
    let failed = |cause| content.error_at(at as u64, cause);
    if banner.is_dense {
        let [rows, columns] = counts(size, "`rows columns`").map_err(failed)?;
        let size = banner.size(rows, columns).map_err(failed)?;
        let (shape, grid) = open_dense(content, line_end(head, at) + 1, &banner, size, options)?;
        return Ok((shape, Entries::Array(Box::new(grid))));
    }
    let [rows, columns, entries] = counts(size, "`rows columns entries`").map_err(failed)?;
    let last = banner.size(rows, columns).map_err(failed)?;
    let roles =
        Columns::by_position(2 + banner.values, options).map_err(|cause| content.error(cause))?;

    let mut syntax = Syntax::new(roles.clone(), options);
    let mut shape = Shape::new(Format::MatrixMarket, roles);
    (shape.declared_rows, syntax.has_diagonal) = (Some(entries), rows == columns);
    shape.frame.header = banner.line.into_bytes();
    for (_, comment) in lines(&head[comments..at]).filter(|(_, line)| !line.is_empty()) {
        shape.frame.header.extend(tidy([comment, b"\n"].concat()));
    }
    (shape.frame).push_counted(&format!("{rows} {columns} "), "\n");
    shape.is_directed = banner.is_general && rows == columns;
    syntax.is_symmetric = !shape.is_directed;
    if rows == columns {
        syntax.number_vertices(&mut shape, rows, head::shift(&head[..at]));
    } else {
        syntax.ids = Ids::Bipartite { last };
        shape.note_bipartite();
    }
    let file = LineFile::new(content, line_end(head, at) + 1, syntax);
    Ok((shape, Entries::Coordinate(Box::new(file))))
}

/// The last of the `comments` if it gives the size, as in Network Repository's files, and the `first`
/// other line does not.
fn hidden_size<'a>(comments: &'a [u8], first: Option<(usize, &[u8])>) -> Option<(usize, &'a [u8])> {
    let (at, comment) = lines(comments)
        .filter_map(|(at, line)| Some((at, line.strip_prefix(b"%")?)))
        .last()?;
    let [rows, columns, _] = counts(comment, "").ok()?;
    let is_entry = match counts(first.unwrap_or_default().1, "") {
        Ok([row, column, value]) => {
            let is_no_size = rows == columns && row != column || value > row.saturating_mul(column);
            row <= rows && column <= columns && is_no_size
        }
        Err(_) => true,
    };
    is_entry.then_some((at, comment))
}

/// Reads values from `start` on, column after column. Zero stands for no edge.
fn open_dense(
    content: Content,
    start: usize,
    banner: &Banner,
    [rows, columns]: [u64; 2],
    options: &ReadOptions,
) -> Result<(Shape, Grid)> {
    let outline = Outline {
        lines: if rows == 0 { 0 } else { columns },
        width: if columns == 0 { 0 } else { rows },
        part: if banner.is_general {
            Part::Full
        } else {
            Part::After(banner.has_diagonal)
        },
        depth: banner.values,
    };
    let cells = Cells::of_words(&content, start as u64, outline, |_| false)?;
    let roles =
        Columns::after_ends(2 + banner.values, options).map_err(|cause| content.error(cause))?;
    let mut shape = Shape::new(Format::MatrixMarket, roles.clone());
    let naming = if rows == columns {
        shape.declare(rows, 0);
        (shape.can_copy, shape.is_directed) = (false, banner.is_general);
        Naming::From(1)
    } else {
        shape.note_bipartite();
        shape.frame.header = banner.line.replace("array", "coordinate").into_bytes();
        (shape.frame).push_counted(&format!("{rows} {columns} "), "\n");
        let names =
            |side: char, count: u64| (1..=count).map(|index| format!("{side}{index}")).collect();
        Naming::Sides([names('L', outline.width), names('R', outline.lines)])
    };
    let mut grid = Grid::new(content, (outline, cells), naming, &roles, options)?;
    (grid.is_by_column, grid.has_loops, grid.is_symmetric) = (true, true, !shape.is_directed);
    Ok((shape, grid))
}

pub(crate) fn write(graph: &Gathered, output: &mut Output) -> Result<()> {
    let graph = Numbered::new(graph, Format::MatrixMarket)?;
    let field = match graph.is_weighted() {
        true if graph.edges().all(|edge| edge.weight.parse::<i64>().is_ok()) => "integer",
        true => "real",
        false => "pattern",
    };
    let symmetry = if graph.is_directed() {
        "general"
    } else {
        "symmetric"
    };
    output.emit(|out| {
        writeln!(out, "%%MatrixMarket matrix coordinate {field} {symmetry}")?;
        graph.write_note(out, "% ", "")?;
        writeln!(out, "{0} {0} {1}", graph.vertices, graph.len())?;
        graph.edges().try_for_each(|mut edge| {
            // A symmetric matrix gives its lower triangle.
            if !graph.is_directed() && edge.ends[0] < edge.ends[1] {
                edge.ends.reverse();
            }
            writeln!(out, "{edge}")
        })
    })
}
