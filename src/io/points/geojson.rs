//! A network as GeoJSON (RFC 7946): a feature for each edge, on a line of its own.

use std::io::{self, Write};

use serde::Serialize;

use super::map::{Map, Segment};
use crate::geometry::labelled::LabelledPoints;
use crate::graph::edge::RawEdge;
use crate::graph::labels::label::Label;

/// Many readers of JSON hold numbers as reals, which are exact up to here.
const LARGEST_NUMBER: u64 = 1 << 53;

#[derive(Serialize)]
#[serde(tag = "type")]
struct Feature<'a> {
    properties: Properties<'a>,
    geometry: Geometry<'a>,
}

#[derive(Serialize)]
struct Properties<'a> {
    source: Vertex<'a>,
    target: Vertex<'a>,
    length: f64,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Vertex<'a> {
    Number(u64),
    Text(&'a str),
}

#[derive(Serialize)]
#[serde(tag = "type", content = "coordinates")]
enum Geometry<'a> {
    LineString(Segment),
    #[serde(rename = "LineString")]
    LineInSpace([&'a [f64]; 2]),
    MultiLineString([Segment; 2]),
}

/// Writes the `edges` among points of at most three dimensions.
pub(super) fn write(
    points: &LabelledPoints,
    edges: impl Iterator<Item = RawEdge>,
    out: &mut impl Write,
) -> io::Result<()> {
    // A property has one type, so one name among the ids makes text of all.
    let is_number = |index| matches!(points.label(index), Label::Number(..=LARGEST_NUMBER));
    let texts = (points.ids()).filter(|_| !(0..points.set.len()).all(is_number));
    let vertex = |index: usize| match (texts, points.label(index)) {
        (Some(ids), _) => Vertex::Text(ids.get(index)),
        (None, Label::Number(number)) => Vertex::Number(number),
        (None, Label::Name(_)) => unreachable!("all labels are numbers"),
    };
    let (map, mut line) = (Map::new(&points.set, 0.0), Vec::new());
    out.write_all(br#"{"type":"FeatureCollection","features":["#)?;
    for (count, edge) in edges.enumerate() {
        let ends = [edge.a as usize, edge.b as usize];
        let feature = Feature {
            properties: Properties {
                source: vertex(ends[0]),
                target: vertex(ends[1]),
                length: edge.weight,
            },
            geometry: match (points.set.dimensions(), map.segments(ends)) {
                (3, _) => Geometry::LineInSpace(ends.map(|index| points.set.point(index))),
                (_, (whole, None)) => Geometry::LineString(whole),
                (_, (first, Some(second))) => Geometry::MultiLineString([first, second]),
            },
        };
        line.clear();
        line.extend_from_slice(if count == 0 { b"\n" } else { b",\n" });
        serde_json::to_writer(&mut line, &feature)?;
        out.write_all(&line)?;
    }
    out.write_all(b"\n]}\n")
}
