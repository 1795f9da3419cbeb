//! What greedy is told of a graph, apart from its edges.

use std::sync::Arc;

use super::tuning::Tuning;
use crate::geometry::sites::Sites;
use crate::graph::edge::Edge;
use crate::graph::ids::{Id, Position, VertexId};
use crate::paths::adjacency::neighbors::FORWARD;
use crate::paths::forest::Forest;
use crate::runtime::team::Team;
use crate::spanners::filtering::limits::Limits;
use crate::spanners::filtering::order::Order;

/// One build's input. It is the same on all workers, but that each has its own handle on its team.
pub(super) struct Instance<'a> {
    pub team: &'a Team,
    pub order: Order<'a>,
    pub limits: Limits,
    pub tuning: Tuning,
    /// The number of edges, roughly, and a weight that none is below.
    pub edges: u64,
    pub lightest: f64,
    /// The minimum spanning forest under the order, without regard to direction, if it is known.
    pub forest: Option<&'a Forest>,
    /// The vertices as points, if the edges are all their pairs. These or the forest give the vertices their
    /// positions, and without either a position is an id.
    pub sites: Option<&'a Arc<Sites>>,
}

impl Instance<'_> {
    pub fn vertices(&self) -> usize {
        self.order.degrees.len()
    }

    pub fn is_directed(&self) -> bool {
        self.order.direction.is_directed()
    }

    #[inline]
    pub fn id(&self, position: Position) -> VertexId {
        match (self.forest, self.sites) {
            (Some(forest), _) => forest.nodes[position].id,
            (None, Some(sites)) => sites.ids[position],
            (None, None) => VertexId::new(position.index()),
        }
    }

    /// An edge between the positions of its ends, and whether it is in the forest.
    #[inline]
    pub fn place(&self, edge: &Edge<VertexId>) -> (Edge<Position>, bool) {
        let Some(forest) = self.forest else {
            let position = |id| {
                self.sites
                    .map_or(Position::new(VertexId::index(id)), |sites| {
                        sites.positions[id]
                    })
            };
            return (edge.with_ends(edge.ends().map(position)), false);
        };
        let [a, b] = edge.ends().map(|id| forest.places[id]);
        // The opposite of an arc of the forest is kept as surely, unless it is heavier.
        let is_in_forest = (a.parent == edge.b) | (b.parent == edge.a)
            && (!self.is_directed()
                || forest.nodes[a.position.max(b.position)].weight == edge.weight);
        (edge.with_ends([a.position, b.position]), is_in_forest)
    }

    /// Asks the cache for what [`Self::place`] reads.
    #[inline]
    pub fn prefetch_place(&self, edge: &Edge<VertexId>) {
        if let Some(forest) = self.forest {
            forest.places.prefetch(edge.a);
            forest.places.prefetch(edge.b);
        }
    }

    /// The inverse of [`Self::place`].
    #[inline]
    pub fn with_ids(&self, edge: &Edge<Position>) -> Edge<VertexId> {
        edge.with_ends(edge.ends().map(|end| self.id(end)))
    }

    /// The side from which lengths are added up: along an arc, or from the end with the smaller label.
    #[inline]
    pub fn origin_side(&self, edge: &Edge<Position>) -> usize {
        if self.is_directed() {
            FORWARD
        } else {
            usize::from(self.id(edge.b) < self.id(edge.a))
        }
    }
}
