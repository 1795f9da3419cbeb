//! The workers of one process, which share memory: the paper's PRAM inside its MPC machine.
//!
//! What they share is made by one of them and then only read, or else is read in one phase and
//! written in another. An exchange is the barrier between the two, so no worker ever blocks.

use std::any::Any;
use std::collections::{BTreeMap, VecDeque};
use std::hash::{BuildHasher, RandomState};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, OnceLock, PoisonError, Weak};

use bytemuck::Pod;

use super::comm::Comm;
use crate::error::Result;

type Inbox = Mutex<VecDeque<Arc<dyn Any + Send + Sync>>>;

/// Tells this process from the others.
static PROCESS: LazyLock<u64> = LazyLock::new(|| RandomState::new().hash_one(std::process::id()));
/// Where leaders find the inboxes of their teams, by address.
static INBOXES: Mutex<BTreeMap<u64, Weak<Inbox>>> = Mutex::new(BTreeMap::new());

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// One worker's place in its team. All workers of all teams make the same calls in the same order.
pub(crate) struct Team {
    pub comm: Comm,
    inbox: Arc<Inbox>,
    members: Vec<Weak<Inbox>>,
    /// The first worker of each team.
    leaders: Vec<usize>,
    number: usize,
}

impl Team {
    /// Makes a team of each process's workers.
    pub async fn form(comm: &Comm) -> Result<Self> {
        Self::of_at_most(usize::MAX, comm).await
    }

    /// With teams smaller than a process, one process behaves as several do.
    pub async fn of_at_most(largest: usize, comm: &Comm) -> Result<Self> {
        let inbox = Arc::<Inbox>::default();
        let address = Arc::as_ptr(&inbox).addr() as u64;
        {
            let mut inboxes = lock(&INBOXES);
            inboxes.retain(|_, inbox| inbox.strong_count() > 0);
            inboxes.insert(address, Arc::downgrade(&inbox));
        }
        let workers = comm.replicate(vec![[*PROCESS, address]]).await?;
        let (mut leaders, mut members, mut number, mut first) = (Vec::new(), Vec::new(), 0, 0);
        let processes = workers.chunk_by(|x, y| x[0] == y[0]);
        for team in processes.flat_map(|process| process.chunks(largest)) {
            if first <= comm.index() {
                number = leaders.len();
            }
            if first == comm.index() {
                let inboxes = lock(&INBOXES);
                members.extend(team.iter().filter_map(|w| inboxes.get(&w[1]).cloned()));
            }
            leaders.push(first);
            first += team.len();
        }
        Ok(Self {
            comm: comm.clone(),
            inbox,
            members,
            leaders,
            number,
        })
    }

    /// Which of the [`Self::teams`] this is.
    pub fn number(&self) -> usize {
        self.number
    }

    pub fn teams(&self) -> usize {
        self.leaders.len()
    }

    /// This worker's place among the [`Self::size`] of its team. The leader's is 0.
    pub fn rank(&self) -> usize {
        self.comm.index() - self.leaders[self.number]
    }

    pub fn size(&self) -> usize {
        let next = self.leaders.get(self.number + 1).copied();
        next.unwrap_or(self.comm.peers()) - self.leaders[self.number]
    }

    /// The size of the smallest team.
    pub fn least_size(&self) -> usize {
        let ends = self.leaders[1..].iter().copied().chain([self.comm.peers()]);
        ends.zip(&self.leaders)
            .map(|(end, first)| end - first)
            .min()
            .unwrap_or(1)
    }

    /// Returns once every worker has called it.
    pub async fn wait(&self) -> Result<()> {
        self.comm.exchange::<u8>(Vec::new()).await.map(drop)
    }

    /// What the leader makes, for its whole team.
    pub async fn share<U: Send + Sync + 'static>(
        &self,
        make: impl FnOnce() -> U,
    ) -> Result<Arc<U>> {
        let made = (self.rank() == 0).then(|| Arc::new(make()) as Arc<dyn Any + Send + Sync>);
        let received = self.hand_round(made).await?;
        Ok(received.downcast().expect("workers agree on the type"))
    }

    /// What the team's workers make of `0..count` between them, for all of them.
    pub async fn divide<U: Send + Sync + 'static>(
        &self,
        count: usize,
        make: impl Fn(usize) -> U,
    ) -> Result<Vec<Arc<U>>> {
        let places: Arc<Vec<OnceLock<Arc<U>>>> =
            self.share(|| vec![OnceLock::new(); count]).await?;
        for i in (self.rank()..count).step_by(self.size()) {
            places[i].get_or_init(|| Arc::new(make(i)));
        }
        self.wait().await?;
        Ok(places.iter().filter_map(OnceLock::get).cloned().collect())
    }

    async fn hand_round(
        &self,
        made: Option<Arc<dyn Any + Send + Sync>>,
    ) -> Result<Arc<dyn Any + Send + Sync>> {
        for inbox in self.members.iter().filter_map(Weak::upgrade) {
            lock(&inbox).extend(made.clone());
        }
        self.wait().await?;
        Ok(lock(&self.inbox).pop_front().expect("the leader has been"))
    }

    /// Gives each leader every worker's records. The others get none.
    pub async fn report<T: Pod + Send>(&self, records: Vec<T>) -> Result<Vec<Vec<T>>> {
        let mut outboxes = self.comm.outboxes();
        for &leader in &self.leaders[1..] {
            outboxes[leader] = records.clone();
        }
        outboxes[0] = records;
        self.comm.exchange(outboxes).await
    }

    /// What the leader makes of every worker's records, for its whole team.
    pub async fn digest<T: Pod + Send, U: Send + Sync + 'static>(
        &self,
        records: Vec<T>,
        make: impl FnOnce(Vec<Vec<T>>) -> U,
    ) -> Result<Arc<U>> {
        let parts = self.report(records).await?;
        self.share(|| make(parts)).await
    }

    /// The workers that lead.
    pub fn leaders(&self) -> &[usize] {
        &self.leaders
    }
}
