//! TSPLIB: lines `KEY : value`, then the distances themselves or the points that they are between.

use foldhash::{HashMap, HashSet};

use crate::error::Result;
use crate::io::bytes::content::Content;
use crate::io::bytes::encoding::{decode, quote};
use crate::io::format::Format;
use crate::io::options::ReadOptions;
use crate::io::rows::columns::Columns;
use crate::io::rows::file_shape::Shape;
use crate::io::rows::grid::cells::{Cells, Outline, Part};
use crate::io::rows::grid::reader::{Grid, Naming};
use crate::io::rows::lines::fields::words;
use crate::io::rows::lines::head::{counts, vertex_count};
use crate::io::rows::number::{real, whole};
use crate::io::rows::record::Parsed;

/// What a build spends on an edge.
const EDGE_BYTES: u64 = 32;

type Point = [f64; 3];
type Distance = fn(Point, Point) -> f64;

/// A file's specification, with where each data section starts.
pub(crate) struct Keywords {
    values: HashMap<String, String>,
    sections: HashMap<String, u64>,
}

pub(crate) fn is_keyword(line: &[u8]) -> bool {
    line.first().is_some_and(u8::is_ascii_alphabetic)
}

impl Keywords {
    pub fn read(content: &Content) -> Result<Self> {
        let (mut values, mut sections) = (HashMap::default(), HashMap::default());
        content.for_lines(0, |offset, whole| {
            let line = whole.trim_ascii();
            if is_keyword(line) {
                let length = line
                    .iter()
                    .take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_')
                    .count();
                let (key, rest) = (
                    decode(&line[..length]).to_uppercase(),
                    line[length..].trim_ascii_start(),
                );
                let value = rest.strip_prefix(b":").unwrap_or(rest).trim_ascii_start();
                if key.ends_with("_SECTION") {
                    sections.insert(
                        key,
                        offset + (whole.trim_ascii_end().len() - value.len()) as u64,
                    );
                } else if key.contains("TYPE") || key.contains("FORMAT") || key == "DIMENSION" {
                    values.insert(
                        key,
                        decode(words(value).next().unwrap_or(b"")).to_uppercase(),
                    );
                }
            }
            Ok(line != b"EOF" && values.len() + sections.len() < 100)
        })?;
        Ok(Self { values, sections })
    }

    pub fn value(&self, key: &str) -> Parsed<&str> {
        self.values
            .get(key)
            .map(String::as_str)
            .ok_or_else(|| format!("there is no TSPLIB line `{key} : ...`"))
    }

    pub fn section(&self, name: &str) -> Parsed<u64> {
        self.sections
            .get(name)
            .copied()
            .ok_or_else(|| format!("there is no {name}; the file may be truncated"))
    }
}

pub(crate) fn open(content: Content, options: &ReadOptions) -> Result<(Shape, Grid)> {
    let keywords = Keywords::read(&content)?;
    let failed = |cause: String| content.error(cause);
    let problem = keywords.value("TYPE").unwrap_or("TSP");
    if ["SOP", "HCP", "TOUR"].contains(&problem)
        || keywords.sections.contains_key("EDGE_DATA_SECTION")
    {
        return Err(failed(format!(
            "this TSPLIB file of type {problem} holds no complete graph of distances"
        )));
    }
    let dimension = keywords.value("DIMENSION").map_err(failed)?;
    let size = counts(dimension.as_bytes(), "a DIMENSION")
        .and_then(|[size]| vertex_count(size))
        .map_err(failed)?;
    let columns = Columns::after_ends(3, options).map_err(failed)?;
    let mut shape = Shape::new(Format::Tsplib, columns.clone());
    let (outline, cells, naming) = match keywords.value("EDGE_WEIGHT_TYPE").map_err(failed)? {
        "EXPLICIT" => {
            let outline = Outline::square(
                size,
                keywords
                    .value("EDGE_WEIGHT_FORMAT")
                    .and_then(part)
                    .map_err(failed)?,
            );
            let start = keywords.section("EDGE_WEIGHT_SECTION").map_err(failed)?;
            shape.declare(size, 0);
            (
                outline,
                Cells::of_words(&content, start, outline, is_keyword)?,
                Naming::From(1),
            )
        }
        kind => {
            let (axes, distance) = metric(kind).map_err(failed)?;
            let start = keywords.section("NODE_COORD_SECTION").map_err(failed)?;
            let (names, points) = points(&content, start, axes, size)?;
            let edges = size * size.saturating_sub(1) / 2;
            let what = format!("the {edges} edges between its {size} points take");
            (options
                .size_limit
                .check(&what, edges.saturating_mul(EDGE_BYTES), 0))
            .map_err(failed)?;
            let cells = Cells::Computed(Box::new(move |a, b| distance(points[a], points[b])));
            (
                Outline::square(size, Part::After(false)),
                cells,
                Naming::Listed(names),
            )
        }
    };
    shape.can_copy = false;
    let mut grid = Grid::new(content, (outline, cells), naming, &columns, options)?;
    grid.zeros_are_edges = options.zeros_as_edges.unwrap_or(true);
    // Some files of type TSP are not symmetric, so the values decide.
    if outline.part == Part::Full {
        shape.is_directed = !grid.survey()?.is_symmetric;
        (grid.is_mirrored, grid.is_symmetric) = (!shape.is_directed, !shape.is_directed);
    }
    Ok((shape, grid))
}

