//! Writing a network on points: as a graph in any format, as GeoJSON, or as a drawing.

use std::path::Path;

use super::read::axis_name;
use super::table::Progress;
use super::{geojson, svg};
use crate::error::{Error, Result};
use crate::geometry::labelled::LabelledPoints;
use crate::geometry::point_set::Metric;
use crate::graph::edge::{Direction, RawEdge};
use crate::graph::labels::label::Label;
use crate::io::bytes::output::{Output, file_path};
use crate::io::files::output_file::{Target, Writer, is_streamed};
use crate::io::format::{Format, extension};
use crate::io::formats::edge_list::can_hold;
use crate::io::options::{ReadOptions, WriteOptions};
use crate::io::rows::columns::{Column, Columns, Kind};
use crate::io::rows::gathered::Vertices;
use crate::io::rows::lines::words::push_number;
use crate::io::rows::table::Table;

/// The edges that are turned into text at a time.
const BLOCK: usize = 1 << 12;

/// The format that a flag or the output's extension names.
fn named_format(options: &WriteOptions) -> Option<Format> {
    let by_extension = |path: &Path| match extension(path)?.as_str() {
        "geojson" => Some(Format::GeoJson),
        "svg" => Some(Format::Svg),
        _ => Format::of_path(path),
    };
    (options.format).or_else(|| by_extension(file_path(options.path.as_deref())?))
}

/// METIS holds only whole weights, and adjacency lists none.
fn holds_lengths(format: Format) -> bool {
    !matches!(format, Format::Metis | Format::AdjacencyList)
}

/// Fails if the output could not be written whatever the points are, so that they need not be read.
pub(crate) fn check_output(options: &WriteOptions) -> Result<()> {
    file_path(options.path.as_deref()).map_or(Ok(()), Output::check)?;
    match named_format(options) {
        Some(Format::GeoJson | Format::Svg) => Ok(()),
        _ => options.rehearse(b"1", None),
    }
}

/// The output's format: the one that is named, or else an edge list, or CSV for ids that need quotes.
/// It fails if that cannot hold the points, so that no build is wasted.
pub(crate) fn output_format(points: &LabelledPoints, options: &WriteOptions) -> Result<Format> {
    let ids = || points.ids().into_iter().flat_map(|ids| ids.iter());
    let needs_quotes = ids().find(|id| !can_hold(id));
    let usual = needs_quotes.map_or(Format::EdgeList, |_| Format::Csv);
    let (format, dimensions) = (
        named_format(options).unwrap_or(usual),
        points.set.dimensions(),
    );
    let is_name = |id: &&str| matches!(Label::parse(id.as_bytes()), Label::Name(_));
    match (format, needs_quotes.or_else(|| ids().find(is_name))) {
        (Format::GeoJson, _) if dimensions > 3 => Err(Error::options(format!(
            "GeoJSON has at most three coordinates, and these points have {dimensions}; write CSV or another format"
        ))),
        (Format::GeoJson | Format::Svg, _) | (_, None) => Ok(format),
        (_, Some(hardest)) => {
            let options = WriteOptions {
                format: Some(format),
                ..options.clone()
            };
            options.rehearse(hardest.as_bytes(), None).map(|()| format)
        }
    }
}

/// Writes `edges`, whose ends are indices of `points`. Returns what the user should know of the file.
pub(crate) fn write_network(
    points: &LabelledPoints,
    edges: &[RawEdge],
    options: &WriteOptions,
    progress: Progress<'_>,
) -> Result<Vec<String>> {
    check_output(options)?;
    let (format, path) = (
        output_format(points, options)?,
        file_path(options.path.as_deref()),
    );
    let (output, mut notices) = match format {
        Format::GeoJson | Format::Svg => {
            progress(0.0)?;
            let (mut output, edges) = (Output::create(path)?, edges.iter().copied());
            output.emit(|out| match format {
                Format::GeoJson => geojson::write(points, edges, out),
                _ => svg::write(points, edges, out),
            })?;
            (output, Vec::new())
        }
        _ => write_graph(points, edges, (format, path), progress)?,
    };
    progress(1.0)?;
    output.commit()?;
    notices.extend(match format {
        Format::GeoJson if points.set.metric() != Metric::Sphere => Some(
            "GeoJSON's readers take x and y for longitude and latitude; if they are not, set the layer's coordinate system".to_owned(),
        ),
        Format::Svg if points.set.dimensions() > 2 => {
            Some("the drawing shows only the first two coordinates".to_owned())
        }
        _ if holds_lengths(format) => None,
        _ => Some(format!("the {} output has no lengths, which that format cannot hold", format.title())),
    });
    Ok(notices)
}

