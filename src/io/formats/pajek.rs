//! Pajek: `*Vertices n` with optional lines `id label x y`, then edges as pairs, lists or a matrix.

use std::io::Write;
use std::ops::Range;

use crate::error::Result;
use crate::io::bytes::content::Content;
use crate::io::bytes::encoding::quote;
use crate::io::bytes::output::Output;
use crate::io::format::Format;
use crate::io::options::ReadOptions;
use crate::io::rows::columns::Kind;
use crate::io::rows::document::draft::{Copying, Draft};
use crate::io::rows::document::records::Records;
use crate::io::rows::gathered::{Gathered, VertexOrder, cannot_hold};
use crate::io::rows::lines::fields::{line_end, lines, words};
use crate::io::rows::lines::head::vertex_count;
use crate::io::rows::number::{any_real, real, whole};
use crate::io::rows::record::Parsed;

const MOST_TITLE_LINES: usize = 5;
const SHAPES: [&str; 9] = [
    "ellipse", "box", "diamond", "triangle", "cross", "empty", "house", "man", "woman",
];

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Preamble,
    Vertices,
    Pairs,
    Lists,
    /// With the number of values read.
    Matrix(u64),
    /// Partitions and vectors, which stand beside the network in a project file.
    Appendix,
}

/// A word or a quoted label, and its place in the text.
struct Word<'a> {
    text: &'a str,
    place: Range<usize>,
}

/// Fills `words` with those of a line.
fn split<'a>(text: &'a str, line: Range<usize>, words: &mut Vec<Word<'a>>) -> Parsed<()> {
    words.clear();
    let mut at = line.start;
    loop {
        let rest = text[at..line.end].trim_ascii_start();
        let start = line.end - rest.len();
        let (word, length) = match rest.strip_prefix('"') {
            Some(inner) => inner
                .split_once('"')
                .map(|(word, _)| (word, word.len() + 2))
                .ok_or("a quote is never closed")?,
            None => match rest.split_ascii_whitespace().next() {
                Some(word) => (word, word.len()),
                None => return Ok(()),
            },
        };
        at = start + length;
        words.push(Word {
            text: word,
            place: start..at,
        });
    }
}

struct Reader<'a> {
    draft: Draft<'a>,
    section: Section,
    /// The vertices on the first side of a two-mode network.
    first_mode: Option<u64>,
    /// The edges of this section have a direction.
    has_arcs: bool,
}

/// The lines that are neither blank nor comments.
fn rows(text: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    lines(text).filter(|(_, line)| !matches!(line, [] | [b'%' | b'#', ..]))
}

/// How many lines of prose stand above `*Vertices n` or `*Network`, if the text opens so.
pub(crate) fn title_lines(text: &[u8]) -> Option<usize> {
    let is_title = |line: &[u8]| {
        let is_section = matches!(line, [b'*', letter, ..] if letter.is_ascii_alphabetic());
        !is_section && !words(line).take(2).all(|word| real(word).is_some())
    };
    let opens = |line: &[u8]| {
        let mut words = words(line);
        let keyword = words.next().unwrap_or_default();
        keyword.eq_ignore_ascii_case(b"*network")
            || keyword.eq_ignore_ascii_case(b"*vertices") && words.next().and_then(whole).is_some()
    };
    for (count, (_, line)) in rows(text).take(MOST_TITLE_LINES + 1).enumerate() {
        if opens(line) {
            return Some(count);
        } else if !is_title(line) {
            break;
        }
    }
    None
}

pub(crate) fn read<'a>(
    content: &'a Content,
    text: &'a str,
    options: &ReadOptions,
) -> Result<Draft<'a>> {
    let mut draft = Draft::new(content, text, options);
    (draft.copying, draft.has_attributes, draft.has_unit_weights) =
        (Copying::Without(0..0), true, true);
    let mut reader = Reader {
        draft,
        section: Section::Preamble,
        first_mode: None,
        has_arcs: false,
    };
    let mut words = Vec::new();
    for (at, _) in rows(text.as_bytes()).skip(title_lines(text.as_bytes()).unwrap_or(0)) {
        split(text, at..line_end(text.as_bytes(), at), &mut words)
            .and_then(|()| reader.line(&words))
            .map_err(|cause| reader.draft.error(at, cause))?;
        (reader.draft.arcs).resize(reader.draft.edges.len(), reader.has_arcs);
    }
    reader.end_section().map_err(|cause| content.error(cause))?;
    (reader.draft.numbered)
        .ok_or_else(|| content.error("there is no Pajek network with a line `*Vertices n`"))?;
    reader.draft.name_by_labels(options);
    Ok(reader.draft)
}

