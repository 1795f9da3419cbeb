//! The kernel behind every "lightest edge for each …": split records into buckets that fit in
//! cache, then find the best record of each key, one bucket at a time.
//!
//! Records live in small chunks, so a pass that moves them frees memory as fast as it takes it.

use std::sync::Mutex;

use bytemuck::{Pod, Zeroable};
use prefetch_index::prefetch_index;

use crate::error::Result;
use crate::runtime::comm::chunk_len;
use crate::runtime::memory;
use crate::runtime::monitor::checkpoint;
use crate::runtime::team::{Team, lock};

/// Records in no particular order.
pub(crate) type Chunks<T> = Vec<Vec<T>>;

pub(crate) fn total_len<T>(chunks: &[Vec<T>]) -> usize {
    chunks.iter().map(Vec::len).sum()
}

pub(crate) fn chunked<T>(records: impl Iterator<Item = T>) -> Chunks<T> {
    let (mut chunks, mut open) = (Chunks::new(), Vec::new());
    records.for_each(|record| {
        if open.len() == chunk_len::<T>() {
            chunks.push(std::mem::replace(
                &mut open,
                memory::with_capacity(chunk_len::<T>()),
            ));
        }
        open.push(record);
    });
    chunks.push(open);
    chunks
}

const AHEAD: usize = 64;

/// Asks the cache for the record that a scan at `i` will soon need. Loops that also look labels up
/// at random outrun the hardware's own prefetching, and take half as long with this.
#[inline(always)]
pub(crate) fn look_ahead<T>(records: &[T], i: usize) {
    prefetch_index(records, i + AHEAD);
}

fn warm<T>(chunk: &[T]) {
    for i in (0..chunk.len().min(AHEAD)).step_by(2) {
        prefetch_index(chunk, i);
    }
}

/// Goes through `chunks`, asking the cache for the start of the next one. Each is a [`checkpoint`].
pub(crate) fn warmed<T, C: AsRef<[T]>>(
    chunks: impl IntoIterator<Item = C>,
) -> impl Iterator<Item = C> {
    let mut chunks = chunks.into_iter().peekable();
    std::iter::from_fn(move || {
        checkpoint();
        let chunk = chunks.next();
        chunks.peek().inspect(|next| warm(next.as_ref()));
        chunk
    })
}

/// A loop that looks things up at random asks the cache for those of the record this far ahead.
pub(crate) const PREFETCH_DISTANCE: usize = 16;

/// As `Vec::retain`, but without a branch, and with each record shown to `prefetch` ahead of time.
#[inline(always)]
pub(crate) fn retain_prefetched<T: Copy>(
    records: &mut Vec<T>,
    prefetch: impl Fn(&T),
    mut stays: impl FnMut(&T) -> bool,
) {
    let mut left = 0;
    for i in 0..records.len() {
        records.get(i + PREFETCH_DISTANCE).map(&prefetch);
        let record = records[i];
        records[left] = record;
        left += usize::from(stays(&record));
    }
    records.truncate(left);
}

pub(crate) const BUCKETS: usize = 512;
/// Records wait in cache until a bucket has this many, as scattered single writes each stall.
const STAGED: usize = 16;
/// A bucket's first chunks, in units of [`STAGED`] records. They are small, as it may get no more.
const FIRST_CHUNKS: [usize; 7] = [1, 1, 2, 4, 4, 8, 8];
/// Later chunks are [recycled](Buckets::recycle) ones, while there are any. Otherwise a bucket with fewer chunks than
/// this gets one of the middle size, as only a large bucket can afford the room that a full-size chunk leaves over.
const MIDDLE_CHUNKS: usize = 31;
/// The middle size, in records.
const MIDDLE_CHUNK: usize = 16 * STAGED;
/// The most empty chunks that are held back from other uses.
const SPARE: usize = 16;
/// So many records go straight to their chunks. Clearing the staging area would cost a small graph more
/// than the rest of its build.
const UNSTAGED: usize = BUCKETS;

/// Records grouped so that all with one key share a bucket.
pub(crate) struct Buckets<T> {
    /// Empty while the records are no more than [`UNSTAGED`].
    staged: Vec<[T; STAGED]>,
    unstaged: usize,
    counts: [u8; BUCKETS],
    chunks: Vec<Chunks<T>>,
    /// Empty chunks to fill before any is allocated.
    spare: Chunks<T>,
}

/// Full buckets.
pub(crate) struct Groups<T>(pub Vec<Chunks<T>>);

