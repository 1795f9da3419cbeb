//! A balanced k-d tree without pointers.
//!
//! The points are [arranged](arrange) once, so that each node is a range of them. The nodes' boxes are
//! [fitted](KdTree::fit) as often as needed, to those of the points that are still of interest.

use std::ops::Range;

use super::space::{Vector, dot, minus};
use crate::runtime::memory;
use crate::runtime::monitor::{checkpoint, checkpoint_at};

/// The most points in a leaf. Each has a bit of a `u16`.
pub(crate) const LEAF: usize = 16;

#[derive(Clone, Copy)]
pub(crate) struct BoundingBox {
    low: Vector,
    high: Vector,
}

impl BoundingBox {
    /// It is infinitely far from any point.
    const EMPTY: Self = Self {
        low: [f64::INFINITY; 3],
        high: [f64::NEG_INFINITY; 3],
    };

    pub fn of(points: impl Iterator<Item = Vector>) -> Self {
        points.fold(Self::EMPTY, |all, point| {
            all.union(Self {
                low: point,
                high: point,
            })
        })
    }

    #[inline(always)]
    fn union(self, other: Self) -> Self {
        Self {
            low: [0, 1, 2].map(|axis| least(self.low[axis], other.low[axis])),
            high: [0, 1, 2].map(|axis| greatest(self.high[axis], other.high[axis])),
        }
    }

    #[inline(always)]
    pub fn diagonal(&self) -> f64 {
        let sides = minus(self.high, self.low);
        dot(sides, sides).sqrt()
    }

    /// The centre and the radius of a ball around the box.
    #[inline(always)]
    pub fn ball(&self) -> (Vector, f64) {
        let centre = [0, 1, 2].map(|axis| 0.5 * (self.low[axis] + self.high[axis]));
        // The centre is rounded, so half the diagonal may be too little.
        (centre, self.squared_chords(centre)[1].sqrt())
    }

    /// The squares of the least and the greatest chord from a point into the box.
    #[inline(always)]
    pub fn squared_chords(&self, point: Vector) -> [f64; 2] {
        self.squared_chords_from(&Self {
            low: point,
            high: point,
        })
    }

    /// The same from anywhere in another box.
    #[inline(always)]
    pub fn squared_chords_from(&self, other: &Self) -> [f64; 2] {
        let (below, above) = (minus(self.low, other.high), minus(other.low, self.high));
        let near = [0, 1, 2].map(|axis| greatest(greatest(below[axis], above[axis]), 0.0));
        let far = [0, 1, 2].map(|axis| least(below[axis], above[axis]));
        [dot(near, near), dot(far, far)]
    }
}

/// The root is 1, and the children of a node are twice it and one more.
pub(crate) type Node = usize;

/// The number of leaves for so many points, which is a power of two.
fn leaves_for(points: usize) -> usize {
    points.div_ceil(LEAF).next_power_of_two()
}

#[inline(always)]
fn range_of(node: Node, points: usize) -> Range<usize> {
    let level = node.ilog2();
    let start = |node: Node| ((points as u64 * (node - (1 << level)) as u64) >> level) as usize;
    start(node)..start(node + 1)
}

/// Puts items in the tree's order. Each node is cut at its median, across the longest side of its box.
pub(super) fn arrange<T>(items: &mut [T], vector: impl Fn(&T) -> Vector + Copy) {
    let (count, leaves) = (items.len(), leaves_for(items.len()));
    // Depth first, so that small nodes are cut while they are in cache.
    let mut nodes = vec![1];
    while let Some(node) = nodes.pop() {
        if node >= leaves {
            continue;
        }
        checkpoint();
        let (own, cut) = (range_of(node, count), range_of(2 * node, count).len());
        let all = BoundingBox::of(items[own.clone()].iter().map(vector));
        let sides = minus(all.high, all.low);
        let axis = (0..3).fold(0, |best, axis| {
            if sides[axis] > sides[best] {
                axis
            } else {
                best
            }
        });
        items[own].select_nth_unstable_by(cut, |p, q| vector(p)[axis].total_cmp(&vector(q)[axis]));
        nodes.extend([2 * node + 1, 2 * node]);
    }
}

/// The boxes around some of the points, which are called *active*.
pub(crate) struct KdTree {
    points: usize,
    boxes: Vec<BoundingBox>,
    /// For each leaf, a bit for each of its points that is active.
    active: Vec<u16>,
}

impl KdTree {
    /// `vectors` must have been [arranged](arrange). Only those that are active in an `earlier` tree are
    /// looked at.
    pub fn fit(
        vectors: &[Vector],
        earlier: Option<&Self>,
        is_active: impl Fn(usize) -> bool,
    ) -> Self {
        let leaves = leaves_for(vectors.len());
        let mut tree = Self {
            points: vectors.len(),
            boxes: memory::filled(BoundingBox::EMPTY, 2 * leaves),
            active: memory::zeroed(leaves),
        };
        for leaf in 0..leaves {
            checkpoint_at(leaf);
            let bits = earlier.map_or(u16::MAX, |earlier| earlier.active[leaf]);
            let range = tree.range(leaves + leaf);
            let members = range.clone().take_while(|_| bits != 0);
            let members =
                members.filter(|&point| bits >> (point - range.start) & 1 == 1 && is_active(point));
            let members = members.inspect(|point| tree.active[leaf] |= 1 << (point - range.start));
            tree.boxes[leaves + leaf] = BoundingBox::of(members.map(|point| vectors[point]));
        }
        for node in (1..leaves).rev() {
            tree.boxes[node] = tree.boxes[2 * node].union(tree.boxes[2 * node + 1]);
        }
        tree
    }

    /// All the points of a node, active or not.
    #[inline(always)]
    pub fn range(&self, node: Node) -> Range<usize> {
        range_of(node, self.points)
    }

    #[inline(always)]
    pub fn bounds(&self, node: Node) -> &BoundingBox {
        &self.boxes[node]
    }

    pub fn leaves(&self) -> Range<Node> {
        self.active.len()..2 * self.active.len()
    }

    #[inline(always)]
    pub fn is_leaf(&self, node: Node) -> bool {
        node >= self.active.len()
    }

    #[inline(always)]
    pub fn active_in(&self, leaf: Node) -> impl Iterator<Item = usize> + Clone + use<> {
        let (start, mut bits) = (
            self.range(leaf).start,
            self.active[leaf - self.active.len()],
        );
        std::iter::from_fn(move || {
            let bit = bits.trailing_zeros() as usize;
            bits &= bits.wrapping_sub(1);
            (bit < LEAF).then_some(start + bit)
        })
    }

    /// The nodes that together hold all points after those of a leaf, the nearest in the order first.
    #[inline(always)]
    pub fn nodes_after(leaf: Node) -> impl Iterator<Item = Node> {
        let ancestors = (0..leaf.ilog2()).map(move |up| leaf >> up);
        ancestors
            .filter(|node| node.is_multiple_of(2))
            .map(|node| node + 1)
    }
}

/// Unlike `f64::min` and `f64::max`, which mind NaN, these are one instruction each.
#[inline(always)]
fn least(x: f64, y: f64) -> f64 {
    if x < y { x } else { y }
}

#[inline(always)]
fn greatest(x: f64, y: f64) -> f64 {
    if x > y { x } else { y }
}
