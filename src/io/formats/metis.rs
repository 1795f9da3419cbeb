//! METIS: a line `vertices edges [fmt [ncon]]`, and then each vertex's neighbours on a line.
//!
//! The three digits of `fmt` say whether a line opens with the vertex's size, whether `ncon`
//! weights of the vertex follow, and whether each neighbour is followed by the edge's weight.

use std::io::Write;

use crate::error::{Error, Result};
use crate::io::bytes::content::Content;
use crate::io::bytes::encoding::{decode, quote};
use crate::io::bytes::output::Output;
use crate::io::format::Format;
use crate::io::options::ReadOptions;
use crate::io::rows::document::draft::Draft;
use crate::io::rows::gathered::{Gathered, Numbered, integer};
use crate::io::rows::lines::fields::{lines, words};
use crate::io::rows::lines::head::{self, vertex_count};
use crate::io::rows::number::{real, whole};
use crate::io::rows::record::Parsed;

const SIZE: &str = "vertex_size";
const WEIGHT: &str = "vertex_weight";

struct Header {
    vertices: u64,
    edges: u64,
    /// The attributes with which a line opens.
    attributes: Vec<String>,
    has_weights: bool,
}

impl Header {
    fn parse(line: &[u8]) -> Parsed<Self> {
        let numbers: Option<Vec<u64>> = words(line).take(5).map(whole).collect();
        let (vertices, edges, flags, constraints) = match numbers.unwrap_or_default()[..] {
            [vertices, edges] => (vertices, edges, 0, 1),
            [vertices, edges, flags] => (vertices, edges, flags, 1),
            [vertices, edges, flags, count @ ..=1000] => (vertices, edges, flags, count.max(1)),
            _ => {
                return Err(format!(
                    "expected METIS's `vertices edges [fmt [ncon]]`, but found {}",
                    quote(line)
                ));
            }
        };
        if ![0, 1, 10, 11, 100, 101, 110, 111].contains(&flags) {
            return Err(format!(
                "METIS's fmt has up to three digits 0 or 1, unlike {flags}"
            ));
        }
        let size = (flags >= 100).then(|| SIZE.to_owned());
        let weights = (1..=constraints * (flags / 10 % 10)).map(|index| format!("{WEIGHT}{index}"));
        Ok(Self {
            vertices: vertex_count(vertices)?,
            edges,
            attributes: size.into_iter().chain(weights).collect(),
            has_weights: flags % 10 == 1,
        })
    }
}

pub(crate) fn is_header(line: &[u8]) -> bool {
    Header::parse(line).is_ok()
}

/// Whether a header and the first `rows` that are not blank fit each other. Reading takes the whole
/// file, so the first edges of an edge list must seldom pass for them.
pub(crate) fn may_open(header: &[u8], rows: &[&[u8]]) -> bool {
    let Ok(header) = Header::parse(header) else {
        return false;
    };
    let (step, mut mentions) = (1 + usize::from(header.has_weights), 0);
    let is_vertex = |word| whole(word).is_some_and(|id| (1..=header.vertices).contains(&id));
    for row in rows {
        let links = words(row).skip(header.attributes.len());
        if !links.clone().count().is_multiple_of(step)
            || !links.clone().step_by(step).all(is_vertex)
        {
            return false;
        }
        mentions += links.count() / step;
    }
    let degree = 2.0 * header.edges as f64 / header.vertices as f64;
    (1..=header.vertices).contains(&(rows.len() as u64))
        && (0.5..=2.0).contains(&(mentions as f64 / rows.len() as f64 / degree))
}

/// One end's mention of an edge.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Mention {
    ends: [u32; 2],
    weight: u64,
}

pub(crate) fn read<'a>(
    content: &'a Content,
    text: &'a str,
    options: &ReadOptions,
) -> Result<Draft<'a>> {
    let mut draft = Draft::new(content, text, options);
    let rows = lines(text.as_bytes()).filter(|(_, line)| !line.starts_with(b"%"));
    let mut rows = rows.skip_while(|(_, line)| line.is_empty());
    let (start, line) = rows.next().unwrap_or_default();
    let header = Header::parse(line).map_err(|cause| draft.error(start, cause))?;
    let shift = head::shift(&text.as_bytes()[..start]);

    // The edges as their lower ends list them, and as their higher ends do.
    let mut mentions = [Vec::new(), Vec::new()];
    let mut vertex = 0;
    for (at, line) in rows {
        if vertex < header.vertices {
            vertex += 1;
            let line = Line {
                at,
                text: line,
                vertex,
                shift,
            };
            (line.read(&header, &mut draft, &mut mentions))
                .map_err(|cause| draft.error(at, cause))?;
        } else if !line.is_empty() {
            let cause = format!("the header declares {vertex} vertices, but more lines follow");
            return Err(draft.error(at, cause));
        }
    }
    // The blank line of a last, isolated vertex may lack its line end.
    if vertex + u64::from(text.ends_with('\n') && header.attributes.is_empty()) < header.vertices {
        return Err(content.error(format!(
            "the header declares {} vertices, but there are lines for {vertex}; the file may be \
             truncated",
            header.vertices
        )));
    }
    check_symmetry(&mut mentions).map_err(|cause| content.error(cause))?;
    if ![mentions[0].len(), draft.edges.len()].contains(&(header.edges as usize)) {
        let (declared, found) = (header.edges, draft.edges.len());
        return Err(content.error(format!(
            "the header declares {declared} edges, but there are {found}"
        )));
    }
    (draft.numbered, draft.shift) = (Some(header.vertices), shift);
    Ok(draft)
}

