//! The stretch of pairs of vertices, from a seeded sample of sources to all that they reach.
//!
//! Each source belongs to one worker, which adds up its pairs in the order of their ids. The sources'
//! sums are then added in the sample's order, so rounding does not depend on the workers.

use bytemuck::{Pod, Zeroable};

use super::options::SweepOptions;
use crate::error::Result;
use crate::geometry::point_set::PointSet;
use crate::graph::hash::mix;
use crate::graph::ids::{Id, VertexId};
use crate::paths::adjacency::neighbors::{Adjacency, FORWARD};
use crate::paths::adjacency::shared::SharedAdjacency;
use crate::paths::search::dijkstra::Dijkstra;
use crate::paths::search::reached::Dense;
use crate::runtime::comm::Comm;
use crate::runtime::memory;
use crate::runtime::team::Team;

/// By default there are as many sources as give this many pairs, which is all of them in a small graph.
const USUAL_PAIRS: usize = 250_000;
/// The pairs of one source share their first edges, so even a large graph needs several.
const LEAST_SOURCES: usize = 16;
/// The most true distances that a process remembers from row to row, in 512 MB. Others are found again.
const MOST_REMEMBERED: usize = 1 << 26;

type Search = Dijkstra<VertexId, Dense<VertexId>>;

/// Where true distances come from.
pub(crate) enum Truth<'a> {
    /// Some edges, among which are shortest paths from every source.
    Paths(SharedAdjacency<VertexId>),
    Points(&'a PointSet),
}

/// Over the pairs that have a path. Both are 1 if none has.
pub(super) struct PairStretch {
    pub mean: f64,
    pub worst: f64,
}

/// The pairs of one source.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Tally {
    /// The source's place in the sample.
    place: u64,
    pairs: u64,
    sum: f64,
    worst: f64,
}

/// One worker's part of the sample.
pub(crate) struct Sample {
    /// Its sources, each with its place in the whole sample.
    own: Vec<(usize, VertexId)>,
    /// The number of all sources, and of the vertices that they were drawn from.
    len: usize,
    candidates: usize,
    /// The true distances from its first sources, and the most of those that there is room for.
    remembered: Vec<Vec<f64>>,
    room: usize,
    search: Search,
}

impl Sample {
    /// Draws among the vertices that an edge of the `spanner` leaves, which are the same for any spanner.
    pub(super) async fn draw(
        team: &Team,
        spanner: &SharedAdjacency<VertexId>,
        options: &SweepOptions,
    ) -> Result<Self> {
        let (vertices, comm) = (spanner.vertices(), &team.comm);
        let drawn = team.share(|| {
            let (graph, seed) = (spanner.read(), mix(options.build.seed()));
            let leaving = VertexId::all(vertices).filter(|&id| graph.degree(FORWARD, id) > 0);
            // Hashing ranks, and not ids, makes isolated vertices irrelevant.
            let mut lots =
                memory::collect(leaving.zip(0..).map(|(id, rank)| (mix(seed ^ rank), id)));
            let candidates = lots.len();
            let usual = (USUAL_PAIRS / candidates.max(1)).max(LEAST_SOURCES);
            let wanted = options.sources.unwrap_or(usual);
            if wanted < candidates {
                lots.select_nth_unstable(wanted);
                lots.truncate(wanted);
            }
            lots.sort_unstable_by_key(|&(_, id)| id);
            (lots, candidates)
        });
        let (lots, candidates) = &*drawn.await?;
        let sources = lots.iter().map(|&(_, id)| id).enumerate();
        let own = memory::collect(sources.skip(comm.index()).step_by(comm.peers()));
        Ok(Self {
            search: Search::new(Dense::new(if own.is_empty() { 0 } else { vertices }, false)),
            own,
            len: lots.len(),
            candidates: *candidates,
            remembered: Vec::new(),
            room: MOST_REMEMBERED / team.size() / vertices.max(1),
        })
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// Whether every vertex that has a path to another is a source.
    pub(super) fn is_complete(&self) -> bool {
        self.len == self.candidates
    }

    /// The greatest finite distance in `graph` from any source.
    pub(super) async fn radius(
        &mut self,
        comm: &Comm,
        graph: &SharedAdjacency<VertexId>,
    ) -> Result<f64> {
        let mut radius = 0.0;
        for &(_, source) in &self.own {
            let distances = distances(&mut self.search, graph, source);
            radius = (distances.filter(|distance| distance.is_finite())).fold(radius, f64::max);
        }
        let radii = comm.replicate(vec![radius]).await?;
        Ok(radii.into_iter().fold(0.0, f64::max))
    }

    /// Compares the distances in a `spanner` with the `truth`, which must be the same each time.
    pub(super) async fn measure(
        &mut self,
        comm: &Comm,
        spanner: &SharedAdjacency<VertexId>,
        truth: &Truth<'_>,
    ) -> Result<PairStretch> {
        let mut own = Vec::new();
        let is_truth = matches!(truth, Truth::Paths(paths) if paths.is(spanner));
        for (index, &(place, source)) in self.own.iter().enumerate().filter(|_| !is_truth) {
            let mut found = None;
            let exact = match self.remembered.get(index) {
                Some(exact) => exact,
                None => &*found.insert(truth.distances(&mut self.search, source)),
            };
            let pairs = distances(&mut self.search, spanner, source).zip(exact);
            own.push(Tally::of(place, source, pairs));
            self.remembered.extend(found.filter(|_| index < self.room));
        }
        let mut all = comm.replicate(own).await?;
        all.sort_unstable_by_key(|tally| tally.place);
        let pairs: u64 = all.iter().map(|tally| tally.pairs).sum();
        let sum: f64 = all.iter().map(|tally| tally.sum).sum();
        let worst = all.iter().map(|tally| tally.worst).fold(1.0, f64::max);
        Ok(PairStretch {
            mean: if pairs == 0 {
                1.0
            } else {
                (sum / pairs as f64).min(worst)
            },
            worst,
        })
    }
}

impl Truth<'_> {
    fn distances(&self, search: &mut Search, source: VertexId) -> Vec<f64> {
        match self {
            Self::Paths(graph) => memory::collect(distances(search, graph, source)),
            Self::Points(points) => memory::collect(
                (0..points.len()).map(|other| points.length([source.index(), other])),
            ),
        }
    }
}

impl Tally {
    /// From each vertex's distance in the spanner, and its true one.
    fn of<'a>(place: usize, source: VertexId, pairs: impl Iterator<Item = (f64, &'a f64)>) -> Self {
        let mut tally = Self {
            place: place as u64,
            ..Self::zeroed()
        };
        for (target, (distance, &exact)) in pairs.enumerate() {
            if exact.is_finite() && target != source.index() {
                // Only rounding puts a distance below the true one.
                let stretch = if distance > exact {
                    distance / exact
                } else {
                    1.0
                };
                tally.pairs += 1;
                tally.sum += stretch;
                tally.worst = tally.worst.max(stretch);
            }
        }
        tally
    }
}

/// The distance from `source` to each vertex.
fn distances<'a>(
    search: &'a mut Search,
    graph: &SharedAdjacency<VertexId>,
    source: VertexId,
) -> impl Iterator<Item = f64> + use<'a> {
    let graph = graph.read();
    search.start(source, f64::INFINITY, graph.typical_distance());
    search.exhaust(&graph);
    VertexId::all(graph.vertices()).map(|vertex| search.distance(vertex))
}
