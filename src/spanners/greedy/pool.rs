//! Edges that wait their turn on each worker, and the pools in which they come together in order.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};

use crate::error::Result;
use crate::graph::edge::{Edge, RowId};
use crate::runtime::monitor::checkpoint;
use crate::runtime::team::Team;
use crate::spanners::sifting::order::Key;

/// What is known of an edge before any search.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    Open,
    /// It is in the minimum spanning forest.
    InForest,
    /// No detour in the whole graph is short enough.
    Needed,
}

/// An edge that may be kept, with its place in greedy's order.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Candidate {
    pub weight: f64,
    rank: u32,
    standing: u32,
    pair: u64,
    pub a: u32,
    pub b: u32,
    pub row: RowId,
}

impl Candidate {
    #[inline]
    pub fn new(edge: &Edge, (_, rank, pair): Key, standing: Standing) -> Self {
        let Edge { a, b, weight, row } = *edge;
        Self {
            weight,
            rank,
            standing: standing as u32,
            pair,
            a,
            b,
            row,
        }
    }

    #[inline]
    pub fn edge(&self) -> Edge {
        Edge {
            a: self.a,
            b: self.b,
            weight: self.weight,
            row: self.row,
        }
    }

    /// The ends by the graph's own ids, whatever `a` and `b` call them.
    #[inline]
    pub fn ids(&self) -> [u32; 2] {
        [(self.pair >> 32) as u32, self.pair as u32]
    }

    #[inline]
    pub fn is(&self, standing: Standing) -> bool {
        self.standing == standing as u32
    }

    /// Compares keys without a branch.
    #[inline]
    fn precedes(&self, other: &Self) -> bool {
        let head = |of: &Self| u128::from(of.weight.to_bits()) << 64 | u128::from(of.rank);
        head(self) < head(other) + u128::from(self.pair < other.pair)
    }

    #[inline]
    pub fn key(&self) -> Key {
        (self.weight.to_bits(), self.rank, self.pair)
    }
}

/// One worker's candidates, in order.
pub(super) struct Waiting {
    candidates: Vec<Candidate>,
    drawn: usize,
}

/// The most candidates that a pool takes from each worker, and from all.
#[derive(Clone, Copy)]
pub(super) struct Quota {
    pub each: usize,
    pub all: usize,
}

/// What the leader made of the first candidates of all workers.
pub(super) struct Pool<U> {
    pub made: U,
    /// The first candidate that is still waiting.
    end: Option<Key>,
}

impl<U> Pool<U> {
    pub fn is_last(&self) -> bool {
        self.end.is_none()
    }
}

/// The candidates of some `runs` that are each in order, in order.
fn merged(runs: &[&[Candidate]]) -> Vec<Candidate> {
    checkpoint();
    match *runs {
        [] | [_] => runs.concat(),
        [first, second] => merge(first, second),
        _ => {
            let (first, second) = runs.split_at(runs.len() / 2);
            merge(&merged(first), &merged(second))
        }
    }
}

fn merge(first: &[Candidate], second: &[Candidate]) -> Vec<Candidate> {
    let (mut all, mut i, mut j) = (Vec::with_capacity(first.len() + second.len()), 0, 0);
    while let (Some(x), Some(y)) = (first.get(i), second.get(j)) {
        let is_second = y.precedes(x);
        all.push(*std::hint::select_unpredictable(is_second, y, x));
        (i, j) = (i + usize::from(!is_second), j + usize::from(is_second));
    }
    all.extend_from_slice(&first[i..]);
    all.extend_from_slice(&second[j..]);
    all
}

impl Waiting {
    pub fn new(mut candidates: Vec<Candidate>) -> Self {
        checkpoint();
        candidates.sort_by_key(Candidate::key);
        Self {
            candidates,
            drawn: 0,
        }
    }

    pub fn len(&self) -> usize {
        self.candidates.len() - self.drawn
    }

    pub fn retain(&mut self, wanted: impl Fn(&Candidate) -> bool) {
        self.candidates.drain(..std::mem::take(&mut self.drawn));
        self.candidates.retain(wanted);
    }

    /// Has each leader `make` something of the first candidates of all workers, in order. They end
    /// where the `quota` would be exceeded.
    pub async fn draw<U: Send + Sync + 'static>(
        &mut self,
        team: &Team,
        quota: Quota,
        make: impl FnOnce(Vec<Candidate>) -> U,
    ) -> Result<Arc<Pool<U>>> {
        // Two candidates may tie, and must not be parted.
        let (share, most) = (quota.each.max(2), quota.all.max(2));
        let own = &self.candidates[self.drawn..];
        let offered = own[..own.len().min(share + 1)].to_vec();
        let pool = team.digest(offered, |parts| {
            let end = parts
                .iter()
                .filter_map(|part| part.get(share))
                .map(Candidate::key)
                .min();
            let parts: Vec<&[Candidate]> = parts.iter().map(|part| before(part, end)).collect();
            let mut pooled = merged(&parts);
            let end = pooled.get(most).map(Candidate::key).or(end);
            pooled.truncate(before(&pooled, end).len());
            Pool {
                made: make(pooled),
                end,
            }
        });
        let pool = pool.await?;
        self.drawn += before(own, pool.end).len();
        Ok(pool)
    }
}

fn before(candidates: &[Candidate], end: Option<Key>) -> &[Candidate] {
    &candidates
        [..candidates.partition_point(|candidate| end.is_none_or(|end| candidate.key() < end))]
}
