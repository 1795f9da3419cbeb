//! The workers of one process, which share memory: the paper's PRAM inside its MPC machine.
//!
//! What they share is read in one phase and written in another, with an exchange as the barrier
//! between the two. No lock is held across an exchange.

use std::any::Any;
use std::cell::Cell;
use std::collections::{BTreeMap, VecDeque};
use std::hash::{BuildHasher, RandomState};
use std::ops::Range;
use std::rc::Rc;
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, OnceLock, PoisonError, Weak};

use bytemuck::Pod;

use super::comm::Comm;
use super::table::Table;
use crate::error::Result;

/// What each call of [`Team::common`] made, and how many workers have yet to fetch it.
type Shelf = Mutex<BTreeMap<u64, (Arc<dyn Any + Send + Sync>, usize)>>;

/// Tells this process from the others.
static PROCESS: LazyLock<u64> = LazyLock::new(|| RandomState::new().hash_one(std::process::id()));
/// Where workers find their leader's shelf, by address.
static SHELVES: Mutex<BTreeMap<u64, Weak<Shelf>>> = Mutex::new(BTreeMap::new());

/// A worker that panics fails the run by itself, so the others need not heed the poison.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// One worker's place in its team. All workers of all teams make the same calls in the same order.
#[derive(Clone)]
pub(crate) struct Team {
    pub comm: Comm,
    shelf: Arc<Shelf>,
    fetched: Rc<Cell<u64>>,
    /// The first worker of each team.
    leaders: Vec<usize>,
    number: usize,
}

impl Team {
    /// Makes a team of each process's workers.
    pub async fn form(comm: &Comm) -> Result<Self> {
        let own = Arc::<Shelf>::default();
        let address = Arc::as_ptr(&own).addr() as u64;
        {
            let mut shelves = lock(&SHELVES);
            shelves.retain(|_, shelf| shelf.strong_count() > 0);
            shelves.insert(address, Arc::downgrade(&own));
        }
        let workers = comm.replicate(vec![[*PROCESS, address]]).await?;
        let processes = workers.chunk_by(|x, y| x[0] == y[0]);
        let teams = processes.flat_map(|process| process.chunks(comm.largest_team));
        let leaders: Vec<usize> = teams
            .scan(0, |next, team| {
                Some(std::mem::replace(next, *next + team.len()))
            })
            .collect();
        let number = leaders.partition_point(|&leader| leader <= comm.index()) - 1;
        // A leader whose shelf is gone has failed, as the wait will tell.
        let shelf = (lock(&SHELVES).get(&workers[leaders[number]][1])).and_then(Weak::upgrade);
        let team = Self {
            comm: comm.clone(),
            shelf: shelf.unwrap_or(own),
            fetched: Rc::default(),
            leaders,
            number,
        };
        team.wait().await.map(|()| team)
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
        self.workers_of(self.number..self.number + 1).len()
    }

    /// The workers of some teams.
    pub fn workers_of(&self, teams: Range<usize>) -> Range<usize> {
        let end = self.leaders.get(teams.end).copied();
        self.leaders[teams.start]..end.unwrap_or(self.comm.peers())
    }

    /// The worker of a team that this one sends to. In its own team, that is itself.
    pub fn partner_in(&self, team: usize) -> usize {
        let workers = self.workers_of(team..team + 1);
        workers.start + self.rank() % workers.len()
    }

    /// This worker's even part of `0..count`.
    pub fn part(&self, count: usize) -> Range<u32> {
        let start = |rank: usize| (count as u64 * rank as u64 / self.size() as u64) as u32;
        start(self.rank())..start(self.rank() + 1)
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
        self.comm.barrier().await
    }

