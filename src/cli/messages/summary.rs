//! The last lines of a build.

use super::console::{Console, counted, grouped};
use crate::api::figures::{figure, percent};
use crate::api::jobs::report::{Method, Report, Seconds};
use crate::{Algorithm, Options};

const GREEDY_KEEPS_FEWER: &str = "note: clusters is the default for its speed; --algorithm greedy keeps fewer edges, often far fewer";

/// Tells of greedy, if clusters were used and no setting had called for them.
pub(crate) fn recommend_greedy(console: Console, options: &Options) {
    let could_be_greedy =
        options.clone().preferring(Algorithm::Greedy).algorithm() == Algorithm::Greedy;
    if could_be_greedy && options.algorithm() == Algorithm::Clusters {
        console.say(GREEDY_KEEPS_FEWER);
    }
}

pub(crate) fn summarise(console: Console, report: &Report) {
    let (kept, edges) = (report.kept, report.graph.edges);
    let share = match report.graph.space {
        Some(_) => format!(
            "{} of {} ({:.2} edges a point)",
            grouped(kept),
            counted(edges, "pair", "pairs"),
            kept as f64 / report.graph.vertices.max(1) as f64
        ),
        None => format!(
            "{} of {} ({:.1}%)",
            grouped(kept),
            counted(edges, "edge", "edges"),
            100.0 * kept as f64 / edges.max(1) as f64
        ),
    };
    console.say(&match &report.method {
        Method::Spanner {
            stretch_bound,
            algorithm,
            ..
        } => format!(
            "spanner: kept {share} at stretch at most {stretch_bound}, by {algorithm} in {}",
            counted(report.rounds.len() as u64, "round", "rounds"),
        ),
        Method::Backbone { kind } => format!("{kind} backbone: kept {share}"),
    });
    let weight = figure(report.kept_weight);
    console.say(&match report.weight_share {
        Some(share) => format!("weight: kept {weight}, {} of the total", percent(share)),
        None => format!("weight: kept {weight}"),
    });
    if let Some(rows) = report.reverse_rows {
        let rows = counted(rows, "reverse row", "reverse rows");
        console.say(&format!("both directions: kept {rows} besides"));
    }
    let Seconds { read, build, write } = report.seconds;
    let workers = counted(report.workers as u64, "worker", "workers");
    console.say(&format!(
        "time: read {read:.3} s, build {build:.3} s, write {write:.3} s, on {workers}"
    ));
}

/// What to try when clusters were the default, or kept most of the graph.
pub(crate) fn advise(console: Console, options: &Options, report: &Report) {
    let (Method::Spanner { algorithm, k, .. }, graph) = (&report.method, &report.graph) else {
        return;
    };
    if algorithm == "clusters" {
        advise_on_clusters(
            console,
            options,
            (*k, report.kept),
            (graph.vertices, graph.edges),
        );
    }
}

/// As [`advise`], for clusters that `kept` so many edges of a graph.
pub(crate) fn advise_on_clusters(
    console: Console,
    options: &Options,
    (k, kept): (Option<u64>, u64),
    (vertices, edges): (u64, u64),
) {
    if 2 * kept <= edges {
        return recommend_greedy(console, options);
    }
    console.say(if k == Some(1) {
        "note: below stretch 3, clusters keep every edge; --algorithm greedy keeps fewer edges, at any stretch"
    } else if edges < 2 * vertices {
        "note: most edges were kept, as a graph this sparse needs; --algorithm greedy keeps fewer edges if any more can go"
    } else {
        "note: most edges were kept; --algorithm greedy keeps fewer edges, as does a larger --stretch"
    });
}
