//! Listing open pairs, with a bound on what a crowd of them costs.
//!
//! A crowd is met with a shortest-path tree from a new landmark, once the searches that this would have spared have
//! paid for it. Of a crowd that is left after that, only the nearest pairs are listed.
//!
//! Listing goes [`by_point`] with the worker's own few trees or, where very many are needed, [`by_leaf`] with
//! the team's [table](super::landmark_table).

mod by_leaf;
mod by_point;

use std::f64::consts::TAU;

use super::found::Found;
use super::landmark_table::Region;
use super::local_landmarks::{Growth, LocalLandmarks};
use super::range_query::Context;
use crate::geometry::sites::{Pair, Sites};
use crate::geometry::space::Space;
use crate::graph::ids::Position;
use crate::paths::adjacency::neighbors::Adjacency;
use crate::paths::rounding::Rounding;
use crate::paths::search::astar::AStar;
use crate::paths::search::bounded::SEARCH_START;

/// One pair in so many is searched for here, to learn what a search costs.
const PAIRS_PER_SAMPLE: usize = 64;

/// A tree's radius over the limit of its pairs. To show that a pair of a point near the root is beyond its limit,
/// the tree must reach further than that.
const REACH: f64 = 1.1;

/// The work of a search above which even a few pairs may be worth a tree. Lower values cost more than they saved on
/// towns and on a torus, and a circle needs one.
const DEAR_SEARCH: u64 = 3000;

/// One worker's.
pub(super) struct Lister {
    landmarks: LocalLandmarks,
    /// More pairs than this are a crowd.
    crowd: usize,
    /// The mean work of recent searches, and the pairs since the last.
    search_work: u64,
    unsampled: usize,
    /// The crowds that the table is trusted with, before one is sampled again.
    trusted_crowds: usize,
    own_cells: Vec<u64>,
    found: Found,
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
            trusted_crowds: 0,
            own_cells: Vec::new(),
            found: Found::new(sites.space),
        }
    }

    /// The graph may have gained edges.
    pub fn outdate(&mut self) {
        self.landmarks.outdate();
    }

    /// Whether the landmarks show that a pair which was listed some time ago is spanned by now.
    /// If they do not, and searches are dear, this may grow a landmark for the sake of the next pairs.
    pub fn is_spanned(
        &mut self,
        graph: &impl Adjacency<Position>,
        search: &mut AStar<Position>,
        context: Context<'_>,
        pair @ (ends, length): Pair,
    ) -> bool {
        let Context { sites, stretch, .. } = context;
        let limit = sites.safe_limit(length, stretch);
        if self.landmarks.are_within(ends, limit)
            || (context.table.read())
                .is_some_and(|table| table.are_within(ends.map(Region::Point), limit))
        {
            return true;
        }
        self.learn_cost(graph, search, (sites, stretch), pair, 1);
        if self.are_searches_dear()
            && self.earn(1)
            && has_path(graph, search, (sites, stretch), pair)
        {
            self.grow_tree(graph, context, search.midpoint().0, length);
        }
        false
    }

    /// Makes `root` a landmark for pairs of up to `length`.
    fn grow_tree(
        &mut self,
        graph: &impl Adjacency<Position>,
        context: Context<'_>,
        root: Position,
        length: f64,
    ) -> Growth {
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
            let before = search.work;
            has_path(graph, search, setting, pair);
            self.learn_work(search.work - before);
        }
    }

    /// Counts a search towards the mean work.
    fn learn_work(&mut self, work: u64) {
        (self.search_work, self.unsampled) = ((7 * self.search_work + work) / 8, 0);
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
