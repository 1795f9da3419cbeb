//! The verdict, the worst stretch and the mean, for a spanner that is a subgraph.

use super::findings::{Coverage, Findings, NamedEdge, Violation};
use super::measure::{EdgeMeasurer, Measured, STRETCH_UNIT};
use crate::error::Result;
use crate::graph::buckets::Chunks;
use crate::graph::edge::{Direction, Edge};
use crate::graph::ids::{Id, VertexId};
use crate::paths::numbered::{Numbered, Vertices};
use crate::runtime::comm::Comm;
use crate::runtime::memory;
use crate::runtime::monitor::Phase;
use crate::runtime::team::Team;
use crate::spanners::filtering::bands::{Bands, SMALLEST_BAND, hashing_below, sampling_hash};
use crate::spanners::filtering::limits::Limits;
use crate::spanners::filtering::order::Order;

/// The mean needs every distance exactly. With more edges than this it is taken from a sample.
const EXACT_MEAN_EDGES: u64 = 250_000;
const MEAN_SAMPLE: u64 = 10_000;

/// Checks that the edges of `graph` are within `stretch` in the spanner, whose edges have been
/// taken out of it: `spanner` is this worker's share of them.
pub(crate) async fn verify(
    comm: &Comm,
    graph: &mut Numbered,
    mut spanner: Vec<Edge<VertexId>>,
    (stretch, coverage): (f64, Coverage),
) -> Result<Findings> {
    comm.progress(Phase::Verifying, 0.0)?;
    let (scale, direction) = (graph.safe_scale(), graph.counts.direction);
    if scale != 1.0 {
        let edges = graph.edges.iter_mut().flatten().chain(&mut spanner);
        edges.for_each(|edge| edge.weight *= scale);
    }
    let team = Team::form(comm).await?;
    let limits = Limits::new(stretch, graph.rounding);
    let mut measurer = EdgeMeasurer::new(&team, graph, memory::copied(&spanner), limits).await?;

    let (mut edges, total) = (std::mem::take(&mut graph.edges), graph.counts.edges);
    edges.push(spanner);
    let wanted = match coverage {
        Coverage::Sample(count) => count,
        Coverage::All if total > EXACT_MEAN_EDGES => MEAN_SAMPLE,
        Coverage::All | Coverage::AllWithMean => total,
    };
    let averaged = wanted.min(total);
    let measured = match averaged == total {
        true => std::mem::take(&mut edges).concat(),
        false => sample(comm, &edges, direction, (wanted, total)).await?,
    };
    let sum = measurer.measure(measured).await?;
    let sum = comm
        .all_gather(&sum)
        .await?
        .into_iter()
        .fold(0, u128::saturating_add);

    let mut checked = averaged;
    if averaged < total && coverage == Coverage::All {
        // The spanner's own edges have a stretch of at most 1.
        if measurer.worst.is_some_and(|worst| worst.stretch() >= 1.0) {
            edges.pop();
        }
        let bands = Bands::new(&team, edges, Order::of(graph), (total, SMALLEST_BAND)).await?;
        measurer.find_worst(bands, total).await?;
        checked = total;
    }

    comm.progress(Phase::Verifying, 1.0)?;
    let worst_stretch = measurer.worst.map_or(1.0, |worst| worst.stretch());
    let mean_stretch = match averaged {
        _ if worst_stretch.is_infinite() => f64::INFINITY,
        0 => 1.0,
        _ => sum as f64 * STRETCH_UNIT / averaged as f64,
    };
    let violation = measurer.worst.filter(|worst| worst.violates).map(|worst| {
        Violation::Stretched(name(&graph.vertices, worst, scale), worst.distance / scale)
    });
    Ok(Findings {
        violation,
        worst_stretch,
        worst_row: measurer.worst.map(|worst| worst.row),
        mean_stretch,
        checked,
        averaged,
    })
}

/// This worker's part of the `wanted` edges, of `total`, whose ends hash lowest.
async fn sample(
    comm: &Comm,
    edges: &Chunks<Edge<VertexId>>,
    direction: Direction,
    (wanted, total): (u64, u64),
) -> Result<Vec<Edge<VertexId>>> {
    let hash = |edge: &Edge<VertexId>| sampling_hash(edge, direction);
    let mut share = (1.1 * wanted as f64 + 100.0) / total as f64;
    loop {
        let mut drawn = hashing_below(edges, share, direction);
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
    let [source, target] = [edge.ends >> 32, edge.ends].map(|id| {
        vertices
            .label(VertexId::new(id as u32 as usize))
            .to_string()
    });
    NamedEdge {
        source,
        target,
        weight: edge.weight / scale,
        row: edge.row,
    }
}
