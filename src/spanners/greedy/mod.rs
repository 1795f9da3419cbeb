//! The exact greedy spanner, in parallel.
//!
//! **Guarantee.** Edge for edge the result of the sequential algorithm: take the edges in order,
//! and keep one unless the spanner so far has a path within stretch × weight.
//!
//! **Cost.** The paper's near-linear memory regime: edges stay spread over the workers, and each
//! process holds the spanner once. The number of rounds depends on the graph.
//!
//! The [`forest`] is found first. Its edges need no test, and it numbers the vertices so that
//! neighbours are near in memory. Then the edges go, a batch at a time, through ever dearer steps:
//!
//! 1. [`intake`]: labels drop most of them. The spanner only grows, so they stay spanned.
//! 2. The sieve, while few are kept: searches of the spanner so far, one for each source.
//! 3. [`trial`]s, a round each, decide the rest as if in order.
//!
//! In a directed graph, paths follow the arcs. The forest ignores them, and is kept all the same.
//!
//! Where searching a dense graph gets dearer than a matrix would be, the [`closure`] takes over.

pub(crate) mod budget;
mod closure;
mod docket;
mod findings;
mod forecast;
pub(crate) mod forest;
mod groundwork;
mod intake;
mod pace;
mod pool;
mod run;
pub(crate) mod tactics;
#[cfg(test)]
mod tests;
mod trial;

use self::forecast::PRELUDE;
use self::groundwork::Groundwork;
use self::run::Brief;
use self::tactics::Tactics;
use super::meter::Meter;
use super::sifting::limits::Limits;
use crate::error::Result;
use crate::graph::edge::RowId;
use crate::paths::numbered::Numbered;
use crate::runtime::comm::Comm;

/// Builds the spanner, and returns this worker's share of its rows.
pub(crate) async fn build(
    comm: &Comm,
    graph: Numbered,
    limits: Limits,
    meter: &mut Meter<'_>,
) -> Result<Vec<RowId>> {
    build_by(Tactics::default(), comm, graph, limits, meter).await
}

async fn build_by(
    tactics: Tactics,
    comm: &Comm,
    graph: Numbered,
    limits: Limits,
    meter: &mut Meter<'_>,
) -> Result<Vec<RowId>> {
    if graph.counts.edges == 0 {
        return Ok(Vec::new());
    }
    let (groundwork, bands) = Groundwork::lay(comm, graph, tactics).await?;
    let brief = Brief {
        limits,
        most_extra: u64::MAX,
        bar: PRELUDE..1.0,
    };
    let kept = run::run(&groundwork, bands, brief, meter).await?;
    Ok(kept.expect("it has no cause to give up"))
}