impl Reader<'_> {
    fn line(&mut self, words: &[Word<'_>]) -> Parsed<()> {
        if let Some(keyword) = words[0].text.strip_prefix('*') {
            self.end_section()?;
            return self.begin_section(&keyword.to_lowercase(), &words[1..]);
        }
        match self.section {
            Section::Preamble => Err(format!(
                "expected Pajek's `*Vertices n`, but found {}; ‹format› names another format",
                quote(words[0].text.as_bytes())
            )),
            Section::Vertices => self.vertex(words),
            Section::Pairs => self.pair(words),
            Section::Lists => {
                let source = self.id(words[0].text)?;
                words[1..].iter().try_for_each(|word| {
                    let span = self.draft.with_indent(word.place.clone());
                    let target = self.id(word.text)?;
                    self.draft.add_edge(source, target, None, span);
                    Ok(())
                })
            }
            Section::Matrix(read) => {
                self.section = Section::Matrix(read + words.len() as u64);
                (read..)
                    .zip(words)
                    .try_for_each(|(index, word)| self.entry(index, word))
            }
            Section::Appendix => Ok(()),
        }
    }

    fn begin_section(&mut self, keyword: &str, words: &[Word<'_>]) -> Parsed<()> {
        self.section = match (keyword, self.section) {
            ("network", _) if self.draft.numbered.is_none() => Section::Preamble,
            ("vertices", Section::Appendix)
            | ("partition" | "vector" | "permutation" | "cluster" | "hierarchy", _) => {
                Section::Appendix
            }
            ("vertices", Section::Preamble) => {
                let count = |index: usize| whole(words.get(index)?.text.as_bytes());
                let vertices = vertex_count(count(0).ok_or("`*Vertices` lacks its count")?)?;
                self.draft.numbered = Some(vertices);
                self.first_mode = count(1).filter(|&first| first <= vertices);
                Section::Vertices
            }
            _ if self.draft.numbered.is_none() => {
                return Err("`*Vertices n` must come first".to_owned());
            }
            ("network" | "vertices", _) => {
                return Err("the file holds more than one network".to_owned());
            }
            ("edges" | "arcs", _) => Section::Pairs,
            ("edgeslist" | "arcslist", _) => Section::Lists,
            ("matrix", _) => Section::Matrix(0),
            _ => {
                return Err(format!(
                    "Pajek has no section {}",
                    quote(keyword.as_bytes())
                ));
            }
        };
        if keyword == "matrix" {
            self.draft.copying = Copying::No;
        }
        self.has_arcs = matches!(
            (keyword, self.first_mode),
            ("arcs" | "arcslist", _) | ("matrix", None)
        );
        self.draft.is_directed |= self.has_arcs;
        Ok(())
    }

    /// The rows and columns of a matrix.
    fn matrix_size(&self) -> [u64; 2] {
        let vertices = self.draft.numbered.unwrap_or(0);
        self.first_mode
            .map_or([vertices; 2], |first| [first, vertices - first])
    }

    fn end_section(&self) -> Parsed<()> {
        let [rows, columns] = self.matrix_size();
        match self.section {
            Section::Matrix(read) if read != rows * columns => Err(format!(
                "the matrix has {read} values, and not {rows} times {columns}"
            )),
            _ => Ok(()),
        }
    }

    fn id<'w>(&self, word: &'w str) -> Parsed<&'w str> {
        let last = self.draft.numbered.unwrap_or(0);
        let id = whole(word.as_bytes()).filter(|id| (1..=last).contains(id));
        let outside = || {
            format!(
                "the vertex {} is outside the header's 1 to {last}",
                quote(word.as_bytes())
            )
        };
        id.map(|_| word.trim_start_matches('0')).ok_or_else(outside)
    }

    fn vertex(&mut self, words: &[Word<'_>]) -> Parsed<()> {
        let id = self.id(words[0].text)?;
        let vertices = &mut self.draft.vertices;
        vertices.set(0, id);
        let mut rest = &words[1..];
        for name in ["label", "x", "y", "z", "shape"] {
            let fits = |word: &&Word<'_>| match name {
                "label" => true,
                "shape" => SHAPES.contains(&word.text),
                _ => real(word.text.as_bytes()).is_some(),
            };
            if let Some(word) = rest.first().filter(fits) {
                vertices.set_attribute(
                    name,
                    word.text,
                    Some(if name.len() > 1 {
                        Kind::Text
                    } else {
                        Kind::Real
                    }),
                )?;
                rest = &rest[1..];
            }
        }
        set_parameters(vertices, rest)?;
        vertices.end_record();
        Ok(())
    }

    fn pair(&mut self, line: &[Word<'_>]) -> Parsed<()> {
        // A multi-relational network may open the line with `relation:`.
        let [source, target, rest @ ..] = &line[usize::from(line[0].text.ends_with(':'))..] else {
            return Err("expected two vertices".to_owned());
        };
        let (source, target) = (self.id(source.text)?, self.id(target.text)?);
        let is_weight = |word: &&Word<'_>| {
            // What is neither a parameter's name nor a time interval must pass as a weight.
            let is_name = word.text.starts_with(char::is_alphabetic) && rest.len() > 1;
            real(word.text.as_bytes()).is_some() || !is_name && !word.text.starts_with('[')
        };
        let weight = rest.first().filter(is_weight).map(|word| word.text);
        set_parameters(
            &mut self.draft.edges,
            &rest[usize::from(weight.is_some())..],
        )?;
        let span = self
            .draft
            .with_indent(line[0].place.start..line[line.len() - 1].place.end);
        (self.draft).add_edge(source, target, weight, span);
        Ok(())
    }

    fn entry(&mut self, index: u64, word: &Word<'_>) -> Parsed<()> {
        let [rows, columns] = self.matrix_size();
        if index >= rows * columns {
            return Err(format!(
                "the matrix has more than {rows} times {columns} values"
            ));
        } else if any_real(word.text.as_bytes()) != Some(0.0) {
            let ends = [
                index / columns,
                index % columns + self.first_mode.unwrap_or(0),
            ];
            let [source, target] = ends.map(|end| (end + 1).to_string());
            self.draft
                .add_edge(&source, &target, Some(word.text), word.place.clone());
        }
        Ok(())
    }
}

