//! Tables: the distance from each of some sources to each of some targets.
//!
//! A table is searched from its shorter side, by sweeps of the index or by a plain search for each
//! origin. Workers then ask for blocks of rows, in any order and of any size, and get the same bits.
//! A tall table is found by columns, which must be held until their rows are asked for. It is cut
//! into *bands* of rows, to bound that memory.

use std::cell::RefCell;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::cell::Cell;
use super::costs;
use super::hierarchy::Hierarchy;
use super::lanes::LANES;
use super::network::{Network, Overflow};
use super::searcher::Searcher;
use super::sweeps::{FEWEST_WIDE, Selection, Sweeper};
use crate::error::{Error, Result};
use crate::paths::adjacency::neighbors::{Adjacency, BACKWARD, FORWARD};
use crate::runtime::memory;
use crate::runtime::monitor::checkpoint;
use crate::runtime::team::Team;

/// The most distances in a band that is found by columns: 256 MB.
const BAND_CELLS: usize = 1 << 25;

/// About as many distances as repay sending them to the worker that writes.
const STREAMED_CELLS: usize = 1 << 16;

/// Up to this many goals, queries for each are cheaper than a sweep.
const FEW_GOALS: usize = 4;

/// Fails unless distances can be compared with `limit`.
pub(crate) fn check_limit(limit: f64) -> Result<()> {
    match limit >= 0.0 {
        true => Ok(()),
        false => Err(Error::options(format!(
            "the limit must be a number of at least 0, not {limit}"
        ))),
    }
}

/// What is asked.
#[derive(Clone, Copy)]
pub(crate) struct TableRequest<'a> {
    pub sources: &'a [u32],
    pub targets: &'a [u32],
    /// Longer distances count as infinite.
    pub limit: f64,
}

impl<'a> TableRequest<'a> {
    /// Columns are searched for if they are at most half as many as the rows of a band, which
    /// allows up to 4,096 of them.
    fn is_tall(&self) -> bool {
        let (rows, columns) = (self.sources.len(), self.targets.len());
        columns > 0 && 2 * columns <= rows.min(BAND_CELLS / columns)
    }

    /// The parts of which a [`Table`] can be made, in order.
    pub fn bands(self) -> impl ExactSizeIterator<Item = Self> {
        let rows = match self.is_tall() {
            true => BAND_CELLS / self.targets.len(),
            false => usize::MAX,
        };
        (self.sources.chunks(rows)).map(move |sources| Self { sources, ..self })
    }

    fn searches(self) -> Searches<'a> {
        let (side, origins, goals) = match self.is_tall() {
            true => (BACKWARD, self.targets, self.sources),
            false => (FORWARD, self.sources, self.targets),
        };
        let limit = self.limit;
        Searches {
            side,
            origins,
            goals,
            limit,
        }
    }

    /// Whether the table would repay building the index.
    pub fn repays_index(self, network: &Network) -> bool {
        let Some(band) = self.bands().next().map(Self::searches) else {
            return false;
        };
        let (origins, mut searcher) = (band.origins.len(), Searcher::new(network, false));
        let swept = costs::swept_row(&network.graph, band.goals.len());
        let count = origins * self.bands().len();
        costs::repays_index(&network.graph, count, swept, |search| {
            let origin = band.origins[search % origins];
            searcher.work_of(|searcher| band.search(searcher, origin, |_, _| ()))
        })
    }
}

/// A table as it is searched: a row for each origin, and a column for each goal.
#[derive(Clone, Copy)]
struct Searches<'a> {
    side: usize,
    origins: &'a [u32],
    goals: &'a [u32],
    limit: f64,
}

enum Method {
    Sweep(Selection),
    /// A search for each origin.
    Search {
        /// About how many goals each finds within the limit, at most.
        reach: usize,
        /// Each goal and its column, in order. It is made when a sparse row is first asked for.
        columns: OnceLock<Vec<(u32, usize)>>,
    },
}

