//! Edges in greedy's order, but only roughly: cut into bands, inside which order does not matter.
//!
//! Each band is a little larger than the one before, as light edges decide the most. The cuts come
//! from a sample, and do not depend on the workers.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use super::order::{Key, Order};
use crate::error::Result;
use crate::graph::buckets::{Buckets, Chunks, look_ahead, total_len, warmed};
use crate::graph::edge::{Direction, Edge, digest_edges};
use crate::graph::hash::mix;
use crate::graph::ids::VertexId;
use crate::runtime::team::Team;

/// The size of the first bands, over all workers.
pub(crate) const SMALLEST_BAND: u64 = 2048;
/// A later band is this part of all that come before it.
const GROWTH: f64 = 0.04;
/// The sample has about this many edges, or fewer if the smallest band would get more than 16.
const SAMPLE: f64 = 16384.0;
const MOST_BANDS: usize = 256;
/// Among so many cells of weights, few have a cut to search for.
const CELLS: usize = 4096;

/// Edges of the whole graph in order, and the index of the first of each band.
struct Sample {
    edges: Vec<Edge<VertexId>>,
    starts: Vec<usize>,
    /// Their part of all edges.
    share: f64,
}

#[derive(Clone)]
pub(crate) struct Bands {
    /// This worker's part of each band that is left.
    own: VecDeque<Chunks<Edge<VertexId>>>,
    own_edges: usize,
    sample: Arc<Sample>,
}

impl Sample {
    fn new(mut edges: Vec<Edge<VertexId>>, order: Order<'_>, share: f64, smallest: u64) -> Self {
        let least = share * smallest as f64;
        edges.sort_by_cached_key(|edge| order.key(edge));
        let next =
            |&start: &usize| Some(start + (start as f64 * GROWTH).max(least).ceil() as usize);
        let starts = std::iter::successors(Some(0), next);
        let starts = starts.take_while(|&start| start < edges.len().max(1));
        Self {
            starts: starts.take(MOST_BANDS).collect(),
            edges,
            share,
        }
    }
}

/// Where the bands after the first begin. Edges whose keys differ only in the larger id are never parted.
struct Cuts {
    weights: [u64; MOST_BANDS],
    ties: [u64; MOST_BANDS],
    /// The bits of weights from `least` on fall into cells of 2^`shift`. For each, the cuts before it.
    least: u64,
    shift: u32,
    before: [u8; CELLS + 1],
    /// The last weight that some cuts had too, and those cuts.
    tied: (u64, Range<usize>),
}

/// The part of a key that orders edges of one weight, without the larger id.
#[inline]
fn tie(key: Key) -> u64 {
    u64::from(key.degree) << 32 | key.ends >> 32
}

impl Cuts {
    fn new(keys: impl Iterator<Item = Key>) -> Self {
        let (mut weights, mut ties) = ([u64::MAX; MOST_BANDS], [0; MOST_BANDS]);
        for (i, key) in keys.enumerate() {
            (weights[i], ties[i]) = (key.weight, tie(key));
        }
        let cuts = &weights[..weights.partition_point(|&weight| weight < u64::MAX)];
        // The bits of a weight of 0 lie far below all others.
        let least = cuts.iter().copied().find(|&cut| cut > 0).unwrap_or(0);
        let span = cuts.last().map_or(0, |most| most - least);
        let mut all = Self {
            weights,
            ties,
            least,
            shift: (span / CELLS as u64 + 1).next_power_of_two().ilog2(),
            before: [0; CELLS + 1],
            tied: (u64::MAX, 0..0),
        };
        for (count, &cut) in (1..=u8::MAX).zip(cuts) {
            let next = all.cell(cut) + 1;
            all.before[next..].fill(count);
        }
        all
    }

    #[inline]
    fn cell(&self, bits: u64) -> usize {
        (bits.saturating_sub(self.least) >> self.shift).min(CELLS as u64 - 1) as usize
    }

    #[inline]
    fn band_of(&mut self, order: Order<'_>, edge: &Edge<VertexId>) -> usize {
        let bits = edge.weight.to_bits();
        if bits != self.tied.0 {
            let cell = self.cell(bits);
            let (first, end) = (self.before[cell].into(), self.before[cell + 1].into());
            let first = first + self.weights[first..end].partition_point(|&weight| weight < bits);
            if self.weights[first] != bits {
                return first;
            }
            self.tied = (
                bits,
                first..self.weights.partition_point(|&weight| weight <= bits),
            );
        }
        let own = tie(order.key(edge));
        self.tied.1.start + self.ties[self.tied.1.clone()].partition_point(|&cut| cut <= own)
    }
}

