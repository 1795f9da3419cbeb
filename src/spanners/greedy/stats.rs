//! Counts of what all workers did with a round, and with a batch.

use crate::paths::search::bounded::SEARCH_START;

/// The search work of rounds.
#[derive(Clone, Copy, Default)]
pub(super) struct SearchWork {
    /// On each candidate's first search, if that found a path and if it found none.
    pub found: u64,
    pub failed: u64,
    /// On searching again, by all workers, and by the leader while its team waited.
    pub repeated: u64,
    pub serial: u64,
}

impl SearchWork {
    pub fn total(self) -> u64 {
        self.found + self.failed + self.repeated + self.serial
    }
}

pub(super) struct RoundStats {
    pub candidates: u64,
    /// The open candidates, and those of them that were kept.
    pub searched: u64,
    pub kept: u64,
    pub work: SearchWork,
    /// Whether it left no candidate queued.
    pub is_last: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct BatchStats {
    /// Whether it is made of what the rounds of the last batch left queued.
    pub is_refiltered: bool,
    /// All its edges, and those that are kept without a search.
    pub edges: u64,
    pub forced: u64,
    /// The edges that the filters left open, those of them that one-to-many searches left to the
    /// rounds, those that the rounds have come to, and those that they kept.
    pub open: u64,
    pub scheduled: u64,
    pub searched: u64,
    pub kept: u64,
    pub one_to_many_work: u64,
    /// Whether a worker's one-to-many searches cost more than they saved, and were stopped.
    pub one_to_many_gave_up: bool,
    /// That of the rounds' first searches only.
    pub work: SearchWork,
}

impl BatchStats {
    pub fn add(&mut self, round: &RoundStats) {
        self.searched += round.searched;
        self.kept += round.kept;
        self.work.found += round.work.found;
        self.work.failed += round.work.failed;
        debug_assert!(
            self.kept <= self.searched
                && self.searched <= self.scheduled
                && self.scheduled <= self.open
        );
    }

    /// The open edges that are not queued any more.
    pub fn decided_open(&self) -> u64 {
        self.open - (self.scheduled - self.searched)
    }

    /// The open edges that a search has dropped.
    pub fn spanned(&self) -> u64 {
        self.decided_open() - self.kept
    }

    pub fn search_work(&self) -> u64 {
        self.one_to_many_work + self.work.total()
    }

    /// The search work that a perfect filter would have saved.
    pub fn work_on_spanned(&self) -> f64 {
        // A kept edge's one-to-many search cost about as much as the one in its round.
        let work = self.one_to_many_work.saturating_sub(self.work.failed) + self.work.found;
        work as f64 + SEARCH_START * self.spanned() as f64
    }
}
