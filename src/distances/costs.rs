//! What each way of answering costs, and so whether an index repays its building.
//!
//! The unit is a vertex or an arc that Dijkstra's algorithm scans. Only counts are compared, never
//! times, so the same queries always take the same way.

use super::hierarchy::Hierarchy;
use crate::paths::router::RoutingGraph;

/// An upward search and its way across a core with a table. Measured on world-highways.
const UPWARD: u64 = 256;

/// A sweep gives one row this many arcs for the cost of one in a search. Measured on world-highways.
const SWEEP_ADVANTAGE: u64 = 16;

/// The vertices and arcs that each goal adds to a sweep. Measured with 1,000 goals on world-highways.
const SWEPT_PER_GOAL: u64 = 64;

/// The most searches that are tried to estimate the cost of all, and the least number of searches for
/// each that is tried.
const PROBES: usize = 16;

/// Some of `0..searches` to try, evenly spread, which add little to the cost of all.
pub(super) fn probes(searches: usize) -> impl ExactSizeIterator<Item = usize> {
    let count = (searches / PROBES).clamp(1, PROBES).min(searches);
    (0..count).map(move |probe| (2 * probe + 1) * searches / (2 * count))
}

/// The cost of building the index. In searches of the whole graph it is 64 on roads, whose mean degree
/// is 3, and grows with the square of the degree until contraction stops at once. Measured on
/// world-highways, grids, a triangulation and the spanners of the benchmark graphs.
fn building(graph: &RoutingGraph) -> u64 {
    let degree = graph.size() as f64 / graph.vertices().max(1) as f64 - 1.0;
    let ratio = (degree / 3.0).clamp(1.0, 2.0);
    (64.0 * ratio * ratio) as u64 * graph.size() as u64
}

/// Whether an index repays its building over so many searches, if each then costs `indexed`.
/// `probe` runs one of them without it, and returns its work.
pub(super) fn repays_index(
    graph: &RoutingGraph,
    searches: usize,
    indexed: u64,
    probe: impl FnMut(usize) -> u64,
) -> bool {
    let size = graph.size() as u64;
    let repays = |plain: u64| {
        let saved = plain
            .saturating_sub(indexed)
            .saturating_mul(searches as u64);
        saved > building(graph)
    };
    repays(size) && {
        let probes = probes(searches);
        let count = probes.len() as u64;
        repays(probes.map(probe).sum::<u64>() / count)
    }
}

/// The cost of a row of so many goals, by sweeps.
pub(super) fn swept_row(graph: &RoutingGraph, goals: usize) -> u64 {
    let swept = (graph.size() as u64).min(SWEPT_PER_GOAL * goals as u64);
    UPWARD + swept / SWEEP_ADVANTAGE
}

/// The cost of allocating the arrays of a plain search.
pub(super) fn preparing_search(graph: &RoutingGraph) -> u64 {
    graph.vertices() as u64 / 4
}

/// The cost of queries from one origin to so many goals, if the core turns out to be small.
pub(super) fn queries(goals: usize) -> u64 {
    UPWARD * (1 + goals as u64)
}

/// Whether queries of an `index` from one origin to so many goals beat one shared search of the graph.
pub(super) fn prefers_queries(graph: &RoutingGraph, index: &Hierarchy, goals: usize) -> bool {
    // A core without a table is searched anew for each goal.
    let crossing = match index.core.table() {
        Some(_) => 0,
        None => 2 * index.core.size() as u64,
    };
    (goals as u64).saturating_sub(1) * UPWARD + goals as u64 * crossing <= graph.size() as u64
}