impl Bands {
    /// Cuts up this worker's share of `total` edges.
    pub async fn new(
        team: &Team,
        edges: Chunks<Edge<VertexId>>,
        order: Order<'_>,
        (total, smallest): (u64, u64),
    ) -> Result<Self> {
        let share = (SAMPLE / total.max(1) as f64)
            .min(16.0 / smallest as f64)
            .min(1.0);
        let drawn = hashing_below(&edges, share, order.direction);
        let sample = digest_edges(team, drawn, |edges| {
            Sample::new(edges, order, share, smallest)
        })
        .await?;

        let mut cuts = Cuts::new(
            sample.starts[1..]
                .iter()
                .map(|&start| order.key(&sample.edges[start])),
        );
        let (mut own_edges, mut bands) = (0, Buckets::new());
        for chunk in warmed(team.share_out(edges)) {
            own_edges += chunk.len();
            for (i, edge) in chunk.iter().enumerate() {
                look_ahead(&chunk, i);
                bands.push(cuts.band_of(order, edge), *edge);
            }
            bands.recycle(chunk);
        }
        Ok(Self {
            own: bands
                .finish()
                .0
                .into_iter()
                .take(sample.starts.len())
                .collect(),
            own_edges,
            sample,
        })
    }

    /// Whether all bands have been taken, which is the same on every worker.
    pub fn is_empty(&self) -> bool {
        self.own.is_empty()
    }

    /// The number of this worker's edges that are left.
    pub fn own_edges(&self) -> usize {
        self.own_edges
    }

    /// This worker's part of each band that is left.
    pub fn iter(&self) -> impl Iterator<Item = &Chunks<Edge<VertexId>>> {
        self.own.iter()
    }

    /// As [`Self::iter`], but with small bands joined, so that each has about `least` edges over all workers.
    pub fn joined(&self, least: f64) -> Vec<Vec<&[Edge<VertexId>]>> {
        let Sample { starts, share, .. } = &*self.sample;
        let (mut joined, mut next) = (Vec::<Vec<&[Edge<VertexId>]>>::new(), 0);
        for (band, &start) in self
            .own
            .iter()
            .zip(&starts[starts.len() - self.own.len()..])
        {
            let chunks = band.iter().map(Vec::as_slice);
            match joined.last_mut().filter(|_| start < next) {
                Some(last) => last.extend(chunks),
                None => {
                    joined.push(chunks.collect());
                    next = start + (least * share) as usize;
                }
            }
        }
        joined
    }

    /// A sample of all workers' edges that are left, in order.
    pub fn sample(&self) -> &[Edge<VertexId>] {
        let start = self
            .sample
            .starts
            .get(self.sample.starts.len() - self.own.len());
        start.map_or(&[], |&start| &self.sample.edges[start..])
    }

    /// The number of all workers' edges that are left, roughly.
    pub fn all_edges(&self) -> f64 {
        self.sample().len() as f64 / self.sample.share
    }

    /// Takes this worker's part of the next `count` bands.
    pub fn take(&mut self, count: usize) -> Chunks<Edge<VertexId>> {
        let batch: Chunks<Edge<VertexId>> = self
            .own
            .drain(..count.min(self.own.len()))
            .flatten()
            .collect();
        self.own_edges -= total_len(&batch);
        batch
    }
}

/// The hash by which edges are sampled.
#[inline]
pub(crate) fn sampling_hash(edge: &Edge<VertexId>, direction: Direction) -> u64 {
    mix(direction.pair(edge.ends()))
}

/// The edges whose [`sampling_hash`] is in the lowest `share` of all there are.
pub(crate) fn hashing_below(
    edges: &Chunks<Edge<VertexId>>,
    share: f64,
    direction: Direction,
) -> Vec<Edge<VertexId>> {
    let (below, mut drawn) = ((share * u64::MAX as f64) as u64, Vec::new());
    for chunk in warmed(edges) {
        drawn.extend(
            chunk
                .iter()
                .filter(|edge| sampling_hash(edge, direction) <= below),
        );
    }
    drawn
}
