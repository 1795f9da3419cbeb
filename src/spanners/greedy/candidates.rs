//! Candidates are edges that may be kept. Each worker queues its own, and they are merged into
//! greedy's order a few at a time.

use std::marker::PhantomData;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};

use crate::error::Result;
use crate::graph::edge::{Edge, RowId};
use crate::graph::ids::Id;
use crate::runtime::memory;
use crate::runtime::monitor::checkpoint;
use crate::runtime::team::Team;
use crate::spanners::filtering::order::Key;

/// What is known of a candidate before any search.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Status {
    /// A search must decide.
    Open,
    /// It is kept, as it is in the minimum spanning forest.
    InForest,
    /// It is kept, as no detour in the whole graph is short enough.
    NoDetour,
}

/// A [`Candidate`] as plain bytes.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Fields {
    key: Key,
    status: u32,
    ends: [u32; 2],
    row: RowId,
}

/// An edge in the numbering `V`, with its place in greedy's order.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Candidate<V>(Fields, PhantomData<V>);

impl<V: Id> Candidate<V> {
    #[inline]
    pub fn new(edge: &Edge<V>, key: Key, status: Status) -> Self {
        debug_assert!(edge.weight.to_bits() == { key.weight });
        let ends = edge.ends().map(|end| end.index() as u32);
        Self(
            Fields {
                key,
                status: status as u32,
                ends,
                row: edge.row,
            },
            PhantomData,
        )
    }

    #[inline]
    pub fn edge(&self) -> Edge<V> {
        let [a, b] = self.0.ends.map(|end| V::new(end as usize));
        Edge {
            a,
            b,
            weight: f64::from_bits(self.0.key.weight),
            row: self.0.row,
        }
    }

    #[inline]
    pub fn key(&self) -> Key {
        self.0.key
    }

    #[inline]
    pub fn is(&self, status: Status) -> bool {
        self.0.status == status as u32
    }
}

/// Says how many of some candidates, which are in order, to take. It may look at those and one more.
pub(super) type Quota<'a, V> = &'a dyn Fn(&[Candidate<V>]) -> usize;

/// What the leader made of the first candidates of all workers.
pub(super) struct Drawn<U> {
    pub made: U,
    /// Whether one worker's quota ended them before the quota for all did.
    pub was_cut_short: bool,
    /// The first candidate that is still queued.
    next: Option<Key>,
}

impl<U> Drawn<U> {
    pub fn is_last(&self) -> bool {
        self.next.is_none()
    }
}

/// One worker's candidates, in order.
pub(super) struct CandidateQueue<V> {
    candidates: Vec<Candidate<V>>,
    drawn: usize,
}

impl<V: Id> CandidateQueue<V> {
    pub fn new(mut candidates: Vec<Candidate<V>>) -> Self {
        checkpoint();
        memory::make_room::<Candidate<V>>(candidates.len() / 2);
        candidates.sort_by_key(Candidate::key);
        Self {
            candidates,
            drawn: 0,
        }
    }

    pub fn queued(&self) -> &[Candidate<V>] {
        &self.candidates[self.drawn..]
    }

    pub fn retain(&mut self, wanted: impl Fn(&Candidate<V>) -> bool) {
        self.candidates.drain(..std::mem::take(&mut self.drawn));
        self.candidates.retain(wanted);
    }

    /// Has each leader `make` something of the first candidates of all workers, in order. They end
    /// where the quota for `each` worker would be exceeded, or that for `all`.
    pub async fn draw<U: Send + Sync + 'static>(
        &mut self,
        team: &Team,
        [each, all]: [Quota<'_, V>; 2],
        make: impl FnOnce(Vec<Candidate<V>>) -> U,
    ) -> Result<Arc<Drawn<U>>> {
        // Two candidates may tie and are never parted, so a quota must be at least two.
        let first_beyond = |quota: Quota<'_, V>, run: &[Candidate<V>]| {
            run.get(quota(run).max(2)).map(Candidate::key)
        };
        let own = self.queued();
        let offered = memory::copied(&own[..own.len().min(each(own).max(2) + 1)]);
        let drawn = team.digest(offered, |offers| {
            let cut = offers
                .iter()
                .filter_map(|offer| first_beyond(each, offer))
                .min();
            let mut merged = merge_all(&Vec::from_iter(
                offers.iter().map(|offer| before(offer, cut)),
            ));
            let next = first_beyond(all, &merged).or(cut);
            merged.truncate(before(&merged, next).len());
            debug_assert!(
                merged.is_sorted_by_key(Candidate::key) && (next.is_none() || !merged.is_empty())
            );
            Drawn {
                made: make(merged),
                was_cut_short: cut.is_some() && next == cut,
                next,
            }
        });
        let drawn = drawn.await?;
        self.drawn += before(own, drawn.next).len();
        Ok(drawn)
    }
}

fn before<V: Id>(run: &[Candidate<V>], end: Option<Key>) -> &[Candidate<V>] {
    &run[..run.partition_point(|candidate| end.is_none_or(|end| candidate.key() < end))]
}

fn merge_all<V: Id>(runs: &[&[Candidate<V>]]) -> Vec<Candidate<V>> {
    checkpoint();
    match *runs {
        [] | [_] => memory::concat(runs),
        [first, second] => merge(first, second),
        _ => {
            let (first, second) = runs.split_at(runs.len() / 2);
            merge(&merge_all(first), &merge_all(second))
        }
    }
}

fn merge<V: Id>(first: &[Candidate<V>], second: &[Candidate<V>]) -> Vec<Candidate<V>> {
    let (mut all, mut i, mut j) = (memory::with_capacity(first.len() + second.len()), 0, 0);
    while let (Some(x), Some(y)) = (first.get(i), second.get(j)) {
        let is_second = y.key().precedes(x.key());
        all.push(*std::hint::select_unpredictable(is_second, y, x));
        (i, j) = (i + usize::from(!is_second), j + usize::from(is_second));
    }
    all.extend_from_slice(&first[i..]);
    all.extend_from_slice(&second[j..]);
    all
}
