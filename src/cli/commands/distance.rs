//! `spanflow distance`: approximate shortest paths (sections 7 and 8 of the paper).

use std::path::PathBuf;

use clap::{ArgGroup, Args};

use crate::api::jobs::distance::DistanceJob;
use crate::api::pipeline::Task;
use crate::cli::exit::Outcome;
use crate::cli::flags::build::JobArgs;
use crate::cli::flags::tables::SpannerArgs;
use crate::cli::messages::console::Console;
use crate::cli::messages::events::tell_of_build;
use crate::cli::messages::summary::summarise;
use crate::error::{Error, Result};

/// Build a spanner and answer distance queries from it, one line `u v distance` each
#[derive(Args)]
#[command(group(ArgGroup::new("queries").required(true)), after_help = "\
Examples:
  spanflow distance graph.txt --from 17 --stretch 1.5
  spanflow distance graph.txt --pairs pairs.txt --paths
  spanflow distance graph.txt --all --preset apsp -o distances.txt.gz
  spanflow distance spanner.txt --stretch 1 --pairs pairs.txt    exact, on a saved spanner")]
pub(crate) struct DistanceArgs {
    /// Graph files or folders of them, or - for standard input
    #[arg(value_name = "GRAPH", required = true)]
    inputs: Vec<PathBuf>,
    /// Answer the rows `u v` of this file, in order
    #[arg(long, value_name = "FILE", group = "queries")]
    pairs: Option<PathBuf>,
    /// Answer from V to every vertex; repeat it, or give a list with commas, for several
    #[arg(
        long,
        value_name = "V",
        group = "queries",
        allow_negative_numbers = true
    )]
    from: Vec<String>,
    /// Answer from every vertex to every vertex
    #[arg(long, group = "queries")]
    all: bool,
    /// Follow each finite distance with the vertices of its route
    #[arg(long)]
    paths: bool,
    /// Have every process learn the spanner and answer a share, where otherwise process 0 does
    #[arg(long)]
    replicate: bool,
    /// Write the answers here
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    spanner: SpannerArgs,
    #[command(flatten)]
    job: JobArgs,
}

pub(crate) fn run(args: &DistanceArgs) -> Result<Outcome> {
    let is_stdin = |path: &PathBuf| path.as_os_str() == "-";
    if args.pairs.as_ref().is_some_and(is_stdin) && args.inputs.iter().any(is_stdin) {
        return Err(Error::options(
            "only one of GRAPH and --pairs can be standard input",
        ));
    }
    let job = DistanceJob {
        build: (args.job).job(args.inputs.clone(), Task::spanner(args.spanner.0.clone()))?,
        pairs: args.pairs.clone(),
        sources: args.from.clone(),
        with_routes: args.paths,
        replicate: args.replicate,
        output: args.output.clone(),
    };
    let (console, cluster) = (
        Console::new(args.job.quiet),
        args.job.workers.cluster(args.job.quiet)?,
    );
    let options = &job.build.task.options;
    let finished = cluster.run(&job, |event| tell_of_build(console, options, event))?;
    if finished.is_first {
        summarise(console, &finished.output);
    }
    Ok(Outcome::Done)
}
