//! `spanflow backbone`.

use std::path::PathBuf;

use clap::Args;

use crate::BackboneKind;
use crate::api::jobs::job::WriteOptions;
use crate::api::pipeline::Task;
use crate::cli::exit::Outcome;
use crate::cli::flags::build::JobArgs;
use crate::cli::flags::output::{DetourArgs, OutputArgs};
use crate::cli::flags::points::{hide_if_for_points, refuse_points};
use crate::cli::flags::tables::{AblationArgs, RowArgs};
use crate::cli::messages::console::Console;
use crate::cli::messages::events::tell;
use crate::cli::messages::summary::summarise;
use crate::error::{Error, Result};

/// Keep every edge that is a shortest path between its ends, so that no distance changes
#[derive(Args)]
#[command(mut_args = hide_if_for_points, after_help = "\
Examples:
  spanflow backbone routes.csv -o backbone.csv
  spanflow backbone contacts.csv --transform proximity --distortion -o all.csv
  spanflow backbone flows.txt --directed --transform inverse --kind ultrametric")]
pub(crate) struct BackboneArgs {
    /// Graph files or folders of them, or - for standard input
    #[arg(value_name = "GRAPH", required = true)]
    inputs: Vec<PathBuf>,
    /// How a path is measured
    #[arg(long, default_value = "metric")]
    kind: BackboneKind,
    #[command(flatten)]
    output: OutputArgs,
    /// Write all edges, each with the distance between its ends and its weight over that distance
    #[arg(long, help_heading = "Output")]
    distortion: bool,
    #[command(flatten)]
    rows: RowArgs,
    #[command(flatten)]
    detours: DetourArgs,
    /// Have each process write its own share of OUT
    #[arg(long, requires = "output", help_heading = "Output")]
    parts: bool,
    #[command(flatten)]
    ablation: AblationArgs,
    #[command(flatten)]
    job: JobArgs,
}

pub(crate) fn run(args: &BackboneArgs) -> Result<Outcome> {
    refuse_points(
        &args.job.input.0,
        "does not apply to backbone: a straight line is always a shortest path, so the metric \
         backbone of points is all their pairs; build a spanner of them, such as with --stretch 1.1",
    )?;
    if args.job.verify && args.kind != BackboneKind::Metric {
        return Err(Error::options(
            "--verify adds up the weights of a path, so it is for the metric backbone",
        ));
    }
    let mut task = Task::backbone(args.kind);
    task.distortion = args.distortion;
    task.options.both_directions = args.rows.0.both_directions;
    task.options.accelerators = args.ablation.0.accelerators;
    let job = args.job.job(args.inputs.clone(), task)?;
    let mut job = job.with_detours(args.detours.detours.clone());
    job.output = Some(WriteOptions {
        distortion: args.distortion,
        ..args.output.options(args.parts)
    });
    let (console, cluster) = (
        Console::new(args.job.quiet),
        args.job.workers.cluster(args.job.quiet)?,
    );
    let finished = cluster.run(&job, |event| tell(console, event))?;
    if finished.is_first {
        summarise(console, &finished.output);
    }
    Ok(Outcome::Done)
}
