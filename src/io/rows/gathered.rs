//! The kept graph gathered in one place, for the formats that list or count their vertices first.

use std::borrow::Cow;
use std::fmt;
use std::io::{self, Write};

use foldhash::{HashMap, HashSet};

use super::columns::{Column, Columns, Kind};
use super::file_shape::MOST_VERTICES;
use super::lines::head::SHIFT_NOTE;
use super::number::{real, without_zero_fraction};
use super::table::{Row, Table};
use crate::error::{Error, Result};
use crate::graph::edge::Direction;
use crate::graph::labels::label::{Label, whole_spelling};
use crate::io::bytes::encoding::quote;
use crate::io::bytes::limit::SizeLimit;
use crate::io::format::Format;
use crate::runtime::monitor::checkpoint;

/// The vertices that the input declares.
pub(crate) struct Vertices {
    /// Those from 1 to this.
    pub numbered: u64,
    /// The name, and then the attributes, of those that it lists.
    pub columns: Vec<Column>,
    pub table: Table,
    /// `7.0` and 7 are two of them.
    pub has_twins: bool,
}

impl Default for Vertices {
    fn default() -> Self {
        Self {
            numbered: 0,
            columns: vec![Column::named("id")],
            table: Table::new(1),
            has_twins: false,
        }
    }
}

impl Vertices {
    /// The number of a vertex that is among the numbered ones.
    pub fn number_of(&self, name: &str) -> Option<u64> {
        match Label::parse(name.as_bytes()) {
            Label::Number(number) if (1..=self.numbered).contains(&number) => Some(number),
            _ => None,
        }
    }
}

/// A name as it is among whole numbers.
pub(crate) fn plain(name: &str) -> Cow<'_, str> {
    match whole_spelling(name.as_bytes()) {
        Some(digits) => String::from_utf8_lossy(&digits).into_owned().into(),
        None => name.into(),
    }
}

/// The error for a name that would not read back as it is.
pub(crate) fn cannot_hold(what: &str, name: &str, instead: &str) -> Error {
    let name = quote(name.as_bytes());
    Error::input(format!(
        "{what} cannot hold the name {name}; write {instead} instead"
    ))
}

/// Fails if a format that spends `bytes` on each of so many `vertices` would grow out of all proportion
/// to the `rows` that are in the graph.
pub(crate) fn check_padding(
    limit: SizeLimit,
    vertices: u64,
    bytes: u64,
    rows: usize,
) -> Result<()> {
    let what =
        format!("this format lists all {vertices} vertices, up to the highest number, which takes");
    (limit.check(&what, vertices * bytes, 1000 * rows as u64)).map_err(Error::input)
}

/// The number that a name stands for, if all names are whole numbers.
pub(crate) fn integer(name: &str) -> Option<u64> {
    match Label::parse(plain(name).as_bytes()) {
        Label::Number(number) => Some(number),
        Label::Name(_) => None,
    }
}

pub(crate) struct Gathered {
    pub columns: Columns,
    pub edges: Table,
    pub direction: Direction,
    pub vertices: Vertices,
    pub limit: SizeLimit,
}

/// A column as an attribute in the output.
pub(crate) struct Attribute {
    pub column: usize,
    pub name: String,
    pub kind: Kind,
}

