//! The edges whose ends are joined by no path of lighter edges alone.
//!
//! In an undirected graph that is the union of all minimum spanning forests, and each process holds
//! one of them. In a directed graph each process holds all edges: labels decide most, and the others
//! share a search for each source.

use std::sync::Arc;

use crate::spanners::sifting::sources::whole_sources;

use crate::error::Result;
use crate::graph::buckets::{Chunks, total_len, warmed};
use crate::graph::edge::{Edge, RowId};
use crate::paths::adjacency::shared::SharedNetwork;
use crate::paths::bottleneck::flood::Flood;
use crate::paths::bottleneck::hubs::Hubs;
use crate::paths::bottleneck::mergers::Mergers;
use crate::paths::components::Components;
use crate::paths::numbered::{Numbered, row_of};
use crate::paths::trees::Trees;
use crate::runtime::comm::Comm;
use crate::runtime::monitor::Phase;
use crate::runtime::team::Team;
use crate::spanners::greedy::forest::spanning_forest;
use crate::spanners::greedy::tactics::Tactics;
use crate::spanners::meter::{Meter, Round};
use crate::spanners::sifting::bands::{Bands, SMALLEST_BAND};
use crate::spanners::sifting::order::Order;

/// The part of the progress bar that passes before the first edge is judged.
const PRELUDE: f64 = 0.5;
/// The searches between two reports of progress.
const REPORT: usize = 1 << 10;

/// Tells the bottleneck between the ends of an edge.
pub(crate) enum Bottlenecks {
    Undirected(Arc<Trees>, Arc<Mergers>),
    Directed(Box<Arcs>),
}

pub(crate) struct Arcs {
    network: SharedNetwork,
    count: usize,
    hubs: Hubs,
    flood: Flood,
}

impl Bottlenecks {
    /// For the graph of all workers' `edges`, which it gives back in some order.
    pub async fn new(
        comm: &Comm,
        order: Order<'_>,
        edges: Chunks<Edge>,
    ) -> Result<(Self, Chunks<Edge>)> {
        let (team, vertices) = (&Team::form(comm).await?, order.degrees.len());
        if order.direction.is_directed() {
            let all = team.digest(edges.concat(), |parts| parts.concat()).await?;
            let network = SharedNetwork::of(team, vertices, &all, order.direction).await?;
            let components = team.share(|| Components::of(vertices, &all)).await?;
            let hubs = Hubs::new(team, &network, &components).await?;
            let arcs = Arcs {
                network,
                count: all.len(),
                hubs,
                flood: Flood::new(vertices),
            };
            return Ok((Self::Directed(Box::new(arcs)), edges));
        }
        let [total] = comm.sum([total_len(&edges) as u64]).await?;
        let mut bands = Bands::new(team, edges, order, (total, SMALLEST_BAND)).await?;
        let trees = spanning_forest(team, &bands, order, Tactics::default(), &|_| Ok(())).await?;
        let mergers = team.share(|| Mergers::of(&trees)).await?;
        Ok((
            Self::Undirected(trees, mergers),
            bands.take(bands.iter().count()),
        ))
    }

    /// Shows `see` the bottleneck along each of `edges`, and its path if it is `with_routes`. The edges
    /// share their first end, which has a path to each other end.
    pub fn measure_each(
        &mut self,
        edges: &[Edge],
        with_routes: bool,
        see: &mut dyn FnMut(&Edge, f64, Vec<u32>),
    ) {
        match self {
            Self::Undirected(trees, mergers) => {
                for edge in edges {
                    let route = with_routes.then(|| trees.route([edge.a, edge.b]));
                    see(
                        edge,
                        mergers.between(edge.a, edge.b),
                        route.unwrap_or_default(),
                    );
                }
            }
            Self::Directed(arcs) => arcs.measure_each(edges, with_routes, see),
        }
    }
}

