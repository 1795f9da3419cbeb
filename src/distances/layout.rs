//! Orders of the vertices in memory. They affect speed, and no distance.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::arcs::{ArcLists, Sides};
use crate::runtime::memory;
use crate::runtime::monitor::checkpoint_at;

/// The vertices in breadth-first order, without regard to direction. Numbered so, those that are near
/// each other in the graph tend to be near in memory.
pub(super) fn breadth_first<I: Iterator<Item = u32>>(
    vertices: usize,
    neighbors: impl Fn(u32) -> I,
) -> Vec<u32> {
    let (mut order, mut is_seen) = (
        memory::with_capacity(vertices),
        memory::filled(false, vertices),
    );
    let mut see = |order: &mut Vec<u32>, vertex: u32| {
        if !std::mem::replace(&mut is_seen[vertex as usize], true) {
            order.push(vertex);
        }
    };
    let mut next = 0;
    for root in 0..vertices as u32 {
        see(&mut order, root);
        while let Some(&vertex) = order.get(next) {
            checkpoint_at(next);
            neighbors(vertex).for_each(|neighbor| see(&mut order, neighbor));
            next += 1;
        }
    }
    order
}

/// The vertices in the order in which Prim's algorithm joins them. Shortest paths are mostly made of
/// light edges, so they tend to run one way through this order for long stretches, and a sweep follows
/// a whole stretch in one pass. On chords-200k that is ten times as fast as breadth-first order.
pub(super) fn by_light_edges(lists: &Sides<ArcLists>, vertices: usize) -> Vec<u32> {
    // The bits of the lightest edge that leads to each vertex so far, or `None` once it is joined.
    let mut lightest = memory::filled(Some(u64::MAX), vertices);
    let (mut order, mut queue) = (memory::with_capacity(vertices), BinaryHeap::new());
    for root in 0..vertices as u32 {
        queue.push(Reverse((0, root)));
        while let Some(Reverse((_, vertex))) = queue.pop() {
            if lightest[vertex as usize].take().is_none() {
                continue;
            }
            checkpoint_at(order.len());
            order.push(vertex);
            for arc in lists.iter().flat_map(|lists| lists.of(vertex)) {
                let (known, offer) = (
                    &mut lightest[arc.vertex as usize],
                    Some(arc.weight.to_bits()),
                );
                if offer < *known {
                    *known = offer;
                    queue.push(Reverse((arc.weight.to_bits(), arc.vertex)));
                }
            }
        }
    }
    order
}

/// The place of each vertex in an `order` of all of them.
pub(super) fn places_in(order: &[u32]) -> Vec<u32> {
    let mut places = memory::zeroed(order.len());
    for (&vertex, place) in order.iter().zip(0..) {
        places[vertex as usize] = place;
    }
    places
}
