//! The pairs of points that may be beyond the stretch, by rising length, without listing the others.
//!
//! **Guarantee.** A pair is left out only if it is within the stretch, provided that all shorter pairs are.
//!
//! Lengths go in *bands*. At the start of one, each point closes what [cells](super::open_cells) it can, and one
//! with none open retires. Each other point then [lists](super::lister) its open pairs in the band. One
//! with a crowd of pairs that are not spanned lists only its nearest, as an edge for those will span most of
//! the others. Each point has a length up to which it has listed all, and sleeps until the *frontier*, the least
//! of those lengths, comes near. A point whose cells will not close gives up trying, but goes on listing.

use std::ops::Range;
use std::sync::Arc;

use super::landmark_table::LandmarkTable;
use super::lister::Lister;
use super::open_cells::{OpenCells, Scope};
use super::range_query::Context;
use crate::error::Result;
use crate::geometry::kd_tree::{KdTree, Node};
use crate::geometry::sites::{Pair, Sites};
use crate::geometry::space::Space;
use crate::graph::ids::{Id, Position};
use crate::paths::adjacency::neighbors::Adjacency;
use crate::paths::adjacency::shared::SharedAdjacency;
use crate::paths::search::astar::AStar;
use crate::runtime::memory;
use crate::runtime::monitor::checkpoint;
use crate::runtime::table::{Table, Table8};
use crate::runtime::team::Team;

/// Workers share out the points in pieces of so many leaves.
const PIECE: usize = 16;

/// A band's end over its start. Wider bands list more pairs in vain, and narrower ones close cells more often; in a
/// square, the time is about level from 2 to 2.5.
pub(crate) const BAND_GROWTH: f64 = 2.0;

/// A try at closing a point's cells is futile if it leaves this part of them open.
const FUTILE: f64 = 0.7;

/// A cone is closed with a margin for the rounding of the longest pair that it holds for, which must be small beside
/// the present lengths: at most this part of them. That longest length is the *horizon*, where all cells open again.
const ROUNDING_AT_HORIZON: f64 = 1e-4;

/// Every worker has one, and all make the same calls.
pub(crate) struct OpenPairs<'a> {
    team: &'a Team,
    sites: &'a Sites,
    open: OpenCells<'a>,
    /// Around the points that have not retired.
    tree: Arc<KdTree>,
    /// Made anew for each band, as `tree` is.
    table: Arc<LandmarkTable>,
    /// For each point, the length below which it has listed its pairs; and the least of those in each piece.
    listed: Arc<Table<f64>>,
    listed_in_piece: Arc<Table<f64>>,
    /// 1 for a point that no longer tries to close cells: its last try was futile, and no pair of it has been listed
    /// since. Or else the landmark table serves it, which is cheaper than closing. This changes only the work
    /// done, so workers may race to set it.
    gave_up: Arc<Table8>,
    band: Range<f64>,
    horizon: f64,
    /// Every pair below this length has been listed.
    frontier: f64,
    /// The points that have listed less than this part of the band's end beyond the frontier list next.
    lookahead: f64,
    search: AStar<Position>,
    lister: Lister,
    /// The part of all cells that is closed.
    pub closed_share: f64,
}

impl<'a> OpenPairs<'a> {
    /// For at least two sites, and this stretch or greater ones.
    pub async fn new(team: &'a Team, sites: &'a Sites, stretch: f64) -> Result<Self> {
        let tree = team
            .share(|| KdTree::fit(&sites.vectors, None, |_| true))
            .await?;
        let diagonals = tree.leaves().map(|leaf| tree.bounds(leaf).diagonal());
        let smallest = diagonals.fold(f64::MAX, f64::min);
        // A leaf is a few neighbours wide. It is above 0, as a `PointSet` has no coordinates so small that their
        // differences' squares vanish.
        let first_end = sites.space.least_length(smallest * smallest) / 3.0;
        Ok(Self {
            team,
            sites,
            open: OpenCells::new(team, sites, stretch),
            listed: team.common(|| Table::zeroed(sites.len())),
            listed_in_piece: team.common(|| Table::zeroed(tree.leaves().len().div_ceil(PIECE))),
            gave_up: team.common(|| Table8::zeroed(sites.len())),
            tree,
            table: team.common(|| LandmarkTable::new(sites.len(), stretch * first_end)),
            band: 0.0..first_end,
            horizon: Self::horizon(sites, first_end),
            frontier: 0.0,
            lookahead: f64::INFINITY,
            search: AStar::new(sites.len()),
            lister: Lister::new(sites, stretch),
            closed_share: 0.0,
        })
    }

