//! The edges whose ends are joined by no path of lighter edges alone.
//!
//! In an undirected graph that is the union of all minimum spanning forests, and each process holds
//! one of them. In a directed graph each process holds all edges: labels decide most, and the others
//! take a search each.

use std::sync::Arc;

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
use crate::spanners::meter::{Meter, Round};
use crate::spanners::sifting::bands::{Bands, SMALLEST_BAND};
use crate::spanners::sifting::order::Order;

/// The part of the progress bar that passes before the first edge is judged.
const PRELUDE: f64 = 0.5;

/// Tells the bottleneck between the ends of an edge.
pub(crate) enum Bottlenecks {
    Undirected(Arc<Trees>, Arc<Mergers>),
    Directed(SharedNetwork, Hubs, Box<Flood>),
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
            return Ok((
                Self::Directed(network, hubs, Box::new(Flood::new(vertices))),
                edges,
            ));
        }
        let [total] = comm.sum([total_len(&edges) as u64]).await?;
        let mut bands = Bands::new(team, edges, order, (total, SMALLEST_BAND)).await?;
        let trees = spanning_forest(team, &bands, order, &|_| Ok(())).await?;
        let mergers = team.share(|| Mergers::of(&trees)).await?;
        Ok((
            Self::Undirected(trees, mergers),
            bands.take(bands.iter().count()),
        ))
    }

    /// Those of `edges` that are their own bottleneck.
    fn keep_needed(&mut self, edges: &[Edge], kept: &mut Vec<RowId>) {
        match self {
            Self::Undirected(_, mergers) => {
                let is_needed = |edge: &&Edge| mergers.between(edge.a, edge.b) == edge.weight;
                kept.extend(edges.iter().filter(is_needed).map(row_of));
            }
            Self::Directed(network, hubs, flood) => {
                let network = network.read();
                let is_needed = |edge: &&Edge| {
                    let (ends, lighter) = ([edge.a, edge.b], edge.weight.next_down());
                    let (least, most) = hubs.bounds(ends);
                    least > lighter
                        || most > lighter
                            && flood.between(&network, ends, lighter, lighter).is_none()
                };
                kept.extend(edges.iter().filter(is_needed).map(row_of));
            }
        }
    }

    /// Shows `see` the bottleneck along each of `edges`, whose ends have a path, and that path if it
    /// is `with_routes`.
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
            Self::Directed(network, hubs, flood) => {
                let network = network.read();
                for edge in edges {
                    let (least, most) = hubs.bounds([edge.a, edge.b]);
                    let found = match least == most && !with_routes {
                        true => Some(least),
                        false => {
                            flood.between(&network, [edge.a, edge.b], least, most.min(edge.weight))
                        }
                    };
                    let route = with_routes.then(|| flood.route());
                    see(
                        edge,
                        found.expect("its ends have a path"),
                        route.unwrap_or_default(),
                    );
                }
            }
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
    let (mut bottlenecks, edges) = Bottlenecks::new(comm, Order::of(&graph), edges).await?;
    for (done, chunk) in warmed(&edges).enumerate() {
        comm.progress(
            Phase::Building,
            PRELUDE + (1.0 - PRELUDE) * done as f64 / edges.len() as f64,
        )?;
        bottlenecks.keep_needed(chunk, &mut kept);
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
