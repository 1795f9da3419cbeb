//! The library's plain entry point: edges in memory in, indices out.

use serde::Serialize;

use super::edges::Edges;
use super::pipeline::Task;
use super::selection::{Detour, select};
use crate::error::Error;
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
    /// The sum of the kept edges' weights. An edge that is kept in both directions counts once.
    pub kept_weight: f64,
    /// That over the sum for all distinct edges, or 1 if both are 0. It is unknown for the spanner of an
    /// [`Oracle`](crate::Oracle) that was made of points, or loaded from a file.
    pub weight_share: Option<f64>,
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
        let options = Options {
            direction: self.direction(options.direction)?,
            ..options.clone()
        };
        let algorithm = options.algorithm();
        let selected = select(self.rows(), &Task::spanner(options))?;
        Ok(Spanner {
            kept: selected.kept,
            stretch_bound: selected.stretch_bound,
            kept_weight: selected.kept_weight,
            weight_share: Some(selected.weight_share),
            algorithm,
            rounds: selected.rounds,
            detours: selected.detours,
        })
    }
}
