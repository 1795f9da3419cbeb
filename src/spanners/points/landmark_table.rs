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

use arrayvec::ArrayVec;

use crate::geometry::kd_tree::{KdTree, LEAF, Node};
use crate::graph::ids::{Id, Position};
use crate::runtime::memory;

/// The landmarks of one block. A row of their distances fills a cache line.
const LANES: usize = 32;

/// Each block takes about 75 bytes a point. Once there are so many, the oldest is emptied for new landmarks.
const MOST_BLOCKS: usize = u32::BITS as usize;

/// Entering a tree takes a pass over all points, so it must have reached one in so many.
const POINTS_PER_REACHED: usize = 32;

/// The table takes much memory, so it is begun only when large trees have cost as much as so many of the whole graph.
/// A few gaps between clusters need fewer. The unit tests begin it at once, as their sets are small.
const WHOLE_TREES_FIRST: usize = if cfg!(test) { 0 } else { 8 };

/// Stands for every distance that is too long for 16 bits, or unknown.
const FAR: u16 = u16::MAX;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Row([u16; LANES]);

impl Row {
    /// Whether any landmark's two distances add up to strictly less than the bound, as none with [`FAR`] does.
    #[inline(always)]
    fn serves(&self, other: &Self, bound: u16) -> bool {
        let lanes = self.0.iter().zip(&other.0);
        let to_spare = lanes.map(|(&x, &y)| bound.saturating_sub(x).saturating_sub(y));
        to_spare.fold(0, |any, spare| any | spare) != 0
    }
}

/// As [`Row::serves`], for the greatest distances into each of two sets. A set has the indices of some rows of the
/// block, each with a length to add.
#[inline(always)]
fn sets_serve(block: &[Row], [first, second]: [&[(usize, u16)]; 2], bound: u16) -> bool {
    let furthest = |set: &[(usize, u16)]| {
        let mut furthest = Row([0; LANES]);
        for &(index, excess) in set {
            for (most, distance) in furthest.0.iter_mut().zip(&block[index].0) {
                *most = distance.saturating_add(excess).max(*most);
            }
        }
        furthest
    };
    furthest(first).serves(&furthest(second), bound)
}

#[derive(Default)]
struct Blocks {
    /// Each has a row for each point, and then one for each node.
    blocks: Vec<Vec<Row>>,
    /// For each of those rows, a bit for each block in which it is not all [`FAR`].
    reaching: Vec<u32>,
    /// The landmarks so far, with those of emptied blocks.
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

    /// The empty table of the next band. If this one came into use, the next does not [wait](WHOLE_TREES_FIRST).
    pub fn next(&self, longest: f64) -> Self {
        let offered = if self.is_in_use() {
            self.offered.load(Relaxed)
        } else {
            0
        };
        Self {
            offered: AtomicUsize::new(offered),
            ..Self::new(self.points, longest)
        }
    }

    /// With the 1, the cast rounds up. It takes what is too large to [`FAR`].
    #[inline(always)]
    fn ceiling(&self, length: f64) -> u16 {
        (length * self.scale + 1.0) as u16
    }

    #[inline]
    fn is_in_use(&self) -> bool {
        self.is_in_use.load(Relaxed)
    }

    /// Enters a landmark by its `distance` to each point, if it has `reached` enough of them, and
    /// [enough others](WHOLE_TREES_FIRST) came before it. Returns whether it did. Every call must give the same
    /// k-d `tree`, whose active points alone get bounds. The caller may hold no [`Reader`], or it would wait for itself.
    pub fn offer(&self, tree: &KdTree, reached: usize, distance: impl Fn(Position) -> f64) -> bool {
        if reached < self.points / POINTS_PER_REACHED
            || self.offered.fetch_add(reached, Relaxed) < WHOLE_TREES_FIRST * self.points
        {
            return false;
        }
        let mut column = memory::filled(FAR, self.points + tree.leaves().end);
        let (of_points, of_nodes) = column.split_at_mut(self.points);
        for leaf in tree.leaves() {
            of_nodes[leaf] = 0;
            for point in tree.active_in(leaf) {
                of_points[point] = self.ceiling(distance(Position::new(point)));
                of_nodes[leaf] = of_nodes[leaf].max(of_points[point]);
            }
        }
        for node in (1..tree.leaves().start).rev() {
            of_nodes[node] = of_nodes[2 * node].max(of_nodes[2 * node + 1]);
        }

        let mut table = self.blocks.write().unwrap_or_else(PoisonError::into_inner);
        table.enter(&column);
        self.is_in_use.store(true, Relaxed);
        true
    }

