//! Adjacency lists that can grow.

use prefetch_index::prefetch_index;

use crate::graph::buckets::warmed;
use crate::graph::edge::Edge;
use crate::runtime::monitor::checkpoint;

#[derive(Clone, Copy, Default)]
#[repr(C, packed(4))]
pub(crate) struct Arc {
    pub weight: f64,
    pub to: u32,
}

#[derive(Clone, Copy, Default)]
struct List {
    start: usize,
    len: u32,
    capacity: u32,
}

/// An undirected graph on vertices `0..n`. Each list is in order of rising weight, so that a
/// bounded search can stop reading it early.
#[derive(Clone)]
pub(crate) struct Network {
    lists: Vec<List>,
    arcs: Vec<Arc>,
    edges: usize,
    lightest: f64,
}

impl Network {
    pub fn empty(vertices: usize) -> Self {
        Self {
            lists: vec![List::default(); vertices],
            arcs: Vec::new(),
            edges: 0,
            lightest: f64::MAX,
        }
    }

    pub fn of(vertices: usize, edges: &[Edge]) -> Self {
        let mut network = Self::empty(vertices);
        for edge in edges {
            network.lists[edge.a as usize].capacity += 1;
            network.lists[edge.b as usize].capacity += 1;
        }
        let mut end = 0;
        for list in &mut network.lists {
            list.start = end;
            end += list.capacity as usize;
        }
        network.arcs = vec![Arc::default(); end];
        warmed(edges.chunks(1 << 12))
            .flatten()
            .for_each(|edge| network.push(edge));
        for list in &network.lists {
            checkpoint();
            network.arcs[list.start..][..list.len as usize]
                .sort_unstable_by_key(|arc| (arc.weight.to_bits(), arc.to));
        }
        network
    }

    pub fn vertices(&self) -> usize {
        self.lists.len()
    }

    pub fn edges(&self) -> usize {
        self.edges
    }

    /// No edge is lighter than this.
    pub fn lightest(&self) -> f64 {
        self.lightest
    }

    /// Says that a vertex's arcs are going to be wanted, though not yet.
    #[inline]
    pub fn expect(&self, vertex: u32) {
        prefetch_index(&self.lists, vertex as usize);
    }

    #[inline]
    pub fn degree(&self, vertex: u32) -> u32 {
        self.lists[vertex as usize].len
    }

    #[inline]
    pub fn arcs(&self, vertex: u32) -> &[Arc] {
        let list = self.lists[vertex as usize];
        &self.arcs[list.start..list.start + list.len as usize]
    }

    /// Adds an edge, which must be no lighter than any other.
    pub fn push(&mut self, edge: &Edge) {
        for (from, to) in [(edge.a, edge.b), (edge.b, edge.a)] {
            let list = &mut self.lists[from as usize];
            if list.len == list.capacity {
                let start = self.arcs.len();
                list.capacity = list.capacity.saturating_mul(2).max(4);
                self.arcs
                    .extend_from_within(list.start..list.start + list.len as usize);
                self.arcs
                    .resize(start + list.capacity as usize, Arc::default());
                list.start = start;
            }
            self.arcs[list.start + list.len as usize] = Arc {
                weight: edge.weight,
                to,
            };
            list.len += 1;
        }
        self.edges += 1;
        self.lightest = self.lightest.min(edge.weight);
    }

    /// Takes back the edges that were pushed last.
    pub fn pop(&mut self, edges: &[Edge]) {
        for edge in edges {
            self.lists[edge.a as usize].len -= 1;
            self.lists[edge.b as usize].len -= 1;
        }
        self.edges -= edges.len();
    }

    /// The median weight of some vertices' lightest edges: the scale of a step in a search.
    pub fn typical_weight(&self) -> f64 {
        let sampled = (0..self.vertices() as u32).step_by(self.vertices() / 256 + 1);
        let lightest = |vertex| {
            self.arcs(vertex)
                .iter()
                .map(|arc| arc.weight)
                .find(|&weight| weight > 0.0)
        };
        let mut weights: Vec<f64> = sampled.filter_map(lightest).collect();
        weights.sort_unstable_by(f64::total_cmp);
        weights.get(weights.len() / 2).copied().unwrap_or(1.0)
    }
}
