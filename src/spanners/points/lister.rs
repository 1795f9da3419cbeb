//! Listing one point's open pairs, with a bound on what a crowd of them costs.
//!
//! Most points have a few open pairs, which are cheap to search for. Where they are many or dear, trees are grown
//! to drop those that are spanned. If a crowd is left, only its nearest pairs are listed. Where very
//! many trees are needed, the team's [table](super::landmark_table) takes over.

use std::f64::consts::TAU;
use std::ops::Range;

use super::local_landmarks::LocalLandmarks;
use super::range_query::{Context, Overflow, RangeQuery};
use crate::geometry::kd_tree::Node;
use crate::geometry::sites::Sites;
use crate::geometry::space::Space;
use crate::graph::ids::Position;
use crate::paths::adjacency::neighbors::Adjacency;
use crate::paths::rounding::Rounding;
use crate::paths::search::astar::AStar;
use crate::paths::search::bounded::SEARCH_START;

/// One pair in so many is searched for here, to learn what a search costs. With the table, it is one crowd in so many.
const PAIRS_PER_SAMPLE: usize = 64;

/// A tree's radius over the limit of its pairs. It must reach beyond that to show that a neighbour's pair does.
const REACH: f64 = 1.1;

/// The work of a search above which even a few pairs may be worth a tree. Lower values cost more than they saved on
/// towns and on a torus, and a circle needs one.
const DEAR_SEARCH: u64 = 3000;

/// A crowd is cut down to so many pairs where the table is in use. Searches are dear there, and listing again is not.
const NEAREST_BY_TABLE: usize = 3;

/// A path of at most this part of its limit is one that a landmark close to it would show.
const CLEARLY_SHORTER: f64 = 0.98;

/// One worker's.
pub(super) struct Lister {
    landmarks: LocalLandmarks,
    /// More pairs than this are a crowd.
    crowd: usize,
    /// The mean work of recent searches, and the pairs since the last.
    search_work: u64,
    unsampled: usize,
    /// The crowds that the table is trusted with, before one is sampled again.
    crowds_to_skip: usize,
    own_cells: Vec<u64>,
    found: Vec<(f64, Position)>,
}

impl Lister {
    pub fn new(sites: &Sites, stretch: f64) -> Self {
        // A point has about as many edges as it takes cones to cover all directions.
        let angle = libm::acos(1.0 / stretch);
        let cones = match sites.space {
            Space::Solid => (4.0 / angle).powi(2),
            Space::Plane | Space::Sphere => TAU / angle,
        };
        Self {
            landmarks: LocalLandmarks::default(),
            crowd: (cones * 2.0) as usize + 8,
            search_work: 0,
            unsampled: 0,
            crowds_to_skip: 0,
            own_cells: Vec::new(),
            found: Vec::new(),
        }
    }

    /// The graph may have gained edges.
    pub fn outdate(&mut self) {
        self.landmarks.outdate();
    }

    /// The length below which the point has now listed all its pairs, and the other ends of the new ones with
    /// their lengths.
    ///
    /// Without the table, the query stops at a crowd, and is run again in one of three ways: after a new tree, with
    /// a higher limit to earn a tree, or for the nearest pairs only, which cannot fail. This ends, as a point gets
    /// at most two whole trees and the limit grows fourfold.
    pub fn list(
        &mut self,
        graph: &impl Adjacency<Position>,
        search: &mut AStar<Position>,
        context: Context<'_>,
        (leaf, point): (Node, Position),
        lengths: Range<f64>,
    ) -> (f64, &[(f64, Position)]) {
        let Context { sites, stretch, .. } = context;
        context.open.read(point, &mut self.own_cells);
        if let Some(listed) =
            self.list_by_table(graph, search, context, (leaf, point), lengths.clone())
        {
            return (listed, &self.found);
        }
        // `next_root` is `None` once the point is to get no further tree.
        let (mut overflow, mut next_root) = (Overflow::Stop(self.crowd), Some(Root::OnPath));
        loop {
            self.landmarks.look_from(point);
            let (landmarks, own_cells) = (&self.landmarks, &self.own_cells[..]);
            let query = RangeQuery {
                context,
                landmarks,
                by_table: None,
                point,
                leaf,
                own_cells,
            };
            let listed = query.run(lengths.clone(), overflow, &mut self.found);

            let mut in_doubt = (self.found.iter())
                .filter(|&&(length, other)| !landmarks.is_beyond(other, stretch * length));
            let first = in_doubt.next().filter(|_| next_root.is_some());
            let count = first.map_or(0, |_| 1 + in_doubt.count());
            let sample = first.map(|&(length, other)| ([point, other], length));
            if let Some(pair) = sample {
                self.learn_cost(graph, search, (sites, stretch), pair, count);
            }
            let wants_tree = match listed {
                Some(_) => count > 0 && self.are_searches_dear(),
                None => 2 * count >= self.found.len(),
            };
            if wants_tree && self.earn(count) {
                let on_path = sample.filter(|&pair| {
                    next_root == Some(Root::OnPath)
                        && has_path(graph, search, (sites, stretch), pair)
                });
                let root = on_path.map_or(point, |_| search.midpoint());
                if self.grow_tree(graph, context, root, lengths.end) {
                    (overflow, next_root) =
                        (Overflow::Stop(self.crowd), on_path.map(|_| Root::AtPoint));
                    continue;
                }
            }
            match listed {
                Some(listed) => return (listed, &self.found),
                None if wants_tree => overflow = Overflow::Stop(4 * self.found.len()),
                None => (overflow, next_root) = (Overflow::KeepNearest(self.crowd / 4), None),
            }
        }
    }

