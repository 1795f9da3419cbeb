//! The names that a team meets while it reads, each held once.

use std::sync::{Arc, Mutex};

use super::name_table::{NameTable, pack};
use crate::graph::interner::{shard_of, shards_for};
use crate::runtime::team::{Team, lock};

/// One worker's way into its team's tables. Names wait in batches, so that a lock is rarely taken.
pub(crate) struct NamePool {
    tables: Arc<Vec<Mutex<NameTable>>>,
    waiting: Vec<Vec<u8>>,
}

impl NamePool {
    pub fn new(team: &Team) -> Self {
        let count = shards_for(team.size());
        Self {
            tables: team.common(|| (0..count).map(|_| Mutex::default()).collect()),
            waiting: vec![Vec::new(); count],
        }
    }

    #[inline]
    pub fn add(&mut self, key: u64, name: &[u8]) {
        pack(
            key,
            name,
            &mut self.waiting[shard_of(key, self.tables.len())],
        );
    }

    pub fn flush(&mut self, team: &Team) {
        let count = self.tables.len();
        for shard in (0..count).map(|i| (i + team.rank() * count / team.size()) % count) {
            if !self.waiting[shard].is_empty() {
                lock(&self.tables[shard]).unpack(&self.waiting[shard]);
                self.waiting[shard].clear();
            }
        }
    }

    /// This worker's part of the tables, once all have flushed.
    pub fn take(self, team: &Team) -> Vec<NameTable> {
        let take = |shard: u32| std::mem::take(&mut *lock(&self.tables[shard as usize]));
        team.part(self.tables.len()).map(take).collect()
    }
}
