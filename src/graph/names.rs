//! Keys for vertices that have names, without any worker holding all the names.
//!
//! A number below 2⁶³ is its own key. Any other label's key is its hash with the top bit set, so
//! that a worker can work it out alone. Each name is then sent to the worker that its key hashes
//! to. Should two names meet there under one key, the input is read again with those hashed anew.

use std::collections::hash_map::Entry;

use foldhash::{HashMap, HashSet};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::hash::spread;
use super::label::Label;
use crate::error::Result;
use crate::runtime::comm::Comm;

const NAMED: u64 = 1 << 63;

/// How labels become keys. All workers use the same.
#[derive(Clone, Debug, Default)]
pub(crate) struct Naming {
    /// Whether `7.0` is the vertex 7, as it is among whole numbers.
    reads_decimals: bool,
    /// Whether labels are keys already, of any size.
    takes_keys: bool,
    /// How many times a name has collided, for the few that have.
    collisions: HashMap<Box<[u8]>, u64>,
    /// Bits left out of every hash, so that tests can make names collide.
    #[cfg(test)]
    pub ignored_bits: u64,
}

impl Naming {
    /// For labels that were read from text.
    pub fn for_text() -> Self {
        Self {
            reads_decimals: true,
            ..Self::default()
        }
    }

    /// For a graph made of another graph's vertices.
    pub fn for_keys() -> Self {
        Self {
            takes_keys: true,
            ..Self::default()
        }
    }

    /// Calls `named` with the key and the text of a label that is not its own key.
    #[inline]
    fn resolve(&self, label: Label<'_>, named: impl FnOnce(u64, &[u8])) -> u64 {
        match label {
            Label::Number(number) if number < NAMED || self.takes_keys => number,
            _ => self.resolve_name(label, named),
        }
    }

    fn resolve_name(&self, label: Label<'_>, named: impl FnOnce(u64, &[u8])) -> u64 {
        let digits;
        let name = match label {
            Label::Name(name) => match self.decimal(name) {
                Some(number) => return self.resolve(Label::Number(number), named),
                None => name,
            },
            Label::Number(number) => {
                digits = number.to_string();
                digits.as_bytes()
            }
        };
        let hash = xxh3_64_with_seed(name, self.collisions.get(name).copied().unwrap_or(0));
        #[cfg(test)]
        let hash = hash & !self.ignored_bits;
        named(hash | NAMED, name);
        hash | NAMED
    }

    /// The number that a name such as `7.0` stands for.
    fn decimal(&self, name: &[u8]) -> Option<u64> {
        if !self.reads_decimals || name.last() != Some(&b'0') {
            return None;
        }
        let point = name.iter().rposition(|&byte| byte != b'0')?;
        match (name[point], Label::parse(&name[..point])) {
            (b'.', Label::Number(number)) => Some(number),
            _ => None,
        }
    }

    /// The label under which a vertex is known.
    pub fn canonical<'a>(&self, label: Label<'a>) -> Label<'a> {
        match label {
            Label::Name(name) => self.decimal(name).map_or(label, Label::Number),
            Label::Number(_) => label,
        }
    }

    pub fn key(&self, label: Label<'_>) -> u64 {
        self.resolve(label, |_, _| ())
    }
}

/// Names by key.
#[derive(Default)]
struct Table {
    text: Vec<u8>,
    spans: HashMap<u64, (usize, usize)>,
    /// Names whose key another name had taken.
    displaced: HashSet<(u64, Box<[u8]>)>,
}

impl Table {
    fn insert(&mut self, key: u64, name: &[u8]) {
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

    fn get(&self, key: u64) -> Option<&[u8]> {
        self.spans
            .get(&key)
            .map(|&(start, end)| &self.text[start..end])
    }

    fn iter(&self) -> impl Iterator<Item = (u64, &[u8])> {
        let first = self
            .spans
            .iter()
            .map(|(&key, &(start, end))| (key, &self.text[start..end]));
        first.chain(self.displaced.iter().map(|(key, name)| (*key, &name[..])))
    }

    /// Sends each name to the workers that `homes` gives, and returns those sent here.
    async fn send(
        &self,
        comm: &Comm,
        homes: impl Fn(u64) -> std::ops::Range<usize>,
    ) -> Result<Self> {
        let mut outboxes: Vec<Vec<u8>> = comm.outboxes();
        for (key, name) in self.iter() {
            for outbox in &mut outboxes[homes(key)] {
                outbox.extend(bytemuck::bytes_of(&[key, name.len() as u64]));
                outbox.extend(name);
            }
        }
        let mut table = Self::default();
        for inbox in comm.exchange(outboxes).await? {
            let mut rest = &inbox[..];
            while let Some((header, tail)) = rest.split_first_chunk::<16>() {
                let [key, length]: [u64; 2] = bytemuck::cast(*header);
                table.insert(key, &tail[..length as usize]);
                rest = &tail[length as usize..];
            }
        }
        Ok(table)
    }
}

/// Some of a graph's names, and the way that all of them became keys.
#[derive(Default)]
pub(crate) struct Names {
    naming: Naming,
    table: Table,
    met_decimal: bool,
}

impl Names {
    pub fn new(naming: Naming) -> Self {
        Self {
            naming,
            ..Self::default()
        }
    }