impl Arcs {
    /// Adds to `kept` those of all workers' `edges` that are their own bottleneck, each on some worker.
    async fn keep_needed(
        &mut self,
        comm: &Comm,
        edges: Chunks<Edge>,
        kept: &mut Vec<RowId>,
    ) -> Result<()> {
        let is_open = |edge: &Edge| {
            let (least, most) = self.hubs.bounds([edge.a, edge.b]);
            kept.extend((least >= edge.weight).then(|| row_of(edge)));
            least < edge.weight && edge.weight <= most
        };
        let mut open = whole_sources(
            comm,
            &mut warmed(edges).flatten().filter(is_open),
            self.network.vertices(),
        )
        .await?;
        let (network, total, mut done) = (self.network.read(), open.len() as f64, 0);
        for group in open.chunk_by_mut(|e, f| e.a == f.a) {
            group.sort_unstable_by_key(|edge| edge.weight.to_bits());
            self.flood.start(group[0].a);
            for (edge, later) in group.iter().zip((0..group.len()).rev()) {
                let lighter = edge.weight.next_down();
                if self
                    .flood
                    .measure(&network, edge.b, (lighter, lighter), later)
                    .is_none()
                {
                    kept.push(row_of(edge));
                }
                done += 1;
                if done % REPORT == 0 {
                    comm.progress(
                        Phase::Building,
                        PRELUDE + (1.0 - PRELUDE) * done as f64 / total,
                    )?;
                }
            }
        }
        Ok(())
    }

    /// Each edge has a search of its own, until those have cost as much as one for all would.
    fn measure_each(
        &mut self,
        edges: &[Edge],
        with_routes: bool,
        see: &mut dyn FnMut(&Edge, f64, Vec<u32>),
    ) {
        let (network, mut credit) = (self.network.read(), Some(self.count));
        for edge in edges {
            let (least, most) = self.hubs.bounds([edge.a, edge.b]);
            if least == most && !with_routes {
                see(edge, least, Vec::new());
                continue;
            }
            if credit.is_some() {
                self.flood.start(edge.a);
            }
            if credit.take_if(|credit| *credit == 0).is_some() {
                self.flood.exhaust(&network);
            }
            let found = self.flood.measure(&network, edge.b, (least, most), 0);
            credit = credit.map(|credit| credit.saturating_sub(self.flood.work()));
            let route = with_routes.then(|| self.flood.route());
            see(
                edge,
                found.expect("its ends have a path"),
                route.unwrap_or_default(),
            );
        }
    }
}

/// Returns this worker's share of the backbone's rows.
pub(super) async fn build(
    comm: &Comm,
    mut graph: Numbered,
    meter: &mut Meter<'_>,
) -> Result<Vec<RowId>> {
    let (edges, mut kept) = (std::mem::take(&mut graph.edges), Vec::new());
    if graph.counts.edges == 0 {
        return Ok(kept);
    }
    let (own, vertices) = (total_len(&edges) as u64, graph.vertices.len() as u64);
    let (bottlenecks, edges) = Bottlenecks::new(comm, Order::of(&graph), edges).await?;
    comm.progress(Phase::Building, PRELUDE)?;
    match bottlenecks {
        Bottlenecks::Undirected(_, mergers) => {
            let is_needed = |edge: &&Edge| mergers.between(edge.a, edge.b) == edge.weight;
            kept.extend(warmed(&edges).flatten().filter(is_needed).map(row_of));
        }
        Bottlenecks::Directed(mut arcs) => arcs.keep_needed(comm, edges, &mut kept).await?,
    }
    let shared = vertices
        + if graph.counts.direction.is_directed() {
            graph.counts.edges
        } else {
            0
        };
    let round = Round {
        epoch: 1,
        clusters: if comm.index() == 0 { vertices } else { 0 },
        live_edges: own,
        kept: kept.len() as u64,
        max_worker_records: own + shared / Team::form(comm).await?.size() as u64,
        work: own,
        ..Round::default()
    };
    meter.end_round(comm, round).await.map(|()| kept)
}
