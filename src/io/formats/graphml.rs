//! GraphML. Nested graphs are read as one; hyperedges are refused.

use std::io::Write;

use foldhash::HashMap;
use quick_xml::events::BytesStart;

use super::xml::{self, Visitor, attribute, for_other_attributes, present, required};
use crate::error::Result;
use crate::io::bytes::content::Content;
use crate::io::bytes::encoding::quote;
use crate::io::bytes::output::Output;
use crate::io::format::Format;
use crate::io::options::ReadOptions;
use crate::io::rows::columns::Kind;
use crate::io::rows::document::draft::{Copying, Draft};
use crate::io::rows::document::records::MOST_ATTRIBUTES;
use crate::io::rows::gathered::{Attribute, Gathered, VertexOrder};
use crate::io::rows::number::{numeric, whole};
use crate::io::rows::record::Parsed;
use crate::io::rows::table::Row;

/// A declared attribute.
struct Key {
    name: String,
    /// `node`, `edge`, `all` or something that is of no concern.
    domain: String,
    kind: Option<Kind>,
    /// It holds an editor's drawing, which is kept only in a GraphML copy.
    is_drawing: bool,
    default: Option<String>,
}

impl Key {
    /// The name, the value and the type that a key and its text give an item.
    fn attribute<'a>(
        (key, text): (&'a Self, &'a String),
    ) -> Option<(&'a str, &'a str, Option<Kind>)> {
        (!key.is_drawing).then_some((&key.name, text, key.kind))
    }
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
        /// Numbers that an edge has in its tag, or as the label of its drawing.
        numbers: Vec<(String, String)>,
    },
    /// `data` or `default`, with its key and its text so far.
    Value(usize, String),
    /// The text on an edge that yEd has drawn.
    Label(String),
    Other,
}

struct Reader<'a> {
    draft: Draft<'a>,
    keys: Vec<Key>,
    /// The keys of each id. Some writers use one id for a key of nodes and for a key of edges.
    key_ids: HashMap<String, Vec<usize>>,
    open: Vec<Element>,
    graphs: usize,
    /// Some id has blanks around it, which are dropped.
    has_padding: bool,
    /// The counts that the graph's optional `parse.nodes` and `parse.edges` declare.
    declared: [Option<u64>; 2],
}

pub(crate) fn read<'a>(
    content: &'a Content,
    text: &'a str,
    options: &ReadOptions,
) -> Result<Draft<'a>> {
    let mut reader = Reader {
        draft: Draft::new(content, text, options),
        has_padding: false,
        keys: Vec::new(),
        key_ids: HashMap::default(),
        open: Vec::new(),
        graphs: 0,
        declared: [None; 2],
    };
    xml::walk(text, &mut reader)?;
    let mut draft = reader.draft;
    if reader.has_padding {
        draft.distinct_ids()?;
    }
    if reader.graphs == 0 {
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
    draft.copying = reader.declared[1].map_or(Copying::Without(0..0), |_| Copying::No);
    draft.has_attributes = true;
    Ok(draft)
}

/// Whether a `<graph>` has directed edges by default, if it says.
fn has_arcs(tag: &BytesStart<'_>) -> Parsed<Option<bool>> {
    Ok(attribute(tag, "edgedefault")?.map(|default| default == "directed"))
}

impl Visitor for Reader<'_> {
    fn begin(&mut self, tag: &BytesStart<'_>, start: usize, is_foreign: bool) -> Parsed<()> {
        let element = match tag.local_name().into_inner() {
            "EdgeLabel" if !self.open.is_empty() => Element::Label(String::new()),
            _ if is_foreign => Element::Other,
            _ => self.element(tag, start)?,
        };
        self.open.push(element);
        Ok(())
    }

    fn end(&mut self, end: usize) -> Parsed<()> {
        self.close(end)?;
        self.draft.check_size()
    }

    fn text(&mut self) -> Option<&mut String> {
        match self.open.last_mut()? {
            Element::Value(_, text) | Element::Label(text) => Some(text),
            _ => None,
        }
    }

    fn draft(&self) -> &Draft<'_> {
        &self.draft
    }
}

