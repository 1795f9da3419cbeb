//! GML: nested lists of keys and values, with `node` and `edge` lists within a `graph`.

use std::io::{self, Write};

use html_escape::NAMED_ENTITIES;

use crate::error::Result;
use crate::io::bytes::content::Content;
use crate::io::bytes::encoding::quote;
use crate::io::bytes::output::Output;
use crate::io::format::Format;
use crate::io::options::ReadOptions;
use crate::io::rows::columns::Kind;
use crate::io::rows::document::draft::{Copying, DEEPEST, Draft};
use crate::io::rows::gathered::{Attribute, Gathered, VertexOrder};
use crate::io::rows::lines::fields::line_end;
use crate::io::rows::number::real;
use crate::io::rows::record::Parsed;
use crate::io::rows::table::Row;

#[derive(Clone, Copy, PartialEq)]
enum Token<'a> {
    Open,
    Close,
    Word(&'a [u8]),
    Quoted,
    End,
}

struct Tokens<'a> {
    text: &'a [u8],
    /// Where the last token starts, and where it ends.
    start: usize,
    at: usize,
}

impl<'a> Tokens<'a> {
    fn new(text: &'a [u8]) -> Self {
        Self {
            text,
            start: 0,
            at: 0,
        }
    }

    fn next(&mut self) -> Parsed<Token<'a>> {
        let mut rest = self.text[self.at..].trim_ascii_start();
        while rest.starts_with(b"#") {
            rest = rest[line_end(rest, 0)..].trim_ascii_start();
        }
        self.start = self.text.len() - rest.len();
        let (token, length) = match rest {
            [] => (Token::End, 0),
            [b'[', ..] => (Token::Open, 1),
            [b']', ..] => (Token::Close, 1),
            [b'"', inner @ ..] => {
                let length = memchr::memchr(b'"', inner).ok_or("a quote is never closed")?;
                (Token::Quoted, length + 2)
            }
            _ => {
                let ends = |byte: &u8| byte.is_ascii_whitespace() || b"[]\"".contains(byte);
                let length = rest.iter().position(ends).unwrap_or(rest.len());
                (Token::Word(&rest[..length]), length)
            }
        };
        self.at = self.start + length;
        Ok(token)
    }
}

/// Whether a file opens with `graph [`, after a few keys such as `Creator`.
pub(crate) fn announces(head: &[u8]) -> bool {
    let mut tokens = Tokens::new(head);
    (0..8).any(|_| {
        matches!(
            (tokens.next(), tokens.next()),
            (Ok(Token::Word(b"graph")), Ok(Token::Open))
        )
    })
}

struct Reader<'a, 'b> {
    text: &'a str,
    tokens: Tokens<'a>,
    draft: &'b mut Draft<'a>,
    /// The keys of the open lists.
    path: Vec<&'a str>,
    /// Where the open node or edge starts.
    start: usize,
    graphs: usize,
}

pub(crate) fn read<'a>(
    content: &'a Content,
    text: &'a str,
    options: &ReadOptions,
) -> Result<Draft<'a>> {
    let mut draft = Draft::new(content, text, options);
    (draft.copying, draft.has_attributes) = (Copying::Without(0..0), true);
    let tokens = Tokens::new(text.as_bytes());
    let mut reader = Reader {
        text,
        tokens,
        draft: &mut draft,
        path: Vec::new(),
        start: 0,
        graphs: 0,
    };
    (reader.read()).map_err(|cause| reader.draft.error(reader.tokens.start, cause))?;

    draft.check_ends(&draft.distinct_ids()?)?;
    draft.name_by_labels(options);
    Ok(draft)
}

impl<'a> Reader<'a, '_> {
    /// The last token, as it is written.
    fn written(&self) -> &'a str {
        &self.text[self.tokens.start..self.tokens.at]
    }

    fn read(&mut self) -> Parsed<()> {
        loop {
            let key = match self.tokens.next()? {
                Token::Word([b'A'..=b'Z' | b'a'..=b'z' | b'_', ..]) => self.written(),
                Token::Close => {
                    self.close()?;
                    continue;
                }
                Token::End if !self.path.is_empty() => {
                    return Err("a list is never closed; the file may be truncated".to_owned());
                }
                Token::End if self.graphs == 0 => {
                    return Err("there is no GML `graph [`".to_owned());
                }
                Token::End => return Ok(()),
                _ => {
                    let found = self.written().as_bytes();
                    return Err(format!("expected a GML key, but found {}", quote(found)));
                }
            };
            let start = self.tokens.start;
            match self.tokens.next()? {
                Token::Word(_) => self.set(key, self.written(), Kind::Real)?,
                Token::Quoted => {
                    self.set(key, &unescape(self.written().trim_matches('"')), Kind::Text)?
                }
                Token::Open if self.path.len() == DEEPEST => {
                    return Err(format!(
                        "lists are nested deeper than the limit of {DEEPEST}"
                    ));
                }
                Token::Open => {
                    self.graphs += usize::from(self.path.is_empty() && key == "graph");
                    if self.graphs > 1 {
                        return Err("the file holds more than one graph".to_owned());
                    } else if self.path.len() == 1 {
                        self.start = start;
                    }
                    self.path.push(key);
                }
                _ => {
                    return Err(format!(
                        "{} has no value; the file may be truncated",
                        quote(key.as_bytes())
                    ));
                }
            }
        }
    }

    fn set(&mut self, key: &str, value: &str, kind: Kind) -> Parsed<()> {
        let (records, fixed, nested): (_, &[&str], _) = match &self.path[..] {
            ["graph"] if key == "directed" => {
                self.draft.is_directed = value == "1";
                return Ok(());
            }
            ["graph", list, nested @ ..] => match *list {
                "node" => (&mut self.draft.vertices, &["id"], nested),
                "edge" => (&mut self.draft.edges, &["source", "target"], nested),
                _ => return Ok(()),
            },
            _ => return Ok(()),
        };
        match fixed.iter().position(|name| *name == key) {
            _ if !nested.is_empty() => {
                records.set_attribute(&format!("{}.{key}", nested.join(".")), value, Some(kind))?
            }
            Some(column) => records.set(column, value),
            None => records.set_attribute(key, value, Some(kind))?,
        }
        Ok(())
    }

    fn close(&mut self) -> Parsed<()> {
        let list = self.path.pop().ok_or("a `]` closes no list")?;
        let draft = &mut *self.draft;
        if self.path == ["graph"] && list == "node" {
            draft.vertices.end_record();
            if draft.vertices.get(draft.vertices.len() - 1, 0).is_empty() {
                return Err("the node has no id".to_owned());
            }
        } else if self.path == ["graph"] && list == "edge" {
            draft.edges.end_record();
            draft
                .spans
                .push(draft.with_indent(self.start..self.tokens.at));
        }
        Ok(())
    }
}

