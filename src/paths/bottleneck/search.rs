//! The bottleneck from one vertex to another in a directed graph, by a bidirectional search.
//!
//! Both sides follow only the arcs up to a *threshold* of weight: forwards from the source, and backwards
//! from the target. If they cannot meet, no path is that low, and the threshold rises.
//!
//! Each side takes its vertices in [topological](super::topological) order, and otherwise breadth first.
//! The two cannot meet once their ranks have passed each other, so in a graph with few cycles each goes
//! only halfway.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use crate::graph::ids::{Id, IdVec};
use crate::paths::adjacency::neighbors::{Adjacency, BACKWARD, FORWARD};
use crate::runtime::monitor::{checkpoint, checkpoint_between};

/// The most arcs that a side takes in one step.
const STEP_ARCS: usize = 16;

#[derive(Clone, Copy, Default)]
struct Visit<V> {
    /// The threshold at which the vertex was reached.
    threshold: f64,
    /// The side's stamp at that time. A visit with an older one does not count.
    stamp: u32,
    parent: V,
}

/// A vertex, and the index of the first of its arcs that has not been taken.
type Cursor<V> = (V, u32);

#[derive(Default)]
struct Side<V> {
    stamp: u32,
    /// The cursors whose arc may be within the threshold. A key is a rank, above an index of `cursors`.
    /// On the backward side ranks are negated.
    ready: BinaryHeap<Reverse<i64>>,
    cursors: Vec<Cursor<V>>,
    /// Those whose arc is above the threshold, by the bits of its weight.
    blocked: BinaryHeap<Reverse<(u64, Cursor<V>)>>,
    work: u64,
}

impl<V: Id> Side<V> {
    fn next_rank(&self) -> Option<i64> {
        self.ready.peek().map(|key| key.0 >> 32)
    }

    fn lightest_blocked(&self) -> f64 {
        self.blocked
            .peek()
            .map_or(f64::INFINITY, |next| f64::from_bits(next.0.0))
    }
}

pub(crate) struct BottleneckSearch<V> {
    ranks: Arc<IdVec<V, i32>>,
    visits: IdVec<V, [Visit<V>; 2]>,
    sides: [Side<V>; 2],
    /// A vertex that both sides have reached.
    meeting: V,
}

impl<V: Id> BottleneckSearch<V> {
    pub fn new(ranks: Arc<IdVec<V, i32>>) -> Self {
        let visits = IdVec::filled(Default::default(), ranks.len());
        Self {
            ranks,
            visits,
            sides: Default::default(),
            meeting: V::default(),
        }
    }

    /// Begins queries from `source`.
    pub fn start(&mut self, source: V) {
        self.restart(FORWARD, source);
    }

    /// The vertices and arcs scanned from the source, and towards the last target.
    pub fn work(&self) -> u64 {
        self.sides[FORWARD].work + self.sides[BACKWARD].work
    }

    fn restart(&mut self, side: usize, vertex: V) {
        checkpoint();
        let state = &mut self.sides[side];
        if state.stamp == u32::MAX {
            V::all(self.visits.len()).for_each(|vertex| self.visits[vertex][side].stamp = 0);
            state.stamp = 0;
        }
        (state.stamp, state.work) = (state.stamp + 1, 0);
        state.ready.clear();
        state.cursors.clear();
        state.blocked.clear();
        self.visits[vertex][side] = Visit {
            threshold: 0.0,
            stamp: state.stamp,
            parent: vertex,
        };
        self.make_ready(side, (vertex, 0));
    }

    #[inline]
    fn make_ready(&mut self, side: usize, cursor: Cursor<V>) {
        let (state, rank) = (&mut self.sides[side], i64::from(self.ranks[cursor.0]));
        let rank = if side == FORWARD { rank } else { -rank };
        state
            .ready
            .push(Reverse(rank << 32 | state.cursors.len() as i64));
        state.cursors.push(cursor);
    }

    fn unblock(&mut self, side: usize, threshold: f64) {
        while self.sides[side].lightest_blocked() <= threshold
            && let Some(Reverse((_, cursor))) = self.sides[side].blocked.pop()
        {
            self.make_ready(side, cursor);
        }
    }

