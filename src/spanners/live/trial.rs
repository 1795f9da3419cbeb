//! The size of a fresh spanner, by the batch engine, which is many times faster than a dataflow loads.

use super::multigraph::Multigraph;
use crate::error::Result;
use crate::graph::edge::Direction;
use crate::graph::edge_rows::{Indexed, RowRange};
use crate::graph::labels::names::{Names, Naming};
use crate::graph::labels::vertex::Labelling;
use crate::graph::sharded::in_memory::load_rows;
use crate::runtime::memory;
use crate::runtime::threads::on_threads;
use crate::spanners::build::build;
use crate::spanners::clusters::differential::plan::Plan;
use crate::spanners::prepared::Prepared;

/// A thread would take longer to start and to talk to than fewer edges take.
const EDGES_PER_THREAD: usize = 1 << 14;

/// The number of edges of `graph` that `plan` keeps.
pub(super) fn size_under(plan: &Plan, graph: &Multigraph, threads: usize) -> Result<u64> {
    let mut edges = memory::with_capacity(graph.edge_count() as usize);
    edges.extend(graph.edges());
    let rows = Indexed::<u64, _>::new(edges.len(), |index: usize| {
        let (u, v, weight) = edges[index];
        (u, v, weight.get())
    });
    let (options, keys) = (plan.options(), Names::new(Naming::for_keys()));
    let threads = threads.min(1 + edges.len() / EDGES_PER_THREAD);
    let sizes = on_threads(threads, &options.monitor, async |comm, _| {
        let part = RowRange::part(&rows, comm.index(), comm.peers());
        let (labelling, direction) = (Labelling::Compact, Direction::Undirected);
        let loaded = load_rows(comm, part, 0, labelling, Some(&keys), direction).await?;
        let graph = Prepared::new(comm, loaded, options).await?;
        Ok(build(comm, graph, options, &|_| ()).await?.kept.len() as u64)
    })?;
    Ok(sizes.into_iter().sum())
}
