//! Connected components of a growing graph.

use crate::graph::edge::Edge;

/// A union–find forest.
pub(crate) struct Components {
    parents: Vec<u32>,
    sizes: Vec<u32>,
    count: usize,
}

impl Components {
    pub fn of(vertices: usize, edges: &[Edge]) -> Self {
        let mut components = Self {
            parents: (0..vertices as u32).collect(),
            sizes: vec![1; vertices],
            count: vertices,
        };
        for edge in edges {
            components.join(edge.a, edge.b);
        }
        components
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// One vertex that stands for the component.
    pub fn root(&mut self, mut vertex: u32) -> u32 {
        loop {
            let parent = self.parents[vertex as usize];
            let grandparent = self.parents[parent as usize];
            if parent == grandparent {
                return parent;
            }
            self.parents[vertex as usize] = grandparent;
            vertex = grandparent;
        }
    }

    pub fn connected(&mut self, a: u32, b: u32) -> bool {
        self.root(a) == self.root(b)
    }

    /// Returns whether the two were apart.
    pub fn join(&mut self, a: u32, b: u32) -> bool {
        let (mut small, mut large) = (self.root(a) as usize, self.root(b) as usize);
        if small == large {
            return false;
        }
        if self.sizes[small] > self.sizes[large] {
            (small, large) = (large, small);
        }
        self.parents[small] = large as u32;
        self.sizes[large] += self.sizes[small];
        self.count -= 1;
        true
    }
}
