//! 32-bit ids for the keys in a dataflow, whose records they make a third shorter.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use foldhash::HashSet;

use crate::graph::interner::Interner;

/// The key of each id. It grows by blocks of rising size, so workers can read while it does.
/// They hear of an id over a channel, which orders their reading after its writing.
#[derive(Default)]
pub(super) struct Keys([OnceLock<Box<[AtomicU64]>>; 32]);

impl Keys {
    fn slot(&self, id: u32) -> &AtomicU64 {
        let number = u64::from(id) + 1;
        let size = 1 << number.ilog2();
        let block = &self.0[number.ilog2() as usize];
        &block.get_or_init(|| bytemuck::zeroed_slice_box(size))[number as usize - size]
    }

    pub fn at(&self, id: u32) -> u64 {
        self.slot(id).load(Relaxed)
    }
}

#[derive(Default)]
pub(super) struct DataflowIds {
    pub keys: Arc<Keys>,
    interner: Interner,
    /// The vertices that went in this batch. They keep their ids to its end, as its answer may name them.
    leaving: HashSet<u32>,
}

impl DataflowIds {
    /// The id of a vertex that comes or goes.
    pub fn change(&mut self, key: u64, comes: bool) -> u32 {
        let id = self.interner.intern(key);
        self.keys.slot(id).store(key, Relaxed);
        match comes {
            true => self.leaving.remove(&id),
            false => self.leaving.insert(id),
        };
        id
    }

    /// The id of a vertex that has come.
    pub fn of(&mut self, key: u64) -> u32 {
        self.interner.intern(key)
    }

    pub fn end_batch(&mut self) {
        (std::mem::take(&mut self.leaving).into_iter()).for_each(|id| self.interner.release(id));
    }
}