impl Searches<'_> {
    fn method(&self, searcher: &mut Searcher) -> Method {
        let width = self.goals.len();
        let reach = self.reach(searcher);
        let network = &searcher.network;
        // A few rows gain nothing from an index whose core is most of the graph.
        let helps = |index: &&Hierarchy| {
            self.origins.len() >= FEWEST_WIDE || costs::prefers_queries(&network.graph, index, 1)
        };
        match network.index().filter(|_| width > FEW_GOALS).filter(helps) {
            Some(index) if reach.is_none() => {
                Method::Sweep(Selection::new(&index.ranked, self.side, self.goals))
            }
            _ => Method::Search {
                reach: reach.map_or(width, |reach| width.min(reach)),
                columns: OnceLock::new(),
            },
        }
    }

    /// The mean work of some plain searches, if the limit keeps that below the cost of a swept row.
    fn reach(&self, searcher: &mut Searcher) -> Option<usize> {
        let (network, origins) = (&searcher.network, self.origins.len());
        let swept = costs::swept_row(&network.graph, self.goals.len());
        let is_worth_knowing = match network.index() {
            Some(_) => swept * origins as u64 > costs::preparing_search(&network.graph),
            None => origins > LANES,
        };
        if self.limit == f64::INFINITY || !is_worth_knowing {
            return None;
        }
        let (probes, router) = (costs::probes(origins), searcher.router());
        let (count, before) = (probes.len(), router.search().work());
        let budget = before + swept * count as u64;
        for probe in probes {
            router.start(self.side, [(self.origins[probe], 0.0)], self.limit);
            let left = budget.checked_sub(router.search().work())?;
            router.exhaust(left).then_some(())?;
        }
        Some((router.search().work() - before) as usize / count)
    }

    /// Shows `see` each column and its distance from one origin, without a sweep.
    fn search(&self, searcher: &mut Searcher, origin: u32, mut see: impl FnMut(usize, f64)) {
        if self.limit == f64::INFINITY
            || self.goals.len() <= FEW_GOALS && searcher.network.index().is_some()
        {
            return searcher.search(self.side, origin, self.goals, false, |column, answer| {
                see(column, answer.distance)
            });
        }
        let router = searcher.router();
        router.start(self.side, [(origin, 0.0)], self.limit);
        router.exhaust(u64::MAX);
        for (column, &goal) in self.goals.iter().enumerate() {
            see(column, router.search().distance(goal));
        }
    }

    /// Writes the rows of some origins.
    fn fill<T: Cell>(
        &self,
        method: &Method,
        searcher: &mut Searcher,
        rows: Range<usize>,
        out: &mut [T],
    ) {
        let origins = &self.origins[rows];
        if let (Method::Sweep(selection), Some(index)) = (method, searcher.network.built.get()) {
            let sweeper = searcher.sweeper.get_or_insert_with(|| Sweeper::new(index));
            return sweeper.fill(selection, origins, self.limit, out);
        }
        for (&origin, row) in origins.iter().zip(out.chunks_mut(self.goals.len().max(1))) {
            checkpoint();
            self.search(searcher, origin, |column, distance| {
                row[column] = T::within(distance, self.limit)
            });
        }
    }
}

/// One band of a table, ready to give its rows.
pub(crate) struct Table<'a> {
    request: TableRequest<'a>,
    method: Arc<Method>,
    /// All columns of a tall table, a few in each part. It is empty if the table is found by rows.
    columns: Vec<Arc<Vec<f64>>>,
}

impl Method {
    /// How many origins a worker should take at once, when there are so many for each worker.
    fn batch(&self, share: usize) -> usize {
        match self {
            Self::Sweep(_) => LANES.min(share).max(1),
            Self::Search { .. } => 1,
        }
    }
}

impl<'a> Table<'a> {
    /// For one of the [`TableRequest::bands`]. Each team has its own.
    pub async fn new(
        team: &Team,
        searcher: &mut Searcher,
        request: TableRequest<'a>,
    ) -> Result<Self> {
        let searches = request.searches();
        let method = team.share(|| searches.method(searcher)).await?;
        let count = if request.is_tall() {
            searches.origins.len()
        } else {
            0
        };
        let (batch, searcher) = (
            method.batch(count.div_ceil(team.size())),
            RefCell::new(searcher),
        );
        let columns = team.divide(count.div_ceil(batch), |part| {
            let origins = part * batch..count.min((part + 1) * batch);
            let mut columns = memory::zeroed::<f64>(origins.len() * searches.goals.len());
            searches.fill(&method, &mut searcher.borrow_mut(), origins, &mut columns);
            columns
        });
        Ok(Self {
            columns: columns.await?,
            request,
            method,
        })
    }

    /// The table of one source, which needs no team.
    pub fn of_one(searcher: &mut Searcher, request: TableRequest<'a>) -> Self {
        debug_assert_eq!(request.sources.len(), 1);
        Self {
            method: Arc::new(request.searches().method(searcher)),
            columns: Vec::new(),
            request,
        }
    }

