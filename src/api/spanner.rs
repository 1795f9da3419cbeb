//! The library's plain entry point: edges in memory in, indices out.

use serde::Serialize;

use crate::error::{Error, Result};
use crate::graph::edge::RowId;
use crate::graph::sharded::shard::Shard;
use crate::graph::vertex::SliceSource;
use crate::runtime::comm::Comm;
use crate::runtime::threads::on_threads;
use crate::spanners::build::build;
use crate::spanners::meter::Round;
use crate::spanners::options::Options;

/// A spanner of some edges. [`spanner`] has an example.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spanner {
    /// The indices of the edges that were kept, in rising order.
    pub kept: Vec<usize>,
    /// No distance grew by more than this factor.
    pub stretch_bound: f64,
    /// What each round did.
    pub rounds: Vec<Round>,
}

/// Builds a spanner of an undirected graph, on timely workers in this process.
///
/// `edges` are `(u, v, weight)`. Vertices are of any type that serializes, and are the same if they
/// serialize alike. Loops are ignored, and of parallel edges only the lightest counts.
///
/// The result does not depend on the number of threads, nor the pairs kept on the order of `edges`.
/// With whole numbers as vertices, it is what the command writes for the same rows.
///
/// With the default algorithm, each of the schedule's few rounds takes time linear in the edges.
///
/// # Errors
///
/// If the options are out of range, or a weight is negative, infinite or not a number.
///
/// ```
/// use spanflow::Options;
///
/// let clique: Vec<(u32, u32, f64)> =
///     (0..100).flat_map(|u| (0..u).map(move |v| (u, v, 1.0))).collect();
/// let spanner = spanflow::spanner(&clique, &Options::stretch(5.0))?;
/// assert!(spanner.kept.len() < clique.len() / 10);
/// # Ok::<(), spanflow::Error>(())
/// ```
pub fn spanner<V, W>(edges: &[(V, V, W)], options: &Options) -> std::result::Result<Spanner, Error>
where
    V: Serialize + Sync,
    W: Copy + Into<f64> + Sync,
{
    options.check()?;
    let mut shares = on_threads(options.thread_count(), async |comm, _| {
        build(comm, load_share(comm, edges).await?, options, &|_| ()).await
    })?;
    let mut kept: Vec<usize> = shares
        .iter()
        .flat_map(|share| &share.kept)
        .map(|&row| row as usize)
        .collect();
    kept.sort_unstable();
    let first = shares.swap_remove(0);
    Ok(Spanner {
        kept,
        stretch_bound: first.guarantee.stretch,
        rounds: first.rounds,
    })
}

/// Loads a slice that all workers can see, each reading a part. Rows are indices.
pub(crate) async fn load_share<V: Serialize, W: Copy + Into<f64>>(
    comm: &Comm,
    edges: &[(V, V, W)],
) -> Result<Shard> {
    let cut = |worker: usize| edges.len() * worker / comm.peers();
    let (start, end) = (cut(comm.index()), cut(comm.index() + 1));
    SliceSource::new(&edges[start..end], start as RowId, |&weight: &W| {
        weight.into()
    })
    .load(comm)
    .await
}
