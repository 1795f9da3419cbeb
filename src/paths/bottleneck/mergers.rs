//! Bottlenecks in an undirected graph, which are those of its minimum spanning forest.

use crate::graph::buckets::warmed;
use crate::paths::trees::Trees;

#[derive(Clone, Copy)]
struct Merger {
    /// The weight of the edge that ended this vertex's time as a root, or infinity.
    weight: f64,
    into: u32,
    size: u32,
}

/// Kruskal's union–find with its history: the smaller part goes under the larger and no path is
/// shortened, so the weights rise along each of at most log n steps to a root.
pub(crate) struct Mergers(Vec<Merger>);

impl Mergers {
    pub fn of(trees: &Trees) -> Self {
        let alone = |into: u32| Merger {
            weight: f64::INFINITY,
            into,
            size: 1,
        };
        let mut mergers: Vec<Merger> = (0..trees.nodes.len() as u32).map(alone).collect();
        let mut nodes = trees.nodes.clone();
        nodes.sort_unstable_by_key(|node| node.weight.to_bits());
        for node in warmed(nodes.chunks(1 << 12)).flatten() {
            let [a, b] = [node.id, trees.nodes[node.parent as usize].id].map(|mut vertex| {
                while mergers[vertex as usize].into != vertex {
                    vertex = mergers[vertex as usize].into;
                }
                vertex as usize
            });
            if a != b {
                let (small, large) = if mergers[a].size < mergers[b].size {
                    (a, b)
                } else {
                    (b, a)
                };
                (mergers[small].weight, mergers[small].into) = (node.weight, large as u32);
                mergers[large].size += mergers[small].size;
            }
        }
        Self(mergers)
    }

    /// The bottleneck between two vertices of one tree.
    #[inline]
    pub fn between(&self, mut a: u32, mut b: u32) -> f64 {
        let mut bottleneck = 0.0;
        while a != b {
            let (of_a, of_b) = (self.0[a as usize], self.0[b as usize]);
            // Of two with one weight, the smaller cannot be above the other.
            match (of_a.weight, of_a.size) < (of_b.weight, of_b.size) {
                true => (a, bottleneck) = (of_a.into, of_a.weight),
                false => (b, bottleneck) = (of_b.into, of_b.weight),
            }
        }
        bottleneck
    }
}
