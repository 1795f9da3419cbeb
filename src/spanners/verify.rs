//! Checking a spanner against its graph, from the two edge sets alone.
//!
//! If every edge of the graph is within the stretch then so is every path, so only edges are
//! checked. The worst stretch is exact, yet few distances are: an edge with any path within the
//! worst stretch so far cannot be the worst. Light edges go first, as they tend to stretch most.

use foldhash::HashMap;
use serde::{Deserialize, Serialize};

use super::pending::Pending;
use super::sieve::Sieve;
use crate::error::Result;
use crate::graph::buckets::{Chunks, total_len};
use crate::graph::edge::{Edge, RowId};
use crate::graph::hash::{mix, pair};
use crate::graph::sharded::shard::Shard;
use crate::paths::numbered::{Numbered, Vertices};
use crate::runtime::comm::Comm;
use crate::runtime::monitor::Phase;

/// The mean needs every distance exactly. With more edges than this it is taken from a sample.
const EXACT_MEAN_EDGES: u64 = 250_000;
const MEAN_SAMPLE: u64 = 10_000;
/// Stretches are added as whole multiples of this, so that the sum does not depend on their order.
const STRETCH_UNIT: f64 = 1.0 / (1u64 << 40) as f64;

/// Which edges to look at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Coverage {
    /// All for the verdict and the worst stretch; for the mean, all unless they are many.
    All,
    /// All, for the mean too.
    AllWithMean,
    /// About this many, which proves nothing of the others.
    Sample(u64),
}

/// An edge, as the user would name it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct NamedEdge {
    pub source: String,
    pub target: String,
    pub weight: f64,
    pub row: RowId,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Violation {
    /// The spanner has an edge that the graph lacks, or has with this other weight.
    Foreign(NamedEdge, Option<f64>),
    /// The spanner's distance between the ends of this edge is too long.
    Stretched(NamedEdge, f64),
}

#[derive(Clone, Debug)]
pub(crate) struct Findings {
    pub violation: Option<Violation>,
    pub worst_stretch: f64,
    pub worst_row: Option<RowId>,
    pub mean_stretch: f64,
    /// The edges behind the verdict and the worst stretch.
    pub checked: u64,
    /// The edges behind the mean.
    pub averaged: u64,
}

impl Findings {
    /// No stretch is measured in what is no subgraph.
    fn not_a_subgraph(foreign: Violation) -> Self {
        Self {
            violation: Some(foreign),
            worst_stretch: f64::NAN,
            worst_row: None,
            mean_stretch: f64::NAN,
            checked: 0,
            averaged: 0,
        }
    }
}

/// Takes out of `graph` this worker's edges that are in `spanner`, unless that is no subgraph.
/// Both were loaded by the same hash, so matching edges are on the same worker.
async fn match_edges(
    comm: &Comm,
    graph: &mut Numbered,
    spanner: Shard,
) -> Result<std::result::Result<Vec<Edge>, Violation>> {
    let unmatched = spanner
        .edges
        .iter()
        .flatten()
        .map(|edge| (spanner.keys_of(edge), (edge, None)));
    let mut unmatched: HashMap<[u64; 2], (&Edge, Option<f64>)> = unmatched.collect();
    let matched = graph.take_edges(|vertices, edge| {
        let key = edge.keys(&vertices.keys);
        let Some((theirs, true_weight)) = unmatched.get_mut(&key) else {
            return false;
        };
        *true_weight = Some(edge.weight);
        theirs.weight == edge.weight && unmatched.remove(&key).is_some()
    });
    let first = unmatched
        .into_iter()
        .map(|(keys, (edge, weight))| (edge.row, keys, edge.weight, weight));
    let firsts = comm
        .all_gather(&first.min_by_key(|foreign| foreign.0))
        .await?;
    let Some((row, [a, b], weight, true_weight)) =
        firsts.into_iter().flatten().min_by_key(|foreign| foreign.0)
    else {
        return Ok(Ok(matched));
    };
    let source = spanner.names.spell(comm, a).await?.unwrap_or_default();
    let target = spanner.names.spell(comm, b).await?.unwrap_or_default();
    Ok(Err(Violation::Foreign(
        NamedEdge {
            source,
            target,
            weight,
            row,
        },
        true_weight,
    )))
}

/// An edge with its exact distance in the spanner.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
struct Measured {
    ends: u64,
    row: RowId,
    weight: f64,
    distance: f64,
    violates: bool,
}

