//! How large the next window is.
//!
//! A large window spares exchanges, but more of its searches must be repeated.

use super::window::Window;
use crate::graph::ids::Position;
use crate::paths::search::bounded::SEARCH_START;
use crate::spanners::greedy::candidates::{Candidate, Status};
use crate::spanners::greedy::cost_model::EXCHANGES_PER_ROUND;
use crate::spanners::greedy::instance::Instance;
use crate::spanners::greedy::spanner::Spanner;
use crate::spanners::greedy::stats::RoundStats;
use crate::spanners::greedy::tuning::Tuning;

const MIN_WINDOW: f64 = 64.0;
/// Tags are 32 bits wide.
const MAX_WINDOW: f64 = (1 << 24) as f64;
/// The part of a round's work that may go to repeated searches.
const TOLERATED_WASTE: f64 = 0.06;

/// Where weights rise by this factor at once, nothing is known of the searches, and windows start small.
const JUMP: f64 = 2.0;

/// This is the same on all workers.
pub(super) struct WindowPolicy {
    tuning: Tuning,
    peers: usize,
    teams: usize,
    /// The most searches that a round should have.
    searches: f64,
    /// The part of a window that one worker may supply.
    largest_part: f64,
    /// The last round's work on finding paths, for each of its searches, and its greatest open weight.
    found_per_search: f64,
    heaviest: f64,
}

impl WindowPolicy {
    pub fn new(instance: &Instance<'_>) -> Self {
        let peers = instance.team.comm.peers();
        Self {
            tuning: instance.tuning,
            peers,
            teams: instance.team.teams(),
            searches: MIN_WINDOW,
            largest_part: 1.0 / peers as f64,
            found_per_search: 0.0,
            heaviest: 0.0,
        }
    }

    /// The quotas of the next window: for each worker's candidates, and for all.
    pub fn quotas(
        &self,
        spanner: &Spanner,
    ) -> [impl Fn(&[Candidate<Position>]) -> usize + use<>; 2] {
        let candidates =
            (self.tuning.window_ratio * spanner.edges as f64).clamp(MIN_WINDOW, MAX_WINDOW);
        // Work that a filter might have saved is done in steps, so that the filters get another chance.
        let searches = self
            .searches
            .min(16.0 * spanner.size() / self.found_per_search);
        let known_weight = JUMP * self.heaviest;
        [self.largest_part, 1.0].map(|part| {
            let [candidates, searches, fewest] = [candidates, searches.max(MIN_WINDOW), MIN_WINDOW]
                .map(|count| (part * count).ceil() as usize);
            move |queued: &[Candidate<Position>]| {
                let mut open = 0;
                let fits = |candidate: &&Candidate<Position>| {
                    open += usize::from(candidate.is(Status::Open));
                    open <= if candidate.edge().weight <= known_weight {
                        searches
                    } else {
                        fewest
                    }
                };
                queued.iter().take(candidates).take_while(fits).count()
            }
        })
    }

    pub fn learn(&mut self, round: &RoundStats, window: &Window, was_cut_short: bool) {
        let (peers, work) = (self.peers as f64, round.work);
        // A team's workers may hold uneven parts, and then the one with the most cuts a window short.
        if !round.is_last {
            let factor = if was_cut_short { 1.5 } else { 0.9 };
            self.largest_part =
                (factor * self.largest_part).clamp(1.0 / peers, 1.0 / self.teams as f64);
        }
        let Some(heaviest) = window.heaviest_open() else {
            return;
        };
        if std::mem::replace(&mut self.heaviest, heaviest) * JUMP < heaviest {
            self.searches = MIN_WINDOW;
        }
        self.found_per_search = work.found as f64 / round.searched as f64;

        let wasted = work.repeated as f64 + work.serial as f64 * peers;
        let overhead = SEARCH_START * round.candidates as f64
            + EXCHANGES_PER_ROUND * self.tuning.exchange * peers;
        let useful = (work.found + work.failed) as f64 + overhead;
        let tolerated = TOLERATED_WASTE * useful + 2.0 * self.tuning.least_step(self.peers);
        let growth = (tolerated / (wasted + 1.0)).sqrt().clamp(0.5, 2.0);
        let next = (round.searched as f64 * growth).max(MIN_WINDOW);
        // A window that was not full says nothing against a larger one.
        self.searches = if growth < 1.0 {
            next
        } else {
            next.max(self.searches)
        };
    }
}
