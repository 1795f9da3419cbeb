//! GEXF, Gephi's XML. Vertices go by their ids, nested ones are read as any other, and times are ignored.

use std::io::Write;
use std::ops::Range;

use foldhash::HashMap;
use quick_xml::events::BytesStart;

use super::xml::{self, Visitor, attribute, for_other_attributes, required};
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
use crate::io::rows::number::whole;
use crate::io::rows::record::Parsed;
use crate::io::rows::table::Row;

/// The attributes that were declared for nodes, or for edges.
#[derive(Default)]
struct Class {
    keys: Vec<Key>,
    ids: HashMap<String, usize>,
}

struct Key {
    title: String,
    kind: Option<Kind>,
    default: Option<String>,
}

/// A node or an edge.
struct Item {
    /// Its id, or its ends.
    names: Vec<String>,
    start: usize,
    values: Vec<(String, String, Option<Kind>)>,
}

/// An open element. A class is 0 for nodes, and 1 for edges.
enum Element {
    Root,
    Graph,
    Attributes(usize),
    Attribute(usize),
    Default(usize, String),
    List,
    Item(Item),
    Values,
    Other,
}

struct Reader<'a> {
    draft: Draft<'a>,
    classes: [Class; 2],
    open: Vec<Element>,
    /// Whether edges are directed unless they say otherwise, once there is a graph.
    has_arcs: Option<bool>,
    is_dynamic: bool,
    /// Where each list of edges that has a `count` starts, and that count.
    counts: Vec<(usize, u64)>,
}

pub(crate) fn read<'a>(
    content: &'a Content,
    text: &'a str,
    options: &ReadOptions,
) -> Result<Draft<'a>> {
    let mut reader = Reader {
        draft: Draft::new(content, text, options),
        classes: Default::default(),
        open: Vec::new(),
        has_arcs: None,
        is_dynamic: false,
        counts: Vec::new(),
    };
    xml::walk(text, &mut reader)?;
    let mut draft = reader.draft;
    reader
        .has_arcs
        .ok_or_else(|| content.error("there is no GEXF `<graph>`"))?;
    draft.distinct_ids()?;
    if reader.is_dynamic {
        let notice = "the graph is dynamic: its times are ignored, and of an attribute's values the first counts";
        draft.notices.push(notice.to_owned());
    }
    // A copy must lose the count, which would no longer hold.
    draft.copying = match reader.counts[..] {
        [] => Copying::Without(0..0),
        [(at, count)] if count == draft.edges.len() as u64 => {
            count_place(text, at).map_or(Copying::No, Copying::Without)
        }
        [(_, count)] if count > draft.edges.len() as u64 => {
            let found = draft.edges.len();
            return Err(content.error(format!(
                "the graph declares {count} edges, but there are {found}"
            )));
        }
        _ => Copying::No,
    };
    if let Copying::Without(stale) = &draft.copying
        && draft
            .spans
            .first()
            .is_some_and(|first| first.start < stale.end)
    {
        draft.copying = Copying::No;
    }
    (draft.has_attributes, draft.has_unit_weights) = (true, true);
    Ok(draft)
}

/// The place of `count="..."` in the tag at `at`.
fn count_place(text: &str, at: usize) -> Option<Range<usize>> {
    let start = at + text[at..].find("count")?;
    let (close, _) = text[start..].match_indices(['"', '\'']).nth(1)?;
    Some(text[..start].trim_end().len()..start + close + 1)
}

