//! Upper bounds on distances that need no search.
//!
//! A layer labels each vertex with a centre and its distance from there. Two vertices with one centre
//! are no further apart than their distances add up to. Bounds stay true as a network grows, and
//! only get less tight. A hub serves graphs of small diameter, and balls serve geometric ones.
//!
//! In a directed graph a vertex has two labels, as it has two lists: for the way from a centre, and
//! for the way to one.

use std::cmp::Reverse;
use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use prefetch_index::prefetch_index;

use super::adjacency::arcs::Adjacency;
use super::adjacency::shared::View;
use super::search::queue::{Group, Popped, Queue};
use super::trees::Trees;
use crate::graph::edge::Edge;
use crate::graph::hash::spread;
use crate::runtime::monitor::checkpoint;

/// Hubs are taken in turn from this many vertices of the greatest degree.
const HUBS: usize = 16;
const WINDOW: usize = 1 << 14;
/// The arcs that [`drop_nearly_spanned`] tries at each end.
const NEIGHBOURS: usize = 3;
/// The distances that a search from a hub expects, in typical edge weights.
const SPAN: f64 = 24.0;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Label {
    centre: u32,
    /// Rounded up.
    distance: f32,
}

const BLANK: Label = Label {
    centre: u32::MAX,
    distance: f32::INFINITY,
};

#[inline]
fn round_up(exact: f64) -> f32 {
    let near = exact as f32;
    f32::from_bits(near.to_bits() + u32::from(f64::from(near) < exact))
}

/// A layer in the making.
struct Painter<'a> {
    network: &'a View<'a>,
    labels: Vec<Label>,
    queue: Queue,
    group: Group<'a>,
}

impl<'a> Painter<'a> {
    fn new(network: &'a View<'a>) -> Self {
        Self {
            network,
            labels: vec![BLANK; network.vertices() + network.back() as usize],
            queue: Queue::new(),
            group: Group::default(),
        }
    }

    /// Gives `centre` the blank vertices within `radius` of it, most of which are within `span`.
    fn flood(&mut self, centre: u32, radius: f64, span: f64) {
        self.flood_lists(0, centre, radius, span);
        if self.network.back() > 0 {
            self.flood_lists(self.network.back(), centre, radius, span);
        }
    }

    /// As [`Self::flood`], in one direction: along the lists from this one on.
    fn flood_lists(&mut self, lists: u32, centre: u32, radius: f64, span: f64) {
        let Self {
            network,
            labels,
            queue,
            group,
        } = self;
        let labels = &mut labels[lists as usize..];
        labels[centre as usize] = Label {
            centre,
            distance: 0.0,
        };
        queue.reset(span);
        queue.push(0.0, centre);
        for turn in 1u32.. {
            if turn % 4096 == 0 {
                checkpoint();
            }
            let current = |vertex: u32| f64::from(labels[vertex as usize].distance);
            let expect = |vertex: u32| prefetch_index(&*labels, vertex as usize);
            let Some(popped) = queue.pop_group((*network, lists), current, expect, group) else {
                return;
            };
            for &Popped { distance, arcs, .. } in popped {
                for arc in arcs
                    .iter()
                    .take_while(|arc| distance + arc.weight <= radius)
                {
                    let (label, further) = (
                        &mut labels[arc.to as usize],
                        round_up(distance + arc.weight),
                    );
                    let is_open = (label.centre == BLANK.centre) | (label.centre == centre);
                    if is_open & (further < label.distance) {
                        *label = Label {
                            centre,
                            distance: further,
                        };
                        network.expect(lists + arc.to);
                        queue.push(further.into(), arc.to);
                    }
                }
            }
        }
    }
}

/// The vertex of `range` that is the hub on a given turn.
pub(super) fn hub(network: &View<'_>, range: Range<u32>, turn: usize) -> u32 {
    let rank = turn % HUBS.min(range.len());
    let mut best = [(0, Reverse(u32::MAX)); HUBS];
    for vertex in range {
        let entering = network.degree(vertex + network.back());
        let entry = (network.degree(vertex).min(entering), Reverse(vertex));
        if entry > best[rank] {
            let at = best.partition_point(|&better| better > entry);
            best.copy_within(at..HUBS - 1, at + 1);
            best[at] = entry;
        }
    }
    best[rank].1.0
}

