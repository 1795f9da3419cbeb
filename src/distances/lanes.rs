//! The kernels that carry several searches at once, one in each lane of the vector registers.
//!
//! A vertex has a *label*: its distance in each lane. Both kernels *pull*: they hold one vertex's label
//! in registers while they lower it through each of its arcs, so there is no branch or store for an
//! arc. Lanes do not affect each other, so a distance is the same bits in any lane of any width.

use bytemuck::{Pod, Zeroable};
use multiversion::multiversion;
use prefetch_index::prefetch_index;

use super::arcs::{ArcLists, IndexArc};
use crate::paths::rounding::least;
use crate::runtime::memory;
use crate::runtime::monitor::{checkpoint, checkpoint_at};

/// The searches in a wide sweep. Their label fills two cache lines, and four AVX registers.
pub(super) const LANES: usize = 16;

/// A downward sweep asks the cache for the labels that it will need this many arcs later. Measured on
/// world-highways, whose labels take 72 MB.
const ARCS_AHEAD: usize = 32;

pub(super) type Label<const L: usize> = [f64; L];

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(128))]
struct Aligned([f64; LANES]);

/// Memory for labels of any width, none of which straddles a cache line needlessly.
#[derive(Default)]
pub(super) struct Labels(Vec<Aligned>);

impl Labels {
    /// `count` labels, with whatever they held before.
    pub fn take<const L: usize>(&mut self, count: usize) -> &mut [Label<L>] {
        let needed = (count * L).div_ceil(LANES);
        if self.0.len() < needed {
            self.0 = memory::zeroed(needed);
        }
        &mut bytemuck::cast_slice_mut(&mut self.0)[..count]
    }
}

/// A distance that is known before a sweep.
#[derive(Clone, Copy)]
pub(super) struct Seed {
    pub vertex: u32,
    pub lane: u32,
    pub distance: f64,
}

/// Asks the cache for both lines of a wide label.
#[inline(always)]
pub(super) fn prefetch(label: &[f64]) {
    prefetch_index(label, 0);
    prefetch_index(label, label.len() - 1);
}

#[inline(always)]
fn pull<const L: usize>(mut label: Label<L>, arcs: &[IndexArc], labels: &[Label<L>]) -> Label<L> {
    for arc in arcs {
        let from = &labels[arc.vertex as usize];
        for lane in 0..L {
            label[lane] = least(label[lane], from[lane] + arc.weight);
        }
    }
    label
}

/// Labels each vertex from `first` on, in order, from its `seeds` and its `entering` arcs. Those
/// must come from earlier vertices, and the seeds must be in order.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx"))]
pub(super) fn sweep_down<const L: usize>(
    labels: &mut [Label<L>],
    first: usize,
    entering: &ArcLists,
    mut seeds: &[Seed],
) {
    for vertex in first..labels.len() {
        checkpoint_at(vertex);
        if L > 1 {
            for arc in entering.ahead_of(vertex as u32, ARCS_AHEAD) {
                prefetch(&labels[arc.vertex as usize]);
            }
        }
        labels[vertex] = pull([f64::INFINITY; L], entering.of(vertex as u32), labels);
        while let [seed, rest @ ..] = seeds
            && seed.vertex as usize == vertex
        {
            let known = &mut labels[vertex][seed.lane as usize];
            *known = least(*known, seed.distance);
            seeds = rest;
        }
    }
}

/// Lowers labels until no arc can lower one: Bellman and Ford's algorithm, in passes that go up and
/// down the vertices in turn (Yen). A pass looks only at the vertices that are `pending`, as a
/// neighbour's label fell. Returns false if it gave up, having scanned more than `budget`.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx"))]
pub(super) fn sweep_until_stable<const L: usize>(
    labels: &mut [Label<L>],
    entering: &ArcLists,
    leaving: &ArcLists,
    pending: &mut [bool],
    budget: usize,
) -> bool {
    let (count, mut work, mut is_rising) = (labels.len(), 0, true);
    while pending.contains(&true) {
        checkpoint();
        if work > budget {
            return false;
        }
        for turn in 0..count {
            let vertex = if is_rising { turn } else { count - 1 - turn };
            if !std::mem::take(&mut pending[vertex]) {
                continue;
            }
            let (old, arcs) = (labels[vertex], entering.of(vertex as u32));
            let new = pull(old, arcs, labels);
            work += arcs.len();
            if (0..L).fold(false, |fell, lane| fell | (new[lane] < old[lane])) {
                labels[vertex] = new;
                for arc in leaving.of(vertex as u32) {
                    pending[arc.vertex as usize] = true;
                }
            }
        }
        (work, is_rising) = (work + count / 4, !is_rising);
    }
    true
}

/// Lowers each of `distances` to `offset` plus the same entry of `row`.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx"))]
pub(super) fn lower_by_row(distances: &mut [f64], offset: f64, row: &[f64]) {
    for (distance, &entry) in distances.iter_mut().zip(row) {
        *distance = least(*distance, offset + entry);
    }
}