    pub fn naming(&self) -> &Naming {
        &self.naming
    }

    /// The key of `label`, whose name is remembered.
    #[inline]
    pub fn intern(&mut self, label: Label<'_>) -> u64 {
        if let Label::Name(name) = label {
            self.met_decimal |= self.naming.decimal(name).is_some();
        }
        self.naming
            .resolve(label, |key, name| self.table.insert(key, name))
    }

    /// The label of `key`, unless it is a name that is not held here.
    pub fn label(&self, key: u64) -> Option<Label<'_>> {
        if key < NAMED {
            Some(Label::Number(key))
        } else {
            self.table.get(key).map(Label::parse)
        }
    }

    /// Sends every name to its home. If the keys given out were wrong, returns instead the naming
    /// with which to read the input again.
    pub async fn settle(self, comm: &Comm) -> Result<std::result::Result<Self, Naming>> {
        let home = |key| spread(key, comm.peers())..spread(key, comm.peers()) + 1;
        let table = self.table.send(comm, home).await?;
        let is_integer = |name: &[u8]| {
            let digits = name.strip_prefix(b"-").unwrap_or(name);
            digits.iter().all(u8::is_ascii_digit)
        };
        let met_word = table.iter().any(|(_, name)| !is_integer(name));
        let colliding: HashSet<&[u8]> = (table.displaced.iter())
            .flat_map(|(key, name)| [Some(&name[..]), table.get(*key)])
            .flatten()
            .collect();
        let colliding: Vec<Box<[u8]>> = colliding.into_iter().map(Box::from).collect();
        let findings = comm
            .all_gather(&(self.met_decimal, met_word, colliding))
            .await?;

        let mut naming = self.naming;
        if findings.iter().any(|f| f.0) && findings.iter().any(|f| f.1) {
            naming.reads_decimals = false;
            return Ok(Err(naming));
        }
        if findings.iter().all(|f| f.2.is_empty()) {
            return Ok(Ok(Self {
                naming,
                table,
                met_decimal: false,
            }));
        }
        for name in findings.into_iter().flat_map(|f| f.2) {
            *naming.collisions.entry(name).or_default() += 1;
        }
        Ok(Err(naming))
    }

    /// All workers' names, on workers `0..holders`.
    pub async fn gather(&self, comm: &Comm, holders: usize) -> Result<Self> {
        let table = self.table.send(comm, |_| 0..holders).await?;
        Ok(Self {
            table,
            ..Self::new(self.naming.clone())
        })
    }

    /// The label of a key that all workers ask for.
    pub async fn spell(&self, comm: &Comm, key: u64) -> Result<Option<String>> {
        let here = self.label(key).map(|label| label.to_string());
        Ok(comm.all_gather(&here).await?.into_iter().flatten().next())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::threads::on_threads;

    #[test]
    fn names_that_collide_end_with_distinct_keys_whatever_the_workers() {
        let name = |i: usize| format!("vertex {i}").into_bytes();
        let keys_on = |threads| {
            let mut keys = on_threads(threads, async |comm, _| {
                // With 10 bits of hash, some of 200 names are all but sure to collide.
                let mut naming = Naming {
                    ignored_bits: !0 << 10,
                    ..Naming::default()
                };
                loop {
                    let mut names = Names::new(naming);
                    for i in (comm.index()..400).step_by(threads) {
                        names.intern(Label::Name(&name(i % 200)));
                    }
                    match names.settle(comm).await? {
                        Ok(names) => {
                            assert!(!names.naming.collisions.is_empty());
                            return Ok((0..200)
                                .map(|i| names.naming.key(Label::Name(&name(i))))
                                .collect::<Vec<_>>());
                        }
                        Err(next) => naming = next,
                    }
                }
            });
            keys.as_mut().unwrap().swap_remove(0)
        };
        let keys = keys_on(1);
        assert_eq!(keys.iter().collect::<HashSet<_>>().len(), 200);
        assert_eq!(keys_on(3), keys);
    }
}
