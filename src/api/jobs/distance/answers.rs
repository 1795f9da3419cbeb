//! Answering the queries in blocks, which the workers take in turn and the first one writes in order.
//!
//! Each worker holds two blocks at most, so memory does not grow with the output. Only the first
//! `answerers` workers have a network. The others make the same exchanges, with nothing in them.

use std::ops::Range;
use std::path::Path;

use super::encoding::{AnswerFormat, Encoder};
use super::places::Places;
use super::questions::Queries;
use super::sink::Sink;
use crate::distances::network::{Network, Overflow};
use crate::distances::pairs::Pairs;
use crate::distances::searcher::Searcher;
use crate::distances::tables::{Table, TableRequest};
use crate::error::Result;
use crate::runtime::memory;
use crate::runtime::monitor::Phase;
use crate::runtime::team::Team;

/// The pairs of a file that make a block. Only within one do they share searches.
const BLOCK_PAIRS: usize = 512;

/// About as many routes of a table make a block. Which of two equal routes is found may depend on
/// the block, so its size must not depend on the workers.
const BLOCK_ROUTES: usize = 1 << 12;

/// The most distances in a block of text, and in one of an array: about 50 and 130 MB.
const MOST_TEXT_CELLS: usize = 1 << 21;
const MOST_ARRAY_CELLS: usize = 1 << 24;

/// What a team's workers share.
pub(super) struct Assignment {
    pub places: Places,
    pub network: Network,
    pub queries: Queries,
    pub encoder: Encoder,
    pub limit: f64,
}

impl Assignment {
    fn table(&self) -> TableRequest<'_> {
        let (sources, targets) = match &self.queries {
            Queries::Table { sources, targets } => (&sources[..], &targets[..]),
            Queries::Pairs(_) => Default::default(),
        };
        TableRequest {
            sources,
            targets,
            limit: self.limit,
        }
    }

    fn pairs(&self) -> &[[u32; 2]] {
        match &self.queries {
            Queries::Pairs(pairs) => pairs,
            Queries::Table { .. } => &[],
        }
    }

    /// Builds the index if it is wanted. If that is left open, it is built if it `will_be_saved` or if the
    /// queries repay it.
    pub async fn index(&self, team: &Team, will_be_saved: bool) -> Result<()> {
        let network = &self.network;
        let repays = || {
            will_be_saved
                || self.table().repays_index(network)
                || Pairs::new(self.pairs(), BLOCK_PAIRS, BLOCK_PAIRS).repay_index(network)
        };
        network.index_if(team, repays).await
    }

    /// Encodes the answers to some pairs, in their order.
    fn answer_pairs(
        &self,
        searcher: &mut Searcher,
        given: &[[u32; 2]],
        bytes: &mut Vec<u8>,
    ) -> std::result::Result<(), Overflow> {
        let pairs = Pairs::new(given, usize::MAX, usize::MAX);
        let (encoder, mut spans) = (&self.encoder, memory::filled(0..0, given.len()));
        pairs.answer(
            searcher,
            0..pairs.run_count(),
            encoder.with_routes,
            |place, answer| {
                let (start, route) = (bytes.len(), answer.route.as_deref().unwrap_or_default());
                if answer.distance <= self.limit {
                    encoder.push(bytes, given[place], answer.distance, route);
                } else if encoder.format == AnswerFormat::Npy {
                    encoder.push(bytes, given[place], f64::INFINITY, route);
                }
                spans[place] = start..bytes.len();
            },
        )?;
        if !spans.is_sorted_by_key(|span| (span.start, span.end)) {
            let unordered = std::mem::replace(bytes, memory::with_capacity(bytes.len()));
            (spans.into_iter()).for_each(|span| bytes.extend_from_slice(&unordered[span]));
        }
        Ok(())
    }

    /// Encodes some rows of the `table` of a `band`.
    fn answer_rows(
        &self,
        searcher: &mut Searcher,
        (table, band): (&Table<'_>, TableRequest<'_>),
        rows: Range<usize>,
        bytes: &mut Vec<u8>,
    ) -> std::result::Result<(), Overflow> {
        let pair = |row: usize, column: usize| [band.sources[row], band.targets[column]];
        if self.encoder.format == AnswerFormat::Npy {
            let mut cells = memory::zeroed::<f64>(rows.len() * band.targets.len());
            table.fill(searcher, rows, &mut cells)?;
            *bytes = memory::with_capacity(size_of_val(&cells[..]));
            bytes.extend(cells.iter().flat_map(|cell| cell.to_le_bytes()));
            return Ok(());
        }
        if !self.encoder.with_routes {
            return table.entries(searcher, rows, |row, column, distance| {
                self.encoder.push(bytes, pair(row, column), distance, &[])
            });
        }
        let mut pairs = Vec::new();
        let mut ask = |row, column| memory::push(&mut pairs, pair(row, column));
        match self.limit.is_finite() {
            true => table.entries(searcher, rows, |row, column, _| ask(row, column))?,
            false => {
                rows.for_each(|row| (0..band.targets.len()).for_each(|column| ask(row, column)))
            }
        }
        self.answer_pairs(searcher, &pairs, bytes)
    }

    fn rows_in_block(&self, table: &Table<'_>, answerers: usize) -> usize {
        match self.encoder.format {
            _ if self.encoder.with_routes => BLOCK_ROUTES.div_ceil(table.row_size().max(1)),
            AnswerFormat::Npy => {
                let most = MOST_ARRAY_CELLS / self.table().targets.len().max(1);
                table.streamed_block(answerers, usize::MAX).min(most).max(1)
            }
            _ => table.streamed_block(answerers, MOST_TEXT_CELLS),
        }
    }
}

