//! When all pairs must be listed, and for how many points that is done.

use crate::error::{Error, Result};
use crate::geometry::point_set::PointSet;

/// Below this stretch, cones are too narrow to close any cell.
pub(super) const LEAST_STRETCH: f64 = 1.001;

/// The most places whose pairs are listed. That takes about 600 MB.
pub(super) const MOST_LISTED: usize = 5000;

/// Fails if there are too many `places` to list their pairs.
pub(super) fn check_listing(points: &PointSet, places: usize) -> Result<()> {
    let (when, advice) = match points.space() {
        _ if places <= MOST_LISTED => return Ok(()),
        Some(_) => (
            format!("below stretch {LEAST_STRETCH}"),
            "give a greater stretch, or",
        ),
        None => (
            format!("in {} dimensions", points.dimensions()),
            "for more,",
        ),
    };
    Err(Error::input(format!(
        "{when} all pairs must be listed, which is done for up to {MOST_LISTED} distinct points, and there are \
         {places}; {advice} make a nearest-neighbour graph of the points and give that as edges"
    )))
}
