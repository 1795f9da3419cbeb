//! How much to take on at once, going by what the last batch and the last trial cost.

use super::pool::Quota;
use super::tactics::Tactics;
use super::trial::Effort;
use crate::spanners::sifting::sieve::SEARCH_START;

/// What a candidate costs besides its search, in units of search work.
pub(super) const PER_CANDIDATE: f64 = 12.0;
const SMALLEST_POOL: f64 = 64.0;
/// Tags are 32 bits wide.
const LARGEST_POOL: f64 = (1 << 24) as f64;
const MOST_BANDS: usize = 64;
/// The work for each edge of a batch below which next to none is searched for or kept.
const QUIET: f64 = 1.5;
/// The part of a trial's time that may go to searches that are repeated.
const WASTE: f64 = 0.06;
/// The exchanges of a trial, without repeated passes.
const EXCHANGES: f64 = 7.0;
/// Fewer workers than this get batches no smaller. Their exchanges are quick, but each still waits
/// for the slowest.
const FEW_PEERS: usize = 8;
/// The work of a search below which a sketch does not speed it up.
const SHORT_SEARCH: f64 = 200.0;
/// The search work that pays for each vertex and arc of a sketch, which spares about half.
const PER_STROKE: f64 = 2.0;
/// Nor does it where paths have fewer edges than this, as the probe then skims most of a ball.
const FEW_HOPS: f64 = 8.0;

/// What all workers did with one batch.
#[derive(Clone, Copy, Default)]
pub(super) struct Account {
    pub edges: u64,
    /// The edges that the labels left open, and those that a trial then had to decide.
    pub open: u64,
    pub tried: u64,
    /// The edges that were kept without a search.
    pub sure: u64,
    /// The open edges that were kept.
    pub kept: u64,
    /// Search work in the sieve, and in the trials' first passes.
    pub sieve: u64,
    pub found: u64,
    pub not_found: u64,
}

impl Account {
    /// The search work on edges that were dropped.
    pub fn on_dropped(&self) -> f64 {
        // The sieve searched for the kept ones much as their trial did.
        let work = self.sieve.saturating_sub(self.not_found) + self.found;
        work as f64 + SEARCH_START * (self.open - self.kept) as f64
    }
}

pub(super) struct Pace {
    tactics: Tactics,
    peers: f64,
    teams: f64,
    pool: f64,
    /// The part of a pool that one worker may give.
    largest_part: f64,
    /// The bands in the next batch, and whether it goes through the sieve before its trials.
    pub bands: usize,
    pub sieves: bool,
    /// The search work for an edge that is dropped, and for any that the labels leave open.
    pub per_dropped: f64,
    pub per_open: f64,
    /// The part of those that is dropped.
    pub spanned: f64,
    /// What a trial's search costs if it finds a path, and if it finds none.
    per_found: f64,
    per_not_found: f64,
    /// What the sieve's searches cost, as a part of what they would if they shared nothing.
    sharing: f64,
}

impl Pace {
    pub fn new(tactics: Tactics, peers: usize, teams: usize) -> Self {
        Self {
            tactics,
            peers: peers as f64,
            teams: teams as f64,
            pool: SMALLEST_POOL,
            largest_part: 1.0 / peers as f64,
            bands: 1,
            sieves: false,
            per_dropped: SEARCH_START,
            per_open: SEARCH_START,
            per_found: SEARCH_START,
            per_not_found: SEARCH_START,
            sharing: 0.5,
            spanned: 0.5,
        }
    }

    /// The candidates for the next trial, when the spanner has `size` edges.
    pub fn quota(&self, size: u64) -> Quota {
        let most = (self.tactics.pool * size as f64).clamp(SMALLEST_POOL, LARGEST_POOL);
        let all = self.pool.min(most);
        Quota {
            each: (all * self.largest_part).ceil() as usize,
            all: all as usize,
        }
    }

    /// Takes note that a `quota` gave a pool of `size`, and left some candidates waiting.
    pub fn after_draw(&mut self, quota: Quota, size: usize) {
        // Where a team's workers hold uneven parts, the one with the most cuts a pool short.
        let change = if size + 1 < quota.all {
            1.1 * quota.all as f64 / size as f64
        } else {
            0.9
        };
        self.largest_part = (change * self.largest_part).clamp(1.0 / self.peers, 1.0 / self.teams);
    }

