//! Deciding edges by their detours in the whole graph, for dense graphs near stretch 1.
//!
//! An edge with no detour within its limit is kept, whatever else is. An edge with a detour that is
//! shorter than itself is dropped: the detour's edges are lighter, so each is spanned by then, and
//! together they span it. At stretch 1 that leaves only the sums that are too close to call.

use std::sync::Arc;

use crate::error::Result;
use crate::paths::dense::detours::{Strip, detours};
use crate::paths::dense::min_plus::SIDE;
use crate::runtime::team::Team;
use crate::spanners::sifting::limits::Limits;

/// The matrices take 16 n² bytes over all workers, and n² in each process.
const MOST_VERTICES: usize = 8192;
/// They must have no more places than this for each edge.
const PLACES_PER_EDGE: usize = 32;
/// Above this stretch, few edges are decided.
const GREATEST_STRETCH: f64 = 1.01;
/// The min-plus steps that take as long as one unit of search work, with AVX.
const STEPS_PER_WORK: f64 = 160.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fate {
    Open,
    Kept,
    Dropped,
}

/// What the closure of a graph costs in units of search work, if it may be worth anything.
pub(super) fn cost(vertices: usize, edges: u64, stretch: f64) -> Option<f64> {
    let is_dense =
        vertices <= MOST_VERTICES && (vertices * vertices / PLACES_PER_EDGE) as u64 <= edges;
    let side = vertices.next_multiple_of(SIDE) as f64;
    (is_dense && stretch <= GREATEST_STRETCH).then(|| side.powi(3) / STEPS_PER_WORK + side * side)
}

/// The fate of each pair of vertices, as each worker worked it out for its rows.
pub(super) struct Fates {
    parts: Arc<Vec<Vec<u8>>>,
    width: usize,
}

impl Fates {
    /// `arcs` are this worker's `(from, to, weight)` of the spanner so far and of all that are to come.
    pub async fn new(
        team: &Team,
        vertices: usize,
        arcs: &mut dyn Iterator<Item = (u32, u32, f64)>,
        (limits, lightest): (Limits, f64),
        progress: &mut dyn FnMut(f64) -> Result<()>,
    ) -> Result<Self> {
        let strips = detours(team, vertices, arcs, progress).await?;
        // A detour of the same length has only lighter edges too, unless some weigh nothing.
        let ties_drop = limits.stretch == 1.0
            && !limits.is_strict
            && limits.rounding.is_exact()
            && lightest > 0.0;
        let mut own = Vec::new();
        for Strip {
            weights, detours, ..
        } in strips
        {
            for row in 0..SIDE {
                let cells = weights
                    .iter()
                    .zip(&detours)
                    .flat_map(|(w, d)| w[row].iter().zip(&d[row]));
                own.extend(
                    cells.map(|(&weight, &detour)| fate(weight, detour, limits, ties_drop) as u8),
                );
            }
        }
        Ok(Self {
            parts: team.digest(own, |parts| parts).await?,
            width: vertices.next_multiple_of(SIDE),
        })
    }

    #[inline]
    pub fn of(&self, a: u32, b: u32) -> Fate {
        let (strip, workers) = (a as usize / SIDE, self.parts.len());
        let row = strip / workers * SIDE + a as usize % SIDE;
        [Fate::Open, Fate::Kept, Fate::Dropped]
            [usize::from(self.parts[strip % workers][row * self.width + b as usize])]
    }
}

#[inline]
fn fate(weight: f64, detour: f64, limits: Limits, ties_drop: bool) -> Fate {
    let rounding = limits.rounding;
    // Relative bounds on rounding fail at the ends of the range.
    if !rounding.is_exact() && !(1e-280..1e300).contains(&weight) {
        Fate::Open
    } else if detour > limits.perhaps(weight) {
        Fate::Kept
    } else if detour * (1.0 + 4.0 * rounding.error) < weight || (ties_drop && detour == weight) {
        Fate::Dropped
    } else {
        Fate::Open
    }
}
