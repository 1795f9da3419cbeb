//! A verdict in words.

use super::console::counted;
use crate::spanners::verify::findings::{Coverage, Findings, NamedEdge, Violation};

pub(crate) fn describe(verdict: &Findings, (stretch, coverage): (f64, Coverage)) -> String {
    if let Some(foreign @ Violation::Foreign(..)) = &verdict.violation {
        return format!("violated: {}", explain(foreign));
    }
    let edges = |count| counted(count, "edge", "edges");
    let mut figures = format!(
        "worst stretch {:.4}, mean stretch {:.4}",
        verdict.worst_stretch, verdict.mean_stretch
    );
    if verdict.averaged < verdict.checked {
        figures += &format!(" (the mean estimated from {})", edges(verdict.averaged));
    }
    let checked = edges(verdict.checked);
    match (&verdict.violation, coverage) {
        (Some(violation), Coverage::Sample(_)) => {
            format!(
                "violated: {}; {figures} in a sample of {checked}",
                explain(violation)
            )
        }
        (Some(violation), _) => format!("violated: {}; {figures}", explain(violation)),
        (None, Coverage::Sample(_)) => {
            format!("sample only, not a proof: {checked} within stretch {stretch}; {figures}")
        }
        (None, _) => format!("verified: stretch {stretch} holds for all {checked}; {figures}"),
    }
}

pub(crate) fn explain(violation: &Violation) -> String {
    let named = |NamedEdge {
                     source,
                     target,
                     weight,
                     ..
                 }: &NamedEdge| format!("{source} {target} of weight {weight}");
    match violation {
        Violation::Foreign(edge, None) => {
            format!("the spanner's edge {} is not in the graph", named(edge))
        }
        Violation::Foreign(edge, Some(weight)) => {
            format!(
                "the spanner's edge {} has weight {weight} in the graph",
                named(edge)
            )
        }
        Violation::Stretched(edge, distance) if distance.is_infinite() => {
            format!(
                "the worst edge, {}, has no path between its ends in the spanner",
                named(edge)
            )
        }
        Violation::Stretched(edge, distance) => {
            format!(
                "the worst edge, {}, has its ends {distance} apart in the spanner",
                named(edge)
            )
        }
    }
}
