//! Building the spanner of points, at a stretch or within a budget.

use std::ops::Range;
use std::sync::Arc;

use super::ways::{LEAST_STRETCH, check_listing};
use crate::error::{Error, Result};
use crate::geometry::point_set::PointSet;
use crate::geometry::sites::{Places, Sites};
use crate::graph::edge::RawEdge;
use crate::graph::edge_rows::{Indexed, RowRange};
use crate::graph::ids::{Id, Position, VertexId};
use crate::graph::sharded::shard::Counts;
use crate::paths::accelerators::Accelerators;
use crate::paths::numbered::Numbered;
use crate::runtime::comm::Comm;
use crate::runtime::memory;
use crate::runtime::monitor::Phase;
use crate::runtime::team::Team;
use crate::spanners::build::load_own_rows;
use crate::spanners::built::Guarantee;
use crate::spanners::filtering::limits::Limits;
use crate::spanners::greedy::budget::search::{Outcome, StretchSearch};
use crate::spanners::greedy::budget::{first_workers, next_part_of_bar, too_small};
use crate::spanners::greedy::tuning::Tuning;
use crate::spanners::greedy::{self, point_pairs};
use crate::spanners::meter::{Meter, Round};
use crate::spanners::options::{Algorithm, Options};

/// The same on all workers.
pub(crate) struct PointSpanner {
    /// In rising order of their ends, which are indices of points with the smaller first. Each row is its index.
    pub edges: Arc<Vec<RawEdge>>,
    pub guarantee: Guarantee,
    pub rounds: Vec<Round>,
}

/// Refuses the options that have no meaning for points.
pub(crate) fn check(options: &Options) -> Result<()> {
    let cause = match options.algorithm() {
        _ if options.directed() => {
            "‹directed› does not apply to points, as a length is the same both ways"
        }
        _ if options.detours => {
            "points get no detours, as nearly every pair of them would have one"
        }
        _ if options.both_directions => {
            "‹both-directions› does not apply to points, which have no rows of edges to keep"
        }
        Algorithm::Greedy => return options.check(),
        _ => {
            "points take only the greedy algorithm and its settings, as the others need every pair listed"
        }
    };
    Err(Error::options(cause))
}

pub(crate) async fn build(
    comm: &Comm,
    points: &PointSet,
    options: &Options,
) -> Result<PointSpanner> {
    Builder::new(comm, points, options.accelerators)
        .await?
        .build(options)
        .await
}

pub(crate) fn pairs_among(count: usize) -> u64 {
    count as u64 * count.saturating_sub(1) as u64 / 2
}

/// An edge between two points, with a row that orders as its ends do.
fn edge([u, v]: [u32; 2], weight: f64) -> RawEdge {
    let (a, b) = (u.min(v), u.max(v));
    RawEdge {
        a,
        b,
        weight,
        row: u64::from(a) << 32 | u64::from(b),
    }
}

/// The spanner of the places.
#[derive(Default)]
struct Kept {
    /// This worker's share, between the places' first points.
    own: Vec<RawEdge>,
    rounds: Vec<Round>,
}

/// What all builds on some points have in common.
pub(crate) struct Builder<'a> {
    team: Team,
    points: &'a PointSet,
    places: Arc<Places>,
    sites: Option<Arc<Sites>>,
    accelerators: Accelerators,
}

impl<'a> Builder<'a> {
    pub async fn new(
        comm: &Comm,
        points: &'a PointSet,
        accelerators: Accelerators,
    ) -> Result<Self> {
        let team = Team::form(comm).await?;
        comm.progress(Phase::Building, 0.0)?;
        let places = team.share(|| Places::of(points)).await?;
        let mut sites = None;
        if let Some(space) = points.space().filter(|_| places.len() > 1) {
            sites = Some(team.share(|| Sites::new(space, points, &places)).await?);
        }
        Ok(Self {
            team,
            points,
            places,
            sites,
            accelerators,
        })
    }

    pub async fn build(&self, options: &Options) -> Result<PointSpanner> {
        let Self {
            team,
            points,
            places,
            ..
        } = self;
        let comm = &team.comm;
        // Each further point in a place is joined to the first.
        let copies = (points.len() - places.len()) as u64;
        let (kept, guarantee) = match options.budget(pairs_among(points.len())) {
            Some(budget) => {
                let (kept, stretch) = self.within(budget, copies).await?;
                (kept, Guarantee::of_stretch(stretch, None))
            }
            None => {
                let k = options.k_for(options.vertices.unwrap_or(points.len() as u64));
                let stretch = k.map_or_else(|stretch| stretch, |k| 2.0 * k as f64 - 1.0);
                let kept = self.at(stretch, u64::MAX, 0.0..1.0).await?;
                (
                    kept.expect("there is no limit on its size"),
                    Guarantee::of_stretch(stretch, k.ok()),
                )
            }
        };
        let mut rounds = kept.rounds;
        if copies > 0 {
            rounds.insert(
                0,
                Round {
                    epoch: 1,
                    clusters: points.len() as u64,
                    live_edges: copies,
                    kept: copies,
                    ..Round::default()
                },
            );
        }
        let edges = team.digest(kept.own, |parts| {
            let first = |index: usize| places.first_points[places.of_point[index]];
            let joins = (0..points.len()).filter(|&index| first(index) != index as u32);
            let joins = joins.map(|index| edge([first(index), index as u32], 0.0));
            let mut edges =
                memory::with_capacity(parts.iter().map(Vec::len).sum::<usize>() + copies as usize);
            edges.extend(parts.into_iter().flatten().chain(joins));
            // Each worker has sorted its part, and this sort merges runs.
            edges.sort_by_key(|edge| edge.row);
            (edges.iter_mut().zip(0..)).for_each(|(edge, row)| edge.row = row);
            edges
        });
        let edges = edges.await?;
        comm.progress(Phase::Building, 1.0)?;
        Ok(PointSpanner {
            edges,
            guarantee,
            rounds,
        })
    }

