//! The graph at one moment, with the spanner that greedy builds of it.
//!
//! **Guarantee.** The edges that a build from a file would keep. Greedy breaks ties by the order of
//! the labels, so the vertices are numbered in that order.

use super::edge_table::NumberedEdge;
use crate::error::Result;
use crate::graph::edge::Direction;
use crate::graph::interner::Interner;
use crate::runtime::memory;
use crate::runtime::monitor::checkpoint_at;
use crate::spanners::live::fresh::kept_indices;
use crate::spanners::live::multigraph::{Labels, Multigraph};
use crate::spanners::options::{Algorithm, Goal, Options};

pub(super) struct Snapshot {
    pub direction: Direction,
    pub stretch: f64,
    /// Numbers the keys that have a neighbour.
    pub ids: Interner,
    /// An undirected edge has its smaller id first.
    pub edges: Vec<NumberedEdge>,
    /// The indices of those in the spanner.
    pub kept: Vec<usize>,
}

impl Snapshot {
    pub fn new(
        (graph, labels): (&Multigraph, Labels<'_>),
        options: &Options,
        threads: usize,
    ) -> Result<Self> {
        let mut ids = number_by_label(graph, labels);
        let mut edges = memory::with_capacity(graph.edge_count() as usize);
        for (turn, (u, v, weight)) in graph.edges().enumerate() {
            checkpoint_at(turn);
            let mut ends = [u, v].map(|key| ids.intern(key));
            if !options.directed() {
                ends.sort_unstable();
            }
            edges.push((ends, weight.get()));
        }
        let stretch = options.greedy_stretch(graph.connected_count());
        let options = Options {
            goal: Goal::Stretch(stretch),
            ..options.clone().with_algorithm(Algorithm::Greedy)
        };
        let row = |&([a, b], weight): &NumberedEdge| (a.into(), b.into(), weight);
        Ok(Self {
            kept: kept_indices(&edges, row, &options, threads)?,
            direction: options.direction,
            stretch,
            ids,
            edges,
        })
    }
}

fn number_by_label(graph: &Multigraph, labels: Labels<'_>) -> Interner {
    let keys = graph.degrees().enumerate().map(|(turn, (key, _))| {
        checkpoint_at(turn);
        (labels(key), key)
    });
    let mut keys = memory::collect(keys);
    keys.sort_unstable();
    let mut ids = Interner::default();
    ids.expect(graph.edge_count() as usize);
    for (_, key) in keys {
        ids.intern(key);
    }
    ids
}