struct Line<'a> {
    at: usize,
    text: &'a [u8],
    vertex: u64,
    shift: u64,
}

impl Line<'_> {
    fn read(
        &self,
        header: &Header,
        draft: &mut Draft<'_>,
        mentions: &mut [Vec<Mention>; 2],
    ) -> Parsed<()> {
        let name = (self.vertex - self.shift).to_string();
        let (mut words, mut digits) = (words(self.text), itoa::Buffer::new());
        for attribute in &header.attributes {
            let value = words.next().filter(|word| real(word).is_some());
            let value = value.ok_or("the line lacks the size or the weights of its vertex")?;
            (draft.vertices).set_attribute(attribute, &String::from_utf8_lossy(value), None)?;
        }
        if !header.attributes.is_empty() {
            draft.vertices.set(0, &name);
            draft.vertices.end_record();
        }
        while let Some(word) = words.next() {
            let Some(other) = whole(word).filter(|other| (1..=header.vertices).contains(other))
            else {
                return Err(format!(
                    "the vertex {} is outside the header's 1 to {}",
                    quote(word),
                    header.vertices
                ));
            };
            let weight = header
                .has_weights
                .then(|| words.next().ok_or("the last neighbour has no weight"));
            let weight = weight.transpose()?;
            if other != self.vertex {
                mentions[usize::from(other < self.vertex)].push(Mention {
                    ends: [self.vertex.min(other) as u32, self.vertex.max(other) as u32],
                    weight: weight.and_then(real).map_or(0, f64::to_bits),
                });
            }
            if other >= self.vertex {
                let weight = weight.map(decode);
                let other = digits.format(other - self.shift);
                draft.add_edge(&name, other, weight.as_deref(), self.at..self.at);
            }
        }
        Ok(())
    }
}

fn check_symmetry([lower, higher]: &mut [Vec<Mention>; 2]) -> Parsed<()> {
    lower.sort_unstable();
    higher.sort_unstable();
    let same = lower
        .iter()
        .zip(&*higher)
        .take_while(|(a, b)| a == b)
        .count();
    match lower.get(same).into_iter().chain(higher.get(same)).min() {
        Some(Mention { ends: [u, v], .. }) => Err(format!(
            "vertices {u} and {v} must list each other, with the same weight, but do not"
        )),
        None => Ok(()),
    }
}

pub(crate) fn write(whole_graph: &Gathered, output: &mut Output) -> Result<()> {
    let graph = Numbered::new(whole_graph, Format::Metis)?;
    whole_graph.check_padding(graph.vertices, 1)?;
    let as_integer = |text: &str| real(text.as_bytes()).filter(|w| *w >= 1.0 && w.fract() == 0.0);
    let unfit = graph.edges().find(|edge| as_integer(edge.weight).is_none());
    if let Some(edge) = unfit.as_ref().filter(|_| whole_graph.columns.weighted) {
        return Err(Error::input(format!(
            "METIS holds only whole weights from 1, unlike {}; write another format",
            quote(edge.weight.as_bytes())
        )));
    }
    let has_weights = graph.is_weighted() && unfit.is_none();
    let mut arcs = Vec::with_capacity(2 * graph.len());
    for edge in graph.edges().filter(|edge| edge.ends[0] != edge.ends[1]) {
        let ([u, v], weight) = (edge.ends, as_integer(edge.weight).filter(|_| has_weights));
        arcs.extend([([u, v], weight), ([v, u], weight)]);
    }
    arcs.sort_by_key(|(ends, _)| *ends);

    // Sizes and weights of vertices pass on from a METIS file, which lists them all in order.
    let vertices = &whole_graph.vertices;
    let in_order = (vertices
        .table
        .rows()
        .map(|row| integer(row.cell(0)).map(|id| id + graph.shift)))
    .eq((1..=graph.vertices).map(Some));
    let called = |prefix: &str| -> Vec<usize> {
        let is_called =
            |&column: &usize| in_order && vertices.columns[column].name.starts_with(prefix);
        (1..vertices.columns.len()).filter(is_called).collect()
    };
    let (sizes, weights) = (called(SIZE), called(WEIGHT));
    let attributes: Vec<usize> = sizes.first().into_iter().chain(&weights).copied().collect();
    let flags = 100 * sizes.len().min(1) + 10 * weights.len().min(1) + usize::from(has_weights);

    output.emit(|out| {
        graph.write_note(out, "% ", "")?;
        write!(out, "{} {}", graph.vertices, arcs.len() / 2)?;
        match (flags, weights.len()) {
            (0, _) => writeln!(out)?,
            (_, 0 | 1) => writeln!(out, " {flags}")?,
            (_, count) => writeln!(out, " {flags} {count}")?,
        }
        let (mut arcs, mut line) = (arcs.iter().peekable(), Vec::new());
        for vertex in 1..=graph.vertices {
            line.clear();
            for &column in &attributes {
                write!(
                    line,
                    "{} ",
                    vertices.table.row(vertex as usize - 1).cell(column)
                )?;
            }
            while let Some(([_, other], weight)) = arcs.next_if(|(ends, _)| ends[0] == vertex) {
                write!(line, "{other} ")?;
                match *weight {
                    // The same digits as the real's, and sooner.
                    Some(weight @ ..1e15) => write!(line, "{} ", weight as u64)?,
                    Some(weight) => write!(line, "{weight} ")?,
                    None => {}
                }
            }
            out.write_all(line.trim_ascii_end())?;
            out.write_all(b"\n")?;
        }
        Ok(())
    })
}