    /// The greater of `floor` and the bottleneck to `target`, if that is up to `ceiling`.
    ///
    /// `later` more queries will follow from this source, and share its side. Unless that was
    /// [exhausted](Self::exhaust), each one's floor must be at least the ceiling of the one before.
    pub fn measure(
        &mut self,
        graph: &impl Adjacency<V>,
        target: V,
        (floor, ceiling): (f64, f64),
        later: usize,
    ) -> Option<f64> {
        self.restart(BACKWARD, target);
        let known = self.visits[target][FORWARD];
        if known.stamp == self.sides[FORWARD].stamp {
            self.meeting = target;
            return Some(known.threshold.max(floor)).filter(|&bottleneck| bottleneck <= ceiling);
        }
        let mut threshold = floor;
        self.unblock(FORWARD, threshold);
        loop {
            let [forward, backward] = &self.sides;
            // A path that has not been found must use a blocked arc of a side that is stuck.
            threshold = match (forward.next_rank(), backward.next_rank()) {
                (None, _) => forward.lightest_blocked(),
                (_, None) => backward.lightest_blocked(),
                (Some(ours), Some(theirs)) if ours > -theirs => {
                    forward.lightest_blocked().min(backward.lightest_blocked())
                }
                _ => {
                    let side = usize::from(forward.work > (later as u64 + 1) * backward.work);
                    if self.expand(graph, side, threshold) {
                        return Some(threshold);
                    }
                    continue;
                }
            };
            if threshold > ceiling.min(f64::MAX) {
                return None;
            }
            self.unblock(FORWARD, threshold);
            self.unblock(BACKWARD, threshold);
        }
    }

    /// Finds the bottleneck from a source that has had no query to every vertex.
    pub fn exhaust(&mut self, graph: &impl Adjacency<V>) {
        let mut threshold = 0f64;
        while threshold.is_finite() {
            self.unblock(FORWARD, threshold);
            while !self.sides[FORWARD].ready.is_empty() {
                self.expand(graph, FORWARD, threshold);
            }
            threshold = self.sides[FORWARD].lightest_blocked();
        }
    }

    /// Takes some arcs of one side's next vertex, and returns whether they met the other side.
    fn expand(&mut self, graph: &impl Adjacency<V>, side: usize, threshold: f64) -> bool {
        let (stamp, theirs) = (self.sides[side].stamp, self.sides[1 - side].stamp);
        let Reverse(key) = self.sides[side].ready.pop().expect("the side is not stuck");
        let (parent, first) = self.sides[side].cursors[key as u32 as usize];
        let (mut has_met, mut taken) = (false, 0);
        for arc in &graph.neighbors(side, parent)[first as usize..] {
            let cursor = (parent, first + taken as u32);
            if arc.weight > threshold {
                self.sides[side]
                    .blocked
                    .push(Reverse((arc.weight.to_bits(), cursor)));
                break;
            } else if has_met || taken == STEP_ARCS {
                self.make_ready(side, cursor);
                break;
            }
            taken += 1;
            let visits = &mut self.visits[arc.vertex];
            if visits[side].stamp != stamp {
                visits[side] = Visit {
                    threshold,
                    stamp,
                    parent,
                };
                (self.meeting, has_met) = (arc.vertex, visits[1 - side].stamp == theirs);
                graph.prefetch(side, arc.vertex);
                self.make_ready(side, (arc.vertex, 0));
            }
        }
        let work = &mut self.sides[side].work;
        checkpoint_between(*work, *work + 1 + taken as u64);
        *work += 1 + taken as u64;
        has_met
    }

    /// The vertices of the path that was found last.
    pub fn route(&self) -> Vec<V> {
        let half = |side: usize| {
            let parent = move |&vertex: &V| {
                Some(self.visits[vertex][side].parent).filter(|&parent| parent != vertex)
            };
            std::iter::successors(Some(self.meeting), parent)
        };
        let mut route: Vec<V> = half(FORWARD).collect();
        route.reverse();
        route.extend(half(BACKWARD).skip(1));
        route
    }
}
