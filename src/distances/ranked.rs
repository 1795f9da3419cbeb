//! The graph with its shortcuts, in the order of contraction.
//!
//! Vertices are numbered by *position*: the core first, and then the contracted vertices from the last
//! one down to the first. Between any two vertices, some shortest path goes *up* through falling
//! positions, across the core, and *down* through rising ones.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::arcs::{ArcLists, IndexArc, NO_VERTEX, Sides};
use super::layout::places_in;
use crate::runtime::memory;
use crate::runtime::monitor::checkpoint_at;

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct RankedGraph {
    /// The vertex at each position.
    pub ids: Vec<u32>,
    /// The position of each vertex.
    pub positions: Vec<u32>,
    /// The number of vertices in the core.
    pub core: usize,
    /// On each side, a contracted vertex's arcs to higher vertices, or a core vertex's arcs within the
    /// core. Each list is in order of position.
    pub up: Sides<ArcLists>,
}

/// The vertices that one round contracted, or those of the core, with the arcs that they then had.
/// Vertices are named by their ids.
pub(super) struct Layer {
    pub ids: Vec<u32>,
    pub lists: Sides<ArcLists>,
}

impl Layer {
    pub fn concat<'a>(is_directed: bool, parts: impl Iterator<Item = &'a Self> + Clone) -> Self {
        let lists = |side| ArcLists::concat(parts.clone().map(move |part| &part.lists[side]));
        Self {
            lists: Sides::new(is_directed, lists),
            ids: memory::collect(parts.flat_map(|part| &part.ids).copied()),
        }
    }

    /// Its vertices by degree, so that a sweep's loop over the arcs of each is easy to predict.
    fn by_degree(&self) -> Vec<u32> {
        let mut order: Vec<u32> = (0..self.ids.len() as u32).collect();
        let degrees = |vertex| self.lists.iter().map(move |lists| lists.of(vertex).len());
        order.sort_by_key(|&vertex| degrees(vertex).fold(0, |key, degree| key << 8 | degree));
        order
    }
}

impl RankedGraph {
    /// Puts the `core` above the `layers`, which are in the order of their contraction.
    pub fn new(core: &Layer, layers: &[Arc<Layer>]) -> Self {
        let mut ordered = vec![(core, (0..core.ids.len() as u32).collect())];
        ordered.extend((layers.iter().rev()).map(|layer| (&**layer, layer.by_degree())));
        let vertices = || {
            let layers = ordered.iter();
            layers.flat_map(|(layer, order)| order.iter().map(move |&vertex| (layer, vertex)))
        };
        let ids: Vec<u32> =
            memory::collect(vertices().map(|(layer, vertex)| layer.ids[vertex as usize]));
        let positions = places_in(&ids);
        let position = |id: u32| positions.get(id as usize).copied().unwrap_or(NO_VERTEX);
        let up = Sides::new(core.lists.is_directed(), |side| {
            let arcs = ordered
                .iter()
                .map(|(layer, _)| layer.lists[side].arc_count());
            let mut lists = ArcLists::with_capacity(ids.len(), arcs.sum());
            for (turn, (layer, vertex)) in vertices().enumerate() {
                checkpoint_at(turn);
                let arcs = layer.lists[side].of(vertex).iter().map(|arc| IndexArc {
                    weight: arc.weight,
                    vertex: position(arc.vertex),
                    middle: position(arc.middle),
                });
                lists.push(arcs).sort_unstable_by_key(|arc| arc.vertex);
            }
            lists
        });
        Self {
            core: core.ids.len(),
            ids,
            positions,
            up,
        }
    }

    pub fn vertices(&self) -> usize {
        self.ids.len()
    }

    /// Whether it has the form that queries rely on to end and to stay in bounds. One from a file
    /// may be anything.
    pub fn is_well_formed(&self) -> bool {
        let count = self.vertices();
        let is_placed =
            |(&id, position): (&u32, u32)| self.positions.get(id as usize) == Some(&position);
        let is_upward = |position: u32, arc: &IndexArc| {
            let is_middle_below = arc.middle > position.max(arc.vertex)
                && (arc.middle == NO_VERTEX || (self.core..count).contains(&(arc.middle as usize)));
            arc.vertex < position.max(self.core as u32) && is_middle_below && arc.weight >= 0.0
        };
        let are_upward = |lists: &ArcLists| {
            let is_sound = |at: u32| lists.of(at).iter().all(|arc| is_upward(at, arc));
            lists.is_well_formed(count) && (0..count as u32).all(is_sound)
        };
        self.core <= count
            && self.positions.len() == count
            && self.ids.iter().zip(0..).all(is_placed)
            && self.up.iter().all(are_upward)
    }
}
