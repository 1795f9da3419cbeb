//! The witness search: which shortcuts must take the place of a contracted vertex.
//!
//! A path u → v → w needs no shortcut if a *witness* joins u to w without v and is no longer. The
//! search for one is Dijkstra's, cut off after a fixed number of arcs. A witness that it misses costs
//! a needless shortcut, never a wrong distance. To choose the order it is enough to look for witnesses
//! of two arcs, which needs no queue.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::arcs::{ArcLists, IndexArc, Sides};
use crate::paths::adjacency::neighbors::{BACKWARD, FORWARD};
use crate::paths::rounding::least;
use crate::runtime::memory;

/// A vertex with more arcs than this on one side is not contracted, and an estimate reads only so
/// many of them. That bounds the work beside a hub.
pub(super) const MOST_DEGREE: usize = 64;

/// What a path is charged for passing a vertex that is contracted before its own in the same round,
/// as a part of the longest length that matters. It is far above any rounding, so such a path is a
/// witness only if it is strictly shorter. Otherwise two vertices could each rely on the other.
const TIE_PENALTY: f64 = 1e-9;

pub(super) struct WitnessSearch {
    distances: Vec<f64>,
    reached: Vec<u32>,
    /// By the bits of the distances, which order as they do.
    queue: BinaryHeap<Reverse<(u64, u32)>>,
}

/// The contraction of one vertex.
#[derive(Clone, Copy)]
pub(super) struct Removal<'a> {
    /// The graph, with each list in order of rising weight.
    pub lists: &'a Sides<ArcLists>,
    pub vertex: u32,
    /// For each vertex, whether it is contracted in this round.
    pub in_round: &'a [bool],
    /// The most arcs that one search scans.
    pub budget: usize,
}

impl WitnessSearch {
    pub fn new(vertices: usize) -> Self {
        Self {
            distances: memory::filled(f64::INFINITY, vertices),
            reached: Vec::new(),
            queue: BinaryHeap::new(),
        }
    }

    /// Shows `add` the ends and the weight of each shortcut. An undirected one is shown once.
    pub fn shortcuts(&mut self, removal: Removal<'_>, mut add: impl FnMut([u32; 2], f64)) {
        for (entering, leaving) in paths_through(removal.lists, removal.vertex) {
            self.search(removal, entering, leaving);
            for arc in leaving
                .iter()
                .filter(|arc| !self.has_witness(entering, arc))
            {
                add([entering.vertex, arc.vertex], entering.weight + arc.weight);
            }
            for vertex in self.reached.drain(..) {
                self.distances[vertex as usize] = f64::INFINITY;
            }
        }
    }

    /// The paths through a vertex that have no witness of up to two arcs. It may stop counting
    /// beyond `most`.
    pub fn estimate(&mut self, lists: &Sides<ArcLists>, vertex: u32, most: usize) -> usize {
        let lightest = |side: usize, vertex: u32| {
            let arcs = lists[side].of(vertex);
            &arcs[..arcs.len().min(MOST_DEGREE)]
        };
        let mut count = 0;
        for (entering, leaving) in paths_through(lists, vertex) {
            let first_arcs = lightest(FORWARD, entering.vertex);
            for arc in first_arcs {
                self.distances[arc.vertex as usize] = arc.weight;
            }
            self.distances[entering.vertex as usize] = 0.0;
            self.distances[vertex as usize] = f64::INFINITY;
            for last in leaving
                .iter()
                .filter(|arc| !self.has_witness(entering, arc))
            {
                let second_arcs = lightest(BACKWARD, last.vertex).iter();
                let lengths =
                    second_arcs.map(|arc| self.distances[arc.vertex as usize] + arc.weight);
                let best = lengths.fold(f64::INFINITY, least);
                count += usize::from(best > entering.weight + last.weight);
            }
            for arc in first_arcs.iter().chain([entering]) {
                self.distances[arc.vertex as usize] = f64::INFINITY;
            }
            if count > most {
                break;
            }
        }
        count
    }

    #[inline]
    fn has_witness(&self, entering: &IndexArc, leaving: &IndexArc) -> bool {
        self.distances[leaving.vertex as usize] <= entering.weight + leaving.weight
    }

    /// Searches from the tail of `entering` for the heads of `leaving`.
    fn search(&mut self, removal: Removal<'_>, entering: &IndexArc, mut leaving: &[IndexArc]) {
        let Some(heaviest) = leaving.last() else {
            return;
        };
        let penalty = (entering.weight + heaviest.weight) * TIE_PENALTY + f64::MIN_POSITIVE;
        let (lists, mut budget) = (&removal.lists[FORWARD], removal.budget);
        self.queue.clear();
        self.reach(entering.vertex, 0.0);
        while let Some(Reverse((bits, vertex))) = self.queue.pop() {
            let mut distance = f64::from_bits(bits);
            if distance > self.distances[vertex as usize] {
                continue;
            }
            // The search need go no further than the longest path that still lacks a witness.
            while let [rest @ .., last] = leaving
                && self.has_witness(entering, last)
            {
                leaving = rest;
            }
            let limit = leaving.last().map(|last| entering.weight + last.weight);
            let Some(limit) = limit.filter(|&limit| distance <= limit && budget > 0) else {
                return;
            };
            if vertex < removal.vertex && removal.in_round[vertex as usize] {
                distance += penalty;
            }
            let arcs = lists.of(vertex);
            let arcs = &arcs[..arcs.len().min(budget)];
            budget -= arcs.len();
            for arc in arcs {
                let further = distance + arc.weight;
                if further > limit {
                    break;
                }
                if further < self.distances[arc.vertex as usize] && arc.vertex != removal.vertex {
                    self.reach(arc.vertex, further);
                }
            }
        }
    }

    #[inline]
    fn reach(&mut self, vertex: u32, distance: f64) {
        self.distances[vertex as usize] = distance;
        self.reached.push(vertex);
        self.queue.push(Reverse((distance.to_bits(), vertex)));
    }
}

/// Each arc that enters a vertex, with the arcs that a path may leave by. An undirected path is given
/// once, from its heavier arc.
fn paths_through(
    lists: &Sides<ArcLists>,
    vertex: u32,
) -> impl Iterator<Item = (&IndexArc, &[IndexArc])> {
    let leaving = lists[FORWARD].of(vertex);
    let entering = lists[BACKWARD].of(vertex).iter().enumerate().rev();
    let paths = entering.map(move |(rank, entering)| match lists.is_directed() {
        true => (entering, leaving),
        false => (entering, &leaving[..rank]),
    });
    paths.filter(|(_, leaving)| !leaving.is_empty())
}
