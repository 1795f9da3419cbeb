//! Finding one point's open pairs within a range of lengths, in the k-d tree.

use std::ops::Range;

use super::landmark_table::{Bounds, LandmarkTable};
use super::local_landmarks::LocalLandmarks;
use super::open_cells::OpenCells;
use crate::geometry::cells::Cone;
use crate::geometry::kd_tree::{KdTree, Node};
use crate::geometry::sites::Sites;
use crate::geometry::space::{Frame, squared_chord};
use crate::graph::ids::{Id, Position};

/// What to do when a query has found more than so many pairs.
#[derive(Clone, Copy)]
pub(super) enum Overflow {
    Stop(usize),
    /// Lower the end of the range until only these, and any that tie with them, are left. That is done again
    /// whenever they have doubled.
    KeepNearest(usize),
}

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
    /// The worker's own landmarks, and any bounds from the team's table. Both look from the point.
    pub landmarks: &'a LocalLandmarks,
    pub by_table: Option<&'a Bounds<'a>>,
    /// The point, its leaf, and its open cells.
    pub point: Position,
    pub leaf: Node,
    pub own_cells: &'a [u64],
}

struct Traversal<'a> {
    query: &'a RangeQuery<'a>,
    frame: Frame,
    lengths: Range<f64>,
    /// The squares of all chords in that range are between these.
    squares: [f64; 2],
    /// No pair beyond the range has a chord with a smaller square.
    next_square: f64,
    overflow: Overflow,
    /// The number of pairs at which it overflows.
    capacity: usize,
    /// Only then does it pay to work out the directions of nodes.
    is_mostly_closed: bool,
    found: &'a mut Vec<(f64, Position)>,
}

impl RangeQuery<'_> {
    /// Fills `found` with the other ends and their lengths. Unless it stopped, it returns a length below which
    /// it has missed no pair: the end of the range or more, or less if it kept only the nearest.
    #[inline]
    pub fn run(
        &self,
        lengths: Range<f64>,
        overflow: Overflow,
        found: &mut Vec<(f64, Position)>,
    ) -> Option<f64> {
        let (space, end) = (self.context.sites.space, lengths.end);
        let open_cells: usize = self
            .own_cells
            .iter()
            .map(|word| word.count_ones() as usize)
            .sum();
        found.clear();
        let mut traversal = Traversal {
            query: self,
            frame: space.frame(self.context.sites.vectors[self.point]),
            squares: [
                space.squared_chords(lengths.start)[0],
                space.squared_chords(end)[1],
            ],
            lengths,
            next_square: f64::INFINITY,
            overflow,
            capacity: match overflow {
                Overflow::Stop(most) | Overflow::KeepNearest(most) => most,
            },
            is_mostly_closed: 2 * open_cells < 64 * self.own_cells.len(),
            found,
        };
        traversal.scan(self.leaf)?;
        KdTree::nodes_after(self.leaf).try_for_each(|node| traversal.visit(node))?;
        Some(match traversal.lengths.end {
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
        let is_beyond = near > self.squares[1];
        if far < self.squares[0] || is_beyond && near >= self.next_square {
            return Some(());
        }
        if !is_beyond && self.is_spanned_by_table(node, [near, far]) {
            return Some(());
        }
        if self.is_mostly_closed && near > 0.0 {
            let (centre, radius) = bounds.ball();
            let cone = Cone::around(self.frame.towards(centre), radius);
            if cone.is_some_and(|cone| !query.context.open.cells.meets(query.own_cells, &cone)) {
                return Some(());
            }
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

    /// Whether the table has all active points of a node within the limit of the shortest pair that is looked
    /// for there. The squares of the chords to those points are from `near` to `far`.
    #[inline(always)]
    fn is_spanned_by_table(&self, node: Node, [near, far]: [f64; 2]) -> bool {
        let Context { sites, stretch, .. } = self.query.context;
        self.query.by_table.is_some_and(|bounds| {
            let shortest = sites.space.least_length(near).max(self.lengths.start);
            let margin = sites.margin(sites.space.greatest_length(far));
            bounds.are_within(node, stretch * (shortest - margin))
        })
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
            by_table,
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
            let is_beyond = square > self.squares[1];
            if (other <= point) | (square < self.squares[0]) | is_beyond {
                let is_next = is_beyond & (other > point) & (square < self.next_square);
                self.next_square = if is_next { square } else { self.next_square };
                continue;
            }
            let (word, bit) = open.cells.cell_of(self.frame.towards(vector));
            if own_cells[word] & bit == 0 || !open.is_open(other, self.frame.origin) {
                continue;
            }
            let length = sites.space.length(self.frame.origin, vector);
            let limit = stretch * (length - sites.margin(length));
            if length >= self.lengths.end {
                // It is just beyond the range, so the point may not sleep past the range's end.
                self.next_square = 0.0;
            } else if length >= self.lengths.start
                && !by_table.is_some_and(|bounds| bounds.is_within(other, limit))
                && !landmarks.is_within(other, limit)
            {
                self.found.push((length, other));
                if self.found.len() > self.capacity {
                    self.make_room()?;
                }
            }
        }
        Some(())
    }

    #[cold]
    fn make_room(&mut self) -> Option<()> {
        let Overflow::KeepNearest(count) = self.overflow else {
            return None;
        };
        let (_, &mut (last, _), _) =
            (self.found).select_nth_unstable_by(count - 1, |x, y| x.0.total_cmp(&y.0));
        self.found.retain(|&(length, _)| length <= last);
        self.lengths.end = last.next_up();
        self.squares[1] = self.query.context.sites.space.squared_chords(last)[1];
        self.capacity = 2 * self.found.len();
        Some(())
    }
}
