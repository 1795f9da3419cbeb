//! Listing the open pairs of one point.
//!
//! Most points have a few, which are cheap to search for. Where they are many or dear, trees are grown to drop
//! those that are spanned.

use std::ops::Range;

use super::{Lister, has_path};
use crate::geometry::kd_tree::Node;
use crate::geometry::sites::Pair;
use crate::graph::ids::Position;
use crate::paths::adjacency::neighbors::Adjacency;
use crate::paths::search::astar::AStar;
use crate::spanners::points::found::Overflow;
use crate::spanners::points::local_landmarks::Growth;
use crate::spanners::points::range_query::{Context, RangeQuery};

/// Where a point's next tree is grown from.
#[derive(Clone, Copy, PartialEq)]
enum Root {
    /// The middle of the way that a search for one of its pairs took, until it had gained enough. Paths from far
    /// around pass near there.
    OnPath,
    /// The point itself, which settles all its pairs.
    AtPoint,
}

impl Lister {
    /// The length below which the point has now listed all its pairs, and the new ones.
    ///
    /// The query stops at a crowd, and is run again in one of three ways: after a new tree, with
    /// a higher limit to earn a tree, or for the nearest pairs only, which cannot fail. This ends, as a point gets
    /// at most two whole trees and the limit grows fourfold.
    pub fn list_point(
        &mut self,
        graph: &impl Adjacency<Position>,
        search: &mut AStar<Position>,
        context: Context<'_>,
        (leaf, point): (Node, Position),
        lengths: Range<f64>,
    ) -> (f64, &[Pair]) {
        let Context { sites, stretch, .. } = context;
        context.open.read(point, &mut self.own_cells);
        // `next_root` is `None` once the point is to get no further tree.
        let (mut overflow, mut next_root) = (Overflow::Stop(self.crowd), Some(Root::OnPath));
        loop {
            self.landmarks.look_from(point);
            let (landmarks, own_cells) = (&self.landmarks, &self.own_cells[..]);
            let query = RangeQuery {
                context,
                landmarks,
                point,
                leaf,
                own_cells,
            };
            self.found.reset(lengths.clone(), overflow);
            let listed = query.run(&mut self.found);

            let mut in_doubt = (self.found.pairs.iter())
                .filter(|&&([_, other], length)| !landmarks.is_beyond(other, stretch * length));
            let sample = in_doubt.next().filter(|_| next_root.is_some()).copied();
            let count = sample.map_or(0, |_| 1 + in_doubt.count());
            if let Some(pair) = sample {
                self.learn_cost(graph, search, (sites, stretch), pair, count);
            }
            let wants_tree = match listed {
                Some(_) => count > 0 && self.are_searches_dear(),
                None => 2 * count >= self.found.pairs.len(),
            };
            if wants_tree && self.earn(count) {
                let on_path = sample.filter(|&pair| {
                    next_root == Some(Root::OnPath)
                        && has_path(graph, search, (sites, stretch), pair)
                });
                let root = on_path.map_or(point, |_| search.midpoint().0);
                if self.grow_tree(graph, context, root, lengths.end) != Growth::CutShort {
                    (overflow, next_root) =
                        (Overflow::Stop(self.crowd), on_path.map(|_| Root::AtPoint));
                    continue;
                }
            }
            match listed {
                Some(listed) => return (listed, &self.found.pairs),
                None if wants_tree => overflow = Overflow::Stop(4 * self.found.pairs.len()),
                None => (overflow, next_root) = (Overflow::KeepNearest(self.crowd / 4), None),
            }
        }
    }
}
