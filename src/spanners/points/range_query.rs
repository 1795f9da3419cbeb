//! Finding one point's open pairs within a range of lengths, in the k-d tree.

use super::found::Found;
use super::landmark_table::LandmarkTable;
use super::local_landmarks::LocalLandmarks;
use super::open_cells::OpenCells;
use crate::geometry::kd_tree::{KdTree, Node};
use crate::geometry::sites::Sites;
use crate::geometry::space::{Frame, squared_chord};
use crate::graph::ids::{Id, Position};

/// What all queries of one step share.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub sites: &'a Sites,
    pub tree: &'a KdTree,
    pub open: &'a OpenCells<'a>,
    pub table: &'a LandmarkTable,
    pub stretch: f64,
}

/// The pairs of a point with later ones that are open at both ends, and that no landmark shows to be spanned.
pub(super) struct RangeQuery<'a> {
    pub context: Context<'a>,
    /// The worker's own landmarks, which look from the point.
    pub landmarks: &'a LocalLandmarks,
    /// The point, its leaf, and its open cells.
    pub point: Position,
    pub leaf: Node,
    pub own_cells: &'a [u64],
}

struct Traversal<'a> {
    query: &'a RangeQuery<'a>,
    frame: Frame,
    /// No pair beyond the range has a chord with a smaller square.
    next_square: f64,
    /// Only then does it pay to work out the directions of nodes.
    is_mostly_closed: bool,
    found: &'a mut Found,
}

impl RangeQuery<'_> {
    /// Fills `found`. Unless it stopped, it returns a length below which it has missed no pair: the end of
    /// the range or more, or less if it kept only the nearest.
    #[inline]
    pub fn run(&self, found: &mut Found) -> Option<f64> {
        let (space, end) = (self.context.sites.space, found.lengths.end);
        let open_cells: usize = self
            .own_cells
            .iter()
            .map(|word| word.count_ones() as usize)
            .sum();
        let mut traversal = Traversal {
            query: self,
            frame: space.frame(self.context.sites.vectors[self.point]),
            next_square: f64::INFINITY,
            is_mostly_closed: 2 * open_cells < 64 * self.own_cells.len(),
            found,
        };
        traversal.scan(self.leaf)?;
        KdTree::nodes_after(self.leaf).try_for_each(|node| traversal.visit(node))?;
        Some(match traversal.found.lengths.end {
            lowered if lowered < end => lowered,
            _ => space.least_length(traversal.next_square).max(end),
        })
    }
}

impl Traversal<'_> {
    fn visit(&mut self, node: Node) -> Option<()> {
        let query = self.query;
        let bounds = query.context.tree.bounds(node);
        let [near, far] = bounds.squared_chords(self.frame.origin);
        let is_beyond = near > self.found.squares[1];
        if far < self.found.squares[0] || is_beyond && near >= self.next_square {
            return Some(());
        }
        if self.is_mostly_closed
            && near > 0.0
            && !(query.context.open).may_face(query.own_cells, &self.frame, bounds)
        {
            return Some(());
        }
        if is_beyond {
            self.next_square = near;
            Some(())
        } else if query.landmarks.are_near() && self.is_spanned_by_middle(node, near) {
            Some(())
        } else if query.context.tree.is_leaf(node) {
            self.scan(node)
        } else {
            self.visit(2 * node)?;
            self.visit(2 * node + 1)
        }
    }

    /// Whether a path to one point of a node serves all its active ones, as the pairs among them are shorter.
    /// `near` is the square of the least chord to those.
    fn is_spanned_by_middle(&self, node: Node, near: f64) -> bool {
        let (
            Context {
                sites,
                tree,
                stretch,
                ..
            },
            landmarks,
        ) = (self.query.context, self.query.landmarks);
        let middle = Position::new(tree.range(node).start.midpoint(tree.range(node).end));
        let radius = sites
            .space
            .greatest_length(tree.bounds(node).squared_chords(sites.vectors[middle])[1]);
        let longest = sites.space.least_length(near) + 2.0 * radius;
        let gain = sites.space.least_length(near) - radius - sites.margin(longest);
        gain > 0.0 && landmarks.is_within(middle, stretch * gain)
    }

    #[inline(always)]
    fn scan(&mut self, leaf: Node) -> Option<()> {
        let RangeQuery {
            context,
            landmarks,
            point,
            own_cells,
            ..
        } = *self.query;
        let Context {
            sites,
            tree,
            open,
            stretch,
            ..
        } = context;

        for other in tree.active_in(leaf).map(Position::new) {
            let vector = sites.vectors[other];
            let square = squared_chord(self.frame.origin, vector);
            let is_beyond = square > self.found.squares[1];
            if (other <= point) | (square < self.found.squares[0]) | is_beyond {
                let is_next = is_beyond & (other > point) & (square < self.next_square);
                self.next_square = if is_next { square } else { self.next_square };
                continue;
            }
            let (word, bit) = open.cells.cell_of(self.frame.towards(vector));
            if own_cells[word] & bit == 0 || !open.is_open(other, self.frame.origin) {
                continue;
            }
            let length = sites.space.length(self.frame.origin, vector);
            let limit = sites.safe_limit(length, stretch);
            if length >= self.found.lengths.end {
                // It is just beyond the range, so the point may not sleep past the range's end.
                self.next_square = 0.0;
            } else if length >= self.found.lengths.start && !landmarks.is_within(other, limit) {
                self.found.push(([point, other], length))?;
            }
        }
        Some(())
    }
}