    /// It may give up, with `None`, once it has more than `most` edges.
    async fn at(&self, stretch: f64, most: u64, bar: Range<f64>) -> Result<Option<Kept>> {
        let mut meter = Meter::start(&self.team.comm, &|_| ());
        let first = |id: VertexId| self.places.first_points[id];
        let mut own = match &self.sites {
            _ if self.places.len() < 2 => Vec::new(),
            Some(sites) if stretch >= LEAST_STRETCH => {
                let built = point_pairs::build(
                    &self.team,
                    sites,
                    (stretch, most, self.accelerators),
                    (&mut meter, bar),
                );
                let Some(pairs) = built.await? else {
                    return Ok(None);
                };
                let by_index = |ends: [Position; 2]| {
                    edge(ends.map(|end| first(sites.ids[end])), sites.length(ends))
                };
                memory::collect(pairs.into_iter().map(by_index))
            }
            _ => self.of_listed_pairs(stretch, &mut meter).await?,
        };
        own.sort_unstable_by_key(|edge| edge.row);
        Ok(Some(Kept {
            own,
            rounds: meter.rounds,
        }))
    }

    async fn of_listed_pairs(&self, stretch: f64, meter: &mut Meter<'_>) -> Result<Vec<RawEdge>> {
        let comm = &self.team.comm;
        check_listing(self.points, self.places.len())?;
        let ids = |row: usize| {
            let larger = (8 * row + 1).isqrt().div_ceil(2);
            [row - pairs_among(larger) as usize, larger]
        };
        let firsts = |row: usize| ids(row).map(|id| self.places.first_points[VertexId::new(id)]);
        let length = |row: usize| self.points.length(firsts(row).map(|index| index as usize));
        let rows =
            Indexed::<usize, _>::new(pairs_among(self.places.len()) as usize, |row: usize| {
                let [u, v] = ids(row);
                (u, v, length(row))
            });
        let part = RowRange::part(&rows, comm.index(), comm.peers());
        let graph = load_own_rows(comm, part, 0, &Options::default()).await?;
        let graph = Numbered::of_loaded(comm, graph).await?;
        let limits = Limits::new(stretch, graph.rounding);
        let kept = greedy::build(
            comm,
            graph,
            (limits, Tuning::with(self.accelerators)),
            meter,
        )
        .await?;
        Ok(memory::collect(kept.rows.into_iter().map(|row| {
            edge(firsts(row as usize), length(row as usize))
        })))
    }

    /// The spanner that fits a budget, of which some edges go to `copies`, and its stretch.
    async fn within(&self, budget: u64, copies: u64) -> Result<(Kept, f64)> {
        let (count, comm) = (self.places.len(), &self.team.comm);
        let tree = count.saturating_sub(1) as u64;
        if budget < tree + copies {
            return Err(too_small(budget, tree + copies, "a spanning tree"));
        } else if count < 2 {
            return Ok((Kept::default(), 1.0));
        }
        let counts = Counts {
            vertices: count as u64,
            edges: pairs_among(count),
            ..Counts::default()
        };
        let mut search = StretchSearch::new(budget - copies, tree, counts, Default::default());
        let is_too_low = |stretch| {
            self.sites.is_some()
                && stretch < LEAST_STRETCH
                && check_listing(self.points, count).is_err()
        };
        let (mut best, mut bar) = (None, 0.0..0.0);
        while let Some(attempt) = first_workers(comm, search.next()).await? {
            bar = next_part_of_bar(bar);
            let kept = match is_too_low(attempt.stretch) {
                true => None,
                false => {
                    self.at(
                        attempt.stretch,
                        tree.saturating_add(attempt.most_extra),
                        bar.clone(),
                    )
                    .await?
                }
            };
            let size = kept
                .as_ref()
                .map(|kept| kept.rounds.iter().map(|round| round.kept).sum());
            if search.learn(attempt, size) == Outcome::Best {
                best = kept.map(|kept| (kept, attempt.stretch));
            }
        }
        Ok(best.expect("the greatest stretch keeps only a spanning tree"))
    }
}
