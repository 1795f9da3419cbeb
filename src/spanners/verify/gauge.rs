//! Measuring edges exactly, and finding the worst with few measurements.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::graph::buckets::{total_len, warmed};
use crate::graph::edge::{Direction, Edge, RowId};
use crate::paths::adjacency::arcs::Adjacency;
use crate::paths::adjacency::shared::SharedNetwork;
use crate::paths::components::Components;
use crate::paths::numbered::{Numbered, row_of};
use crate::paths::search::tester::{SPAN, Tester};
use crate::runtime::monitor::Phase;
use crate::runtime::team::Team;
use crate::spanners::sifting::bands::Bands;
use crate::spanners::sifting::cascade::{Cascade, LAYER_COST};
use crate::spanners::sifting::limits::Limits;
use crate::spanners::sifting::painting::{Canvas, KINDS};
use crate::spanners::sifting::sieve::{SEARCH_START, unspanned};
use crate::spanners::sifting::sources::Sources;

/// Stretches are added as whole multiples of this, so that the sum does not depend on their order.
pub(super) const STRETCH_UNIT: f64 = 1.0 / (1u64 << 40) as f64;

/// Batches double up to this many bands, as wide ones share searches.
const MOST_BANDS: usize = 16;

/// An edge with its exact distance in the spanner.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct Measured {
    pub ends: u64,
    pub row: RowId,
    pub weight: f64,
    pub distance: f64,
    pub violates: bool,
}

impl Measured {
    pub fn stretch(&self) -> f64 {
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

pub(super) struct Gauge<'a> {
    team: &'a Team,
    network: SharedNetwork,
    direction: Direction,
    /// The number of the spanner's edges.
    size: u64,
    components: Arc<Components>,
    tester: Tester,
    /// Those that the spanner must meet.
    limits: Limits,
    span: f64,
    pub worst: Option<Measured>,
}

impl<'a> Gauge<'a> {
    /// `spanner` is this worker's share of its edges.
    pub async fn new(
        team: &'a Team,
        graph: &Numbered,
        spanner: Vec<Edge>,
        limits: Limits,
    ) -> Result<Self> {
        let (vertices, direction) = (graph.vertices.len(), graph.counts.direction);
        let edges = team.digest(spanner, |parts| parts.concat()).await?;
        let network = SharedNetwork::of(team, vertices, &edges, direction).await?;
        let span = SPAN * network.read().typical_weight();
        Ok(Self {
            team,
            network,
            direction,
            size: edges.len() as u64,
            components: team.share(|| Components::of(vertices, &edges)).await?,
            tester: Tester::new(vertices),
            limits,
            span,
            worst: None,
        })
    }

    /// Measures all workers' edges. Returns the sum of the stretches of those that this worker
    /// took, in [`STRETCH_UNIT`]s.
    pub async fn measure(&mut self, edges: Vec<Edge>) -> Result<u128> {
        let pieces = Sources::of(self.team, edges).await?.pieces(self.team);
        let sum = pieces
            .map(|edges| self.measure_own(&edges))
            .fold(0, u128::saturating_add);
        let worst = self.team.comm.all_gather(&self.worst).await?;
        self.worst = worst.into_iter().flatten().reduce(Measured::worse);
        Ok(sum)
    }

    fn measure_own(&mut self, edges: &[Edge]) -> u128 {
        let (network, mut sum) = (self.network.read(), 0u128);
        for group in edges.chunk_by(|e, f| e.a == f.a) {
            // After an infinite stretch only the choice of the worst is open. That there is no
            // directed path can take a search of the whole spanner to tell.
            let lost = self
                .worst
                .filter(|worst| worst.violates && worst.stretch().is_infinite());
            let matters =
                |edge: &&Edge| lost.is_none_or(|lost| self.direction.pair(edge) < lost.ends);
            let (joined, apart): (Vec<Edge>, Vec<Edge>) = group
                .iter()
                .filter(matters)
                .partition(|edge| self.components.connected(edge.a, edge.b));
            let likely = |edge: &Edge| self.limits.perhaps(edge.weight);
            let mut distances = Vec::with_capacity(joined.len());
            self.tester.measure_each(
                &network,
                &joined,
                (&likely, self.span),
                &mut |_, distance, _| distances.push(distance),
            );
            let distances = distances
                .into_iter()
                .chain(std::iter::repeat(f64::INFINITY));
            for (edge, distance) in joined.iter().chain(&apart).zip(distances) {
                let measured = Measured {
                    ends: self.direction.pair(edge),
                    row: row_of(edge),
                    weight: edge.weight,
                    distance,
                    violates: distance > self.limits.perhaps(edge.weight),
                };
                self.worst = Some(self.worst.map_or(measured, |worst| worst.worse(measured)));
                sum = sum.saturating_add((measured.stretch() / STRETCH_UNIT).round() as u128);
            }
        }
        sum
    }

    /// The limits within which an edge is no worse than the worst so far.
    fn harmless(&self) -> Limits {
        // The margin lets through the edges that tie with the worst.
        let mut stretch = self
            .worst
            .map_or(0.0, |worst| worst.stretch() * (1.0 + 4.0 * f64::EPSILON));
        if self.worst.is_none_or(|worst| !worst.violates) {
            stretch = stretch.min(self.limits.stretch);
        }
        Limits {
            stretch: stretch * (1.0 + 2.0 * self.limits.rounding.error),
            ..self.limits
        }
    }

    /// Measures only those of `total` edges that are worse than the worst so far.
    pub async fn find_worst(&mut self, mut bands: Bands, total: u64) -> Result<()> {
        let (comm, vertices) = (&self.team.comm, self.network.vertices());
        let mut cascade = Cascade::new(vertices, total, &KINDS);
        let (mut width, mut done, mut saving) = (1, 0, SEARCH_START);
        while !bands.is_empty() && self.worst.is_none_or(|worst| worst.stretch().is_finite()) {
            let limits = self.harmless();
            let canvas = Canvas {
                network: &self.network,
                trees: None,
                limit: limits.of(bands.next_weight()),
                cost: LAYER_COST * (vertices as u64 + 2 * self.size) as f64,
                saving,
                spanned: 1.0,
            };
            let (batch, mut edges) = (bands.take(width), Vec::new());
            let own = total_len(&batch) as u64;
            for mut chunk in warmed(batch) {
                cascade.sift(&mut chunk, limits);
                edges.append(&mut chunk);
            }
            let open = cascade
                .deepen(self.team, &canvas, &mut edges, limits)
                .await?;
            let (sources, work) = (Sources::of(self.team, edges).await?, self.tester.work());
            let referee = |edge: &Edge| edge.a.min(edge.b);
            let worse = unspanned(
                &mut self.tester,
                &self.network.read(),
                sources.pieces(self.team),
                limits,
                &referee,
            );
            let [size, work] = comm.sum([own, self.tester.work() - work]).await?;
            self.measure(worse).await?;

            let work = work as f64 + SEARCH_START * open as f64;
            cascade.missed(work);
            saving = (work + saving) / (open + 1) as f64;
            // While the worst still rises, a wide batch would have many edges to measure.
            width = if self.harmless().stretch > limits.stretch {
                1
            } else {
                (2 * width).min(MOST_BANDS)
            };
            done += size;
            comm.progress(Phase::Verifying, done as f64 / total as f64)?;
        }
        Ok(())
    }
}
