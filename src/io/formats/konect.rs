//! KONECT: an edge list under `% sym|asym|bip WEIGHTS` and perhaps `% edges left right`.
//!
//! The third column is a weight or a multiplicity, and the fourth a timestamp.

use std::io::Write;

use crate::error::Result;
use crate::io::bytes::content::Content;
use crate::io::bytes::output::Output;
use crate::io::format::Format;
use crate::io::options::ReadOptions;
use crate::io::rows::columns::{Column, Columns};
use crate::io::rows::file_shape::Shape;
use crate::io::rows::gathered::{Gathered, Numbered};
use crate::io::rows::lines::fields::{lines, words};
use crate::io::rows::lines::head::{self, counts, vertex_count};
use crate::io::rows::lines::line_file::LineFile;
use crate::io::rows::lines::sample::Sample;
use crate::io::rows::lines::syntax::{Ids, Syntax};
use crate::io::rows::number::numeric;
use crate::io::rows::record::Parsed;

pub(crate) fn open(
    content: Content,
    head: &[u8],
    options: &ReadOptions,
) -> Result<(Shape, LineFile)> {
    let is_comment = |line: &[u8]| matches!(line, [] | [b'%', ..]);
    let start = lines(head).find(|(_, line)| !is_comment(line));
    let start = start.map_or(head.len(), |(at, _)| at);
    let (shape, syntax) = layout(head, start, options).map_err(|cause| content.error(cause))?;
    Ok((shape, LineFile::new(content, start, syntax)))
}

fn layout(head: &[u8], start: usize, options: &ReadOptions) -> Parsed<(Shape, Syntax)> {
    let mut comments = lines(&head[..start]).filter_map(|(_, line)| line.strip_prefix(b"%"));
    let banner = comments.next().unwrap_or(b"").to_ascii_lowercase();
    let says = |word: &str| words(&banner).any(|found| found == word.as_bytes());
    let sample = Sample::new(head, None);
    let width = sample
        .rows
        .iter()
        .map(|row| row.cells.len())
        .max()
        .unwrap_or(2);
    let only_ones = (sample.rows.iter()).all(|row| numeric(row.cell(2)) == Some(1.0));

    let mut notices = Vec::new();
    let mut columns = Columns::by_position(width.clamp(2, 3), options)?;
    let is_free = options.weight.is_none();
    if is_free && !only_ones && says("dynamic") && !options.unweighted {
        return Err(
            "the rows of a dynamic network add and remove edges; pass ‹unweighted› to read \
                    each as an edge"
                .to_owned(),
        );
    } else if is_free && !only_ones && width > 2 && (says("unweighted") || says("dynamic")) {
        (columns.weight, columns.weighted) = (None, false);
        "multiplicity".clone_into(&mut columns.all[2].name);
        let notice = "the header says unweighted, so column 3 is ignored; ‹weight 3› uses it";
        notices.extend((!options.unweighted).then(|| notice.to_owned()));
    }
    if width > 3 && columns.all.len() == 3 {
        columns.all.push(Column::named("timestamp"));
    }
    let mut shape = Shape::new(Format::Konect, columns.clone());
    shape.notices = notices;
    shape.is_directed = says("asym");

    let shift = head::shift(&head[..start]);
    let mut last = [u64::MAX; 2];
    shape.frame.header = [b"%", &banner[..], b"\n"].concat();
    if let Some(Ok([edges, left, right])) = comments.next().map(|line| counts(line, "")) {
        last = [vertex_count(left)?, vertex_count(right)?];
        shape.declared_rows = Some(edges);

        shape
            .frame
            .push_counted("% ", &format!(" {left} {right}\n"));
    }
    shape.blank = sample.rows.is_empty() && shape.declared_rows.unwrap_or(0) == 0;
    if shift > 0 {
        shape
            .frame
            .header
            .extend(format!("% {}\n", head::SHIFT_NOTE).bytes());
    }
    let mut syntax = Syntax::new(columns, options);
    syntax.open_ended |= width > 2;
    syntax.is_symmetric = says("sym") || says("bip");
    if says("bip") {
        shape.note_bipartite();
        syntax.ids = Ids::Bipartite { last };
    } else if shape.declared_rows.is_some() {
        syntax.number_vertices(&mut shape, last[0].max(last[1]), shift);
    }
    Ok((shape, syntax))
}

pub(crate) fn write(graph: &Gathered, output: &mut Output) -> Result<()> {
    let graph = Numbered::new(graph, Format::Konect)?;
    output.emit(|out| {
        let kind = if graph.is_weighted() {
            "weighted"
        } else {
            "unweighted"
        };
        let (edges, vertices) = (graph.len(), graph.vertices);
        let symmetry = if graph.is_directed() { "asym" } else { "sym" };
        writeln!(out, "% {symmetry} {kind}\n% {edges} {vertices} {vertices}")?;
        graph.write_note(out, "% ", "")?;
        graph.edges().try_for_each(|edge| writeln!(out, "{edge}"))
    })
}
