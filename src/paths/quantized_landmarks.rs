//! Upper bounds on distances from 64 landmarks at once, with a byte for each distance.
//!
//! Where distances are alike, as in a random graph, one landmark lies near few short paths and it
//! takes hundreds to cover most. A vertex's distances to [`LANES`] of them fill one cache line, and a
//! vector instruction relaxes them all along an arc. A few sweeps of Bellman and Ford's algorithm then
//! cost about as much as Dijkstra's from three landmarks.
//!
//! Weights are rounded up, so each entry is a true bound after any number of sweeps.

use std::array::from_fn;
use std::marker::PhantomData;

use multiversion::multiversion;
use prefetch_index::prefetch_index;

use super::adjacency::neighbors::{Adjacency, BACKWARD, FORWARD, ListIndex};
use super::adjacency::shared::View;
use super::landmarks::choose;
use super::rounding::ORDINARY;
use crate::graph::buckets::{PREFETCH_DISTANCE, retain_prefetched, warmed};
use crate::graph::edge::Edge;
use crate::graph::ids::Id;
use crate::runtime::memory;
use crate::runtime::monitor::checkpoint_at;

pub(crate) const LANES: usize = 64;
/// Stands for all distances that are too long to count.
const FAR: u8 = u8::MAX;

/// A vertex's distances from the landmarks, or on the backward side to them, in units.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Row([u8; LANES]);

/// An arc, between the indices of two rows.
#[derive(Clone, Copy)]
struct RowArc {
    from: u32,
    to: u32,
    units: u8,
}

pub(crate) struct QuantizedLandmarks<V> {
    rows: Vec<Row>,
    index: ListIndex,
    /// The length of a unit. It is a power of two, so its multiples are exact.
    unit: f64,
    ids: PhantomData<V>,
}

impl<V: Id> QuantizedLandmarks<V> {
    /// For paths of about `limit`. Each `seed` takes other landmarks.
    pub fn of(graph: &View<'_, V>, limit: f64, seed: usize) -> Self {
        let index = graph.index();
        // A landmark of use is near the middle of a path, so a byte need not reach the whole limit.
        let least_unit = (0.7 * limit / f64::from(FAR)).clamp(ORDINARY.start, ORDINARY.end);
        let unit = f64::from_bits(least_unit.to_bits().next_multiple_of(1 << 52));
        let mut rows = memory::filled(Row([FAR; LANES]), index.lists());
        // Vertices with near ids are often near each other, so each landmark has a range of its own.
        let start = |lane: usize| index.vertices * lane / LANES;
        for lane in (0..LANES).filter(|&lane| start(lane) < start(lane + 1)) {
            let landmark = choose(graph, start(lane)..start(lane + 1), seed);
            index
                .sides()
                .for_each(|side| rows[index.of(side, landmark)].0[lane] = 0);
        }
        sweep(&mut rows, row_arcs(graph, unit));
        Self {
            rows,
            index,
            unit,
            ids: PhantomData,
        }
    }

    /// Removes the edges whose ends some landmark puts within `limit(edge)` of each other.
    pub fn drop_spanned(&self, edges: &mut Vec<Edge<V>>, limit: impl Fn(&Edge<V>) -> f64) {
        drop_spanned(self, edges, limit);
    }
}

/// All arcs in the order of their heads, with their weights rounded up to whole units.
fn row_arcs<V: Id>(graph: &View<'_, V>, unit: f64) -> Vec<RowArc> {
    let (index, per_unit) = (graph.index(), unit.recip());
    let units = |weight: f64| {
        let whole = (weight * per_unit) as u8;
        whole.saturating_add(u8::from(f64::from(whole) * unit < weight))
    };
    let lists = index
        .sides()
        .flat_map(|side| V::all(index.vertices).map(move |vertex| (side, vertex)));
    let degrees = lists
        .clone()
        .map(|(side, vertex)| graph.degree(side, vertex));
    let mut arcs = memory::with_capacity(degrees.sum());
    for (side, vertex) in lists {
        checkpoint_at(vertex.index());
        arcs.extend(graph.neighbors(1 - side, vertex).iter().map(|arc| RowArc {
            from: index.of(side, arc.vertex) as u32,
            to: index.of(side, vertex) as u32,
            units: units(arc.weight),
        }));
    }
    arcs
}

/// Relaxes the arcs forwards and backwards in turn, until a sweep adds under 2% to what all have gained.
fn sweep(rows: &mut [Row], mut arcs: Vec<RowArc>) {
    let gain_of = |row: &Row| {
        u64::from(
            row.0
                .iter()
                .map(|&units| u16::from(FAR - units))
                .sum::<u16>(),
        )
    };
    let mut gained = 0;
    // Where paths have more edges than so many sweeps cover, landmarks are of little use anyway.
    for _ in 0..24 {
        warmed(arcs.chunks(1 << 16)).for_each(|block| relax(rows, block));
        let sample = rows.iter().step_by(rows.len() / 4096 + 1);
        let before = std::mem::replace(&mut gained, sample.map(gain_of).sum());
        if 50 * (gained - before) <= gained {
            break;
        }
        arcs.reverse();
    }
}

#[multiversion(targets("x86_64+avx512bw", "x86_64+avx2"))]
fn relax(rows: &mut [Row], arcs: &[RowArc]) {
    for (i, arc) in arcs.iter().enumerate() {
        if let Some(soon) = arcs.get(i + PREFETCH_DISTANCE) {
            prefetch_index(&*rows, soon.from as usize);
        }
        let (Row(from), Row(to)) = (rows[arc.from as usize], &mut rows[arc.to as usize]);
        *to = from_fn(|lane| to[lane].min(from[lane].saturating_add(arc.units)));
    }
}

#[multiversion(targets("x86_64+avx512bw", "x86_64+avx2"))]
fn drop_spanned<V: Id>(
    landmarks: &QuantizedLandmarks<V>,
    edges: &mut Vec<Edge<V>>,
    limit: impl Fn(&Edge<V>) -> f64,
) {
    let QuantizedLandmarks {
        rows, index, unit, ..
    } = landmarks;
    let rows_of = |edge: &Edge<V>| [index.of(BACKWARD, edge.a), index.of(FORWARD, edge.b)];
    let prefetch = |edge: &Edge<V>| {
        rows_of(edge)
            .into_iter()
            .for_each(|row| prefetch_index(rows, row));
    };
    retain_prefetched(edges, prefetch, |edge| {
        let [a, b] = rows_of(edge).map(|row| &rows[row].0);
        let mut units = u16::MAX;
        for lane in 0..LANES {
            let sum = u16::from(a[lane]) + u16::from(b[lane]);
            units = units.min(if a[lane].max(b[lane]) == FAR {
                u16::MAX
            } else {
                sum
            });
        }
        (units == u16::MAX) | (f64::from(units) * unit > limit(edge))
    });
}
