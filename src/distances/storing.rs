//! A network and its index as plain data, to be stored.
//!
//! The layout is part of the saved file's format: changing it, or a type in it, needs a new version.
//! What is read back is checked for the form that queries rely on, in linear time. That its numbers
//! are the ones that were written is for the file's checksum to show.

use std::sync::Arc;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::arcs::Sides;
use super::core::Core;
use super::hierarchy::Hierarchy;
use super::network::Network;
use super::ranked::RankedGraph;
use crate::graph::edge::Direction;
use crate::runtime::memory;

/// It holds the index by reference when it is written, and by value when it is read.
#[derive(Serialize, Deserialize)]
struct Stored<G, T> {
    is_directed: bool,
    edges: Vec<([u32; 2], f64)>,
    /// The ranked graph, and the table of its core.
    index: Option<(G, Option<T>)>,
}

impl Network {
    /// Writes the graph, and the index if it may be used.
    pub fn store<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let stored = Stored {
            is_directed: self.direction().is_directed(),
            edges: memory::collect(self.graph.edges()),
            index: (self.index()).map(|index| (&*index.ranked, index.core.table())),
        };
        stored.serialize(serializer)
    }

    /// Reads what [`Self::store`] wrote of a network of so many vertices.
    pub fn restore<'de, D: Deserializer<'de>>(vertices: usize, from: D) -> Result<Self, D::Error> {
        let stored = Stored::<RankedGraph, Sides<Vec<f64>>>::deserialize(from)?;
        let is_edge = |&(ends, weight): &([u32; 2], f64)| {
            ends.iter().all(|&end| (end as usize) < vertices)
                && weight.is_finite()
                && weight.is_sign_positive()
        };
        let is_index = |(ranked, table): &(RankedGraph, Option<Sides<Vec<f64>>>)| {
            let is_square = |cells: &Vec<f64>| cells.len() == ranked.core * ranked.core;
            ranked.vertices() == vertices
                && ranked.up.is_directed() == stored.is_directed
                && ranked.is_well_formed()
                && table.iter().flat_map(Sides::iter).all(is_square)
        };
        if !stored.edges.iter().all(is_edge) || !stored.index.iter().all(is_index) {
            return Err(D::Error::custom("its parts do not fit together"));
        }
        let direction = Direction::of(stored.is_directed);
        let network = Self::new(vertices, stored.edges.iter().copied(), direction);
        if let Some((ranked, table)) = stored.index {
            network.built.get_or_init(|| Hierarchy {
                core: Arc::new(Core::new(&ranked, table)),
                ranked: Arc::new(ranked),
            });
        }
        Ok(network)
    }
}
