//! Node-link JSON, as NetworkX and D3 have it: an object with lists of `nodes`, and of `edges` or `links`.

use std::borrow::Cow;
use std::fmt;
use std::io::Write;
use std::ops::Range;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::error::Result;
use crate::io::bytes::binary::unknown;
use crate::io::bytes::content::Content;
use crate::io::bytes::output::Output;
use crate::io::format::Format;
use crate::io::options::ReadOptions;
use crate::io::rows::columns::Kind;
use crate::io::rows::document::draft::{Copying, Draft};
use crate::io::rows::document::records::Records;
use crate::io::rows::gathered::{Attribute, Gathered, VertexOrder};
use crate::io::rows::number::{real, whole};
use crate::io::rows::record::Parsed;
use crate::io::rows::table::Row;

/// Objects within a node or an edge give attributes with dotted names, down to this depth.
const FLATTENED: usize = 4;

/// An object's members in order, with their values as they were written.
struct Object<'a>(Vec<(String, &'a RawValue)>);

impl<'a> Deserialize<'a> for Object<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'a> Visitor<'a> for Object<'a> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut map: A) -> std::result::Result<Self, A::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}

impl<'a> Object<'a> {
    fn parse(value: &'a RawValue) -> Parsed<Self> {
        serde_json::from_str(value.get()).map_err(|_| "expected an object".to_owned())
    }

    /// Removes the first of `keys` that it has.
    fn take(&mut self, keys: &[&str]) -> Option<&'a RawValue> {
        let place = |key: &&str| self.0.iter().position(|(found, _)| found == key);
        let place = keys.iter().find_map(place)?;
        Some(self.0.remove(place).1)
    }

    fn set_attributes(self, records: &mut Records, prefix: &str, depth: usize) -> Parsed<()> {
        for (key, value) in self.0 {
            let name = format!("{prefix}{key}");
            let kind = match value.get().as_bytes()[0] {
                b'{' if depth < FLATTENED => {
                    Self::parse(value)?.set_attributes(records, &format!("{name}."), depth + 1)?;
                    continue;
                }
                _ if value.get() == "\"\"" => None,
                b'"' | b'[' | b'{' => Some(Kind::Text),
                b't' | b'f' | b'n' => None,
                _ => Some(Kind::Real),
            };
            records.set_attribute(&name, &cell(value)?, kind)?;
        }
        Ok(())
    }
}

/// A string's text, nothing for `null`, and any other value without blanks.
fn cell(value: &RawValue) -> Parsed<String> {
    match value.get().as_bytes()[0] {
        b'"' => serde_json::from_str(value.get()),
        b'[' | b'{' => {
            serde_json::from_str(value.get()).map(|value: serde_json::Value| value.to_string())
        }
        b'n' => Ok(String::new()),
        _ => Ok(value.get().to_owned()),
    }
    .map_err(|error| format!("the JSON is malformed ({error})"))
}

fn place(text: &str, value: &RawValue) -> Range<usize> {
    let start = value.get().as_ptr().addr() - text.as_ptr().addr();
    start..start + value.get().len()
}

/// Python writes words for the reals that JSON lacks. Each becomes JSON of the same length.
fn standard(text: &str) -> Cow<'_, str> {
    const WORDS: [(&str, &str); 2] = [("NaN", "\"\" "), ("Infinity", "1e999   ")];
    let mut standard = Cow::Borrowed(text);
    let (mut is_quoted, mut is_escaped) = (false, false);
    for (at, byte) in text.bytes().enumerate() {
        is_quoted ^= byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        if !is_quoted
            && matches!(byte, b'N' | b'I')
            && let Some((word, json)) = WORDS.iter().find(|(word, _)| text[at..].starts_with(word))
        {
            standard.to_mut().replace_range(at..at + word.len(), json);
        }
    }
    standard
}

