//! DIMACS: `c` comments, a line `p KIND vertices edges`, and rows `a u v weight` or `e u v`.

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
use crate::io::rows::lines::fields::{line_end, lines, words};
use crate::io::rows::lines::head::{self, counts, vertex_count};
use crate::io::rows::lines::line_file::LineFile;
use crate::io::rows::lines::syntax::Syntax;
use crate::io::rows::record::Parsed;

/// Comments, and the lines that describe vertices and their geometry.
const NOT_EDGES: &[u8] = b"cndvx";

pub(crate) fn open(
    content: Content,
    head: &[u8],
    options: &ReadOptions,
) -> Result<(Shape, LineFile)> {
    let mut filled = lines(head).filter(|(_, line)| !matches!(line, [] | [b'c' | b'#' | b'%', ..]));
    let missing = || content.error("there is no DIMACS line `p KIND vertices edges`");
    let (at, line) = filled.next().ok_or_else(missing)?;
    let (kind, vertices, edges) =
        problem(line).map_err(|cause| content.error_at(at as u64, cause))?;

    let first = filled
        .map(|(_, line)| line)
        .find(|line| !NOT_EDGES.contains(&line[0]));
    let first = first.unwrap_or(if kind == "sp" { b"a u v w" } else { b"e u v" });
    let tags: &[u8] = match first[0] {
        // The PACE challenges leave the tags out.
        b'0'..=b'9' => b"",
        b'a' | b'A' => b"ae",
        _ => b"ea",
    };
    let width = words(first).count() - tags.len().min(1);
    let width = width.max(if kind == "sp" { 3 } else { 2 });
    let columns = Columns::by_position(width, options).map_err(|cause| content.error(cause))?;

    let mut syntax = Syntax::new(columns.clone(), options);
    (syntax.tags, syntax.other_tags) = (tags, NOT_EDGES);
    let mut shape = Shape::new(Format::Dimacs, columns);
    syntax.number_vertices(&mut shape, vertices, head::shift(&head[..at]));
    (shape.declared_rows, shape.may_count_twice) = (Some(edges), tags.starts_with(b"e"));
    shape.frame.header = tidy(head[..at].to_vec());
    (shape.frame).push_counted(&format!("p {kind} {vertices} "), "\n");
    shape.is_directed = tags.starts_with(b"a");
    syntax.is_symmetric = tags.is_empty() && kind != "sp";
    Ok((
        shape,
        LineFile::new(content, line_end(head, at) + 1, syntax),
    ))
}

fn problem(line: &[u8]) -> Parsed<(String, u64, u64)> {
    let expected = "the DIMACS line `p KIND vertices edges`";
    let [b"p", kind, ref numbers @ ..] = words(line).take(5).collect::<Vec<_>>()[..] else {
        return Err(format!(
            "expected {expected}, but found {}; ‹format› names another format",
            quote(line)
        ));
    };
    let [vertices, edges] = counts(&numbers.join(&b' '), "the counts of vertices and edges")?;
    let kind = String::from_utf8_lossy(kind).into_owned();
    Ok((kind, vertex_count(vertices)?, edges))
}

pub(crate) fn write(graph: &Gathered, output: &mut Output) -> Result<()> {
    let graph = Numbered::new(graph, Format::Dimacs)?;
    let (kind, tag, unit) = match graph.is_weighted() {
        true => ("sp", 'a', ""),
        false if graph.is_directed() => ("sp", 'a', " 1"),
        false => ("edge", 'e', ""),
    };
    output.emit(|out| {
        graph.write_note(out, "c ", "")?;
        writeln!(out, "p {kind} {} {}", graph.vertices, graph.len())?;
        graph
            .edges()
            .try_for_each(|edge| writeln!(out, "{tag} {edge}{unit}"))
    })
}
