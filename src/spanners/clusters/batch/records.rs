//! A cache of the lightest weight met so far for each key. It turns away most edges that cannot be
//! the lightest of their key, before they are copied anywhere.
//!
//! An entry is one word, and always tells of an edge that was let in. So a team can share the cache
//! with no order among its workers: which edges get in varies, and the lightest always do.

use std::sync::Arc;

use crate::graph::edge::RawEdge;
use crate::runtime::table::Table;
use crate::runtime::team::Team;

const EDGES_PER_ENTRY: u64 = 16;
/// A larger cache would not stay in the processor's.
const MOST_ENTRIES: u64 = 1 << 22;
/// An entry has as many bits of its weight as the cache has of an index, and 11 are the exponent.
const LEAST_ENTRIES: u64 = 1 << 12;

pub(super) struct Records {
    /// `None` once it is given up.
    entries: Option<Arc<Table<u64>>>,
    keys: Vec<u64>,
    /// The edges that this worker has shown it, and those of them that it turned away.
    seen: u64,
    refused: u64,
    /// After so many edges, it is given up unless it turns a fifth away.
    probation: u64,
}

impl Records {
    /// For a team in which each worker has about so many `edges`.
    pub fn new(team: &Team, edges: u64) -> Self {
        let entries = (edges * team.size() as u64 / EDGES_PER_ENTRY).next_power_of_two();
        Self {
            entries: Some(
                team.common(|| Table::zeroed(entries.clamp(LEAST_ENTRIES, MOST_ENTRIES) as usize)),
            ),
            keys: Vec::new(),
            seen: 0,
            refused: 0,
            probation: edges / 4,
        }
    }

    /// Calls `admit` with each edge and its key, unless a lighter edge of that key is known.
    #[inline]
    pub fn sift(
        &mut self,
        edges: &[RawEdge],
        key: impl Fn(&RawEdge) -> u64,
        mut admit: impl FnMut(u64, RawEdge),
    ) {
        if self.seen > self.probation && 5 * self.refused < self.seen {
            self.entries = None;
        }
        let Some(entries) = self.entries.as_deref() else {
            return edges.iter().for_each(|edge| admit(key(edge), *edge));
        };
        let bits = entries.len().ilog2();
        // An odd factor loses nothing, so the index and the rest of the product identify the key.
        let split = |key: u64| {
            let product = key.wrapping_mul(0xd6e8_feb8_6659_fd93);
            ((product >> (64 - bits)) as u32, product << bits)
        };
        self.keys.clear();
        let keys = edges.iter().map(key);
        self.keys
            .extend(keys.inspect(|&key| entries.prefetch(split(key).0)));
        let mut refused = 0;
        for (edge, &key) in edges.iter().zip(&self.keys) {
            let (index, rest) = split(key);
            // The weight is inverted, so that a word of zeros beats no edge.
            let (own, known) = (
                rest | !(edge.weight.to_bits() << 1) >> (64 - bits),
                entries.get(index),
            );
            let is_rival = (own ^ known) >> bits == 0;
            if is_rival & (known > own) {
                refused += 1;
            } else {
                entries.set(index, own);
                admit(key, *edge);
            }
        }
        (self.seen, self.refused) = (self.seen + edges.len() as u64, self.refused + refused);
    }
}
