//! Listing the open pairs of all points of a leaf at once, where the team's landmark table reaches them.
//!
//! A crowd that the table leaves is taken to be beyond the stretch. Only its nearest pairs are listed, and by
//! the time that the frontier comes to them, an edge nearby has usually spanned them all. But one of them is
//! sampled. If it has a clearly shorter path, the table lacks a landmark there, and a tree is grown from the middle
//! of that path once the searches that such crowds would take have paid for it.

use super::Lister;
use crate::geometry::kd_tree::Node;
use crate::geometry::sites::Pair;
use crate::graph::ids::Position;
use crate::paths::adjacency::neighbors::Adjacency;
use crate::paths::search::astar::AStar;
use crate::spanners::points::found::Overflow;
use crate::spanners::points::landmark_table::Region;
use crate::spanners::points::leaf_query::{LeafQuery, Member};
use crate::spanners::points::local_landmarks::Growth;
use crate::spanners::points::range_query::Context;

/// A leaf lists only its nearest pairs, one for so many of those that make a crowd. Searches are dear here, but so is
/// listing again for every few edges, of which a low stretch needs many.
const CROWD_PER_NEAREST: usize = 8;

/// A path of at most this part of its limit is one that a landmark close to it would show.
const CLEARLY_SHORTER: f64 = 0.97;

/// After a sample without such a path, so many crowds are taken on trust. That search paid for its whole ellipse.
const TRUSTED_CROWDS: usize = 16;

/// A tree serves the paths that have its root in their middle, give or take a tenth.
const LONGER_HALF: f64 = 0.6;

/// The most trees that one call grows.
const MOST_TREES: usize = 4;

impl Lister {
    /// Lists the pairs of a leaf's `points` up to an `end`. Each point comes with the length below which it has
    /// listed its own already. Returns the length below which all have now listed, and the new pairs; or `None`
    /// if the table does not serve this leaf.
    pub fn list_leaf(
        &mut self,
        graph: &impl Adjacency<Position>,
        search: &mut AStar<Position>,
        context: Context<'_>,
        (leaf, points): (Node, impl Iterator<Item = (Position, f64)> + Clone),
        end: f64,
    ) -> Option<(f64, &[Pair])> {
        let sites = context.sites;
        if !context.table.read()?.reach(Region::Node(leaf)) {
            return None;
        }
        let mut cells = Vec::new();
        for (point, _) in points.clone() {
            context.open.read(point, &mut self.own_cells);
            cells.extend(&self.own_cells);
        }
        let member = |((point, listed), cells)| Member {
            point,
            frame: sites.space.frame(sites.vectors[point]),
            cells,
            listed,
        };
        let members = Vec::from_iter(points.zip(cells.chunks(self.own_cells.len())).map(member));
        let start = members.iter().fold(end, |x, member| x.min(member.listed));
        for trees in 0..=MOST_TREES {
            self.found.reset(
                start..end,
                Overflow::KeepNearest(self.crowd / CROWD_PER_NEAREST),
            );
            LeafQuery::find(context, (leaf, &members), &mut self.found);
            if self.found.lengths.end >= end || trees == MOST_TREES {
                break;
            }
            match self.mend_table(graph, search, context, (members.len(), end)) {
                None | Some(Growth::CutShort) => break,
                // Only a point's own query looks at the worker's trees.
                Some(Growth::Local) => return None,
                Some(Growth::InTable) => {}
            }
        }
        Some((self.found.lengths.end, &self.found.pairs))
    }

    /// Grows a tree for the crowd that so many `points` have just found, if one is lacking and has been paid for.
    fn mend_table(
        &mut self,
        graph: &impl Adjacency<Position>,
        search: &mut AStar<Position>,
        context: Context<'_>,
        (points, end): (usize, f64),
    ) -> Option<Growth> {
        if self.trusted_crowds > 0 {
            self.trusted_crowds -= 1;
            return None;
        }
        // This search may not stop early, as shorter pairs than this one can still be beyond the stretch.
        let ((ends, length), before) = (self.found.pairs[0], search.work);
        let limit = CLEARLY_SHORTER * context.stretch * length;
        let distance = search.distance_up_to(graph, context.sites, ends, limit);
        self.learn_work(search.work - before);
        if distance.is_none() {
            self.trusted_crowds = TRUSTED_CROWDS;
            return None;
        }
        let (root, half) = search.midpoint();
        let length = (LONGER_HALF * end).max(half / context.stretch);
        (self.earn(points * self.crowd)).then(|| self.grow_tree(graph, context, root, length))
    }
}
