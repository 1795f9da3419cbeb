//! A file that must be read as a whole, held in memory as its vertices and edges.

use std::fmt::Display;
use std::ops::Range;

use foldhash::HashMap;

use super::columns::{Column, Columns, Kind, Look, look};
use super::file_shape::Shape;
use super::gathered::Vertices;
use super::record::Parsed;
use super::stripe::Stripe;
use super::table::Table;
use super::tally::Tally;
use super::weighed::Weighed;
use super::weigher::Weigher;
use crate::error::{Error, Result};
use crate::graph::edge::RowId;
use crate::graph::labels::label::Label;
use crate::graph::sharded::source::RowSink;
use crate::io::bytes::content::Content;
use crate::io::format::Format;
use crate::io::options::ReadOptions;
use crate::runtime::monitor::checkpoint;

/// The most levels of nesting in GraphML and GML.
pub(crate) const DEEPEST: usize = 256;
/// The most names of attributes, of vertices and again of edges.
pub(crate) const MOST_ATTRIBUTES: usize = 4096;

/// Vertices or edges with their attributes. Only the values that are present take room.
pub(crate) struct Records {
    columns: Vec<Column>,
    by_name: HashMap<String, u32>,
    values: Table,
    /// The column of each value.
    keys: Vec<u32>,
    /// The first value of each record, and the end of the last.
    starts: Vec<usize>,
}

impl Records {
    /// The `fixed` columns come first, and no attribute of the same name takes their place.
    fn new(fixed: &[&str]) -> Self {
        Self {
            columns: fixed.iter().copied().map(Column::named).collect(),
            by_name: HashMap::default(),
            values: Table::new(1),
            keys: Vec::new(),
            starts: vec![0],
        }
    }

    /// Gives the current record a value in a fixed column.
    pub fn set(&mut self, column: usize, value: &str) {
        self.keys.push(column as u32);
        self.values.push(value.trim());
    }

    /// Gives the current record an attribute. `is_text` keeps digits from becoming a number.
    pub fn set_attribute(&mut self, name: &str, value: &str, is_text: bool) -> Parsed<()> {
        let column = match self.by_name.get(name) {
            Some(&column) => column as usize,
            None if self.by_name.len() == MOST_ATTRIBUTES => {
                return Err(format!(
                    "there are more than {MOST_ATTRIBUTES} kinds of attribute"
                ));
            }
            None => {
                self.by_name
                    .insert(name.to_owned(), self.columns.len() as u32);
                self.columns.push(Column::named(name));
                self.columns.len() - 1
            }
        };
        if is_text {
            self.columns[column].kind = Some(Kind::Text);
        }
        self.set(column, value);
        Ok(())
    }

    pub fn end_record(&mut self) {
        checkpoint();
        self.starts.push(self.keys.len());
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// A record's first value in a column, or nothing.
    pub fn get(&self, record: usize, column: usize) -> &str {
        let mut values = self.starts[record]..self.starts[record + 1];
        let found = values.find(|&value| self.keys[value] as usize == column);
        found.map_or("", |value| self.values.row(value).cell(0))
    }

    fn table(
        &self,
        records: impl Iterator<Item = usize>,
        mut push: impl FnMut(&mut Table, usize, &str),
    ) -> Table {
        let mut table = Table::new(self.columns.len());
        let mut cells = vec![""; self.columns.len()];
        for record in records {
            for value in (self.starts[record]..self.starts[record + 1]).rev() {
                cells[self.keys[value] as usize] = self.values.row(value).cell(0);
            }
            for (column, cell) in cells.iter_mut().enumerate() {
                push(&mut table, column, std::mem::take(cell));
            }
        }
        table
    }

    /// Replaces the values of the first `fixed` columns, and drops the attribute `spent`.
    fn rename<'a>(
        &mut self,
        fixed: u32,
        spent: Option<u32>,
        name: impl Fn(&str) -> Option<&'a str>,
    ) {
        let mut values = Table::new(1);
        for (value, key) in self
            .values
            .rows()
            .map(|row| row.cell(0))
            .zip(&mut self.keys)
        {
            values.push(
                (*key < fixed)
                    .then(|| name(value))
                    .flatten()
                    .unwrap_or(value),
            );
            match spent {
                Some(spent) if *key == spent => *key = 0,
                Some(spent) if *key > spent => *key -= 1,
                _ => {}
            }
        }
        self.values = values;
        spent.map(|spent| self.columns.remove(spent as usize));
    }
}

/// A document while it is being read.
pub(crate) struct Draft<'a> {
    name: &'a str,
    text: &'a str,
    /// Column 0 is the id.
    pub vertices: Records,
    /// Columns 0 and 1 are the ends.
    pub edges: Records,
    /// The text of each edge, in order.
    pub spans: Vec<Range<usize>>,
    /// The text without some edges' spans is a sound file of the others.
    pub is_separable: bool,
    pub is_directed: bool,
    /// Whether each edge has a direction, in a file that may have both kinds. Else [`Self::is_directed`] says.
    pub arcs: Vec<bool>,
    pub numbered: Option<u64>,
    /// The edges' columns have names of the file's own.
    pub has_attributes: bool,
    notices: Vec<String>,
}

