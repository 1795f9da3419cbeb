//! `spanflow backbone`.

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use serde::Serialize;

use crate::api::annotations::Annotations;
use crate::cli::exit::Outcome;
use crate::cli::flags::ablation::AblationArgs;
use crate::cli::flags::files::{DetourArgs, InputArgs, OutputArgs};
use crate::cli::flags::terms::{name_of, term};
use crate::cli::flags::workers::WorkerArgs;
use crate::cli::job::insist;
use crate::cli::launch::launch;
use crate::cli::messages::console::Console;
use crate::cli::messages::reading::describe;
use crate::cli::messages::report::{GraphCounts, Seconds, Verification, write_json};
use crate::error::{Error, Result};
use crate::io::bytes::listing::identity;
use crate::io::bytes::output::Output;
use crate::io::options::WriteOptions;
use crate::io::parallel::input::Input;
use crate::io::parallel::stripe_owners::Placement;
use crate::paths::numbered::Numbered;
use crate::runtime::comm::Comm;
use crate::spanners::backbone::{BackboneKind, build};
use crate::spanners::detours::{Parted, Promise};
use crate::spanners::meter::Round;

/// Keep every edge that is a shortest path between its ends, so that no distance changes
#[derive(Args)]
#[command(after_help = "\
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
    detours: DetourArgs,
    /// Have each process write its own share of OUT
    #[arg(long, requires = "output", help_heading = "Output")]
    parts: bool,
    /// Write counts, times and each round's figures here, as JSON
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    report: Option<PathBuf>,
    /// Check that no distance has grown before writing a metric backbone
    #[arg(long, help_heading = "Output")]
    verify: bool,
    /// Print no summary and no progress
    #[arg(short, long, help_heading = "Output")]
    quiet: bool,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    ablation: AblationArgs,
    #[command(flatten)]
    workers: WorkerArgs,
}

#[derive(Serialize)]
struct Report {
    #[serde(flatten)]
    graph: GraphCounts,
    kept: u64,
    kind: String,
    workers: usize,
    seconds: Seconds,
    rounds: Vec<Round>,
    #[serde(skip_serializing_if = "Option::is_none")]
    verification: Option<Verification>,
}

pub(crate) fn run(args: &BackboneArgs) -> Result<Outcome> {
    if args.verify && args.kind != BackboneKind::Metric {
        return Err(Error::options(
            "--verify adds up the weights of a path, so it is for the metric backbone",
        ));
    }
    let output = WriteOptions {
        distortion: args.distortion,
        ..args.output.options(args.parts)
    };
    let terms = || {
        let own = vec![
            term("command", Some("backbone")),
            term("input", Some(identity(&args.inputs)?)),
            term("--kind", Some(name_of(&args.kind))),
            term("--distortion", args.distortion.then_some("given")),
            term("--verify", args.verify.then_some("given")),
            term("--parts", args.parts.then_some("given")),
            term("--output-format", output.format.as_ref().map(name_of)),
        ];
        Ok([
            own,
            args.detours.terms(),
            args.input.terms(),
            args.ablation.terms(),
        ]
        .concat())
    };
    let open = |placement: Placement| {
        args.report
            .as_deref()
            .filter(|_| placement.process == 0)
            .map_or(Ok(()), Output::check)?;
        args.detours.check(Some(&output), placement)?;
        let since = Instant::now();
        let input = Input::open(&args.inputs, &args.input.options(), placement)?;
        input.check_output(&output).map(|()| (input, since))
    };
    launch(
        &args.workers,
        args.quiet,
        terms,
        open,
        async |comm, _, (input, since)| {
            if args.parts {
                input.check_parts(comm, &output).await?;
            }
            let report = work(comm, args, (input, *since), &output).await?;
            let console = Console::new(comm, args.quiet);
            console.say(&format!(
                "{} backbone: kept {}",
                report.kind,
                report.graph.share(report.kept)
            ));
            console.say(&report.seconds.describe(report.workers));
            if let Some(path) = args.report.as_deref().filter(|_| comm.index() == 0) {
                write_json(path, &report)?;
            }
            Ok(Outcome::Done)
        },
    )
}

async fn work(
    comm: &Comm,
    args: &BackboneArgs,
    (input, mut since): (&Input, Instant),
    output: &WriteOptions,
) -> Result<Report> {
    let mut lap = || {
        std::mem::replace(&mut since, Instant::now())
            .elapsed()
            .as_secs_f64()
    };
    let console = Console::new(comm, args.quiet);
    let (pile, reading) = input.load(comm, None).await?;
    let graph = Numbered::of_pile(comm, pile).await?;
    let (counts, read) = (graph.counts, lap());
    describe(console, "graph", counts, &reading);

    let mut annotations = Annotations::wanting(args.detours.detours.is_some(), args.distortion);
    let spare = (args.verify || annotations.are_wanted()).then(|| graph.clone());
    let (kept, rounds) = build(
        comm,
        graph,
        (args.kind, input.transform()),
        args.ablation.accelerators(),
    )
    .await?;
    let (mut build, mut verification) = (lap(), None);
    if let Some(graph) = spare {
        let mut parted = Parted::new(comm, graph, kept.clone()).await?;
        annotations
            .fill(comm, &parted, Promise::Backbone(args.kind))
            .await?;
        build += lap();
        if args.verify {
            verification = Some(insist(comm, console, &mut parted, 1.0).await?);
        }
    }

    lap();
    let notices = match annotations.distortions {
        Some(notes) => {
            input
                .write_distortions(comm, &reading, notes, output)
                .await?
        }
        None => input.write(comm, &reading, kept, output).await?,
    };
    console.note(&notices);
    if let Some((notes, path)) = annotations.detours.zip(args.detours.detours.as_deref()) {
        input.write_notes(comm, &reading, notes, path).await?;
    }
    Ok(Report {
        graph: GraphCounts::new(counts, &reading),
        kept: rounds.iter().map(|round| round.kept).sum(),
        kind: name_of(&args.kind),
        workers: comm.peers(),
        seconds: Seconds {
            read,
            build,
            write: lap(),
        },
        rounds,
        verification,
    })
}
