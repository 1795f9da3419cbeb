//! A tree of shortest paths from or to one root, in a graph that gains and loses edges (Ramalingam
//! and Reps). An edge that comes lowers distances by Dijkstra's algorithm from its ends. When an edge
//! of the tree goes, the subtree below it is attached anew in the same way.
//!
//! **Guarantee.** After [`ChangingTree::repair`], each distance is the sum along a shortest path.
//!
//! **Cost.** The arcs of the vertices whose distance fell, or that lay below an edge that went.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::adjacency::neighbors::{Adjacency, COMMITTED, Tag};
use crate::runtime::memory;
use crate::runtime::monitor::checkpoint_between;

/// The parent edge of the root, and of a vertex that is not in the tree.
const NO_EDGE: Tag = COMMITTED;

/// Each edge of its graph must have a tag of its own, other than [`COMMITTED`].
pub(crate) struct ChangingTree {
    /// Forward for paths from the root, and backward for paths to it.
    side: usize,
    distances: Vec<f64>,
    parent_edges: Vec<Tag>,
    /// The vertices whose parent edge has gone since the last repair.
    orphans: Vec<u32>,
    /// By the bits of their distances, which order as the distances do.
    queue: BinaryHeap<Reverse<(u64, u32)>>,
    /// Vertices and arcs scanned so far.
    pub work: u64,
}

impl ChangingTree {
    pub fn new(graph: &impl Adjacency<u32>, root: u32, side: usize) -> Self {
        let mut tree = Self {
            side,
            distances: memory::filled(f64::INFINITY, graph.vertices()),
            parent_edges: memory::filled(NO_EDGE, graph.vertices()),
            orphans: Vec::new(),
            queue: BinaryHeap::new(),
            work: 0,
        };
        tree.relax(root, 0.0, NO_EDGE);
        tree.propagate(graph);
        tree
    }

    /// Infinite if no path joins the vertex and the root.
    #[inline]
    pub fn distance(&self, vertex: u32) -> f64 {
        self.distances[vertex as usize]
    }

    /// Follows an edge that `graph` has just gained. No repair may be due.
    pub fn insert(&mut self, graph: &impl Adjacency<u32>, ends: [u32; 2], weight: f64, tag: Tag) {
        debug_assert!(self.orphans.is_empty() && tag != NO_EDGE);
        let (near, far) = (ends[self.side], ends[1 - self.side]);
        self.relax(far, self.distance(near) + weight, tag);
        if !graph.index().is_directed() {
            self.relax(near, self.distance(far) + weight, tag);
        }
        self.propagate(graph);
    }

    /// Notes an edge that the graph has lost. Distances may be too low until the next repair.
    pub fn remove(&mut self, ends: [u32; 2], tag: Tag) {
        for end in ends {
            if self.parent_edges[end as usize] == tag {
                self.parent_edges[end as usize] = NO_EDGE;
                self.orphans.push(end);
            }
        }
    }

    /// Follows the removals since the last repair, and adds to `risen` each vertex whose distance rose.
    pub fn repair(&mut self, graph: &impl Adjacency<u32>, risen: &mut Vec<u32>) {
        let detached = self.detach_subtrees(graph);
        for &(vertex, _) in &detached {
            let arcs = graph.neighbors(1 - self.side, vertex);
            self.count(arcs.len());
            let offers = (arcs.iter()).map(|arc| (self.distance(arc.vertex) + arc.weight, arc.tag));
            if let Some((distance, tag)) = offers.min_by(|a, b| a.0.total_cmp(&b.0)) {
                self.relax(vertex, distance, tag);
            }
        }
        self.propagate(graph);
        let has_risen = |&&(vertex, before): &&(u32, f64)| self.distance(vertex) > before;
        risen.extend(detached.iter().filter(has_risen).map(|&(vertex, _)| vertex));
    }

