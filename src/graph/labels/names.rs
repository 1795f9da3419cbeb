//! Keys for vertices that have names, without any worker holding all the names.
//!
//! A number below 2⁶³ is its own key. Any other label's key is its hash with the top bit set, so
//! that a worker can work it out alone. Each name is then sent to the worker that its key hashes
//! to. Should two names meet there under one key, the input is read again with those hashed anew.

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::label::{Label, is_integer, whole_spelling};
use super::name_pool::NamePool;
use super::name_table::NameTable;
use crate::error::Result;
use crate::graph::hash::mix;
use crate::runtime::comm::Comm;

const NAMED: u64 = 1 << 63;

fn hash_name(name: &[u8], collisions: u64) -> u64 {
    match collisions {
        0 | 1 => xxh3_64_with_seed(name, collisions),
        // Names can be made to collide in XXH3 whatever its seed.
        _ => name
            .iter()
            .fold(mix(collisions), |hash, &byte| mix(hash ^ u64::from(byte))),
    }
}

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
    #[inline(always)]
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
                Some(plain) => return self.resolve(Label::parse(&plain), named),
                None => name,
            },
            Label::Number(number) => {
                digits = number.to_string();
                digits.as_bytes()
            }
        };
        let hash = hash_name(name, self.collisions.get(name).copied().unwrap_or(0));
        #[cfg(test)]
        let hash = hash & !self.ignored_bits;
        named(hash | NAMED, name);
        hash | NAMED
    }

    /// The whole number that a name such as `7.0` stands for.
    #[inline]
    fn decimal<'a>(&self, name: &'a [u8]) -> Option<Cow<'a, [u8]>> {
        self.reads_decimals.then(|| whole_spelling(name))?
    }

    /// Calls `with` with the label under which a vertex is known.
    pub fn canonical<T>(&self, label: Label<'_>, with: impl FnOnce(Label<'_>) -> T) -> T {
        match label {
            Label::Name(name) if let Some(plain) = self.decimal(name) => with(Label::parse(&plain)),
            _ => with(label),
        }
    }

    /// Keeps `7.0` and 7 apart.
    pub fn read_no_decimals(&mut self) {
        self.reads_decimals = false;
    }

    pub fn reads_decimals(&self) -> bool {
        self.reads_decimals
    }

    /// The key of a label that is not text and has not collided.
    #[inline]
    pub fn first_key(label: Label<'_>) -> u64 {
        match label {
            Label::Number(number) if number < NAMED => number,
            Label::Number(number) => hash_name(number.to_string().as_bytes(), 0) | NAMED,
            Label::Name(name) => hash_name(name, 0) | NAMED,
        }
    }

    /// Gives a name another key.
    fn rehash(&mut self, name: &[u8]) {
        *self.collisions.entry(name.into()).or_default() += 1;
    }
}

/// Some of a graph's names, and the way that all of them became keys.
#[derive(Clone, Default)]
pub(crate) struct Names {
    naming: Naming,
    table: NameTable,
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

    /// Whether a name such as `7.0` was taken for a whole number.
    pub fn met_decimal(&self) -> bool {
        self.met_decimal
    }

    /// The key of `label`, whose name is remembered.
    #[inline]
    pub fn intern(&mut self, label: Label<'_>) -> u64 {
        self.note(label);
        self.naming
            .resolve(label, |key, name| self.table.insert(key, name))
    }

    /// As [`Self::intern`], but the name is remembered in a team's `pool`.
    #[inline(always)]
    pub fn intern_in(&mut self, pool: &mut NamePool, label: Label<'_>) -> u64 {
        self.note(label);
        self.naming.resolve(label, |key, name| pool.add(key, name))
    }

    #[inline(always)]
    fn note(&mut self, label: Label<'_>) {
        if let Label::Name(name) = label {
            self.met_decimal |= self.naming.decimal(name).is_some();
        }
    }

    /// The label of `key`, unless it is a name that is not held here.
    pub fn label(&self, key: u64) -> Option<Label<'_>> {
        if key < NAMED {
            Some(Label::Number(key))
        } else {
            self.table.get(key).map(Label::parse)
        }
    }

    /// The names that are held here.
    #[cfg(feature = "io")]
    pub fn held(&self) -> impl Iterator<Item = &[u8]> {
        self.table.iter().map(|(_, name)| name)
    }

    /// The label of `key`, among all of a graph's names.
    pub fn known_label(&self, key: u64) -> Label<'_> {
        self.label(key).expect("all names were gathered")
    }

    /// Sends these names and the `pooled` ones to their homes. If the keys given out were wrong, returns instead the naming
    /// with which to read the input again.
    ///
    /// If the naming came from another graph, whose settled names are `known`, a key stands for the
    /// same name in both.
    pub async fn settle(
        self,
        comm: &Comm,
        mut pooled: Vec<NameTable>,
        known: Option<&Self>,
    ) -> Result<std::result::Result<Self, Naming>> {
        pooled.push(self.table);
        let table = NameTable::send(&pooled, comm, None).await?;
        drop(pooled);
        let met_word = table.iter().any(|(_, name)| !is_integer(name));
        let owner = |key: u64| known.and_then(|known| known.table.get(key));
        let colliding: HashSet<&[u8]> =
            (table.colliding().filter(|&(key, _)| owner(key).is_none()))
                .chain(
                    table
                        .iter()
                        .filter(|&(key, name)| owner(key).is_some_and(|owner| owner != name)),
                )
                .map(|(_, name)| name)
                .collect();
        let colliding: Vec<Box<[u8]>> = colliding.into_iter().map(Box::from).collect();
        let findings = comm
            .all_gather(&(self.met_decimal, met_word, colliding))
            .await?;

        let mut naming = self.naming;
        if findings.iter().any(|f| f.0) && findings.iter().any(|f| f.1) {
            naming.read_no_decimals();
            return Ok(Err(naming));
        }
        if findings.iter().all(|f| f.2.is_empty()) {
            return Ok(Ok(Self {
                naming,
                table,
                met_decimal: findings.iter().any(|f| f.0),
            }));
        }
        for name in findings.into_iter().flat_map(|f| f.2) {
            naming.rehash(&name);
        }
        Ok(Err(naming))
    }

    /// All workers' names, on each of the `holders`.
    pub async fn gather(&self, comm: &Comm, holders: &[usize]) -> Result<Self> {
        let table = NameTable::send(std::slice::from_ref(&self.table), comm, Some(holders)).await?;
        Ok(Self {
            naming: self.naming.clone(),
            table,
            met_decimal: self.met_decimal,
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
    use crate::runtime::monitor::Monitor;
    use crate::runtime::threads::on_threads;

    #[test]
    fn names_that_collide_end_with_distinct_keys_whatever_the_workers() {
        let name = |i: usize| format!("vertex {i}").into_bytes();
        let keys_on = |threads| {
            let mut keys = on_threads(threads, &Monitor::new(), async |comm, _| {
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
                    match names.settle(comm, Vec::new(), None).await? {
                        Ok(names) => {
                            assert!(!names.naming.collisions.is_empty());
                            return Ok((0..200)
                                .map(|i| names.naming.resolve(Label::Name(&name(i)), |_, _| ()))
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
