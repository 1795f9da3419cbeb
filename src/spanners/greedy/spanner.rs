//! The edges that greedy has kept so far.

use super::instance::Instance;
use crate::error::Result;
use crate::graph::ids::Position;
use crate::graph::kept_rows::KeptRows;
use crate::paths::adjacency::shared::SharedAdjacency;

pub(super) struct Spanner {
    /// Each team holds all of it.
    pub graph: SharedAdjacency<Position>,
    /// This worker's share of the rows.
    pub kept: KeptRows,
    /// The number of all its edges, and of those that joined two components.
    pub edges: u64,
    pub forest_edges: u64,
}

impl Spanner {
    pub async fn empty(instance: &Instance<'_>) -> Result<Self> {
        // With room for six arcs at a vertex, few lists of a sparse spanner ever have to move.
        let capacity = |position: Position| {
            let degree = instance.order.degrees[instance.id(position)];
            (degree >> u32::from(instance.is_directed())).min(6)
        };
        let (vertices, direction) = (instance.vertices(), instance.order.direction);
        Ok(Self {
            graph: SharedAdjacency::with_capacity(instance.team, vertices, direction, capacity)
                .await?,
            kept: KeptRows::default(),
            edges: 0,
            forest_edges: 0,
        })
    }

    /// Its vertices and arcs: the work of a search of all of it.
    pub fn size(&self) -> f64 {
        self.graph.vertices() as f64 + 2.0 * self.edges as f64
    }
}