/// One worker's part in writing the answers.
struct Stream<'a> {
    team: &'a Team,
    answerers: usize,
    sink: Option<Sink>,
    /// Answers on the terminal show their own progress.
    shows_progress: bool,
}

impl Stream<'_> {
    /// Writes what `encode` makes of each block of the first worker's `0..count`, which are `size`
    /// long. They are one of several like parts of the output.
    async fn write(
        &mut self,
        [count, size]: [usize; 2],
        [part, parts]: [u64; 2],
        mut encode: impl FnMut(Range<usize>, &mut Vec<u8>) -> Result<()>,
    ) -> Result<()> {
        let comm = &self.team.comm;
        let own = [count, size].map(|figure| if comm.index() == 0 { figure as u64 } else { 0 });
        let [count, size] = comm.sum(own).await?.map(|figure| figure as usize);
        let turns = count.div_ceil(size).div_ceil(self.answerers);
        let mut in_flight = None;
        for turn in 0..=turns {
            let mut outboxes: Vec<Vec<u8>> = comm.outboxes();
            let first = (turn * self.answerers + comm.index()) * size;
            if comm.index() < self.answerers && first < count {
                encode(first..count.min(first + size), &mut outboxes[0])?;
            }
            // One turn's answers travel while the next are worked out.
            if let Some(posted) = in_flight.replace(comm.post(outboxes)) {
                let blocks = comm.collect(posted).await?;
                if let Some(sink) = &mut self.sink {
                    blocks.iter().try_for_each(|block| sink.put(block))?;
                }
            }
            if self.shows_progress {
                let done = part as f64 + turn as f64 / turns.max(1) as f64;
                comm.progress(Phase::Answering, done / parts as f64)?;
            }
        }
        Ok(())
    }
}

/// Answers all queries of the first team's assignment, into `path` or standard output.
pub(super) async fn write_answers(
    team: &Team,
    work: &Assignment,
    answerers: usize,
    path: Option<&Path>,
) -> Result<()> {
    let (request, is_first) = (work.table(), team.comm.index() == 0);
    let shape = match &work.queries {
        Queries::Pairs(pairs) => vec![pairs.len() as u64],
        Queries::Table { sources, targets } => vec![sources.len() as u64, targets.len() as u64],
    };
    let sink = is_first.then(|| Sink::create(path, &work.encoder, &work.places, &shape));
    let mut stream = Stream {
        team,
        answerers,
        sink: sink.transpose()?,
        shows_progress: path.is_some(),
    };
    let mut searcher = Searcher::new(&work.network, work.encoder.with_routes);
    let name = |overflow: Overflow| overflow.named(|id| work.places.label(id));

    let mut bands = request.bands();
    let own = if is_first { bands.len() as u64 } else { 0 };
    let [count] = team.comm.sum([own]).await?;
    // A list of pairs has no bands.
    if count == 0 {
        let pairs = work.pairs();
        let encode = |block: Range<usize>, bytes: &mut _| {
            (work.answer_pairs(&mut searcher, &pairs[block], bytes)).map_err(name)
        };
        stream
            .write([pairs.len(), BLOCK_PAIRS], [0, 1], encode)
            .await?;
    }
    for part in 0..count {
        // A worker that does not answer has an empty request, and goes through the same exchanges.
        let band = bands.next().unwrap_or(request);
        let table = Table::new(team, &mut searcher, band).await?;
        let blocks = [band.sources.len(), work.rows_in_block(&table, answerers)];
        let encode = |rows, bytes: &mut _| {
            (work.answer_rows(&mut searcher, (&table, band), rows, bytes)).map_err(name)
        };
        stream.write(blocks, [part, count], encode).await?;
    }
    stream.sink.map_or(Ok(()), Sink::commit)
}