/// Pairs such as `c Blue`, which say how to draw. The `w` among them is a width, not a weight.
fn set_parameters(records: &mut Records, words: &[Word<'_>]) -> Parsed<()> {
    words.chunks_exact(2).try_for_each(|pair| {
        let name = if pair[0].text.eq_ignore_ascii_case("w") {
            "width"
        } else {
            pair[0].text
        };
        records.set_attribute(name, pair[1].text, Some(Kind::Text))
    })
}

pub(crate) fn write(graph: &Gathered, output: &mut Output) -> Result<()> {
    let vertex_order = VertexOrder::new(graph, Format::Pajek)?;
    let attributes = graph.vertex_attributes(&[], str::to_owned);
    let column = |name: &str| Some(attributes.iter().find(|found| found.name == name)?.column);
    let (position, weight) = (column("x").zip(column("y")), graph.weight());
    output.put(format!("*Vertices {}\n", vertex_order.len()).as_bytes())?;
    for place in 0..vertex_order.len() {
        let name = vertex_order.name(place);
        if name.contains(|letter: char| letter == '"' || letter == '\\' || letter.is_control()) {
            return Err(cannot_hold("Pajek", &name, "CSV, Parquet or GraphML"));
        }
        let position = position
            .zip(vertex_order.row(place))
            .map(|((x, y), row)| [row.cell(x), row.cell(y)]);
        let position =
            position.filter(|both| both.iter().all(|cell| real(cell.as_bytes()).is_some()));
        output.emit(|out| match position {
            Some([x, y]) => writeln!(out, "{} \"{name}\" {x} {y}", place + 1),
            None => writeln!(out, "{} \"{name}\"", place + 1),
        })?;
    }
    output.emit(|out| {
        writeln!(
            out,
            "{}",
            if graph.direction.is_directed() {
                "*Arcs"
            } else {
                "*Edges"
            }
        )?;
        graph.edges.rows().try_for_each(|edge| {
            let [source, target] = vertex_order.ends(edge).map(|place| place + 1);
            match weight {
                Some(column) => writeln!(out, "{source} {target} {}", edge.cell(column)),
                None => writeln!(out, "{source} {target}"),
            }
        })
    })
}
