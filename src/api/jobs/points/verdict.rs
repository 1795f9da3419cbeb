//! The verdict on a network, in the words of its points.

use std::time::Instant;

use crate::api::jobs::report::Verification;
use crate::error::Result;
use crate::geometry::labelled::LabelledPoints;
use crate::runtime::comm::Comm;
use crate::spanners::points::verify;
use crate::spanners::verify::findings::Coverage;

/// Measures a network that every worker has. The time that is reported runs from `start`.
pub(super) async fn measure(
    comm: &Comm,
    (points, network): (&LabelledPoints, &[[u32; 2]]),
    test: (f64, Coverage),
    start: Instant,
) -> Result<Verification> {
    let found = verify(comm, &points.set, network, test).await?;
    let worst = found.worst.map(|([a, b], distance)| {
        let ends = [a.min(b) as usize, a.max(b) as usize];
        let names = ends.map(|end| points.label(end).to_string());
        (names, points.set.length(ends), distance)
    });
    let violation = worst.as_ref().map(|([a, b], length, distance)| {
        let outcome = match distance.is_finite() {
            true => format!("is {distance} apart"),
            false => "has no path".to_owned(),
        };
        format!("the worst pair, {a} and {b} at distance {length}, {outcome} in the network")
    });
    Ok(Verification {
        holds: found.holds,
        worst_stretch: found.worst_stretch,
        mean_stretch: found.mean_stretch,
        checked_edges: found.checked,
        averaged_edges: found.averaged,
        worst_pair: worst.map(|(names, ..)| names),
        is_subgraph: true,
        violation: violation.filter(|_| !found.holds),
        ..unmeasured(None, test, start)
    })
}

/// The verdict on a network with an edge that is foreign to the points, for this `cause`.
pub(super) fn unmeasured(
    cause: Option<String>,
    (stretch, coverage): (f64, Coverage),
    start: Instant,
) -> Verification {
    Verification {
        holds: false,
        worst_stretch: f64::NAN,
        mean_stretch: f64::NAN,
        checked_edges: 0,
        averaged_edges: 0,
        worst_pair: None,
        seconds: start.elapsed().as_secs_f64(),
        stretch,
        is_sample: matches!(coverage, Coverage::Sample(_)),
        is_subgraph: false,
        is_of_points: true,
        violation: cause,
    }
}
