//! Distances from up to a thousand landmarks, which a team shares for one band of lengths.
//!
//! **Guarantee.** A bound is at least the length of a real path, by way of a landmark.
//!
//! Through the hollow of a surface or of a closed curve, a fixed share of all pairs is open, and many of those come
//! close to the stretch. Only a landmark next to a pair's path shows that it is spanned, so a few trees will not do.
//! But long paths cross many others, and a few hundred landmarks lie next to nearly all. The table keeps the large
//! shortest-path trees that [the workers grow](super::local_landmarks), in 16 bits, and tries 32 of them in one step.
//! It also has their greatest distances into each node of the k-d tree, which settle all the node's points at once.

use std::cell::Cell;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{PoisonError, RwLock, RwLockReadGuard};

use crate::geometry::kd_tree::{KdTree, Node};
use crate::graph::ids::{Id, Position};
use crate::runtime::memory;

/// The landmarks of one block. A row of their distances fills a cache line.
const LANES: usize = 32;

/// Each block takes about 75 bytes a point. Once there are so many, a new landmark replaces the oldest.
const MOST_BLOCKS: usize = 32;

/// Entering a tree takes a pass over all points, so it must have reached one in so many.
const POINTS_PER_REACHED: usize = 32;

/// A useful table costs about so many trees of the whole graph, so it is begun only when large trees have cost as
/// much without it. At a mere gap between clusters that does not happen. The unit tests begin it at once, as their
/// sets are small.
const WHOLE_TREES_FIRST: usize = if cfg!(test) { 0 } else { 128 };

/// Stands for every distance that is too long for 16 bits, or unknown.
const FAR: u16 = u16::MAX;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Row([u16; LANES]);

#[derive(Default)]
struct Blocks {
    /// Each has a row for each point, and then one for each node.
    blocks: Vec<Vec<Row>>,
    /// The landmarks so far, with those that have been replaced.
    entered: usize,
}

pub(super) struct LandmarkTable {
    points: usize,
    /// Distances are stored as multiples of the inverse of this.
    scale: f64,
    blocks: RwLock<Blocks>,
    /// Most tables stay empty, and this spares their readers the lock.
    is_in_use: AtomicBool,
    /// The vertices that large trees have reached so far, in all.
    offered: AtomicUsize,
}

impl LandmarkTable {
    /// An empty table, for bounds up to `longest`.
    pub fn new(points: usize, longest: f64) -> Self {
        Self {
            points,
            scale: f64::from(FAR) / longest,
            blocks: RwLock::default(),
            is_in_use: AtomicBool::new(false),
            offered: AtomicUsize::new(0),
        }
    }

    /// Whether it has any landmark.
    #[inline]
    pub fn is_in_use(&self) -> bool {
        self.is_in_use.load(Relaxed)
    }

    /// Enters a landmark by its `distance` to each point, if it has `reached` enough of them, and
    /// [enough others](WHOLE_TREES_FIRST) came before it. Every call must give the same k-d `tree`, whose active
    /// points alone get bounds. The caller may hold no [`Bounds`], or it would wait for itself.
    pub fn offer(&self, tree: &KdTree, reached: usize, distance: impl Fn(Position) -> f64) {
        if reached < self.points / POINTS_PER_REACHED
            || self.offered.fetch_add(reached, Relaxed) < WHOLE_TREES_FIRST * self.points
        {
            return;
        }
        let mut column = memory::filled(FAR, self.points + tree.leaves().end);
        let (of_points, of_nodes) = column.split_at_mut(self.points);
        for leaf in tree.leaves() {
            of_nodes[leaf] = 0;
            for point in tree.active_in(leaf) {
                // With the 1, the cast rounds up. It takes what is too large to `FAR`.
                of_points[point] = (distance(Position::new(point)) * self.scale + 1.0) as u16;
                of_nodes[leaf] = of_nodes[leaf].max(of_points[point]);
            }
        }
        for node in (1..tree.leaves().start).rev() {
            of_nodes[node] = of_nodes[2 * node].max(of_nodes[2 * node + 1]);
        }

        let mut table = self.blocks.write().unwrap_or_else(PoisonError::into_inner);
        let (block, lane) = (table.entered / LANES % MOST_BLOCKS, table.entered % LANES);
        if block == table.blocks.len() {
            (table.blocks).push(memory::filled(Row([FAR; LANES]), column.len()));
        }
        for (row, distance) in table.blocks[block].iter_mut().zip(column) {
            row.0[lane] = distance;
        }
        table.entered += 1;
        self.is_in_use.store(true, Relaxed);
    }

