//! The exact worst stretch of a network on points, over all pairs.
//!
//! **Guarantee.** The verdict is exact. So is the worst pair, unless there are too many points to list and its
//! stretch is below [`LEAST_STRETCH`] or [nearly ties](NEAR_TIE) with very many others.
//!
//! The [open pairs](OpenPairs) are taken at the worst stretch found so far. The shortest pair of any greater
//! stretch is among them, since all shorter pairs stretch less. What was closed stays closed as the worst rises.

use std::cmp::Reverse;

use serde::{Deserialize, Serialize};

use super::build::pairs_among;
use super::open_pairs::OpenPairs;
use super::ways::{LEAST_STRETCH, MOST_LISTED, check_listing};
use crate::error::Result;
use crate::geometry::point_set::PointSet;
use crate::geometry::sites::{Places, Sites};
use crate::graph::edge::{Direction, Edge};
use crate::graph::hash::spread;
use crate::graph::ids::{Id, Position, VertexId};
use crate::paths::adjacency::lists::AdjacencyLists;
use crate::paths::adjacency::shared::SharedAdjacency;
use crate::paths::components::Components;
use crate::paths::rounding::Rounding;
use crate::paths::search::astar::AStar;
use crate::runtime::comm::Comm;
use crate::runtime::memory;
use crate::runtime::monitor::Phase;
use crate::runtime::team::Team;
use crate::spanners::filtering::limits::Limits;
use crate::spanners::verify::findings::Coverage;

/// The mean is over all pairs up to so many, and beyond that over about so many.
const AVERAGED_PAIRS: u64 = 250_000;

/// In a lattice, pairs of every length come close to the worst, and no cone closes around them. If that is so, and
/// there are too many places to list, only pairs that are worse by this factor, or are the first beyond the
/// stretch, are sure to be found.
const TOLERANCE_AFTER_TIES: f64 = 1.01;

/// It is taken to be so if this part of the sampled pairs fall short of the worst by under this part of its excess
/// over 1; or once there have been so many exact ties for each place, with whatever was the worst at the time.
const NEAR_TIE: f64 = 0.01;
const TIES_PER_PLACE: u64 = 4;

/// The same on all workers.
pub(crate) struct PairFindings {
    pub holds: bool,
    /// The indices of two points of the worst stretch, and their distance in the network.
    pub worst: Option<([u32; 2], f64)>,
    pub worst_stretch: f64,
    /// Over pairs of distinct places.
    pub mean_stretch: f64,
    /// The pairs behind the verdict, and behind the mean.
    pub checked: u64,
    pub averaged: u64,
}

/// Two places, the smaller id first, and their distance. The greatest is the worst, and of those that tie the shortest.
#[derive(Clone, Copy, PartialEq, PartialOrd, Serialize, Deserialize)]
struct Measured {
    violates: bool,
    /// The stretch without its last bits, so that two which differ only by rounding tie.
    rounded_stretch: u64,
    length: Reverse<f64>,
    ids: Reverse<[u32; 2]>,
    stretch: f64,
    distance: f64,
}

fn worse(x: Option<Measured>, y: Option<Measured>) -> Option<Measured> {
    if y > x { y } else { x }
}

/// Checks a `network`, whose edges are indices of points and as long as those are apart.
pub(crate) async fn verify(
    comm: &Comm,
    points: &PointSet,
    network: &[[u32; 2]],
    (stretch, coverage): (f64, Coverage),
) -> Result<PairFindings> {
    let team = Team::form(comm).await?;
    comm.progress(Phase::Verifying, 0.0)?;
    let places = team.share(|| Places::of(points)).await?;
    let (all_pairs, count) = (pairs_among(points.len()), places.len());
    if let Some(worst) = *team
        .share(|| infinitely_stretched(points, &places, network))
        .await?
    {
        let (worst, infinite) = (Some(worst), f64::INFINITY);
        return Ok(PairFindings {
            holds: false,
            worst,
            worst_stretch: infinite,
            mean_stretch: infinite,
            checked: all_pairs,
            averaged: all_pairs,
        });
    }
    let mut sites = None;
    if let Some(space) = points.space() {
        sites = Some(team.share(|| Sites::new(space, points, &places)).await?);
    }
    let check = Check::new(&team, points, (&places, sites.as_deref()), network, stretch).await?;
    let sampled_pairs = match coverage {
        Coverage::All => AVERAGED_PAIRS,
        Coverage::AllWithMean => u64::MAX,
        Coverage::Sample(pairs) => pairs,
    };
    let sources = (sampled_pairs < pairs_among(count))
        .then(|| sampled_pairs.div_ceil(count as u64 - 1) as usize);
    let (mut worst, mean_stretch, averaged) = check.measure_sources(sources, |_| {}).await?;
    let is_sample = sources.is_some() && matches!(coverage, Coverage::Sample(_));
    if sources.is_some() && !is_sample {
        let can_list = check_listing(points, count);
        let is_low = worst.is_none_or(|worst| worst.stretch < LEAST_STRETCH);
        // Open pairs miss a worst stretch below the least. That is accepted only if all pairs are too many
        // to measure, and the verdict does not hang on it.
        let will_do = !is_low || can_list.is_err() && stretch >= LEAST_STRETCH;
        worst = match sites.as_deref() {
            Some(sites) if will_do => {
                let is_tied = check.has_many_near_ties(sources, worst).await?;
                check.open_pairs(sites, worst, is_tied).await?
            }
            _ => {
                can_list
                    .map(|()| check.measure_sources(None, |_| {}))?
                    .await?
                    .0
            }
        };
    }
    comm.progress(Phase::Verifying, 1.0)?;
    let first = |id: u32| places.first_points[VertexId::new(id as usize)];
    Ok(PairFindings {
        holds: worst.is_none_or(|worst| !worst.violates),
        worst: worst.map(|worst| (worst.ids.0.map(first), worst.distance)),
        worst_stretch: worst.map_or(1.0, |worst| worst.stretch),
        mean_stretch,
        checked: if is_sample { averaged } else { all_pairs },
        averaged,
    })
}

