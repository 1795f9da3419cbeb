//! Reading a graph and building its spanner, for the commands that do.

use std::cell::Cell;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use clap::Args;
use timely::worker::Worker;

use super::flags::files::InputArgs;
use super::flags::spanner::{Engine, SpannerArgs};
use super::flags::terms::{Terms, name_of, term};
use super::flags::workers::WorkerArgs;
use super::messages::console::Console;
use super::messages::reading::describe;
use super::messages::report::{
    GraphCounts, Report, Seconds, Verification, describe_round, number, write_json,
};
use super::messages::verdict;
use crate::api::annotations::Annotations;
use crate::error::{Error, ErrorKind, Result};
use crate::graph::edge::{Edge, RowId};
use crate::graph::ids::VertexId;
use crate::io::bytes::output::Output;
use crate::io::parallel::chosen::Notes;
use crate::io::parallel::input::Input;
use crate::io::parallel::read_rows::Reading;
use crate::io::parallel::stripe_owners::Placement;
use crate::paths::numbered::Vertices;
use crate::runtime::comm::Comm;
use crate::spanners::build::build;
use crate::spanners::clusters::differential::once;
use crate::spanners::detours::{Parted, Promise};
use crate::spanners::meter::Round;
use crate::spanners::options::{Algorithm, Options};
use crate::spanners::prepared::Prepared;
use crate::spanners::verify::check::verify;
use crate::spanners::verify::findings::Coverage;

#[derive(Args)]
pub(crate) struct JobArgs {
    /// Write counts, times and each round's figures here, as JSON
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    report: Option<PathBuf>,
    /// Check the spanner against the graph before using it
    #[arg(long, help_heading = "Output")]
    verify: bool,
    /// Print no summary and no progress
    #[arg(short, long, help_heading = "Output")]
    pub quiet: bool,
    #[command(flatten)]
    pub spanner: SpannerArgs,
    #[command(flatten)]
    pub input: InputArgs,
    #[command(flatten)]
    pub workers: WorkerArgs,
}

/// Checked settings, and the clock.
pub(crate) struct Job<'a> {
    pub args: &'a JobArgs,
    options: Options,
    pub verify: bool,
    /// Whether the spanner is wanted as a graph, and not just as rows.
    pub keeps_subgraph: bool,
    pub finds_detours: bool,
}

/// An input, and when this process began to read it.
pub(crate) struct Opened {
    pub input: Input,
    since: Instant,
}

/// A worker's share of a spanner.
pub(crate) struct Product {
    pub kept: Vec<RowId>,
    pub reading: Reading,
    pub report: Report,
    pub detours: Option<Notes>,
    /// The graph's vertices and this worker's edges of the spanner, if the job keeps them.
    pub subgraph: Option<(Arc<Vertices>, Vec<Edge<VertexId>>)>,
}

impl<'a> Job<'a> {
    pub fn new(args: &'a JobArgs) -> Result<Self> {
        Ok(Self {
            args,
            options: args.spanner.options(&args.input)?,
            verify: args.verify,
            keeps_subgraph: false,
            finds_detours: false,
        })
    }

    pub fn terms(&self, command: &str, input: String) -> Terms {
        let own = [
            term("command", Some(command)),
            term("input", Some(input)),
            term("--verify", self.verify.then_some("given")),
        ];
        [
            own.to_vec(),
            self.args.spanner.terms(&self.args.input),
            self.args.input.terms(),
        ]
        .concat()
    }

    pub fn open(
        &self,
        placement: Placement,
        open: impl FnOnce() -> Result<Input>,
    ) -> Result<Opened> {
        if let (0, Some(path)) = (placement.process, &self.args.report) {
            Output::check(path)?;
        }
        let since = Instant::now();
        Ok(Opened {
            input: open()?,
            since,
        })
    }

    pub fn console(&self, comm: &Comm) -> Console {
        Console::new(comm, self.args.quiet)
    }