impl<'a> Draft<'a> {
    pub fn new(content: &'a Content, text: &'a str) -> Self {
        Self {
            name: &content.name,
            text,
            vertices: Records::new(&["id"]),
            edges: Records::new(&["source", "target"]),
            spans: Vec::new(),
            is_separable: false,
            is_directed: false,
            arcs: Vec::new(),
            numbered: None,
            has_attributes: false,
            notices: Vec::new(),
        }
    }

    /// An error in the line that holds the place `at` of the text.
    pub fn error(&self, at: usize, cause: impl Display) -> Error {
        let before = &self.text.as_bytes()[..at.min(self.text.len())];
        let line = 1 + memchr::memchr_iter(b'\n', before).count();
        Error::input(format!("{}, line {line}: {cause}", self.name))
    }

    /// Adds an edge with the attributes that were set for it.
    pub fn add_edge(
        &mut self,
        source: &str,
        target: &str,
        weight: Option<&str>,
        span: Range<usize>,
    ) {
        self.edges.set(0, source);
        self.edges.set(1, target);
        if let Some(weight) = weight {
            // One more kind of attribute than the limit does no harm.
            let _ = self.edges.set_attribute("weight", weight, false);
        }
        self.edges.end_record();
        self.spans.push(span);
    }

    /// The text of the weight that [`Self::add_edge`] gave an edge.
    pub fn weight_of(&self, edge: usize) -> &str {
        let column = self.edges.by_name.get("weight");
        column.map_or("", |&column| self.edges.get(edge, column as usize))
    }

    /// Widens a span over the blanks before it, so that its removal leaves no gap. It takes a line
    /// end only if another follows, lest the rest of its line join a comment.
    pub fn with_indent(&self, span: Range<usize>) -> Range<usize> {
        let after = &self.text[span.end..];
        let blanks: &[char] = match after.trim_start_matches([' ', '\t']).chars().next() {
            None | Some('\n') => &[' ', '\t', '\n'],
            _ if after.starts_with([' ', '\t']) => &[' ', '\t'],
            _ => &[],
        };
        self.text[..span.start].trim_end_matches(blanks).len()..span.end
    }

    /// Names the vertices by their `label`s, if each has its own and the user did not ask for ids.
    pub fn name_by_labels(&mut self, options: &ReadOptions) {
        let wants_ids =
            (options.source.as_ref()).is_some_and(|name| name.eq_ignore_ascii_case("id"));
        let (Some(&label), false) = (self.vertices.by_name.get("label"), wants_ids) else {
            return;
        };
        let count = self.vertices.len();
        let cell = |vertex, column| self.vertices.get(vertex, column).to_owned();
        let names: HashMap<String, String> = (0..count)
            .map(|vertex| (cell(vertex, 0), cell(vertex, label as usize)))
            .collect();
        let distinct: foldhash::HashSet<&String> =
            names.values().filter(|name| !name.is_empty()).collect();
        if distinct.len() < count || self.numbered.is_some_and(|all| all != count as u64) {
            let notice = "some labels are missing or repeated, so vertices go by their ids";
            return self.notices.push(notice.to_owned());
        }
        let name = |id: &str| names.get(id).map(String::as_str);
        self.edges.rename(2, None, name);
        self.vertices.rename(1, Some(label), name);
        self.numbered = None;
    }

    fn choose_columns(&mut self, options: &ReadOptions) -> Parsed<Columns> {
        let edges = &self.edges;
        if edges.len() == 0 {
            return Ok(Columns::plain(false, true));
        } else if !self.has_attributes {
            return Columns::by_position(&vec![Look::Numbers; edges.columns.len()], options);
        }
        let mut samples = vec![Vec::new(); edges.columns.len()];
        for (value, &key) in edges.values.rows().zip(&edges.keys) {
            let sample = &mut samples[key as usize];
            sample.extend((sample.len() < 500).then(|| value.cell(0)));
        }
        // Nested attributes say how an edge is drawn.
        let look_of = |(column, sample): (&Column, Vec<&str>)| match column.kind {
            None if !column.name.contains('.') => look(sample.into_iter()),
            _ => Look::Other,
        };
        let looks: Vec<Look> = edges.columns.iter().zip(samples).map(look_of).collect();
        let options = options.with_fixed_ends();
        Columns::by_name(edges.columns.clone(), &looks, &options, &mut self.notices)
    }

