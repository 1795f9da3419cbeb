//! For dense graphs near stretch 1: decides edges by their shortest detours in the whole graph.
//!
//! A *detour* is any walk between the edge's ends with a vertex in between. It may use the edge itself.
//!
//! An edge with no detour within its limit is kept, whatever else is. An edge with a detour that is
//! shorter than itself is dropped: the detour's edges are lighter, so each is spanned by then, and
//! together they span it. At stretch 1 that leaves only the sums that are too close to call. Above it,
//! the graph's distances prune the searches for the edges that are left.

use std::sync::Arc;

use crate::error::Result;
use crate::graph::edge::Edge;
use crate::graph::ids::{Id, Position};
use crate::paths::accelerators::Accelerator;
use crate::paths::adjacency::neighbors::{Adjacency, FORWARD};
use crate::paths::dense::closure::Closure;
use crate::paths::rounding::ORDINARY;
use crate::spanners::filtering::bands::Bands;
use crate::spanners::filtering::limits::Limits;
use crate::spanners::greedy::instance::Instance;
use crate::spanners::greedy::spanner::Spanner;
use crate::spanners::greedy::stats::BatchStats;

/// The matrices take 16 n² bytes over all workers. That must be at most 1 GiB, and 512 for each edge.
const MAX_VERTICES: usize = 1 << 13;
const MAX_CELLS_PER_EDGE: u64 = 32;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Class {
    Open,
    Kept,
    Dropped,
}

pub(super) struct ClosureFilter {
    closure: Option<Arc<Closure<Position>>>,
    /// Infinite if the graph is too large or too sparse.
    cost: f64,
    /// True for a backbone too, whose limits are just below the weights.
    pub is_at_stretch_1: bool,
    /// The search work that the closure would have saved so far, and for each edge of the last batch.
    missed: f64,
    missed_per_edge: f64,
}

impl ClosureFilter {
    pub fn new(instance: &Instance<'_>) -> Self {
        let (vertices, tuning) = (instance.vertices(), instance.tuning);
        let is_dense = vertices <= MAX_VERTICES
            && vertices.pow(2) as u64 <= MAX_CELLS_PER_EDGE * instance.edges;
        Self {
            closure: None,
            cost: match is_dense && tuning.accelerators.has(Accelerator::Closure) {
                true => tuning.price * Closure::<Position>::cost(vertices),
                false => f64::INFINITY,
            },
            is_at_stretch_1: instance.limits.stretch <= 1.0,
            missed: 0.0,
            missed_per_edge: 0.0,
        }
    }

    pub fn learn(&mut self, stats: &BatchStats) {
        let on_spanned = if self.is_at_stretch_1 {
            stats.work_on_spanned()
        } else {
            0.0
        };
        let missed = stats.work.failed as f64 + on_spanned;
        self.missed += missed;
        self.missed_per_edge = missed / stats.edges.max(1) as f64;
    }

    /// Searching goes on until it has cost a good part of what the closure would, and more is ahead.
    pub fn is_due(&self, remaining: &Bands) -> bool {
        let ahead = self.missed_per_edge * remaining.all_edges();
        self.closure.is_none() && 4.0 * self.missed >= self.cost && ahead >= self.cost
    }

    pub fn decides_nearly_all(&self) -> bool {
        self.is_at_stretch_1 && self.closure.is_some()
    }

    /// At stretch 1, a quarter of its cost in searches and then the closure end the build.
    pub fn max_work_left(&self) -> f64 {
        if self.is_at_stretch_1 {
            1.25 * self.cost
        } else {
            f64::INFINITY
        }
    }

    /// Computes the closure of the spanner and the `remaining` edges: all that a path can ever use.
    pub async fn compute(
        &mut self,
        instance: &Instance<'_>,
        spanner: &Spanner,
        remaining: &Bands,
        progress: &dyn Fn(f64) -> Result<()>,
    ) -> Result<Arc<Closure<Position>>> {
        Accelerator::Closure.note_use();
        let (team, vertices) = (instance.team, instance.vertices());
        let mut kept = Vec::new();
        {
            let graph = spanner.graph.read();
            for a in Position::all(vertices)
                .skip(team.comm.index())
                .step_by(team.comm.peers())
            {
                kept.extend(
                    graph
                        .neighbors(FORWARD, a)
                        .iter()
                        .map(|arc| ([a, arc.vertex], arc.weight)),
                );
            }
        }
        let arcs_of = |edge| {
            let (Edge { a, b, weight, .. }, _) = instance.place(edge);
            let ways = if instance.is_directed() { 1 } else { 2 };
            [([a, b], weight), ([b, a], weight)].into_iter().take(ways)
        };
        let arcs = remaining
            .iter()
            .flatten()
            .flatten()
            .flat_map(arcs_of)
            .chain(kept);
        let classify =
            |weight, detour| class_of(weight, detour, instance.limits, instance.lightest) as u8;
        let closure = Closure::of(team, vertices, arcs, classify, &|part| {
            progress(part * self.cost)
        })
        .await?;
        Ok(self.closure.insert(Arc::new(closure)).clone())
    }

    /// Every edge is open until the closure has been computed.
    #[inline]
    pub fn class(&self, edge: &Edge<Position>) -> Class {
        match self
            .closure
            .as_ref()
            .map(|closure| closure.class(edge.ends()))
        {
            Some(class) if class == Class::Kept as u8 => Class::Kept,
            Some(class) if class == Class::Dropped as u8 => Class::Dropped,
            _ => Class::Open,
        }
    }
}

#[inline]
fn class_of(weight: f64, detour: f64, limits: Limits, lightest: f64) -> Class {
    let (limit, rounding) = (limits.of(weight), limits.rounding);
    // The paths that stand in for the detour's edges bring rounding errors of their own.
    let longest = detour * (1.0 + 4.0 * rounding.error);
    // A detour of the same length has only lighter edges too, and so not this one, unless some weigh nothing.
    let ties_count = rounding.is_exact() && limits.stretch == 1.0 && lightest > 0.0;
    if !rounding.is_exact() && !ORDINARY.contains(&weight) {
        Class::Open
    } else if detour > limit.perhaps {
        Class::Kept
    } else if longest <= limit.exact && (longest < weight || ties_count) {
        Class::Dropped
    } else {
        Class::Open
    }
}
