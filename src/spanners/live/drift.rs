//! When to compare the spanner with a fresh build.
//!
//! A look costs a build, so it waits until the counts or the degrees have moved, and
//! until the changes so far have paid for it.

use foldhash::HashMap;

use super::multigraph::{Delta, Multigraph};

/// Each change pays for this many edges of a trial build.
const CREDIT: i64 = 128;
/// Loading the graph takes about as long as this many trial builds.
const LOAD_COST: i64 = 10;
/// A degree has moved if it differs by more than this many times its root, as chance seldom does.
const NOISE: u64 = 4;
/// A spanner gives way once it has this many times the edges of a fresh one.
const TOLERANCE: f64 = 1.2;

/// Whether a spanner of this `size` should give way to a fresh build.
pub(super) fn is_much_larger(size: u64, fresh_size: usize) -> bool {
    size as f64 > TOLERANCE * fresh_size as f64
}

#[derive(Default)]
pub(super) struct Drift {
    credit: i64,
    /// The counts at the last look.
    vertices: u64,
    edges: u64,
    /// Changes since then.
    changes: u64,
    /// The degrees then, of the vertices that those changes touched.
    degrees: HashMap<u64, u32>,
    /// The sum of the gaps between those degrees and the present ones.
    moved: u64,
}

impl Drift {
    /// For a graph that has just been loaded, and not looked at.
    pub fn new(graph: &Multigraph) -> Self {
        Self {
            credit: CREDIT * graph.edge_count() as i64,
            ..Self::default()
        }
    }

    pub fn note(&mut self, delta: &Delta) {
        self.credit = self
            .credit
            .saturating_add(CREDIT * delta.edges.len() as i64);
        self.changes += delta.edges.len() as u64;
        // Below the mean, a degree has no bearing on its vertex's chance to be a cluster's centre.
        let mean = 2 * self.edges / self.vertices.max(1);
        for &(key, [before, after]) in &delta.degrees {
            let then = mean.max((*self.degrees.entry(key).or_insert(before)).into());
            let gap_to = |degree: u32| {
                let now = mean.max(degree.into());
                let gap = now.abs_diff(then);
                gap * u64::from(gap * gap > NOISE * NOISE * now.min(then))
            };
            // A batch that failed was noted and then undone, so the gap before may not be in the sum.
            self.moved = (self.moved + gap_to(after)).saturating_sub(gap_to(before));
        }
    }

    pub fn can_pay(&self, graph: &Multigraph) -> bool {
        self.credit >= graph.edge_count() as i64
    }

    /// Whether a fresh build might by now be much smaller than the `kept` edges.
    pub fn has_moved(&self, graph: &Multigraph, kept: u64) -> bool {
        16 * self.vertices.abs_diff(graph.connected_count()) > self.vertices
            || 8 * self.edges.abs_diff(graph.edge_count()) > self.edges
            || 16 * self.moved > kept
            || 2 * self.changes > self.edges
    }

    /// Starts again from the graph as it is.
    pub fn reset(&mut self, graph: &Multigraph) {
        *self = Self {
            credit: self.credit,
            vertices: graph.connected_count(),
            edges: graph.edge_count(),
            ..Self::default()
        };
    }

    pub fn pay(&mut self, graph: &Multigraph, for_load: bool) {
        self.credit -= (1 + LOAD_COST * i64::from(for_load)) * graph.edge_count() as i64;
    }
}
