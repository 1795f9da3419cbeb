//! The exact greedy spanner, in parallel.
//!
//! **Guarantee.** Edge for edge the result of the sequential algorithm: take the edges in order,
//! and keep one unless the spanner so far has a path within stretch × weight. In a directed graph,
//! paths follow the arcs.
//!
//! **Cost.** The near-linear memory regime of Biswas et al. Edges stay spread over the workers, and each
//! process holds the spanner once. The number of rounds depends on the graph.
//!
//! Start reading at [`driver`]. It joins four parts: a [`source`] of edges, [`filters`], the
//! [bounded search](crate::paths::search::bounded) and the [`scheduler`]. The [`cost_model`] steers
//! them and [`observers`] watch; neither has any say in the result.

mod batch;
pub(crate) mod budget;
mod candidates;
mod cost_model;
mod driver;
mod filters;
mod instance;
mod observers;
pub(crate) mod point_pairs;
mod prepared;
pub(crate) mod repeated;
mod scheduler;
mod source;
mod spanner;
pub(crate) mod spanning_forest;
mod stats;
#[cfg(test)]
mod tests;
pub(crate) mod tuning;

use self::observers::{Observers, PREPARATION};
use self::prepared::PreparedGraph;
use self::tuning::Tuning;
use super::filtering::limits::Limits;
use super::meter::Meter;
use crate::error::Result;
use crate::graph::kept_rows::KeptRows;
use crate::paths::numbered::Numbered;
use crate::runtime::comm::Comm;

/// Builds the spanner, and returns this worker's share of its rows.
pub(crate) async fn build(
    comm: &Comm,
    graph: Numbered,
    (limits, tuning): (Limits, Tuning),
    meter: &mut Meter<'_>,
) -> Result<KeptRows> {
    if graph.counts.edges == 0 {
        return Ok(KeptRows::default());
    }
    let (graph, mut bands) = PreparedGraph::new(comm, graph, tuning).await?;
    let instance = graph.instance(limits);
    let mut observers = Observers::new(&instance, bands.own_edges(), PREPARATION..1.0);
    let spanner = driver::greedy(&instance, &mut bands, &|_| false, &mut observers).await?;
    observers.finish(&spanner, meter).await?;
    Ok(spanner.kept)
}