impl Visitor for Reader<'_> {
    fn begin(&mut self, tag: &BytesStart<'_>, start: usize, is_foreign: bool) -> Parsed<()> {
        let name = tag.local_name().into_inner();
        let element = match (&mut self.open[..], name) {
            ([], "gexf") => Element::Root,
            ([], _) => {
                return Err(format!(
                    "expected <gexf>, but found {}",
                    quote(name.as_bytes())
                ));
            }
            // Of the extensions, only Gephi's `viz:position` is read.
            _ if is_foreign && name != "position" => Element::Other,
            ([Element::Root], "graph") => {
                let has_arcs =
                    attribute(tag, "defaultedgetype")?.is_some_and(|kind| kind == "directed");
                if self.has_arcs.replace(has_arcs).is_some() {
                    return Err("the file holds more than one graph".to_owned());
                }
                self.draft.is_directed = has_arcs;
                self.is_dynamic = attribute(tag, "mode")?.is_some_and(|mode| mode == "dynamic");
                Element::Graph
            }
            ([.., Element::Graph], "attributes") => {
                Element::Attributes(usize::from(required(tag, "class")? == "edge"))
            }
            (&mut [.., Element::Attributes(class)], "attribute") => {
                let kind = xml::declared_kind(attribute(tag, "type")?);
                self.classes[class].declare(
                    required(tag, "id")?,
                    attribute(tag, "title")?,
                    kind,
                )?;
                Element::Attribute(class)
            }
            (&mut [.., Element::Attribute(class)], "default") => {
                Element::Default(class, String::new())
            }
            ([.., Element::Graph | Element::Item(_)], "nodes" | "edges") => {
                let count = attribute(tag, "count")?.and_then(|count| whole(count.as_bytes()));
                self.counts.extend(
                    count
                        .filter(|_| name == "edges")
                        .map(|count| (start, count)),
                );
                Element::List
            }
            ([.., Element::List], "node") => {
                Element::Item(Item::new(tag, start, &["id"], &["id"])?)
            }
            ([.., Element::List], "edge") => {
                let by_default = self.has_arcs == Some(true);
                let is_arc = attribute(tag, "type")?.map_or(by_default, |kind| kind == "directed");
                self.draft.is_directed |= is_arc;
                self.draft.arcs.push(is_arc);
                Element::Item(Item::new(
                    tag,
                    start,
                    &["source", "target"],
                    &["source", "target", "type", "id"],
                )?)
            }
            ([.., Element::Item(_)], "attvalues") => Element::Values,
            ([.., Element::Item(item), Element::Values], "attvalue") => {
                let id = attribute(tag, "for")?.map_or_else(|| required(tag, "id"), Ok)?;
                let class = &self.classes[item.names.len() - 1];
                let key = class.ids.get(&id).map(|&key| &class.keys[key]);
                let (title, kind) =
                    key.map_or((id.clone(), None), |key| (key.title.clone(), key.kind));
                item.values
                    .push((title, attribute(tag, "value")?.unwrap_or_default(), kind));
                Element::Other
            }
            ([.., Element::Item(item)], "position") => {
                for_other_attributes(tag, &[], |axis, value| {
                    (item.values).push((axis.to_owned(), value.to_owned(), Some(Kind::Real)));
                })?;
                Element::Other
            }
            ([.., Element::Graph], "node" | "edge") => {
                return Err(format!("the <{name}> is outside <{name}s>"));
            }
            _ => Element::Other,
        };
        self.open.push(element);
        Ok(())
    }

    fn end(&mut self, end: usize) -> Parsed<()> {
        match self.open.pop() {
            Some(Element::Default(class, text)) => {
                self.classes[class]
                    .keys
                    .last_mut()
                    .expect("it is in an attribute")
                    .default = Some(text);
            }
            Some(Element::Item(Item {
                names,
                start,
                values,
            })) => {
                let (draft, class) = (&mut self.draft, names.len() - 1);
                let records = if class == 0 {
                    &mut draft.vertices
                } else {
                    &mut draft.edges
                };
                names
                    .iter()
                    .enumerate()
                    .for_each(|(column, name)| records.set(column, name));
                // Of two values for an attribute the first counts, so defaults go last.
                let keys = self.classes[class].keys.iter();
                let defaults =
                    keys.filter_map(|key| Some((&key.title, key.default.as_ref()?, key.kind)));
                let given = values
                    .iter()
                    .map(|(title, value, kind)| (title, value, *kind));
                for (title, value, kind) in given.chain(defaults) {
                    records.set_attribute(title, value, kind)?;
                }
                records.end_record();
                draft
                    .spans
                    .extend((class == 1).then(|| draft.with_indent(start..end)));
                draft.check_size()?;
            }
            _ => {}
        }
        Ok(())
    }

    fn text(&mut self) -> Option<&mut String> {
        match self.open.last_mut()? {
            Element::Default(_, text) => Some(text),
            _ => None,
        }
    }

    fn draft(&self) -> &Draft<'_> {
        &self.draft
    }
}

impl Class {
    fn declare(&mut self, id: String, title: Option<String>, kind: Option<Kind>) -> Parsed<()> {
        if self.keys.len() == MOST_ATTRIBUTES {
            return Err(format!(
                "there are more attributes than the limit of {MOST_ATTRIBUTES}"
            ));
        }
        self.keys.push(Key {
            title: title.unwrap_or_else(|| id.clone()),
            kind,
            default: None,
        });
        self.ids.insert(id, self.keys.len() - 1);
        Ok(())
    }
}

