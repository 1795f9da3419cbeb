//! Bounds on the bottlenecks of a directed graph, from one landmark in each of its components.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use crate::error::Result;
use crate::graph::ids::{ComponentId, Id, IdVec, VertexId};
use crate::paths::adjacency::neighbors::{Adjacency, BACKWARD, FORWARD};
use crate::paths::adjacency::shared::{SharedAdjacency, View};
use crate::paths::components::Components;
use crate::runtime::monitor::checkpoint;
use crate::runtime::team::Team;

/// What is known of the paths that end at a vertex, or on the backward side of those that begin there.
#[derive(Clone, Copy)]
struct Entry {
    /// The bottleneck between it and its landmark.
    landmark: f64,
    /// The weight of the lightest arc that such a path can have at the vertex.
    lightest: f64,
}

/// The entries of each side.
pub(crate) struct BottleneckLandmarks(Vec<Arc<IdVec<VertexId, Entry>>>);

impl BottleneckLandmarks {
    /// The `components` are without regard to direction.
    pub async fn new(
        team: &Team,
        graph: &SharedAdjacency<VertexId>,
        components: &Components<VertexId>,
    ) -> Result<Self> {
        let landmarks = team.share(|| choose(&graph.read(), components)).await?;
        team.divide(2, |side| entries(&graph.read(), &landmarks, side))
            .await
            .map(Self)
    }

    /// The least and the most that the bottleneck along an arc can be.
    #[inline]
    pub fn bounds(&self, [source, target]: [VertexId; 2]) -> (f64, f64) {
        let (from, to) = (&self.0[FORWARD], &self.0[BACKWARD]);
        let (out, into) = (to[source], from[target]);
        let mut least = out.lightest.max(into.lightest);
        // A lower path to the target would make a lower one from the source to the landmark, and likewise.
        if out.landmark > to[target].landmark {
            least = least.max(out.landmark);
        }
        if into.landmark > from[source].landmark {
            least = least.max(into.landmark);
        }
        (least, out.landmark.max(into.landmark))
    }
}

/// In each component, the vertex that has three arcs each way at the lowest weight.
fn choose(graph: &View<'_, VertexId>, components: &Components<VertexId>) -> Vec<VertexId> {
    let mut best = IdVec::<ComponentId, _>::filled(None, graph.vertices());
    for vertex in VertexId::all(graph.vertices()) {
        checkpoint();
        let [out, into] = [FORWARD, BACKWARD].map(|side| graph.neighbors(side, vertex));
        let count = out.len().min(into.len()).min(3);
        let weight = count
            .checked_sub(1)
            .map(|last| out[last].weight.max(into[last].weight).to_bits());
        let best = &mut best[components.of_vertex(vertex)];
        *best = (*best).max(Some((count, Reverse(weight), vertex)));
    }
    best.iter().flatten().map(|&(.., vertex)| vertex).collect()
}

/// Prim's algorithm from all landmarks at once, along the lists of one side.
fn entries(
    graph: &View<'_, VertexId>,
    landmarks: &[VertexId],
    side: usize,
) -> IdVec<VertexId, Entry> {
    let unreached = |vertex| Entry {
        landmark: f64::INFINITY,
        lightest: graph
            .neighbors(1 - side, vertex)
            .first()
            .map_or(f64::INFINITY, |arc| arc.weight),
    };
    let mut entries: IdVec<VertexId, Entry> =
        VertexId::all(graph.vertices()).map(unreached).collect();
    landmarks
        .iter()
        .for_each(|&vertex| entries[vertex].landmark = 0.0);
    let mut queue: BinaryHeap<_> = landmarks
        .iter()
        .map(|&vertex| Reverse((0, vertex)))
        .collect();
    while let Some(Reverse((bits, vertex))) = queue.pop() {
        checkpoint();
        let bottleneck = f64::from_bits(bits);
        if bottleneck > entries[vertex].landmark {
            continue;
        }
        for arc in graph.neighbors(side, vertex) {
            let (through, known) = (
                bottleneck.max(arc.weight),
                &mut entries[arc.vertex].landmark,
            );
            if through < *known {
                *known = through;
                queue.push(Reverse((through.to_bits(), arc.vertex)));
            }
        }
    }
    entries
}