/// Writes rows `source target length`, and leaves the file to be committed.
fn write_graph(
    points: &LabelledPoints,
    edges: &[RawEdge],
    (format, path): (Format, Option<&Path>),
    progress: Progress<'_>,
) -> Result<(Output, Vec<String>)> {
    let mut columns = Columns::plain(holds_lengths(format), false);
    if let Some(length) = columns.weight {
        columns.all[length] = Column::named("length");
    }
    let reader = ReadOptions::default();
    let target = Target {
        path,
        rows: edges.len() as u64,
        reader: Some(&reader),
        limit: reader.size_limit,
        is_rehearsal: false,
    };
    let vertices = match format.is_divisible() {
        true => Vertices::default(),
        false => vertices(points, format.has_attributes() || format == Format::Pajek),
    };
    let mut writer = Writer::converting(target, format, &columns, vertices, Direction::Undirected)?;
    let mut text = Vec::new();
    for (done, block) in edges.chunks(BLOCK).enumerate() {
        progress((done * BLOCK) as f64 / edges.len() as f64)?;
        if is_streamed(format) && points.ids().is_none() {
            numbered_rows(block, format, &mut text);
            writer.put(&text)?;
            continue;
        }
        let mut table = Table::new(columns.all.len());
        for edge in block {
            push_vertex(&mut table, points, edge.a as usize);
            push_vertex(&mut table, points, edge.b as usize);
            if columns.weighted {
                text.clear();
                push_number(&mut text, edge.weight);
                table.push(&String::from_utf8_lossy(&text));
            }
        }
        writer.put_table(&table)?;
    }
    let (output, changes) = writer.finish()?;
    Ok((output, changes.notices()))
}

/// Puts into `text` the rows of an edge list, CSV or TSV. They are all numbers, so none needs quotes.
fn numbered_rows(edges: &[RawEdge], format: Format, text: &mut Vec<u8>) {
    let separator = match format {
        Format::Csv => b',',
        Format::Tsv => b'\t',
        _ => b' ',
    };
    text.clear();
    for edge in edges {
        for end in [edge.a, edge.b] {
            text.extend_from_slice(itoa::Buffer::new().format(end).as_bytes());
            text.push(separator);
        }
        push_number(text, edge.weight);
        text.push(b'\n');
    }
}

fn push_vertex(table: &mut Table, points: &LabelledPoints, index: usize) {
    match points.ids() {
        Some(ids) => table.push(ids.get(index)),
        None => table.push(itoa::Buffer::new().format(index)),
    }
}

/// Every point as a vertex, with its coordinates as attributes if `with_coordinates`.
fn vertices(points: &LabelledPoints, with_coordinates: bool) -> Vertices {
    let axes = if with_coordinates {
        points.set.dimensions()
    } else {
        0
    };
    let mut vertices = Vertices {
        table: Table::new(1 + axes),
        ..Vertices::default()
    };
    vertices.columns.extend((0..axes).map(|axis| Column {
        name: axis_name(points.set.metric(), axis),
        kind: Some(Kind::Real),
    }));
    for index in 0..points.set.len() {
        push_vertex(&mut vertices.table, points, index);
        for &coordinate in &points.set.point(index)[..axes] {
            vertices.table.push(ryu::Buffer::new().format(coordinate));
        }
    }
    vertices
}
