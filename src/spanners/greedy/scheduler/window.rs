//! The candidates of one round, and what has been decided of them. A team shares one window.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use crate::graph::edge::Edge;
use crate::graph::ids::{Id, Position};
use crate::paths::adjacency::neighbors::{COMMITTED, Tag};
use crate::spanners::greedy::candidates::{Candidate, Status};
use crate::spanners::greedy::instance::Instance;

/// Candidates in greedy's order. The tag of each is its index plus one.
pub(super) struct Window {
    candidates: Vec<Candidate<Position>>,
    /// The tags that need a search, and the [`Self::team_part`] of them.
    pub open: Vec<Tag>,
    pub first_pass: Vec<Tag>,
    /// By tag. Only the leader writes these, and only while no other worker searches.
    kept: Vec<AtomicBool>,
    pub dropped: Vec<AtomicBool>,
}

impl Window {
    pub fn new(instance: &Instance<'_>, candidates: Vec<Candidate<Position>>) -> Self {
        let is_forced = candidates
            .iter()
            .map(|candidate| !candidate.is(Status::Open));
        let mut window = Self {
            open: Vec::new(),
            first_pass: Vec::new(),
            // A committed edge counts as kept.
            kept: std::iter::once(true)
                .chain(is_forced)
                .map(AtomicBool::new)
                .collect(),
            dropped: (0..=candidates.len())
                .map(|_| AtomicBool::new(false))
                .collect(),
            candidates,
        };
        window.open = window.tags().filter(|&tag| !window.is_kept(tag)).collect();
        window.first_pass = window.team_part(instance, &window.open);
        window
    }

    /// This team's part of some searches. A counting sort puts those together whose sources are near in
    /// memory.
    pub fn team_part(&self, instance: &Instance<'_>, tags: &[Tag]) -> Vec<Tag> {
        let bins = (tags.len() / 2).next_power_of_two();
        let shift = instance
            .vertices()
            .div_ceil(bins)
            .next_power_of_two()
            .ilog2();
        let bin = |tag: Tag| self.get(tag).edge().a.index() >> shift;
        let own = tags
            .iter()
            .skip(instance.team.number())
            .step_by(instance.team.teams());
        let mut starts = vec![0u32; bins + 1];
        own.clone().for_each(|&tag| starts[bin(tag) + 1] += 1);
        (0..bins).for_each(|bin| starts[bin + 1] += starts[bin]);
        let mut sorted = vec![COMMITTED; own.len()];
        for &tag in own {
            let next = &mut starts[bin(tag)];
            sorted[*next as usize] = tag;
            *next += 1;
        }
        sorted
    }

    pub fn len(&self) -> usize {
        self.candidates.len()
    }

    pub fn tags(&self) -> impl Iterator<Item = Tag> + use<> {
        1..self.len() as Tag + 1
    }

    pub fn edges(&self) -> impl Iterator<Item = Edge<Position>> {
        self.candidates.iter().map(Candidate::edge)
    }

    #[inline]
    pub fn get(&self, tag: Tag) -> &Candidate<Position> {
        &self.candidates[tag as usize - 1]
    }

    #[inline]
    pub fn prefetch(&self, tag: Tag) {
        prefetch_index::prefetch_index(&self.candidates, tag as usize - 1);
    }

    /// The weight of the last candidate that needs a search.
    pub fn heaviest_open(&self) -> Option<f64> {
        self.open.last().map(|&tag| self.get(tag).edge().weight)
    }

    /// Of two opposite arcs that tie for a place in the forest, only the first counts.
    pub fn joins_components(&self, tag: Tag) -> bool {
        let candidate = self.get(tag);
        candidate.is(Status::InForest) && (tag == 1 || self.get(tag - 1).key() != candidate.key())
    }

    #[inline]
    pub fn is_kept(&self, tag: Tag) -> bool {
        self.kept[tag as usize].load(Relaxed)
    }

    #[inline]
    pub fn is_dropped(&self, tag: Tag) -> bool {
        self.dropped[tag as usize].load(Relaxed)
    }

    #[inline]
    pub fn decide(&self, tag: Tag, is_kept: bool) {
        debug_assert!(!self.is_kept(tag) && !self.is_dropped(tag));
        (if is_kept { &self.kept } else { &self.dropped })[tag as usize].store(true, Relaxed);
    }
}
