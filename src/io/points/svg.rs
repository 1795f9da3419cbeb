//! A network as a plain drawing: a line for each edge, and a dot for each point.

use std::io::{self, Write};

use super::map::{Map, Position};
use crate::geometry::labelled::LabelledPoints;
use crate::geometry::point_set::{Metric, PointSet};
use crate::graph::edge::RawEdge;

/// The longer side of the drawing and the margin around it, in pixels.
const SIZE: f64 = 1200.0;
const MARGIN: f64 = 12.0;
/// Coordinates are whole numbers of these parts of a pixel.
const PARTS: f64 = 100.0;
/// XML parsers limit the length of an attribute, so the lines are spread over many paths.
const EDGES_PER_PATH: usize = 1000;
const LINE_COLOUR: &str = "#17508c";
const DOT_COLOUR: &str = "#c2410c";

/// From positions on the map to the drawing's coordinates, whose y runs downwards.
struct Frame {
    north_west: Position,
    /// The drawing's coordinates for a unit eastwards and for one northwards.
    scale: [f64; 2],
    /// The width and the height, in pixels.
    size: [f64; 2],
}

impl Frame {
    /// The frame that holds all `positions`.
    fn around(positions: impl Iterator<Item = Position>, metric: Metric) -> Self {
        let [least, most] = bounds(positions);
        let extent = [most[0] - least[0], most[1] - least[1]];
        // Meridians draw together towards the poles. A region keeps its shape at its middle latitude.
        let narrowing = match metric {
            Metric::Sphere if extent[0] < 180.0 => {
                ((least[1] + most[1]) / 2.0).to_radians().cos().max(0.1)
            }
            _ => 1.0,
        };
        let longest = (extent[0] * narrowing).max(extent[1]);
        let pixels = Some(SIZE / longest).filter(|pixels| (pixels * PARTS).is_finite());
        let pixels = [narrowing, 1.0].map(|factor| factor * pixels.unwrap_or(0.0));
        Self {
            north_west: [least[0], most[1]],
            scale: pixels.map(|pixels| pixels * PARTS),
            size: [0, 1].map(|axis| (extent[axis] * pixels[axis] + 2.0 * MARGIN).round()),
        }
    }

    fn place(&self, [east, north]: Position) -> [i64; 2] {
        let offsets = [east - self.north_west[0], self.north_west[1] - north];
        [0, 1].map(|axis| (offsets[axis] * self.scale[axis] + MARGIN * PARTS).round() as i64)
    }
}

/// The south-west and the north-east corner of some positions.
fn bounds(mut positions: impl Iterator<Item = Position>) -> [Position; 2] {
    let first = positions.next().unwrap_or_default();
    positions.fold([first; 2], |[least, most], [east, north]| {
        [
            [least[0].min(east), least[1].min(north)],
            [most[0].max(east), most[1].max(north)],
        ]
    })
}

/// The map about Greenwich, unless that would split a region such as Fiji.
fn map_of(points: &PointSet) -> Map<'_> {
    let width = |map: &Map<'_>| {
        let [least, most] = bounds((0..points.len()).map(|index| map.position(index)));
        most[0] - least[0]
    };
    let [usual, turned] = [0.0, 180.0].map(|meridian| Map::new(points, meridian));
    match width(&usual) > 180.0 && width(&turned) <= 180.0 {
        true => turned,
        false => usual,
    }
}

/// An id as the text of an element. XML has no way to write control characters.
fn escaped(id: &str) -> String {
    let is_barred =
        |letter| matches!(letter, '\0'..='\x08' | '\x0b'..='\x1f' | '\u{fffe}' | '\u{ffff}');
    html_escape::encode_text(&id.replace(is_barred, "\u{fffd}")).into_owned()
}

pub(super) fn write(
    points: &LabelledPoints,
    edges: impl Iterator<Item = RawEdge> + Clone,
    out: &mut impl Write,
) -> io::Result<()> {
    let (map, count) = (map_of(&points.set), points.set.len());
    let segments = |edge: RawEdge| {
        let (first, second) = map.segments([edge.a as usize, edge.b as usize]);
        [first].into_iter().chain(second)
    };
    let dots = (0..count).map(|index| map.position(index));
    let all = dots
        .clone()
        .chain(edges.clone().flat_map(segments).flatten());
    let frame = Frame::around(all, points.set.metric());
    let [width, height] = frame.size;
    let [right, bottom] = frame.size.map(|pixels| pixels * PARTS);
    // Lines get thinner as the points get closer.
    let stroke = (PARTS * (30.0 / (count as f64).sqrt()).clamp(0.05, 1.5)).round();
    let radius = 2.0 * stroke;
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {right} {bottom}">"#
    )?;
    writeln!(
        out,
        r#"<rect width="{right}" height="{bottom}" fill="white"/>"#
    )?;
    writeln!(
        out,
        r#"<g fill="none" stroke="{LINE_COLOUR}" stroke-width="{stroke}">"#
    )?;
    let mut edges = edges.peekable();
    while edges.peek().is_some() {
        out.write_all(br#"<path d=""#)?;
        for segment in edges.by_ref().take(EDGES_PER_PATH).flat_map(segments) {
            let [[x1, y1], [x2, y2]] = segment.map(|position| frame.place(position));
            write!(out, "M{x1} {y1}L{x2} {y2}")?;
        }
        writeln!(out, r#""/>"#)?;
    }
    writeln!(out, "</g>\n<g fill=\"{DOT_COLOUR}\">")?;
    for (index, position) in dots.enumerate() {
        let [x, y] = frame.place(position);
        write!(out, r#"<circle cx="{x}" cy="{y}" r="{radius}""#)?;
        match points.ids() {
            Some(ids) => writeln!(out, "><title>{}</title></circle>", escaped(ids.get(index)))?,
            None => writeln!(out, "/>")?,
        }
    }
    writeln!(out, "</g>\n</svg>")
}
