//! The greedy spanner that fits a budget of edges.
//!
//! A [`search`] names stretches, and each is built on the same forest and bands. A build that is far
//! over the budget gives up early.

pub(crate) mod search;
pub(crate) mod steps;

use std::ops::Range;

use self::search::{Attempt, Outcome, StretchSearch};
use self::steps::Steps;
use super::driver::greedy;
use super::observers::{Observers, PREPARATION};
use super::prepared::PreparedGraph;
use super::spanner::Spanner;
use super::tuning::Tuning;
use crate::error::{Error, Result};
use crate::graph::edge::Edge;
use crate::graph::ids::VertexId;
use crate::graph::kept_rows::KeptRows;
use crate::paths::numbered::Numbered;
use crate::runtime::comm::Comm;
use crate::runtime::memory;
use crate::spanners::filtering::limits::Limits;
use crate::spanners::meter::Meter;

/// Each build takes this part of what is left of the progress bar.
const BAR: f64 = 0.3;

/// Returns this worker's share of the spanner's rows, and its stretch.
pub(crate) async fn build(
    comm: &Comm,
    graph: Numbered,
    (budget, tuning): (u64, Tuning),
    meter: &mut Meter<'_>,
) -> Result<(KeptRows, f64)> {
    let counts = graph.counts;
    if counts.edges == 0 {
        return Ok((KeptRows::default(), 1.0));
    }
    let steps = Steps::of(comm, &graph.edges).await?;
    let (prepared, bands) = PreparedGraph::new(comm, graph, tuning).await?;
    let forest = counts.vertices - prepared.forest.trees().count() as u64;
    if budget < forest && !counts.direction.is_directed() {
        return Err(too_small(budget, forest, "a spanning forest"));
    }
    let mut search = StretchSearch::new(budget, forest, counts, steps);
    let (mut best, mut bar, mut size) = (None, PREPARATION..PREPARATION, 0);
    while let Some(attempt) = first_workers(comm, search.next()).await? {
        bar = next_part_of_bar(bar);
        let instance = prepared.instance(Limits::new(attempt.stretch, prepared.graph.rounding));
        let mut own = Meter::start(comm, &|_| ());
        let mut observers = Observers::new(&instance, bands.own_edges(), bar.clone());
        let gives_up =
            |spanner: &Spanner| spanner.edges - spanner.forest_edges > attempt.most_extra;
        memory::make_room::<Edge<VertexId>>(bands.own_edges());
        let spanner = greedy(&instance, &mut bands.clone(), &gives_up, &mut observers).await?;
        observers.finish(&spanner, &mut own).await?;
        size = spanner.edges;
        if search.learn(attempt, (!gives_up(&spanner)).then_some(size)) == Outcome::Best {
            (best, meter.rounds) = (Some((spanner.kept, attempt.stretch)), own.rounds);
        }
    }
    best.ok_or_else(|| {
        too_small(
            budget,
            size,
            "which greedy keeps at any stretch so that no directed path is lost",
        )
    })
}

/// The first worker's choice, on all workers. The search takes logarithms, and hosts whose maths
/// libraries round them differently would otherwise build at different stretches.
pub(crate) async fn first_workers(comm: &Comm, own: Option<Attempt>) -> Result<Option<Attempt>> {
    Ok(comm.all_gather(&own).await?[0])
}

/// The part of the progress bar for the build after the one that had the `last`.
pub(crate) fn next_part_of_bar(last: Range<f64>) -> Range<f64> {
    last.end..last.end + BAR * (1.0 - last.end)
}

pub(crate) fn too_small(budget: u64, least: u64, why: &str) -> Error {
    Error::options(format!(
        "a budget of {budget} is too small: the least possible is {least} edges, {why}"
    ))
}
