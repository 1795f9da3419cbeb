//! A few edges with their ends as text, to be shown or compared.

use crate::graph::edge::RowId;
use crate::graph::labels::label::Label;
use crate::graph::sharded::source::RowSink;

pub(crate) type SpelledEdge = ([String; 2], f64);

pub(crate) struct Spelled {
    pub edges: Vec<SpelledEdge>,
    most: usize,
}

impl Spelled {
    pub fn up_to(most: usize) -> Self {
        let edges = Vec::new();
        Self { edges, most }
    }
}

impl RowSink for Spelled {
    fn edge(&mut self, source: Label<'_>, target: Label<'_>, weight: f64, _: RowId) {
        if self.edges.len() < self.most {
            self.edges
                .push(([source, target].map(|end| end.to_string()), weight));
        }
    }

    fn vertex(&mut self, _: Label<'_>) {}
}
