//! `spanflow verify`.

use std::path::PathBuf;

use clap::Args;

use crate::VerifyOptions;
use crate::api::jobs::job::Event;
use crate::api::jobs::points::verify::VerifyPointsJob;
use crate::api::jobs::verify::VerifyJob;
use crate::cli::exit::Outcome;
use crate::cli::flags::tables::InputArgs;
use crate::cli::flags::workers::WorkerArgs;
use crate::cli::messages::console::{Console, say};
use crate::cli::messages::events::{tell, verdict};
use crate::error::{Error, Result};

/// Check that SPANNER is a subgraph of GRAPH in which every edge is within the stretch
#[derive(Args)]
#[command(after_help = "\
Examples:
  spanflow verify graph.txt spanner.txt --stretch 9
  spanflow verify graph.txt spanner.txt --stretch 9 --sample 1000
  spanflow verify cities.csv network.csv --points --stretch 1.2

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
    let options = VerifyOptions::stretch(args.stretch);
    let options = match args.sample {
        Some(count) => options.with_sample(count),
        None if args.exact_mean => options.with_exact_mean(),
        None => options,
    };
    options.check()?;
    if args.graph == args.spanner && args.graph.as_os_str() == "-" {
        return Err(Error::options(
            "only one of GRAPH and SPANNER can be standard input",
        ));
    }
    let job = VerifyJob {
        graph: args.graph.clone(),
        spanner: args.spanner.clone(),
        reading: args.input.0.clone(),
        options,
        report: args.report.clone(),
    };
    let (console, cluster) = (Console::new(args.quiet), args.workers.cluster(args.quiet)?);
    let tell = |event: Event<'_>| tell(console, event);
    let finished = match job.reading.points {
        true => cluster.run(&VerifyPointsJob::new(&job)?, tell)?,
        false => cluster.run(&job, tell)?,
    };
    if finished.is_first {
        say(&verdict(&finished.output));
    }
    Ok(match finished.output.holds {
        true => Outcome::Done,
        false => Outcome::Violated,
    })
}
