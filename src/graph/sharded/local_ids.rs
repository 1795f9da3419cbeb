//! The ids that a team gives to the vertices it meets.
//!
//! While edges come in, a small key is its own id, which takes no table. Other keys go through one
//! interner for the whole team. At the end the ids are closed up, so that they count from 0,
//! with the hubs first: most lookups are of their labels, which then share cache lines.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use prefetch_index::prefetch_index;

use crate::error::{Error, Result};
use crate::graph::buckets::{Chunks, look_ahead, total_len, warmed};
use crate::graph::edge::RawEdge;
use crate::graph::interner::SharedInterner;
use crate::runtime::memory;
use crate::runtime::table::{Table, Table8, Table32, Word};
use crate::runtime::team::Team;

/// Vertex ids are 32 bits wide, and one value means "none".
const MAX_VERTICES: u64 = u32::MAX as u64 - 1;
/// Keys below this are their own ids in a graph that is being loaded.
pub(super) const SMALL_KEYS: u32 = 1 << 31;
/// Small keys index an array if that has at most this many places for each edge of the team.
const PLACES_PER_EDGE: u64 = 4;
/// The keys that are interned at a time.
const BATCH: usize = 1 << 15;
/// Degrees are classed by their number of bits.
const CLASSES: usize = 33;

/// One worker's part in giving out its team's ids.
pub(crate) struct IdAssigner {
    interner: Arc<SharedInterner>,
    /// The first id that is not a key.
    boundary: u32,
    /// One more than the greatest key that this worker met as its own id.
    pub direct: u32,
    /// Vertices that must get an id, though they may have no edge.
    pub lonely: Vec<u32>,
}

/// A team's vertices, numbered from 0.
pub(crate) struct TeamVertices {
    pub keys: Arc<Table<u64>>,
    /// The vertices that this worker looks after.
    pub own: Range<u32>,
    /// How many of the team's edges each of those has.
    pub degrees: Vec<u32>,
    /// The new ids of [`IdAssigner::lonely`].
    pub lonely: Vec<u32>,
}

impl IdAssigner {
    pub fn new(team: &Team, boundary: u32) -> Self {
        Self {
            interner: team.common(|| SharedInterner::new(team.size())),
            boundary,
            direct: 0,
            lonely: Vec::new(),
        }
    }

    /// The ids of some keys.
    pub fn ids(&mut self, team: &Team, keys: &[u64]) -> Result<Vec<u32>> {
        let is_large = |key: &u64| *key >= self.boundary.into();
        let large: Vec<u64> = keys.iter().copied().filter(is_large).collect();
        let mut interned = self.interner.intern(&large, team.rank()).into_iter();
        check_vertices(u64::from(self.boundary) + self.interner.len())?;
        let id = |&key: &u64| match key < self.boundary.into() {
            true => {
                self.direct = self.direct.max(key as u32 + 1);
                key as u32
            }
            false => self.boundary + interned.next().unwrap_or_default(),
        };
        Ok(keys.iter().map(id).collect())
    }

    /// If every id is a key, a number above all that this worker met.
    pub fn direct_range(&self) -> Option<u32> {
        (self.interner.len() == 0).then_some(self.direct)
    }

    /// Gives the ends of all the team's `edges` ids that count from 0.
    pub async fn close(mut self, team: &Team, edges: &mut Chunks<RawEdge>) -> Result<TeamVertices> {
        let records = (total_len(edges) + self.lonely.len()) as u64;
        let parts = team.among([self.direct.into(), records]).await?;
        let records: u64 = parts.iter().map(|part| part[1]).sum();
        let mut direct = parts.iter().map(|part| part[0]).max().unwrap_or(0) as u32;
        if u64::from(direct) > PLACES_PER_EDGE * records {
            self.intern_all(team, edges);
            direct = 0;
        } else if self.interner.len() > 0 {
            let boundary = self.boundary;
            let place = |id: u32| id.checked_sub(boundary).map_or(id, |id| direct + id);
            relabel(edges, &mut self.lonely, place);
        }
        team.wait().await?;

        // Now each id is a place: a key below `direct`, or that much above an interned number.
        let places = u64::from(direct) + self.interner.len();
        check_vertices(places)?;
        let large = team.common(|| Table::<u64>::zeroed(self.interner.len() as usize));
        self.interner.list(team, &large);
        let tally = Tally::of(team, edges, &self.lonely, places as usize, records).await?;
        let present: Vec<(u32, u32)> = memory::collect(
            (team.part(places as usize)).filter_map(|place| Some((place, tally.degree(place)?))),
        );
        drop(tally);

        let class = |degree: u32| degree.leading_zeros() as usize;
        let mut sizes = [0; CLASSES];
        present
            .iter()
            .for_each(|&(_, degree)| sizes[class(degree)] += 1);
        let sizes = team.among(sizes).await?;
        let (mut next, mut total) = ([0; CLASSES], 0);
        for (class, next) in next.iter_mut().enumerate() {
            let size = |workers: &[[u64; CLASSES]]| {
                workers.iter().map(|sizes| sizes[class] as u32).sum::<u32>()
            };
            *next = total + size(&sizes[..team.rank()]);
            total += size(&sizes);
        }
        // Keys from 0 without a gap may stay as they are, which spares a pass over the edges.
        let ids = (u64::from(total) < places || direct == 0)
            .then(|| team.common(|| Table32::zeroed(places as usize)));
        let keys = team.common(|| Table::zeroed(total as usize));
        let degrees = team.common(|| Table32::zeroed(total as usize));
        for (place, degree) in present {
            let mut id = place;
            if let Some(ids) = &ids {
                id = next[class(degree)];
                next[class(degree)] += 1;
                ids.set(place, id);
            }
            keys.set(
                id,
                (place.checked_sub(direct)).map_or(place.into(), |number| large.get(number)),
            );
            degrees.set(id, degree);
        }
        team.wait().await?;
        if let Some(ids) = ids.as_deref() {
            relabel(edges, &mut self.lonely, |place| ids.get(place));
        }
        let own = team.part(total as usize);
        Ok(TeamVertices {
            keys,
            degrees: degrees.read(own.clone()),
            own,
            lonely: self.lonely,
        })
    }

