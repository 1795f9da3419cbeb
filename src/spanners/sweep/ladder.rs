//! The stretches of a sweep that was given none: round numbers, from the bottom of a ladder until little
//! is left to drop.

use super::rows::SweepRow;
use crate::graph::edge::Direction;

/// The edges beyond a forest fall about as a power of stretch − 1, so that grows by even factors.
pub(super) const WEIGHTED: &[f64] = &[1.0, 1.05, 1.1, 1.2, 1.5, 2.0, 3.0, 5.0, 10.0, 20.0];
/// At stretch 1, points keep nearly all their pairs.
pub(super) const POINTS: &[f64] = WEIGHTED.split_at(1).1;
/// Where all weights are equal, only whole stretches differ.
pub(super) const UNWEIGHTED: &[f64] = &[1.0, 2.0, 3.0, 4.0, 5.0, 7.0, 9.0, 13.0, 19.0, 29.0];
/// Clusters promise only odd stretches.
pub(super) const CLUSTERS: &[f64] = &[1.0, 3.0, 5.0, 7.0, 9.0, 13.0, 19.0, 29.0];

/// Even a graph that has nothing to drop gets enough rows to show that.
const LEAST_ROWS: usize = 7;
/// This part of a spanner's edges is little.
const LITTLE: f64 = 0.1;

/// Whether the ladder should end with these rows, for a graph whose spanning `forest` has so many edges.
pub(super) fn has_levelled(rows: &[SweepRow], forest: u64, direction: Direction) -> bool {
    let is_near = |more: u64, fewer: u64| more as f64 * (1.0 - LITTLE) <= fewer as f64;
    match rows {
        _ if rows.len() < LEAST_ROWS => false,
        // Nothing says how few arcs would do, so the last two steps must tell.
        [.., earlier, _, last] if direction.is_directed() => is_near(earlier.edges, last.edges),
        _ => rows.last().is_some_and(|last| is_near(last.edges, forest)),
    }
}
