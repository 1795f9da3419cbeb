//! The node order: which vertices are contracted next.
//!
//! A vertex's priority comes from an estimate of the shortcuts that it needs. A round takes the vertices that come
//! before all their neighbours, so they are independent and can be contracted at once (Vetter's
//! parallel contraction). Nothing here depends on the number of threads.

use super::arcs::{ArcLists, Sides};
use super::witness::{MOST_DEGREE, WitnessSearch};
use crate::graph::hash::mix;
use crate::paths::adjacency::neighbors::{BACKWARD, FORWARD};

/// The priority of a vertex whose contraction would add too many arcs. It stays in the core, unless
/// its neighbourhood changes.
pub(super) const NEVER: f32 = f32::INFINITY;

/// The priority of a vertex that is to be estimated again, as a neighbour was contracted.
pub(super) const STALE: f32 = f32::NAN;

/// A vertex may add this many shortcuts for each arc that it removes. With 2, contraction of
/// world-highways stalls before its core is small enough for a table.
const SHORTCUTS_PER_ARC: usize = 3;

/// The levels that one more shortcut for each removed arc is worth. Measured on roads and grids.
const LEVELS_PER_SHORTCUT: f32 = 8.0;

/// Lower comes first. `level` is the length of the longest chain of contracted vertices below it.
pub(super) fn priority(
    search: &mut WitnessSearch,
    lists: &Sides<ArcLists>,
    vertex: u32,
    level: u32,
) -> f32 {
    let degrees = [FORWARD, BACKWARD].map(|side| lists[side].of(vertex).len());
    if degrees.iter().any(|&degree| degree > MOST_DEGREE) {
        return NEVER;
    }
    let removed: usize = lists.iter().map(|lists| lists.of(vertex).len()).sum();
    let allowed = SHORTCUTS_PER_ARC * removed;
    let added = search.estimate(lists, vertex, allowed);
    match added <= allowed {
        true => level as f32 + LEVELS_PER_SHORTCUT * added as f32 / removed.max(1) as f32,
        false => NEVER,
    }
}

/// Whether a vertex is contracted in this round: it may be, and comes before all its neighbours.
pub(super) fn is_next(lists: &Sides<ArcLists>, priorities: &[f32], vertex: u32) -> bool {
    // Ties are broken by a hash, as ids would take only one vertex of a long path in each round.
    let key = |vertex: u32| (priorities[vertex as usize].to_bits(), mix(vertex.into()));
    let own = key(vertex);
    let mut arcs = lists.iter().flat_map(|lists| lists.of(vertex));
    priorities[vertex as usize] != NEVER && arcs.all(|arc| own < key(arc.vertex))
}