#[inline]
fn scatter(key: u64) -> u64 {
    (key ^ key >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl<T: Copy + Zeroable + 'static> Buckets<T> {
    pub fn new() -> Self {
        Self {
            staged: Vec::new(),
            unstaged: 0,
            counts: [0; BUCKETS],
            chunks: (0..BUCKETS).map(|_| Vec::new()).collect(),
            spare: Vec::new(),
        }
    }

    /// Takes a chunk that has been read, to fill it again. If it were freed, the allocator would keep its memory
    /// for the thread that first asked for it, and for requests of the same size.
    pub fn recycle(&mut self, mut chunk: Vec<T>) {
        if chunk.capacity() >= STAGED && self.spare.len() < SPARE {
            chunk.clear();
            self.spare.push(chunk);
        }
    }

    /// Adds a record to the bucket of one of its nodes, which must follow from its key. That node's
    /// labels then stay in cache while the bucket is scanned.
    #[inline]
    pub fn push_at_node(&mut self, node: u32, record: T) {
        // Nodes whose labels share a cache line share a bucket. Hashing spreads a bucket's lines
        // over the cache, where a fixed stride would pile them into one set.
        self.push_keyed((node / 8).into(), record);
    }

    /// Adds a record to the bucket that its key hashes to.
    #[inline]
    pub fn push_keyed(&mut self, key: u64, record: T) {
        self.push(
            (scatter(key) >> (u64::BITS - BUCKETS.ilog2())) as usize,
            record,
        );
    }

    #[inline]
    pub fn push(&mut self, bucket: usize, record: T) {
        let Some(staged) = self.staged.get_mut(bucket) else {
            return self.push_unstaged(bucket, record);
        };
        let count = usize::from(self.counts[bucket]);
        staged[count % STAGED] = record;
        self.counts[bucket] += 1;
        if count + 1 == STAGED {
            self.flush(bucket);
        }
    }

    #[cold]
    fn push_unstaged(&mut self, bucket: usize, record: T) {
        match self.chunks[bucket].last_mut() {
            Some(chunk) => chunk.push(record),
            None => self.chunks[bucket].push(vec![record]),
        }
        self.unstaged += 1;
        if self.unstaged == UNSTAGED {
            self.staged = memory::zeroed(BUCKETS);
        }
    }

    #[inline(never)]
    fn flush(&mut self, bucket: usize) {
        let records = &self.staged[bucket][..std::mem::take(&mut self.counts[bucket]).into()];
        let chunks = &mut self.chunks[bucket];
        match chunks.last_mut() {
            Some(chunk) if chunk.len() + records.len() <= chunk.capacity() => {
                chunk.extend_from_slice(records);
                (0..STAGED)
                    .step_by(2)
                    .for_each(|next| prefetch_index(&*chunk, chunk.len() + next));
            }
            _ => {
                checkpoint();
                let mut chunk = match FIRST_CHUNKS.get(chunks.len()) {
                    Some(units) => memory::with_capacity(units * STAGED),
                    None if let Some(spare) = self.spare.pop() => spare,
                    None if chunks.len() < MIDDLE_CHUNKS => memory::with_capacity(MIDDLE_CHUNK),
                    None => memory::with_capacity(chunk_len::<T>()),
                };
                chunk.extend_from_slice(records);
                chunks.push(chunk);
            }
        }
    }

    /// Each bucket's records.
    pub fn finish(mut self) -> Groups<T> {
        for bucket in 0..BUCKETS {
            if self.counts[bucket] > 0 {
                self.flush(bucket);
            }
        }
        Groups(self.chunks)
    }

    /// Merges the like buckets of a team's workers, and gives each worker an even part of the records.
    pub async fn pool(self, team: &Team) -> Result<Groups<T>>
    where
        T: Send,
    {
        if team.size() == 1 {
            return team.wait().await.map(|()| self.finish());
        }
        let own = self.finish().0;
        let sizes = team.common(|| Mutex::new(vec![0; BUCKETS]));
        let counts: Vec<usize> = own.iter().map(|chunks| total_len(chunks)).collect();
        (lock(&sizes).iter_mut().zip(counts)).for_each(|(size, count)| *size += count);
        let take = Self::hand_in(own, team).await?;
        let sizes = lock(&sizes).clone();
        let (total, mut before) = (sizes.iter().sum::<usize>(), 0);
        let is_own = |&bucket: &usize| {
            let middle = before + sizes[bucket] / 2;
            before += sizes[bucket];
            middle * team.size() / total.max(1) == team.rank()
        };
        Ok(Groups((0..BUCKETS).filter(is_own).map(take).collect()))
    }

    /// As [`Self::pool`], but a worker gets the same buckets whatever is in them.
    pub async fn pool_by_number(self, team: &Team) -> Result<Groups<T>>
    where
        T: Send,
    {
        let take = Self::hand_in(self.finish().0, team).await?;
        Ok(Groups(
            team.part(BUCKETS)
                .map(|bucket| take(bucket as usize))
                .collect(),
        ))
    }

    /// Returns the function that takes a bucket with all the team's records.
    async fn hand_in(
        own: Vec<Chunks<T>>,
        team: &Team,
    ) -> Result<impl Fn(usize) -> Chunks<T> + use<T>>
    where
        T: Send,
    {
        let all = team.common(|| Mutex::new(vec![Chunks::<T>::new(); BUCKETS]));
        (lock(&all).iter_mut().zip(own)).for_each(|(all, own)| all.extend(own));
        team.wait().await?;
        Ok(move |bucket: usize| std::mem::take(&mut lock(&all)[bucket]))
    }
}

impl<T: Pod> Groups<T> {
    /// Leaves one record for each key, folding the others into it with `merge`.
    pub fn combine(self, key: impl Fn(&T) -> u64, merge: impl Fn(&mut T, &T)) -> Chunks<T> {
        self.combine_and(key, merge, |_, _| ())
    }

    /// As [`Self::combine`], and has `finish` see each record that is left, with its key.
    pub fn combine_and(
        self,
        key: impl Fn(&T) -> u64,
        merge: impl Fn(&mut T, &T),
        finish: impl Fn(u64, &mut T),
    ) -> Chunks<T> {
        const FREE: u32 = u32::MAX;
        let mut result = Chunks::new();
        let (mut table, mut keys, mut repeats): (Vec<u32>, Vec<u64>, Repeats) = Default::default();
        // Each key that may be repeated, with the chunk and the place of its record.
        let mut firsts: Vec<(u64, [u32; 2])> = Vec::new();
        for mut chunks in self.0.into_iter().filter(|chunks| !chunks.is_empty()) {
            // Keys may take lookups, which overlap only in a loop without branches.
            keys.clear();
            for chunk in warmed(&chunks) {
                keys.extend(chunk.iter().enumerate().map(|(i, record)| {
                    look_ahead(chunk, i);
                    key(record)
                }));
            }
            // A mostly empty table makes the first probe's branch predictable.
            let slots = (8 * repeats.survey(&keys))
                .min(4 * keys.len())
                .next_power_of_two();
            table.clear();
            table.resize(slots, FREE);
            firsts.clear();
            let mut keys = keys.iter();
            for number in 0..chunks.len() {
                let (earlier, rest) = chunks.split_at_mut(number);
                let (chunk, mut left) = (&mut rest[0], 0);
                for (i, &key) in (0..chunk.len()).zip(keys.by_ref()) {
                    if !repeats.may_have(key) {
                        finish(key, &mut chunk[i]);
                    } else {
                        let mut slot = (scatter(key) >> 24) as usize & (slots - 1);
                        while table[slot] != FREE && firsts[table[slot] as usize].0 != key {
                            slot = (slot + 1) & (slots - 1);
                        }
                        if let Some(&(_, [home, place])) = firsts.get(table[slot] as usize) {
                            let record = chunk[i];
                            let home = earlier.get_mut(home as usize).unwrap_or(chunk);
                            merge(&mut home[place as usize], &record);
                            continue;
                        }
                        table[slot] = firsts.len() as u32;
                        firsts.push((key, [number as u32, left as u32]));
                    }
                    // A record that is not written to need not go back to memory.
                    if left != i {
                        chunk[left] = chunk[i];
                    }
                    left += 1;
                }
                chunk.truncate(left);
            }
            for &(key, [home, place]) in &firsts {
                finish(key, &mut chunks[home as usize][place as usize]);
            }
            result.extend(chunks.into_iter().filter(|chunk| !chunk.is_empty()));
        }
        result
    }
}

/// Two bits for each hash: whether a key had it, and whether another did. Most keys come once, and
/// this shows it in less of the cache than a table of them takes.
#[derive(Default)]
struct Repeats(Vec<u64>);

impl Repeats {
    /// Returns how many keys met a hash that was taken. At most twice as many [`Self::may_have`] a repeat.
    fn survey(&mut self, keys: &[u64]) -> usize {
        self.0.clear();
        self.0.resize((keys.len() / 2).next_power_of_two(), 0);
        let mark = |&key: &u64| {
            let (word, bit) = self.place(key);
            let taken = self.0[word] & bit;
            self.0[word] |= bit | taken << 1;
            usize::from(taken != 0)
        };
        keys.iter().map(mark).sum()
    }

    #[inline]
    fn place(&self, key: u64) -> (usize, u64) {
        let hash = scatter(key);
        (
            (hash >> 29) as usize & (self.0.len() - 1),
            1 << (hash >> 23 & 62),
        )
    }

    #[inline]
    fn may_have(&self, key: u64) -> bool {
        let (word, bit) = self.place(key);
        self.0[word] & bit << 1 != 0
    }
}
