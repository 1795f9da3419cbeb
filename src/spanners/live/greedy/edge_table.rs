//! The edges of a changing simple graph under dense ids, each with its place in or out of the spanner.

use std::ops::{Index, Range};

use foldhash::HashMap;

use crate::graph::edge::Direction;
use crate::paths::adjacency::neighbors::{COMMITTED, Tag};
use crate::runtime::memory;
use crate::runtime::monitor::checkpoint_at;

/// It is also the edge's tag in the spanner's adjacency lists, so none is [`COMMITTED`].
pub(super) type EdgeId = Tag;

/// An edge between dense vertex ids. The length of a path between its ends is added up from the first.
pub(super) type NumberedEdge = ([u32; 2], f64);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Status {
    /// No edge has this id.
    Vacant,
    /// It is new, or has lost its witness.
    Undecided,
    Kept,
    Dropped,
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub ends: [u32; 2],
    pub weight: f64,
    pub status: Status,
    /// Counts the changes of status under this id.
    version: u32,
}

/// A dropped edge, for as long as it has its present witness.
#[derive(Clone, Copy)]
pub(super) struct Dependent {
    pub edge: EdgeId,
    version: u32,
}

pub(super) struct EdgeTable {
    direction: Direction,
    entries: Vec<Entry>,
    by_pair: HashMap<u64, EdgeId>,
    vacant: Vec<EdgeId>,
}

const VACANT: Entry = Entry {
    ends: [0; 2],
    weight: 0.0,
    status: Status::Vacant,
    version: 0,
};

impl EdgeTable {
    /// The id of the first edge of those that a table is made of. The others follow in order.
    pub const FIRST: EdgeId = COMMITTED + 1;

    /// All `edges` are undecided.
    pub fn of(edges: &[NumberedEdge], direction: Direction) -> Self {
        let mut table = Self {
            direction,
            entries: memory::with_capacity(Self::FIRST as usize + edges.len()),
            by_pair: HashMap::default(),
            vacant: Vec::new(),
        };
        table.entries.resize(Self::FIRST as usize, VACANT);
        memory::reserve_map(&mut table.by_pair, edges.len());
        for (turn, &edge) in edges.iter().enumerate() {
            checkpoint_at(turn);
            table.insert(edge);
        }
        table
    }

    /// Adds an undecided edge between ends that have none.
    pub fn insert(&mut self, (ends, weight): NumberedEdge) -> EdgeId {
        let id = self.vacant.pop().unwrap_or_else(|| {
            memory::push(&mut self.entries, VACANT);
            (self.entries.len() - 1) as EdgeId
        });
        let entry = &mut self.entries[id as usize];
        (entry.ends, entry.weight) = (ends, weight);
        self.set(id, Status::Undecided);
        memory::reserve_map(&mut self.by_pair, 1);
        let parallel = self.by_pair.insert(self.direction.pair(ends), id);
        debug_assert!(parallel.is_none());
        id
    }

    /// Removes the edge between two ends, and returns it as it was.
    pub fn remove(&mut self, ends: [u32; 2]) -> (EdgeId, Entry) {
        let id = self.by_pair.remove(&self.direction.pair(ends));
        let id = id.expect("only an edge that has come can go");
        let entry = self[id];
        self.set(id, Status::Vacant);
        self.vacant.push(id);
        (id, entry)
    }

    /// Gives an edge a status. Every [`Dependent`] that was made of it before is then outdated.
    pub fn set(&mut self, id: EdgeId, status: Status) {
        let entry = &mut self.entries[id as usize];
        (entry.status, entry.version) = (status, entry.version.wrapping_add(1));
    }

    /// Marks an edge as dropped, and returns what its witness should note of it.
    pub fn drop_edge(&mut self, edge: EdgeId) -> Dependent {
        self.set(edge, Status::Dropped);
        let version = self[edge].version;
        Dependent { edge, version }
    }

    #[inline]
    pub fn is_current(&self, dependent: Dependent) -> bool {
        let entry = &self[dependent.edge];
        entry.version == dependent.version && entry.status == Status::Dropped
    }

    /// All ids that were given out, vacant ones included.
    pub fn ids(&self) -> Range<EdgeId> {
        Self::FIRST..self.entries.len() as EdgeId
    }

    pub fn with_status(&self, status: Status) -> impl Iterator<Item = EdgeId> + Clone {
        self.ids().filter(move |&id| self[id].status == status)
    }

    /// The number of edges.
    pub fn len(&self) -> usize {
        self.by_pair.len()
    }
}

impl Index<EdgeId> for EdgeTable {
    type Output = Entry;

    #[inline]
    fn index(&self, id: EdgeId) -> &Entry {
        &self.entries[id as usize]
    }
}
