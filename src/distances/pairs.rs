//! Many pairs: those that share an end share a search.
//!
//! The pairs are sorted by their sources, or by their targets if those are far fewer. Each *run* of
//! pairs with one origin then costs one search of the graph at most.

use std::ops::Range;

use super::costs;
use super::network::{Network, Overflow};
use super::searcher::{Answer, Searcher, pair_of};
use crate::paths::adjacency::neighbors::{BACKWARD, FORWARD};
use crate::runtime::memory;
use crate::runtime::monitor::checkpoint;

/// Pairs in the order in which they are answered.
pub(crate) struct Pairs {
    side: usize,
    /// The origin of each, and its place in the list that was given.
    origins: Vec<(u32, usize)>,
    goals: Vec<u32>,
    /// Where each run begins, and where the last one ends.
    runs: Vec<usize>,
}

/// The different sources (`end` 0) or targets (`end` 1) of some pairs, in rising order.
pub(super) fn distinct(pairs: &[[u32; 2]], end: usize) -> Vec<u32> {
    checkpoint();
    let mut ends = memory::collect(pairs.iter().map(|pair| pair[end]));
    ends.sort_unstable();
    ends.dedup();
    ends
}

impl Pairs {
    /// Sorts each `window` of consecutive pairs by itself, so it can be answered without the others.
    /// Runs are cut at `longest_run`, so that several threads can share one origin.
    pub fn new(pairs: &[[u32; 2]], window: usize, longest_run: usize) -> Self {
        let [sources, targets] = [0, 1].map(|end| distinct(pairs, end).len());
        let side = if 2 * targets <= sources {
            BACKWARD
        } else {
            FORWARD
        };
        let ends = |place: usize| pair_of(side, pairs[place][0], pairs[place][1]);
        let mut origins = memory::collect((0..pairs.len()).map(|at| (ends(at)[0], at)));
        let mut runs = vec![0];
        for window in origins.chunks_mut(window.max(1)) {
            checkpoint();
            window.sort_unstable();
            let of_one_origin = window.chunk_by(|x, y| x.0 == y.0);
            for run in of_one_origin.flat_map(|run| run.chunks(longest_run)) {
                let end = runs[runs.len() - 1] + run.len();
                memory::push(&mut runs, end);
            }
        }
        Self {
            goals: memory::collect(origins.iter().map(|&(_, place)| ends(place)[1])),
            side,
            origins,
            runs,
        }
    }

    pub fn run_count(&self) -> usize {
        self.runs.len() - 1
    }

    fn run(&self, run: usize) -> (&[(u32, usize)], &[u32]) {
        let range = self.runs[run]..self.runs[run + 1];
        (&self.origins[range.clone()], &self.goals[range])
    }

    /// Whether answering them all would repay building the index.
    pub fn repay_index(&self, network: &Network) -> bool {
        let (runs, mut searcher) = (self.run_count(), Searcher::new(network, false));
        let indexed = costs::queries(self.goals.len() / runs.max(1));
        costs::repays_index(&network.graph, runs, indexed, |run| {
            let (origins, goals) = self.run(run);
            searcher.work_of(|it| it.search(self.side, origins[0].0, goals, false, |_, _| ()))
        })
    }

    /// Shows `see` the answer for each pair of some runs, with its place in the list that was given.
    pub fn answer(
        &self,
        searcher: &mut Searcher,
        runs: Range<usize>,
        with_routes: bool,
        mut see: impl FnMut(usize, Answer),
    ) -> Result<(), Overflow> {
        let mut unreached = Vec::new();
        for run in runs {
            checkpoint();
            let (origins, goals) = self.run(run);
            let origin = origins[0].0;
            searcher.search(self.side, origin, goals, with_routes, |at, answer| {
                unreached.extend(answer.distance.is_infinite().then_some(goals[at]));
                see(origins[at].1, answer);
            });
            for goal in unreached.drain(..) {
                searcher.check(pair_of(self.side, origin, goal), f64::INFINITY)?;
            }
        }
        Ok(())
    }
}
