//! Finding the open pairs of all points of a leaf at once, by a dual-tree traversal with the landmark table.
//!
//! **Guarantee.** A pair is left out only if it is closed at one end, or a path by way of a landmark spans it.
//!
//! Where the [table](super::landmark_table) is in use, a point has thousands of open pairs, nearly all spanned, and
//! the points next to it have much the same ones. So a *group* of points goes down the k-d tree together, and is
//! split into single points only at a leaf, or at a node whose box is smaller than the group's.

use std::slice::from_ref;

use super::found::Found;
use super::landmark_table::{Reader, Region};
use super::range_query::Context;
use crate::geometry::kd_tree::{BoundingBox, KdTree, Node};
use crate::geometry::space::{Frame, dot, minus, squared_chord};
use crate::graph::ids::{Id, Position};

/// A point of the leaf.
pub(super) struct Member<'a> {
    pub point: Position,
    pub frame: Frame,
    /// Its open cells.
    pub cells: &'a [u64],
    /// It has listed its pairs below this length already.
    pub listed: f64,
}

/// Some members, with a box and a region in the table that hold them all.
#[derive(Clone, Copy)]
struct Group<'a> {
    members: &'a [Member<'a>],
    bounds: &'a BoundingBox,
    region: Region,
}

pub(super) struct LeafQuery<'a> {
    context: Context<'a>,
    table: Reader<'a>,
    found: &'a mut Found,
}

impl<'a> LeafQuery<'a> {
    /// Finds the pairs of a leaf's `members` with all later points. The table must be in use, and `found` must
    /// keep the nearest pairs when it overflows.
    pub fn find(
        context: Context<'a>,
        (leaf, members): (Node, &[Member<'_>]),
        found: &'a mut Found,
    ) {
        #[cfg(test)]
        QUERIES.set(QUERIES.get() + 1);
        let mut query = Self {
            context,
            table: context.table.read().expect("the table is in use"),
            found,
        };
        let group = Group {
            members,
            bounds: context.tree.bounds(leaf),
            region: Region::Node(leaf),
        };
        members.iter().for_each(|member| query.scan(member, leaf));
        KdTree::nodes_after(leaf).for_each(|node| query.visit(group, node));
    }

    fn visit(&mut self, mut group: Group<'_>, node: Node) {
        let Context {
            sites,
            tree,
            open,
            stretch,
            ..
        } = self.context;
        let bounds = tree.bounds(node);
        let [near, far] = bounds.squared_chords_from(group.bounds);
        if far < self.found.squares[0] || near > self.found.squares[1] {
            return;
        }
        let margin = sites.margin(sites.space.greatest_length(far));
        let shortest = sites.space.least_length(near).max(self.found.lengths.start);
        let regions = [group.region, Region::Node(node)];
        let is_spanned = match tree.is_leaf(node) && group.members.len() > 1 {
            true => self.is_spanned_along_axis(group, node, margin),
            false => self
                .table
                .are_within(regions, stretch * (shortest - margin)),
        };
        if is_spanned {
            return;
        }
        // It is enough to know of one member that needs the node, so the others are not asked.
        let faces = |member: &Member<'_>| open.may_face(member.cells, &member.frame, bounds);
        let Some(first) = group.members.iter().position(faces) else {
            return;
        };
        group.members = &group.members[first..];

        if tree.is_leaf(node) {
            group
                .members
                .iter()
                .for_each(|member| self.scan(member, node));
        } else if group.bounds.diagonal() > bounds.diagonal() {
            for member in group.members {
                let single = Group {
                    members: from_ref(member),
                    bounds: &BoundingBox::of([member.frame.origin].into_iter()),
                    region: Region::Point(member.point),
                };
                self.visit(single, node);
            }
        } else {
            // The nearer child goes first, as a crowd there may shorten the range.
            let near = |child| tree.bounds(child).squared_chords_from(group.bounds)[0];
            let first = 2 * node + usize::from(near(2 * node + 1) < near(2 * node));
            self.visit(group, first);
            self.visit(group, first ^ 1);
        }
    }

    /// Whether one landmark spans all pairs of a group with a leaf, by a finer test than that of their boxes.
    ///
    /// That one sets the longest path against the shortest chord, which belong to different pairs. Here a chord is
    /// bounded by its projection on the axis between the two. This is nearly exact, and it is a sum of one term for
    /// each end, as a path by way of a landmark is. So each point is looked at once, and not each pair.
    fn is_spanned_along_axis(&self, group: Group<'_>, leaf: Node, margin: f64) -> bool {
        let Context {
            sites,
            tree,
            stretch,
            ..
        } = self.context;
        let origin = group.bounds.ball().0;
        let axis = minus(tree.bounds(leaf).ball().0, origin);
        // No length is less than its chord times a constant.
        let scale = stretch * sites.space.least_length(1.0) / dot(axis, axis).sqrt();
        let along = |point: Position| scale * dot(minus(sites.vectors[point], origin), axis);
        let own = (group.members.iter()).map(|member| (member.point, -along(member.point)));
        let others = tree.active_in(leaf).map(Position::new);
        let others = others.map(|point| (point, along(point) - stretch * margin));
        scale.is_finite() && self.table.are_within_allowances(own, others)
    }

    fn scan(&mut self, member: &Member<'_>, leaf: Node) {
        let Context {
            sites,
            tree,
            open,
            stretch,
            ..
        } = self.context;
        let Member { point, frame, .. } = *member;
        for other in tree.active_in(leaf).map(Position::new) {
            let vector = sites.vectors[other];
            let square = squared_chord(frame.origin, vector);
            if (other <= point)
                | (square < self.found.squares[0])
                | (square > self.found.squares[1])
            {
                continue;
            }
            let length = sites.space.length(frame.origin, vector);
            let (ends, limit) = ([point, other], sites.safe_limit(length, stretch));
            if (member.listed..self.found.lengths.end).contains(&length)
                && !self.table.are_within(ends.map(Region::Point), limit)
                && open.is_open(point, vector)
                && open.is_open(other, frame.origin)
            {
                self.found.push((ends, length));
            }
        }
    }
}

#[cfg(test)]
thread_local! {
    /// How many this thread has run.
    pub(super) static QUERIES: std::cell::Cell<usize> = Default::default();
}