pub(crate) fn read<'a>(
    content: &'a Content,
    text: &'a str,
    options: &ReadOptions,
) -> Result<Draft<'a>> {
    let other = || {
        unknown(
            &content.name,
            "JSON, but not a graph with lists of `nodes` and of `edges` or `links`",
        )
    };
    let json = standard(text);
    let mut graph: Object<'_> =
        serde_json::from_str(&json).map_err(|error| match error.is_data() {
            true => other(),
            false => content.error(format!("the JSON is malformed or truncated ({error})")),
        })?;
    let list =
        |value| serde_json::from_str::<Vec<&RawValue>>(RawValue::get(value)).map_err(|_| other());
    let links = graph.take(&["edges", "links"]).ok_or_else(other)?;
    if graph.take(&["links"]).is_some() {
        return Err(content.error("there are both `edges` and `links`"));
    }
    let nodes = graph
        .take(&["nodes"])
        .map(list)
        .transpose()?
        .unwrap_or_default();

    let mut draft = Draft::new(content, text, options);
    draft.is_directed = graph
        .take(&["directed"])
        .is_some_and(|value| value.get() == "true");
    let mut has_ids = true;
    for (index, &node) in nodes.iter().enumerate() {
        let outcome = read_node(node, index, &mut draft.vertices);
        has_ids &= outcome.map_err(|cause| draft.error(place(&json, node).start, cause))?;
    }
    let mut are_numbers = true;
    for link in list(links)? {
        let span = place(&json, link);
        are_numbers &=
            read_link(link, &mut draft.edges).map_err(|cause| draft.error(span.start, cause))?;
        draft
            .spans
            .push(text[..span.start].trim_ascii_end().len()..span.end);
    }
    // Early versions of D3 and NetworkX give an end as its place among the nodes.
    let ids = draft.distinct_ids()?;
    let ends =
        || (0..draft.edges.len()).flat_map(|edge| [0, 1].map(|end| draft.edges.get(edge, end)));
    let is_place =
        |end: &str| whole(end.as_bytes()).is_some_and(|index| index < nodes.len() as u64);
    let may_be_places = are_numbers && ends().all(is_place);
    let may_be_ids = ends().all(|end| ids.contains(end));
    let is_given = |how: &str| {
        options
            .source
            .as_ref()
            .is_some_and(|given| given.eq_ignore_ascii_case(how))
    };
    let are_places = match (is_given("position"), is_given("id")) {
        (true, _) if !may_be_places => {
            return Err(content
                .error("‹source position›: not all ends are positions among the nodes, from 0"));
        }
        (false, false) => may_be_places && !(has_ids && may_be_ids),
        (is_position, _) => is_position,
    };
    if are_places {
        let is_moved = |end: &str| {
            end.parse()
                .is_ok_and(|place| draft.vertices.get(place, 0) != end)
        };
        if may_be_ids && !is_given("position") && ends().any(is_moved) {
            let notice = "the ends are read as positions among the nodes, from 0, though they could be the nodes' names; ‹source id› reads them as names, and ‹source position› confirms this";
            draft.notices.push(notice.to_owned());
        }
        draft.name_ends_by_place();
    } else if !nodes.is_empty() {
        draft.check_ends(&ids)?;
    }
    let list = place(&json, links).start + 1;
    draft.copying = Copying::Listed(list..draft.spans.last().map_or(list, |last| last.end));
    draft.has_attributes = true;
    Ok(draft)
}

/// Returns whether the node has an id, rather than only a name or a place.
fn read_node(node: &RawValue, index: usize, vertices: &mut Records) -> Parsed<bool> {
    let mut members = Object::parse(node).unwrap_or(Object(vec![("id".to_owned(), node)]));
    let id = members.take(&["id", "key"]);
    let name = id
        .or_else(|| members.take(&["name"]))
        .map_or(Ok(index.to_string()), cell)?;
    if name.trim().is_empty() {
        return Err("the node's id is empty".to_owned());
    }
    vertices.set(0, &name);
    members.set_attributes(vertices, "", 0)?;
    vertices.end_record();
    Ok(id.is_some())
}

