//! Landmarks: upper bounds on distances by the triangle inequality, with no search.
//!
//! Each component has one landmark, and each vertex knows its distance from and to it, if there is a path. A vertex of
//! high degree makes a good one, as it lies near many short paths. The bounds stay true as the graph
//! gains edges, and only get less tight.

use std::cmp::Reverse;
use std::ops::Range;

use super::adjacency::neighbors::{Adjacency, BACKWARD, FORWARD};
use super::adjacency::shared::View;
use super::forest::Forest;
use super::regions::{RegionGrower, Regions, Takes};
use crate::graph::buckets::retain_prefetched;
use crate::graph::edge::Edge;
use crate::graph::ids::{Id, Position};
use crate::runtime::monitor::checkpoint;

/// Landmarks are taken in turn from this many vertices of the greatest degree.
const CHOICES: usize = 16;
/// The arcs that [`Landmarks::drop_spanned_after_step`] tries at each end.
const ARCS_TRIED: usize = 3;

/// The landmark for a given `seed`, among the vertices with the indices in `range`.
pub(super) fn choose<V: Id>(graph: &View<'_, V>, range: Range<usize>, seed: usize) -> V {
    let rank = seed % CHOICES.min(range.len());
    let mut best = [None; CHOICES];
    for vertex in range.map(V::new) {
        let degree = graph
            .degree(FORWARD, vertex)
            .min(graph.degree(BACKWARD, vertex));
        let entry = Some((degree, Reverse(vertex)));
        if entry > best[rank] {
            let at = best.partition_point(|&better| better > entry);
            best.copy_within(at..CHOICES - 1, at + 1);
            best[at] = entry;
        }
    }
    let (_, Reverse(vertex)) = best[rank].expect("the rank is below the range's length");
    vertex
}

pub(crate) struct Landmarks<V>(Regions<V>);

impl<V: Id> Landmarks<V> {
    /// Each `seed` takes another landmark in the component that has the greatest degrees.
    pub fn of(graph: &View<'_, V>, seed: usize) -> Self {
        let mut grower = RegionGrower::new(graph, f64::INFINITY, Takes::Free);
        grower.grow(&[choose(graph, 0..graph.vertices(), seed)]);
        grower.cover();
        Self(grower.regions)
    }

    /// Removes the edges whose ends are within `limit(edge)` of each other by way of their landmark.
    #[inline]
    pub fn drop_spanned(&self, edges: &mut Vec<Edge<V>>, limit: impl Fn(&Edge<V>) -> f64) {
        let prefetch = |edge: &Edge<V>| {
            self.0.prefetch(BACKWARD, edge.a);
            self.0.prefetch(FORWARD, edge.b);
        };
        retain_prefetched(edges, prefetch, |edge| {
            let (a, b) = (self.0.get(BACKWARD, edge.a), self.0.get(FORWARD, edge.b));
            (a.centre != b.centre) | (f64::from(a.distance) + f64::from(b.distance) > limit(edge))
        });
    }

    /// As [`Self::drop_spanned`], but each end may first take one of its lightest arcs in the `graph`. That serves
    /// a vertex which had no way to or from the landmark when these distances were found. The graph must have no
    /// speculative arcs.
    pub fn drop_spanned_after_step(
        &self,
        graph: &View<'_, V>,
        edges: &mut Vec<Edge<V>>,
        limit: impl Fn(&Edge<V>) -> f64,
    ) {
        // An end's ways to or from a landmark, each as that landmark and a length.
        let ways = |side: usize, end: V| {
            let arcs = graph.neighbors(side, end).iter().take(ARCS_TRIED);
            let steps = std::iter::once((end, 0.0)).chain(arcs.map(|arc| (arc.vertex, arc.weight)));
            steps.map(move |(vertex, step)| {
                let member = self.0.get(1 - side, vertex);
                (member.centre, step + f64::from(member.distance))
            })
        };
        let prefetch = |edge: &Edge<V>| {
            graph.prefetch(FORWARD, edge.a);
            graph.prefetch(BACKWARD, edge.b);
        };
        retain_prefetched(edges, prefetch, |edge| {
            checkpoint();
            let (limit, to_target) = (limit(edge), ways(BACKWARD, edge.b));
            !ways(FORWARD, edge.a).any(|(landmark, first)| {
                (to_target.clone())
                    .any(|(other, second)| other == landmark && first + second <= limit)
            })
        });
    }
}

impl Landmarks<Position> {
    /// Landmarks for undirected greedy, which do not go stale as vertices join the `spanner`. Distances
    /// run through the spanner as far as that leads, and on along the minimum spanning `forest`.
    ///
    /// They hold for all later edges outside the forest, although they use tree edges that are not
    /// yet kept. For let the ends of such an edge reach the landmark's component at two different
    /// vertices. Then the tree edges on their way are part of the tree's path between them, all of
    /// which come before the edge. If they reach it at one vertex, that path alone is within their
    /// two distances.
    pub fn along_forest(spanner: &View<'_, Position>, forest: &Forest, seed: usize) -> Self {
        let mut grower = RegionGrower::new(spanner, f64::INFINITY, Takes::Free);
        for tree in forest.trees() {
            let (root, chosen) = (
                Position::new(tree.start),
                choose(spanner, tree.clone(), seed),
            );
            // With no edges to go by, the root is the most central vertex known.
            let landmark = if spanner.degree(FORWARD, chosen) == 0 {
                root
            } else {
                chosen
            };
            grower.grow(&[landmark]);
            let regions = &mut grower.regions;
            let mut extend = |from: Position, to: Position, weight: f64| {
                if regions.is_free(FORWARD, to) {
                    let distance = f64::from(regions.get(FORWARD, from).distance) + weight;
                    regions.set(FORWARD, to, landmark, distance);
                }
            };
            let mut below = landmark;
            while below != root {
                let node = forest.nodes[below];
                extend(below, node.parent, node.weight);
                below = node.parent;
            }
            for vertex in tree.map(Position::new) {
                let node = forest.nodes[vertex];
                extend(node.parent, vertex, node.weight);
            }
        }
        Self(grower.regions)
    }
}
