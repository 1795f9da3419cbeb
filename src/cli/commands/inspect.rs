//! `spanflow inspect`.

use std::fmt::Write;
use std::path::PathBuf;

use clap::Args;

use crate::advice::spell;
use crate::api::jobs::inspect::{InspectJob, Inspection};
use crate::api::jobs::points::inspect::{InspectPointsJob, PointInspection};
use crate::api::jobs::process::print;
use crate::cli::exit::Outcome;
use crate::cli::flags::tables::InputArgs;
use crate::cli::flags::workers::WorkerArgs;
use crate::cli::messages::console::{as_flag, counted, grouped};
use crate::cli::messages::events::in_words;
use crate::error::Result;

/// Show how a graph is read, and what it holds
#[derive(Args)]
#[command(after_help = "Example:\n  spanflow inspect routes.csv --weight miles")]
pub(crate) struct InspectArgs {
    /// Graph files or folders of them, or - for standard input
    #[arg(value_name = "GRAPH", required = true)]
    inputs: Vec<PathBuf>,
    /// Show no progress
    #[arg(short, long)]
    quiet: bool,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    workers: WorkerArgs,
}

pub(crate) fn run(args: &InspectArgs) -> Result<Outcome> {
    let job = InspectJob {
        inputs: args.inputs.clone(),
        reading: args.input.0.clone(),
    };
    let cluster = args.workers.cluster(args.quiet)?;
    if job.reading.points {
        if let Some(found) = cluster.run(&InspectPointsJob(&job), |_| ())?.output {
            print(describe_points(&found).as_bytes())?;
        }
        return Ok(Outcome::Done);
    }
    let finished = cluster.run(&job, |_| ())?;
    if finished.is_first {
        print(describe(&finished.output).as_bytes())?;
    }
    Ok(Outcome::Done)
}

fn describe_points(found: &PointInspection) -> String {
    let (reading, mut text) = (&found.reading, String::new());
    let mut line = |topic: &str, value: &str| _ = writeln!(text, "{topic:13}{value}");
    line("format", &reading.format);
    line("columns", &reading.columns);
    if !reading.unused_columns.is_empty() {
        line("not used", &reading.unused_columns.join(", "));
    }
    for (index, point) in found.first_points.iter().enumerate() {
        line(if index == 0 { "first points" } else { "" }, point);
    }
    let [points, copies] = [found.summary.vertices, found.copies].map(grouped);
    line(
        "points",
        &format!("{points}, of which {copies} in the place of an earlier one"),
    );
    line("pairs", &grouped(found.summary.edges));
    if let Some(space) = &found.summary.space {
        line("metric", &in_words(space));
    }
    for (axis, [least, most]) in &found.ranges {
        line(axis, &format!("{least} to {most}"));
    }
    for notice in &reading.notices {
        line("note", &spell(notice, as_flag));
    }
    text
}

fn describe(found: &Inspection) -> String {
    let (graph, mut text) = (&found.graph, String::new());
    let mut line = |topic: &str, value: &str| _ = writeln!(text, "{topic:12}{value}");
    line("format", &found.format);
    line("columns", &found.columns);
    if !found.unused_columns.is_empty() {
        line("not used", &found.unused_columns.join(", "));
    }
    for (index, edge) in found.first_edges.iter().enumerate() {
        line(if index == 0 { "first edges" } else { "" }, edge);
    }
    let [vertices, isolated, edges, components] = [
        graph.vertices,
        found.isolated,
        graph.edges,
        found.components,
    ]
    .map(grouped);
    line(
        "vertices",
        &format!("{vertices}, of which {isolated} isolated"),
    );
    let loops = counted(graph.loops, "loop", "loops");
    let repeats = counted(graph.duplicates, "duplicate row", "duplicate rows");
    line("edges", &format!("{edges}, besides {loops} and {repeats}"));
    let (kind, direction) = match (graph.directed, found.is_file_directed) {
        (true, _) => (", if arcs lead both ways", "directed"),
        (false, true) => ("", "undirected, though the file is directed"),
        (false, false) => ("", "undirected"),
    };
    let largest = counted(found.largest_component, "vertex", "vertices");
    line(
        "components",
        &format!("{components}{kind}; the largest has {largest}"),
    );
    line("direction", direction);
    let weights = match &found.weights {
        None => "none".to_owned(),
        Some(_) if graph.edges == 0 => "none, as there are no edges".to_owned(),
        Some([least, most]) if graph.infinite_lengths.is_some() => {
            format!("{least} to {most}, as lengths")
        }
        Some([least, most]) => format!("{least} to {most}"),
    };
    line("weights", &weights);
    for notice in &graph.notices {
        line("note", &spell(notice, as_flag));
    }
    text
}
