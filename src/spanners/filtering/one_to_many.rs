//! One-to-many searches: all edges that have the same first end share its half of a search.
//!
//! **Guarantee.** Only spanned edges are dropped. While the credit lasts all of them are, but for those
//! whose best path is so near the limit that rounding decides, or that a quantized copy cannot tell.

use super::limits::Limits;
use crate::graph::edge::Edge;
use crate::graph::ids::Id;
use crate::paths::adjacency::shared::View;
use crate::paths::search::bounded::BoundedSearch;
use crate::paths::search::outcome::Outcome;

pub(crate) struct OneToMany<'a, V> {
    pub search: &'a mut BoundedSearch<V>,
    pub limits: Limits,
    /// The work that it may still spend, and what each dropped edge adds to that. Once the credit is
    /// negative, edges are left without a search.
    pub credit: f64,
    pub saving: f64,
}

impl<V: Id> OneToMany<'_, V> {
    /// Adds to `left` those of `edges` that `graph` may not span. They are in order of their first ends.
    pub fn apply(&mut self, graph: &View<'_, V>, edges: &[Edge<V>], left: &mut Vec<Edge<V>>) {
        let (ends_at, mut next) = (|index: usize| edges.get(index).map(Edge::ends), 0);
        for group in edges.chunk_by(|e, f| e.a == f.a) {
            if self.credit < 0.0 {
                return left.extend_from_slice(&edges[next..]);
            }
            let (heaviest, before) = (
                group.iter().map(|edge| edge.weight).fold(0.0, f64::max),
                self.search.work(),
            );
            self.search
                .start(group[0].a, self.limits.of(heaviest).perhaps);
            for (edge, later) in group.iter().zip((0..group.len()).rev()) {
                next += 1;
                graph.prefetch_searches(ends_at(next), ends_at(next + 1));
                match self
                    .search
                    .find(graph, edge, self.limits.of(edge.weight), later)
                {
                    Outcome::Within(_) => self.credit += self.saving,
                    Outcome::Beyond | Outcome::Unsure => left.push(*edge),
                }
            }
            self.credit -= (self.search.work() - before) as f64;
        }
    }
}
