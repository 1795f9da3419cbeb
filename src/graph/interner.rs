//! Dense numbers for the keys that one worker meets, or a whole team.

use std::sync::Mutex;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use foldhash::HashMap;

use super::hash::mix;
use crate::runtime::memory;
use crate::runtime::monitor::checkpoint;
use crate::runtime::table::Table;
use crate::runtime::team::{Team, lock};

const ABSENT: u32 = u32::MAX;

/// Numbers keys 0, 1, 2, … in order of first appearance. A number that is released goes to the next new key.
///
/// Small keys, the usual case, are looked up in an array. The array may only grow in step with the
/// data, so one huge id costs nothing.
#[derive(Default)]
pub(crate) struct Interner {
    small: Vec<u32>,
    large: HashMap<u64, u32>,
    keys: Vec<u64>,
    released: Vec<u32>,
    /// Keys below this may go in the array.
    allowance: u64,
}

impl Interner {
    /// Announces `lookups` more lookups, each of which pays for one entry of the array.
    pub fn expect(&mut self, lookups: usize) {
        self.allowance += lookups as u64;
    }

    #[inline]
    pub fn intern(&mut self, key: u64) -> u32 {
        match usize::try_from(key)
            .ok()
            .and_then(|key| self.small.get(key))
        {
            Some(&number) if number != ABSENT => number,
            _ => self.intern_slowly(key),
        }
    }

    fn intern_slowly(&mut self, key: u64) -> u32 {
        let next = (self.released.last().copied()).unwrap_or(self.keys.len() as u32);
        let number = if key < self.allowance.max(self.small.len() as u64) {
            let index = key as usize;
            if index >= self.small.len() {
                memory::make_room::<u32>((index + 1).next_power_of_two());
                self.small.resize((index + 1).next_power_of_two(), ABSENT);
            }
            self.small[index] = self.large.remove(&key).unwrap_or(next);
            self.small[index]
        } else {
            memory::reserve_map(&mut self.large, 1);
            *self.large.entry(key).or_insert(next)
        };
        if number == next {
            match self.released.pop() {
                Some(number) => self.keys[number as usize] = key,
                None => memory::push(&mut self.keys, key),
            }
        }
        number
    }

    pub fn find(&self, key: u64) -> Option<u32> {
        let small = usize::try_from(key)
            .ok()
            .and_then(|key| self.small.get(key));
        let small = small.filter(|&&number| number != ABSENT);
        small.or_else(|| self.large.get(&key)).copied()
    }

    pub fn key(&self, number: u32) -> u64 {
        self.keys[number as usize]
    }

    /// Forgets the key of a number.
    pub fn release(&mut self, number: u32) {
        let key = self.key(number);
        if self.large.remove(&key).is_none() {
            self.small[key as usize] = ABSENT;
        }
        self.released.push(number);
    }

    /// One more than the greatest number that was given out.
    pub fn len(&self) -> usize {
        self.keys.len()
    }

    /// The key of each number.
    pub fn into_keys(self) -> Vec<u64> {
        self.keys
    }
}

/// Into how many parts so many workers should split a map, so that they seldom want the same: eight for
/// each worker but the first, which alone needs only one.
pub(super) fn shards_for(workers: usize) -> usize {
    (8 * workers - 7).next_power_of_two()
}

#[inline]
pub(super) fn shard_of(key: u64, shards: usize) -> usize {
    mix(key) as usize & (shards - 1)
}

/// Numbers the keys that a team meets, in no particular order.
pub(crate) struct SharedInterner {
    shards: Vec<Mutex<HashMap<u64, u32>>>,
    count: AtomicU64,
}

impl SharedInterner {
    pub fn new(workers: usize) -> Self {
        Self {
            shards: (0..shards_for(workers)).map(|_| Mutex::default()).collect(),
            count: AtomicU64::new(0),
        }
    }

    /// The number of each key. A shard is locked once for them all, in an order that depends on the `worker`.
    pub fn intern(&self, keys: &[u64], worker: usize) -> Vec<u32> {
        checkpoint();
        let count = self.shards.len();
        let mut wanted = vec![Vec::new(); count];
        for (&key, index) in keys.iter().zip(0u32..) {
            wanted[shard_of(key, count)].push(index);
        }
        let mut numbers = vec![0; keys.len()];
        let order = (0..count).map(|i| (i + 8 * worker) % count);
        for shard in order.filter(|&shard| !wanted[shard].is_empty()) {
            let mut known = lock(&self.shards[shard]);
            memory::reserve_map(&mut known, wanted[shard].len());
            for &index in &wanted[shard] {
                let entry = known.entry(keys[index as usize]);
                numbers[index as usize] =
                    *entry.or_insert_with(|| self.count.fetch_add(1, Relaxed) as u32);
            }
        }
        numbers
    }

    pub fn len(&self) -> u64 {
        self.count.load(Relaxed)
    }

    /// Moves this worker's part of the keys to their numbers in `keys`.
    pub fn list(&self, team: &Team, keys: &Table<u64>) {
        for shard in team.part(self.shards.len()) {
            let known = std::mem::take(&mut *lock(&self.shards[shard as usize]));
            known
                .into_iter()
                .for_each(|(key, number)| keys.set(number, key));
        }
    }
}