impl Item {
    /// The tag's `fixed` attributes name it, and all but the `known` ones are values.
    fn new(tag: &BytesStart<'_>, start: usize, fixed: &[&str], known: &[&str]) -> Parsed<Self> {
        let names = fixed.iter().map(|name| required(tag, name));
        let (names, mut values) = (names.collect::<Parsed<_>>()?, Vec::new());
        for_other_attributes(tag, known, |name, value| {
            let kind = match name {
                "weight" => Kind::Real,
                _ if name.starts_with("start") || name.starts_with("end") => return,
                _ => Kind::Text,
            };
            values.push((name.to_owned(), value.to_owned(), Some(kind)));
        })?;
        Ok(Self {
            names,
            start,
            values,
        })
    }
}

fn escape(text: &str) -> Result<String> {
    xml::escape(text, Format::Gexf)
}

/// Whether an attribute stands in its element's tag, rather than among the declared ones.
fn is_in_tag(attribute: &Attribute, element: &str) -> bool {
    let is_number = matches!(attribute.kind, Kind::Integer | Kind::Real);
    attribute.name == "label" || element == "edge" && attribute.name == "weight" && is_number
}

/// Writes a node or an edge. `tag` has the attributes that name it.
fn write_item(
    output: &mut Output,
    element: &str,
    mut tag: String,
    attributes: &[Attribute],
    row: Option<Row<'_>>,
) -> Result<()> {
    let mut values = String::new();
    for (id, attribute) in attributes.iter().enumerate() {
        let cell = row.map_or("", |row| row.cell(attribute.column));
        match xml::value(cell, attribute.kind, Format::Gexf)? {
            value if value.is_empty() => {}
            value if is_in_tag(attribute, element) => {
                tag += &format!(" {}=\"{value}\"", attribute.name)
            }
            value => values += &format!("<attvalue for=\"{id}\" value=\"{value}\"/>"),
        }
    }
    output.emit(|out| match values.is_empty() {
        true => writeln!(out, "      <{element} {tag}/>"),
        false => writeln!(
            out,
            "      <{element} {tag}><attvalues>{values}</attvalues></{element}>"
        ),
    })
}

pub(crate) fn write(graph: &Gathered, output: &mut Output) -> Result<()> {
    let vertex_order = VertexOrder::new(graph, Format::Gexf)?;
    let of_vertices = graph.vertex_attributes(&[], str::to_owned);
    let of_edges = graph.edge_attributes(&["source", "target"], str::to_owned);
    let default = if graph.direction.is_directed() {
        "directed"
    } else {
        "undirected"
    };
    output.put(b"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n")?;
    output.put(b"<gexf xmlns=\"http://www.gexf.net/1.2draft\" version=\"1.2\">\n")?;
    output.emit(|out| {
        writeln!(
            out,
            "  <graph defaultedgetype=\"{default}\" mode=\"static\">"
        )
    })?;
    for (class, attributes) in [("node", &of_vertices), ("edge", &of_edges)] {
        output.emit(|out| writeln!(out, "    <attributes class=\"{class}\" mode=\"static\">"))?;
        for (id, attribute) in attributes
            .iter()
            .enumerate()
            .filter(|(_, found)| !is_in_tag(found, class))
        {
            let (title, kind) = (escape(&attribute.name)?, xml::type_name(attribute.kind));
            output.emit(|out| {
                writeln!(
                    out,
                    r#"      <attribute id="{id}" title="{title}" type="{kind}"/>"#
                )
            })?;
        }
        output.put(b"    </attributes>\n")?;
    }
    output.put(b"    <nodes>\n")?;
    for place in 0..vertex_order.len() {
        let tag = format!("id=\"{}\"", escape(&vertex_order.name(place))?);
        write_item(output, "node", tag, &of_vertices, vertex_order.row(place))?;
    }
    output.put(b"    </nodes>\n    <edges>\n")?;
    for (id, edge) in graph.edges.rows().enumerate() {
        let [source, target] = vertex_order
            .ends(edge)
            .map(|place| escape(&vertex_order.name(place)));
        let tag = format!("id=\"{id}\" source=\"{}\" target=\"{}\"", source?, target?);
        write_item(output, "edge", tag, &of_edges, Some(edge))?;
    }
    output.put(b"    </edges>\n  </graph>\n</gexf>\n")
}