impl Measured {
    fn stretch(&self) -> f64 {
        if self.distance == self.weight {
            1.0
        } else {
            self.distance / self.weight
        }
    }

    fn worse(self, other: Self) -> Self {
        let badness = |m: &Self| (m.violates, m.stretch(), std::cmp::Reverse(m.ends));
        if badness(&other) > badness(&self) {
            other
        } else {
            self
        }
    }
}

struct Checker {
    sieve: Sieve,
    stretch: f64,
    /// The distances that searches without a limit should expect.
    span: f64,
    worst: Option<Measured>,
}

impl Checker {
    /// Measures each edge exactly, and returns the sum of their stretches in [`STRETCH_UNIT`]s.
    fn measure(&mut self, edges: &mut [Edge]) -> u128 {
        let mut sum = 0u128;
        edges.sort_unstable_by_key(|edge| edge.a);
        for group in edges.chunk_by(|e, f| e.a == f.a) {
            let Sieve {
                search,
                network,
                components,
                rounding,
                ..
            } = &mut self.sieve;
            search.start(group[0].a, f64::INFINITY, self.span);
            for (edge, later) in group.iter().zip((0..group.len()).rev()) {
                let distance = match components.connected(edge.a, edge.b) {
                    true => search.measure(network, edge.b, 0.0, f64::INFINITY, later),
                    false => f64::INFINITY,
                };
                let violates = distance > rounding.perhaps_within(self.stretch * edge.weight);
                let measured = Measured {
                    ends: pair(edge.a, edge.b),
                    row: edge.row,
                    weight: edge.weight,
                    distance,
                    violates,
                };
                self.worst = Some(self.worst.map_or(measured, |worst| worst.worse(measured)));
                sum = sum.saturating_add((measured.stretch() / STRETCH_UNIT).round() as u128);
            }
        }
        sum
    }

    async fn share_worst(&mut self, comm: &Comm) -> Result<()> {
        self.worst = comm
            .all_gather(&self.worst)
            .await?
            .into_iter()
            .flatten()
            .reduce(Measured::worse);
        Ok(())
    }

    /// Measures only those edges that are worse than the worst so far.
    async fn find_worst(&mut self, comm: &Comm, edges: Chunks<Edge>) -> Result<()> {
        let mut pending = Pending::new(edges, |e: &Edge, f: &Edge| {
            (e.weight.to_bits(), e.a, e.b).cmp(&(f.weight.to_bits(), f.a, f.b))
        });
        let [total] = comm.sum([pending.len() as u64]).await?;
        let (mut count, mut done) = (64, 0);
        while done < total && self.worst.is_none_or(|worst| worst.stretch().is_finite()) {
            // The margin lets through the edges that tie with the worst.
            let mut factor = self
                .worst
                .map_or(0.0, |worst| worst.stretch() * (1.0 + 4.0 * f64::EPSILON));
            if self.worst.is_none_or(|worst| !worst.violates) {
                factor = factor.min(self.stretch);
            }
            let margin = 1.0 + 2.0 * self.sieve.rounding.error;
            let limit = |edge: &Edge| (factor * edge.weight * margin).min(f64::MAX);

            pending.select(count);
            let batch = pending.batch(None);
            let limits = comm
                .replicate(batch.first().map(limit).into_iter().collect())
                .await?;
            let expected = (count * comm.peers()) as u64;
            self.sieve
                .prepare(
                    comm,
                    expected.min(total - done),
                    limits.into_iter().fold(0.0, f64::max),
                )
                .await?;
            let (size, work_before) = (batch.len(), self.sieve.search.work());
            let worse = self.sieve.sift(batch, limit);
            let work = self.sieve.search.work() - work_before;
            self.measure(&mut batch[size - worse..]);
            pending.advance(size);

            let [size, work] = comm.sum([size as u64, work]).await?;
            self.sieve.record(size, work);
            self.share_worst(comm).await?;
            (count, done) = (total.min(2 * count as u64) as usize, done + size);
            comm.progress(Phase::Verifying, done as f64 / total as f64)?;
        }
        Ok(())
    }
}

