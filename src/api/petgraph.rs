//! Spanners of petgraph's graphs.

use petgraph::visit::{EdgeRef, GraphProp, IntoEdgeReferences, NodeIndexable};

use super::edges::Edges;
use crate::error::Result;
use crate::graph::weight::Length;
use crate::spanners::options::Options;

/// Builds a spanner of a graph of petgraph's, and returns the ids of the edges kept, in
/// the graph's own order. It needs the feature `petgraph`.
///
/// The result is that of [`spanner`](crate::spanner()) with the nodes' indices as vertices, and with
/// the weights that `weight` gives. It is directed if the graph is.
///
/// # Errors
///
/// As for [`spanner`](crate::spanner()). [`Error::edge`](crate::Error::edge) counts along
/// `edge_references`, so for a `Graph` it is the edge's index.
///
/// ```
/// use spanflow::petgraph::graph::{EdgeIndex, UnGraph};
/// use spanflow::{Algorithm, Options, spanner_of_petgraph};
///
/// let mut graph = UnGraph::<(), u64>::from_edges([(0, 1, 3), (0, 2, 6), (1, 2, 4)]);
/// let options = Options::stretch(1.5).with_algorithm(Algorithm::Greedy);
/// let kept = spanner_of_petgraph(&graph, |edge| *edge.weight(), &options)?;
/// assert_eq!(kept, [EdgeIndex::new(0), EdgeIndex::new(2)]);
///
/// graph.retain_edges(|_, edge| kept.binary_search(&edge).is_ok());
/// assert_eq!(graph.edge_count(), 2);
/// # Ok::<(), spanflow::Error>(())
/// ```
pub fn spanner_of_petgraph<G, W>(
    graph: G,
    mut weight: impl FnMut(G::EdgeRef) -> W,
    options: &Options,
) -> Result<Vec<G::EdgeId>>
where
    G: IntoEdgeReferences + NodeIndexable + GraphProp,
    W: Length,
{
    // The workers cannot share the graph, which need not be `Sync` and may have no dense edge ids.
    let row = |edge: G::EdgeRef| {
        let [u, v] = [edge.source(), edge.target()].map(|node| graph.to_index(node));
        (edge.id(), (u, v, weight(edge)))
    };
    let (ids, rows): (Vec<G::EdgeId>, Vec<_>) = graph.edge_references().map(row).unzip();
    let options = options.clone().with_directed(graph.is_directed());
    let built = Edges::from_tuples(&rows).spanner(&options)?;
    Ok(built.kept.into_iter().map(|index| ids[index]).collect())
}
