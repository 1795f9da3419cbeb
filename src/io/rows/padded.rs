//! Names that lost blanks which their format would have kept, as `" a"` does. Two may have become one.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// The most names that are followed up. A file with more gets a general warning.
const MOST: usize = 1 << 12;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct PaddedNames {
    /// By the trimmed name. It stops growing at one more than [`MOST`].
    names: BTreeMap<Vec<u8>, Padding>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Padding {
    /// The first spelling that was met, and how often it was.
    spelling: Vec<u8>,
    count: u64,
}

impl PaddedNames {
    /// Counts one mention of `name`, which was written as `spelling`.
    pub fn add(&mut self, name: &[u8], spelling: &[u8]) {
        self.add_many(name, spelling, 1);
    }

    fn add_many(&mut self, name: &[u8], spelling: &[u8], count: u64) {
        if self.are_too_many() {
            return;
        }
        match self.names.get_mut(name) {
            Some(first) if first.spelling == spelling => first.count += count,
            Some(_) => {}
            None => {
                let spelling = spelling.to_vec();
                self.names
                    .insert(name.to_vec(), Padding { spelling, count });
            }
        }
    }

    pub fn join(&mut self, other: &Self) {
        for (name, Padding { spelling, count }) in &other.names {
            self.add_many(name, spelling, *count);
        }
    }

    pub fn are_too_many(&self) -> bool {
        self.names.len() > MOST
    }

    /// The trimmed names in order, each with the mentions that one of its spellings has. A name
    /// with more mentions than that has a second spelling.
    pub fn counts(&self) -> impl Iterator<Item = (&[u8], u64)> {
        self.names
            .iter()
            .map(|(name, padding)| (&name[..], padding.count))
    }
}
