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
use crate::geometry::sites::Sites;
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
use crate::spanners::points::open_pairs::OpenPairs;

/// Beyond this stretch an ellipse is nearly a ball, and a search from both ends beats A*.
const MAX_GUIDED_STRETCH: f64 = 10.0;

struct PointPairs<'a> {
    team: &'a Team,
    sites: &'a Sites,
    stretch: f64,
    pairs: OpenPairs<'a>,
    /// The rows of the pairs that were listed beyond the frontier, by the bits of their lengths.
    waiting: BTreeSet<(u64, RowId)>,
}

impl EdgeSource for PointPairs<'_> {
    fn is_exhausted(&self) -> bool {
        self.pairs.is_exhausted()
    }

    async fn next_batch(&mut self, spanner: &Spanner, _: usize) -> Result<Chunks<Edge<VertexId>>> {
        let mut batch = Vec::new();
        while !self.pairs.is_exhausted() && self.team.comm.sum([batch.len() as u64]).await? == [0] {
            self.pairs
                .advance(&spanner.graph, self.stretch, &mut batch)
                .await?;
            let frontier = self.pairs.frontier();
            let later = batch.extract_if(.., |edge| edge.weight >= frontier);
            self.waiting
                .extend(later.map(|edge| (edge.weight.to_bits(), edge.row)));
            let graph = spanner.graph.read();
            while let Some(&(weight, row)) = self
                .waiting
                .first()
                .filter(|first| first.0 < frontier.to_bits())
            {
                self.waiting.pop_first();
                let [a, b] = ends_of(row);
                let edge = Edge {
                    a,
                    b,
                    weight: f64::from_bits(weight),
                    row,
                };
                if !self.pairs.is_spanned(&graph, self.stretch, &edge) {
                    memory::push(&mut batch, edge);
                }
            }
        }
        let by_ids =
            |edge: Edge<Position>| edge.with_ends(edge.ends().map(|end| self.sites.ids[end]));
        Ok(chunked(batch.into_iter().map(by_ids)))
    }

    fn share_done(&self) -> Option<f64> {
        Some(self.pairs.closed_share)
    }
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
        waiting: BTreeSet::new(),
    };
    let mut observers = Observers::new(&instance, 0, bar);
    let gives_up = |spanner: &Spanner| spanner.edges > most;
    let spanner = greedy(&instance, &mut source, &gives_up, &mut observers).await?;
    observers.finish(&spanner, meter).await?;
    Ok((!gives_up(&spanner))
        .then(|| memory::collect(spanner.kept.rows.iter().map(|&row| ends_of(row)))))
}
