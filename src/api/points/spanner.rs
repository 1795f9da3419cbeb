//! The spanner of points in memory, and distances on it.

use super::set::Points;
use crate::api::edges::Edges;
use crate::api::oracle::labelled::Oracle;
use crate::api::spanner::Spanner;
use crate::error::Result;
use crate::graph::edge::RawEdge;
use crate::graph::weight_sum::WeightSum;
use crate::runtime::memory;
use crate::runtime::threads::{on_threads, thread_count};
use crate::spanners::meter::Round;
use crate::spanners::options::{Algorithm, Options};
use crate::spanners::points;

/// The greedy spanner of some [`Points`], which have an example.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct GeometricSpanner {
    /// The indices of each edge's two points, the lower first, and its length. They are in rising order.
    pub edges: Vec<(usize, usize, f64)>,
    /// No path between two points is longer than this many times their distance.
    pub stretch_bound: f64,
    /// What each round did.
    pub rounds: Vec<Round>,
}

/// The options as a build on points takes them, unless they ask for what it cannot do.
pub(crate) fn for_points(options: &Options) -> Result<Options> {
    let options = options.clone().preferring(Algorithm::Greedy);
    points::check(&options).map(|()| options)
}

impl Points {
    /// The edges that [`Algorithm::Greedy`] would keep of all pairs, for a stretch or a budget. The result
    /// does not depend on the number of threads. [`Points`] has an example.
    ///
    /// # Errors
    ///
    /// If the options are out of range, or ask for a direction, detours or another algorithm; if there are
    /// too many points for a build that must list their pairs; or if the call is cancelled.
    pub fn spanner(&self, options: &Options) -> Result<GeometricSpanner> {
        let options = for_points(options)?;
        let threads = thread_count(options.threads)?;
        let mut copies = on_threads(threads, &options.monitor, async |comm, _| {
            points::build(comm, &self.labelled.set, &options).await
        })?;
        let built = copies.swap_remove(0);
        let tuple = |edge: &RawEdge| (edge.a as usize, edge.b as usize, edge.weight);
        options.monitor.supervise(|| {
            Ok(GeometricSpanner {
                edges: memory::collect(built.edges.iter().map(tuple)),
                stretch_bound: built.guarantee.stretch,
                rounds: built.rounds,
            })
        })
    }
}

impl Oracle<usize> {
    /// Answers with distances along the spanner of `points`, whose vertices are their indices. The edges
    /// that [`Self::spanner`] counts are those of [`Points::spanner`].
    ///
    /// # Errors
    ///
    /// As for [`Points::spanner`].
    ///
    /// ```
    /// use spanflow::{Metric, Options, Oracle, Points};
    ///
    /// let points = Points::from_rows(&[[0.0, 0.0], [4.0, 0.0], [4.0, 3.0]], Metric::Euclidean)?;
    /// let mut oracle = Oracle::from_points(&points, &Options::stretch(1.5))?;
    /// assert_eq!((oracle.distance(&0, &2)?, oracle.stretch_bound()), (7.0, 1.5));
    /// assert_eq!(oracle.path(&0, &2)?, Some(vec![0, 1, 2]));
    /// # Ok::<(), spanflow::Error>(())
    /// ```
    pub fn from_points(points: &Points, options: &Options) -> Result<Self> {
        let built = points.spanner(options)?;
        // A loop at each point puts the vertices in order, and makes one of a point without an edge.
        let row = |index: usize| match index.checked_sub(points.len()) {
            Some(edge) => built.edges[edge],
            None => (index, index, 0.0),
        };
        let graph = Edges::from_fn(points.len() + built.edges.len(), row);
        // At stretch 1 clusters keep every edge, at no cost.
        let whole = Options::stretch(1.0).with_algorithm(Algorithm::Clusters);
        let whole = Options {
            threads: options.threads,
            ..whole.with_monitor(&options.monitor)
        };
        Ok(Self::from_edges(&graph, &whole)?.standing_for(Spanner {
            kept: (0..built.edges.len()).collect(),
            stretch_bound: built.stretch_bound,
            kept_weight: WeightSum::from_iter(built.edges.iter().map(|edge| edge.2)).get(),
            weight_share: None,
            algorithm: Algorithm::Greedy,
            rounds: built.rounds.clone(),
            detours: Vec::new(),
        }))
    }
}
