//! The graph of the dense vertices' centres, and its spanner.

use bytemuck::{Pod, Zeroable};

use crate::error::Result;
use crate::graph::edge::Direction;
use crate::graph::edge::{RawEdge, RowId};
use crate::graph::hash::mix;
use crate::graph::kept_rows::KeptRows;
use crate::graph::labels::label::Label;
use crate::graph::labels::names::Naming;
use crate::graph::sharded::load::{Loaded, Loader};
use crate::graph::sharded::shard::Shard;
use crate::graph::sharded::source::{RowSink, RowSource};
use crate::runtime::comm::Comm;
use crate::runtime::table::Table;
use crate::spanners::clusters::batch;
use crate::spanners::meter::Meter;
use crate::spanners::options::Options;

/// The centre that a vertex is attached to, if it is dense.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Attachment {
    dense: u64,
    centre: u64,
}

impl Attachment {
    pub const SPARSE: Self = Self {
        dense: 0,
        centre: 0,
    };

    pub fn to(centre: u64) -> Self {
        Self { dense: 1, centre }
    }
}

/// The edges between dense vertices, as rows between their centres. They make a single block, so
/// that the number of exchanges does not grow with the graph.
struct Bridges<'a> {
    graph: &'a Shard,
    attachments: &'a Table<Attachment>,
}

impl RowSource for Bridges<'_> {
    const IS_INPUT: bool = false;

    fn next_block(&mut self, sink: &mut impl RowSink) -> Result<bool> {
        for edge in self.graph.edges.iter().flatten() {
            let [a, b] = [edge.a, edge.b].map(|end| self.attachments.get(end));
            if a.dense & b.dense == 1 && a.centre != b.centre {
                // A made-up weight picks among parallel edges without regard to their rows' order.
                let [u, v] = self.graph.keys_of(edge);
                let weight = (mix(mix(u) ^ v) >> 11) as f64;
                sink.edge(
                    Label::Number(a.centre),
                    Label::Number(b.centre),
                    weight,
                    edge.row,
                );
            }
        }
        Ok(false)
    }

    fn progress(&self) -> f64 {
        1.0
    }

    fn position(&self) -> RowId {
        0
    }
}

/// This worker's share of the rows that the quotient's spanner keeps.
pub(super) async fn spanner(
    comm: &Comm,
    graph: &Shard,
    attachments: &Table<Attachment>,
    options: &Options,
    meter: &mut Meter<'_>,
) -> Result<KeptRows> {
    let mut bridges = Bridges { graph, attachments };
    let Loaded::Graph(quotient) = Loader::new(
        graph.team.clone(),
        Naming::for_keys(),
        Direction::Undirected,
    )
    .load(&mut bridges, None)
    .await?
    else {
        unreachable!("keys are not hashed, so they cannot collide");
    };
    let mut quotient = quotient.into_shard().await?;
    quotient
        .edges
        .iter_mut()
        .flatten()
        .for_each(|edge: &mut RawEdge| edge.weight = 1.0);
    let census = options.census(quotient.counts.connected, quotient.counts.edges);
    batch::build(
        comm,
        quotient,
        options,
        (&options.schedule(census.vertices)?, census),
        meter,
    )
    .await
}
