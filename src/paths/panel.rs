//! Rough distances to many landmarks at once, a byte for each.
//!
//! Where distances are alike, as in a random graph, one hub lies near few short paths and it takes
//! hundreds to cover most. A vertex's distances to [`LANES`] of them fill one cache line, and vector
//! instructions pass them all along an arc at once. A few sweeps over the arcs then cost about as
//! much as three searches for a [`layer`](super::layer).
//!
//! Weights are rounded up, so each entry is a true bound after any number of sweeps. In a directed
//! graph a vertex has two rows: for the way from the landmarks, and for the way to them.

use std::array::from_fn;

use multiversion::multiversion;
use prefetch_index::prefetch_index;

use super::adjacency::arcs::Adjacency;
use super::adjacency::shared::View;
use super::layer::hub;
use crate::graph::edge::Edge;
use crate::runtime::monitor::checkpoint;

pub(crate) const LANES: usize = 64;
/// Stands for all distances that are too long to count.
const FAR: u8 = u8::MAX;
/// The part of the limit that a byte must reach.
const REACH: f64 = 0.7;
const MOST_SWEEPS: usize = 24;
/// Sweeping ends once it adds less than this part to what all sweeps have gained.
const LEAST_GAIN: f64 = 0.02;
/// The rows by which that is judged.
const SAMPLE: usize = 4096;
/// The pulls between two checkpoints.
const BLOCK: usize = 1 << 16;
const AHEAD: usize = 16;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Row([u8; LANES]);

/// A row is at most another plus some units.
#[derive(Clone, Copy)]
struct Pull {
    into: u32,
    from: u32,
    units: u8,
}

pub(crate) struct Panel {
    rows: Vec<Row>,
    back: u32,
    /// The length of a unit. It is a power of two, so its multiples are exact.
    unit: f64,
}

impl Panel {
    /// For paths of about `limit`. Each `turn` takes other landmarks.
    pub fn of(network: &View<'_>, limit: f64, turn: usize) -> Self {
        let (vertices, back) = (network.vertices(), network.back());
        let least = (REACH * limit / f64::from(FAR)).clamp(f64::MIN_POSITIVE, 1e290);
        let mut panel = Self {
            rows: vec![Row([FAR; LANES]); vertices + back as usize],
            back,
            unit: f64::from_bits(least.to_bits().next_multiple_of(1 << 52)),
        };
        // Vertices with near numbers are often near each other, so each landmark has a range of its own.
        let start = |lane: usize| (vertices * lane / LANES) as u32;
        for lane in (0..LANES).filter(|&lane| start(lane) < start(lane + 1)) {
            let landmark = hub(network, start(lane)..start(lane + 1), turn);
            panel.rows[landmark as usize].0[lane] = 0;
            panel.rows[(landmark + back) as usize].0[lane] = 0;
        }
        let mut pulls = panel.pulls(network);
        let mut gained = 0;
        for _ in 0..MOST_SWEEPS {
            for block in pulls.chunks(BLOCK) {
                checkpoint();
                relax(&mut panel.rows, block);
            }
            let before = std::mem::replace(&mut gained, nearness(&panel.rows));
            if (gained - before) as f64 <= LEAST_GAIN * gained as f64 {
                break;
            }
            pulls.reverse();
        }
        panel
    }

    /// No fewer units than `weight` has.
    #[inline]
    fn units(&self, weight: f64) -> u8 {
        let whole = (weight * self.unit.recip()) as u8;
        whole.saturating_add(u8::from(f64::from(whole) * self.unit < weight))
    }

    fn pulls(&self, network: &View<'_>) -> Vec<Pull> {
        let lists = 0..self.rows.len() as u32;
        let mut pulls = Vec::with_capacity(lists.clone().map(|l| network.degree(l) as usize).sum());
        for into in lists {
            // The way from a landmark comes along the arcs that enter a vertex.
            let (list, first_row) = match into.checked_sub(self.back) {
                Some(vertex) => (vertex, self.back),
                None => (into + self.back, 0),
            };
            if (into as usize).is_multiple_of(BLOCK) {
                checkpoint();
            }
            pulls.extend(network.arcs(list).iter().map(|arc| Pull {
                into,
                from: first_row + arc.to,
                units: self.units(arc.weight),
            }));
        }
        pulls
    }

    /// Removes the edges whose ends some landmark puts within `limit(edge)` of each other.
    pub fn drop_spanned(&self, edges: &mut Vec<Edge>, limit: impl Fn(&Edge) -> f64) {
        sift(self, edges, limit);
    }
}

#[multiversion(targets("x86_64+avx512bw", "x86_64+avx2"))]
fn relax(rows: &mut [Row], pulls: &[Pull]) {
    for (i, pull) in pulls.iter().enumerate() {
        if let Some(soon) = pulls.get(i + AHEAD) {
            prefetch_index(&*rows, soon.from as usize);
        }
        let (Row(from), Row(into)) = (rows[pull.from as usize], &mut rows[pull.into as usize]);
        *into = from_fn(|lane| into[lane].min(from[lane].saturating_add(pull.units)));
    }
}

/// How far the entries of some rows together are below [`FAR`].
fn nearness(rows: &[Row]) -> u64 {
    let of_row = |row: &Row| row.0.iter().map(|&units| u16::from(!units)).sum::<u16>();
    rows.iter()
        .step_by(rows.len() / SAMPLE + 1)
        .map(|row| u64::from(of_row(row)))
        .sum()
}

#[multiversion(targets("x86_64+avx512bw", "x86_64+avx2"))]
fn sift(panel: &Panel, edges: &mut Vec<Edge>, limit: impl Fn(&Edge) -> f64) {
    let (outward, inward) = (&panel.rows[panel.back as usize..], &panel.rows[..]);
    let mut open = 0;
    for i in 0..edges.len() {
        if let Some(soon) = edges.get(i + AHEAD) {
            prefetch_index(outward, soon.a as usize);
            prefetch_index(inward, soon.b as usize);
        }
        let edge = edges[i];
        let (Row(a), Row(b)) = (&outward[edge.a as usize], &inward[edge.b as usize]);
        let mut units = u16::MAX;
        for lane in 0..LANES {
            let sum = u16::from(a[lane]) + u16::from(b[lane]);
            units = units.min(if a[lane].max(b[lane]) == FAR {
                u16::MAX
            } else {
                sum
            });
        }
        edges[open] = edge;
        open += usize::from((units == u16::MAX) | (f64::from(units) * panel.unit > limit(&edge)));
    }
    edges.truncate(open);
}