/// Replaces character references, and HTML's entities.
fn unescape(text: &str) -> String {
    let mut pieces = text.split('&');
    let mut plain = pieces.next().unwrap_or("").to_owned();
    for piece in pieces {
        let replaced = piece
            .split_once(';')
            .and_then(|(name, rest)| Some((entity(name)?, rest)));
        let (characters, rest) = replaced.unwrap_or(("&".to_owned(), piece));
        plain.extend([&*characters, rest]);
    }
    plain
}

fn entity(name: &str) -> Option<String> {
    let Some(number) = name.strip_prefix('#') else {
        let found = NAMED_ENTITIES.binary_search_by_key(&name.as_bytes(), |&(name, _)| name);
        return Some(NAMED_ENTITIES[found.ok()?].1.to_owned());
    };
    let code = match number.strip_prefix(['x', 'X']) {
        Some(digits) => u32::from_str_radix(digits, 16).ok()?,
        None => number.parse().ok()?,
    };
    char::from_u32(code).map(String::from)
}

/// A key has letters, digits and underscores, and starts with a letter.
fn spell(name: &str) -> String {
    let name = name.trim_start_matches(|letter: char| !letter.is_ascii_alphabetic());
    name.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_")
}

fn write_text(out: &mut Output, key: &str, text: &str) -> io::Result<()> {
    write!(out, "    {key} \"")?;
    for letter in text.chars() {
        match letter {
            '"' => out.write_all(b"&quot;")?,
            '&' => out.write_all(b"&amp;")?,
            ' '..='~' => out.write_all(&[letter as u8])?,
            _ => write!(out, "&#{};", u32::from(letter))?,
        }
    }
    writeln!(out, "\"")
}

fn write_attributes(out: &mut Output, attributes: &[Attribute], row: Row<'_>) -> io::Result<()> {
    for Attribute { column, name, kind } in attributes {
        let cell = row.cell(*column);
        match (
            kind,
            real(cell.as_bytes()).filter(|&value| value > f64::NEG_INFINITY),
        ) {
            _ if cell.is_empty() => {}
            (Kind::Integer, _) => writeln!(out, "    {name} {cell}")?,
            (Kind::Real, Some(f64::INFINITY)) => writeln!(out, "    {name} +INF")?,
            (Kind::Real, Some(_)) if cell.contains('.') => writeln!(out, "    {name} {cell}")?,
            (Kind::Real, Some(value)) => {
                // A real needs its point, even before an exponent.
                let text = format!("{value:?}");
                let text = if text.contains('.') {
                    text
                } else {
                    text.replace('e', ".0e")
                };
                writeln!(out, "    {name} {text}")?;
            }
            _ => write_text(out, name, cell)?,
        }
    }
    Ok(())
}

pub(crate) fn write(graph: &Gathered, output: &mut Output) -> Result<()> {
    let vertex_order = VertexOrder::new(graph, Format::Gml)?;
    let of_vertices = graph.vertex_attributes(&["id", "label"], spell);
    let of_edges = graph.edge_attributes(&["source", "target"], spell);
    let (is_directed, is_simple) = (
        graph.direction.is_directed(),
        graph.is_simple(&vertex_order),
    );
    output.emit(|out| {
        writeln!(out, "graph [\n  directed {}", u8::from(is_directed))?;
        if !is_simple {
            writeln!(out, "  multigraph 1")?;
        }
        for place in 0..vertex_order.len() {
            writeln!(out, "  node [\n    id {place}")?;
            write_text(out, "label", &vertex_order.name(place))?;
            (vertex_order.row(place))
                .map_or(Ok(()), |row| write_attributes(out, &of_vertices, row))?;
            writeln!(out, "  ]")?;
        }
        for edge in graph.edges.rows() {
            let [source, target] = vertex_order.ends(edge);
            writeln!(out, "  edge [\n    source {source}\n    target {target}")?;
            write_attributes(out, &of_edges, edge)?;
            writeln!(out, "  ]")?;
        }
        writeln!(out, "]")
    })
}