impl Gathered {
    fn ends<'a>(&self, edge: Row<'a>) -> [&'a str; 2] {
        [self.columns.source, self.columns.target].map(|column| edge.cell(column))
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        let declared = self.vertices.table.rows().map(|row| row.cell(0));
        declared.chain(self.edges.rows().flat_map(|edge| self.ends(edge)))
    }

    /// [`check_padding`] for this graph.
    pub fn check_padding(&self, vertices: u64, bytes: u64) -> Result<()> {
        check_padding(
            self.limit,
            vertices,
            bytes,
            self.edges.len() + self.vertices.table.len(),
        )
    }

    /// Whether no two edges have the same ends.
    pub fn is_simple(&self, vertex_order: &VertexOrder<'_>) -> bool {
        let (mut pairs, is_directed) = (HashSet::default(), self.direction.is_directed());
        let mut ends = self.edges.rows().map(|edge| vertex_order.ends(edge));
        ends.all(|[u, v]| pairs.insert(if is_directed || u < v { [u, v] } else { [v, u] }))
    }

    /// The column of the weights, if every edge has one.
    pub fn weight(&self) -> Option<usize> {
        // Under a transform, a weight in use may be infinite.
        let is_number = |cell: &str| {
            real(cell.as_bytes()).is_some_and(|value| value.is_finite() || self.columns.weighted)
        };
        let is_full = |&column: &usize| self.edges.rows().all(|edge| is_number(edge.cell(column)));
        self.columns.weight.filter(is_full)
    }

    /// The edges' columns other than their ends. The weights are called `weight`.
    pub fn edge_attributes(&self, reserved: &[&str], spell: fn(&str) -> String) -> Vec<Attribute> {
        let Columns {
            source,
            target,
            weight,
            ..
        } = self.columns;
        let mut columns = self.columns.all.clone();
        if let Some(weight) = weight {
            columns[weight] = Column::named("weight");
        }
        let others = (0..columns.len())
            .filter(|&c| ![Some(source), Some(target), weight].contains(&Some(c)));
        let mut attributes = attributes(
            &columns,
            weight.into_iter().chain(others),
            &self.edges,
            reserved,
            spell,
        );
        if self.columns.weighted && attributes[0].kind != Kind::Integer {
            attributes[0].kind = Kind::Real;
        }
        attributes
    }

    pub fn vertex_attributes(
        &self,
        reserved: &[&str],
        spell: fn(&str) -> String,
    ) -> Vec<Attribute> {
        let Vertices { columns, table, .. } = &self.vertices;
        attributes(columns, 1..columns.len(), table, reserved, spell)
    }
}

/// Gives columns types, and distinct names as the format `spell`s them.
fn attributes(
    columns: &[Column],
    chosen: impl Iterator<Item = usize>,
    table: &Table,
    reserved: &[&str],
    spell: fn(&str) -> String,
) -> Vec<Attribute> {
    let mut taken = reserved.iter().map(|&name| name.to_owned()).collect();
    let attribute = |column: usize| {
        let kinds = table.rows().map(|row| Kind::of(row.cell(column)));
        Attribute {
            column,
            name: distinct_name(&spell(&columns[column].name), column, &mut taken),
            kind: (columns[column].kind).unwrap_or_else(|| kinds.fold(Kind::Empty, Kind::join)),
        }
    };
    chosen.map(attribute).collect()
}

/// `name`, or a variant of it if it is empty or taken.
pub(crate) fn distinct_name(name: &str, column: usize, taken: &mut HashSet<String>) -> String {
    let mut name = match name {
        "" => format!("column{}", column + 1),
        name => name.to_owned(),
    };
    while !taken.insert(name.clone()) {
        name = format!("{name}_{}", column + 1);
    }
    name
}

/// Every vertex once, with a place from 0: the declared ones first.
pub(crate) struct VertexOrder<'a> {
    graph: &'a Gathered,
    /// `7.0` means 7.
    pub all_integers: bool,
    /// The vertices after the numbered ones.
    listed: Vec<Cow<'a, str>>,
    places: HashMap<Cow<'a, str>, u64>,
    /// The row in the table of vertices, by place.
    rows: HashMap<u64, usize>,
}

impl<'a> VertexOrder<'a> {
    pub fn new(graph: &'a Gathered, format: Format) -> Result<Self> {
        graph.check_padding(graph.vertices.numbered, 32)?;
        if let Some(name) = graph.names().find(|name| name.trim() != *name) {
            return Err(cannot_hold(format.title(), name, "the input's own format"));
        }
        let is_whole = |name: &str| {
            let name = plain(name);
            name.strip_prefix('-')
                .unwrap_or(&name)
                .bytes()
                .all(|byte| byte.is_ascii_digit())
        };
        let mut vertex_order = Self {
            graph,
            all_integers: !graph.vertices.has_twins && graph.names().all(is_whole),
            listed: Vec::new(),
            places: HashMap::default(),
            rows: HashMap::default(),
        };
        for (index, name) in graph.names().enumerate() {
            checkpoint();
            let place = vertex_order.find(name).unwrap_or_else(|| {
                let (name, place) = (vertex_order.spelling(name), vertex_order.len());
                vertex_order.listed.push(name.clone());
                vertex_order.places.insert(name, place);
                place
            });
            if index < graph.vertices.table.len() {
                vertex_order.rows.entry(place).or_insert(index);
            }
        }
        Ok(vertex_order)
    }

