//! For each point, the directions in which it may still need an edge.
//!
//! Suppose that all pairs shorter than (p, z) are within the stretch t, and that a path of length d leads
//! from p to some q. Then (p, z) is within the stretch if d + t·|qz| ≤ t·|pz|. With a = |pq| and
//! s = d / (t·a), that holds for every z at a length of R or more whose angle α from q has
//! cos α ≥ s + a(1 − s²) / 2R. So one path *closes* a whole cone of directions, for all longer pairs. The same
//! holds on the sphere, where the third side of a triangle is no longer than in the plane.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use crate::geometry::cells::{Cells, Cone};
use crate::geometry::kd_tree::BoundingBox;
use crate::geometry::sites::Sites;
use crate::geometry::space::{Frame, Vector};
use crate::graph::ids::{Id, Position};
use crate::paths::adjacency::neighbors::{Adjacency, FORWARD};
use crate::paths::search::astar::AStar;
use crate::runtime::table::Table;
use crate::runtime::team::Team;

/// The pairs that cones are closed for.
#[derive(Clone, Copy)]
pub(super) struct Scope {
    pub stretch: f64,
    pub shortest: f64,
    /// What a path to a near point gains must be more than the rounding of a pair's length, so no cone holds
    /// for pairs of every length.
    pub longest: f64,
}

/// A team shares these.
pub(super) struct OpenCells<'a> {
    sites: &'a Sites,
    pub cells: Arc<Cells>,
    /// The cells that are closed, so that zeros are all open.
    closed: Arc<Table<u64>>,
}

impl<'a> OpenCells<'a> {
    /// All cells are open. They are narrow enough for this stretch and any greater one.
    pub fn new(team: &Team, sites: &'a Sites, stretch: f64) -> Self {
        let cells = team.common(|| Cells::for_cones(sites.space, libm::acos(1.0 / stretch)));
        let closed = team.common(|| Table::zeroed(sites.len() * cells.words()));
        Self {
            sites,
            cells,
            closed,
        }
    }

    #[inline(always)]
    fn word(&self, point: Position, word: usize) -> u64 {
        !self.closed.all()[point.index() * self.cells.words() + word].load(Relaxed)
    }

    /// Copies a point's open cells into `set`.
    #[inline(always)]
    pub fn read(&self, point: Position, set: &mut Vec<u64>) {
        set.clear();
        set.extend((0..self.cells.words()).map(|word| self.word(point, word)));
    }

    pub fn write(&self, point: Position, set: &[u64]) {
        let words = &self.closed.all()[point.index() * set.len()..];
        (words.iter().zip(set)).for_each(|(word, open)| word.store(!open, Relaxed));
    }

    #[inline(always)]
    pub fn has_any(&self, point: Position) -> bool {
        (0..self.cells.words()).any(|word| self.word(point, word) != 0)
    }

    /// Whether the direction from `point` towards a vector is open.
    #[inline(always)]
    pub fn is_open(&self, point: Position, towards: Vector) -> bool {
        let frame = self.sites.space.frame(self.sites.vectors[point]);
        let (word, bit) = self.cells.cell_of(frame.towards(towards));
        self.word(point, word) & bit != 0
    }

    /// Whether any cell of a `set` may point into a box, from the origin of the set's `frame`.
    #[inline(always)]
    pub fn may_face(&self, set: &[u64], frame: &Frame, bounds: &BoundingBox) -> bool {
        let (centre, radius) = bounds.ball();
        Cone::around(frame.towards(centre), radius).is_none_or(|cone| self.cells.meets(set, &cone))
    }

    /// Takes out of `set` the cells of a point that the paths to its nearest vertices close.
    #[inline]
    pub fn close(
        &self,
        graph: &impl Adjacency<Position>,
        search: &mut AStar<Position>,
        (point, set): (Position, &mut [u64]),
        Scope {
            stretch,
            shortest,
            longest,
        }: Scope,
    ) {
        let sites = self.sites;
        let (frame, margin) = (
            sites.space.frame(sites.vectors[point]),
            stretch * sites.margin(longest),
        );
        let half_inverse = 0.5 / shortest;
        // Most points close all their cells sooner. One at the rim of the points never will, so the search
        // has a budget. Like its radius below, that only trades time here for pairs listed later.
        let mut vertices_left = 12 * graph.degree(FORWARD, point) + 60;
        let see = |vertex: Position, distance: f64| {
            let vector = sites.vectors[vertex];
            let a = sites.space.length(frame.origin, vector);
            let s = (distance + margin) / (stretch * a);
            let cos = s + a * (1.0 - s * s) * half_inverse;
            if s < 1.0
                && let Some(cone) = Cone::inside(frame.towards(vector), cos)
            {
                self.cells.remove(set, &cone);
            }
            vertices_left -= 1;
            vertices_left > 0 && set.iter().any(|&word| word != 0)
        };
        // The cone of a vertex that is further away is too narrow to hold a cell.
        let ball = (point, 0.8 * stretch * shortest);
        search.spread(graph, ball, see);
    }
}
