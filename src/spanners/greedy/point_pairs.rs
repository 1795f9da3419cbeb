//! Greedy on all pairs of some points, with their [open pairs](OpenPairs) as its source of edges.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use super::driver::greedy;
use super::instance::Instance;
use super::observers::Observers;
use super::source::EdgeSource;
use super::spanner::Spanner;
use super::tuning::Tuning;
use crate::error::Result;
use crate::geometry::sites::{Pair, Sites};
use crate::graph::buckets::{Chunks, chunked};
use crate::graph::edge::{Direction, Edge, RowId};
use crate::graph::ids::{Id, IdVec, Position, VertexId};
use crate::paths::accelerators::{Accelerator, Accelerators};
use crate::paths::rounding::Rounding;
use crate::runtime::memory;
use crate::runtime::team::Team;
use crate::spanners::filtering::limits::Limits;
use crate::spanners::filtering::order::Order;
use crate::spanners::meter::Meter;
use crate::spanners::points::open_pairs::{BAND_GROWTH, OpenPairs};
use crate::spanners::points::walk;

/// Beyond this stretch an ellipse is nearly a ball, and a search from both ends beats A*.
const MAX_GUIDED_STRETCH: f64 = 10.0;

/// The pairs of one band are several for each point. They are handed out in slices whose lengths rise by this factor,
/// four to a band, so that the edges of one slice let walks drop most of the next.
const SLICE_GROWTH: f64 = 1.19;

/// Pairs that are fewer than this part of the points are handed out all at once.
const FEW: f64 = 0.5;

struct PointPairs<'a> {
    team: &'a Team,
    sites: &'a Sites,
    stretch: f64,
    pairs: OpenPairs<'a>,
    /// Every pair below this length has been handed out or dropped.
    handed_out: f64,
    /// This worker's listed pairs from there to the frontier, in no order; and those beyond it, by the bits of
    /// their lengths.
    ready: Vec<Pair>,
    waiting: BTreeSet<(u64, [Position; 2])>,
}

impl PointPairs<'_> {
    /// Moves the frontier on, and makes ready the pairs that it has passed.
    async fn advance(&mut self, spanner: &Spanner) -> Result<()> {
        self.handed_out = self.pairs.frontier();
        (self.pairs)
            .advance(&spanner.graph, self.stretch, &mut self.ready)
            .await?;
        let (frontier, graph) = (self.pairs.frontier(), spanner.graph.read());
        let later = self.ready.extract_if(.., |pair| pair.1 >= frontier);
        (self.waiting).extend(later.map(|(ends, length)| (length.to_bits(), ends)));
        while let Some(&(bits, ends)) = self.waiting.first()
            && bits < frontier.to_bits()
        {
            self.waiting.pop_first();
            let pair = (ends, f64::from_bits(bits));
            if !self.pairs.is_spanned(&graph, self.stretch, pair) {
                memory::push(&mut self.ready, pair);
            }
        }
        Ok(())
    }
}

impl EdgeSource for PointPairs<'_> {
    fn is_exhausted(&self) -> bool {
        self.pairs.is_exhausted() && self.handed_out >= self.pairs.frontier()
    }

    async fn next_batch(&mut self, spanner: &Spanner, _: usize) -> Result<Chunks<Edge<VertexId>>> {
        let ready = loop {
            let [ready] = self.team.comm.sum([self.ready.len() as u64]).await?;
            if ready > 0 || self.pairs.is_exhausted() {
                break ready;
            }
            self.advance(spanner).await?;
        };
        let (sites, frontier) = (self.sites, self.pairs.frontier());
        self.handed_out = match ready as f64 > FEW * sites.len() as f64 {
            // The first band starts at 0, and is sliced as if it began where any other would.
            true => (SLICE_GROWTH * self.handed_out.max(frontier / BAND_GROWTH)).min(frontier),
            false => frontier,
        };
        let graph = spanner.graph.read();
        let slice = self.ready.extract_if(.., |pair| pair.1 < self.handed_out);
        // A walk relies on shorter pairs. Those of this slice are undecided, but will be spanned by a pair's turn.
        let unproven = slice.filter(|&pair| !walk::spans(&graph, (sites, self.stretch), pair));
        let batch = chunked(unproven.map(|(ends, weight)| {
            let ([a, b], row) = (ends.map(|end| sites.ids[end]), row_of(ends));
            Edge { a, b, weight, row }
        }));
        self.ready.shrink_to_fit();
        Ok(batch)
    }

    fn share_done(&self) -> Option<f64> {
        Some(self.pairs.closed_share)
    }
}

/// An edge's row is the positions of its ends, packed.
fn row_of(ends: [Position; 2]) -> RowId {
    Direction::Directed.pair(ends)
}

fn ends_of(row: RowId) -> [Position; 2] {
    [row >> 32, row].map(|end| Position::new(end as u32 as usize))
}

/// Returns this worker's share of the edges among at least two sites, unless there would be more than `most`
/// in all. The build has this part of the progress `bar`.
pub(crate) async fn build(
    team: &Team,
    sites: &Arc<Sites>,
    (stretch, most, accelerators): (f64, u64, Accelerators),
    (meter, bar): (&mut Meter<'_>, Range<f64>),
) -> Result<Option<Vec<[Position; 2]>>> {
    // Equal degrees leave ties to the ids, as in a complete graph. They also size the adjacency lists.
    let degrees = team.common(|| IdVec::filled(if stretch < 2.0 { 6 } else { 4 }, sites.len()));
    // The other accelerators are for searches that do not know where their target lies.
    let accelerators = match accelerators.has(Accelerator::AStar) && stretch <= MAX_GUIDED_STRETCH {
        true => Accelerators::default().with(Accelerator::AStar),
        false => accelerators.without(Accelerator::AStar),
    };
    let instance = Instance {
        team,
        order: Order {
            degrees: &degrees,
            direction: Direction::Undirected,
        },
        limits: Limits::new(stretch, Rounding::new(sites.len(), false, sites.diameter)),
        tuning: Tuning::with(accelerators),
        edges: 4 * sites.len() as u64,
        lightest: 0.0,
        forest: None,
        sites: Some(sites),
    };
    let mut source = PointPairs {
        team,
        sites,
        stretch,
        pairs: OpenPairs::new(team, sites, stretch).await?,
        handed_out: 0.0,
        ready: Vec::new(),
        waiting: BTreeSet::new(),
    };
    let mut observers = Observers::new(&instance, 0, bar);
    let gives_up = |spanner: &Spanner| spanner.edges > most;
    let spanner = greedy(&instance, &mut source, &gives_up, &mut observers).await?;
    observers.finish(&spanner, meter).await?;
    Ok((!gives_up(&spanner))
        .then(|| memory::collect(spanner.kept.rows.iter().map(|&row| ends_of(row)))))
}
