//! `spanflow sweep`.

use std::path::PathBuf;
use std::sync::OnceLock;

use clap::Args;

use crate::api::jobs::job::Event;
use crate::api::jobs::process::print;
use crate::api::jobs::sweep::SweepJob;
use crate::api::sweep::table::{SweepTable, caption};
use crate::cli::exit::Outcome;
use crate::cli::flags::tables::{InputArgs, SweepSettings};
use crate::cli::flags::workers::WorkerArgs;
use crate::cli::messages::console::{Console, erase_progress};
use crate::cli::messages::events::tell;
use crate::error::Result;

/// Build at several stretches, and show what each keeps and how much longer distances get
#[derive(Args)]
#[command(after_help = "\
Examples:
  spanflow sweep routes.csv
  spanflow sweep routes.csv --stretch 1,1.1,1.5,2,3 -o table.csv --plot curve.svg
  spanflow sweep cities.csv --points --sources all")]
pub(crate) struct SweepArgs {
    /// Graph files or folders of them, or - for standard input
    #[arg(value_name = "GRAPH", required = true)]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    sweep: SweepSettings,
    /// Write the table here, as CSV, TSV or JSON by the extension; - is CSV on standard output
    #[arg(short, long, value_name = "OUT", help_heading = "Output")]
    output: Option<PathBuf>,
    /// Draw the edges kept and the real stretch here, as SVG
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    plot: Option<PathBuf>,
    /// Print no summary and no progress
    #[arg(short, long, help_heading = "Output")]
    quiet: bool,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    workers: WorkerArgs,
}

pub(crate) fn run(args: &SweepArgs) -> Result<Outcome> {
    let job = SweepJob::new(
        (args.inputs.clone(), args.input.0.clone()),
        args.sweep.0.clone(),
        args.output.as_deref(),
        args.plot.as_deref(),
    )?;
    let (console, cluster) = (Console::new(args.quiet), args.workers.cluster(args.quiet)?);
    let table = SweepTable::new(args.sweep.0.stretches.iter().flatten().copied());
    // The aligned table is the result, unless that is written in another form. Then it is a summary.
    let failure = OnceLock::new();
    let show = |line: String| {
        if !job.leaves_stdout_for_rows() {
            return console.say(&line);
        }
        erase_progress();
        if let Err(error) = print((line + "\n").as_bytes()) {
            failure.get_or_init(|| error);
        }
    };
    let finished = cluster.run(&job, |event| match event {
        Event::Read(..) => {
            tell(console, event);
            show(table.header());
        }
        Event::Swept(row) => show(table.line(row)),
        _ => tell(console, event),
    })?;
    if finished.is_first {
        show(caption(&finished.output));
    }
    failure.into_inner().map_or(Ok(Outcome::Done), Err)
}
