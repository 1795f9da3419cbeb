//! The batch engine: the cluster algorithm on flat arrays (sections 3 to 6 of the paper).
//!
//! **Guarantee.** The schedule's stretch for every seed, and its size bound in expectation.
//!
//! **Cost.** A round scans the live edges twice and takes O(log P) exchanges among P processes. A
//! process holds O(m / P) edges, and one label for each node that they touch, which its workers share.
//!
//! Edges stay where they are for a whole epoch. Only labels travel between processes, along their
//! mirrors, and the few edges that compete for "lightest to this cluster".

pub(crate) mod contract;
pub(crate) mod cover;
pub(crate) mod epoch;
pub(crate) mod join;
pub(crate) mod lightest;
pub(crate) mod records;
#[cfg(test)]
mod tests;
pub(crate) mod trials;

use self::epoch::{Cluster, Epoch};
use super::rule::coins::{Census, Coins};
use super::rule::schedule::{Schedule, Step};
use crate::error::Result;
use crate::graph::kept_rows::KeptRows;
use crate::graph::sharded::shard::Shard;
use crate::runtime::comm::Comm;
use crate::runtime::monitor::Phase;
use crate::spanners::meter::{Meter, Round};
use crate::spanners::options::Options;

/// Builds the spanner, and returns this worker's share of its rows.
pub(crate) async fn build(
    comm: &Comm,
    graph: Shard,
    options: &Options,
    (schedule, census): (&Schedule, Census),
    meter: &mut Meter<'_>,
) -> Result<KeptRows> {
    let coins = Coins::new(schedule, options.seed(), options.sampling(), census);
    let trials = options.trial_count(census.vertices);
    let steps = schedule.steps();
    let mut epoch = Epoch::first(graph, options, &coins).await?;
    let mut kept = KeptRows::default();
    for &step in &steps {
        let (live_edges, labels) = (epoch.live_edges(), epoch.own.len() as u64);
        let kept_before = kept.len() as u64;
        let mut round = Round {
            epoch: step.epoch as u64 + 1,
            clusters: epoch.own_clusters().count() as u64,
            live_edges,
            max_worker_records: live_edges + kept_before + labels + epoch.mirrors.records() as u64,
            work: scans(step) * live_edges + labels,
            ..Round::default()
        };

        let mut trial = 0;
        if trials > 1 && !step.is_last() {
            trial = trials::best(&epoch, &coins, trials, &steps[step.round..], census).await?;
            round.work += 2 * live_edges + u64::from(trials) * labels;
        }
        let sampled = |cluster: &Cluster| {
            cluster.exists() && coins.sampled(trial, step.round, cluster.centre)
        };
        let standings = join::decide(&epoch, step, sampled, &mut kept).await?;
        let (bridges, glances) = cover::settle(&mut epoch, step, standings, &mut kept).await?;
        if step.contracts {
            epoch = contract::next_epoch(epoch, glances, bridges).await?;
        }

        round.kept = kept.len() as u64 - kept_before;
        meter.end_round(comm, round).await?;
        comm.progress(
            Phase::Building,
            (step.round + 1) as f64 / steps.len() as f64,
        )?;
    }
    Ok(kept)
}

/// How often a round reads the live edges.
fn scans(step: Step) -> u64 {
    1 + u64::from(!step.is_last()) + u64::from(step.contracts)
}
