//! A job's events, in words.

use super::console::{Console, counted, grouped, warn};
use crate::api::jobs::job::Event;
use crate::api::jobs::report::{GraphSummary, Space, Verification};
use crate::{Algorithm, Options};

pub(crate) fn tell(console: Console, event: Event<'_>) {
    match event {
        Event::Started | Event::Swept(_) => {}
        Event::Warning(warning) => warn(warning),
        Event::Read(what, graph) => describe(console, what, graph),
        Event::Round(number, round) => console.say(&format!(
            "round {number}, epoch {}: {}, {}, kept {}",
            round.epoch,
            counted(round.clusters, "cluster", "clusters"),
            counted(round.live_edges, "live edge", "live edges"),
            grouped(round.kept),
        )),
        Event::Verified(verification) => console.say(&verdict(verification)),
        Event::Answering(stretch) => console.say(&format!(
            "distances: each is at least the true distance, and at most {stretch} times it"
        )),
        Event::Notices(notices) => console.note(notices),
    }
}

/// As [`tell`], for a job that builds a spanner with these options.
pub(crate) fn tell_of_build(console: Console, options: &Options, event: Event<'_>) {
    let is_greedy = options.algorithm() == Algorithm::Greedy;
    match event {
        // They are many, and say little.
        Event::Round(..) if is_greedy => {}
        Event::Read(_, graph) if graph.space.is_none() => {
            tell(console, event);
            if options.directed() {
                console.say("note: a directed spanner has no size bound; some graphs need every edge at any stretch");
            } else if is_greedy && options.algorithm.is_none() && options.needs_greedy().is_none() {
                console.say("note: using greedy, as below stretch 3 clusters would keep every edge; --algorithm overrules this");
            }
        }
        _ => tell(console, event),
    }
}

/// Tells the user what was read, and how.
pub(crate) fn describe(console: Console, what: &str, graph: &GraphSummary) {
    if let Some(space) = &graph.space {
        let (points, space) = (grouped(graph.vertices), in_words(space));
        console.say(&format!(
            "{what}: {points}, {space} ({})",
            graph.description
        ));
        return console.note(&graph.notices);
    }
    console.say(&format!(
        "{what}: {}, {}; ignored {} and {} ({})",
        counted(graph.vertices, "vertex", "vertices"),
        counted(graph.edges, "edge", "edges"),
        counted(graph.loops, "loop", "loops"),
        counted(graph.duplicates, "duplicate row", "duplicate rows"),
        graph.description,
    ));
    console.note(&graph.notices);
}

/// How the distances between points are measured.
pub(crate) fn in_words(space: &Space) -> String {
    let dimensions = counted(space.dimensions as u64, "dimension", "dimensions");
    match space.metric.as_str() {
        "sphere" => "on the sphere, with lengths in kilometres".to_owned(),
        _ => format!("Euclidean in {dimensions}"),
    }
}

pub(crate) fn verdict(found: &Verification) -> String {
    let edges = |count| match found.is_of_points {
        true => counted(count, "pair", "pairs"),
        false => counted(count, "edge", "edges"),
    };
    // A violation names the pair itself.
    let worst = found.worst_pair.as_ref().filter(|_| found.holds);
    let worst = worst.map_or(String::new(), |[a, b]| format!(" between {a} and {b}"));
    let mut figures = format!(
        "worst stretch {:.4}{worst}, mean stretch {:.4}",
        found.worst_stretch, found.mean_stretch
    );
    if found.averaged_edges < found.checked_edges {
        figures += &format!(" (the mean estimated from {})", edges(found.averaged_edges));
    }
    let (checked, stretch) = (edges(found.checked_edges), found.stretch);
    match (&found.violation, found.is_sample) {
        (Some(cause), _) if !found.is_subgraph => format!("violated: {cause}"),
        (Some(cause), true) => format!("violated: {cause}; {figures} in a sample of {checked}"),
        (Some(cause), false) => format!("violated: {cause}; {figures}"),
        (None, true) => {
            format!("sample only, not a proof: {checked} within stretch {stretch}; {figures}")
        }
        (None, false) => format!("verified: stretch {stretch} holds for all {checked}; {figures}"),
    }
}