/// Checks that the edges of `graph` are within `stretch` in the spanner, whose edges have been
/// taken out of it: `spanner` is this worker's share of them.
pub(crate) async fn verify(
    comm: &Comm,
    graph: &mut Numbered,
    mut spanner: Vec<Edge>,
    (stretch, coverage): (f64, Coverage),
) -> Result<Findings> {
    comm.progress(Phase::Verifying, 0.0)?;
    // A power of two changes no ratio, and keeps the sums of enormous weights finite.
    let scale = if graph.heaviest > 1e290 {
        0.5f64.powi(64)
    } else {
        1.0
    };
    if scale != 1.0 {
        graph
            .edges
            .iter_mut()
            .flatten()
            .chain(&mut spanner)
            .for_each(|edge| edge.weight *= scale);
    }
    let whole_spanner = comm.replicate(spanner.clone()).await?;
    let sieve = Sieve::new(graph.vertices.len(), &whole_spanner, graph.rounding);
    drop(whole_spanner);
    let mut checker = Checker {
        span: 32.0 * sieve.network.typical_weight(),
        sieve,
        stretch,
        worst: None,
    };

    graph.edges.push(spanner);
    let edges = graph.take_by_source(comm).await?;
    let [total] = comm.sum([total_len(&edges) as u64]).await?;
    let wanted = match coverage {
        Coverage::Sample(count) => count,
        Coverage::All if total > EXACT_MEAN_EDGES => MEAN_SAMPLE,
        Coverage::All | Coverage::AllWithMean => total,
    };
    let (sum, averaged) = if wanted >= total {
        (checker.measure(&mut edges.concat()), total)
    } else {
        (
            checker.measure(&mut sample(comm, &edges, wanted, total).await?),
            wanted,
        )
    };
    let sum = comm
        .all_gather(&sum)
        .await?
        .into_iter()
        .fold(0, u128::saturating_add);
    checker.share_worst(comm).await?;
    let mut checked = averaged;
    if averaged < total && coverage == Coverage::All {
        checker.find_worst(comm, edges).await?;
        checked = total;
    }

    comm.progress(Phase::Verifying, 1.0)?;
    let worst_stretch = checker.worst.map_or(1.0, |worst| worst.stretch());
    let mean_stretch = match averaged {
        _ if worst_stretch.is_infinite() => f64::INFINITY,
        0 => 1.0,
        _ => sum as f64 * STRETCH_UNIT / averaged as f64,
    };
    let violation = checker.worst.filter(|worst| worst.violates).map(|worst| {
        Violation::Stretched(name(&graph.vertices, worst, scale), worst.distance / scale)
    });
    Ok(Findings {
        violation,
        worst_stretch,
        worst_row: checker.worst.map(|worst| worst.row),
        mean_stretch,
        checked,
        averaged,
    })
}

/// This worker's part of the `wanted` edges, of `total`, whose ends hash lowest.
async fn sample(comm: &Comm, edges: &Chunks<Edge>, wanted: u64, total: u64) -> Result<Vec<Edge>> {
    let hash = |edge: &Edge| mix(pair(edge.a, edge.b));
    let mut share = (1.1 * wanted as f64 + 100.0) / total as f64;
    loop {
        let below = (share * u64::MAX as f64) as u64;
        let mut drawn: Vec<Edge> = edges
            .iter()
            .flatten()
            .filter(|edge| hash(edge) <= below)
            .copied()
            .collect();
        let mut hashes = comm.replicate(drawn.iter().map(hash).collect()).await?;
        if hashes.len() as u64 >= wanted {
            let (_, &mut last, _) = hashes.select_nth_unstable(wanted as usize - 1);
            drawn.retain(|edge| hash(edge) <= last);
            return Ok(drawn);
        }
        share *= 2.0;
    }
}

fn name(vertices: &Vertices, edge: Measured, scale: f64) -> NamedEdge {
    let [source, target] =
        [edge.ends >> 32, edge.ends].map(|id| vertices.label(id as u32).to_string());
    NamedEdge {
        source,
        target,
        weight: edge.weight / scale,
        row: edge.row,
    }
}

/// Checks one loaded graph as a spanner of another, whose keys it shares.
pub(crate) async fn compare(
    comm: &Comm,
    graph: Shard,
    spanner: Shard,
    test: (f64, Coverage),
) -> Result<Findings> {
    let mut graph = Numbered::new(comm, graph).await?;
    match match_edges(comm, &mut graph, spanner).await? {
        Ok(spanner) => verify(comm, &mut graph, spanner, test).await,
        Err(foreign) => Ok(Findings::not_a_subgraph(foreign)),
    }
}
