//! Collective communication over timely channels.
//!
//! Every algorithm is one `async fn` that all workers run on their own share of the data. Each
//! `await` on a [`Comm`] is one timely timestamp: parcels are sent at it, and the function resumes
//! when progress tracking shows that all of them have arrived. The same function therefore runs on
//! threads, across processes ([`threads`](super::threads)) and inside someone's dataflow ([`embedded`](super::embedded)).
//! A lone worker skips the exchanges whose result it has already.
//!
//! All workers must make the same calls in the same order. A worker that returns an error instead
//! makes every other worker's next call return that error.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;
use std::task::Poll;

use bytemuck::Pod;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::memory;
use super::monitor::{Monitor, Phase, checkpoint};
use super::parcel::Parcel;
use crate::error::{Error, Result};

/// A timestamp: the round in the high half, the exchange within it in the low half.
pub(super) type Step = u64;

/// What a program and the timely operator that serves it share.
#[derive(Default)]
pub(super) struct Mailbox {
    /// Parcels posted and not yet handed to timely.
    pub outgoing: Vec<(Step, Parcel)>,
    incoming: BTreeMap<Step, Vec<Parcel>>,
    /// The step of the next exchange. This worker will send nothing earlier.
    pub next: Step,
    /// Every parcel of every step before this one has arrived.
    pub complete: Step,
    /// The step that the program last waited for.
    pub awaited: Option<Step>,
    /// The worker whose failure this one has heard of.
    failed: Option<usize>,
}

/// What one worker has sent and received.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Traffic {
    pub exchanges: u64,
    /// Bytes addressed to other workers.
    pub bytes_sent: u64,
    /// The most records received in one exchange.
    pub most_received: u64,
}

/// One worker's handle on all the others.
#[derive(Clone)]
pub(crate) struct Comm {
    index: usize,
    peers: usize,
    pub(super) mailbox: Rc<RefCell<Mailbox>>,
    traffic: Rc<Cell<Traffic>>,
    monitor: Monitor,
    /// Where a phase's progress starts and ends on the bar.
    bar: Rc<Cell<[f64; 2]>>,
    pub(super) largest_team: usize,
}

/// An exchange whose parcels are on their way.
#[must_use]
pub(crate) struct Posted<T>(Step, std::marker::PhantomData<T>);

/// The records in one piece of a large set. Full pieces have about one size in bytes,
/// whatever their type, so the allocator can hand out again each one that is freed.
pub(crate) const fn chunk_len<T>() -> usize {
    24 * 1024 / size_of::<T>() / 16 * 16
}

/// Records for other workers, in small parcels whose memory is reused as they are opened.
pub(crate) struct Bulk<T> {
    open: Vec<Vec<T>>,
    full: Vec<(usize, Vec<T>)>,
}

impl<T> Bulk<T> {
    #[inline]
    pub fn push(&mut self, to: usize, record: T) {
        let parcel = &mut self.open[to];
        if parcel.len() == chunk_len::<T>() {
            checkpoint();
            self.full.push((
                to,
                std::mem::replace(parcel, memory::with_capacity(chunk_len::<T>())),
            ));
        }
        parcel.push(record);
    }
}

impl Comm {
    pub(super) fn new(index: usize, peers: usize, monitor: Monitor) -> Self {
        Self {
            index,
            peers,
            mailbox: Rc::default(),
            traffic: Rc::default(),
            monitor,
            bar: Rc::new(Cell::new([0.0, 1.0])),
            largest_team: usize::MAX,
        }
    }

    /// With teams smaller than a process, one process behaves as several do.
    #[cfg(test)]
    pub fn in_teams_of(&self, largest_team: usize) -> Self {
        Self {
            largest_team,
            ..self.clone()
        }
    }

    /// This worker's number. Process `p` with `t` threads has workers `p·t .. (p+1)·t`.
    pub fn index(&self) -> usize {
        self.index
    }

    /// The number of workers in all processes.
    pub fn peers(&self) -> usize {
        self.peers
    }

