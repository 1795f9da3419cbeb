//! Sweeps of edges and of points in memory, and the ways to show one.

#[cfg(feature = "plot")]
mod axis;
#[cfg(feature = "plot")]
mod plot;
pub(crate) mod table;

use super::edges::Edges;
use super::points::set::Points;
use crate::error::Result;
use crate::graph::edge_rows::RowRange;
use crate::runtime::threads::{on_threads, thread_count};
use crate::spanners::build::load_own_rows;
use crate::spanners::points;
use crate::spanners::sweep::graph::GraphSubject;
use crate::spanners::sweep::options::SweepOptions;
use crate::spanners::sweep::points::PointsSubject;
use crate::spanners::sweep::rows::Sweep;
use crate::spanners::sweep::sweep;

impl<V> Edges<'_, V> {
    /// Builds the spanner at several stretches, and tells what each keeps and how much longer its
    /// distances are. The edges are loaded once. [`SweepOptions`] has an example.
    ///
    /// # Errors
    ///
    /// As for [`spanner`](crate::spanner()), and if there is no stretch or no source.
    pub fn sweep(&self, options: &SweepOptions) -> Result<Sweep> {
        let mut options = options.clone();
        options.build.direction = self.direction(options.build.direction)?;
        options.check()?;
        let (rows, build) = (self.rows(), &options.build);
        let copies = on_threads(
            thread_count(build.threads)?,
            &build.monitor,
            async |comm, _| {
                let part = RowRange::part(rows, comm.index(), comm.peers());
                let graph = load_own_rows(comm, part, 0, build).await?;
                let subject = GraphSubject::new(comm, graph, &options).await?;
                sweep(comm, &subject, &options, &|_| ()).await
            },
        );
        Ok(copies?.swap_remove(0))
    }
}

impl Points {
    /// As [`Edges::sweep`], for the graph of all pairs. Without stretches it starts above 1.
    ///
    /// # Errors
    ///
    /// As for [`Points::spanner`], and if there is no stretch or no source.
    ///
    /// ```
    /// use spanflow::{Metric, Points, SweepOptions};
    ///
    /// let points = Points::from_rows(&[[0.0, 0.0], [4.0, 0.0], [4.0, 3.0]], Metric::Euclidean)?;
    /// let rows = points.sweep(&SweepOptions::new())?.rows;
    /// assert_eq!((rows[0].edges, rows[rows.len() - 1].edges), (3, 2));
    /// # Ok::<(), spanflow::Error>(())
    /// ```
    pub fn sweep(&self, options: &SweepOptions) -> Result<Sweep> {
        let build = &options.build;
        points::check(build).and_then(|()| options.check())?;
        let copies = on_threads(
            thread_count(build.threads)?,
            &build.monitor,
            async |comm, _| {
                let subject = PointsSubject::new(comm, &self.labelled.set, options).await?;
                sweep(comm, &subject, options, &|_| ()).await
            },
        );
        Ok(copies?.swap_remove(0))
    }
}
