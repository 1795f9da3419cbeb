//! The changing graph's rows as they were written, with its spanner.

use foldhash::HashSet;

use super::spelling::{ABSENT, ODD, Spellings, style_of};
use super::vertices::{Decimals, Vertices};
use crate::error::{Error, Result};
use crate::graph::labels::names::Names;
use crate::graph::sharded::shard::Counts;
use crate::graph::weight::Weight;
use crate::io::parallel::all_rows::Block;
use crate::io::rows::record::Record;
use crate::paths::router::overflow;
use crate::spanners::live::dynamic::DynamicSpanner;
use crate::spanners::live::multigraph::{Answer, Form, KeyedEdge, Multigraph, Rows, keyed};
use crate::spanners::options::Options;

/// A row's three fields.
pub(super) struct Spelled {
    pub source: Vec<u8>,
    pub target: Vec<u8>,
    pub weight: Option<Vec<u8>>,
    value: f64,
}

impl Spelled {
    pub fn record(&self) -> Record<'_> {
        Record {
            source: &self.source,
            target: &self.target,
            weight: self.weight.as_deref(),
            value: self.value,
        }
    }
}

pub(super) struct RowStore {
    pub vertices: Vertices,
    pub spellings: Spellings,
    pub spanner: DynamicSpanner,
}

impl RowStore {
    pub fn new(options: &Options) -> Result<Self> {
        Ok(Self {
            vertices: Vertices::new(Decimals::Provisional),
            spellings: Spellings::default(),
            spanner: DynamicSpanner::new(Multigraph::default(), options, None)?,
        })
    }

    /// The rows of a file, and their counts.
    pub fn of(blocks: Vec<Block>, names: &Names, options: &Options) -> Result<(Self, Counts)> {
        let mut rows = Vec::with_capacity(blocks.iter().map(|block| block.rows.len()).sum());
        let (mut spellings, mut declared) = (Spellings::default(), HashSet::default());
        for block in blocks {
            declared.extend(block.declared.iter().copied());
            for (row, written) in block.spelled() {
                let weight = Weight::new(row.weight)?;
                let style = style_of(weight.get(), written.as_deref());
                let (edge, form) =
                    Form::of([row.source, row.target], weight, style, options.direction);
                if let Some(written) = written.filter(|_| style == ODD) {
                    spellings.0.entry(edge).or_insert_with(|| written.into());
                }
                rows.push((edge, Rows::new(1, form)));
            }
        }
        let loops = rows.iter().filter(|((u, v, _), _)| u == v).count() as u64;
        let others = rows.len() as u64 - loops;
        let graph = Multigraph::of(rows);
        declared.extend(graph.keys());
        let counts = Counts {
            direction: options.direction,
            vertices: declared.len() as u64,
            connected: graph.connected_count(),
            edges: graph.edge_count(),
            loops,
            repeats: others - graph.edge_count(),
        };
        let store = Self {
            vertices: Vertices::of(names, graph.keys()),
            spellings,
            spanner: DynamicSpanner::new(graph, options, None)?,
        };
        Ok((store, counts))
    }

    pub fn insert(&mut self, record: Record<'_>) -> Result<()> {
        let weight = Weight::new(record.value)?;
        let style = style_of(weight.get(), record.weight);
        let ends = self.vertices.enter([record.source, record.target]);
        let (edge, form) = Form::of(ends, weight, style, self.spanner.options().direction);
        let is_first = self.spanner.graph.insert(edge, form);
        if let Some(written) = record.weight.filter(|_| is_first && style == ODD) {
            self.spellings.0.insert(edge, written.into());
        }
        Ok(())
    }

    /// With no weight given, removes the row which was added with none, or else the lightest.
    pub fn remove(&mut self, record: Record<'_>) -> Result<()> {
        let direction = self.spanner.options().direction;
        let (graph, weight) = (&mut self.spanner.graph, Weight::new(record.value)?);
        let ends = (self.vertices.find(record.source)).zip(self.vertices.find(record.target));
        let edge = ends.and_then(|ends| {
            let edge = keyed(ends.into(), weight, direction);
            let is_bare = |rows: Rows| rows.count > 0 && rows.form.style == ABSENT;
            match record.weight.is_some() || is_bare(graph.rows_of(edge)) {
                true => Some(edge),
                false => graph.lightest(edge),
            }
        });
        if edge.is_some_and(|edge| graph.remove(edge)) {
            return Ok(());
        }
        let [source, target] = [record.source, record.target].map(String::from_utf8_lossy);
        let weight = record.weight.map(String::from_utf8_lossy);
        let weight = weight.map(|weight| format!(" of weight {weight}"));
        Err(Error::input(format!(
            "the graph has no edge {source} {target}{}",
            weight.unwrap_or_default()
        )))
    }

    /// Brings the spanner up to date with the rows.
    pub fn answer(&mut self) -> Result<Answer> {
        self.spanner.answer(&|key| self.vertices.canonical(key))
    }

    /// The distance in the spanner, which is infinite from a vertex that has no edge.
    pub fn distance(&mut self, ends: [&[u8]; 2]) -> Result<f64> {
        match ends.map(|end| self.vertices.find(end)) {
            [Some(u), Some(v)] if u != v => self.spanner.router().between([u, v]).map_err(|_| {
                let [source, target] = ends.map(String::from_utf8_lossy);
                overflow(source, target)
            }),
            [Some(_), Some(_)] => Ok(0.0),
            _ if ends[0] == ends[1] => Ok(0.0),
            _ => Ok(f64::INFINITY),
        }
    }

    /// Forgets what the batch removed, once it has been answered.
    pub fn end_batch(&mut self) {
        let graph = &mut self.spanner.graph;
        if !self.spellings.0.is_empty() {
            for edge in graph
                .touched()
                .filter(|&edge| graph.rows_of(edge).count == 0)
            {
                self.spellings.0.remove(&edge);
            }
        }
        graph.end_batch(|key| self.vertices.forget(key));
        self.vertices.new = Vec::new();
    }

    pub fn spell(&self, edge: KeyedEdge, form: Form) -> Spelled {
        let [source, target] = form.ends(edge).map(|key| self.vertices.text(key));
        Spelled {
            source,
            target,
            weight: self.spellings.text(edge, form.style),
            value: edge.2.get(),
        }
    }
}