    fn horizon(sites: &Sites, length: f64) -> f64 {
        match sites.space {
            Space::Sphere => sites.diameter,
            Space::Plane | Space::Solid => {
                (length * ROUNDING_AT_HORIZON / sites.error).min(sites.diameter)
            }
        }
    }

    /// Every pair below this length has been listed.
    pub fn frontier(&self) -> f64 {
        self.frontier
    }

    pub fn is_exhausted(&self) -> bool {
        self.frontier >= self.sites.diameter
    }

    /// Moves the frontier on, and adds this worker's share of the new pairs to `pairs`. Some may lie beyond it.
    /// The `graph` must have all its edges below the old frontier.
    pub async fn advance(
        &mut self,
        graph: &SharedAdjacency<Position>,
        stretch: f64,
        pairs: &mut Vec<Pair>,
    ) -> Result<()> {
        if self.frontier >= self.band.end {
            self.begin_band(graph, stretch).await?;
        }
        // The frontier is 0 at first, so the band's end gives the scale.
        let due_below = (self.frontier + self.lookahead * self.band.end)
            .clamp(self.frontier.next_up(), self.band.end);
        self.lister.outdate();
        let (due, asleep): (Vec<u32>, Vec<u32>) =
            (self.own_pieces()).partition(|&piece| self.listed_in_piece.get(piece) < due_below);
        let mut least = asleep
            .into_iter()
            .map(|piece| self.listed_in_piece.get(piece))
            .fold(self.horizon, f64::min);
        {
            let graph = graph.read();
            for piece in self.team.share_out(due) {
                checkpoint();
                let in_piece = leaves_of(&self.tree, piece)
                    .map(|leaf| self.list_in(&graph, stretch, (leaf, due_below), pairs))
                    .fold(f64::INFINITY, f64::min);
                self.listed_in_piece.set(piece, in_piece);
                least = least.min(in_piece);
            }
        }
        self.frontier =
            (self.team.comm.replicate(vec![least]).await?.into_iter()).fold(least, f64::min);
        // Where a crowd holds the frontier back, those beyond it would only list the next of their own crowds.
        let factor = if self.frontier < due_below {
            0.125
        } else {
            1.5
        };
        self.lookahead = (self.lookahead.min(1.0) * factor).max(f64::EPSILON);
        Ok(())
    }

    /// Has the points of a leaf list their next pairs, if they have listed less than `due_below`. Returns the length
    /// below which all of them have then listed.
    fn list_in(
        &mut self,
        graph: &impl Adjacency<Position>,
        stretch: f64,
        (leaf, due_below): (Node, f64),
        pairs: &mut Vec<Pair>,
    ) -> f64 {
        let context = Context {
            sites: self.sites,
            tree: &self.tree,
            open: &self.open,
            table: &self.table,
            stretch,
        };
        let index = |point: Position| point.index() as u32;
        let listed = |point| self.listed.get(index(point));
        let points = self.tree.active_in(leaf).map(Position::new);
        let starts = (points.clone()).map(|point| (point, listed(point).max(self.frontier)));
        let is_due = |point| listed(point) < due_below;
        let (lister, search, end) = (&mut self.lister, &mut self.search, self.band.end);
        if points.clone().any(is_due)
            && let Some((below, found)) =
                lister.list_leaf(graph, search, context, (leaf, starts.clone()), end)
        {
            memory::extend(pairs, found.iter().copied());
            for point in points.clone() {
                self.listed.set(index(point), listed(point).max(below));
                self.gave_up.set(index(point), 1);
            }
        } else {
            for (point, start) in starts.filter(|&(point, _)| is_due(point)) {
                let (below, found) =
                    lister.list_point(graph, search, context, (leaf, point), start..end);
                memory::extend(pairs, found.iter().copied());
                self.listed.set(index(point), below);
                let ends = found.iter().flat_map(|pair| pair.0);
                ends.for_each(|end| self.gave_up.set(index(end), 0));
            }
        }
        points.map(listed).fold(f64::INFINITY, f64::min)
    }

