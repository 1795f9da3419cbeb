//! A fresh build of the changing graph as it is now, by the code that builds any other graph.

use crate::error::Result;
use crate::graph::edge_rows::{Indexed, RowRange};
use crate::graph::labels::names::{Names, Naming};
use crate::graph::labels::vertex::Labelling;
use crate::graph::sharded::in_memory::load_rows;
use crate::runtime::memory;
use crate::runtime::threads::on_threads;
use crate::spanners::build::build;
use crate::spanners::options::Options;
use crate::spanners::prepared::Prepared;

/// A thread would take longer to start and to talk to than fewer edges take.
const EDGES_PER_THREAD: usize = 1 << 14;

/// The indices of the `edges` that a build keeps, in no order. `row` gives an edge's keys and weight.
pub(super) fn kept_indices<E: Sync>(
    edges: &[E],
    row: fn(&E) -> (u64, u64, f64),
    options: &Options,
    threads: usize,
) -> Result<Vec<usize>> {
    let rows = Indexed::<u64, _>::new(edges.len(), |index: usize| row(&edges[index]));
    let keys = Names::new(Naming::for_keys());
    let threads = threads.min(1 + edges.len() / EDGES_PER_THREAD);
    let shares = on_threads(threads, &options.monitor, async |comm, _| {
        let part = RowRange::part(&rows, comm.index(), comm.peers());
        let (labelling, direction) = (Labelling::Compact, options.direction);
        let loaded = load_rows(comm, part, 0, labelling, Some(&keys), direction).await?;
        let graph = Prepared::new(comm, loaded, options).await?;
        Ok(build(comm, graph, options, &|_| ()).await?.kept.rows)
    })?;
    let kept = shares.into_iter().flatten();
    Ok(memory::collect(kept.map(|row| row as usize)))
}