    pub fn finish(mut self, format: Format, options: &ReadOptions) -> Result<(Shape, Document)> {
        let columns = self.choose_columns(options);
        let columns = columns.map_err(|cause| Error::input(format!("{}: {cause}", self.name)))?;
        let weigher = Weigher::new(options);
        let mut tally = Tally {
            rows: self.edges.len() as u64,
            ..Tally::default()
        };
        let mut weights = Vec::with_capacity(self.edges.len());
        for (edge, span) in self.spans.iter().enumerate() {
            checkpoint();
            let indent = self.text.as_bytes()[span.clone()]
                .iter()
                .take_while(|b| b.is_ascii_whitespace());
            let failed = |cause: String| self.error(span.start + indent.count(), cause);
            let weight = match columns.used_weight() {
                _ if (0..2).any(|end| self.edges.get(edge, end).is_empty()) => {
                    Err("the edge lacks its source or its target".to_owned())
                }
                Some(column) => weigher.weigh(self.edges.get(edge, column).as_bytes(), &mut tally),
                None => Ok(Some(1.0)),
            };
            weights.push(weight.map_err(failed)?.unwrap_or(f64::NAN));
        }
        self.arcs.resize(self.edges.len(), self.is_directed);
        let is_directed = options.direction.is_directed();
        let document = Document {
            leads_both_ways: self
                .arcs
                .iter()
                .map(|is_arc| is_directed && !is_arc)
                .collect(),
            weight: columns.used_weight(),
            weigher,
            weights,
            tally,
            edges: self.edges,
            vertices: self.vertices,
            is_numbered: self.numbered.is_some(),
            text: if self.is_separable {
                self.text.to_owned()
            } else {
                String::new()
            },
            spans: if self.is_separable {
                self.spans
            } else {
                Vec::new()
            },
        };
        let mut shape = Shape::new(format, columns);
        (shape.numbered, shape.notices) = (self.numbered, self.notices);
        shape.can_copy = self.is_separable;
        shape.is_directed = self.is_directed;
        Ok((shape, document))
    }
}

/// Its places are the numbers of its edges.
pub(crate) struct Document {
    vertices: Records,
    is_numbered: bool,
    edges: Records,
    weight: Option<usize>,
    weigher: Weigher,
    /// NaN for an edge that is skipped.
    weights: Vec<f64>,
    leads_both_ways: Vec<bool>,
    tally: Tally,
    text: String,
    spans: Vec<Range<usize>>,
}

impl Document {
    /// Never empty, as the first stripe stands for the vertices too.
    pub fn body(&self) -> Range<u64> {
        0..self.edges.len().max(1) as u64
    }

    fn edges_of(&self, stripe: &Stripe) -> Range<usize> {
        stripe.range.start as usize..self.edges.len().min(stripe.range.end as usize)
    }

    pub fn scan(&self, stripe: &mut Stripe, sink: &mut impl RowSink, tally: &mut Tally) {
        if stripe.range.start == 0 {
            *tally += self.tally;
            for vertex in (0..self.vertices.len()).filter(|_| !self.is_numbered) {
                sink.vertex(Label::parse(self.vertices.get(vertex, 0).as_bytes()));
            }
        }
        for edge in self
            .edges_of(stripe)
            .filter(|&edge| !self.weights[edge].is_nan())
        {
            let cell = |column: usize| self.edges.get(edge, column).as_bytes();
            let weighed = Weighed {
                ends: [0, 1].map(|end| Label::parse(cell(end))),
                length: self.weights[edge],
                written: self.weight.map(cell),
                row: stripe.base + edge as u64,
                leads_both_ways: self.leads_both_ways[edge],
            };
            weighed.give(sink, tally);
        }
        stripe.range.start = stripe.range.end;
    }

    /// A stripe's part of the text, without the edges that are not among `rows`.
    pub fn copy(&self, stripe: &Stripe, rows: &[RowId]) -> Vec<u8> {
        let (text, edges) = (self.text.as_bytes(), self.edges_of(stripe));
        let start_of = |edge: usize| self.spans.get(edge).map_or(text.len(), |span| span.start);
        let mut from = if edges.start == 0 {
            0
        } else {
            start_of(edges.start)
        };
        let (mut copy, mut rows) = (Vec::new(), rows.iter().peekable());
        for edge in edges.clone() {
            if rows.next_if_eq(&&(stripe.base + edge as u64)).is_none() {
                copy.extend_from_slice(&text[from..self.spans[edge].start]);
                from = self.spans[edge].end;
            }
        }
        copy.extend_from_slice(&text[from..start_of(edges.end)]);
        copy
    }

    pub fn table(&self, stripe: &Stripe, rows: &[RowId]) -> Table {
        let edges = rows.iter().map(|row| (row - stripe.base) as usize);
        self.edges.table(edges, |table, column, cell| {
            match Some(column) == self.weight {
                true => table.push(&self.weigher.fill(cell)),
                false => table.push(cell),
            }
        })
    }

    pub fn vertices(&self) -> Vertices {
        let all = 0..self.vertices.len();
        Vertices {
            numbered: 0,
            columns: self.vertices.columns.clone(),
            table: self.vertices.table(all, |table, _, cell| table.push(cell)),
        }
    }
}
