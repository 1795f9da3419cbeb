//! A few recent shortest-path trees, whose roots are landmarks for the pairs of the points near them.
//!
//! Cones cannot close across a gap, or through the hollow of a surface, so a point there may have very many
//! open pairs. One tree settles them all, and most of those of the next points too.

use super::landmark_table::LandmarkTable;
use crate::geometry::kd_tree::KdTree;
use crate::graph::ids::Position;
use crate::paths::adjacency::neighbors::Adjacency;
use crate::paths::search::dijkstra::Dijkstra;
use crate::paths::search::reached::Sparse;

/// Each takes four bytes a point, and is looked up for each pair. More saved nothing.
const TREES: usize = 4;

/// A tree is hundreds of edges deep, so its queue's buckets cover the radius in so many turns. Wider
/// buckets would have vertices expanded twice.
const TURNS_PER_RADIUS: f64 = 4.0;

/// What became of a new tree.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Growth {
    /// The credit ran out before it reached its radius.
    CutShort,
    /// It is whole, but too small or too early for the team's table.
    Local,
    InTable,
}

struct Tree {
    search: Dijkstra<Position, Sparse<Position>>,
    /// If it was grown to its full radius in the graph as it is now, that radius.
    radius: Option<f64>,
}

/// One worker's trees, the latest first.
#[derive(Default)]
pub(super) struct LocalLandmarks {
    trees: Vec<Tree>,
    /// The trees that reach the current point, each with its distance to that.
    near: Vec<(usize, f64)>,
    /// The work that new trees may take, for the searches that they would have spared. And the work that the
    /// next tree is expected to need.
    credit: u64,
    price: u64,
}

impl LocalLandmarks {
    /// The graph may have gained edges. Upper bounds still hold.
    pub fn outdate(&mut self) {
        self.trees.iter_mut().for_each(|tree| tree.radius = None);
    }

    /// Has the bounds be for the distances from `point`.
    #[inline]
    pub fn look_from(&mut self, point: Position) {
        self.near.clear();
        let distances = self.trees.iter().map(|tree| tree.search.distance(point));
        self.near.extend(
            distances
                .enumerate()
                .filter(|(_, distance)| distance.is_finite()),
        );
    }

    #[inline(always)]
    pub fn are_near(&self) -> bool {
        !self.near.is_empty()
    }

    #[inline(always)]
    pub fn is_within(&self, other: Position, bound: f64) -> bool {
        (self.near.iter())
            .any(|&(tree, distance)| distance + self.trees[tree].search.distance(other) <= bound)
    }

    /// As [`Self::is_within`], for a pair that need not have the current point.
    pub fn are_within(&self, [a, b]: [Position; 2], bound: f64) -> bool {
        (self.trees.iter()).any(|tree| tree.search.distance(a) + tree.search.distance(b) <= bound)
    }

    /// This is not proof against rounding, and serves only to choose a way.
    pub fn is_beyond(&self, other: Position, bound: f64) -> bool {
        self.near.iter().any(|&(tree, distance)| {
            let Tree { search, radius } = &self.trees[tree];
            radius.is_some_and(|radius| search.distance(other).min(radius) - distance > bound)
        })
    }

    /// Takes note of `work` that a tree might have spared, and says whether such work has now paid for one.
    pub fn earn(&mut self, work: u64) -> bool {
        self.credit += work;
        self.credit >= self.price
    }

    /// Grows a tree as far as the credit lasts, in place of the oldest. If it reaches its radius, it is
    /// offered to the team's table too. [`Self::look_from`] must follow.
    pub fn grow(
        &mut self,
        graph: &impl Adjacency<Position>,
        (table, kd_tree): (&LandmarkTable, &KdTree),
        (root, radius): (Position, f64),
    ) -> Growth {
        let oldest = (self.trees.len() == TREES)
            .then(|| self.trees.pop())
            .flatten();
        let mut search = oldest.map_or_else(
            || Dijkstra::new(Sparse::new(graph.vertices())),
            |tree| tree.search,
        );
        let before = search.work();
        search.start(root, radius, radius / TURNS_PER_RADIUS);
        let is_whole = search.exhaust_within(graph, self.credit);
        let (work, reached) = (search.work() - before, search.reached().len());

        let growth = match is_whole {
            true if table.offer(kd_tree, reached, |point| search.distance(point)) => {
                Growth::InTable
            }
            true => Growth::Local,
            false => Growth::CutShort,
        };
        (self.credit, self.price) = (
            self.credit.saturating_sub(work),
            if is_whole { work } else { 2 * work },
        );
        self.trees.insert(
            0,
            Tree {
                search,
                radius: is_whole.then_some(radius),
            },
        );
        growth
    }
}
