//! Topological ranks of a directed graph's strongly connected components.

use crate::graph::ids::{Id, IdVec};
use crate::paths::adjacency::neighbors::{Adjacency, BACKWARD, FORWARD};
use crate::runtime::monitor::checkpoint_at;

/// A rank for each vertex. It is the same within a strongly connected component, and rises along every
/// arc between two. It is the most such arcs on a path to the vertex, less the most on one from it, so
/// the middle rank of two vertices is about halfway between them.
pub(crate) fn ranks<V: Id>(graph: &impl Adjacency<V>) -> IdVec<V, i32> {
    // Kosaraju's algorithm, which finds the components in topological order.
    let (mut order, mut is_seen) = (Vec::new(), IdVec::filled(false, graph.vertices()));
    for root in V::all(graph.vertices()) {
        depth_first(graph, FORWARD, root, &mut is_seen, &mut order);
    }
    let (mut sorted, mut components) = (Vec::new(), Vec::new());
    is_seen = IdVec::filled(false, graph.vertices());
    for &root in order.iter().rev() {
        let start = sorted.len();
        depth_first(graph, BACKWARD, root, &mut is_seen, &mut sorted);
        components.extend((start < sorted.len()).then_some(start..sorted.len()));
    }

    // A component's own vertices still have the depth −1 when it is its turn.
    let depths = [BACKWARD, FORWARD].map(|side| {
        let mut depths = IdVec::filled(-1, graph.vertices());
        for (turn, component) in components.iter().enumerate() {
            checkpoint_at(turn);
            let members = &sorted[component.clone()];
            let arcs = members
                .iter()
                .flat_map(|&vertex| graph.neighbors(side, vertex));
            let depth = 1 + arcs.map(|arc| depths[arc.vertex]).fold(-1, i32::max);
            members.iter().for_each(|&vertex| depths[vertex] = depth);
        }
        components.reverse();
        depths
    });
    depths[0]
        .iter()
        .zip(depths[1].iter())
        .map(|(to, from)| to - from)
        .collect()
}

/// Adds to `postorder` the unseen vertices that the lists of one side lead to from `root`.
fn depth_first<V: Id>(
    graph: &impl Adjacency<V>,
    side: usize,
    root: V,
    is_seen: &mut IdVec<V, bool>,
    postorder: &mut Vec<V>,
) {
    let mut enter = |vertex: V| {
        let is_new = !std::mem::replace(&mut is_seen[vertex], true);
        is_new.then(|| (vertex, graph.neighbors(side, vertex).iter()))
    };
    let mut stack = Vec::from_iter(enter(root));
    while let Some((vertex, arcs)) = stack.last_mut() {
        if let Some(next) = arcs.find_map(|arc| enter(arc.vertex)) {
            stack.push(next);
        } else {
            checkpoint_at(postorder.len());
            postorder.push(*vertex);
            stack.pop();
        }
    }
}
