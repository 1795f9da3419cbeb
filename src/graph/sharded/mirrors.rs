//! Agreement among the teams that share a node: the paper's "find minimum" and "broadcast".
//!
//! A node's edges lie in many teams. Each holds a *mirror* of it, which one of its workers looks after.
//! The mirrors are the leaves of a tree of fan-in at most [`FAN_IN`], whose inner vertices and root are placed by a hash
//! of the node's key. The routes are worked out once, so that later only values travel.

use std::ops::Range;

use bytemuck::Pod;

use crate::error::Result;
use crate::graph::buckets::total_len;
use crate::graph::hash::spread;
use crate::graph::interner::Interner;
use crate::runtime::comm::Comm;
use crate::runtime::table::Table;
use crate::runtime::team::Team;

/// No worker hears of one node from more workers than this in one exchange.
const FAN_IN: usize = 16;
/// A table's labels cross the lowest level in so many turns, as they take room on both sides meanwhile.
const WAVES: usize = 4;

/// For each level of a tree, the workers among which this one's parents are spread. Groups of teams
/// grow by a factor of [`FAN_IN`] until one holds them all; a lone team has no level.
pub(crate) fn tree_levels(team: &Team) -> Vec<Range<usize>> {
    let mut levels = Vec::new();
    let mut group = 1;
    while group < team.teams() {
        group *= FAN_IN;
        let first = team.number() / group * group;
        levels.push(team.workers_of(first..first + group));
    }
    levels
}

/// One level of all the trees, as this worker sees it.
#[derive(Clone)]
struct Level {
    /// For each worker, the slots below whose values go to it.
    sends: Vec<Vec<u32>>,
    /// For each worker, the slots above that its values are for.
    receives: Vec<Vec<u32>>,
    below: usize,
    above: usize,
}

#[derive(Clone)]
pub(crate) struct Mirrors {
    levels: Vec<Level>,
    /// The keys of the nodes whose root is here.
    roots: Vec<u64>,
}

impl Mirrors {
    /// Builds the trees for the `keys` that this worker looks after, with one exchange for each level.
    pub async fn new(comm: &Comm, tree: Vec<Range<usize>>, mut keys: Vec<u64>) -> Result<Self> {
        let mut levels = Vec::new();
        for parents in tree {
            let (mut sends, mut outboxes) = (comm.outboxes(), comm.outboxes());
            for (slot, &key) in keys.iter().enumerate() {
                let parent = parents.start + spread(key, parents.len());
                sends[parent].push(slot as u32);
                outboxes[parent].push(key);
            }
            let inboxes = comm.exchange(outboxes).await?;
            let mut slots = Interner::default();
            slots.expect(2 * total_len(&inboxes));
            let receives = (inboxes.iter())
                .map(|inbox| inbox.iter().map(|&key| slots.intern(key)).collect())
                .collect();
            levels.push(Level {
                sends,
                receives,
                below: keys.len(),
                above: slots.len(),
            });
            keys = slots.into_keys();
        }
        Ok(Self {
            levels,
            roots: keys,
        })
    }

    pub fn roots(&self) -> &[u64] {
        &self.roots
    }

    /// The inner vertices and roots held here.
    pub fn records(&self) -> usize {
        self.levels.iter().map(|level| level.above).sum()
    }

    /// Combines the mirrors' values, `width` to a node, into those of the roots.
    pub async fn up<T: Pod + Send>(
        &self,
        comm: &Comm,
        mut values: Vec<T>,
        width: usize,
        merge: impl Fn(T, T) -> T,
    ) -> Result<Vec<T>> {
        for level in &self.levels {
            values = level.up(comm, (width, 1), |at| values[at], &merge).await?;
        }
        Ok(values)
    }

    /// Copies the roots' values, `width` to a node, to all their mirrors.
    pub async fn down<T: Pod + Send>(
        &self,
        comm: &Comm,
        values: Vec<T>,
        width: usize,
    ) -> Result<Vec<T>> {
        descend(comm, &self.levels, values, width).await
    }

