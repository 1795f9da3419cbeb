//! Backbones: all edges that are a shortest path between their own ends.
//!
//! **Guarantee.** No distance changes, and no shortest route is lost.
//!
//! **Cost.** The metric backbone is greedy at stretch 1, under the rule that a detour must be
//! shorter by more than rounding can explain, and costs the same. The [`ultrametric`] one costs little more than a spanning
//! forest if the graph is undirected.

pub(crate) mod ultrametric;

use super::filtering::limits::Limits;
use super::greedy;
use super::greedy::tuning::Tuning;
use super::meter::{Meter, Round};
use crate::error::Result;
use crate::graph::kept_rows::KeptRows;
use crate::graph::transform::Transform;
use crate::paths::accelerators::Accelerators;
use crate::paths::numbered::Numbered;
use crate::runtime::comm::Comm;
use crate::runtime::monitor::Phase;

/// How a backbone measures a path. [`BackboneOptions`](crate::BackboneOptions) has an example.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum BackboneKind {
    /// By the sum of its weights
    #[default]
    Metric,
    /// By its heaviest edge
    Ultrametric,
}

/// Returns this worker's share of the backbone's rows, and what each round did. `transform` is the
/// one that made the weights, if any.
pub(crate) async fn build(
    comm: &Comm,
    graph: Numbered,
    (kind, transform): (BackboneKind, Option<Transform>),
    accelerators: Accelerators,
) -> Result<(KeptRows, Vec<Round>)> {
    let mut meter = Meter::start(comm, &|_| ());
    comm.progress(Phase::Building, 0.0)?;
    let kept = match kind {
        BackboneKind::Metric => {
            let limits = Limits::of_backbone(graph.rounding, transform);
            greedy::build(
                comm,
                graph,
                (limits, Tuning::with(accelerators)),
                &mut meter,
            )
            .await?
        }
        BackboneKind::Ultrametric => ultrametric::build(comm, graph, &mut meter).await?,
    };
    comm.progress(Phase::Building, 1.0)?;
    Ok((kept, meter.rounds))
}
