//! A forest, rooted, with its vertices numbered so that those near in it are near in memory.

use std::ops::Range;

use prefetch_index::prefetch_index;

use crate::runtime::monitor::checkpoint;

/// What is known of a vertex by the id that it came with.
#[derive(Clone, Copy, Default)]
pub(crate) struct Place {
    /// Its number in preorder.
    pub number: u32,
    /// Its parent's old id. A root is its own parent.
    pub parent: u32,
}

/// What is known of a vertex by its number.
#[derive(Clone, Copy, Default)]
pub(crate) struct Node {
    /// That of the edge to its parent.
    pub weight: f64,
    /// Its parent's number, which is below its own unless it is a root.
    pub parent: u32,
    /// The id that it came with.
    pub id: u32,
}

pub(crate) struct Trees {
    pub places: Vec<Place>,
    pub nodes: Vec<Node>,
}

/// A vertex's edges, folded into one by exclusive or: once only one is left, this is that one.
#[derive(Clone, Copy, Default)]
struct Fold {
    weight: u64,
    neighbour: u32,
    degree: u32,
}

/// A forest whose edges are still coming.
pub(crate) struct Grove(Vec<Fold>);

const AHEAD: usize = 16;
/// The vertices between two checkpoints.
const BLOCK: usize = 1 << 16;

impl Grove {
    pub fn new(vertices: usize) -> Self {
        Self(vec![Fold::default(); vertices])
    }

    /// Says that a vertex may soon get an edge.
    #[inline]
    pub fn expect(&self, vertex: u32) {
        prefetch_index(&self.0, vertex as usize);
    }

    /// Adds an edge, which must close no cycle.
    #[inline]
    pub fn add(&mut self, [a, b]: [u32; 2], weight: f64) {
        for (from, to) in [(a, b), (b, a)] {
            let fold = &mut self.0[from as usize];
            fold.weight ^= weight.to_bits();
            fold.neighbour ^= to;
            fold.degree += 1;
        }
    }

    /// Hangs each tree from its one vertex that `is_root`.
    ///
    /// Leaves are peeled off one by one, which finds parents and subtree sizes without adjacency
    /// lists. In the reverse order, each subtree is given its range of numbers.
    pub fn root(self, is_root: impl Fn(u32) -> bool) -> Trees {
        let mut folds = self.0;
        let vertices = folds.len();
        let (mut roots, mut peeled) = (Vec::new(), Vec::with_capacity(vertices));
        for (fold, vertex) in folds.iter_mut().zip(0..) {
            if is_root(vertex) {
                // It must never pass for a leaf.
                fold.degree += 2;
                roots.push(vertex);
            } else if fold.degree == 1 {
                peeled.push(vertex);
            }
        }
        // Until it has its number, a place holds the count of the vertices below it. A fold's
        // degree becomes its vertex's offset from its parent.
        let mut places = vec![Place::default(); vertices];
        for next in 0..vertices - roots.len() {
            if let Some(&later) = peeled.get(next + 2 * AHEAD) {
                prefetch_index(&folds, later as usize);
                prefetch_index(&places, later as usize);
                let parent = folds[peeled[next + AHEAD] as usize].neighbour as usize;
                prefetch_index(&folds, parent);
                prefetch_index(&places, parent);
            }
            if next % BLOCK == 0 {
                checkpoint();
            }
            let leaf = peeled[next];
            let Fold {
                weight,
                neighbour: parent,
                ..
            } = folds[leaf as usize];
            folds[leaf as usize].degree = 1 + places[parent as usize].number;
            places[parent as usize].number += 1 + places[leaf as usize].number;
            let fold = &mut folds[parent as usize];
            fold.weight ^= weight;
            fold.neighbour ^= leaf;
            fold.degree -= 1;
            if fold.degree == 1 {
                peeled.push(parent);
            }
        }

        let (mut nodes, mut number) = (vec![Node::default(); vertices], 0);
        for id in roots {
            let below = std::mem::replace(&mut places[id as usize], Place { number, parent: id });
            nodes[number as usize] = Node {
                weight: 0.0,
                parent: number,
                id,
            };
            number += 1 + below.number;
        }
        for (i, &id) in peeled.iter().enumerate().rev() {
            if i % BLOCK == 0 {
                checkpoint();
            }
            if i >= 2 * AHEAD {
                prefetch_index(&folds, peeled[i - 2 * AHEAD] as usize);
                prefetch_index(
                    &places,
                    folds[peeled[i - AHEAD] as usize].neighbour as usize,
                );
            }
            let Fold {
                weight,
                neighbour: parent,
                degree: offset,
            } = folds[id as usize];
            let above = places[parent as usize].number;
            let number = above + offset;
            places[id as usize] = Place { number, parent };
            nodes[number as usize] = Node {
                weight: f64::from_bits(weight),
                parent: above,
                id,
            };
        }
        Trees { places, nodes }
    }
}

impl Trees {
    /// Whether the path between two vertices of one tree is at most `limit`, and has at most `hops` edges.
    #[inline]
    pub fn is_within(&self, (mut a, mut b): (u32, u32), limit: f64, hops: usize) -> bool {
        let mut length = 0.0;
        for _ in 0..hops {
            // The later one in preorder is no ancestor of the other.
            let node = self.nodes[a.max(b) as usize];
            (a, b, length) = (a.min(b), node.parent, length + node.weight);
            if (a == b) | (length > limit) {
                break;
            }
        }
        (a == b) & (length <= limit)
    }

    /// The path between two vertices of one tree, all by the ids that they came with.
    pub fn route(&self, ends: [u32; 2]) -> Vec<u32> {
        let mut tips = ends.map(|id| self.places[id as usize].number);
        let mut halves = [Vec::new(), Vec::new()];
        while tips[0] != tips[1] {
            let side = usize::from(tips[0] < tips[1]);
            let node = self.nodes[tips[side] as usize];
            halves[side].push(node.id);
            tips[side] = node.parent;
        }
        let [mut route, back] = halves;
        route.push(self.nodes[tips[0] as usize].id);
        route.extend(back.into_iter().rev());
        route
    }

    /// The numbers of each tree's vertices.
    pub fn ranges(&self) -> impl Iterator<Item = Range<u32>> {
        let count = self.nodes.len() as u32;
        let after = move |root: u32| {
            let is_root = |&number: &u32| self.nodes[number as usize].parent == number;
            (root < count).then(|| root..(root + 1..count).find(is_root).unwrap_or(count))
        };
        std::iter::successors(after(0), move |tree| after(tree.end))
    }
}
