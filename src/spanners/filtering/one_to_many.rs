//! One-to-many searches: all edges that have the same first end share its half of a search.
//!
//! **Guarantee.** The edges that are left are those that are not spanned, and those whose best path
//! is so near the limit that rounding decides.

use super::limits::Limits;
use crate::graph::edge::Edge;
use crate::graph::ids::Id;
use crate::paths::adjacency::shared::View;
use crate::paths::search::bounded::BoundedSearch;
use crate::paths::search::outcome::Outcome;

/// Adds to `left` those of `edges` that `graph` may not span. They are in order of their first ends.
pub(crate) fn search_by_source<V: Id>(
    search: &mut BoundedSearch<V>,
    graph: &View<'_, V>,
    (edges, limits): (&[Edge<V>], Limits),
    left: &mut Vec<Edge<V>>,
) {
    let (ends_at, mut next) = (|index: usize| edges.get(index).map(Edge::ends), 0);
    for group in edges.chunk_by(|e, f| e.a == f.a) {
        let heaviest = group.iter().map(|edge| edge.weight).fold(0.0, f64::max);
        search.start(group[0].a, limits.of(heaviest).perhaps);
        for (edge, later) in group.iter().zip((0..group.len()).rev()) {
            next += 1;
            graph.prefetch_searches(ends_at(next), ends_at(next + 1));
            if !matches!(
                search.find(graph, edge, limits.of(edge.weight), later),
                Outcome::Within(_)
            ) {
                left.push(*edge);
            }
        }
    }
}