    /// Whether a pair that was listed in an earlier step is by now known to be spanned.
    pub fn is_spanned(
        &mut self,
        graph: &impl Adjacency<Position>,
        stretch: f64,
        pair: Pair,
    ) -> bool {
        let context = Context {
            sites: self.sites,
            tree: &self.tree,
            open: &self.open,
            table: &self.table,
            stretch,
        };
        (self.lister).is_spanned(graph, &mut self.search, context, pair)
    }

    /// The pieces that this worker starts on. Each belongs to one team for good.
    fn own_pieces(&self) -> impl Iterator<Item = u32> + use<> {
        let (team, teams) = (self.team.number() as u32, self.team.teams() as u32);
        let of_team = (self.listed_in_piece.len() as u32)
            .saturating_sub(team)
            .div_ceil(teams);
        (self.team.part(of_team as usize)).map(move |index| index * teams + team)
    }

    async fn begin_band(&mut self, graph: &SharedAdjacency<Position>, stretch: f64) -> Result<()> {
        let (team, sites) = (self.team, self.sites);
        if self.frontier >= self.horizon {
            self.horizon = Self::horizon(sites, self.frontier);
            self.open = OpenCells::new(team, sites, stretch);
            self.gave_up = team.common(|| Table8::zeroed(sites.len()));
            self.listed = team.common(|| Table::zeroed(sites.len()));
            self.listed_in_piece = team.common(|| Table::zeroed(self.listed_in_piece.len()));
            self.tree = team
                .share(|| KdTree::fit(&sites.vectors, None, |_| true))
                .await?;
        }
        self.band = self.frontier..(BAND_GROWTH * self.frontier).min(self.horizon);
        self.table = team.common(|| self.table.next(stretch * self.band.end));
        let scope = Scope {
            stretch,
            shortest: self.frontier,
            longest: self.horizon,
        };
        // Each point's position and then its words, for the other teams.
        let (mut news, mut set, mut open_cells) = (Vec::new(), Vec::new(), 0);
        {
            let graph = graph.read();
            for piece in team.share_out(self.own_pieces().collect()) {
                checkpoint();
                let points =
                    leaves_of(&self.tree, piece).flat_map(|leaf| self.tree.active_in(leaf));
                for point in points.map(Position::new) {
                    self.open.read(point, &mut set);
                    let count = |set: &[u64]| {
                        set.iter()
                            .map(|word| u64::from(word.count_ones()))
                            .sum::<u64>()
                    };
                    let before = count(&set);
                    if self.gave_up.get(point.index() as u32) == 1 {
                        open_cells += before;
                        continue;
                    }
                    self.open
                        .close(&graph, &mut self.search, (point, &mut set), scope);
                    self.open.write(point, &set);
                    self.gave_up.set(
                        point.index() as u32,
                        u8::from(count(&set) as f64 >= FUTILE * before as f64),
                    );
                    open_cells += count(&set);
                    if team.teams() > 1 {
                        memory::extend(
                            &mut news,
                            [point.index() as u64].iter().chain(&set).copied(),
                        );
                    }
                }
            }
        }
        let (open, words) = (&self.open, self.open.cells.words());
        let fit = |parts: Vec<Vec<u64>>| {
            for record in parts.iter().flat_map(|part| part.chunks_exact(1 + words)) {
                open.write(Position::new(record[0] as usize), &record[1..]);
            }
            KdTree::fit(&sites.vectors, Some(&self.tree), |point| {
                open.has_any(Position::new(point))
            })
        };
        self.tree = team.digest(news, fit).await?;
        let [open_cells] = team.comm.sum([open_cells]).await?;
        self.closed_share = 1.0 - open_cells as f64 / (64 * words * sites.len()) as f64;
        Ok(())
    }
}

fn leaves_of(tree: &KdTree, piece: u32) -> impl Iterator<Item = Node> + use<> {
    tree.leaves().skip(piece as usize * PIECE).take(PIECE)
}