/// In a symmetric matrix, a triangle by columns is the other triangle by rows.
fn part(layout: &str) -> Parsed<Part> {
    Ok(match layout {
        "FULL_MATRIX" => Part::Full,
        "UPPER_ROW" | "LOWER_COL" => Part::After(false),
        "UPPER_DIAG_ROW" | "LOWER_DIAG_COL" => Part::After(true),
        "LOWER_ROW" | "UPPER_COL" => Part::Before(false),
        "LOWER_DIAG_ROW" | "UPPER_DIAG_COL" => Part::Before(true),
        _ => {
            return Err(format!(
                "the EDGE_WEIGHT_FORMAT {} is no matrix",
                quote(layout.as_bytes())
            ));
        }
    })
}

fn points(
    content: &Content,
    start: u64,
    axes: usize,
    size: u64,
) -> Result<(Vec<String>, Vec<Point>)> {
    let (mut names, mut points, mut seen) = (Vec::new(), Vec::new(), HashSet::default());
    content.for_lines(start, |offset, line| {
        let line = line.trim_ascii();
        if line.is_empty() || is_keyword(line) {
            return Ok(line.is_empty());
        }
        let numbers = words(line)
            .skip(1)
            .map(|word| real(word).filter(|value| value.is_finite()));
        let numbers = numbers
            .collect::<Option<Vec<f64>>>()
            .filter(|numbers| numbers.len() == axes);
        let Some((id, numbers)) = words(line).next().and_then(whole).zip(numbers) else {
            return Err(content.error_at(
                offset,
                format!(
                    "expected a node and {axes} coordinates, but found {}",
                    quote(line)
                ),
            ));
        };
        if !seen.insert(id) {
            return Err(content.error_at(offset, format!("the node {id} is listed twice")));
        }
        names.push(id.to_string());
        points.push(std::array::from_fn(|axis| {
            numbers.get(axis).copied().unwrap_or(0.0)
        }));
        Ok(true)
    })?;
    match points.len() as u64 {
        found if found == size => Ok((names, points)),
        found => Err(content.error(format!(
            "the header declares {size} nodes, but there are {found}"
        ))),
    }
}

/// The number of coordinates, and the distance, which the format rounds to a whole number.
fn metric(kind: &str) -> Parsed<(usize, Distance)> {
    fn gaps(a: Point, b: Point) -> [f64; 3] {
        std::array::from_fn(|axis| (a[axis] - b[axis]).abs())
    }
    fn squared(a: Point, b: Point) -> f64 {
        gaps(a, b).iter().map(|gap| gap * gap).sum()
    }
    fn nearest(value: f64) -> f64 {
        (value + 0.5).floor()
    }
    let distance: Distance = match kind {
        "EUC_2D" | "EUC_3D" => |a, b| nearest(squared(a, b).sqrt()),
        "MAN_2D" | "MAN_3D" => |a, b| nearest(gaps(a, b).iter().sum()),
        "MAX_2D" | "MAX_3D" => |a, b| nearest(gaps(a, b).into_iter().fold(0.0, f64::max)),
        "CEIL_2D" => |a, b| squared(a, b).sqrt().ceil(),
        "ATT" => |a, b| (squared(a, b) / 10.0).sqrt().ceil(),
        "GEO" => over_the_earth,
        _ => {
            return Err(format!(
                "distances of the EDGE_WEIGHT_TYPE {} cannot be computed",
                quote(kind.as_bytes())
            ));
        }
    };
    Ok((2 + usize::from(kind.ends_with("3D")), distance))
}

/// Kilometres between latitudes and longitudes that are written `degrees.minutes`.
fn over_the_earth(a: Point, b: Point) -> f64 {
    #[expect(clippy::approx_constant, reason = "the format prescribes these digits")]
    const PI: f64 = 3.141592;
    const RADIUS: f64 = 6378.388;
    let [a, b] =
        [a, b].map(|point| point.map(|x| PI * (x.trunc() + 5.0 * x.fract() / 3.0) / 180.0));
    let (east, north, sum) = (
        (a[1] - b[1]).cos(),
        (a[0] - b[0]).cos(),
        (a[0] + b[0]).cos(),
    );
    let cosine = 0.5 * ((1.0 + east) * north - (1.0 - east) * sum);
    (RADIUS * cosine.clamp(-1.0, 1.0).acos() + 1.0).trunc()
}