    /// Gives every mirror the combination of the values of all its node's mirrors. `own` are the
    /// entries of `values` that this worker looks after.
    pub async fn agree<T: Pod + Send>(
        &self,
        comm: &Comm,
        (values, own): (&Table<T>, Range<u32>),
        merge: impl Fn(T, T) -> T,
    ) -> Result<()> {
        let Some((lowest, higher)) = self.levels.split_first() else {
            return Ok(());
        };
        let read = |slot: usize| values.get(own.start + slot as u32);
        let mut roots = lowest.up(comm, (1, WAVES), read, &merge).await?;
        for level in higher {
            roots = level.up(comm, (1, 1), |at| roots[at], &merge).await?;
        }
        let agreed = descend(comm, higher, roots, 1).await?;
        let write = |slot: usize, value: T| values.set(own.start + slot as u32, value);
        lowest.down(comm, (1, WAVES), &agreed, write).await
    }
}

/// Copies values from above the highest of some `levels` to below the lowest.
async fn descend<T: Pod + Send>(
    comm: &Comm,
    levels: &[Level],
    mut values: Vec<T>,
    width: usize,
) -> Result<Vec<T>> {
    for level in levels.iter().rev() {
        let mut below = vec![T::zeroed(); level.below * width];
        let write = |at: usize, value: T| below[at] = value;
        level.down(comm, (width, 1), &values, write).await?;
        values = below;
    }
    Ok(values)
}

/// The values to a node, and the exchanges among which the nodes are divided.
type Load = (usize, usize);

impl Level {
    async fn up<T: Pod + Send>(
        &self,
        comm: &Comm,
        load @ (width, _): Load,
        read: impl Fn(usize) -> T,
        merge: &impl Fn(T, T) -> T,
    ) -> Result<Vec<T>> {
        let mut values = vec![T::zeroed(); self.above * width];
        let mut is_set = vec![false; values.len()];
        let write = |at: usize, value: T| {
            let was_set = std::mem::replace(&mut is_set[at], true);
            values[at] = if was_set {
                merge(values[at], value)
            } else {
                value
            };
        };
        carry(comm, [&self.sends, &self.receives], load, read, write).await?;
        Ok(values)
    }

    async fn down<T: Pod + Send>(
        &self,
        comm: &Comm,
        load: Load,
        values: &[T],
        write: impl FnMut(usize, T),
    ) -> Result<()> {
        carry(
            comm,
            [&self.receives, &self.sends],
            load,
            |at| values[at],
            write,
        )
        .await
    }
}

/// Sends each worker the values of its slots in `from`, and writes those that come to its slots in `to`.
async fn carry<T: Pod + Send>(
    comm: &Comm,
    [from, to]: [&[Vec<u32>]; 2],
    (width, waves): Load,
    read: impl Fn(usize) -> T,
    mut write: impl FnMut(usize, T),
) -> Result<()> {
    for wave in 0..waves {
        let part = |slots: &[u32]| slots.len() * wave / waves..slots.len() * (wave + 1) / waves;
        let places = |&slot: &u32| slot as usize * width..(slot as usize + 1) * width;
        let outbox = |slots: &Vec<u32>| {
            let mut outbox = Vec::with_capacity(part(slots).len() * width);
            (slots[part(slots)].iter().flat_map(places)).for_each(|at| outbox.push(read(at)));
            outbox
        };
        let inboxes = comm.exchange(from.iter().map(outbox).collect()).await?;
        for (inbox, slots) in inboxes.into_iter().zip(to) {
            for (theirs, slot) in inbox.chunks_exact(width).zip(&slots[part(slots)]) {
                places(slot)
                    .zip(theirs)
                    .for_each(|(at, &value)| write(at, value));
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::monitor::Monitor;
    use crate::runtime::threads::on_threads;

    #[test]
    fn a_hub_in_every_team_is_combined_with_bounded_fan_in() {
        let results = on_threads(37, &Monitor::new(), async |comm, _| {
            let me = comm.index() as u64;
            let tree = tree_levels(&Team::form(&comm.in_teams_of(1)).await?);
            let mirrors = Mirrors::new(comm, tree, vec![1000, me % 5]).await?;
            let sums = Table::from(vec![me, 1]);
            mirrors.agree(comm, (&sums, 0..2), |x, y| x + y).await?;
            let senders =
                |level: &Level, slot| level.receives.iter().filter(|r| r.contains(&slot)).count();
            for level in &mirrors.levels {
                assert!((0..level.above as u32).all(|slot| senders(level, slot) <= FAN_IN));
            }
            Ok(sums.read(0..2))
        });
        for (worker, sums) in results.unwrap().into_iter().enumerate() {
            assert_eq!(sums, [666, if worker % 5 < 2 { 8 } else { 7 }]);
        }
    }
}
