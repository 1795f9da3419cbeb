//! The [pipeline](crate::api::pipeline) on graph files: a spanner or a backbone, written as rows.

use std::cell::Cell;
use std::path::PathBuf;
use std::time::Instant;

use timely::worker::Worker;

use super::annotations::{Annotations, Annotator};
use super::generate::example_graph;
use super::job::{Event, Job, Paths, SharedSetting, WriteOptions, all_shared, shared};
use super::report::{GraphSummary, Method, Report, Seconds, Verification, write_json};
use crate::api::pipeline::{Selection, Task};
use crate::api::points::spanner::for_points;
use crate::api::settings::points::POINTS;
use crate::api::settings::reading::READING;
use crate::api::settings::setting::{given, name_of};
use crate::api::settings::spanner::{ABLATION, BUILD, ROWS, SCHEDULE};
use crate::error::{Error, ErrorKind, Result};
use crate::graph::sharded::shard::Counts;
use crate::io::bytes::listing::identity;
use crate::io::bytes::output::is_closed_pipe;
use crate::io::options::ReadOptions;
use crate::io::parallel::input::Input;
use crate::io::parallel::read_rows::Reading;
use crate::io::parallel::stripe_owners::Placement;
use crate::runtime::comm::Comm;
use crate::spanners::built::Guarantee;
use crate::spanners::detours::SplitGraph;
use crate::spanners::meter::Round;
use crate::spanners::options::Algorithm;
use crate::spanners::verify::check::verify;
use crate::spanners::verify::findings::Coverage;

pub(crate) struct SelectJob {
    /// With none, the graph is a generated example.
    pub inputs: Vec<PathBuf>,
    pub reading: ReadOptions,
    pub task: Task,
    /// Check the result before it is used.
    pub verify: bool,
    /// `None` if the rows are not to be written.
    pub output: Option<WriteOptions>,
    pub detours: Option<PathBuf>,
    pub report: Option<PathBuf>,
}

/// An input, and when this process began to read it.
pub(crate) struct Opened {
    pub(super) input: Input,
    since: Instant,
}

/// One worker's share of a job, up to the writing.
pub(super) struct Product {
    pub selection: Selection,
    pub reading: Reading,
    pub report: Report,
    annotations: Annotations,
}

impl SelectJob {
    /// One that writes nothing yet. It fails if the task's options are wrong for this way of reading.
    pub fn new(inputs: Vec<PathBuf>, reading: ReadOptions, mut task: Task) -> Result<Self> {
        task.options.direction = reading.direction;
        task.transform = reading.transform;
        if reading.points {
            reading.check_for_points()?;
            task.options = for_points(&task.options)?;
        } else {
            reading.check_no_points()?;
            task.options.check()?;
        }
        Ok(Self {
            inputs,
            reading,
            task,
            verify: false,
            output: None,
            detours: None,
            report: None,
        })
    }

    pub fn with_detours(mut self, detours: Option<PathBuf>) -> Self {
        self.task.options.detours = detours.is_some();
        Self { detours, ..self }
    }

