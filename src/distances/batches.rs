//! Whole tables and lists of pairs, answered into memory on the threads of one process.

use std::sync::Mutex;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use super::cell::Cell;
use super::network::Network;
use super::pairs::{Pairs, distinct};
use super::searcher::{Answer, Searcher};
use super::tables::{Table, TableRequest};
use crate::error::Result;
use crate::runtime::memory;
use crate::runtime::monitor::{Monitor, Phase, checkpoint_at};
use crate::runtime::team::{Team, lock};
use crate::runtime::threads::on_threads;

/// The most pairs that share a search, so that several threads can work for one origin.
const LONGEST_RUN: usize = 1 << 12;

/// The most runs of pairs that a thread takes at once.
const MOST_RUNS: usize = 64;

/// Fewer pairs than this are never answered as a table.
const FEWEST_IN_TABLE: usize = 1 << 10;

/// A network, and how a call on it runs.
pub(crate) struct Batch<'a> {
    pub network: &'a Network,
    pub threads: usize,
    pub monitor: &'a Monitor,
    /// What a message calls a vertex.
    pub name: &'a (dyn Fn(u32) -> String + Sync),
}

impl Batch<'_> {
    /// Builds the index, unless it exists or is not wanted.
    pub fn build_index(&self) -> Result<()> {
        if self.network.may_build() {
            on_threads(self.threads, self.monitor, async |comm, _| {
                (self.network.index_if(&Team::form(comm).await?, || true)).await
            })?;
        }
        Ok(())
    }

    /// Builds the index if it is wanted, or if that is left open and it `repays`.
    fn index_if(&self, repays: impl FnOnce() -> bool) -> Result<()> {
        let network = self.network;
        let builds = || Ok(network.may_build() && network.wants_index.unwrap_or_else(repays));
        match self.monitor.supervise(builds)? {
            true => self.build_index(),
            false => Ok(()),
        }
    }

    /// Writes a table into `out`, row by row. That must have just enough room.
    pub fn table<T: Cell>(&self, request: TableRequest<'_>, out: &mut [T]) -> Result<()> {
        let (height, width) = (request.sources.len(), request.targets.len());
        if out.is_empty() {
            return self.monitor.check();
        }
        self.index_if(|| request.repays_index(self.network))?;
        // The first row that no thread has taken, and the memory from there on.
        let untaken = Mutex::new((0, out));
        let threads = self.threads.min(height);
        on_threads(threads, self.monitor, async |comm, _| {
            let team = Team::form(comm).await?;
            let (mut searcher, mut first) = (Searcher::new(self.network, false), 0);
            for band in request.bands() {
                let table = Table::new(&team, &mut searcher, band).await?;
                let (block, end) = (table.dense_block(threads), first + band.sources.len());
                let take = || {
                    let (next, rest) = &mut *lock(&untaken);
                    let rows = *next..end.min(*next + block);
                    *next += rows.len();
                    let cells = rest.split_off_mut(..rows.len() * width)?;
                    (!rows.is_empty()).then_some((rows, cells))
                };
                while let Some((rows, cells)) = take() {
                    comm.progress(Phase::Answering, rows.start as f64 / height as f64)?;
                    (table.fill(&mut searcher, rows.start - first..rows.end - first, cells))
                        .map_err(|overflow| overflow.named(self.name))?;
                }
                first = end;
            }
            comm.progress(Phase::Answering, 1.0)
        })
        .map(drop)
    }

    /// The distance between the ends of each pair.
    pub fn distances(&self, pairs: &[[u32; 2]]) -> Result<Vec<f64>> {
        let ends = || Ok([0, 1].map(|end| distinct(pairs, end)));
        let [sources, targets] = self.monitor.supervise(ends)?;
        let cells = sources.len().saturating_mul(targets.len());
        // A table could overflow between two vertices that nobody asked about.
        let may_overflow = self.network.graph.may_exceed(f64::MAX);
        if pairs.len() < FEWEST_IN_TABLE || cells > 2 * pairs.len() || may_overflow {
            return self.answer(pairs, false, |answer| answer.distance);
        }
        // They are most of a table, as when NumPy broadcasts a column against a row.
        let request = TableRequest {
            sources: &sources,
            targets: &targets,
            limit: f64::INFINITY,
        };
        let mut table = self.monitor.supervise(|| Ok(memory::zeroed(cells)))?;
        self.table(request, &mut table)?;
        let place = |ends: &[u32], end: u32| ends.partition_point(|&other| other < end);
        let cell = |(turn, &[source, target]): (usize, &[u32; 2])| {
            checkpoint_at(turn);
            table[place(&sources, source) * targets.len() + place(&targets, target)]
        };
        (self.monitor).supervise(|| Ok(memory::collect(pairs.iter().enumerate().map(cell))))
    }

    /// The vertices of a shortest path between the ends of each pair, where there is one.
    pub fn routes(&self, pairs: &[[u32; 2]]) -> Result<Vec<Option<Vec<u32>>>> {
        self.answer(pairs, true, |answer| answer.route)
    }

    fn answer<R: Clone + Default + Send>(
        &self,
        given: &[[u32; 2]],
        with_routes: bool,
        keep: fn(Answer) -> R,
    ) -> Result<Vec<R>> {
        let pairs = (self.monitor).supervise(|| Ok(Pairs::new(given, usize::MAX, LONGEST_RUN)))?;
        self.index_if(|| pairs.repay_index(self.network))?;
        let (runs, next) = (pairs.run_count(), AtomicUsize::new(0));
        let threads = self.threads.clamp(1, runs.max(1));
        let step = (runs / (16 * threads)).clamp(1, MOST_RUNS);
        let shares = on_threads(threads, self.monitor, async |comm, _| {
            let (mut searcher, mut found) = (Searcher::new(self.network, with_routes), Vec::new());
            loop {
                let first = next.fetch_add(step, Relaxed).min(runs);
                comm.progress(Phase::Answering, (first + 1) as f64 / (runs + 1) as f64)?;
                if first == runs {
                    return Ok(found);
                }
                let see = |place, answer| memory::push(&mut found, (place, keep(answer)));
                (pairs.answer(
                    &mut searcher,
                    first..runs.min(first + step),
                    with_routes,
                    see,
                ))
                .map_err(|overflow| overflow.named(self.name))?;
            }
        })?;
        let blank = || Ok(memory::filled(R::default(), given.len()));
        let mut answers = self.monitor.supervise(blank)?;
        for (place, answer) in shares.into_iter().flatten() {
            answers[place] = answer;
        }
        Ok(answers)
    }
}
