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
        values: Vec<T>,
        width: usize,
        merge: impl Fn(T, T) -> T,
    ) -> Result<Vec<T>> {
        up(comm, &self.levels, values, width, &merge).await
    }

    /// Copies the roots' values, `width` to a node, to all their mirrors.
    pub async fn down<T: Pod + Send>(
        &self,
        comm: &Comm,
        values: Vec<T>,
        width: usize,
    ) -> Result<Vec<T>> {
        down(comm, &self.levels, values, width).await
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
        // The lowest level has the most values, so they go from and to the table with no copy between.
        let outbox = |slots: &Vec<u32>| {
            slots
                .iter()
                .map(|slot| values.get(own.start + slot))
                .collect()
        };
        let inboxes = comm
            .exchange(lowest.sends.iter().map(outbox).collect())
            .await?;
        let roots = up(comm, higher, lowest.merged(inboxes, 1, &merge), 1, &merge).await?;
        let agreed = down(comm, higher, roots, 1).await?;
        let inboxes = comm.exchange(gather(agreed, 1, &lowest.receives)).await?;
        for (inbox, slots) in inboxes.into_iter().zip(&lowest.sends) {
            (inbox.into_iter().zip(slots))
                .for_each(|(value, slot)| values.set(own.start + slot, value));
        }
        Ok(())
    }
}

impl Level {
    /// The values of the slots above, given what each worker sent for them.
    fn merged<T: Pod>(
        &self,
        inboxes: Vec<Vec<T>>,
        width: usize,
        merge: &impl Fn(T, T) -> T,
    ) -> Vec<T> {
        // Slots were numbered in this same order, so each first appears at the end.
        let mut values = Vec::with_capacity(self.above * width);
        for (inbox, slots) in inboxes.into_iter().zip(&self.receives) {
            for (theirs, &slot) in inbox.chunks_exact(width).zip(slots) {
                for (i, &value) in theirs.iter().enumerate() {
                    match values.get_mut(slot as usize * width + i) {
                        Some(ours) => *ours = merge(*ours, value),
                        None => values.push(value),
                    }
                }
            }
        }
        values
    }
}

async fn up<T: Pod + Send>(
    comm: &Comm,
    levels: &[Level],
    mut values: Vec<T>,
    width: usize,
    merge: &impl Fn(T, T) -> T,
) -> Result<Vec<T>> {
    for level in levels {
        let inboxes = comm.exchange(gather(values, width, &level.sends)).await?;
        values = level.merged(inboxes, width, merge);
    }
    Ok(values)
}

async fn down<T: Pod + Send>(
    comm: &Comm,
    levels: &[Level],
    mut values: Vec<T>,
    width: usize,
) -> Result<Vec<T>> {
    for level in levels.iter().rev() {
        let inboxes = comm
            .exchange(gather(values, width, &level.receives))
            .await?;
        values = vec![T::zeroed(); level.below * width];
        for (inbox, slots) in inboxes.into_iter().zip(&level.sends) {
            for (theirs, &slot) in inbox.chunks_exact(width).zip(slots) {
                for (i, &value) in theirs.iter().enumerate() {
                    values[slot as usize * width + i] = value;
                }
            }
        }
    }
    Ok(values)
}

fn gather<T: Pod>(values: Vec<T>, width: usize, routes: &[Vec<u32>]) -> Vec<Vec<T>> {
    let outbox = |slots: &Vec<u32>| -> Vec<T> {
        if width == 1 {
            return slots.iter().map(|&slot| values[slot as usize]).collect();
        }
        let of = |&slot: &u32| &values[slot as usize * width..][..width];
        slots.iter().map(of).collect::<Vec<_>>().concat()
    };
    routes.iter().map(outbox).collect()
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
