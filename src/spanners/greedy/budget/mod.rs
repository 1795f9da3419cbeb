//! The greedy spanner that fits a budget of edges.
//!
//! A [`search`] names stretches, and each is built on the same forest and bands. A build that is far
//! over the budget gives up early.

mod search;
mod steps;

use self::search::{Outcome, Search};
use self::steps::Steps;
use super::forecast::PRELUDE;
use super::groundwork::Groundwork;
use super::run::{Brief, run};
use super::tactics::Tactics;
use crate::error::{Error, Result};
use crate::graph::edge::RowId;
use crate::paths::numbered::Numbered;
use crate::runtime::comm::Comm;
use crate::spanners::meter::Meter;
use crate::spanners::sifting::limits::Limits;

/// Each build takes this part of what is left of the progress bar.
const BAR: f64 = 0.3;

/// Returns this worker's share of the spanner's rows, and its stretch.
pub(crate) async fn build(
    comm: &Comm,
    graph: Numbered,
    budget: u64,
    meter: &mut Meter<'_>,
) -> Result<(Vec<RowId>, f64)> {
    let counts = graph.counts;
    if counts.edges == 0 {
        return Ok((Vec::new(), 1.0));
    }
    let steps = Steps::of(comm, &graph.edges).await?;
    let (groundwork, bands) = Groundwork::lay(comm, graph, Tactics::default()).await?;
    let forest = counts.vertices - groundwork.trees.ranges().count() as u64;
    let too_few = |least: u64, why: &str| {
        Error::options(format!(
            "a budget of {budget} is too small: the least possible is {least} edges, {why}"
        ))
    };
    if budget < forest && !counts.direction.is_directed() {
        return Err(too_few(forest, "a spanning forest"));
    }
    let mut search = Search::new(budget, forest, counts, steps);
    let (mut best, mut bar, mut size) = (None, PRELUDE..PRELUDE, 0);
    while let Some(attempt) = search.next() {
        bar = bar.end..bar.end + BAR * (1.0 - bar.end);
        let brief = Brief {
            limits: Limits::new(attempt.stretch, groundwork.graph.rounding),
            most_extra: attempt.most_extra,
            bar: bar.clone(),
        };
        let mut own = Meter::start(comm, &|_| ());
        let kept = run(&groundwork, bands.clone(), brief, &mut own).await?;
        size = own.rounds.iter().map(|round| round.kept).sum();
        if search.learn(attempt, kept.as_ref().map(|_| size)) == Outcome::Best {
            (best, meter.rounds) = (kept.map(|kept| (kept, attempt.stretch)), own.rounds);
        }
    }
    best.ok_or_else(|| {
        too_few(
            size,
            "which greedy keeps at any stretch so that no directed path is lost",
        )
    })
}