    /// One value for the whole team, with no exchange. The first to come makes it while the others
    /// wait, so that must be quick.
    pub fn common<U: Send + Sync + 'static>(&self, make: impl FnOnce() -> U) -> Arc<U> {
        let call = self.fetched.replace(self.fetched.get() + 1);
        let mut shelf = lock(&self.shelf);
        let (value, wanted) =
            (shelf.remove(&call)).unwrap_or_else(|| (Arc::new(make()), self.size()));
        if wanted > 1 {
            shelf.insert(call, (value.clone(), wanted - 1));
        }
        value.downcast().expect("workers agree on the type")
    }

    /// A worker's own `pieces`, and then those that the others have yet to begin, as cores differ in
    /// speed. If each worker goes on to the end, each piece comes to exactly one.
    pub fn share_out<P: Send + 'static>(&self, pieces: Vec<P>) -> impl Iterator<Item = P> + use<P> {
        let (rank, size) = (self.rank(), self.size());
        let queue = |_| Mutex::new(VecDeque::<P>::new());
        let queues = self.common(|| (0..size).map(queue).collect::<Vec<_>>());
        *lock(&queues[rank]) = pieces.into();
        let mut emptied = 0;
        std::iter::from_fn(move || {
            while emptied < size {
                match lock(&queues[(rank + emptied) % size]).pop_front() {
                    None => emptied += 1,
                    piece => return piece,
                }
            }
            None
        })
    }

    /// A few counts from each worker of the team.
    pub async fn among<const N: usize>(&self, counts: [u64; N]) -> Result<Vec<[u64; N]>> {
        let table = self.common(|| Table::<[u64; N]>::zeroed(self.size()));
        table.set(self.rank() as u32, counts);
        self.wait().await?;
        Ok(table.read(0..self.size() as u32))
    }

    /// What the leader makes, for its whole team.
    pub async fn share<U: Send + Sync + 'static>(
        &self,
        make: impl FnOnce() -> U,
    ) -> Result<Arc<U>> {
        let place = self.common(OnceLock::new);
        if self.rank() == 0 {
            place.get_or_init(|| Arc::new(make()));
        }
        self.wait().await?;
        Ok(place.get().expect("the leader has been").clone())
    }

    /// What the team's workers make of `0..count` between them, for all of them.
    pub async fn divide<U: Send + Sync + 'static>(
        &self,
        count: usize,
        make: impl Fn(usize) -> U,
    ) -> Result<Vec<Arc<U>>> {
        let places: Arc<Vec<OnceLock<Arc<U>>>> = self.common(|| vec![OnceLock::new(); count]);
        for i in (self.rank()..count).step_by(self.size()) {
            places[i].get_or_init(|| Arc::new(make(i)));
        }
        self.wait().await?;
        Ok(places.iter().filter_map(OnceLock::get).cloned().collect())
    }

    /// As [`Self::divide`], for consecutive ranges that cover `0..count`. There are several for each
    /// worker, so that a costly stretch is shared.
    pub async fn divide_ranges<U: Send + Sync + 'static>(
        &self,
        count: usize,
        make: impl Fn(Range<usize>) -> U,
    ) -> Result<Vec<Arc<U>>> {
        let size = count.div_ceil(16 * self.size()).max(1);
        let range = |piece: usize| piece * size..count.min((piece + 1) * size);
        self.divide(count.div_ceil(size), |piece| make(range(piece)))
            .await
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::monitor::Monitor;
    use crate::runtime::threads::on_threads;

    #[test]
    fn each_piece_goes_to_one_worker_of_its_team() {
        let taken = on_threads(4, &Monitor::default(), async |comm, _| {
            let team = Team::form(&comm.in_teams_of(2)).await?;
            let first = 10 * comm.index();
            let mut pieces = team.share_out((first..first + 3).collect());
            team.wait().await?;
            // Each leader is held up after its first piece.
            let mut taken: Vec<usize> = pieces.next().into_iter().collect();
            team.wait().await?;
            if team.rank() == 1 {
                taken.extend(pieces.by_ref());
            }
            team.wait().await?;
            taken.extend(pieces);
            Ok(taken)
        });
        let expected = [&[0][..], &[10, 11, 12, 1, 2], &[20], &[30, 31, 32, 21, 22]];
        assert_eq!(taken.unwrap(), expected);
    }
}