    /// The rows that a worker should fill at once, if `workers` share them.
    pub fn dense_block(&self, workers: usize) -> usize {
        match self.columns.is_empty() {
            true => (self.method).batch(self.request.sources.len().div_ceil(workers)),
            // Rows that need only be copied, in blocks that stay in the cache.
            false => (1usize << 14).div_ceil(self.request.targets.len()),
        }
    }

    /// The rows that a worker should stream at once, if `workers` share them: enough to repay an
    /// exchange and to fill the lanes of a sweep, but no more than `most_cells` unless one row is.
    pub fn streamed_block(&self, workers: usize, most_cells: usize) -> usize {
        let (width, height) = (self.row_size().max(1), self.request.sources.len());
        let rows = STREAMED_CELLS
            .div_ceil(width)
            .min(height.div_ceil(4 * workers));
        let rows = rows.next_multiple_of(self.dense_block(workers).min(LANES));
        rows.min(most_cells / width).max(1)
    }

    /// About how many distances in a row are within the limit, at most.
    pub fn row_size(&self) -> usize {
        match *self.method {
            Method::Search { reach, .. } if self.columns.is_empty() => reach,
            _ => self.request.targets.len(),
        }
    }

    /// Writes some rows, one after another.
    pub fn fill<T: Cell>(
        &self,
        searcher: &mut Searcher,
        rows: Range<usize>,
        out: &mut [T],
    ) -> std::result::Result<(), Overflow> {
        let TableRequest {
            sources,
            targets,
            limit,
        } = self.request;
        if self.columns.is_empty() {
            (self.request.searches()).fill(&self.method, searcher, rows.clone(), out);
        }
        let columns = self
            .columns
            .iter()
            .flat_map(|part| part.chunks(sources.len()));
        for (column, distances) in columns.enumerate() {
            for (row, &distance) in out.chunks_mut(targets.len()).zip(&distances[rows.clone()]) {
                row[column] = T::at_least(distance);
            }
        }
        let (graph, largest) = (&searcher.network.graph, T::LARGEST);
        if limit > largest && graph.may_exceed(largest) {
            for (&source, row) in sources[rows].iter().zip(out.chunks(targets.len().max(1))) {
                let is_reached = graph.lists().reachable(source);
                for (&target, &cell) in targets.iter().zip(row) {
                    if cell.into().is_infinite() && is_reached[target as usize] {
                        let pair = [source, target];
                        return Err(Overflow { pair, largest });
                    }
                }
            }
        }
        Ok(())
    }

    /// Shows `see` the row, the column and the distance of each entry of some rows, in order. With a
    /// limit it leaves out those beyond, and then takes no time for goals that are far away.
    pub fn entries(
        &self,
        searcher: &mut Searcher,
        rows: Range<usize>,
        mut see: impl FnMut(usize, usize, f64),
    ) -> std::result::Result<(), Overflow> {
        let TableRequest {
            sources,
            targets,
            limit,
        } = self.request;
        if let Method::Search { columns, .. } = &*self.method
            && self.columns.is_empty()
            && limit < f64::INFINITY
            && targets.len() > FEW_GOALS
        {
            let columns = columns.get_or_init(|| {
                let mut columns = memory::collect(targets.iter().copied().zip(0..));
                columns.sort_unstable();
                columns
            });
            let (router, mut near) = (searcher.router(), Vec::new());
            for row in rows {
                router.start(FORWARD, [(sources[row], 0.0)], limit);
                router.exhaust(u64::MAX);
                for &vertex in router.search().reached().forward() {
                    let from = &columns[columns.partition_point(|&(goal, _)| goal < vertex)..];
                    let own = from.iter().take_while(|&&(goal, _)| goal == vertex);
                    near.extend(own.map(|&(_, column)| column));
                }
                near.sort_unstable();
                near.dedup();
                for column in near.drain(..) {
                    see(row, column, router.search().distance(targets[column]));
                }
            }
            return Ok(());
        }
        let (block, mut cells) = (self.dense_block(1).min(rows.len()).max(1), Vec::new());
        memory::reserve(&mut cells, block * targets.len());
        for first in rows.clone().step_by(block) {
            let rows = first..rows.end.min(first + block);
            cells.resize(rows.len() * targets.len(), 0.0);
            self.fill(searcher, rows.clone(), &mut cells)?;
            for (row, cells) in rows.zip(cells.chunks(targets.len().max(1))) {
                let within = cells.iter().enumerate().filter(|&(_, &cell)| cell <= limit);
                within.for_each(|(column, &distance)| see(row, column, distance));
            }
        }
        Ok(())
    }
}
