//! From a loaded graph to the rows of its spanner, by whichever algorithm the options name.

use timely::worker::Worker;

use super::balls::setting::Setting;
use super::built::{Built, Guarantee};
use super::clusters::batch;
use super::clusters::differential::once;
use super::filtering::limits::Limits;
use super::greedy::tuning::Tuning;
use super::meter::{Meter, Round};
use super::options::{Algorithm, Options};
use super::prepared::Prepared;
use super::{balls, greedy};
use crate::error::{Error, Result};
use crate::graph::edge::RowId;
use crate::graph::edge_rows::RowRange;
use crate::graph::sharded::in_memory::{agree_on_labelling, load_rows};
use crate::graph::sharded::loaded::LoadedGraph;
use crate::graph::sharded::shard::Shard;
use crate::runtime::comm::Comm;
use crate::runtime::monitor::Phase;

/// Builds a spanner with options that have been checked, and shows `watcher` each round.
pub(crate) async fn build(
    comm: &Comm,
    graph: Prepared,
    options: &Options,
    watcher: &dyn Fn(&Round),
) -> Result<Built> {
    let mut meter = Meter::start(comm, watcher);
    comm.progress(Phase::Building, 0.0)?;
    let census = options.census(graph.counts().connected, graph.counts().edges);
    let tuning = Tuning::with(options.accelerators);
    let (kept, guarantee) = match graph {
        Prepared::Numbered(graph) if let Some(budget) = options.budget(graph.counts.edges) => {
            let (kept, stretch) =
                greedy::budget::build(comm, graph, (budget, tuning), &mut meter).await?;
            (kept, Guarantee::of_stretch(stretch, None))
        }
        Prepared::Numbered(graph) => {
            let k = options.k_for(census.vertices);
            let stretch = options.greedy_stretch(graph.counts.connected);
            let limits = Limits::new(stretch, graph.rounding);
            let kept = greedy::build(comm, graph, (limits, tuning), &mut meter).await?;
            (kept, Guarantee::of_stretch(stretch, k.ok()))
        }
        Prepared::Sharded(graph) if options.algorithm() == Algorithm::Balls => {
            let k = options
                .k_for(census.vertices)
                .map_err(|_| Error::options("the balls algorithm takes k"))?;
            let setting = Setting::new(k, census.vertices, options);
            let kept = balls::build(comm, *graph, &setting, &mut meter).await?;
            (
                kept,
                Guarantee::of_stretch(setting.stretch() as f64, Some(setting.k)),
            )
        }
        Prepared::Sharded(graph) => {
            let schedule = options.schedule(census.vertices)?;
            let kept = batch::build(comm, *graph, options, (&schedule, census), &mut meter).await?;
            (
                kept,
                Guarantee::of_schedule(schedule, census.vertices, options),
            )
        }
    };
    comm.progress(Phase::Building, 1.0)?;
    Ok(Built {
        kept,
        guarantee,
        rounds: meter.rounds,
    })
}

/// As [`build`] with clusters, by the differential engine, which needs a dataflow of its own on `worker`.
pub(crate) async fn build_differential(
    comm: &Comm,
    worker: &mut Worker,
    graph: Shard,
    options: &Options,
    watcher: &dyn Fn(&Round),
) -> Result<Built> {
    let mut meter = Meter::start(comm, watcher);
    let census = options.census(graph.counts.connected, graph.counts.edges);
    let schedule = options.schedule(census.vertices)?;
    Ok(Built {
        kept: once::build(comm, worker, graph, options, &mut meter).await?,
        guarantee: Guarantee::of_schedule(schedule, census.vertices, options),
        rounds: meter.rounds,
    })
}

/// The graph of all workers' rows in memory, whose ids are their indices plus `first_row`.
pub(crate) async fn load_own_rows(
    comm: &Comm,
    part: RowRange<'_>,
    first_row: RowId,
    options: &Options,
) -> Result<LoadedGraph> {
    let labelling =
        agree_on_labelling(comm, std::slice::from_ref(&part), options.labelling()).await?;
    load_rows(comm, part, first_row, labelling, None, options.merging()).await
}
