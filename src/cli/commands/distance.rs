//! `spanflow distance`: approximate shortest paths (sections 7 and 8 of the paper).

use std::path::PathBuf;
use std::slice::from_ref;
use std::time::Instant;

use clap::{ArgGroup, Args};

use crate::api::queries::answers::{Answerer, write_answers};
use crate::api::queries::places::Places;
use crate::api::queries::questions::{Queries, Request};
use crate::cli::exit::Outcome;
use crate::cli::flags::terms::term;
use crate::cli::job::{Job, JobArgs};
use crate::cli::launch::launch;
use crate::error::{Error, Result};
use crate::graph::edge::Edge;
use crate::graph::labels::names::Naming;
use crate::io::bytes::listing::identity;
use crate::io::bytes::output::Output;
use crate::io::options::ReadOptions;
use crate::io::parallel::input::Input;
use crate::io::parallel::stripe_owners::Placement;
use crate::paths::router::Router;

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
    job: JobArgs,
}

pub(crate) fn run(args: &DistanceArgs) -> Result<Outcome> {
    let mut job = Job::new(&args.job)?;
    job.keeps_subgraph = true;
    let is_stdin = |path: &PathBuf| path.as_os_str() == "-";
    if args.pairs.as_ref().is_some_and(is_stdin) && args.inputs.iter().any(is_stdin) {
        return Err(Error::options(
            "only one of GRAPH and --pairs can be standard input",
        ));
    }
    let terms = || {
        let mut terms = job.terms("distance", identity(&args.inputs)?);
        let flags = [
            ("--pairs", args.pairs.is_some()),
            ("--all", args.all),
            ("--paths", args.paths),
            ("--replicate", args.replicate),
        ];
        terms.extend(flags.map(|(flag, given)| term(flag, given.then_some("given"))));
        terms.push(term(
            "--from",
            (!args.from.is_empty()).then(|| args.from.join(",")),
        ));
        Ok(terms)
    };
    let open = |placement: Placement| {
        let mut pairs = None;
        if placement.process == 0 {
            args.output.as_deref().map_or(Ok(()), Output::check)?;
            let options = ReadOptions {
                unweighted: true,
                ..ReadOptions::default()
            };
            let read = |path: &PathBuf| {
                Input::open(from_ref(path), &options, Placement::alone(1))?
                    .all_rows(Naming::default(), false)
            };
            pairs = args.pairs.as_ref().map(read).transpose()?;
        }
        let opened = job.open(placement, || {
            Input::open(&args.inputs, &args.job.input.options(), placement)
        })?;
        Ok((opened, pairs, placement.threads))
    };
    launch(
        &args.job.workers,
        args.job.quiet,
        terms,
        open,
        async |comm, worker, (opened, pairs, threads)| {
            let mut product = job.build(comm, worker, opened).await?;
            let start = Instant::now();
            let (vertices, spanner) = product.subgraph.take().expect("the job keeps it");
            let places = Places::new(vertices, product.reading.numbered.clone());

            let answerers = if args.replicate {
                comm.peers()
            } else {
                *threads
            };
            let spanner = comm
                .gather(spanner.into_iter().map(Edge::raw).collect(), answerers)
                .await?;
            let request = match &args.pairs {
                Some(path) => Request::Pairs(path, pairs.as_ref()),
                None if args.all => Request::All,
                None => Request::From(&args.from),
            };
            let queries = Queries::share(comm, request, &places, answerers).await?;
            let answerer = (comm.index() < answerers).then(|| {
                Answerer::new(
                    Router::new(
                        places.connected(),
                        &spanner,
                        opened.input.direction(),
                        args.paths,
                    ),
                    &places,
                    args.paths,
                )
            });
            job.console(comm).say(&format!(
                "distances: each is at least the true distance, and at most {} times it",
                product.report.stretch_bound
            ));
            write_answers(
                comm,
                args.output.as_deref(),
                (&queries, answerers),
                answerer,
            )
            .await?;
            product.report.seconds.write = start.elapsed().as_secs_f64();
            job.finish(comm, &product.report).map(|()| Outcome::Done)
        },
    )
}
