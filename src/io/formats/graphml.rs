//! GraphML. Nested graphs are read as one; hyperedges are refused.

use std::io::Write;

use foldhash::HashMap;
use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};

use crate::error::{Error, Result};
use crate::io::bytes::content::Content;
use crate::io::bytes::encoding::quote;
use crate::io::bytes::output::Output;
use crate::io::format::Format;
use crate::io::options::ReadOptions;
use crate::io::rows::columns::Kind;
use crate::io::rows::document::{DEEPEST, Document, Draft, MOST_ATTRIBUTES};
use crate::io::rows::file_shape::Shape;
use crate::io::rows::gathered::{Attribute, Gathered, Roster};
use crate::io::rows::number::whole;
use crate::io::rows::record::Parsed;
use crate::io::rows::table::Row;

/// A declared attribute.
struct Key {
    name: String,
    /// `node`, `edge`, `all` or something that is of no concern.
    domain: String,
    is_text: bool,
    /// It holds an editor's drawing, which is kept only in a GraphML copy.
    is_drawing: bool,
    default: Option<String>,
}

/// An open element.
enum Element {
    Root,
    /// With whether its edges are directed unless they say otherwise.
    Graph(bool),
    Key(usize),
    /// A node or an edge: its id or its ends, where it starts, and its data by key.
    Item {
        names: Vec<String>,
        start: usize,
        data: Vec<(usize, String)>,
    },
    /// `data` or `default`, with its key and its text so far.
    Value(usize, String),
    Other,
}

struct Reader<'a> {
    draft: Draft<'a>,
    keys: Vec<Key>,
    key_ids: HashMap<String, usize>,
    open: Vec<Element>,
    graphs: usize,
    /// The counts that the graph's optional `parse.nodes` and `parse.edges` declare.
    declared: [Option<u64>; 2],
}

pub(crate) fn open(content: &Content, options: &ReadOptions) -> Result<(Shape, Document)> {
    let text = in_utf8(content)?;
    let mut reader = Reader {
        draft: Draft::new(content, &text),
        keys: Vec::new(),
        key_ids: HashMap::default(),
        open: Vec::new(),
        graphs: 0,
        declared: [None; 2],
    };
    let mut xml = quick_xml::Reader::from_str(&text);
    xml.config_mut().expand_empty_elements = true;
    loop {
        let start = xml.buffer_position() as usize;
        let outcome = match xml.read_event() {
            Ok(Event::Eof) => break,
            Ok(event) => reader.take(event, start, xml.buffer_position() as usize),
            Err(error) => Err(format!("the XML is malformed or truncated ({error})")),
        };
        outcome.map_err(|cause| reader.draft.error(start, cause))?;
    }
    let mut draft = reader.draft;
    if !reader.open.is_empty() {
        return Err(content.error("an element is never closed; the file may be truncated"));
    } else if reader.graphs == 0 {
        return Err(content.error("there is no GraphML `<graph>`"));
    }
    let found = [
        ("nodes", draft.vertices.len()),
        ("edges", draft.edges.len()),
    ];
    for (declared, (what, found)) in reader.declared.into_iter().zip(found) {
        if let Some(declared) = declared.filter(|&declared| declared != found as u64) {
            return Err(content.error(format!(
                "the graph declares {declared} {what}, but there are {found}"
            )));
        }
    }
    // A copy would carry a count of edges that no longer holds.
    (draft.is_separable, draft.has_attributes) = (reader.declared[1].is_none(), true);
    draft.finish(Format::GraphMl, options)
}

/// The text, decoded as its declaration says, and with a declaration that says UTF-8.
fn in_utf8(content: &Content) -> Result<String> {
    let head = content.read(0..256)?;
    let label = match quick_xml::Reader::from_reader(head.trim_ascii_start()).read_event() {
        Ok(Event::Decl(declaration)) => declaration
            .encoding()
            .and_then(|label| Some(label.ok()?.into_owned())),
        _ => None,
    };
    let Some(label) = label.filter(|label| !label.eq_ignore_ascii_case("utf-8")) else {
        return content.text();
    };
    let declared = encoding_rs::Encoding::for_label(label.as_bytes());
    let text = match declared
        .filter(|found| found.is_ascii_compatible() && !content.wrappers.contains(&"UTF-16"))
    {
        Some(encoding) => encoding
            .decode(&content.read(0..content.len())?)
            .0
            .into_owned(),
        None => content.text()?,
    };
    Ok(text.replacen(&label, "UTF-8", usize::from(!label.is_empty())))
}

fn attribute(tag: &BytesStart<'_>, name: &str) -> Parsed<Option<String>> {
    let malformed = |error: &dyn std::fmt::Display| format!("the XML is malformed ({error})");
    let Some(found) = tag
        .try_get_attribute(name)
        .map_err(|error| malformed(&error))?
    else {
        return Ok(None);
    };
    let value = found.normalized_value(XmlVersion::Implicit1_0);
    Ok(Some(value.map_err(|error| malformed(&error))?.into_owned()))
}