    /// The most searches that the leader should do alone, rather than begin another pass.
    pub fn few(&self) -> usize {
        (4.0 * self.tactics.exchange / self.per_open) as usize
    }

    /// Whether so many searches, for paths of at most so many `hops`, pay for a sketch of a network
    /// with so many vertices and arcs.
    pub fn sketches(&self, searches: u64, hops: f64, entries: u64) -> bool {
        let cost = PER_STROKE * entries as f64 + SHORT_SEARCH * searches as f64;
        let work = self.per_open * searches as f64;
        self.tactics.sketch * cost <= if hops < FEW_HOPS { 0.0 } else { work }
    }

    /// Takes note of all workers' effort on a trial of `size` candidates.
    pub fn after_trial(&mut self, size: usize, effort: Effort) {
        let overhead = SEARCH_START * size as f64 + EXCHANGES * self.tactics.exchange * self.peers;
        let useful = (effort.found + effort.not_found) as f64 + overhead;
        let wasted = effort.repeated as f64 + effort.alone as f64 * self.peers;
        // A larger trial wastes more, but spares exchanges.
        let allowed = WASTE * useful + 2.0 * self.tactics.least_step(self.peers as usize);
        let growth = (allowed / (wasted + 1.0)).sqrt().clamp(0.5, 2.0);
        // A trial that was cut short says nothing of a larger one.
        let next = (size as f64 * growth).max(SMALLEST_POOL);
        self.pool = if growth < 1.0 {
            next
        } else {
            next.max(self.pool)
        };
    }

    pub fn after_batch(&mut self, account: &Account) {
        let on_dropped = account.on_dropped();

        self.per_dropped = blend(self.per_dropped, on_dropped, account.open - account.kept);
        let work = (account.sieve + account.found + account.not_found) as f64;
        self.per_open = blend(
            self.per_open,
            work + SEARCH_START * account.open as f64,
            account.open,
        );

        // A wide batch shares searches. But an edge that only its own batch spans passes the sieve
        // in vain, and the labels grow stale.
        let in_vain = (account.tried - account.kept) as f64 * self.per_open;
        let useful = (account.edges + account.sieve) as f64;
        self.choose_sieve(account);
        let all_work =
            work + account.edges as f64 + PER_CANDIDATE * (account.tried + account.sure) as f64;
        // Where reading the edges is most of the work, the spanner hardly changes within a batch.
        let is_quiet = all_work < QUIET * account.edges as f64;
        let peers = if self.peers > 1.0 {
            FEW_PEERS.max(self.peers as usize)
        } else {
            1
        };
        if is_quiet || all_work < EXCHANGES * self.tactics.least_step(peers) {
            self.bands = (2 * self.bands).min(MOST_BANDS);
        } else if self.sieves && 10.0 * in_vain < useful {
            self.bands = (if 50.0 * in_vain < useful { 4 } else { 2 } * self.bands).min(MOST_BANDS);
        } else if !self.sieves || 4.0 * in_vain > useful {
            self.bands = self.bands.div_ceil(2);
        }
    }

    /// The sieve searches for every open edge, and spares the trial of those that it drops.
    fn choose_sieve(&mut self, account: &Account) {
        let with_start = |work: u64, edges: u64| work as f64 + SEARCH_START * edges as f64;
        let (found, dropped) = (account.tried - account.kept, account.open - account.kept);
        self.spanned = blend(self.spanned, dropped as f64, account.open);
        self.per_found = blend(self.per_found, with_start(account.found, found), found);
        self.per_not_found = blend(
            self.per_not_found,
            with_start(account.not_found, account.kept),
            account.kept,
        );
        let unshared =
            self.per_found * dropped as f64 + self.per_not_found * account.kept as f64 + 1.0;
        self.sharing = match self.sieves {
            true => (with_start(account.sieve, account.open) / unshared).min(1.0),
            // It is tried again now and then, as wider bands share more.
            false => 0.97 * self.sharing,
        };
        let spared = (self.per_found + PER_CANDIDATE) * dropped as f64;
        self.sieves = self.tactics.sieve * self.sharing * unshared <= spared;
    }
}

/// A mean that a few more edges do not upset.
fn blend(old: f64, work: f64, edges: u64) -> f64 {
    (work + 16.0 * old) / (edges as f64 + 16.0)
}
