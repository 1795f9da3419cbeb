//! What greedy is told of a graph, apart from its edges.

use super::tuning::Tuning;
use crate::graph::edge::Edge;
use crate::graph::ids::{Id, Position, VertexId};
use crate::paths::adjacency::neighbors::FORWARD;
use crate::paths::forest::Forest;
use crate::runtime::team::Team;
use crate::spanners::filtering::limits::Limits;
use crate::spanners::filtering::order::Order;

/// One build's input. It is the same on all workers.
pub(super) struct Instance<'a> {
    pub team: &'a Team,
    pub order: Order<'a>,
    pub limits: Limits,
    pub tuning: Tuning,
    /// The number of edges, roughly, and a weight that none is below.
    pub edges: u64,
    pub lightest: f64,
    /// The minimum spanning forest under the order, without regard to direction, if it is known.
    /// Without it, a vertex's position is its id.
    pub forest: Option<&'a Forest>,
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
        self.forest
            .map_or(VertexId::new(position.index()), |forest| {
                forest.nodes[position].id
            })
    }

    /// An edge between the positions of its ends, and whether it is in the forest.
    #[inline]
    pub fn place(&self, edge: &Edge<VertexId>) -> (Edge<Position>, bool) {
        let Some(forest) = self.forest else {
            return (
                edge.with_ends(edge.ends().map(|id| Position::new(id.index()))),
                false,
            );
        };
        let [a, b] = edge.ends().map(|id| forest.places[id]);
        // The opposite of an arc of the forest is kept as surely, unless it is heavier.
        let is_in_forest = (a.parent == edge.b) | (b.parent == edge.a)
            && (!self.is_directed()
                || forest.nodes[a.position.max(b.position)].weight == edge.weight);
        (edge.with_ends([a.position, b.position]), is_in_forest)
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
