//! `spanflow distance`: approximate shortest paths (sections 7 and 8 of the paper).

use std::path::PathBuf;

use clap::{ArgGroup, Args};

use crate::api::jobs::distance::DistanceJob;
use crate::api::jobs::distance::questions::{Axis, Request};
use crate::api::pipeline::Task;
use crate::cli::exit::Outcome;
use crate::cli::flags::build::JobArgs;
use crate::cli::flags::tables::SpannerArgs;
use crate::cli::messages::console::Console;
use crate::cli::messages::events::tell_of_build;
use crate::cli::messages::summary::{recommend_greedy, summarise};
use crate::error::{Error, Result};

/// Answer distance queries from a spanner or a saved oracle, one line `u v distance` each
#[derive(Args)]
#[command(
    group(ArgGroup::new("queries").multiple(true)),
    group(ArgGroup::new("work").required(true).multiple(true)
        .args(["pairs", "from", "from_file", "to", "to_file", "all", "save"])),
    after_help = "\
Examples:
  spanflow distance roads.txt --stretch 1 --from 17 --to 4,8      exact
  spanflow distance roads.txt --stretch 1 --from-file depots.txt --to-file shops.txt -o table.npy
  spanflow distance roads.txt --stretch 1 --save roads.oracle
  spanflow distance roads.oracle --pairs pairs.txt --paths
  spanflow distance graph.txt --stretch 1.5 --all --limit 20 -o near.parquet")]
pub(crate) struct DistanceArgs {
    /// Graph files or folders of them, - for standard input, or one saved oracle
    #[arg(value_name = "GRAPH", required = true)]
    inputs: Vec<PathBuf>,
    /// Answer the rows `u v` of this file, in order
    #[arg(long, value_name = "FILE", group = "queries")]
    #[arg(conflicts_with_all = ["from", "from_file", "to", "to_file", "all"])]
    pairs: Option<PathBuf>,
    /// Answer from V; repeat it, or give a list with commas, for several [default: every vertex]
    #[arg(
        long,
        value_name = "V",
        group = "queries",
        allow_negative_numbers = true
    )]
    from: Vec<String>,
    /// Answer from the vertex on each line of this file
    #[arg(long, value_name = "FILE", group = "queries")]
    from_file: Option<PathBuf>,
    /// Answer to V; repeat it, or give a list with commas, for several [default: every vertex]
    #[arg(
        long,
        value_name = "V",
        group = "queries",
        allow_negative_numbers = true
    )]
    to: Vec<String>,
    /// Answer to the vertex on each line of this file
    #[arg(long, value_name = "FILE", group = "queries")]
    to_file: Option<PathBuf>,
    /// Answer from every vertex to every vertex
    #[arg(long, group = "queries", conflicts_with_all = ["from", "from_file", "to", "to_file"])]
    all: bool,
    /// Leave out distances above D; an .npy file has inf for them
    #[arg(
        long,
        value_name = "D",
        requires = "queries",
        allow_negative_numbers = true
    )]
    limit: Option<f64>,
    /// Follow each finite distance with the vertices of its route
    #[arg(long, requires = "queries")]
    paths: bool,
    /// Build the index, however few the queries [default: if they repay it]
    #[arg(long, conflicts_with = "no_index")]
    index: bool,
    /// Neither build an index nor use a saved one
    #[arg(long)]
    no_index: bool,
    /// Save the spanner and its index here, to be given as GRAPH later
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Have every process learn the spanner and answer a share, where otherwise process 0 does
    #[arg(long)]
    replicate: bool,
    /// Write the answers here: as a matrix to .npy, as rows to .csv or .parquet, and otherwise as lines
    #[arg(short, long, value_name = "OUT", requires = "queries")]
    output: Option<PathBuf>,
    #[command(flatten)]
    spanner: SpannerArgs,
    #[command(flatten)]
    job: JobArgs,
}

impl DistanceArgs {
    fn request(&self) -> Request {
        let axis = |names: &[String], file: &Option<PathBuf>| Axis {
            names: names.to_vec(),
            file: file.clone(),
        };
        let (sources, targets) = (
            axis(&self.from, &self.from_file),
            axis(&self.to, &self.to_file),
        );
        match &self.pairs {
            Some(path) => Request::Pairs(path.clone()),
            None if !self.all && sources.is_all() && targets.is_all() => Request::Nothing,
            None => Request::Table { sources, targets },
        }
    }
}

pub(crate) fn run(args: &DistanceArgs) -> Result<Outcome> {
    let (request, is_stdin) = (args.request(), |path: &PathBuf| path.as_os_str() == "-");
    let piped_queries = request.files().filter(|path| is_stdin(path)).count();
    if piped_queries + usize::from(args.inputs.iter().any(is_stdin)) > 1 {
        return Err(Error::options(match request {
            Request::Pairs(_) => "only one of GRAPH and --pairs can be standard input",
            _ => "only one of GRAPH, --from-file and --to-file can be standard input",
        }));
    }
    let job = DistanceJob {
        build: (args.job).job(args.inputs.clone(), Task::spanner(args.spanner.0.clone()))?,
        has_stretch: args.spanner.1.contains(&"stretch"),
        request,
        limit: args.limit,
        index: (args.index || args.no_index).then_some(args.index),
        save: args.save.clone(),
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
    if let Some(report) = finished.output.filter(|_| finished.is_first) {
        summarise(console, &report);
        recommend_greedy(console, options);
    }
    Ok(Outcome::Done)
}
