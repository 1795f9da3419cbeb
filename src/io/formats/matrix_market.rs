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
use crate::io::rows::columns::{Columns, Look};
use crate::io::rows::document::{Document, Draft};
use crate::io::rows::file_shape::Shape;
use crate::io::rows::gathered::{Gathered, Numbered};
use crate::io::rows::lines::fields::{line_end, lines, words};
use crate::io::rows::lines::head::{self, counts, vertex_count};
use crate::io::rows::lines::line_file::LineFile;
use crate::io::rows::lines::syntax::{Ids, Syntax};
use crate::io::rows::number::real;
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
                "complex" if layout != "array" => 2,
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
    Array(Box<Document>),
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
    let size = filled.find(|(_, line)| line[0] != b'%');
    let (at, size) = size.ok_or_else(|| content.error("the file ends before its size line"))?;
    let failed = |cause| content.error_at(at as u64, cause);
    if banner.is_dense {
        let [rows, columns] = counts(size, "`rows columns`").map_err(failed)?;
        let size = banner.size(rows, columns).map_err(failed)?;
        let (shape, document) = open_dense(&content, &banner, size, options)?;
        return Ok((shape, Entries::Array(Box::new(document))));
    }
    let [rows, columns, entries] = counts(size, "`rows columns entries`").map_err(failed)?;
    let last = banner.size(rows, columns).map_err(failed)?;
    let looks = vec![Look::Numbers; 2 + banner.values];
    let roles = Columns::by_position(&looks, options).map_err(|cause| content.error(cause))?;

    let mut syntax = Syntax::new(roles.clone(), options);
    let mut shape = Shape::new(Format::MatrixMarket, roles);
    shape.declared_rows = Some(entries);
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

/// Reads all values, column after column. Zero stands for no edge.
fn open_dense(
    content: &Content,
    banner: &Banner,
    [rows, columns]: [u64; 2],
    options: &ReadOptions,
) -> Result<(Shape, Document)> {
    let text = content.text()?;
    let mut draft = Draft::new(content, &text);
    let data = lines(text.as_bytes()).filter(|(_, line)| !matches!(line, [] | [b'%', ..]));
    let mut values = (data.skip(1)).flat_map(|(at, line)| words(line).map(move |word| (at, word)));
    let sides = if rows == columns {
        ["", ""]
    } else {
        ["L", "R"]
    };
    for column in 1..=if rows == 0 { 0 } else { columns } {
        let first = if banner.is_general {
            1
        } else {
            column + u64::from(!banner.has_diagonal)
        };
        for row in first..=rows {
            let short = || content.error("there are fewer values than the size line declares");
            let (at, value) = values.next().ok_or_else(short)?;
            if real(value) != Some(0.0) {
                let ends = [
                    format!("{}{row}", sides[0]),
                    format!("{}{column}", sides[1]),
                ];
                draft.add_edge(
                    &ends[0],
                    &ends[1],
                    Some(&String::from_utf8_lossy(value)),
                    at..at,
                );
            }
        }
    }
    if let Some((at, _)) = values.next() {
        return Err(draft.error(at, "there are more values than the size line declares"));
    }
    draft.numbered = (rows == columns).then_some(rows);
    draft.is_directed = banner.is_general && rows == columns;
    draft.finish(Format::MatrixMarket, options)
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
            if !graph.is_directed() {
                edge.ends.sort_by(|a, b| b.cmp(a));
            }
            writeln!(out, "{edge}")
        })
    })
}