    /// Reads, builds and verifies. With `keeps_graph`, the selection has the kept edges as a graph.
    pub(super) async fn build(
        &self,
        comm: &Comm,
        worker: &mut Worker,
        opened: &Opened,
        keeps_graph: bool,
        tell: &dyn Fn(Event<'_>),
    ) -> Result<Product> {
        let task = &self.task;
        (task.options.idle_settings().iter()).for_each(|warning| tell(Event::Warning(warning)));
        let (graph, reading) = (opened.input)
            .load_merging(comm, None, task.options.merging())
            .await?;
        let input = task.prepare(comm, graph).await?;
        let (counts, read) = (input.graph.counts(), opened.since.elapsed().as_secs_f64());
        let summary = GraphSummary::new(counts, &reading);
        tell(Event::Read("graph", &summary));

        let (start, rounds) = (Instant::now(), Cell::new(0));
        let watcher = |round: &Round| {
            rounds.set(rounds.get() + 1);
            tell(Event::Round(rounds.get(), round));
        };
        let selection = task.select(comm, worker, input, keeps_graph || self.verify, &watcher);
        let mut selection = selection.await.map_err(|error| self.with_advice(error))?;
        let (built, mut annotations) = (&selection.built, Annotations::default());
        if let Some(split) = &selection.split {
            let mut annotator = Annotator(&mut annotations, &split.graph.vertices);
            task.explain(comm, &selection, &mut annotator).await?;
        }
        let [reversed] = comm.sum([selection.reversed.len() as u64]).await?;
        let mut report = Report {
            graph: summary,
            kept: built.rounds.iter().map(|round| round.kept).sum(),
            kept_weight: selection.kept_weight,
            weight_share: Some(selection.weight_share),
            reverse_rows: task.options.both_directions.then_some(reversed),
            method: self.method(&built.guarantee, counts),
            workers: comm.peers(),
            seconds: Seconds {
                read,
                build: start.elapsed().as_secs_f64(),
                write: 0.0,
            },
            rounds: built.rounds.clone(),
            verification: None,
        };
        if let Some(split) = selection.split.as_mut().filter(|_| self.verify) {
            report.verification =
                Some(verify_or_fail(comm, split, built.guarantee.stretch, tell).await?);
        }
        selection.split.take_if(|_| !keeps_graph);
        Ok(Product {
            selection,
            reading,
            report,
            annotations,
        })
    }

    pub(super) fn method(&self, guarantee: &Guarantee, counts: Counts) -> Method {
        let options = &self.task.options;
        match &self.task.backbone {
            Some(kind) => Method::Backbone {
                kind: name_of(kind),
            },
            None => Method::Spanner {
                stretch_bound: guarantee.stretch,
                size_bound: guarantee.size,
                algorithm: name_of(&options.algorithm()),
                engine: name_of(&options.engine()),
                sampling: name_of(&options.sampling()),
                k: guarantee.k,
                schedule: (guarantee.schedule.as_ref()).map(|schedule| schedule.epochs().to_vec()),
                seed: options.seed(),
                trials: options
                    .trial_count(options.census(counts.connected, counts.edges).vertices),
            },
        }
    }

    /// Adds what only a reader of files can do about an error in a build.
    fn with_advice(&self, error: Error) -> Error {
        match (self.task.options.algorithm(), error.kind()) {
            (Algorithm::Balls, ErrorKind::Input) => {
                error.and(Some("pass ‹unweighted› to ignore the weights".to_owned()))
            }
            _ => error,
        }
    }

    /// Has the first worker write the report, if one is wanted, and passes on how the result was `written`.
    /// A pipe that a reader such as `head` has closed is no failure of the run, so that too gets its report.
    pub(super) fn write_report(
        &self,
        comm: &Comm,
        report: &Report,
        written: Result<()>,
    ) -> Result<()> {
        let is_done = written.as_ref().err().is_none_or(is_closed_pipe);
        match &self.report {
            Some(path) if is_done && comm.index() == 0 => write_json(path, report).and(written),
            _ => written,
        }
    }
}

impl Job for SelectJob {
    type Opened = Opened;
    type Output = Report;

    fn paths(&self) -> Paths<'_> {
        Paths {
            inputs: self.inputs.clone(),
            graph: self.output.as_ref(),
            report: self.report.as_deref(),
            others: Vec::from_iter(self.detours.as_deref().map(|path| ("detours", path))),
        }
    }