    pub async fn build(
        &self,
        comm: &Comm,
        worker: &mut Worker,
        opened: &Opened,
    ) -> Result<Product> {
        let (console, options, flags) = (self.console(comm), &self.options, &self.args.spanner);
        let (pile, reading) = opened.input.load(comm, None).await?;
        let graph = Prepared::new(comm, pile, options).await?;
        let counts = graph.counts();
        let read = opened.since.elapsed().as_secs_f64();
        describe(console, "graph", counts, &reading);

        if options.directed() {
            console.say("note: a directed spanner has no size bound; some graphs need every edge at any stretch");
        } else if flags.algorithm.is_none()
            && options.algorithm() == Algorithm::Greedy
            && options.needs_greedy().is_none()
        {
            console.say("note: using greedy, as below stretch 3 clusters would keep every edge; --algorithm overrules this");
        }
        let rounds_seen = Cell::new(0);
        let watcher = |round: &Round| {
            rounds_seen.set(rounds_seen.get() + 1);
            if options.algorithm() != Algorithm::Greedy {
                console.say(&describe_round(rounds_seen.get(), round));
            }
        };
        let mut annotations = Annotations::wanting(self.finds_detours, false);
        // Building uses the graph up.
        let spare =
            (self.verify || self.keeps_subgraph || self.finds_detours).then(|| graph.clone());
        let start = Instant::now();
        let built = match (graph, flags.engine()) {
            (Prepared::Sharded(graph), Engine::Differential) => {
                once::build(comm, worker, *graph, options, &watcher).await?
            }
            (graph, _) => build(comm, graph, options, &watcher)
                .await
                .map_err(|error| self.advise(error))?,
        };
        let guarantee = built.guarantee;
        let mut report = Report {
            graph: GraphCounts::new(counts, &reading),
            kept: built.rounds.iter().map(|round| round.kept).sum(),
            stretch_bound: number(guarantee.stretch),
            size_bound: guarantee.size,
            algorithm: name_of(&flags.algorithm(&self.args.input)),
            engine: name_of(&flags.engine()),
            sampling: name_of(&flags.schedule.sampling()),
            k: guarantee.k,
            schedule: guarantee
                .schedule
                .map(|schedule| schedule.epochs().to_vec()),
            seed: options.seed,
            trials: options.trial_count(options.census(counts.connected, counts.edges).vertices),
            workers: comm.peers(),
            seconds: Seconds {
                read,
                build: start.elapsed().as_secs_f64(),
                write: 0.0,
            },
            rounds: built.rounds,
            verification: None,
        };
        let mut subgraph = None;
        if let Some(graph) = spare {
            let start = Instant::now();
            let mut parted =
                Parted::new(comm, graph.into_numbered(comm).await?, built.kept.clone()).await?;
            annotations
                .fill(comm, &parted, Promise::Stretch(guarantee.stretch))
                .await?;
            if self.finds_detours {
                report.seconds.build += start.elapsed().as_secs_f64();
            }
            if self.verify {
                report.verification =
                    Some(insist(comm, console, &mut parted, guarantee.stretch).await?);
            }
            subgraph = self
                .keeps_subgraph
                .then_some((parted.graph.vertices, parted.kept));
        }
        Ok(Product {
            kept: built.kept,
            reading,
            report,
            detours: annotations.detours,
            subgraph,
        })
    }

    /// Adds what only the command can do about an error in a build.
    fn advise(&self, error: Error) -> Error {
        match (self.options.algorithm(), error.kind()) {
            (Algorithm::Balls, ErrorKind::Input) => Error::input(format!(
                "{}; pass --unweighted to ignore the weights",
                error.message()
            )),
            _ => error,
        }
    }

    /// Prints the summary and writes the report.
    pub fn finish(&self, comm: &Comm, report: &Report) -> Result<()> {
        report.summarise(self.console(comm));
        match &self.args.report {
            Some(path) if comm.index() == 0 => write_json(path, report),
            _ => Ok(()),
        }
    }
}

/// Verifies the edges that were kept, which uses up the others, and fails if the stretch does not hold.
pub(crate) async fn insist(
    comm: &Comm,
    console: Console,
    parted: &mut Parted,
    stretch: f64,
) -> Result<Verification> {
    let (start, test) = (Instant::now(), (stretch, Coverage::All));
    let findings = verify(comm, &mut parted.graph, parted.kept.clone(), test).await?;
    console.say(&verdict::describe(&findings, test));
    match &findings.violation {
        Some(violation) => Err(Error::run(format!(
            "the spanner failed verification: {}",
            verdict::explain(violation)
        ))),
        None => Ok(Verification::new(&findings, start.elapsed().as_secs_f64())),
    }
}
