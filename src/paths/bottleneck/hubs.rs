//! Bounds on the bottlenecks of a directed graph, from one hub in each of its components.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use crate::error::Result;
use crate::paths::adjacency::arcs::Adjacency;
use crate::paths::adjacency::shared::{SharedNetwork, View};
use crate::paths::components::Components;
use crate::runtime::monitor::checkpoint;
use crate::runtime::team::Team;

/// A hub is the vertex that has this many arcs each way at the lowest level.
const ARCS: usize = 3;

/// What is known of a vertex at one end of a path.
#[derive(Clone, Copy)]
struct Label {
    /// The bottleneck between it and its hub.
    hub: f64,
    /// The weight of its lightest arc.
    lightest: f64,
}

/// Each vertex's label as a target, and as a source.
pub(crate) struct Hubs(Vec<Arc<Vec<Label>>>);

impl Hubs {
    /// The `components` are without regard to direction.
    pub async fn new(
        team: &Team,
        network: &SharedNetwork,
        components: &Components,
    ) -> Result<Self> {
        let hubs = team.share(|| choose(&network.read(), components)).await?;
        let labels = team.divide(2, |side| label(&network.read(), &hubs, side as u32));
        Ok(Self(labels.await?))
    }

    /// The least and the most that the bottleneck along an arc can be.
    #[inline]
    pub fn bounds(&self, [source, target]: [u32; 2]) -> (f64, f64) {
        let (from, to) = (&self.0[0], &self.0[1]);
        let (out, into) = (to[source as usize], from[target as usize]);
        let mut least = out.lightest.max(into.lightest);
        // A lower path to the target would make a lower one from the source to the hub, and likewise.
        if out.hub > to[target as usize].hub {
            least = least.max(out.hub);
        }
        if into.hub > from[source as usize].hub {
            least = least.max(into.hub);
        }
        (least, out.hub.max(into.hub))
    }
}

fn choose(network: &View<'_>, components: &Components) -> Vec<u32> {
    let mut best = vec![None; network.vertices()];
    for vertex in 0..network.vertices() as u32 {
        checkpoint();
        let lists = [0, network.back()].map(|lists| network.arcs(lists + vertex));
        let count = lists[0].len().min(lists[1].len()).min(ARCS);
        let level = count
            .checked_sub(1)
            .map(|last| lists[0][last].weight.max(lists[1][last].weight).to_bits());
        let best = &mut best[components.root(vertex) as usize];
        *best = (*best).max(Some((count, Reverse(level), vertex)));
    }
    best.into_iter()
        .flatten()
        .map(|(.., vertex)| vertex)
        .collect()
}

/// Prim's algorithm from all hubs at once: along the arcs for side 0, and against them for side 1.
fn label(network: &View<'_>, hubs: &[u32], side: u32) -> Vec<Label> {
    let (onward, opposite) = (side * network.back(), (1 - side) * network.back());
    let unreached = |vertex: u32| Label {
        hub: f64::INFINITY,
        lightest: network
            .arcs(opposite + vertex)
            .first()
            .map_or(f64::INFINITY, |arc| arc.weight),
    };
    let mut labels: Vec<Label> = (0..network.vertices() as u32).map(unreached).collect();
    hubs.iter().for_each(|&hub| labels[hub as usize].hub = 0.0);
    let mut queue: BinaryHeap<_> = hubs.iter().map(|&hub| Reverse((0, hub))).collect();
    while let Some(Reverse((level, vertex))) = queue.pop() {
        checkpoint();
        let level = f64::from_bits(level);
        if level > labels[vertex as usize].hub {
            continue;
        }
        for arc in network.arcs(onward + vertex) {
            let (through, known) = (level.max(arc.weight), &mut labels[arc.to as usize].hub);
            if through < *known {
                *known = through;
                queue.push(Reverse((through.to_bits(), arc.to)));
            }
        }
    }
    labels
}
