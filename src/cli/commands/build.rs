//! `spanflow [INPUT...]`: the main job.

use std::path::PathBuf;

use clap::Args;

use crate::api::jobs::job::Event;
use crate::api::jobs::points::build::PointsJob;
use crate::api::pipeline::Task;
use crate::cli::exit::Outcome;
use crate::cli::flags::build::JobArgs;
use crate::cli::flags::output::{DetourArgs, OutputArgs};
use crate::cli::flags::tables::{RowArgs, SpannerArgs};
use crate::cli::messages::console::{Console, say};
use crate::cli::messages::events::tell_of_build;
use crate::cli::messages::summary::{advise, summarise};
use crate::cli::stdin::{Piped, piped};
use crate::error::{Error, Result};

#[derive(Args)]
pub(crate) struct BuildArgs {
    /// Graph files or folders of them, or - for standard input. With none, a generated graph is
    /// built and verified
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
    /// Have each process write its own share of OUT
    #[arg(long, requires = "output", help_heading = "Output")]
    parts: bool,
    #[command(flatten)]
    rows: RowArgs,
    #[command(flatten)]
    detours: DetourArgs,
    #[command(flatten)]
    spanner: SpannerArgs,
    #[command(flatten)]
    job: JobArgs,
}

pub(crate) fn run(args: &BuildArgs) -> Result<Outcome> {
    let options = (args.spanner.0.clone()).with_both_directions(args.rows.0.both_directions);
    let job = args.job.job(Vec::new(), Task::spanner(options))?;
    let mut job = job.with_detours(args.detours.detours.clone());
    job.inputs = inputs(args)?;
    let is_example = job.inputs.is_empty();
    job.verify |= is_example;
    job.output = Some(args.output.options(args.parts));
    job.output
        .take_if(|output| is_example && output.path.is_none());

    let (console, cluster) = (
        Console::new(args.job.quiet),
        args.job.workers.cluster(args.job.quiet)?,
    );
    let tell = |event: Event<'_>| match event {
        Event::Started if is_example => {
            console.say("no input was given, so this is a generated dense graph; see --help");
        }
        event => tell_of_build(console, &job.task.options, event),
    };
    let finished = match job.reading.points {
        true => cluster.run(&PointsJob::new(&job)?, tell)?,
        false => cluster.run(&job, tell)?,
    };
    if finished.is_first {
        summarise(console, &finished.output);
        advise(console, &job.task.options, &finished.output);
    }
    Ok(Outcome::Done)
}

/// The files to read: none for the generated graph.
fn inputs(args: &BuildArgs) -> Result<Vec<PathBuf>> {
    if !args.inputs.is_empty() {
        return Ok(args.inputs.clone());
    }
    match piped()? {
        Piped::Data => Ok(vec!["-".into()]),
        Piped::Nothing => Ok(Vec::new()),
        // The generated graph must not take the place of one that is slow to come.
        Piped::Silence if args.output.output.is_some() => Err(Error::options(
            "no input was given, and nothing has come on standard input; pass - to wait for it",
        )),
        Piped::Silence => {
            say("note: nothing has come on standard input; pass - to wait for it");
            Ok(Vec::new())
        }
    }
}
