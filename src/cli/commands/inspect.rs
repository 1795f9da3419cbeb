//! `spanflow inspect`.

use std::fmt::Write;
use std::path::PathBuf;

use clap::Args;

use crate::advice::spell;
use crate::cli::exit::{Outcome, print};
use crate::cli::flags::files::InputArgs;
use crate::cli::flags::terms::term;
use crate::cli::flags::workers::WorkerArgs;
use crate::cli::launch::launch;
use crate::cli::messages::console::{as_flag, counted, grouped};
use crate::cli::messages::reading::declared;
use crate::error::Result;
use crate::graph::labels::label::Label;
use crate::io::bytes::encoding::quote;
use crate::io::bytes::listing::identity;
use crate::io::parallel::input::Input;
use crate::io::parallel::read_rows::Reading;
use crate::io::rows::lines::words::{push_label, push_number};
use crate::io::rows::spelled::SpelledEdge;
use crate::paths::components::Components;
use crate::paths::numbered::Numbered;

const FIRST_EDGES: usize = 5;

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
    let terms = || {
        let own = vec![
            term("command", Some("inspect")),
            term("input", Some(identity(&args.inputs)?)),
        ];
        Ok([own, args.input.terms()].concat())
    };
    let open = |placement| Input::open(&args.inputs, &args.input.options(), placement);
    launch(
        &args.workers,
        args.quiet,
        terms,
        open,
        async |comm, _, input| {
            let (pile, reading) = input.load(comm, None).await?;
            let first = input.first_edges(comm, FIRST_EDGES).await?;
            let graph = Numbered::of_pile(comm, pile).await?;
            let sizes = Components::sizes(comm, graph.vertices.len(), &graph.edges).await?;
            match comm.index() {
                0 => print(describe(&graph, &reading, &sizes, &first).as_bytes()),
                _ => Ok(Outcome::Done),
            }
        },
    )
}

/// `sizes` are those of the components of the vertices that the graph names.
fn describe(graph: &Numbered, reading: &Reading, sizes: &[u32], first: &[SpelledEdge]) -> String {
    let (shape, counts) = (&*reading.shape, declared(graph.counts, reading));
    let (columns, mut text) = (&shape.columns, String::new());
    let mut line = |topic: &str, value: &str| _ = writeln!(text, "{topic:12}{value}");

    let separator = shape
        .separator
        .map(|mark| format!(", separated by {}", quote(&[mark])));
    let header = match (shape.has_header, shape.format.is_divisible()) {
        (true, _) => ", with a header",
        (false, true) if !columns.named => ", without a header",
        _ => "",
    };
    line(
        "format",
        &format!(
            "{}{}{header}",
            reading.format,
            separator.unwrap_or_default()
        ),
    );
    line("columns", &columns.describe());
    let used = [
        Some(columns.source),
        Some(columns.target),
        columns.used_weight(),
    ];
    let others = (0..columns.all.len()).filter(|&column| !used.contains(&Some(column)));
    let others: Vec<String> = others.map(|column| columns.title(column)).collect();
    if !others.is_empty() {
        line("not used", &others.join(", "));
    }
    for (index, (ends, weight)) in first.iter().enumerate() {
        let mut edge = Vec::new();
        for end in ends {
            push_label(&mut edge, Label::parse(end.as_bytes()));
            edge.push(b' ');
        }
        if columns.weighted {
            push_number(&mut edge, *weight);
        }
        line(
            if index == 0 { "first edges" } else { "" },
            String::from_utf8_lossy(&edge).trim_end(),
        );
    }

    let isolated = counts.vertices - counts.connected;
    line(
        "vertices",
        &format!(
            "{}, of which {} isolated",
            grouped(counts.vertices),
            grouped(isolated)
        ),
    );
    let (loops, repeats) = (
        counted(counts.loops, "loop", "loops"),
        counted(counts.repeats, "duplicate row", "duplicate rows"),
    );
    line(
        "edges",
        &format!("{}, besides {loops} and {repeats}", grouped(counts.edges)),
    );
    let components = sizes.len() as u64 + (counts.vertices - graph.counts.vertices);
    let largest = sizes
        .iter()
        .max()
        .map_or(counts.vertices.min(1), |&size| size.into());
    let is_directed = counts.direction.is_directed();
    let kind = if is_directed {
        ", if arcs lead both ways"
    } else {
        ""
    };
    line(
        "components",
        &format!(
            "{}{kind}; the largest has {}",
            grouped(components),
            counted(largest, "vertex", "vertices")
        ),
    );
    line(
        "direction",
        match (is_directed, shape.is_directed) {
            (true, _) => "directed",
            (false, true) => "undirected, though the file is directed",
            (false, false) => "undirected",
        },
    );
    let [lightest, heaviest] = [graph.lightest, graph.heaviest].map(|weight| {
        let mut text = Vec::new();
        push_number(&mut text, weight);
        String::from_utf8_lossy(&text).into_owned()
    });
    let transformed = if reading.infinite.is_some() {
        ", as lengths"
    } else {
        ""
    };
    line(
        "weights",
        &match counts.edges {
            _ if !columns.weighted => "none".to_owned(),
            0 => "none, as there are no edges".to_owned(),
            _ => format!("{lightest} to {heaviest}{transformed}"),
        },
    );
    for notice in &reading.notices {
        line("note", &spell(notice, as_flag));
    }
    text
}
