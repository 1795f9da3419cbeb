//! For dense graphs: drops an edge by a short walk in the spanner and one lighter edge of the graph.
//!
//! When the edge (u, v) has its turn, every lighter edge (x, v) is kept or spanned. So it is spanned too
//! if the spanner leads from u to such an x, and that way plus the limit of (x, v) is within its own
//! limit. Among points in space, a step or two towards v mostly finds one.
//!
//! This does not wait for (x, v) to be decided. It thus works where one new edge spans a whole batch, as
//! the first between two far clusters of points does.

use std::sync::Arc;

use super::metered::EdgeFilter;
use crate::error::Result;
use crate::graph::buckets::warmed;
use crate::graph::edge::Edge;
use crate::graph::ids::{Id, Position};
use crate::paths::accelerators::Accelerator;
use crate::paths::adjacency::neighbors::{Adjacency, BACKWARD, FORWARD};
use crate::paths::adjacency::shared::View;
use crate::paths::rounding::round_up;
use crate::runtime::table::Table32;
use crate::spanners::filtering::bands::Bands;
use crate::spanners::filtering::limits::Limits;
use crate::spanners::greedy::instance::Instance;

/// Each process holds 4 n² bytes. That must be at most 1 GiB, and 32 bytes for each edge.
const MAX_VERTICES: usize = 1 << 14;
const MAX_CELLS_PER_EDGE: u64 = 8;
/// The longest walk from either end.
const MAX_STEPS: usize = 4;

/// For each edge that was still to come when it was made, its [`bound`], rounded up.
pub(super) struct WeightMatrix {
    /// A row for each target. A cell holds how far its bound's bits are below those of infinity, so
    /// that one which was never written stands for no edge.
    cells: Arc<Table32>,
    vertices: usize,
    is_directed: bool,
}

/// How far apart the ends of an edge are at most, once it is kept or spanned. This never falls as the
/// weight rises, so an edge with a smaller bound is lighter.
#[inline]
fn bound(limits: Limits, weight: f64) -> f64 {
    limits.of(weight).exact.max(weight)
}

impl WeightMatrix {
    /// What it would cost to make, in units of search work, if the graph is dense enough.
    pub fn cost(instance: &Instance<'_>, remaining: &Bands) -> Option<f64> {
        let (vertices, tuning) = (instance.vertices(), instance.tuning);
        let is_dense = vertices <= MAX_VERTICES
            && vertices.pow(2) as u64 <= MAX_CELLS_PER_EDGE * instance.edges;
        (is_dense && tuning.accelerators.has(Self::ACCELERATOR))
            .then(|| tuning.price * remaining.all_edges())
    }

    pub async fn of(instance: &Instance<'_>, remaining: &Bands) -> Result<Self> {
        let (team, vertices) = (instance.team, instance.vertices());
        let cells = team.common(|| Table32::zeroed(vertices * vertices));
        let matrix = Self {
            cells,
            vertices,
            is_directed: instance.is_directed(),
        };
        for vertex in team
            .part(vertices)
            .map(|index| Position::new(index as usize))
        {
            matrix.set([vertex; 2], 0.0);
        }
        let others = Vec::from_iter((0..team.teams()).filter(|&other| other != team.number()));
        let mut outgoing = team.comm.bulk();
        for edge in warmed(remaining.iter().flatten()).flatten() {
            let (edge, _) = instance.place(edge);
            matrix.set(edge.ends(), bound(instance.limits, edge.weight));
            others
                .iter()
                .for_each(|&other| outgoing.push(team.partner_in(other), edge.raw()));
        }
        for edge in team.comm.deliver(outgoing).await?.flatten() {
            matrix.set(edge.typed().ends(), bound(instance.limits, edge.weight));
        }
        team.wait().await.map(|()| matrix)
    }

    #[inline]
    fn cell(&self, [source, target]: [Position; 2]) -> u32 {
        (target.index() * self.vertices + source.index()) as u32
    }

    #[inline]
    fn set(&self, [a, b]: [Position; 2], bound: f64) {
        let bits = f32::INFINITY.to_bits() - round_up(bound).to_bits();
        self.cells.set(self.cell([a, b]), bits);
        if !self.is_directed {
            self.cells.set(self.cell([b, a]), bits);
        }
    }

    /// The cell of the edge between the `tip` of a walk on one side and the `far` end. An undirected one
    /// is read from the far end's row, where the cells of near tips are near each other.
    #[inline]
    fn cell_from(&self, side: usize, tip: Position, far: Position) -> u32 {
        self.cell(if side == BACKWARD && self.is_directed {
            [far, tip]
        } else {
            [tip, far]
        })
    }

    #[inline]
    fn get(&self, cell: u32) -> f64 {
        f32::from_bits(f32::INFINITY.to_bits() - self.cells.get(cell)).into()
    }
}

impl EdgeFilter for WeightMatrix {
    const ACCELERATOR: Accelerator = Accelerator::WeightMatrix;

    #[inline]
    fn prefetch(&self, _: &View<'_, Position>, edge: &Edge<Position>) {
        self.cells.prefetch(self.cell_from(FORWARD, edge.a, edge.b));
        self.cells
            .prefetch(self.cell_from(BACKWARD, edge.b, edge.a));
    }

    #[inline]
    fn is_spanned(
        &self,
        spanner: &View<'_, Position>,
        edge: &Edge<Position>,
        limits: Limits,
        work: &mut f64,
    ) -> bool {
        let (limit, own_bound) = (limits.of(edge.weight).surely, bound(limits, edge.weight));
        // For each side, the last two vertices of its walk and its length, until it is stuck.
        let mut walks = edge.ends().map(|end| Some((end, end, 0.0)));
        for side in [FORWARD, BACKWARD].into_iter().cycle().take(2 * MAX_STEPS) {
            let Some((previous, tip, walked)) = walks[side].take() else {
                continue;
            };
            let (far, mut best) = (edge.ends()[1 - side], f64::INFINITY);
            for arc in spanner.neighbors(side, tip) {
                *work += 0.25;
                let (walked, rest) = (
                    walked + arc.weight,
                    self.get(self.cell_from(side, arc.vertex, far)),
                );
                if walked + rest <= limit && rest < own_bound {
                    return true;
                } else if walked + rest < best && arc.vertex != previous {
                    best = walked + rest;
                    // Among points, no way onward is shorter than the edge itself.
                    let has_hope = walked + rest / limits.stretch <= limit;
                    walks[side] = has_hope.then_some((tip, arc.vertex, walked));
                }
            }
        }
        false
    }
}
