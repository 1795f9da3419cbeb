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

/// Collects the rounds of a build.
pub(crate) struct Meter<'a> {
    pub rounds: Vec<Round>,
    /// Epochs that came before those of the algorithm now running.
    pub earlier_epochs: u64,
    watcher: &'a dyn Fn(&Round),
}

impl<'a> Meter<'a> {
    /// Leaves out the traffic so far, and shows `watcher` each round as it ends.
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
        self.end_round_and_sum(comm, own, []).await.map(drop)
    }

    /// As [`Self::end_round`], and adds up some more `counts` in the same exchange.
    pub async fn end_round_and_sum<const N: usize>(
        &mut self,
        comm: &Comm,
        mut own: Round,
        counts: [u64; N],
    ) -> Result<[u64; N]> {
        let traffic = comm.take_traffic();
        own.epoch += self.earlier_epochs;
        own.exchanges += traffic.exchanges;
        own.bytes_sent += traffic.bytes_sent;
        own.max_worker_records += traffic.most_received;
        let all = comm.all_gather(&(own, counts.to_vec())).await?;
        let (parts, counts): (Vec<Round>, Vec<Vec<u64>>) = all.into_iter().unzip();
        comm.end_round();
        let sum = |count: fn(&Round) -> u64| parts.iter().map(count).sum();
        let round = Round {
            clusters: sum(|part| part.clusters),
            live_edges: sum(|part| part.live_edges),
            kept: sum(|part| part.kept),
            bytes_sent: sum(|part| part.bytes_sent),
            max_worker_records: parts
                .iter()
                .map(|part| part.max_worker_records)
                .max()
                .unwrap_or(0),
            work: sum(|part| part.work),
            ..own
        };
        (self.watcher)(&round);
        self.rounds.push(round);
        Ok(std::array::from_fn(|i| {
            counts.iter().map(|own| own[i]).sum()
        }))
    }
}