    /// Has the first worker report how far a phase has come, and fails if the call is cancelled.
    pub fn progress(&self, phase: Phase, fraction: f64) -> Result<()> {
        if self.index == 0 {
            let [start, end] = self.bar.get();
            self.monitor.report(phase, start + fraction * (end - start));
        }
        self.monitor.check()
    }

    /// Has later [`Self::progress`] fill only this part of the bar, for one of several builds.
    pub fn confine_progress(&self, part: Range<f64>) {
        self.bar.set([part.start, part.end]);
    }

    /// Whether anyone hears this worker's [`Self::progress`].
    pub fn reports_progress(&self) -> bool {
        self.index == 0 && self.monitor.is_heard()
    }

    /// One empty vector for each worker.
    pub fn outboxes<T>(&self) -> Vec<Vec<T>> {
        (0..self.peers).map(|_| Vec::new()).collect()
    }

    /// The traffic since the last call, or since the round began.
    pub fn take_traffic(&self) -> Traffic {
        self.traffic.take()
    }

    /// Moves on to the next round's timestamps.
    pub fn end_round(&self) {
        let mut mailbox = self.mailbox.borrow_mut();
        mailbox.next = ((mailbox.next >> 32) + 1) << 32;
        self.traffic.take();
    }

    /// Starts sending `outboxes[i]` to worker `i`. They leave at the next `await`.
    pub fn post<T: Pod + Send>(&self, outboxes: Vec<Vec<T>>) -> Posted<T> {
        self.post_addressed(outboxes.into_iter().enumerate())
    }

    fn post_addressed<T: Pod + Send>(
        &self,
        parcels: impl Iterator<Item = (usize, Vec<T>)>,
    ) -> Posted<T> {
        let mut mailbox = self.mailbox.borrow_mut();
        let mut traffic = self.traffic.get();
        let step = mailbox.next;
        for (to, records) in parcels.filter(|(_, records)| !records.is_empty()) {
            if to != self.index {
                traffic.bytes_sent += size_of_val(&records[..]) as u64;
            }
            mailbox
                .outgoing
                .push((step, Parcel::new(self.index, to, records)));
        }
        mailbox.next += 1;
        traffic.exchanges += 1;
        self.traffic.set(traffic);
        Posted(step, std::marker::PhantomData)
    }

    /// Waits for an exchange to finish, and returns what each worker sent here.
    pub async fn collect<T: Pod + Send>(&self, posted: Posted<T>) -> Result<Vec<Vec<T>>> {
        let mut inboxes: Vec<Vec<T>> = self.outboxes();
        for parcel in self.arrival(posted).await? {
            let from = parcel.from;
            inboxes[from] = parcel.open();
        }
        Ok(inboxes)
    }

    async fn arrival<T>(&self, Posted(step, _): Posted<T>) -> Result<Vec<Parcel>> {
        self.monitor.check()?;
        let parcels = std::future::poll_fn(|_| {
            let mut mailbox = self.mailbox.borrow_mut();
            if step < mailbox.complete && mailbox.outgoing.is_empty() {
                Poll::Ready(mailbox.take(step))
            } else {
                mailbox.awaited = Some(step);
                Poll::Pending
            }
        })
        .await?;
        let bytes: usize = parcels.iter().map(|parcel| parcel.bytes().len()).sum();
        let mut traffic = self.traffic.get();
        traffic.most_received = traffic.most_received.max((bytes / size_of::<T>()) as u64);
        self.traffic.set(traffic);
        Ok(parcels)
    }

    /// Room for more records than should be held in one piece.
    pub fn bulk<T>(&self) -> Bulk<T> {
        Bulk {
            open: self.outboxes(),
            full: Vec::new(),
        }
    }

    /// Exchanges bulk records, and returns those sent here in no particular order.
    pub async fn deliver<T: Pod + Send>(
        &self,
        bulk: Bulk<T>,
    ) -> Result<impl Iterator<Item = Vec<T>> + use<T>> {
        let posted = self.post_addressed(
            bulk.full
                .into_iter()
                .chain(bulk.open.into_iter().enumerate()),
        );
        Ok(self.arrival(posted).await?.into_iter().map(Parcel::open))
    }

