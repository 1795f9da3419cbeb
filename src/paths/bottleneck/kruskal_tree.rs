//! Bottlenecks in an undirected graph, which are those of its minimum spanning forest.

use crate::graph::buckets::warmed;
use crate::graph::ids::{Id, IdVec, VertexId};
use crate::paths::forest::Forest;
use crate::runtime::memory;

#[derive(Clone, Copy)]
struct Link {
    /// The weight of the edge that ended this vertex's time as a root, or infinity.
    weight: f64,
    parent: VertexId,
    size: u32,
}

/// Kruskal's union–find with its history: the smaller part goes under the larger and no path is
/// shortened, so the weights rise along each of at most log n steps to a root.
pub(crate) struct KruskalTree(IdVec<VertexId, Link>);

impl KruskalTree {
    pub fn of(forest: &Forest) -> Self {
        let alone = |parent| Link {
            weight: f64::INFINITY,
            parent,
            size: 1,
        };
        let mut links: IdVec<VertexId, Link> =
            VertexId::all(forest.nodes.len()).map(alone).collect();
        let mut nodes = memory::copied(&forest.nodes);
        nodes.sort_unstable_by_key(|node| node.weight.to_bits());
        for node in warmed(nodes.chunks(1 << 12)).flatten() {
            let [a, b] = [node.id, forest.nodes[node.parent].id].map(|mut vertex| {
                while links[vertex].parent != vertex {
                    vertex = links[vertex].parent;
                }
                vertex
            });
            if a != b {
                let (small, large) = if links[a].size < links[b].size {
                    (a, b)
                } else {
                    (b, a)
                };
                (links[small].weight, links[small].parent) = (node.weight, large);
                links[large].size += links[small].size;
            }
        }
        Self(links)
    }

    /// The bottleneck between two vertices of one tree.
    #[inline]
    pub fn between(&self, [mut a, mut b]: [VertexId; 2]) -> f64 {
        let mut bottleneck = 0.0;
        while a != b {
            let (of_a, of_b) = (self.0[a], self.0[b]);
            // Of two with one weight, the smaller cannot be above the other.
            match (of_a.weight, of_a.size) < (of_b.weight, of_b.size) {
                true => (a, bottleneck) = (of_a.parent, of_a.weight),
                false => (b, bottleneck) = (of_b.parent, of_b.weight),
            }
        }
        bottleneck
    }
}