impl Reader<'_> {
    fn element(&mut self, tag: &BytesStart<'_>, start: usize) -> Parsed<Element> {
        let name = tag.local_name().into_inner();
        let required = |key: &str| required(tag, key);
        let item = |names, numbers| Element::Item {
            names,
            start,
            data: Vec::new(),
            numbers,
        };
        Ok(match (self.open.last(), name) {
            (None, "graphml") => Element::Root,
            (None, _) => {
                return Err(format!(
                    "expected <graphml>, but found {}",
                    quote(name.as_bytes())
                ));
            }
            (Some(Element::Root), "key") => Element::Key(self.declare(required("id")?, tag)?),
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
            (Some(Element::Graph(_)), "node") => {
                let id = required("id")?;
                self.has_padding |= id.trim() != id;
                item(vec![id], Vec::new())
            }
            (Some(&Element::Graph(by_default)), "edge") => {
                // Parsing attributes is much of the time, so an edge's are gone through once.
                let (mut source, mut target, mut said) = (None, None, None);
                let mut numbers = Vec::new();
                let unused = ["id", "sourceport", "targetport"];
                for_other_attributes(tag, &unused, |name, value| match name {
                    "source" => _ = source.get_or_insert_with(|| value.to_owned()),
                    "target" => _ = target.get_or_insert_with(|| value.to_owned()),
                    "directed" => _ = said.get_or_insert(matches!(value, "true" | "1")),
                    _ if name.starts_with("parse.") || numeric(value).is_none() => {}
                    _ => numbers.push((name.to_owned(), value.to_owned())),
                })?;
                let is_arc = said.unwrap_or(by_default);
                self.draft.is_directed |= is_arc;
                self.draft.arcs.push(is_arc);
                let source = present(tag, "source", source)?;
                item(vec![source, present(tag, "target", target)?], numbers)
            }
            (Some(&Element::Key(key)), "default") => Element::Value(key, String::new()),
            (Some(Element::Item { names, .. }), "data") => {
                // Some writers leave the declaration out, and name the key for the attribute.
                let id = present(tag, "key", xml::borrowed(tag, "key")?)?;
                let domain = if names.len() == 1 { "node" } else { "edge" };
                let fit = |&&key: &&usize| {
                    let declared = &self.keys[key].domain;
                    (declared == domain, declared == "all")
                };
                let key = match self
                    .key_ids
                    .get(&*id)
                    .and_then(|keys| keys.iter().max_by_key(fit))
                {
                    Some(&key) => key,
                    None => self.declare(id.into_owned(), tag)?,
                };
                Element::Value(key, String::new())
            }
            _ => Element::Other,
        })
    }

    /// Adds a key, and returns its place.
    fn declare(&mut self, id: String, tag: &BytesStart<'_>) -> Parsed<usize> {
        if self.keys.len() == MOST_ATTRIBUTES {
            return Err(format!(
                "there are more keys than the limit of {MOST_ATTRIBUTES}"
            ));
        }
        self.keys.push(Key {
            name: attribute(tag, "attr.name")?.unwrap_or(id.clone()),
            domain: attribute(tag, "for")?.unwrap_or("all".to_owned()),
            kind: xml::declared_kind(attribute(tag, "attr.type")?),
            is_drawing: attribute(tag, "yfiles.type")?.is_some(),
            default: None,
        });
        self.key_ids
            .entry(id)
            .or_default()
            .push(self.keys.len() - 1);
        Ok(self.keys.len() - 1)
    }

    fn close(&mut self, end: usize) -> Parsed<()> {
        match (self.open.pop(), self.open.last_mut()) {
            (Some(Element::Value(key, text)), Some(Element::Item { data, .. })) => {
                data.push((key, text))
            }
            (Some(Element::Value(key, text)), _) => self.keys[key].default = Some(text),
            (Some(Element::Label(text)), _) if numeric(text.trim()).is_some() => {
                if let Some(Element::Item { numbers, .. }) = self
                    .open
                    .iter_mut()
                    .rfind(|open| matches!(open, Element::Item { .. }))
                {
                    numbers.push(("label".to_owned(), text));
                }
            }
            (
                Some(Element::Item {
                    names,
                    start,
                    data,
                    numbers,
                }),
                _,
            ) => {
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
                let numbers = numbers
                    .iter()
                    .map(|(name, text)| (&**name, &**text, Some(Kind::Real)));
                for (name, text, kind) in given
                    .filter_map(Key::attribute)
                    .chain(numbers)
                    .chain(defaults.filter_map(Key::attribute))
                {
                    records.set_attribute(name, text, kind)?;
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

fn escape(text: &str) -> Result<String> {
    xml::escape(text, Format::GraphMl)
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
        let value = match row.map_or("", |row| row.cell(attribute.column)) {
            "" => continue,
            cell => xml::value(cell, attribute.kind, Format::GraphMl)?,
        };
        data += &format!("<data key=\"{}{index}\">{value}</data>", &domain[..1]);
    }
    output.emit(|out| match data.is_empty() {
        true => writeln!(out, "    <{domain} {tag}/>"),
        false => writeln!(out, "    <{domain} {tag}>{data}</{domain}>"),
    })
}

pub(crate) fn write(graph: &Gathered, output: &mut Output) -> Result<()> {
    let vertex_order = VertexOrder::new(graph, Format::GraphMl)?;
    let of_vertices = graph.vertex_attributes(&[], str::to_owned);
    let of_edges = graph.edge_attributes(&["source", "target"], str::to_owned);
    output.put(b"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n")?;
    output.put(b"<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n")?;
    for (domain, attributes) in [("node", &of_vertices), ("edge", &of_edges)] {
        for (index, attribute) in attributes.iter().enumerate() {
            let kind = xml::type_name(attribute.kind);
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
    for place in 0..vertex_order.len() {
        let tag = format!("id=\"{}\"", escape(&vertex_order.name(place))?);
        write_item(output, "node", &tag, &of_vertices, vertex_order.row(place))?;
    }
    for edge in graph.edges.rows() {
        let [source, target] = vertex_order
            .ends(edge)
            .map(|place| escape(&vertex_order.name(place)));
        let tag = format!("source=\"{}\" target=\"{}\"", source?, target?);
        write_item(output, "edge", &tag, &of_edges, Some(edge))?;
    }
    output.put(b"  </graph>\n</graphml>\n")
}