/// Two points that no path joins, or that are in one place and have no path of length 0; and their distance.
fn infinitely_stretched(
    points: &PointSet,
    places: &Places,
    network: &[[u32; 2]],
) -> Option<([u32; 2], f64)> {
    let (count, mut indices) = (points.len(), 0..points.len() as u32);
    let joined = Components::of(count, network.iter().copied());
    if let Some(apart) = indices
        .clone()
        .find(|&index| joined.of_vertex(index) != joined.of_vertex(0))
    {
        return Some(([0, apart], f64::INFINITY));
    }
    let place = |index: u32| places.of_point[index as usize];
    let joined = Components::of(
        count,
        network
            .iter()
            .copied()
            .filter(|&[u, v]| place(u) == place(v)),
    );
    let first = |index: u32| places.first_points[place(index)];
    let copy = indices.find(|&index| joined.of_vertex(index) != joined.of_vertex(first(index)))?;
    let edges = network
        .iter()
        .map(|&ends| (ends, points.length(ends.map(|end| end as usize))));
    let (graph, mut search) = (
        AdjacencyLists::of(count, edges, Direction::Undirected),
        AStar::new(count),
    );
    let [source, target] = [first(copy), copy];
    search.explore(&graph, (source, f64::INFINITY), |vertex, _| {
        vertex != target
    });
    Some(([source, target], search.reached(target)))
}

/// A connected network on the places.
struct Check<'a> {
    team: &'a Team,
    points: &'a PointSet,
    places: &'a Places,
    /// Without them, a place's position is its id.
    sites: Option<&'a Sites>,
    graph: SharedAdjacency<Position>,
    limits: Limits,
}

impl<'a> Check<'a> {
    async fn new(
        team: &'a Team,
        points: &'a PointSet,
        (places, sites): (&'a Places, Option<&'a Sites>),
        network: &[[u32; 2]],
        stretch: f64,
    ) -> Result<Self> {
        let edge = |ends: &[u32; 2]| {
            let ids = ends.map(|end| places.of_point[end as usize]);
            let [a, b] =
                ids.map(|id| sites.map_or(Position::new(id.index()), |sites| sites.positions[id]));
            let weight = sites.map_or_else(
                || points.length(ends.map(|end| end as usize)),
                |sites| sites.length([a, b]),
            );
            (a != b).then_some(Edge {
                a,
                b,
                weight,
                row: 0,
            })
        };
        let edges = team
            .share(|| memory::collect(network.iter().filter_map(edge)))
            .await?;
        Ok(Self {
            team,
            points,
            places,
            sites,
            graph: SharedAdjacency::of(team, places.len(), &edges, Direction::Undirected).await?,
            limits: Limits::new(stretch, Rounding::new(places.len(), false, 0.0)),
        })
    }

    fn id(&self, position: Position) -> VertexId {
        self.sites
            .map_or(VertexId::new(position.index()), |sites| sites.ids[position])
    }

    /// Of a pair whose `distance` was added up from its first end.
    fn measured(&self, ends: [Position; 2], distance: f64) -> Measured {
        let ids = ends.map(|end| self.id(end));
        let firsts = || ids.map(|id| self.places.first_points[id] as usize);
        let length = self
            .sites
            .map_or_else(|| self.points.length(firsts()), |sites| sites.length(ends));
        // As in a build, the sum from the smaller id decides. That from the other end may differ by rounding.
        let limit = self.limits.of(length);
        let [u, v] = ids.map(|id| id.index() as u32);
        Measured {
            violates: distance > if u < v { limit.exact } else { limit.perhaps },
            rounded_stretch: ((distance / length).to_bits() + (1 << 9)) >> 10,
            length: Reverse(length),
            stretch: distance / length,
            ids: Reverse([u.min(v), u.max(v)]),
            distance,
        }
    }

