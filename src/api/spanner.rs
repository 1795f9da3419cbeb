//! The library's plain entry point: edges in memory in, indices out.

use serde::Serialize;

use super::edges::Edges;
use super::selection::{Detour, detours_by_index, in_order, kept_indices};
use crate::error::{Error, Result};
use crate::graph::edge_rows::{EdgeRows, RowRange};
use crate::runtime::threads::{on_threads, thread_count};
use crate::spanners::build::{build, prepare_rows};
use crate::spanners::detours::{Parted, Promise};
use crate::spanners::meter::Round;
use crate::spanners::options::{Algorithm, Options};

/// A spanner of some edges. [`spanner`] has an example.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spanner {
    /// The indices of the edges that were kept, in rising order.
    pub kept: Vec<usize>,
    /// No distance grew by more than this factor.
    pub stretch_bound: f64,
    /// The algorithm that built it.
    pub algorithm: Algorithm,
    /// What each round did.
    pub rounds: Vec<Round>,
    /// With [`Options::with_detours`], one for each edge that was dropped, in rising order.
    pub detours: Vec<Detour>,
}

/// Builds a spanner of a graph, on timely workers in this process.
///
/// `edges` are `(u, v, weight)`. Vertices are of any type that serializes, and are the same if they
/// serialize alike. Loops are ignored, and of parallel edges only the lightest counts. For columns,
/// and for weights such as `u64` that do not convert into `f64`, see [`Edges`].
///
/// The result does not depend on the number of threads, nor the pairs kept on the order of `edges`.
/// With whole numbers as vertices, it is what the command writes for the same rows.
///
/// [`Options::algorithm`] says which algorithm is used. With clusters, each of the schedule's few
/// rounds takes time linear in the edges.
///
/// # Errors
///
/// If the options are out of range, a weight is negative, infinite or not a number, a thread cannot
/// start, or the call is cancelled.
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
pub fn spanner<V: Serialize + Sync, W: Copy + Into<f64> + Sync>(
    edges: &[(V, V, W)],
    options: &Options,
) -> std::result::Result<Spanner, Error> {
    Edges::converting(edges).spanner(options)
}

impl<V> Edges<'_, V> {
    /// Builds the spanner of these edges, as [`spanner`] does.
    ///
    /// # Errors
    ///
    /// As for [`spanner`].
    pub fn spanner(&self, options: &Options) -> std::result::Result<Spanner, Error> {
        let direction = self.direction(options.direction)?;
        spanner_of_rows(
            self.rows(),
            &Options {
                direction,
                ..options.clone()
            },
        )
    }
}

fn spanner_of_rows(rows: &(dyn EdgeRows + Sync), options: &Options) -> Result<Spanner> {
    options.check()?;
    let shares = on_threads(
        thread_count(options.threads)?,
        &options.monitor,
        async |comm, _| {
            let graph = prepare_rows(
                comm,
                RowRange::part(rows, comm.index(), comm.peers()),
                0,
                options,
            )
            .await?;
            let spare = options.detours.then(|| graph.clone());
            let built = build(comm, graph, options, &|_| ()).await?;
            let Some(graph) = spare else {
                return Ok((built, Vec::new()));
            };
            let parted =
                Parted::new(comm, graph.into_numbered(comm).await?, built.kept.clone()).await?;
            let promise = Promise::Stretch(built.guarantee.stretch);
            Ok((
                built,
                detours_by_index(comm, &parted, promise, true, &mut |_| ()).await?,
            ))
        },
    )?;
    let (mut shares, detours): (Vec<_>, Vec<_>) = shares.into_iter().unzip();
    let kept = kept_indices(rows.len(), shares.iter().map(|share| &share.kept[..]));
    let first = shares.swap_remove(0);
    Ok(Spanner {
        kept,
        stretch_bound: first.guarantee.stretch,
        algorithm: options.algorithm(),
        rounds: first.rounds,
        detours: in_order(rows.len(), detours, |detour| detour.edge),
    })
}