/// Returns whether the link's ends are numbers.
fn read_link(link: &RawValue, edges: &mut Records) -> Parsed<bool> {
    let (mut members, mut are_numbers) = (Object::parse(link)?, true);
    for (column, keys) in [["source", "from"], ["target", "to"]]
        .into_iter()
        .enumerate()
    {
        let mut end = members
            .take(&keys)
            .ok_or_else(|| format!("the edge has no `{}`", keys[0]))?;
        // D3 replaces an end by its node.
        if end.get().starts_with('{') {
            end = Object::parse(end)?
                .take(&["id", "key", "name"])
                .ok_or("an end of the edge has no id")?;
        }
        are_numbers &= whole(end.get().as_bytes()).is_some();
        edges.set(column, &cell(end)?);
    }
    members.set_attributes(edges, "", 0)?;
    edges.end_record();
    Ok(are_numbers)
}

fn string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// Writes a node or an edge as a list's item number `index`.
fn write_item(
    out: &mut Output,
    index: u64,
    names: &str,
    attributes: &[Attribute],
    row: Option<Row<'_>>,
) -> std::io::Result<()> {
    write!(out, "{}\n    {{{names}", if index == 0 { "" } else { "," })?;
    for Attribute { column, name, kind } in attributes {
        let cell = row.map_or("", |row| row.cell(*column));
        let value = match (kind, real(cell.as_bytes()).filter(|value| !value.is_nan())) {
            _ if cell.is_empty() => continue,
            (Kind::Boolean, _) => cell.to_lowercase(),
            (Kind::Integer | Kind::Real, Some(value)) if value.is_infinite() => {
                format!("{}e999", value.signum())
            }
            (Kind::Integer | Kind::Real, Some(value)) => {
                match serde_json::from_str::<&RawValue>(cell) {
                    Ok(_) => cell.to_owned(),
                    Err(_) => format!("{value:?}"),
                }
            }
            _ => string(cell),
        };
        write!(out, ", {}: {value}", string(name))?;
    }
    out.write_all(b"}")
}

pub(crate) fn write(graph: &Gathered, output: &mut Output) -> Result<()> {
    let vertex_order = VertexOrder::new(graph, Format::Json)?;
    let of_vertices = graph.vertex_attributes(&["id"], str::to_owned);
    let of_edges = graph.edge_attributes(&["source", "target"], str::to_owned);
    // JavaScript's numbers are exact up to 2^53.
    let is_small = |place| {
        Kind::of(&vertex_order.name(place)) == Kind::Integer && vertex_order.name(place).len() < 16
    };
    let are_numbers = (0..vertex_order.len()).all(is_small);
    let id = |place| match are_numbers {
        true => vertex_order.name(place).into_owned(),
        false => string(&vertex_order.name(place)),
    };
    let (is_directed, is_multiple) = (
        graph.direction.is_directed(),
        !graph.is_simple(&vertex_order),
    );
    output.emit(|out| {
        writeln!(out, "{{\n  \"directed\": {is_directed},\n  \"multigraph\": {is_multiple},\n  \"graph\": {{}},")?;
        write!(out, "  \"nodes\": [")?;
        for place in 0..vertex_order.len() {
            write_item(out, place, &format!("\"id\": {}", id(place)), &of_vertices, vertex_order.row(place))?;
        }
        write!(out, "\n  ],\n  \"edges\": [")?;
        for (index, edge) in (0..).zip(graph.edges.rows()) {
            let [source, target] = vertex_order.ends(edge).map(id);
            write_item(out, index, &format!("\"source\": {source}, \"target\": {target}"), &of_edges, Some(edge))?;
        }
        writeln!(out, "\n  ]\n}}")
    })
}