/// Whether a `<graph>` has directed edges by default, if it says.
fn has_arcs(tag: &BytesStart<'_>) -> Parsed<Option<bool>> {
    Ok(attribute(tag, "edgedefault")?.map(|default| default == "directed"))
}

impl Reader<'_> {
    fn take(&mut self, event: Event<'_>, start: usize, end: usize) -> Parsed<()> {
        match (event, self.open.last_mut()) {
            (Event::Start(tag), _) => {
                let element = self.begin(&tag, start)?;
                self.open.push(element);
            }
            (Event::End(_), _) => self.end(end)?,
            (Event::Text(text), Some(Element::Value(_, value))) => {
                value.push_str(&text.xml10_content())
            }
            (Event::CData(text), Some(Element::Value(_, value))) => {
                value.push_str(&text.xml10_content())
            }
            (Event::GeneralRef(name), Some(Element::Value(_, value))) => {
                let reference = format!("&{};", name.xml10_content());
                let unknown = |_| format!("the entity {} is unknown", quote(reference.as_bytes()));
                value.push_str(&quick_xml::escape::unescape(&reference).map_err(unknown)?);
            }
            _ => {}
        }
        Ok(())
    }

    fn begin(&mut self, tag: &BytesStart<'_>, start: usize) -> Parsed<Element> {
        let name = tag.local_name().into_inner();
        let required = |key: &str| {
            let value = attribute(tag, key)?.filter(|value| !value.trim().is_empty());
            value.ok_or_else(|| format!("the <{name}> has no `{key}`"))
        };
        let item = |names| Element::Item {
            names,
            start,
            data: Vec::new(),
        };
        Ok(match (self.open.last(), name) {
            _ if self.open.len() == DEEPEST => {
                return Err(format!(
                    "elements are nested deeper than the limit of {DEEPEST}"
                ));
            }
            (None, "graphml") => Element::Root,
            (None, _) => {
                return Err(format!(
                    "expected <graphml>, but found {}",
                    quote(name.as_bytes())
                ));
            }
            (Some(Element::Root), "key") => self.declare(required("id")?, tag)?,
            (Some(Element::Root), "graph") if self.graphs > 0 => {
                return Err("the file holds more than one graph".to_owned());
            }
            (Some(Element::Root), "graph") => {
                self.graphs = 1;
                let is_directed = has_arcs(tag)?.unwrap_or(false);
                self.draft.is_directed |= is_directed;
                let count = |key| {
                    Parsed::Ok(attribute(tag, key)?.and_then(|count| whole(count.as_bytes())))
                };
                self.declared = [count("parse.nodes")?, count("parse.edges")?];
                Element::Graph(is_directed)
            }
            (Some(Element::Item { names, .. }), "graph") if names.len() == 1 => {
                self.declared = [None; 2];
                let outer = matches!(self.open[..], [.., Element::Graph(true), _]);
                Element::Graph(has_arcs(tag)?.unwrap_or(outer))
            }
            (Some(Element::Item { .. }), "graph") | (Some(Element::Graph(_)), "hyperedge") => {
                return Err(
                    "hyperedges, and graphs within edges, cannot be read as edges".to_owned(),
                );
            }
            (Some(Element::Graph(_)), "node") => item(vec![required("id")?]),
            (Some(&Element::Graph(by_default)), "edge") => {
                let is_arc = attribute(tag, "directed")?
                    .map_or(by_default, |said| matches!(&*said, "true" | "1"));
                self.draft.is_directed |= is_arc;
                self.draft.arcs.push(is_arc);
                item(vec![required("source")?, required("target")?])
            }
            (Some(&Element::Key(key)), "default") => Element::Value(key, String::new()),
            (Some(Element::Item { .. }), "data") => {
                // Some writers leave the declaration out, and name the key for the attribute.
                let id = required("key")?;
                if !self.key_ids.contains_key(&id) {
                    self.declare(id.clone(), tag)?;
                }
                Element::Value(self.key_ids[&id], String::new())
            }
            _ => Element::Other,
        })
    }

    fn declare(&mut self, id: String, tag: &BytesStart<'_>) -> Parsed<Element> {
        if self.keys.len() == MOST_ATTRIBUTES {
            return Err(format!(
                "there are more keys than the limit of {MOST_ATTRIBUTES}"
            ));
        }
        self.keys.push(Key {
            name: attribute(tag, "attr.name")?.unwrap_or(id.clone()),
            domain: attribute(tag, "for")?.unwrap_or("all".to_owned()),
            is_text: attribute(tag, "attr.type")?.as_deref() == Some("string"),
            is_drawing: attribute(tag, "yfiles.type")?.is_some(),
            default: None,
        });
        self.key_ids.insert(id, self.keys.len() - 1);
        Ok(Element::Key(self.keys.len() - 1))
    }

    fn end(&mut self, end: usize) -> Parsed<()> {
        match (self.open.pop(), self.open.last_mut()) {
            (Some(Element::Value(key, text)), Some(Element::Item { data, .. })) => {
                data.push((key, text))
            }
            (Some(Element::Value(key, text)), _) => self.keys[key].default = Some(text),
            (Some(Element::Item { names, start, data }), _) => {
                let draft = &mut self.draft;
                let (domain, records) = match names.len() {
                    1 => ("node", &mut draft.vertices),
                    _ => ("edge", &mut draft.edges),
                };
                names
                    .iter()
                    .enumerate()
                    .for_each(|(column, name)| records.set(column, name));
                // Of two values for an attribute the first counts, so defaults go last.
                let applies = |key: &&Key| key.domain == domain || key.domain == "all";
                let defaults = (self.keys.iter().filter(applies))
                    .filter_map(|key| Some((key, key.default.as_ref()?)));
                let given = data.iter().map(|(key, text)| (&self.keys[*key], text));
                for (key, text) in given.chain(defaults).filter(|(key, _)| !key.is_drawing) {
                    records.set_attribute(&key.name, text, key.is_text)?;
                }
                records.end_record();
                if domain == "edge" {
                    draft.spans.push(draft.with_indent(start..end));
                }
            }
            _ => {}
        }
        Ok(())
    }
}

