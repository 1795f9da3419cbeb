//! Connected components of a growing graph, by union–find.

use std::marker::PhantomData;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use prefetch_index::prefetch_index;

use crate::error::Result;
use crate::graph::buckets::{Chunks, warmed};
use crate::graph::edge::Edge;
use crate::graph::ids::{ComponentId, Id};
use crate::runtime::comm::Comm;
use crate::runtime::memory;
use crate::runtime::monitor::checkpoint_at;

/// Any number of threads may ask it at once, or else one may join.
pub(crate) struct Components<V> {
    parents: Vec<AtomicU32>,
    sizes: Vec<AtomicU32>,
    ids: PhantomData<V>,
}

impl<V: Id> Components<V> {
    /// Those of the edges with these `ends`.
    pub fn of(vertices: usize, ends: impl IntoIterator<Item = [V; 2]>) -> Self {
        let components = Self {
            parents: memory::collect((0..vertices as u32).map(AtomicU32::new)),
            sizes: memory::collect((0..vertices).map(|_| AtomicU32::new(1))),
            ids: PhantomData,
        };
        for (turn, ends) in ends.into_iter().enumerate() {
            checkpoint_at(turn);
            components.join(components.of_ends(ends));
        }
        components
    }

    /// On the first worker, the sizes of the components that all workers' `edges` make.
    pub async fn sizes(comm: &Comm, vertices: usize, edges: &Chunks<Edge<V>>) -> Result<Vec<u32>> {
        let components = Self::of(vertices, []);
        let join = |&ends: &[V; 2]| components.join(components.of_ends(ends));
        let forest = warmed(edges)
            .flatten()
            .map(Edge::ends)
            .filter(join)
            .collect();
        for ends in comm.gather(forest, 1).await? {
            join(&ends);
        }
        let roots = V::all(vertices).filter(|&vertex| components.is_root(vertex));
        Ok(roots
            .map(|root| components.sizes[root.index()].load(Relaxed))
            .collect())
    }

    #[inline]
    pub fn prefetch(&self, vertex: V) {
        prefetch_index(&self.parents, vertex.index());
    }

    #[inline]
    pub fn prefetch_join(&self, component: ComponentId) {
        prefetch_index(&self.parents, component.index());
        prefetch_index(&self.sizes, component.index());
    }

    #[inline]
    fn root(&self, mut index: usize) -> ComponentId {
        loop {
            let parent = self.parents[index].load(Relaxed);
            let grandparent = self.parents[parent as usize].load(Relaxed);
            if parent == grandparent {
                return ComponentId::new(parent as usize);
            }
            // Threads that race here all write ancestors.
            self.parents[index].store(grandparent, Relaxed);
            index = grandparent as usize;
        }
    }

    #[inline]
    pub fn of_vertex(&self, vertex: V) -> ComponentId {
        self.root(vertex.index())
    }

    #[inline]
    pub fn of_ends(&self, [a, b]: [V; 2]) -> [ComponentId; 2] {
        [self.of_vertex(a), self.of_vertex(b)]
    }

    /// Whether a vertex is the one that names its component. It was in the larger part at each join.
    pub fn is_root(&self, vertex: V) -> bool {
        self.parents[vertex.index()].load(Relaxed) as usize == vertex.index()
    }

    /// Whether two components, as they were at some time, are one now.
    #[inline]
    pub fn are_joined(&self, [a, b]: [ComponentId; 2]) -> bool {
        self.root(a.index()) == self.root(b.index())
    }

    /// Joins two components, as they were at some time. Returns whether they were still apart.
    #[inline]
    pub fn join(&self, [a, b]: [ComponentId; 2]) -> bool {
        let (a, b) = (self.root(a.index()).index(), self.root(b.index()).index());
        if a == b {
            return false;
        }
        let [of_a, of_b] = [a, b].map(|root| self.sizes[root].load(Relaxed));
        let (small, large) = if of_a < of_b { (a, b) } else { (b, a) };
        self.parents[small].store(large as u32, Relaxed);
        self.sizes[large].store(of_a + of_b, Relaxed);
        true
    }
}