    /// Takes the orphans and all below them out of the tree, and returns them with their old distances.
    fn detach_subtrees(&mut self, graph: &impl Adjacency<u32>) -> Vec<(u32, f64)> {
        let mut detached = Vec::new();
        while let Some(vertex) = self.orphans.pop() {
            let before = std::mem::replace(&mut self.distances[vertex as usize], f64::INFINITY);
            detached.push((vertex, before));
            let arcs = graph.neighbors(self.side, vertex);
            self.count(arcs.len());
            for arc in arcs {
                if self.parent_edges[arc.vertex as usize] == arc.tag {
                    self.parent_edges[arc.vertex as usize] = NO_EDGE;
                    self.orphans.push(arc.vertex);
                }
            }
        }
        detached
    }

    #[inline]
    fn relax(&mut self, vertex: u32, distance: f64, tag: Tag) {
        if distance < self.distance(vertex) {
            self.distances[vertex as usize] = distance;
            self.parent_edges[vertex as usize] = tag;
            self.queue.push(Reverse((distance.to_bits(), vertex)));
        }
    }

    /// Dijkstra's algorithm from the vertices in the queue.
    fn propagate(&mut self, graph: &impl Adjacency<u32>) {
        while let Some(Reverse((bits, vertex))) = self.queue.pop() {
            let distance = f64::from_bits(bits);
            if distance == self.distance(vertex) {
                let arcs = graph.neighbors(self.side, vertex);
                self.count(arcs.len());
                for arc in arcs {
                    self.relax(arc.vertex, distance + arc.weight, arc.tag);
                }
            }
        }
    }

    /// Counts the work of scanning a vertex.
    fn count(&mut self, arcs: usize) {
        let before = self.work;
        self.work += 1 + arcs as u64;
        checkpoint_between(before, self.work);
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::StdRng;
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::graph::edge::Direction;
    use crate::paths::adjacency::lists::AdjacencyLists;
    use crate::paths::adjacency::neighbors::{BACKWARD, FORWARD};

    const VERTICES: u32 = 20;

    fn bellman_ford(graph: &AdjacencyLists<u32>, side: usize) -> Vec<f64> {
        let mut distances = vec![f64::INFINITY; VERTICES as usize];
        distances[0] = 0.0;
        for vertex in (0..VERTICES).flat_map(|_| 0..VERTICES) {
            for arc in graph.neighbors(side, vertex) {
                let offer = distances[vertex as usize] + arc.weight;
                distances[arc.vertex as usize] = offer.min(distances[arc.vertex as usize]);
            }
        }
        distances
    }

    #[test]
    fn distances_and_rises_are_those_of_bellman_ford() {
        for (is_directed, side) in [(false, FORWARD), (true, FORWARD), (true, BACKWARD)] {
            let (mut rng, direction) = (StdRng::seed_from_u64(1), Direction::of(is_directed));
            let mut graph = AdjacencyLists::of(VERTICES as usize, std::iter::empty(), direction);
            let mut tree = ChangingTree::new(&graph, 0, side);
            let mut edges: Vec<([u32; 2], f64, Tag)> = Vec::new();
            for tag in 1..600 {
                let ends = [(); 2].map(|()| rng.random_range(0..VERTICES));
                let is_new = |other| direction.pair(other) != direction.pair(ends);
                if ends[0] != ends[1] && edges.iter().all(|edge| is_new(edge.0)) {
                    let weight = f64::from(rng.random_range(0..4));
                    graph.insert(ends, weight, tag);
                    tree.insert(&graph, ends, weight, tag);
                    edges.push((ends, weight, tag));
                }
                let (before, mut risen) = (bellman_ford(&graph, side), Vec::new());
                for _ in 0..if edges.len() > 40 { 5 } else { 0 } {
                    let (ends, weight, tag) = edges.swap_remove(rng.random_range(0..edges.len()));
                    graph.remove(ends, weight);
                    tree.remove(ends, tag);
                }
                tree.repair(&graph, &mut risen);
                risen.sort_unstable();
                assert_eq!(tree.distances, bellman_ford(&graph, side));
                let rose = (0..VERTICES).filter(|&v| tree.distance(v) > before[v as usize]);
                assert_eq!(risen, Vec::from_iter(rose));
            }
        }
    }
}
