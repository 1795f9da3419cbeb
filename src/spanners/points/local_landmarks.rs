//! A few recent shortest-path trees, whose roots are landmarks for the pairs of the points near them.
//!
//! Cones cannot close across a gap, or through the hollow of a surface, so a point there may have very many
//! open pairs. One tree settles them all, and most of those of the next points too.

use super::landmark_table::LandmarkTable;
use crate::geometry::kd_tree::KdTree;
use crate::graph::ids::Position;
use crate::paths::adjacency::neighbors::{Adjacency, FORWARD};
use crate::paths::search::astar::AStar;

/// Each takes four bytes a point, and is looked up for each pair. More saved nothing.
const TREES: usize = 4;

struct Tree {
    search: AStar<Position>,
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
        let distances = self.trees.iter().map(|tree| tree.search.reached(point));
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
            .any(|&(tree, distance)| distance + self.trees[tree].search.reached(other) <= bound)
    }

    /// This is not proof against rounding, and serves only to choose a way.
    pub fn is_beyond(&self, other: Position, bound: f64) -> bool {
        self.near.iter().any(|&(tree, distance)| {
            let Tree { search, radius } = &self.trees[tree];
            radius.is_some_and(|radius| search.reached(other).min(radius) - distance > bound)
        })
    }

    /// Takes note of `work` that a tree might have spared, and says whether such work has now paid for one.
    pub fn earn(&mut self, work: u64) -> bool {
        self.credit += work;
        self.credit >= self.price
    }

    /// Grows a tree as far as the credit lasts, in place of the oldest, and returns whether it reached its radius.
    /// If so, it is offered to the team's table too. [`Self::look_from`] must follow.
    pub fn grow(
        &mut self,
        graph: &impl Adjacency<Position>,
        (table, kd_tree): (&LandmarkTable, &KdTree),
        (root, radius): (Position, f64),
    ) -> bool {
        let oldest = (self.trees.len() == TREES)
            .then(|| self.trees.pop())
            .flatten();
        let mut search = oldest.map_or_else(|| AStar::new(graph.vertices()), |tree| tree.search);
        let (mut work, mut reached) = (0, 0);
        let is_whole = search.explore(graph, (root, radius), |vertex, _| {
            work += 1 + graph.degree(FORWARD, vertex) as u64;
            reached += 1;
            work < self.credit
        });
        if is_whole {
            table.offer(kd_tree, reached, |point| search.reached(point));
        }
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
        is_whole
    }
}