    /// Sends `outboxes[i]` to worker `i`, and returns what each worker sent here.
    pub async fn exchange<T: Pod + Send>(&self, outboxes: Vec<Vec<T>>) -> Result<Vec<Vec<T>>> {
        if let (1, [own]) = (self.peers, &outboxes[..]) {
            return self.count_alone(own.len()).map(|()| outboxes);
        }
        self.collect(self.post(outboxes)).await
    }

    /// Returns once every worker has called it.
    pub async fn barrier(&self) -> Result<()> {
        self.exchange::<u8>(self.outboxes()).await.map(drop)
    }

    /// Stands in for a lone worker's exchange of so many `records`, which it has already: this counts
    /// the traffic, and fails if the call is cancelled.
    fn count_alone(&self, records: usize) -> Result<()> {
        self.traffic.update(|traffic| Traffic {
            exchanges: traffic.exchanges + 1,
            most_received: traffic.most_received.max(records as u64),
            ..traffic
        });
        self.monitor.check()
    }

    /// Gives every worker all workers' records, in the order of the workers.
    pub async fn replicate<T: Pod + Send>(&self, records: Vec<T>) -> Result<Vec<T>> {
        self.gather(records, self.peers).await
    }

    /// [`Self::replicate`], but only workers `0..holders`, at least one, get anything.
    pub async fn gather<T: Pod + Send>(&self, records: Vec<T>, holders: usize) -> Result<Vec<T>> {
        if self.peers == 1 {
            return self.count_alone(records.len()).map(|()| records);
        }
        memory::make_room::<T>(records.len() * (holders - 1));
        Ok(memory::concat(
            &self.exchange(vec![records; holders]).await?,
        ))
    }

    /// Gives every worker one small value from each worker.
    pub async fn all_gather<T: Serialize + DeserializeOwned>(&self, value: &T) -> Result<Vec<T>> {
        let inboxes = self.exchange(vec![encode(value); self.peers]).await?;
        Ok(inboxes.iter().map(|bytes| decode(bytes)).collect())
    }

    /// Adds up each of a few counts over all workers.
    pub async fn sum<const N: usize>(&self, counts: [u64; N]) -> Result<[u64; N]> {
        let all = self.replicate(vec![counts]).await?;
        Ok(std::array::from_fn(|i| all.iter().map(|c| c[i]).sum()))
    }

    /// The worker that gave up, if that is why an exchange failed.
    #[cfg(feature = "cli")]
    pub fn culprit(&self) -> Option<usize> {
        self.mailbox.borrow().failed
    }

    /// Tells every worker why this one gives up.
    pub(super) fn fail(&self, error: &Error) {
        let mut mailbox = self.mailbox.borrow_mut();
        for to in 0..self.peers {
            let mut parcel = Parcel::new(self.index, to, encode(error));
            parcel.failure = true;
            let step = mailbox.next;
            mailbox.outgoing.push((step, parcel));
        }
    }
}

impl Mailbox {
    pub(super) fn deliver(&mut self, step: Step, parcel: Parcel) {
        self.incoming.entry(step).or_default().push(parcel);
    }

    /// The parcels of a complete step, or the first failure up to it.
    fn take(&mut self, step: Step) -> Result<Vec<Parcel>> {
        let failure = (self.incoming.range_mut(..=step)).find_map(|(_, parcels)| {
            parcels
                .iter_mut()
                .filter(|p| p.failure)
                .min_by_key(|p| p.from)
        });
        match failure {
            Some(parcel) => {
                self.failed = Some(parcel.from);
                Err(decode(&std::mem::take(parcel).open::<u8>()))
            }
            None => Ok(self.incoming.remove(&step).unwrap_or_default()),
        }
    }
}

fn encode<T: Serialize>(value: &T) -> Vec<u8> {
    bincode::serialize(value).expect("values serialize to memory")
}

fn decode<T: DeserializeOwned>(bytes: &[u8]) -> T {
    bincode::deserialize(bytes).expect("workers agree on the type")
}
