//! A worker's edges as they were loaded, before the workers have agreed on their vertices.

use super::mirrors::Mirrors;
use super::shard::{Counts, Shard};
use crate::error::{Error, Result};
use crate::graph::buckets::{Chunks, look_ahead, total_len, warmed};
use crate::graph::edge::Edge;
use crate::graph::interner::Interner;
use crate::graph::labels::names::Names;
use crate::runtime::comm::Comm;

/// Vertex ids are 32 bits wide, and one value means "none".
const MAX_VERTICES: u64 = u32::MAX as u64 - 1;
/// With [`Ids::Direct`], the first id that is not a key.
const INTERNED: u32 = 1 << 31;

/// How a worker numbers the vertices that it meets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ids {
    /// In order of appearance, as a [`Shard`] has them.
    Local,
    /// A small key is its own id. That needs no table, and all workers agree on it.
    Direct,
}

/// The ids that one worker has given out.
pub(crate) struct Register {
    ids: Ids,
    interner: Interner,
    /// One more than the greatest key that is its own id.
    direct: u32,
    /// Vertices that were declared or have a loop, and so may have no edge.
    pub lonely: Vec<u32>,
}

impl Register {
    pub fn new(ids: Ids) -> Self {
        Self {
            ids,
            interner: Interner::default(),
            direct: 0,
            lonely: Vec::new(),
        }
    }

    /// Gets ready for the ends of some more rows.
    pub fn expect(&mut self, rows: usize) -> Result<()> {
        let taken = match self.ids {
            Ids::Local => 0,
            Ids::Direct => u64::from(INTERNED),
        };
        self.interner.expect(4 * rows);
        check_vertices(taken + (self.interner.len() + 2 * rows) as u64)
    }

    #[inline(always)]
    pub fn id(&mut self, key: u64) -> u32 {
        match self.ids {
            Ids::Local => self.interner.intern(key),
            Ids::Direct if key < u64::from(INTERNED) => {
                self.direct = self.direct.max(key as u32 + 1);
                key as u32
            }
            Ids::Direct => INTERNED + self.interner.intern(key),
        }
    }

    pub fn declare(&mut self, id: u32) {
        if self.ids == Ids::Direct {
            self.lonely.push(id);
        }
    }

    /// If every id is a key, a number above them all.
    pub fn direct_range(&self) -> Option<u32> {
        (self.ids == Ids::Direct && self.interner.len() == 0).then_some(self.direct)
    }

    /// Gives `edges` local ids, and returns the key of each.
    fn localise(self, edges: &mut Chunks<Edge>) -> Vec<u64> {
        let mut keys = self.interner.into_keys();
        if self.ids == Ids::Local {
            return keys;
        }
        let mut direct = Interner::default();
        direct.expect(4 * (total_len(edges) + self.lonely.len()));
        let mut local = |id: u32| match id.checked_sub(INTERNED) {
            Some(interned) => interned,
            None => keys.len() as u32 + direct.intern(id.into()),
        };
        for edge in edges.iter_mut().flatten() {
            (edge.a, edge.b) = (local(edge.a), local(edge.b));
        }
        for &id in &self.lonely {
            local(id);
        }
        keys.extend(direct.into_keys());
        keys
    }
}

/// The lightest row of each pair whose keys hash to this worker.
pub(crate) struct Pile {
    pub edges: Chunks<Edge>,
    pub register: Register,
    pub names: Names,
    /// Without the vertices, which are not yet known.
    pub counts: Counts,
}

impl Pile {
    /// Has the workers that hold a vertex find each other, and add up its degree.
    pub async fn into_shard(self, comm: &Comm) -> Result<Shard> {
        let mut edges = self.edges;
        let keys = self.register.localise(&mut edges);
        let me = comm.index() as u32;
        let mirrors = Mirrors::new(comm, &keys).await?;
        let tallies = degrees(&edges, keys.len())
            .into_iter()
            .map(|degree| [degree, me])
            .collect();
        let roots = mirrors
            .up(comm, tallies, 1, |x, y| [x[0].saturating_add(y[0]), x[1]])
            .await?;
        let root_degrees: Vec<u32> = roots.iter().map(|tally| tally[0]).collect();
        let tallies = mirrors.down(comm, roots, 1).await?;
        let (degrees, primary) = tallies
            .into_iter()
            .map(|[degree, holder]| (degree, holder == me))
            .unzip();

        let [vertices, connected] = comm
            .sum([
                root_degrees.len() as u64,
                root_degrees.iter().filter(|&&degree| degree > 0).count() as u64,
            ])
            .await?;
        check_vertices(vertices)?;
        Ok(Shard {
            edges,
            keys,
            degrees,
            primary,
            mirrors,
            root_degrees,
            names: self.names,
            counts: Counts {
                vertices,
                connected,
                ..self.counts
            },
        })
    }
}

/// How many of `edges` each of the ids `0..vertices` has.
pub(crate) fn degrees(edges: &Chunks<Edge>, vertices: usize) -> Vec<u32> {
    let mut degrees = vec![0u32; vertices];
    for chunk in warmed(edges) {
        for (i, edge) in chunk.iter().enumerate() {
            look_ahead(chunk, i);
            degrees[edge.a as usize] += 1;
            degrees[edge.b as usize] += 1;
        }
    }
    degrees
}

pub(crate) fn check_vertices(count: u64) -> Result<()> {
    if count > MAX_VERTICES {
        return Err(Error::input(format!(
            "the graph has more than {MAX_VERTICES} vertices"
        )));
    }
    Ok(())
}
