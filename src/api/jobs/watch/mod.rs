//! The spanner of a changing graph whose changes, queries and answers are lines of text.

mod destination;
pub(crate) mod event;
mod outgrown;
pub(crate) mod requests;
mod row_store;
mod spelling;
mod state;
mod vertices;

use std::path::PathBuf;

use self::destination::Destination;
use self::event::{WatchEvent, WatchSummary};
use self::outgrown::OutgrowthCheck;
use self::requests::{Request, Words};
use self::row_store::{RowStore, Spelled};
use self::state::State;
use self::state::settings::Run;
use self::vertices::Decimals;
use super::report::GraphSummary;
use crate::error::{Error, Result};
use crate::graph::labels::label::Label;
use crate::graph::labels::names::Naming;
use crate::io::options::{ReadOptions, WriteOptions};
use crate::io::parallel::input::Input;
use crate::io::parallel::stripe_owners::Placement;
use crate::io::rows::lines::words::{push_label, push_number};
use crate::runtime::threads::thread_count;
use crate::spanners::clusters::differential::plan::Plan;
use crate::spanners::live::dynamic::live_options;
use crate::spanners::options::{Algorithm, Engine, Goal, Options};

type Listener = Box<dyn Fn(WatchEvent<'_>) + Send>;

pub(crate) struct WatchJob {
    /// The graph to start from, if any.
    pub inputs: Vec<PathBuf>,
    pub reading: ReadOptions,
    pub options: Options,
    /// The folder that keeps every answered batch.
    pub state: Option<PathBuf>,
    /// Where the last spanner goes.
    pub output: Option<WriteOptions>,
}

impl WatchJob {
    /// Refuses options under which no spanner can be kept current.
    pub fn checked(mut self) -> Result<Self> {
        self.options.direction = self.reading.direction;
        live_options(&self.options)?;
        match self.options.engine {
            Some(Engine::Batch) => Err(Error::options(
                "in watch, clusters run on the differential engine",
            )),
            _ => Ok(self),
        }
    }

    fn read_graph(&self, tell: &Listener) -> Result<RowStore> {
        if self.inputs.is_empty() {
            return RowStore::new(&self.options);
        }
        if self.inputs.iter().any(|path| path.as_os_str() == "-") {
            return Err(Error::options(
                "GRAPH cannot be standard input, which brings the changes",
            ));
        }
        let placement = Placement::alone(thread_count(self.options.threads)?);
        let input = Input::open(&self.inputs, &self.reading, placement)?;
        let all = input.all_rows(Naming::for_text(), true)?;
        let (store, counts) = RowStore::of(all.blocks, &all.names, &self.options)?;
        tell(WatchEvent::Read(&GraphSummary::new(counts, &all.reading)));
        Ok(store)
    }
}

/// Takes requests, and makes the answer to each batch of them.
pub(crate) struct RequestHandler {
    store: RowStore,
    reading: ReadOptions,
    destination: Option<Destination>,
    state: Option<State>,
    tell: Listener,
    outgrowth: OutgrowthCheck,
    /// This batch's queries, with their lines.
    queries: Vec<(u64, [Vec<u8>; 2])>,
    has_told_of_build: bool,
    /// The batches answered, in earlier runs too.
    pub batches: u64,
    /// Lines that changed nothing, as their length is infinite.
    pub infinite: u64,
    pub refused: u64,
}

impl RequestHandler {
    /// Loads the state or else the graph. If there is either, the first answer is its whole spanner.
    pub fn open(job: WatchJob, tell: Listener) -> Result<(Self, Option<Vec<u8>>)> {
        let destination = |output: &WriteOptions| Destination::new(output.clone(), &job.reading);
        let mut destination = job.output.as_ref().map(destination).transpose()?;
        let (mut state, mut resumed) = (None, None);
        if let Some(folder) = &job.state {
            let run = Run {
                options: &job.options,
                reading: &job.reading,
                graph: &job.inputs,
            };
            (state, resumed) = State::open(folder, run).map(|(s, r)| (Some(s), r))?;
            let resumed_after = resumed.as_ref().map(|&(_, batches)| batches);
            tell(WatchEvent::StateOpened { resumed_after });
        }
        let has_graph = resumed.is_some() || !job.inputs.is_empty();
        let (store, batches) = match resumed {
            Some(resumed) => resumed,
            None => (job.read_graph(&tell)?, 0),
        };
        tell_of_options(store.spanner.options(), &tell);
        if let Some(destination) = &mut destination {
            destination.admit_all(&store)?;
        }
        let mut handler = Self {
            store,
            reading: job.reading,
            destination,
            state,
            tell,
            outgrowth: OutgrowthCheck::default(),
            queries: Vec::new(),
            has_told_of_build: false,
            batches,
            infinite: 0,
            refused: 0,
        };
        let first = has_graph.then(|| handler.answer(false)).transpose()?;
        Ok((handler, first))
    }

    /// Carries out a line, or tells why not.
    pub fn take(&mut self, line: u64, words: Words<'_>) {
        let outcome =
            words.and_then(|words| self.carry_out(line, Request::parse(&words, &self.reading)?));
        if let Err(error) = outcome {
            self.refuse(line, &error, true);
        }
    }

    fn refuse(&mut self, line: u64, error: &Error, is_ignored: bool) {
        self.refused += 1;
        (self.tell)(WatchEvent::Refused {
            line,
            error,
            is_ignored,
        });
    }

    fn carry_out(&mut self, line: u64, request: Request<'_>) -> Result<()> {
        match request {
            Request::Insert(record) => {
                if let Some(destination) = &mut self.destination {
                    destination.admit(record, &self.store.vertices)?;
                }
                let before = self.store.vertices.decimals();
                self.store.insert(record)?;
                if before == Decimals::Merged && self.store.vertices.decimals() != before {
                    (self.tell)(WatchEvent::DecimalsStayMerged { line });
                }
            }
            Request::Remove(record) => self.store.remove(record)?,
            Request::Distance(ends) => self.queries.push((line, ends.map(<[u8]>::to_vec))),
            Request::NoEdge => self.infinite += 1,
        }
        Ok(())
    }

    /// Closes the batch of the lines that were taken, and answers it.
    pub fn answer_batch(&mut self) -> Result<Vec<u8>> {
        self.answer(true)
    }

    /// The removals, the additions, the distances and a blank line, for a batch or else for the graph
    /// that the run starts from. By then they are durable.
    fn answer(&mut self, is_batch: bool) -> Result<Vec<u8>> {
        let answer = self.store.answer()?;
        self.batches += u64::from(is_batch);
        if let Some(state) = &mut self.state {
            state.save(&self.store, self.batches, answer.is_rebuilt)?;
        }
        self.tell_of_build(answer.is_rebuilt);
        let mut text = Vec::new();
        for (edge, diff) in answer.updates {
            let form = self.store.spanner.graph.rows_of(edge).form;
            push_change(&mut text, diff > 0, &self.store.spell(edge, form));
        }
        self.store.end_batch();
        for (line, [source, target]) in std::mem::take(&mut self.queries) {
            let distance = self.store.distance([&source, &target]);
            push_words(&mut text, b'?', [&source, &target]);
            text.push(b' ');
            match distance.inspect_err(|error| self.refuse(line, error, false)) {
                Ok(distance) if distance.is_finite() => push_number(&mut text, distance),
                _ => text.extend(b"inf"),
            }
            text.push(b'\n');
        }
        text.push(b'\n');
        Ok(text)
    }

    fn tell_of_build(&mut self, is_new: bool) {
        let spanner = &self.store.spanner;
        if !spanner.is_built() {
            return;
        }
        let has_told = std::mem::replace(&mut self.has_told_of_build, true);
        if is_new || !has_told {
            (self.tell)(WatchEvent::Built {
                again_in: has_told.then_some(self.batches),
                stretch: spanner.stretch_bound(),
                planned_vertices: spanner.plan().map(Plan::vertices),
            });
        }
        if let Some(plan) = spanner.plan()
            && spanner.options().vertices.is_some()
        {
            let warn = |outgrowth| (self.tell)(WatchEvent::Outgrown(outgrowth));
            self.outgrowth.look(&spanner.graph, plan, warn);
        }
    }

    /// Writes the spanner of the last whole batch to the job's output, and says whether it has one.
    pub fn write(&self) -> Result<bool> {
        if let Some(destination) = &self.destination {
            (self.tell)(WatchEvent::Notices(&destination.write(&self.store)?));
        }
        Ok(self.destination.is_some())
    }

    /// The sizes after the last whole batch.
    pub fn summary(&self) -> WatchSummary {
        let (spanner, graph) = (&self.store.spanner, &self.store.spanner.graph);
        WatchSummary {
            kept: graph.kept_count(),
            edges: graph.edge_count(),
            vertices: graph.connected_count(),
            clusters_k: spanner.plan().map(|plan| plan.schedule().k()),
        }
    }
}

/// Tells what the user may not expect of `options` that name their algorithm.
fn tell_of_options(options: &Options, tell: &Listener) {
    for warning in options.idle_settings() {
        tell(WatchEvent::Warning(&warning));
    }
    let is_below_3 = matches!(options.goal, Goal::K(1) | Goal::Stretch(..3.0));
    if is_below_3 && options.algorithm() == Algorithm::Clusters {
        tell(WatchEvent::ClustersKeepAll);
    }
}

fn push_words<'a>(text: &mut Vec<u8>, sign: u8, words: impl IntoIterator<Item = &'a Vec<u8>>) {
    text.push(sign);
    for word in words {
        text.push(b' ');
        push_label(text, Label::Name(word));
    }
}

fn push_change(text: &mut Vec<u8>, is_added: bool, row: &Spelled) {
    let words = [&row.source, &row.target].into_iter().chain(&row.weight);
    push_words(text, if is_added { b'+' } else { b'-' }, words);
    text.push(b'\n');
}
