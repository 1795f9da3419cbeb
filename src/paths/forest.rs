//! A rooted forest. Its preorder gives each vertex a [`Position`], so that vertices which are near in
//! the forest are near in memory.

use std::ops::Range;

use crate::graph::buckets::PREFETCH_DISTANCE;
use crate::graph::ids::{Id, IdVec, Position, VertexId};
use crate::runtime::memory;
use crate::runtime::monitor::checkpoint_at;

/// What is known of a vertex by its id.
#[derive(Clone, Copy, Default)]
pub(crate) struct Place {
    pub position: Position,
    /// A root is its own parent.
    pub parent: VertexId,
}

/// What is known of a vertex by its position.
#[derive(Clone, Copy, Default)]
pub(crate) struct Node {
    /// That of the edge to its parent.
    pub weight: f64,
    /// It is before the vertex itself, unless that is a root.
    pub parent: Position,
    pub id: VertexId,
}

pub(crate) struct Forest {
    pub places: IdVec<VertexId, Place>,
    pub nodes: IdVec<Position, Node>,
}

impl Forest {
    /// Whether the path between two vertices of one tree is at most `limit`, and has at most `hops` edges.
    #[inline]
    pub fn is_within(&self, [mut a, mut b]: [Position; 2], limit: f64, hops: usize) -> bool {
        let mut length = 0.0;
        for _ in 0..hops {
            // The later one in preorder is no ancestor of the other.
            let node = self.nodes[a.max(b)];
            (a, b, length) = (a.min(b), node.parent, length + node.weight);
            if (a == b) | (length > limit) {
                break;
            }
        }
        (a == b) & (length <= limit)
    }

    /// The path between two vertices of one tree.
    pub fn route(&self, ends: [VertexId; 2]) -> Vec<VertexId> {
        let mut tips = ends.map(|id| self.places[id].position);
        let mut halves = [Vec::new(), Vec::new()];
        while tips[0] != tips[1] {
            let side = usize::from(tips[0] < tips[1]);
            let node = self.nodes[tips[side]];
            halves[side].push(node.id);
            tips[side] = node.parent;
        }
        let [mut route, back] = halves;
        route.push(self.nodes[tips[0]].id);
        route.extend(back.into_iter().rev());
        route
    }

    /// For each tree, the indices of its positions. The first is its root's.
    pub fn trees(&self) -> impl Iterator<Item = Range<usize>> {
        let count = self.nodes.len();
        let from = move |root: usize| {
            let is_root = |&index: &usize| self.nodes[Position::new(index)].parent.index() == index;
            (root < count).then(|| root..(root + 1..count).find(is_root).unwrap_or(count))
        };
        std::iter::successors(from(0), move |tree| from(tree.end))
    }
}

/// A vertex's edges, folded into one by exclusive or: once only one is left, this is that one.
#[derive(Clone, Copy, Default)]
struct Folded {
    weight: u64,
    neighbor: u32,
    /// The number of its edges. Once it is peeled off, how far its position is after its parent's.
    count: u32,
}

impl Folded {
    /// Adds an edge, or removes one that it has.
    fn toggle(&mut self, neighbor: VertexId, weight: u64) {
        self.neighbor ^= neighbor.index() as u32;
        self.weight ^= weight;
    }

    fn parent(self) -> VertexId {
        VertexId::new(self.neighbor as usize)
    }
}

/// A forest whose edges are still coming. It needs no adjacency lists: leaves are peeled off one by
/// one, which finds parents and subtree sizes, and in the reverse order each subtree gets its range.
pub(crate) struct ForestBuilder(IdVec<VertexId, Folded>);

impl ForestBuilder {
    pub fn new(vertices: usize) -> Self {
        Self(IdVec::filled(Folded::default(), vertices))
    }

    #[inline]
    pub fn prefetch(&self, vertex: VertexId) {
        self.0.prefetch(vertex);
    }

    /// Adds an edge, which must close no cycle.
    #[inline]
    pub fn add(&mut self, [a, b]: [VertexId; 2], weight: f64) {
        for (from, to) in [(a, b), (b, a)] {
            self.0[from].toggle(to, weight.to_bits());
            self.0[from].count += 1;
        }
    }

    /// Hangs each tree from its one vertex that `is_root`.
    pub fn finish(mut self, is_root: impl Fn(VertexId) -> bool) -> Forest {
        let vertices = self.0.len();
        let roots: Vec<VertexId> = VertexId::all(vertices).filter(|&id| is_root(id)).collect();
        let (peeled, descendants) = self.peel(&roots);
        let mut places = IdVec::filled(Place::default(), vertices);
        let (mut nodes, mut next) = (IdVec::filled(Node::default(), vertices), 0);
        for id in roots {
            let position = Position::new(next);
            places[id] = Place {
                position,
                parent: id,
            };
            nodes[position] = Node {
                weight: 0.0,
                parent: position,
                id,
            };
            next += 1 + descendants[id] as usize;
        }
        for (i, &id) in peeled.iter().enumerate().rev() {
            checkpoint_at(i);
            if i >= 2 * PREFETCH_DISTANCE {
                self.0.prefetch(peeled[i - 2 * PREFETCH_DISTANCE]);
                places.prefetch(peeled[i - 2 * PREFETCH_DISTANCE]);
                places.prefetch(self.0[peeled[i - PREFETCH_DISTANCE]].parent());
            }
            let (edge, parent) = (self.0[id], self.0[id].parent());
            let above = places[parent].position;
            let position = Position::new(above.index() + edge.count as usize);
            places[id] = Place { position, parent };
            nodes[position] = Node {
                weight: f64::from_bits(edge.weight),
                parent: above,
                id,
            };
        }
        Forest { places, nodes }
    }

    /// All vertices but the `roots`, each before its parent, and the number of each one's descendants.
    fn peel(&mut self, roots: &[VertexId]) -> (Vec<VertexId>, IdVec<VertexId, u32>) {
        let (vertices, folded) = (self.0.len(), &mut self.0);
        // A root must never pass for a leaf.
        roots.iter().for_each(|&root| folded[root].count += 2);
        let (mut peeled, mut descendants) =
            (memory::with_capacity(vertices), IdVec::filled(0, vertices));
        peeled.extend(VertexId::all(vertices).filter(|&id| folded[id].count == 1));
        for next in 0..vertices - roots.len() {
            checkpoint_at(next);
            if let Some(&later) = peeled.get(next + 2 * PREFETCH_DISTANCE) {
                for id in [later, folded[peeled[next + PREFETCH_DISTANCE]].parent()] {
                    folded.prefetch(id);
                    descendants.prefetch(id);
                }
            }
            let leaf = peeled[next];
            let (parent, weight) = (folded[leaf].parent(), folded[leaf].weight);
            folded[leaf].count = 1 + descendants[parent];
            descendants[parent] += 1 + descendants[leaf];
            folded[parent].toggle(leaf, weight);
            folded[parent].count -= 1;
            if folded[parent].count == 1 {
                peeled.push(parent);
            }
        }
        (peeled, descendants)
    }
}