    /// The worst and the mean stretch, and the number of pairs, from so many `sources` to all other places. With
    /// `None`, it takes every pair once. `see` is shown the stretch of each of this worker's pairs.
    async fn measure_sources(
        &self,
        sources: Option<usize>,
        mut see: impl FnMut(f64),
    ) -> Result<(Option<Measured>, f64, u64)> {
        let (comm, count) = (&self.team.comm, self.places.len());
        let (mut search, mut worst, mut sums) = (AStar::new(count), None, Vec::new());
        for turn in (comm.index()..sources.unwrap_or(count)).step_by(comm.peers()) {
            comm.progress(
                Phase::Verifying,
                sources.map_or(turn as f64 / count as f64, |_| 0.0),
            )?;
            let source = Position::new(sources.map_or(turn, |_| spread(turn as u64, count)));
            let mut sum = 0.0;
            search.explore(
                &self.graph.read(),
                (source, f64::INFINITY),
                |target, distance| {
                    if sources.is_some() || self.id(source) < self.id(target) {
                        let measured = self.measured([source, target], distance);
                        see(measured.stretch);
                        (worst, sum) = (worse(worst, Some(measured)), sum + measured.stretch);
                    }
                    true
                },
            );
            sums.push(sum);
        }
        // A sum in rising order is the same however the sources were shared out.
        let mut sums = comm.replicate(sums).await?;
        sums.sort_unstable_by(f64::total_cmp);
        let pairs = sources.map_or(pairs_among(count), |sources| (sources * (count - 1)) as u64);
        let mean = if pairs == 0 {
            1.0
        } else {
            sums.iter().sum::<f64>() / pairs as f64
        };
        Ok((self.worst_of_all(worst).await?, mean, pairs))
    }

    /// Whether many pairs from the `sources` [nearly tie](NEAR_TIE) with the `worst` of them.
    async fn has_many_near_ties(
        &self,
        sources: Option<usize>,
        worst: Option<Measured>,
    ) -> Result<bool> {
        let worst = worst.map_or(1.0, |worst| worst.stretch);
        let (near, mut own) = (worst - NEAR_TIE * (worst - 1.0), 0);
        let count = |stretch| own += u64::from(stretch >= near);
        let (_, _, pairs) = self.measure_sources(sources, count).await?;
        let [ties] = self.team.comm.sum([own]).await?;
        Ok(ties as f64 > NEAR_TIE * pairs as f64)
    }

    async fn worst_of_all(&self, own: Option<Measured>) -> Result<Option<Measured>> {
        Ok(self
            .team
            .comm
            .all_gather(&own)
            .await?
            .into_iter()
            .fold(None, worse))
    }

    /// The worst of all pairs, given that of some, and whether it `is_tied` with very many.
    async fn open_pairs(
        &self,
        sites: &Sites,
        mut worst: Option<Measured>,
        is_tied: bool,
    ) -> Result<Option<Measured>> {
        let stretch_of =
            |worst: Option<Measured>| worst.map_or(1.0, |worst| worst.stretch).max(LEAST_STRETCH);
        let mut pairs = OpenPairs::new(self.team, sites, stretch_of(worst)).await?;
        let (mut search, mut candidates, mut ties) = (AStar::new(sites.len()), Vec::new(), 0);
        while !pairs.is_exhausted() {
            let is_tolerant = sites.len() > MOST_LISTED
                && (is_tied || ties > TIES_PER_PLACE * sites.len() as u64);
            let to_beat = |worst: Option<Measured>| match (is_tolerant, stretch_of(worst)) {
                (false, stretch) => stretch,
                (true, stretch) if worst.is_some_and(|worst| worst.violates) => {
                    TOLERANCE_AFTER_TIES * stretch
                }
                (true, stretch) => (TOLERANCE_AFTER_TIES * stretch).min(self.limits.stretch),
            };
            pairs
                .advance(&self.graph, to_beat(worst), &mut candidates)
                .await?;
            let (graph, mut new_ties) = (self.graph.read(), 0);
            for (mut ends, length) in candidates.drain(..) {
                let stretch = to_beat(worst);
                ends.sort_unstable_by_key(|&end| sites.ids[end]);
                // A pair that may tie with the worst is measured too, so that all runs name the same one.
                let clearly_less = (self.limits.rounding).around(sites.safe_limit(length, stretch));
                if search
                    .within(&graph, sites, ends, (clearly_less, stretch))
                    .is_none()
                {
                    let measured = self.measured(ends, search.distance(&graph, sites, ends));
                    new_ties +=
                        u64::from(worst.is_some_and(|worst| {
                            worst.rounded_stretch == measured.rounded_stretch
                        }));
                    worst = worse(worst, Some(measured));
                }
            }
            drop(graph);
            worst = self.worst_of_all(worst).await?;
            ties += self.team.comm.sum([new_ties]).await?[0];
            self.team
                .comm
                .progress(Phase::Verifying, 0.95 * pairs.closed_share)?;
        }
        Ok(worst)
    }
}
