//! Connected components of a growing graph.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use prefetch_index::prefetch_index;

use crate::error::Result;
use crate::graph::buckets::{Chunks, warmed};
use crate::graph::edge::Edge;
use crate::runtime::comm::Comm;

/// A union–find forest. Any number of threads may ask it at once, or else one may join.
pub(crate) struct Components {
    parents: Vec<AtomicU32>,
    sizes: Vec<AtomicU32>,
}

impl Components {
    pub fn of(vertices: usize, edges: &[Edge]) -> Self {
        let components = Self {
            parents: (0..vertices as u32).map(AtomicU32::new).collect(),
            sizes: (0..vertices).map(|_| AtomicU32::new(1)).collect(),
        };
        for edge in warmed(edges.chunks(1 << 12)).flatten() {
            components.join(edge.a, edge.b);
        }
        components
    }

    /// On the first worker, the sizes of the components that all workers' `edges` make.
    pub async fn sizes(comm: &Comm, vertices: usize, edges: &Chunks<Edge>) -> Result<Vec<u32>> {
        let components = Self::of(vertices, &[]);
        let own = edges.iter().flatten().map(|edge| [edge.a, edge.b]);
        let forest = own.filter(|&[a, b]| components.join(a, b)).collect();
        for [a, b] in comm.gather(forest, 1).await? {
            components.join(a, b);
        }
        let roots = (0..vertices).filter(|&vertex| components.is_root(vertex as u32));
        Ok(roots
            .map(|root| components.sizes[root].load(Relaxed))
            .collect())
    }

    /// Says that a vertex will soon be asked about.
    #[inline]
    pub fn expect(&self, vertex: u32) {
        prefetch_index(&self.parents, vertex as usize);
    }

    /// Says that a root may soon be joined to another.
    #[inline]
    pub fn expect_join(&self, root: u32) {
        self.expect(root);
        prefetch_index(&self.sizes, root as usize);
    }

    /// One vertex that stands for the component. It was in the larger part at each join.
    #[inline]
    pub fn root(&self, mut vertex: u32) -> u32 {
        loop {
            let parent = self.parents[vertex as usize].load(Relaxed);
            let grandparent = self.parents[parent as usize].load(Relaxed);
            if parent == grandparent {
                return parent;
            }
            // Threads that race here all write ancestors.
            self.parents[vertex as usize].store(grandparent, Relaxed);
            vertex = grandparent;
        }
    }

    pub fn is_root(&self, vertex: u32) -> bool {
        self.parents[vertex as usize].load(Relaxed) == vertex
    }

    #[inline]
    pub fn connected(&self, a: u32, b: u32) -> bool {
        self.root(a) == self.root(b)
    }

    /// Returns whether the two were apart.
    #[inline]
    pub fn join(&self, a: u32, b: u32) -> bool {
        let (a, b) = (self.root(a), self.root(b));
        if a == b {
            return false;
        }
        let [of_a, of_b] = [a, b].map(|root| self.sizes[root as usize].load(Relaxed));
        let (small, large) = if of_a < of_b { (a, b) } else { (b, a) };
        self.parents[small as usize].store(large, Relaxed);
        self.sizes[large as usize].store(of_a + of_b, Relaxed);
        true
    }
}
