//! Adjacency lists: a vertex and then its neighbours on each line, as `1 2 3` or as `1: 2, 3`.

use std::io::Write;

use foldhash::HashSet;

use super::edge_list::write_name;
use crate::error::Result;
use crate::io::bytes::content::Content;
use crate::io::bytes::encoding::decode;
use crate::io::bytes::output::Output;
use crate::io::format::Format;
use crate::io::options::ReadOptions;
use crate::io::rows::document::draft::Draft;
use crate::io::rows::gathered::{Gathered, VertexOrder, cannot_hold};
use crate::io::rows::lines::fields::{Fields, is_comment, lines};
use crate::io::rows::lines::head::PIN;

pub(crate) fn read<'a>(
    content: &'a Content,
    text: &'a str,
    options: &ReadOptions,
) -> Result<Draft<'a>> {
    let (mut draft, mut fields, mut listed) = (
        Draft::new(content, text, options),
        Fields::default(),
        HashSet::default(),
    );
    let separator = options.separator();
    for (at, line) in lines(text.as_bytes()).filter(|(_, line)| !is_comment(line, separator)) {
        (fields.split(line, 0, separator)).map_err(|cause| draft.error(at, cause))?;
        let mut names: Vec<String> = (0..fields.len())
            .map(|index| decode(&fields.get(line, index)).into_owned())
            .collect();
        if names.iter().skip(1).any(|name| name.starts_with('{')) {
            return Err(draft.error(at, "a dictionary is no neighbour; multiline adjacency lists are not read, so write an edge list"));
        } else if names.iter().take(2).any(|name| name.ends_with(':')) {
            names
                .iter_mut()
                .take(2)
                .for_each(|name| name.truncate(name.trim_end_matches(':').len()));
            let neighbours = names.split_off(1);
            names.extend(
                neighbours
                    .iter()
                    .flat_map(|word| word.split(','))
                    .map(|name| unquoted(name.trim_matches(['[', ']'])).to_owned()),
            );
            names[0] = unquoted(&names[0]).to_owned();
            if names[1..].iter().any(|name| name.starts_with('(')) {
                return Err(draft.error(
                    at,
                    "a list cannot hold weights or tuples; write an edge list",
                ));
            }
        }
        names.retain(|name| !name.is_empty());
        let Some((vertex, neighbours)) = names.split_first() else {
            continue;
        };
        if listed.insert(vertex.clone()) {
            draft.vertices.set(0, vertex);
            draft.vertices.end_record();
        }
        neighbours
            .iter()
            .for_each(|neighbour| draft.add_edge(vertex, neighbour, None, at..at));
    }
    Ok(draft)
}

/// A name without the quotes that Python prints around it.
fn unquoted(name: &str) -> &str {
    let inner = name
        .strip_prefix('\'')
        .and_then(|rest| rest.strip_suffix('\''));
    inner.unwrap_or(name)
}

pub(crate) fn write(graph: &Gathered, output: &mut Output) -> Result<()> {
    let vertex_order = VertexOrder::new(graph, Format::AdjacencyList)?;
    let mut edges: Vec<[u64; 2]> = graph
        .edges
        .rows()
        .map(|edge| vertex_order.ends(edge))
        .collect();
    edges.sort_by_key(|&[source, _]| source);
    // Short lists would pass for an edge list.
    output.emit(|out| writeln!(out, "{PIN} --format adjlist"))?;
    let (mut edges, mut line) = (edges.into_iter().peekable(), Vec::new());
    for place in 0..vertex_order.len() {
        let name = vertex_order.name(place);
        if name.starts_with('{') || name.ends_with(':') {
            return Err(cannot_hold(
                "an adjacency list",
                &name,
                "CSV, Parquet or GraphML",
            ));
        }
        line.clear();
        write_name(&name, &mut line)?;
        while let Some([_, target]) = edges.next_if(|&[source, _]| source == place) {
            line.push(b' ');
            line.extend(vertex_order.name(target).bytes());
        }
        line.push(b'\n');
        output.put(&line)?;
    }
    Ok(())
}