    fn spelling(&self, name: &'a str) -> Cow<'a, str> {
        if self.all_integers {
            plain(name)
        } else {
            name.into()
        }
    }

    fn find(&self, name: &'a str) -> Option<u64> {
        let name = self.spelling(name);
        let numbered = self
            .graph
            .vertices
            .number_of(&name)
            .map(|number| number - 1);
        numbered.or_else(|| self.places.get(&name).copied())
    }

    pub fn len(&self) -> u64 {
        self.graph.vertices.numbered + self.listed.len() as u64
    }

    pub fn name(&self, place: u64) -> Cow<'_, str> {
        match place.checked_sub(self.graph.vertices.numbered) {
            Some(index) => self.listed[index as usize].as_ref().into(),
            None => (place + 1).to_string().into(),
        }
    }

    /// A vertex's row of attributes.
    pub fn row(&self, place: u64) -> Option<Row<'a>> {
        Some(self.graph.vertices.table.row(*self.rows.get(&place)?))
    }

    /// The places of an edge's ends.
    pub fn ends(&self, edge: Row<'a>) -> [u64; 2] {
        (self.graph.ends(edge))
            .map(|name| self.find(name).expect("every end is on the vertex_order"))
    }
}

/// A graph whose vertices are whole numbers, for a format that counts them from 1.
pub(crate) struct Numbered<'a> {
    graph: &'a Gathered,
    weight: Option<usize>,
    /// 1 if there is a vertex 0, so that all are written one higher.
    pub shift: u64,
    pub vertices: u64,
}

/// Displays as `u v` or `u v weight`.
pub(crate) struct NumberedEdge<'a> {
    pub ends: [u64; 2],
    /// Empty if there is none.
    pub weight: &'a str,
}

impl fmt::Display for NumberedEdge<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let gap = if self.weight.is_empty() { "" } else { " " };
        write!(f, "{} {}{gap}{}", self.ends[0], self.ends[1], self.weight)
    }
}

impl<'a> Numbered<'a> {
    pub fn new(graph: &'a Gathered, format: Format) -> Result<Self> {
        let (mut shift, mut last) = (0, graph.vertices.numbered);
        for name in graph.names() {
            let Some(number) = integer(name).filter(|&number| number < MOST_VERTICES) else {
                return Err(Error::input(format!(
                    "{} numbers its vertices (below {MOST_VERTICES}) and cannot hold the name {}; \
                     write CSV, Parquet or GraphML instead",
                    format.title(),
                    quote(name.as_bytes())
                )));
            };
            (shift, last) = (shift.max(u64::from(number == 0)), last.max(number));
        }
        Ok(Self {
            graph,
            weight: graph.weight(),
            shift,
            vertices: last + shift,
        })
    }

    pub fn len(&self) -> usize {
        self.graph.edges.len()
    }

    pub fn is_directed(&self) -> bool {
        self.graph.direction.is_directed()
    }

    pub fn is_weighted(&self) -> bool {
        self.weight.is_some()
    }

    pub fn edges(&self) -> impl Iterator<Item = NumberedEdge<'a>> {
        self.graph.edges.rows().map(|edge| {
            let weight = self.weight.map_or("", |column| edge.cell(column));
            let weight = weight.strip_prefix('+').unwrap_or(weight);
            NumberedEdge {
                ends: (self.graph.ends(edge)).map(|name| integer(name).unwrap_or(0) + self.shift),
                weight: &weight[..without_zero_fraction(weight.as_bytes()).len()],
            }
        })
    }

    /// Writes the comment that lets a reader undo the shift, if there is one.
    pub fn write_note(&self, out: &mut impl Write, before: &str, after: &str) -> io::Result<()> {
        match self.shift {
            0 => Ok(()),
            _ => writeln!(out, "{before}{SHIFT_NOTE}{after}"),
        }
    }
}
