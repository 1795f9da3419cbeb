//! `spanflow verify`.

use std::path::PathBuf;
use std::slice::from_ref;
use std::time::Instant;

use clap::Args;

use crate::cli::exit::Outcome;
use crate::cli::flags::files::InputArgs;
use crate::cli::flags::terms::term;
use crate::cli::flags::workers::WorkerArgs;
use crate::cli::launch::launch;
use crate::cli::messages::console::{Console, say};
use crate::cli::messages::reading::describe;
use crate::cli::messages::report::{Verification, write_json};
use crate::cli::messages::verdict;
use crate::error::{Error, Result};
use crate::io::bytes::listing::identity;
use crate::io::parallel::input::Input;
use crate::paths::numbered::Numbered;
use crate::spanners::settings::check_stretch;
use crate::spanners::verify::findings::Coverage;
use crate::spanners::verify::subgraph::compare;

/// Check that SPANNER is a subgraph of GRAPH in which every edge is within the stretch
#[derive(Args)]
#[command(after_help = "\
Examples:
  spanflow verify graph.txt spanner.txt --stretch 9
  spanflow verify graph.txt spanner.txt --stretch 9 --sample 1000

Exit status: 0 if the stretch holds, 1 if it does not, 2 bad usage or input, 3 the run failed.")]
pub(crate) struct VerifyArgs {
    graph: PathBuf,
    spanner: PathBuf,
    /// The factor that no distance may grow beyond
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    stretch: f64,
    /// Take a quick look at N edges, which proves nothing of the others
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    sample: Option<u64>,
    /// Take the mean stretch over all edges of a large graph too, which is slow
    #[arg(long, conflicts_with = "sample")]
    exact_mean: bool,
    /// Write the verdict here, as JSON
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Print the verdict alone
    #[arg(short, long)]
    quiet: bool,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    workers: WorkerArgs,
}

pub(crate) fn run(args: &VerifyArgs) -> Result<Outcome> {
    check_stretch(args.stretch)?;
    if args.graph == args.spanner && args.graph.as_os_str() == "-" {
        return Err(Error::options(
            "only one of GRAPH and SPANNER can be standard input",
        ));
    }
    let coverage = match args.sample {
        Some(count) => Coverage::Sample(count),
        None if args.exact_mean => Coverage::AllWithMean,
        None => Coverage::All,
    };
    let terms = || {
        let own = vec![
            term("command", Some("verify")),
            term("input", Some(identity(from_ref(&args.graph))?)),
            term("spanner", Some(identity(from_ref(&args.spanner))?)),
            term("--stretch", Some(args.stretch)),
            term("--sample", args.sample),
            term("--exact-mean", args.exact_mean.then_some("given")),
        ];
        Ok([own, args.input.terms()].concat())
    };
    let open = |placement| {
        let graph = Input::open(from_ref(&args.graph), &args.input.options(), placement)?;
        let spanner = Input::open_spanner(from_ref(&args.spanner), &graph)?;
        Ok([graph, spanner])
    };
    launch(
        &args.workers,
        args.quiet,
        terms,
        open,
        async |comm, _, [graph, spanner]| {
            let (console, start) = (Console::new(comm, args.quiet), Instant::now());
            let (graph, of_graph) = graph.load(comm, None).await?;
            let (spanner, of_spanner) = spanner.load(comm, Some(&graph.names)).await?;
            let graph = Numbered::of_pile(comm, graph).await?;
            describe(console, "graph", graph.counts, &of_graph);
            let spanner = spanner.into_shard().await?;
            describe(console, "spanner", spanner.counts, &of_spanner);

            let test = (args.stretch, coverage);
            let verdict = compare(comm, graph, spanner, test).await?;
            if comm.index() == 0 {
                if let Some(path) = &args.report {
                    write_json(
                        path,
                        &Verification::new(&verdict, start.elapsed().as_secs_f64()),
                    )?;
                }
                say(&verdict::describe(&verdict, test));
            }
            Ok(if verdict.violation.is_some() {
                Outcome::Violated
            } else {
                Outcome::Done
            })
        },
    )
}
