//! Shortest-path trees from a few recent points, which bound the distances of the points near them.
//!
//! Cones cannot close across a gap, or through the hollow of a surface, so a point there may have very many
//! open pairs. One tree settles them all, and most of those of the next points too.

use crate::graph::ids::Position;
use crate::paths::adjacency::neighbors::Adjacency;
use crate::paths::search::astar::AStar;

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
    /// The vertices that new trees may settle, for the searches that they would have spared. And those that the
    /// next tree is expected to need.
    credit: usize,
    price: usize,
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

    /// Takes note that so many pairs are in doubt, and grows a tree from `point` if such pairs have by now paid
    /// for one. Returns whether it has a whole tree.
    pub fn offer(
        &mut self,
        graph: &impl Adjacency<Position>,
        (point, radius): (Position, f64),
        pairs: usize,
    ) -> bool {
        self.credit += pairs * 32;
        if self.credit < self.price {
            return false;
        }
        let oldest = (self.trees.len() == 4).then(|| self.trees.pop()).flatten();
        let mut search = oldest.map_or_else(|| AStar::new(graph.vertices()), |tree| tree.search);
        let mut settled = 0;
        let is_whole = search.explore(graph, (point, radius), |_, _| {
            settled += 1;
            settled < self.credit
        });
        (self.credit, self.price) = (
            self.credit - settled,
            if is_whole { settled } else { 2 * settled },
        );
        self.trees.insert(
            0,
            Tree {
                search,
                radius: is_whole.then_some(radius),
            },
        );
        self.look_from(point);
        is_whole
    }
}