    fn shared_settings(&self) -> Result<Vec<SharedSetting>> {
        let (task, output) = (&self.task, self.output.as_ref());
        let input = match self.inputs.is_empty() {
            true => "generated".to_owned(),
            false => identity(&self.inputs)?,
        };
        let mut settings = vec![
            shared("input", Some(input)),
            shared("the backbone's --kind", task.backbone.as_ref().map(name_of)),
            shared("--verify", given(self.verify)),
            shared("--distortion", given(task.distortion)),
            shared("--detours", given(self.detours.is_some())),
            shared("an output", given(output.is_some())),
            shared("--parts", given(output.is_some_and(|output| output.parts))),
            shared(
                "--output-format",
                output.and_then(|output| output.format.as_ref().map(name_of)),
            ),
        ];
        for table in [SCHEDULE, BUILD, ROWS, ABLATION] {
            settings.extend(all_shared(table, &task.options));
        }
        settings.extend(all_shared(POINTS, &self.reading));
        settings.extend(all_shared(READING, &self.reading));
        Ok(settings)
    }

    fn open(&self, placement: Placement) -> Result<Opened> {
        let since = Instant::now();
        let input = if self.inputs.is_empty() {
            let is_balls = self.task.options.algorithm() == Algorithm::Balls;
            let rows = example_graph(!self.reading.unweighted && !is_balls)?;
            Input::from_bytes("generated graph", rows, &self.reading, placement)?
        } else {
            Input::open(&self.inputs, &self.reading, placement)?
        };
        (self.output.iter()).try_for_each(|output| input.check_output(output))?;
        Ok(Opened { input, since })
    }

    async fn run(
        &self,
        comm: &Comm,
        worker: &mut Worker,
        opened: &Opened,
        tell: &dyn Fn(Event<'_>),
    ) -> Result<Report> {
        let input = &opened.input;
        if let Some(output) = self.output.as_ref().filter(|output| output.parts) {
            input.check_parts(comm, output).await?;
        }
        let Product {
            mut selection,
            reading,
            mut report,
            annotations,
        } = self.build(comm, worker, opened, false, tell).await?;
        let start = Instant::now();
        // The workers can write nothing more once a reader has closed its pipe, so a file of detours goes
        // before the graph, and a pipe of them after it.
        let mut detours = (self.detours.as_ref()).map(|path| (annotations.detours, path));
        let is_pipe = |path: &PathBuf| path.as_os_str() == "-" || path.exists() && !path.is_file();
        if let Some((notes, path)) = detours.take_if(|(_, path)| !is_pipe(path)) {
            input.write_notes(comm, &reading, notes, path).await?;
        }
        let mut written = Ok(());
        if let Some(output) = &self.output {
            if report.reverse_rows.is_some()
                && input.writes_symmetric(comm, &reading, output).await?
            {
                (selection.reversed, report.reverse_rows) = (Vec::new(), Some(0));
            }
            let notices = match self.task.distortion {
                true => {
                    (input.write_distortions(comm, &reading, annotations.distortions, output)).await
                }
                false => (input.write(comm, &reading, selection.into_rows(), output)).await,
            };
            written = notices.map(|notices| tell(Event::Notices(&notices)));
        }
        if let Some((notes, path)) = detours.filter(|_| written.is_ok()) {
            written = input.write_notes(comm, &reading, notes, path).await;
        }
        if self.detours.is_some() || self.output.is_some() {
            report.seconds.write = start.elapsed().as_secs_f64();
        }
        self.write_report(comm, &report, written).map(|()| report)
    }
}

/// Verifies the edges that were kept, which uses up the others, and fails if the stretch does not hold.
async fn verify_or_fail(
    comm: &Comm,
    split: &mut SplitGraph,
    stretch: f64,
    tell: &dyn Fn(Event<'_>),
) -> Result<Verification> {
    let (start, test) = (Instant::now(), (stretch, Coverage::All));
    let findings = verify(comm, &mut split.graph, split.kept.clone(), test).await?;
    let verification = Verification::new(&findings, test, start.elapsed().as_secs_f64());
    tell(Event::Verified(&verification));
    match &verification.violation {
        Some(cause) => Err(Error::run(format!(
            "the spanner failed verification: {cause}"
        ))),
        None => Ok(verification),
    }
}