    /// A reader, unless it has no landmark. That locks out [`Self::offer`].
    #[inline]
    pub fn read(&self) -> Option<Reader<'_>> {
        self.is_in_use().then(|| Reader {
            of: self,
            table: self.blocks.read().unwrap_or_else(PoisonError::into_inner),
            latest: Cell::new(0),
        })
    }
}

impl Blocks {
    /// Adds a landmark, by its distance for each row.
    fn enter(&mut self, column: &[u16]) {
        let (block, lane) = (self.entered / LANES % MOST_BLOCKS, self.entered % LANES);
        if self.entered == 0 {
            self.reaching = memory::zeroed(column.len());
        }
        if block == self.blocks.len() {
            (self.blocks).push(memory::filled(Row([FAR; LANES]), column.len()));
        } else if lane == 0 {
            self.blocks[block].fill(Row([FAR; LANES]));
            (self.reaching.iter_mut()).for_each(|blocks| *blocks &= !(1 << block));
        }
        let rows = self.blocks[block].iter_mut().zip(&mut self.reaching);
        for ((row, blocks), &distance) in rows.zip(column).filter(|entry| *entry.1 != FAR) {
            row.0[lane] = distance;
            *blocks |= 1 << block;
        }
        self.entered += 1;
    }
}

/// A point, or all active points of a node.
#[derive(Clone, Copy)]
pub(super) enum Region {
    Point(Position),
    Node(Node),
}

/// Gives upper bounds on distances. An answer of `false` means only that no landmark shows it.
pub(super) struct Reader<'a> {
    of: &'a LandmarkTable,
    table: RwLockReadGuard<'a, Blocks>,
    /// The block that served last. It is tried first, as the next question is about regions close by.
    latest: Cell<u32>,
}

