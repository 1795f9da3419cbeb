//! A file that must be read as a whole, held in memory as its vertices and edges.

pub(crate) mod draft;
pub(crate) mod records;

use std::ops::Range;

use self::draft::{Copying, Draft};
use self::records::Records;
use super::columns::Columns;
use super::file_shape::Shape;
use super::gathered::Vertices;
use super::stripe::Stripe;
use super::table::Table;
use super::tally::Tally;
use super::weighed::Weighed;
use super::weigher::Weigher;
use crate::error::Result;
use crate::graph::edge::RowId;
use crate::graph::labels::label::Label;
use crate::graph::sharded::source::RowSink;
use crate::io::format::Format;
use crate::io::options::ReadOptions;
use crate::runtime::monitor::checkpoint;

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
    /// The column in which an empty cell is 1.
    unit_column: Option<usize>,
    copying: Copying,
    text: String,
    spans: Vec<Range<usize>>,
}

impl Document {
    /// Weighs the edges of a draft by the chosen `columns`. Its text must follow, by [`Self::with_text`].
    pub fn new(
        mut draft: Draft<'_>,
        format: Format,
        mut columns: Columns,
        options: &ReadOptions,
    ) -> Result<(Shape, Self)> {
        let (weigher, weight, count) = (
            Weigher::new(options),
            columns.used_weight(),
            draft.edges.len(),
        );
        let has_unit_weights =
            draft.has_unit_weights && columns.weight == draft.edges.column("weight");
        let mut tally = Tally {
            rows: count as u64,
            ..Tally::default()
        };
        tally.padded.join(&draft.vertices.padded);
        tally.padded.join(&draft.edges.padded);
        let mut weights = Vec::with_capacity(count);
        for (edge, span) in draft.spans.iter().enumerate() {
            checkpoint();
            let length = match weight.map(|column| draft.edges.get(edge, column)) {
                _ if (0..2).any(|end| draft.edges.get(edge, end).is_empty()) => {
                    Err("the edge lacks its source or its target".to_owned())
                }
                Some(cell) => weigher.weigh(or_unit(cell, has_unit_weights).as_bytes(), &mut tally),
                None => Ok(Some(1.0)),
            };
            let start = || span.end - draft.text[span.clone()].trim_ascii_start().len();
            weights.push(
                length
                    .map_err(|cause| draft.error(start(), cause))?
                    .unwrap_or(f64::NAN),
            );
        }
        draft.arcs.resize(count, draft.is_directed);
        draft.vertices.settle_kinds();
        draft.edges.settle_kinds();
        for (column, found) in columns.all.iter_mut().zip(&draft.edges.columns) {
            column.kind = found.kind;
        }

        let mut shape = Shape::new(format, columns);
        draft
            .numbered
            .inspect(|&last| shape.declare(last, draft.shift));
        let cells = |records: &Records| (records.len() * records.columns.len()) as u64;
        shape.table_bytes = (
            8 * (cells(&draft.vertices) + cells(&draft.edges)),
            draft.text.len() as u64,
        );
        (shape.twins, shape.notices) = (draft.twins(), draft.notices);
        (shape.can_copy, shape.is_directed) = (draft.copying != Copying::No, draft.is_directed);
        if let Copying::Listed(list) = &draft.copying {
            shape.frame.header = draft.text[..list.start].into();
            (shape.frame.trailer, shape.frame.has_commas) = (draft.text[list.end..].into(), true);
        }
        let is_directed = options.direction.is_directed();
        let document = Self {
            leads_both_ways: draft
                .arcs
                .iter()
                .map(|is_arc| is_directed && !is_arc)
                .collect(),
            weight,
            unit_column: shape.columns.weight.filter(|_| has_unit_weights),
            weigher,
            weights,
            tally,
            edges: draft.edges,
            vertices: draft.vertices,
            is_numbered: draft.numbered.is_some(),
            text: String::new(),
            spans: if shape.can_copy {
                draft.spans
            } else {
                Vec::new()
            },
            copying: draft.copying,
        };
        Ok((shape, document))
    }

    /// Takes over the text that the draft was read from, if rows can be copied from it.
    pub fn with_text(mut self, text: String) -> Self {
        if self.copying != Copying::No {
            self.text = text;
        }
        self
    }

    /// Never empty, as the first stripe stands for the vertices too.
    pub fn body(&self) -> Range<u64> {
        0..self.edges.len().max(1) as u64
    }

    fn edges_of(&self, stripe: &Stripe) -> Range<usize> {
        stripe.range.start as usize..self.edges.len().min(stripe.range.end as usize)
    }

    pub fn scan(&self, stripe: &mut Stripe, sink: &mut impl RowSink, tally: &mut Tally) {
        if stripe.range.start == 0 {
            *tally += &self.tally;
            for vertex in (0..self.vertices.len()).filter(|_| !self.is_numbered) {
                sink.vertex(Label::parse(self.vertices.get(vertex, 0).as_bytes()));
            }
        }
        for edge in self
            .edges_of(stripe)
            .filter(|&edge| !self.weights[edge].is_nan())
        {
            let cell = |column: usize| {
                or_unit(
                    self.edges.get(edge, column),
                    Some(column) == self.unit_column,
                )
                .as_bytes()
            };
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
        let Copying::Without(stale) = &self.copying else {
            let spans = rows
                .iter()
                .map(|row| self.spans[(row - stripe.base) as usize].clone());
            return spans
                .flat_map(|span| [b",", &text[span]])
                .collect::<Vec<_>>()
                .concat();
        };
        let start_of = |edge: usize| self.spans.get(edge).map_or(text.len(), |span| span.start);
        let (mut copy, mut from) = match edges.start {
            0 => (text[..stale.start].to_vec(), stale.end),
            first => (Vec::new(), start_of(first)),
        };
        let mut rows = rows.iter().peekable();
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
            let cell = or_unit(cell, Some(column) == self.unit_column);
            match Some(column) == self.weight {
                true => table.push(&self.weigher.fill(cell)),
                false => table.push(cell),
            }
        })
    }

    pub fn vertices(&self) -> Vertices {
        let all = 0..self.vertices.len();
        Vertices {
            columns: self.vertices.columns.clone(),
            table: self.vertices.table(all, |table, _, cell| table.push(cell)),
            ..Vertices::default()
        }
    }
}

fn or_unit(cell: &str, has_default: bool) -> &str {
    if cell.is_empty() && has_default {
        "1"
    } else {
        cell
    }
}