    /// Replaces each id by its number in the interner, where small keys are too far apart for an array.
    fn intern_all(&mut self, team: &Team, edges: &mut Chunks<RawEdge>) {
        let ends = (edges.iter_mut().flatten()).flat_map(|edge| [&mut edge.a, &mut edge.b]);
        let mut ids = ends.chain(&mut self.lonely).peekable();
        while ids.peek().is_some() {
            let (small, large): (Vec<_>, Vec<_>) =
                (ids.by_ref().take(BATCH)).partition(|id| **id < self.boundary);
            large.into_iter().for_each(|id| *id -= self.boundary);
            let keys: Vec<u64> = small.iter().map(|id| u64::from(**id)).collect();
            for (id, number) in small
                .into_iter()
                .zip(self.interner.intern(&keys, team.rank()))
            {
                *id = number;
            }
        }
    }
}

fn relabel(edges: &mut Chunks<RawEdge>, lonely: &mut [u32], new: impl Fn(u32) -> u32) {
    for chunk in warmed(edges) {
        for i in 0..chunk.len() {
            look_ahead(chunk, i);
            let edge = &mut chunk[i];
            (edge.a, edge.b) = (new(edge.a), new(edge.b));
        }
    }
    lonely.iter_mut().for_each(|id| *id = new(*id));
}

/// How many of a team's edges each place has.
struct Tally {
    /// Counters that several workers write are slow, so there are as many copies as the edges pay for.
    copies: Arc<Vec<Table32>>,
    lonely: Arc<Table8>,
}

impl Tally {
    async fn of(
        team: &Team,
        edges: &Chunks<RawEdge>,
        lonely: &[u32],
        places: usize,
        records: u64,
    ) -> Result<Self> {
        let count = (records as usize / places.max(1)).clamp(1, team.size());
        let tally = Self {
            copies: team.common(|| (0..count).map(|_| Table32::zeroed(places)).collect()),
            lonely: team.common(|| Table8::zeroed(places)),
        };
        let (counters, is_shared) = (tally.copies[team.rank() % count].all(), count < team.size());
        for chunk in warmed(edges) {
            match is_shared {
                true => count_ends(chunk, counters, |count| _ = count.fetch_add(1, Relaxed)),
                false => count_ends(chunk, counters, |count| count.set(count.get() + 1)),
            }
        }
        lonely.iter().for_each(|&place| tally.lonely.set(place, 1));
        team.wait().await.map(|()| tally)
    }

    /// `None` if no vertex has the place.
    fn degree(&self, place: u32) -> Option<u32> {
        let degree: u32 = self.copies.iter().map(|copy| copy.get(place)).sum();
        (degree > 0 || self.lonely.get(place) > 0).then_some(degree)
    }
}

#[inline(never)]
fn count_ends(edges: &[RawEdge], counters: &[AtomicU32], add_one: impl Fn(&AtomicU32)) {
    for (i, edge) in edges.iter().enumerate() {
        look_ahead(edges, i);
        if let Some(soon) = edges.get(i + 12) {
            prefetch_index(counters, soon.a as usize);
            prefetch_index(counters, soon.b as usize);
        }
        add_one(&counters[edge.a as usize]);
        add_one(&counters[edge.b as usize]);
    }
}

pub(crate) fn check_vertices(count: u64) -> Result<()> {
    if count > MAX_VERTICES {
        return Err(Error::input(format!(
            "the graph has more than {MAX_VERTICES} vertices"
        )));
    }
    Ok(())
}