/// Text fit for an attribute's value or an element's content.
fn escape(text: &str) -> Result<String> {
    let mut escaped = String::with_capacity(text.len());
    for letter in text.chars() {
        match letter {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\t' | '\n' | '\r' => escaped.push_str(&format!("&#{};", u32::from(letter))),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => {
                let text = quote(text.as_bytes());
                return Err(Error::input(format!(
                    "GraphML cannot hold the control character in {text}"
                )));
            }
            _ => escaped.push(letter),
        }
    }
    Ok(escaped)
}

/// Writes a node or an edge. `tag` is its element's name and attributes.
fn write_item(
    output: &mut Output,
    domain: &str,
    tag: &str,
    attributes: &[Attribute],
    row: Option<Row<'_>>,
) -> Result<()> {
    let mut data = String::new();
    for (index, attribute) in attributes.iter().enumerate() {
        let value = match (
            attribute.kind,
            row.map_or("", |row| row.cell(attribute.column)),
        ) {
            (_, "") => continue,
            (Kind::Boolean, cell) => cell.to_lowercase(),
            // Of its spellings, this one is read by Java too.
            (Kind::Real, "inf") => "Infinity".to_owned(),
            (_, cell) => escape(cell)?,
        };
        data += &format!("<data key=\"{}{index}\">{value}</data>", &domain[..1]);
    }
    output.emit(|out| match data.is_empty() {
        true => writeln!(out, "    <{domain} {tag}/>"),
        false => writeln!(out, "    <{domain} {tag}>{data}</{domain}>"),
    })
}

pub(crate) fn write(graph: &Gathered, output: &mut Output) -> Result<()> {
    let roster = Roster::new(graph);
    let of_vertices = graph.vertex_attributes(&[], str::to_owned);
    let of_edges = graph.edge_attributes(&["source", "target"], str::to_owned);
    output.put(b"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n")?;
    output.put(b"<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n")?;
    for (domain, attributes) in [("node", &of_vertices), ("edge", &of_edges)] {
        for (index, attribute) in attributes.iter().enumerate() {
            let kind = match attribute.kind {
                Kind::Integer => "long",
                Kind::Real => "double",
                Kind::Boolean => "boolean",
                Kind::Empty | Kind::Text => "string",
            };
            let (id, name) = (&domain[..1], escape(&attribute.name)?);
            let key =
                format!(r#"id="{id}{index}" for="{domain}" attr.name="{name}" attr.type="{kind}""#);
            output.emit(|out| writeln!(out, "  <key {key}/>"))?;
        }
    }
    let default = if graph.direction.is_directed() {
        "directed"
    } else {
        "undirected"
    };
    output.emit(|out| writeln!(out, "  <graph edgedefault=\"{default}\">"))?;
    for place in 0..roster.len() {
        let tag = format!("id=\"{}\"", escape(&roster.name(place))?);
        write_item(output, "node", &tag, &of_vertices, roster.row(place))?;
    }
    for edge in graph.edges.rows() {
        let [source, target] = roster.ends(edge).map(|place| escape(&roster.name(place)));
        let tag = format!("source=\"{}\" target=\"{}\"", source?, target?);
        write_item(output, "edge", &tag, &of_edges, Some(edge))?;
    }
    output.put(b"  </graph>\n</graphml>\n")
}
