//! The vertices of a changing graph, and their keys.

use std::hash::Hash;

use foldhash::HashMap;

use crate::graph::hash::mix;

/// A vertex has the key that a build would give it, unless another had that first.
pub(crate) struct VertexKeys<V> {
    first_key: fn(&V) -> u64,
    vertices: HashMap<u64, V>,
    /// The few that have another key.
    displaced: HashMap<V, u64>,
}

impl<V: Clone + Eq + Hash> VertexKeys<V> {
    pub fn new(first_key: fn(&V) -> u64) -> Self {
        Self {
            first_key,
            vertices: HashMap::default(),
            displaced: HashMap::default(),
        }
    }

    pub fn find(&self, vertex: &V) -> Option<u64> {
        let key = (self.first_key)(vertex);
        match self.vertices.get(&key) == Some(vertex) {
            true => Some(key),
            false => self.displaced.get(vertex).copied(),
        }
    }

    /// The key of a vertex, which is entered if it is new.
    pub fn enter(&mut self, vertex: &V) -> u64 {
        self.find(vertex).unwrap_or_else(|| {
            let (mut key, mut salt) = ((self.first_key)(vertex), self.displaced.len() as u64);
            while self.vertices.contains_key(&key) {
                salt += 1;
                key = mix(key ^ mix(salt));
            }
            self.place(key, vertex.clone());
            key
        })
    }

    /// Enters a vertex under a key that is free.
    pub fn place(&mut self, key: u64, vertex: V) {
        if (self.first_key)(&vertex) != key {
            self.displaced.insert(vertex.clone(), key);
        }
        self.vertices.insert(key, vertex);
    }

    pub fn forget(&mut self, key: u64) {
        if let Some(vertex) = self.vertices.remove(&key) {
            self.displaced.remove(&vertex);
        }
        if self.vertices.capacity() > 8 * self.vertices.len() {
            self.vertices.shrink_to_fit();
        }
    }
}

impl<V> VertexKeys<V> {
    /// The vertex of a key that is in use.
    pub fn get(&self, key: u64) -> &V {
        &self.vertices[&key]
    }

    /// Whether some vertex found the key that a build would give it taken.
    pub fn has_collision(&self) -> bool {
        !self.displaced.is_empty()
    }

    pub fn keys(&self) -> impl ExactSizeIterator<Item = u64> {
        self.vertices.keys().copied()
    }
}
