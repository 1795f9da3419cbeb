//! SteinLib's STP: sections, of which `Graph` has `Nodes n`, `Edges m` and rows `E u v weight`.
//!
//! The other sections, terminals and coordinates among them, pass to the output unchanged.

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

fn is_line(line: &[u8], expected: &str) -> bool {
    let lower = words(line).map(<[u8]>::to_ascii_lowercase);
    lower.eq(expected.split(' ').map(str::as_bytes))
}

pub(crate) fn open(
    content: Content,
    head: &[u8],
    options: &ReadOptions,
) -> Result<(Shape, LineFile)> {
    let mut section = lines(head).skip_while(|(_, line)| !is_line(line, "section graph"));
    let (at, _) = (section.next()).ok_or_else(|| content.error("there is no `SECTION Graph`"))?;
    let mut start = line_end(head, at) + 1;
    let before = &head[..start.min(head.len())];
    let (mut vertices, mut edges) = (None, None);
    for (at, line) in section.filter(|(_, line)| !matches!(line, [] | [b'#', ..])) {
        let failed = |cause| content.error_at(at as u64, cause);
        let keyword = words(line).next().unwrap_or(b"");
        let count = counts(&line[keyword.len()..], "a count").map(|[count]| count);
        match &keyword.to_ascii_lowercase()[..] {
            b"nodes" => vertices = Some(count.and_then(vertex_count).map_err(failed)?),
            b"edges" => edges = Some(("Edges ", count.map_err(failed)?)),
            b"arcs" => edges = Some(("Arcs ", count.map_err(failed)?)),
            b"e" | b"a" | b"end" => break,
            _ => {
                return Err(failed(format!(
                    "expected Nodes, Edges or Arcs, but found {}",
                    quote(line)
                )));
            }
        }
        start = line_end(head, at) + 1;
    }
    let (Some(vertices), Some((keyword, edges))) = (vertices, edges) else {
        return Err(content.error("the Graph section lacks its count of Nodes or of Edges"));
    };
    let truncated = |what| content.error(format!("there is no {what}; the file may be truncated"));
    let end =
        section_end(&content, start as u64)?.ok_or_else(|| truncated("END after the edges"))?;
    let mut trailer = tidy(content.read(end..content.len())?);
    if !lines(&trailer).any(|(_, line)| is_line(line, "eof")) {
        return Err(truncated("EOF line"));
    }
    trailer.truncate(trailer.trim_ascii_end().len());
    trailer.push(b'\n');

    let columns = Columns::by_position(3, options);
    let columns = columns.map_err(|cause| content.error(cause))?;
    let mut syntax = Syntax::new(columns.clone(), options);
    let mut shape = Shape::new(Format::SteinLib, columns);
    syntax.number_vertices(&mut shape, vertices, head::shift(before));
    syntax.tags = b"EA";
    if keyword == "Arcs " {
        syntax.tags = b"AE";
        shape.is_directed = true;
    }
    shape.declared_rows = Some(edges);
    (shape.frame.header, shape.frame.trailer) = (tidy(before.to_vec()), trailer);
    (shape.frame).push_counted(&format!("Nodes {vertices}\n{keyword}"), "\n");
    let mut file = LineFile::new(content, start, syntax);
    file.body.end = end;
    Ok((shape, file))
}

/// Where the first `END` line from `offset` on starts. No edge has an N, so that is looked for.
fn section_end(content: &Content, mut offset: u64) -> Result<Option<u64>> {
    const BLOCK: u64 = 1 << 16;
    while offset < content.len() {
        let block = content.read(offset..offset + BLOCK)?;
        let is_last = offset + BLOCK >= content.len();
        let whole = memchr::memrchr(b'\n', &block).filter(|_| !is_last);
        let block = &block[..whole.map_or(block.len(), |at| at + 1)];
        let mut from = 0;
        while let Some(length) = memchr::memchr2(b'n', b'N', &block[from..]) {
            let start = memchr::memrchr(b'\n', &block[..from + length]).map_or(0, |at| at + 1);
            from = line_end(block, start);
            if is_line(&block[start..from], "end") {
                return Ok(Some(offset + start as u64));
            }
        }
        offset += block.len() as u64;
    }
    Ok(None)
}

pub(crate) fn write(graph: &Gathered, output: &mut Output) -> Result<()> {
    let graph = Numbered::new(graph, Format::SteinLib)?;
    let (keyword, tag) = if graph.is_directed() {
        ("Arcs", 'A')
    } else {
        ("Edges", 'E')
    };
    let unit = if graph.is_weighted() { "" } else { " 1" };
    output.emit(|out| {
        writeln!(out, "33D32945 STP File, STP Format Version 1.0\n")?;
        graph.write_note(out, "SECTION Comment\nRemark \"", "\"\nEND\n")?;
        writeln!(
            out,
            "SECTION Graph\nNodes {}\n{keyword} {}",
            graph.vertices,
            graph.len()
        )?;
        (graph.edges()).try_for_each(|edge| writeln!(out, "{tag} {edge}{unit}"))?;
        writeln!(out, "END\n\nEOF")
    })
}