/// Cuts a network into balls: one around a hub, and one around each vertex that is still left out.
/// Each `turn` gives other ones. With an infinite radius they are the components.
pub(crate) fn balls(network: &View<'_>, radius: f64, turn: usize) -> Vec<Label> {
    let vertices = network.vertices();
    let span = if radius.is_finite() {
        radius
    } else {
        SPAN * network.typical_weight()
    };
    let mut painter = Painter::new(network);
    let hub = hub(network, 0..vertices as u32, turn);
    // Centres are taken at random, but from one stretch of memory at a time.
    let windows = (0..vertices)
        .step_by(WINDOW)
        .map(|start| start..vertices.min(start + WINDOW));
    let centres = windows.flat_map(|window| {
        let (start, len) = (window.start, window.len());
        let scattered = (start..start + len / 4)
            .map(move |i| start + spread((turn as u64) << 32 | i as u64, len));
        scattered.chain(window)
    });
    for centre in std::iter::once(hub).chain(centres.map(|centre| centre as u32)) {
        if painter.labels[centre as usize].centre == BLANK.centre {
            checkpoint();
            painter.flood(centre, radius, span);
        }
    }
    painter.labels
}

/// Distances from a hub of each tree: through the network as far as that leads, and on along the tree.
///
/// This is for undirected greedy, whose network has the same components as the edges so far of its
/// minimum spanning forest. The layer then holds for all later edges outside the forest, although
/// it uses tree edges that are not yet kept. For let the ends of such an edge reach the hub's
/// component at two different vertices. Then the tree edges on their way are part of the tree's path
/// between them, all of which come before the edge. If they reach it at one vertex, that path alone
/// is within their two distances.
pub(crate) fn over_trees(network: &View<'_>, trees: &Trees, turn: usize) -> Vec<Label> {
    let span = SPAN * network.typical_weight();
    let mut painter = Painter::new(network);
    for tree in trees.ranges() {
        let hub = hub(network, tree.clone(), turn);
        // With no network to go by, the root is the most central vertex known.
        let hub = if network.degree(hub) == 0 {
            tree.start
        } else {
            hub
        };
        painter.flood(hub, f64::INFINITY, span);
        let mut extend = |from: u32, to: u32, weight: f64| {
            if painter.labels[to as usize].centre == BLANK.centre {
                let distance = round_up(f64::from(painter.labels[from as usize].distance) + weight);
                painter.labels[to as usize] = Label {
                    centre: hub,
                    distance,
                };
            }
        };
        let mut below = hub;
        while below != tree.start {
            let node = trees.nodes[below as usize];
            extend(below, node.parent, node.weight);
            below = node.parent;
        }
        for vertex in tree {
            let node = trees.nodes[vertex as usize];
            extend(node.parent, vertex, node.weight);
        }
    }
    painter.labels
}

/// Removes the edges whose ends a layer puts within `limit(edge)` of each other.
#[inline]
pub(crate) fn drop_spanned(
    (layer, back): (&[Label], u32),
    edges: &mut Vec<Edge>,
    limit: impl Fn(&Edge) -> f64,
) {
    let outward = &layer[back as usize..];
    let mut open = 0;
    for i in 0..edges.len() {
        if let Some(soon) = edges.get(i + 16) {
            prefetch_index(outward, soon.a as usize);
            prefetch_index(layer, soon.b as usize);
        }
        let edge = edges[i];
        let (a, b) = (outward[edge.a as usize], layer[edge.b as usize]);
        let bound = f64::from(a.distance) + f64::from(b.distance);
        edges[open] = edge;
        open += usize::from((a.centre != b.centre) | (bound > limit(&edge)));
    }
    edges.truncate(open);
}

/// As [`drop_spanned`], but each end may first take one of its lightest arcs. That serves the
/// vertices which had no way to or from a centre when the layer was painted.
pub(crate) fn drop_nearly_spanned(
    layer: &[Label],
    network: &View<'_>,
    edges: &mut Vec<Edge>,
    limit: impl Fn(&Edge) -> f64,
) {
    let near = |vertex: u32, lists: u32| {
        let labels = &layer[(network.back() - lists) as usize..];
        let arcs = network.arcs(lists + vertex).iter().take(NEIGHBOURS);
        let steps = std::iter::once((vertex, 0.0)).chain(arcs.map(|arc| (arc.to, arc.weight)));
        steps.map(|(to, weight)| {
            (
                labels[to as usize].centre,
                weight + f64::from(labels[to as usize].distance),
            )
        })
    };
    edges.retain(|edge| {
        checkpoint();
        let (limit, targets) = (limit(edge), near(edge.b, network.back()));
        !near(edge.a, 0).any(|(centre, out)| {
            targets
                .clone()
                .any(|(other, into)| centre == other && out + into <= limit)
        })
    });
}
