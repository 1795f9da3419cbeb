//! Greedy routing as a quick proof that a pair is spanned.
//!
//! **Guarantee.** If all shorter pairs are within the stretch, so is a pair that passes.
//!
//! A walk takes the one best edge towards its target at each step, and so needs no queue and no record of where it
//! has been. It ends as [A*](crate::paths::search::astar) does, at the first vertex that has gained enough. Most
//! pairs that are spanned pass, for far less than a place in greedy's rounds costs.

use crate::geometry::sites::{Pair, Sites};
use crate::graph::ids::Position;
use crate::paths::adjacency::neighbors::{Adjacency, FORWARD};

/// Over a longer way, a search costs little more than a walk, which it would have to repeat if that failed.
const MOST_STEPS: usize = 32;

/// Whether a walk from a pair's first end shows that it is within the stretch.
#[inline]
pub(crate) fn spans(
    graph: &impl Adjacency<Position>,
    (sites, stretch): (&Sites, f64),
    ([mut here, target], length): Pair,
) -> bool {
    let (goal, limit) = (sites.vectors[target], sites.safe_limit(length, stretch));
    let (mut walked, mut ahead) = (0.0, length);
    for _ in 0..MOST_STEPS {
        // The least bound on the pair's distance, by way of a neighbour that is nearer to the goal.
        let (mut bound, mut best) = (f64::INFINITY, None);
        for arc in graph.neighbors(FORWARD, here) {
            let left = sites.space.length(sites.vectors[arc.vertex], goal);
            let by_arc = walked + arc.weight + stretch * left;
            if (left < ahead) & (by_arc < bound) {
                (bound, best) = (by_arc, Some((arc, left)));
            }
        }
        match best {
            Some(_) if bound <= limit => return true,
            Some((arc, left)) if walked + arc.weight + left <= limit => {
                (here, walked, ahead) = (arc.vertex, walked + arc.weight, left);
            }
            _ => break,
        }
    }
    false
}