impl Reader<'_> {
    /// Whether any landmark reaches the whole of a region.
    pub fn reach(&self, region: Region) -> bool {
        self.table.reaching[self.index_of(region)] != 0
    }

    /// Whether all distances between two regions are within a bound.
    #[inline(always)]
    pub fn are_within(&self, regions: [Region; 2], bound: f64) -> bool {
        let (rows, bound) = (
            regions.map(|region| self.index_of(region)),
            self.floor(bound),
        );
        self.any_block(rows, |block| block[rows[0]].serves(&block[rows[1]], bound))
    }

    /// Whether one landmark has each pair from two sets of points within the sum of its ends' allowances,
    /// which come with the points. Each set is of one leaf, and has a point at least.
    pub fn are_within_allowances(
        &self,
        first: impl Iterator<Item = (Position, f64)>,
        second: impl Iterator<Item = (Position, f64)>,
    ) -> bool {
        // Each set is given its greatest allowance, and a point's distances are lengthened by what that is too much.
        let (first, most_first) = self.levelled(first);
        let (second, most_second) = self.levelled(second);
        let (sets, bound) = (
            [&first[..], &second[..]],
            self.floor(most_first + most_second),
        );
        self.any_block(sets.map(|set| set[0].0), |block| {
            // Most blocks fail for the very first pair.
            sets_serve(block, sets.map(|set| &set[..1]), bound) && sets_serve(block, sets, bound)
        })
    }

    /// Each point's row and how far its allowance is below the greatest, rounded up; and that greatest.
    #[inline(always)]
    fn levelled(
        &self,
        points: impl Iterator<Item = (Position, f64)>,
    ) -> (ArrayVec<(usize, u16), LEAF>, f64) {
        let points = ArrayVec::<_, LEAF>::from_iter(points);
        let most = points.iter().fold(f64::MIN, |x, y| x.max(y.1));
        let level = |&(point, own): &(Position, f64)| (point.index(), self.of.ceiling(most - own));
        (points.iter().map(level).collect(), most)
    }

    #[inline(always)]
    fn index_of(&self, region: Region) -> usize {
        match region {
            Region::Point(point) => point.index(),
            Region::Node(node) => self.of.points + node,
        }
    }

    #[inline(always)]
    fn floor(&self, bound: f64) -> u16 {
        (bound * self.of.scale) as u16
    }

    /// Whether any block that reaches two rows `serves`.
    #[inline(always)]
    fn any_block(&self, [a, b]: [usize; 2], serves: impl Fn(&[Row]) -> bool) -> bool {
        let latest = self.latest.get();
        let mut left = (self.table.reaching[a] & self.table.reaching[b]).rotate_right(latest);
        while left != 0 {
            let block = (left.trailing_zeros() + latest) % u32::BITS;
            if serves(&self.table.blocks[block as usize]) {
                self.latest.set(block);
                return true;
            }
            left &= left - 1;
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use rand::prelude::*;

    use super::*;

    const POINTS: usize = 50;
    const LONGEST: f64 = 100.0;
    /// Each distance, allowance and bound is rounded to a multiple of this.
    const STEP: f64 = LONGEST / FAR as f64;

    /// A table of random distances that has been full, and the columns that it still has.
    fn overfilled(tree: &KdTree, rng: &mut StdRng) -> (LandmarkTable, Vec<Vec<f64>>) {
        let (table, mut columns) = (LandmarkTable::new(POINTS, LONGEST), Vec::new());
        assert!(table.read().is_none());
        for _ in 0..(MOST_BLOCKS + 2) * LANES + 5 {
            let distance = |_| match rng.random_range(5.0..200.0) {
                190.0.. => f64::INFINITY,
                distance => distance / 4.0,
            };
            let column = Vec::from_iter((0..POINTS).map(distance));
            assert!(table.offer(tree, POINTS, |point| column[point.index()]));
            columns.push(column);
        }
        (table, columns.split_off(3 * LANES))
    }

    fn tree() -> KdTree {
        let line = Vec::from_iter((0..POINTS).map(|x| [x as f64, 0.0, 0.0]));
        KdTree::fit(&line, None, |point| point % 7 != 0)
    }

    #[test]
    fn bounds_are_those_of_the_latest_landmarks_rounded_up() {
        let tree = tree();
        let (table, columns) = overfilled(&tree, &mut StdRng::seed_from_u64(1));
        let active = Vec::from_iter(tree.leaves().flat_map(|leaf| tree.active_in(leaf)));
        let points =
            (active.iter()).map(|&point| (Region::Point(Position::new(point)), vec![point]));
        let nodes = (1..tree.leaves().end).map(|node| {
            let members = active
                .iter()
                .filter(|point| tree.range(node).contains(point));
            (Region::Node(node), members.copied().collect())
        });
        let (regions, bounds) = (Vec::from_iter(points.chain(nodes)), table.read().unwrap());
        for (region, own) in &regions {
            assert!(bounds.reach(*region));
            for (other, others) in &regions {
                let sums = columns.iter().map(|column| {
                    let furthest = |set: &[usize]| set.iter().fold(0.0, |x, &y| column[y].max(x));
                    furthest(own) + furthest(others)
                });
                let least = sums.fold(f64::INFINITY, f64::min);
                assert!(!bounds.are_within([*region, *other], least));
                assert!(bounds.are_within([*region, *other], least + 4.0 * STEP));
            }
        }
        assert!(!bounds.reach(Region::Point(Position::new(7))));
    }

    #[test]
    fn allowances_pass_only_if_one_landmark_serves_every_pair() {
        let (tree, mut rng) = (tree(), StdRng::seed_from_u64(2));
        let (table, columns) = overfilled(&tree, &mut rng);
        let bounds = table.read().unwrap();
        for _ in 0..100 {
            let [first, second] = [(); 2].map(|()| {
                let points = tree.active_in(rng.random_range(tree.leaves()));
                Vec::from_iter(
                    points.map(|point| (Position::new(point), rng.random_range(-5.0..5.0))),
                )
            });
            let lacks = columns.iter().map(|column| {
                let lack =
                    |&(point, allowance): &(Position, f64)| column[point.index()] - allowance;
                let most = |set: &[_]| set.iter().map(lack).fold(f64::MIN, f64::max);
                most(&first) + most(&second)
            });
            let least = lacks.fold(f64::INFINITY, f64::min);
            let passes_with = |more: f64| {
                let raised = second
                    .iter()
                    .map(|&(point, allowance)| (point, allowance + more));
                bounds.are_within_allowances(first.iter().copied(), raised)
            };
            assert!(!passes_with(least) && passes_with(least + 6.0 * STEP));
        }
    }
}
