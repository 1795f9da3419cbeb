//! A cluster graph, after Das and Narasimhan: a coarse copy of an undirected graph, for paths of very
//! many edges.
//!
//! The vertices are covered by clusters of a small radius. Where an edge joins two clusters, their
//! centres are joined by the way over it. Every path among clusters is thus a walk in the graph, so
//! their distances are upper bounds, and a search takes a step for a cluster in place of a vertex.

use foldhash::HashMap;

use super::adjacency::lists::AdjacencyLists;
use super::adjacency::neighbors::{Adjacency, FORWARD};
use super::adjacency::shared::View;
use super::regions::{RegionGrower, Takes};
use super::search::dijkstra::Dijkstra;
use super::search::reached::Dense;
use crate::graph::edge::{Direction, Edge};
use crate::graph::ids::{ClusterId, Id, IdVec};
use crate::runtime::monitor::checkpoint_at;

pub(crate) struct ClusterGraph<V> {
    /// Each vertex's cluster, and its distance from the centre.
    members: IdVec<V, (ClusterId, f32)>,
    graph: AdjacencyLists<ClusterId>,
}

impl<V: Id> ClusterGraph<V> {
    /// `None` if it would have over half as many vertices as the graph, and so be no quicker to search.
    pub fn of(graph: &View<'_, V>, radius: f64) -> Option<Self> {
        debug_assert!(!graph.index().is_directed());
        let vertices = V::all(graph.vertices());
        // The ends of long edges are centres, so that a path over those need not go out of its way.
        let has_long_edge = |&vertex: &V| {
            let heaviest = graph.neighbors(FORWARD, vertex).last();
            heaviest.is_some_and(|arc| arc.weight > radius)
        };
        let (centres, most) = (
            Vec::from_iter(vertices.clone().filter(has_long_edge)),
            graph.vertices() / 2,
        );
        if centres.len() > most {
            return None;
        }
        let mut grower = RegionGrower::new(graph, radius, Takes::Nearer);
        grower.grow(&centres);
        grower.cover();

        let (mut clusters, mut count) = (IdVec::filled(None, graph.vertices()), 0);
        let number = |vertex: V| {
            let member = grower.regions.get(FORWARD, vertex);
            count += usize::from(clusters[member.centre].is_none());
            (
                *clusters[member.centre].get_or_insert(ClusterId::new(count - 1)),
                member.distance,
            )
        };
        let members: IdVec<V, (ClusterId, f32)> = vertices.clone().map(number).collect();
        if count > most {
            return None;
        }

        let mut lightest = HashMap::default();
        for vertex in vertices {
            checkpoint_at(vertex.index());
            for arc in graph.neighbors(FORWARD, vertex) {
                let ((a, to_a), (b, to_b)) = (members[vertex], members[arc.vertex]);
                if a < b {
                    let weight = f64::from(to_a) + arc.weight + f64::from(to_b);
                    let known = lightest.entry([a, b]).or_insert(weight);
                    *known = weight.min(*known);
                }
            }
        }
        let edges = lightest.iter().map(|(&ends, &weight)| (ends, weight));
        let graph = AdjacencyLists::of(count, edges, Direction::Undirected);
        Some(Self { members, graph })
    }

    /// Removes the edges whose ends are within `limit(edge)` of each other by way of the centres, and
    /// returns the work of that. Edges from one cluster share a search.
    pub fn drop_spanned(&self, edges: &mut Vec<Edge<V>>, limit: impl Fn(&Edge<V>) -> f64) -> u64 {
        let source = |edge: &Edge<V>| self.members[edge.a].0;
        let (mut all, mut search) = (
            std::mem::take(edges),
            Dijkstra::new(Dense::new(self.graph.vertices(), false)),
        );
        all.sort_by_cached_key(source);
        for group in all.chunk_by(|e, f| source(e) == source(f)) {
            let max_limit = group.iter().map(&limit).fold(0.0, f64::max);
            search.start(source(&group[0]), max_limit, max_limit);
            for (edge, later) in group.iter().zip((0..group.len()).rev()) {
                let ((_, to_a), (target, to_b)) = (self.members[edge.a], self.members[edge.b]);
                let to_centres = f64::from(to_a) + f64::from(to_b);
                let rest = (limit(edge) - to_centres).max(0.0);
                if to_centres + search.measure(&self.graph, target, (rest, rest), later)
                    > limit(edge)
                {
                    edges.push(*edge);
                }
            }
        }
        search.work()
    }
}
