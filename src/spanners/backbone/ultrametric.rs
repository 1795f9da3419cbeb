//! The edges whose ends are joined by no path of lighter edges alone.
//!
//! In an undirected graph that is the union of all minimum spanning forests, and each process holds
//! one of them. In a directed graph each process holds all edges: landmarks decide most, and the others
//! share a search for each source.

use std::sync::Arc;

use crate::error::Result;
use crate::graph::buckets::{Chunks, total_len, warmed};
use crate::graph::edge::{Edge, digest_edges};
use crate::graph::ids::VertexId;
use crate::graph::kept_rows::KeptRows;
use crate::paths::adjacency::shared::SharedAdjacency;
use crate::paths::bottleneck::kruskal_tree::KruskalTree;
use crate::paths::bottleneck::landmarks::BottleneckLandmarks;
use crate::paths::bottleneck::search::BottleneckSearch;
use crate::paths::bottleneck::topological::ranks;
use crate::paths::components::Components;
use crate::paths::forest::Forest;
use crate::paths::numbered::{Numbered, row_of};
use crate::runtime::comm::Comm;
use crate::runtime::monitor::Phase;
use crate::runtime::team::Team;
use crate::spanners::filtering::bands::{Bands, SMALLEST_BAND};
use crate::spanners::filtering::by_source::whole_sources;
use crate::spanners::filtering::order::Order;
use crate::spanners::greedy::spanning_forest::spanning_forest;
use crate::spanners::greedy::tuning::Tuning;
use crate::spanners::meter::{Meter, Round};

/// The part of the progress bar that passes before the first edge is judged.
const PREPARATION: f64 = 0.5;
/// The searches between two reports of progress.
const REPORT: usize = 1 << 10;

/// Is shown an edge, its bottleneck and the path that has it.
type Report<'a> = dyn FnMut(&Edge<VertexId>, f64, Vec<VertexId>) + 'a;

/// Tells the bottleneck between the ends of an edge.
pub(crate) enum Bottlenecks {
    Undirected(Arc<Forest>, Arc<KruskalTree>),
    Directed(Box<DirectedBottlenecks>),
}

pub(crate) struct DirectedBottlenecks {
    graph: SharedAdjacency<VertexId>,
    count: u64,
    landmarks: BottleneckLandmarks,
    search: BottleneckSearch<VertexId>,
}

impl Bottlenecks {
    /// For the graph of all workers' `edges`, which it gives back in some order.
    pub async fn new(
        comm: &Comm,
        order: Order<'_>,
        edges: Chunks<Edge<VertexId>>,
    ) -> Result<(Self, Chunks<Edge<VertexId>>)> {
        let (team, vertices) = (&Team::form(comm).await?, order.degrees.len());
        if order.direction.is_directed() {
            let all = digest_edges(team, edges.concat(), |all| all).await?;
            let graph = SharedAdjacency::of(team, vertices, &all, order.direction).await?;
            let components = team
                .share(|| Components::of(vertices, all.iter().map(Edge::ends)))
                .await?;
            let landmarks = BottleneckLandmarks::new(team, &graph, &components).await?;
            let arcs = DirectedBottlenecks {
                count: all.len() as u64,
                landmarks,
                search: BottleneckSearch::new(team.share(|| ranks(&graph.read())).await?),
                graph,
            };
            return Ok((Self::Directed(Box::new(arcs)), edges));
        }
        let [total] = comm.sum([total_len(&edges) as u64]).await?;
        let mut bands = Bands::new(team, edges, order, (total, SMALLEST_BAND)).await?;
        let forest = spanning_forest(team, &bands, order, Tuning::default(), &|_| Ok(())).await?;
        let tree = team.share(|| KruskalTree::of(&forest)).await?;
        Ok((
            Self::Undirected(forest, tree),
            bands.take(bands.iter().count()),
        ))
    }

    /// Shows `see` the bottleneck along each of `edges`, and its path if it is `with_routes`. The edges
    /// share their first end, which has a path to each other end.
    pub fn measure_each(
        &mut self,
        edges: &[Edge<VertexId>],
        with_routes: bool,
        see: &mut Report<'_>,
    ) {
        match self {
            Self::Undirected(forest, tree) => {
                for edge in edges {
                    let route = with_routes.then(|| forest.route(edge.ends()));
                    see(edge, tree.between(edge.ends()), route.unwrap_or_default());
                }
            }
            Self::Directed(arcs) => arcs.measure_each(edges, with_routes, see),
        }
    }
}

impl DirectedBottlenecks {
    /// Adds to `kept` those of all workers' `edges` that are their own bottleneck, each on some worker.
    async fn keep_needed(
        &mut self,
        comm: &Comm,
        edges: Chunks<Edge<VertexId>>,
        kept: &mut KeptRows,
    ) -> Result<()> {
        let is_open = |edge: &Edge<VertexId>| {
            let (least, most) = self.landmarks.bounds(edge.ends());
            kept.extend((least >= edge.weight).then(|| (row_of(edge), edge.weight)));
            least < edge.weight && edge.weight <= most
        };
        let mut open = whole_sources(
            comm,
            &mut warmed(edges).flatten().filter(is_open),
            self.graph.vertices(),
        )
        .await?;
        let (graph, total, mut done) = (self.graph.read(), open.len() as f64, 0);
        for group in open.chunk_by_mut(|e, f| e.a == f.a) {
            group.sort_unstable_by_key(|edge| edge.weight.to_bits());
            self.search.start(group[0].a);
            for (edge, later) in group.iter().zip((0..group.len()).rev()) {
                let lighter = edge.weight.next_down();
                if self
                    .search
                    .measure(&graph, edge.b, (lighter, lighter), later)
                    .is_none()
                {
                    kept.push(row_of(edge), edge.weight);
                }
                done += 1;
                if done % REPORT == 0 {
                    comm.progress(
                        Phase::Building,
                        PREPARATION + (1.0 - PREPARATION) * done as f64 / total,
                    )?;
                }
            }
        }
        Ok(())
    }

    /// Each edge has a search of its own, until those have cost as much as one for all would.
    fn measure_each(&mut self, edges: &[Edge<VertexId>], with_routes: bool, see: &mut Report<'_>) {
        let (graph, mut credit) = (self.graph.read(), Some(self.count));
        for edge in edges {
            let (least, most) = self.landmarks.bounds(edge.ends());
            if least == most && !with_routes {
                see(edge, least, Vec::new());
                continue;
            }
            if credit.is_some() {
                self.search.start(edge.a);
            }
            if credit.take_if(|credit| *credit == 0).is_some() {
                self.search.exhaust(&graph);
            }
            let found = self.search.measure(&graph, edge.b, (least, most), 0);
            credit = credit.map(|credit| credit.saturating_sub(self.search.work()));
            let route = with_routes.then(|| self.search.route());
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
) -> Result<KeptRows> {
    let (edges, mut kept) = (std::mem::take(&mut graph.edges), KeptRows::default());
    if graph.counts.edges == 0 {
        return Ok(kept);
    }
    let (own, vertices) = (total_len(&edges) as u64, graph.vertices.len() as u64);
    let (bottlenecks, edges) = Bottlenecks::new(comm, Order::of(&graph), edges).await?;
    comm.progress(Phase::Building, PREPARATION)?;
    match bottlenecks {
        Bottlenecks::Undirected(_, tree) => {
            let is_needed = |edge: &&Edge<VertexId>| tree.between(edge.ends()) == edge.weight;
            let needed = warmed(&edges).flatten().filter(is_needed);
            kept.extend(needed.map(|edge| (row_of(edge), edge.weight)));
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
