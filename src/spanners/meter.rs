//! Counting what each round did.

use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::runtime::comm::Comm;

/// One round of a build, over all workers.
///
/// ```
/// let built = spanflow::spanner(&[(1, 2, 1.0), (2, 3, 1.0)], &spanflow::Options::stretch(9.0))?;
/// assert_eq!(built.rounds[0].live_edges, 2);
/// assert_eq!(built.rounds.iter().map(|round| round.kept).sum::<u64>(), 2);
/// # Ok::<(), spanflow::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Round {
    /// The epoch, counted from 1.
    pub epoch: u64,
    /// Clusters when the round began. For greedy, the spanner's connected components.
    pub clusters: u64,
    /// Edges neither kept nor dropped when the round began.
    pub live_edges: u64,
    /// Edges that this round added to the spanner.
    pub kept: u64,
    /// Times that the workers exchanged data and waited for it.
    pub exchanges: u64,
    /// Bytes of records sent from one worker to another.
    pub bytes_sent: u64,
    /// The most edge and label records that any one worker held, with its largest delivery.
    pub max_worker_records: u64,
    /// Edge and label records that the workers scanned.
    pub work: u64,
}

impl Round {
    /// One worker's counts, with its traffic since the round began.
    pub(crate) fn with_traffic(mut self, comm: &Comm) -> Self {
        let traffic = comm.take_traffic();
        self.exchanges += traffic.exchanges;
        self.bytes_sent += traffic.bytes_sent;
        self.max_worker_records += traffic.most_received;
        self
    }
}

/// Collects the rounds of a build.
pub(crate) struct Meter<'a> {
    pub rounds: Vec<Round>,
    /// Epochs that came before those of the algorithm now running.
    pub earlier_epochs: u64,
    watcher: &'a dyn Fn(&Round),
}

impl<'a> Meter<'a> {
    /// Leaves out the traffic so far, and shows `watcher` each round as it is added.
    pub fn start(comm: &Comm, watcher: &'a dyn Fn(&Round)) -> Self {
        comm.end_round();
        Self {
            rounds: Vec::new(),
            earlier_epochs: 0,
            watcher,
        }
    }

    /// Ends a round, given this worker's own counts and the records that it held.
    pub async fn end_round(&mut self, comm: &Comm, own: Round) -> Result<()> {
        self.add_rounds(comm, vec![own.with_traffic(comm)]).await
    }

    /// Adds up the workers' `own` counts for some rounds that are over. All have as many.
    pub async fn add_rounds(&mut self, comm: &Comm, own: Vec<Round>) -> Result<()> {
        let all = comm.all_gather(&own).await?;
        comm.end_round();
        for (index, own) in own.into_iter().enumerate() {
            let counts =
                |count: fn(&Round) -> u64| all.iter().map(move |rounds| count(&rounds[index]));
            let round = Round {
                epoch: own.epoch + self.earlier_epochs,
                clusters: counts(|part| part.clusters).sum(),
                live_edges: counts(|part| part.live_edges).sum(),
                kept: counts(|part| part.kept).sum(),
                exchanges: own.exchanges,
                bytes_sent: counts(|part| part.bytes_sent).sum(),
                max_worker_records: counts(|part| part.max_worker_records).max().unwrap_or(0),
                work: counts(|part| part.work).sum(),
            };
            (self.watcher)(&round);
            self.rounds.push(round);
        }
        Ok(())
    }
}
