//! A spanner as a graph in memory, to answer queries from, whether its input is a graph or points.

use std::ops::Range;

use timely::worker::Worker;

use super::job::{Event, Job};
use super::points::build::PointsJob;
use super::report::Report;
use super::select::{Opened, SelectJob};
use crate::error::Result;
use crate::io::parallel::stripe_owners::Placement;
use crate::runtime::comm::Comm;
use crate::spanners::detours::SplitGraph;

/// The input of a build, as one process has opened it.
pub(crate) struct BuildInput {
    /// `None` for points, which are read once the workers run.
    graph: Option<Opened>,
}

/// One worker's share of a spanner.
pub(super) struct KeptGraph {
    pub split: SplitGraph,
    /// The vertices that only a header declares.
    pub declared: Range<u64>,
    pub stretch: f64,
    pub report: Report,
}

impl BuildInput {
    pub(super) fn open(job: &SelectJob, placement: Placement) -> Result<Self> {
        let graph = (!job.reading.points).then(|| job.open(placement));
        let graph = graph.transpose()?;
        Ok(Self { graph })
    }

    /// Reads, builds and verifies.
    pub(super) async fn build(
        &self,
        job: &SelectJob,
        comm: &Comm,
        worker: &mut Worker,
        tell: &dyn Fn(Event<'_>),
    ) -> Result<KeptGraph> {
        let Some(opened) = &self.graph else {
            let network = PointsJob::new(job)?.build(comm, tell).await?;
            return Ok(KeptGraph {
                split: network.as_graph(comm).await?,
                declared: 0..0,
                stretch: network.stretch,
                report: network.report,
            });
        };
        let product = job.build(comm, worker, opened, true, tell).await?;
        Ok(KeptGraph {
            split: product.selection.split.expect("the graph was asked for"),
            declared: product.reading.numbered,
            stretch: product.selection.built.guarantee.stretch,
            report: product.report,
        })
    }
}