    /// The bounds on the distances from a point, unless no landmark reaches it. They lock out [`Self::offer`].
    #[inline]
    pub fn bounds_from(&self, point: Position) -> Option<Bounds<'_>> {
        if !self.is_in_use() {
            return None;
        }
        let table = self.blocks.read().unwrap_or_else(PoisonError::into_inner);
        let rows = table.blocks.iter().map(|block| block[point.index()]);
        let near: Vec<_> = (rows.enumerate())
            .filter(|(_, row)| row.0.iter().min() < Some(&FAR))
            .collect();
        (!near.is_empty()).then(|| Bounds {
            of: self,
            table,
            near,
            latest: Cell::new(0),
        })
    }
}

/// Upper bounds on the distances from one point. An answer of `false` means only that no landmark shows it.
pub(super) struct Bounds<'a> {
    of: &'a LandmarkTable,
    table: RwLockReadGuard<'a, Blocks>,
    /// The blocks that reach the point, each with the point's row.
    near: Vec<(usize, Row)>,
    /// The one of those that served last. It is tried first, as the next question is about a place close by.
    latest: Cell<usize>,
}

impl Bounds<'_> {
    #[inline(always)]
    pub fn is_within(&self, other: Position, bound: f64) -> bool {
        self.row_is_within(other.index(), bound)
    }

    /// Whether all active points of a node are within the bound.
    #[inline(always)]
    pub fn are_within(&self, node: Node, bound: f64) -> bool {
        self.row_is_within(self.of.points + node, bound)
    }

    #[inline(always)]
    fn row_is_within(&self, row: usize, bound: f64) -> bool {
        // A lane serves if its sum is strictly below this, which one with `FAR` never is.
        let bound = (bound * self.of.scale) as u16;
        let mut index = self.latest.get();
        for _ in 0..self.near.len() {
            let (block, own) = &self.near[index];
            let lanes = own.0.iter().zip(&self.table.blocks[*block][row].0);
            let to_spare = lanes.map(|(&x, &y)| bound.saturating_sub(x).saturating_sub(y));
            if to_spare.fold(0, |any, spare| any | spare) != 0 {
                self.latest.set(index);
                return true;
            }
            index = index.checked_sub(1).unwrap_or(self.near.len() - 1);
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;

    #[test]
    fn bounds_are_those_of_the_latest_landmarks_rounded_up() {
        let (mut rng, count, longest) = (StdRng::seed_from_u64(1), 50, 100.0);
        let line = Vec::from_iter((0..count).map(|x| [x as f64, 0.0, 0.0]));
        let tree = KdTree::fit(&line, None, |point| point % 7 != 0);
        let active = Vec::from_iter(tree.leaves().flat_map(|leaf| tree.active_in(leaf)));
        let table = LandmarkTable::new(count, longest);
        assert!(table.bounds_from(Position::new(1)).is_none());

        let mut columns: Vec<Vec<f64>> = Vec::new();
        for _ in 0..MOST_BLOCKS * LANES + 100 {
            let distance = |_| match rng.random_range(5.0..200.0) {
                180.0.. => f64::INFINITY,
                distance => distance,
            };
            let column = Vec::from_iter((0..count).map(distance));
            table.offer(&tree, count, |point| column[point.index()]);
            columns.push(column);
        }
        let rounding = 4.0 * longest / f64::from(FAR);
        for &point in &active {
            let bounds = table.bounds_from(Position::new(point)).unwrap();
            let least_to = |others: &[usize]| {
                let furthest = |column: &[f64]| others.iter().fold(0.0, |x, &y| column[y].max(x));
                let sums = columns[100..]
                    .iter()
                    .map(|column| column[point] + furthest(column));
                sums.fold(f64::INFINITY, f64::min)
            };
            for &other in &active {
                let (least, other) = (least_to(&[other]), Position::new(other));
                assert!(!bounds.is_within(other, least));
                assert!(bounds.is_within(other, least + rounding));
            }
            for node in 1..tree.leaves().end {
                let mut members = active.clone();
                members.retain(|member| tree.range(node).contains(member));
                let least = least_to(&members);
                assert!(!bounds.are_within(node, least));
                assert!(least + rounding > longest || bounds.are_within(node, least + rounding));
            }
        }
    }
}
