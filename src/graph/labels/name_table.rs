//! Names by their keys, and the names that collide.

use std::collections::hash_map::Entry;

use foldhash::{HashMap, HashSet};

use crate::error::Result;
use crate::graph::hash::spread;
use crate::runtime::comm::Comm;
use crate::runtime::memory;
use crate::runtime::monitor::checkpoint;

/// Names by key.
#[derive(Clone, Default)]
pub(crate) struct NameTable {
    text: Vec<u8>,
    spans: HashMap<u64, (usize, usize)>,
    /// Names whose key another name had taken.
    displaced: HashSet<(u64, Box<[u8]>)>,
}

impl NameTable {
    pub fn insert(&mut self, key: u64, name: &[u8]) {
        memory::reserve_map(&mut self.spans, 1);
        memory::reserve(&mut self.text, name.len());
        match self.spans.entry(key) {
            Entry::Vacant(entry) => {
                entry.insert((self.text.len(), self.text.len() + name.len()));
                self.text.extend_from_slice(name);
            }
            Entry::Occupied(entry) if self.text[entry.get().0..entry.get().1] != *name => {
                self.displaced.insert((key, name.into()));
            }
            Entry::Occupied(_) => {}
        }
    }

    pub fn get(&self, key: u64) -> Option<&[u8]> {
        self.spans
            .get(&key)
            .map(|&(start, end)| &self.text[start..end])
    }

    pub fn iter(&self) -> impl Iterator<Item = (u64, &[u8])> {
        let first = self
            .spans
            .iter()
            .map(|(&key, &(start, end))| (key, &self.text[start..end]));
        first.chain(self.displaced.iter().map(|(key, name)| (*key, &name[..])))
    }

    pub fn has_collisions(&self) -> bool {
        !self.displaced.is_empty()
    }

    /// The names that share their key with another.
    pub fn colliding(&self) -> impl Iterator<Item = (u64, &[u8])> {
        self.displaced.iter().flat_map(|(key, name)| {
            [Some(&name[..]), self.get(*key)]
                .into_iter()
                .flatten()
                .map(|name| (*key, name))
        })
    }

    /// Adds the names that were [`pack`]ed.
    pub fn unpack(&mut self, mut packed: &[u8]) {
        while let Some((header, tail)) = packed.split_first_chunk::<16>() {
            checkpoint();
            let [key, length]: [u64; 2] = bytemuck::cast(*header);
            self.insert(key, &tail[..length as usize]);
            packed = &tail[length as usize..];
        }
    }

    /// Sends each name of some tables to all the `holders`, or else to the worker that its key hashes
    /// to. Returns those sent here.
    pub async fn send(tables: &[Self], comm: &Comm, holders: Option<&[usize]>) -> Result<Self> {
        let mut outboxes: Vec<Vec<u8>> = comm.outboxes();
        for (key, name) in tables.iter().flat_map(Self::iter) {
            checkpoint();
            for &holder in holders.unwrap_or(&[spread(key, comm.peers())]) {
                pack(key, name, &mut outboxes[holder]);
            }
        }
        let mut table = Self::default();
        for inbox in comm.exchange(outboxes).await? {
            table.unpack(&inbox);
        }
        Ok(table)
    }
}

#[inline]
pub(super) fn pack(key: u64, name: &[u8], packed: &mut Vec<u8>) {
    packed.extend_from_slice(bytemuck::bytes_of(&[key, name.len() as u64]));
    packed.extend_from_slice(name);
}