    /// The way of [`Self::list`] for a point that the team's table reaches; for any other it returns `None`.
    ///
    /// No tree is grown to learn whether a crowd is really beyond the stretch. Only its nearest pairs are listed,
    /// and by the time that the frontier comes to them, an edge nearby has usually spanned them all. But one of them
    /// is sampled. If it has a clearly shorter path, the table lacks a landmark there, and a tree is grown on that
    /// path once the searches that such crowds would take have paid for it.
    fn list_by_table(
        &mut self,
        graph: &impl Adjacency<Position>,
        search: &mut AStar<Position>,
        context: Context<'_>,
        (leaf, point): (Node, Position),
        lengths: Range<f64>,
    ) -> Option<f64> {
        let Context { sites, stretch, .. } = context;
        let bounds = context.table.bounds_from(point)?;
        self.landmarks.look_from(point);
        let query = RangeQuery {
            context,
            landmarks: &self.landmarks,
            by_table: Some(&bounds),
            point,
            leaf,
            own_cells: &self.own_cells,
        };
        let (end, overflow) = (lengths.end, Overflow::KeepNearest(NEAREST_BY_TABLE));
        let listed = (query.run(lengths, overflow, &mut self.found))
            .expect("a query for the nearest pairs does not stop");
        drop(bounds);
        if listed >= end {
            return Some(listed);
        }
        if self.crowds_to_skip > 0 {
            self.crowds_to_skip -= 1;
            return Some(listed);
        }
        let (length, other) = self.found[0];
        let clearly_shorter = ([point, other], CLEARLY_SHORTER * length);
        if !self.sample(graph, search, (sites, stretch), clearly_shorter) {
            self.crowds_to_skip = PAIRS_PER_SAMPLE;
        } else if self.earn(self.crowd) {
            self.grow_tree(graph, context, search.midpoint(), end);
        }
        Some(listed)
    }

    /// Whether the landmarks show that a pair which was listed some time ago is spanned by now.
    pub fn is_spanned(
        &mut self,
        graph: &impl Adjacency<Position>,
        search: &mut AStar<Position>,
        context: Context<'_>,
        pair @ ([point, other], length): Pair,
    ) -> bool {
        let Context { sites, stretch, .. } = context;
        let limit = stretch * (length - sites.margin(length));
        self.landmarks.look_from(point);
        if self.landmarks.is_within(other, limit)
            || (context.table.bounds_from(point))
                .is_some_and(|bounds| bounds.is_within(other, limit))
        {
            return true;
        }
        self.learn_cost(graph, search, (sites, stretch), pair, 1);
        if self.are_searches_dear()
            && self.earn(1)
            && has_path(graph, search, (sites, stretch), pair)
        {
            self.grow_tree(graph, context, search.midpoint(), length);
        }
        false
    }

    /// Makes `root` a landmark for pairs of up to `length`, and returns whether its tree reached that far.
    fn grow_tree(
        &mut self,
        graph: &impl Adjacency<Position>,
        context: Context<'_>,
        root: Position,
        length: f64,
    ) -> bool {
        let ball = (root, REACH * context.stretch * length);
        (self.landmarks).grow(graph, (context.table, context.tree), ball)
    }

    /// Now and then searches for a pair that stands for `count` of them.
    fn learn_cost(
        &mut self,
        graph: &impl Adjacency<Position>,
        search: &mut AStar<Position>,
        setting: (&Sites, f64),
        pair: Pair,
        count: usize,
    ) {
        self.unsampled += count;
        if self.unsampled >= PAIRS_PER_SAMPLE {
            self.sample(graph, search, setting, pair);
        }
    }

    /// Whether a pair [has a path](has_path). The search counts towards the mean work.
    fn sample(
        &mut self,
        graph: &impl Adjacency<Position>,
        search: &mut AStar<Position>,
        setting: (&Sites, f64),
        pair: Pair,
    ) -> bool {
        let before = search.work;
        let is_found = has_path(graph, search, setting, pair);
        (self.search_work, self.unsampled) = ((7 * self.search_work + search.work - before) / 8, 0);
        is_found
    }

    fn are_searches_dear(&self) -> bool {
        self.search_work > DEAR_SEARCH
    }

    /// Credits the landmarks with the searches for so many pairs, and says whether they have paid for a tree.
    fn earn(&mut self, pairs: usize) -> bool {
        self.landmarks
            .earn(pairs as u64 * (self.search_work + SEARCH_START as u64))
    }
}

/// Two points, and their length.
type Pair = ([Position; 2], f64);

/// Searches for a pair. This only steers, so rounding does not matter.
fn has_path(
    graph: &impl Adjacency<Position>,
    search: &mut AStar<Position>,
    (sites, stretch): (&Sites, f64),
    (ends, length): Pair,
) -> bool {
    let limit = Rounding::new(0, false, 0.0).around(stretch * length);
    search
        .within(graph, sites, ends, (limit, stretch))
        .is_some()
}

/// Where a point's next tree is grown from.
#[derive(Clone, Copy, PartialEq)]
enum Root {
    /// The middle of the path for one of its pairs. Paths from far around pass near there.
    OnPath,
    /// The point itself, which settles all its pairs.
    AtPoint,
}
