//! Small numbers for the keys in a dataflow, whose records they make a third shorter.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use foldhash::HashMap;

/// The key in each place. It grows by blocks of rising size, so workers can read while it does.
/// They hear of a place over a channel, which orders their reading after its writing.
#[derive(Default)]
pub(super) struct Keys([OnceLock<Box<[AtomicU64]>>; 32]);

impl Keys {
    fn slot(&self, place: u32) -> &AtomicU64 {
        let number = u64::from(place) + 1;
        let size = 1 << number.ilog2();
        let block = &self.0[number.ilog2() as usize];
        &block.get_or_init(|| bytemuck::zeroed_slice_box(size))[number as usize - size]
    }

    pub fn at(&self, place: u32) -> u64 {
        self.slot(place).load(Relaxed)
    }
}

#[derive(Default)]
pub(super) struct Places {
    pub keys: Arc<Keys>,
    /// With whether the vertex is there.
    taken: HashMap<u64, (u32, bool)>,
    /// The keys that went in this batch. Its answer may still name their places.
    leaving: Vec<u64>,
    vacant: Vec<u32>,
}

impl Places {
    /// The place of a vertex that comes or goes.
    pub fn change(&mut self, key: u64, comes: bool) -> u32 {
        let next = self.taken.len() as u32;
        let (place, is_there) = self.taken.entry(key).or_insert_with(|| {
            let place = self.vacant.pop().unwrap_or(next);
            self.keys.slot(place).store(key, Relaxed);
            (place, comes)
        });
        *is_there = comes;
        self.leaving.extend((!comes).then_some(key));
        *place
    }

    pub fn of(&self, key: u64) -> u32 {
        self.taken[&key].0
    }

    pub fn end_batch(&mut self) {
        for key in std::mem::take(&mut self.leaving) {
            if let Some(&(place, false)) = self.taken.get(&key) {
                self.taken.remove(&key);
                self.vacant.push(place);
            }
        }
    }
}
