//! The core: the vertices that contraction left, and the ways across them.
//!
//! A small core, as on roads, has a table of all its distances, and crossing it takes a few look-ups
//! (as in transit-node routing). A large one, as on random graphs, is searched: from both ends for a
//! pair, and by sweeps of all lanes at once for rows.

use std::cell::RefCell;
use std::sync::Arc;

use super::arcs::{Sides, opposite};
use super::lanes::{LANES, Label, Labels, lower_by_row, sweep_until_stable};
use super::ranked::RankedGraph;
use crate::error::Result;
use crate::graph::edge::Direction;
use crate::paths::adjacency::neighbors::FORWARD;
use crate::paths::router::{Router, RoutingGraph};
use crate::runtime::memory;
use crate::runtime::team::Team;

/// Sweeps give way to a search for each lane once they have scanned the core this many times, which
/// is about what those searches cost.
const MOST_PASSES: usize = 4 * LANES;

/// A table has at most this many distances for each vertex and arc of the graph. On roads that is
/// about 45 bytes an edge.
const CELLS_PER_SIZE: usize = 2;

/// The mean degree up to which a core may have the largest table. A denser one must be smaller.
const MOST_TABLE_DEGREE: usize = 64;

/// Up to this many entries, looking all pairs up is quicker than thinning them. Roads have fewer.
const FEW_ENTRIES: usize = 16;

/// Whether a core of so many vertices and arcs gets a table, in the index of a graph of `graph_size`
/// vertices and arcs. The table's memory and the time to fill it are both linear in that size.
pub(super) fn fits_a_table(vertices: usize, arcs: usize, graph_size: usize) -> bool {
    let cells = CELLS_PER_SIZE * graph_size;
    vertices.saturating_mul(vertices) <= cells
        && vertices.saturating_mul(arcs) <= cells.saturating_mul(MOST_TABLE_DEGREE)
}

/// Where a search entered the core, and at what distance; nearest first.
pub(super) type Entries<'a> = &'a [(u32, f64)];

pub(super) struct Core {
    graph: Arc<RoutingGraph>,
    /// On each side, a row for each vertex with its distance to each other.
    table: Option<Sides<Vec<f64>>>,
}

impl Core {
    /// The core of `ranked`, with a `table` that was made for it or without one.
    pub fn new(ranked: &RankedGraph, table: Option<Sides<Vec<f64>>>) -> Self {
        let is_directed = ranked.up.is_directed();
        let edges = (0..ranked.core as u32).flat_map(|tail| {
            (ranked.up[FORWARD].of(tail).iter())
                .filter(move |arc| is_directed || tail < arc.vertex)
                .map(move |arc| ([tail, arc.vertex], arc.weight))
        });
        let graph = RoutingGraph::new(ranked.core, edges, Direction::of(is_directed));
        Self {
            graph: Arc::new(graph),
            table,
        }
    }

    /// The core of `ranked`. If it fits a table, the team's threads fill that.
    pub async fn build(team: &Team, ranked: &RankedGraph, graph_size: usize) -> Result<Arc<Self>> {
        let (core, size) = (team.share(|| Self::new(ranked, None)).await?, ranked.core);
        let has_table = fits_a_table(size, ranked.up[FORWARD].arcs_before(size), graph_size);
        let scratch = RefCell::new((CoreSearch::default(), Labels::default()));
        let rows_of = |batch: usize| {
            let (search, labels) = &mut *scratch.borrow_mut();
            let labels = labels.take::<LANES>(size);
            let starts = batch * LANES..size.min((batch + 1) * LANES);
            let starts: Vec<_> = starts.map(|start| vec![(start as u32, 0.0)]).collect();
            search.spread(ranked, &core, FORWARD, &starts, labels);
            let row = |lane| labels.iter().map(move |label| label[lane]);
            (0..starts.len()).flat_map(row).collect::<Vec<f64>>()
        };
        let batches = if has_table { size.div_ceil(LANES) } else { 0 };
        let batches = team.divide(batches, rows_of).await?;
        let cell = |row: usize, column: usize| batches[row / LANES][row % LANES * size + column];
        let table = |side| {
            let mut table = memory::with_capacity(size * size);
            for row in 0..size {
                table.extend((0..size).map(|column| match side {
                    FORWARD => cell(row, column),
                    _ => cell(column, row),
                }));
            }
            table
        };
        Ok(team.common(|| Self {
            graph: core.graph.clone(),
            table: has_table.then(|| Sides::new(ranked.up.is_directed(), table)),
        }))
    }

    pub fn table(&self) -> Option<&Sides<Vec<f64>>> {
        self.table.as_ref()
    }

    /// Vertices and arcs.
    pub fn size(&self) -> usize {
        self.graph.size()
    }

    fn row(&self, side: usize, vertex: u32) -> Option<&[f64]> {
        let size = self.graph.vertices();
        Some(&self.table.as_ref()?[side][vertex as usize * size..][..size])
    }

    /// The entries that the table cannot reach as quickly by way of an earlier one.
    fn undominated<'a>(
        &self,
        side: usize,
        entries: Entries<'a>,
        kept: &'a mut Vec<(u32, f64)>,
    ) -> Entries<'a> {
        if entries.len() <= FEW_ENTRIES {
            return entries;
        }
        kept.clear();
        for &(entry, distance) in entries {
            let is_as_quick = |&(earlier, before): &(u32, f64)| {
                (self.row(side, earlier))
                    .is_some_and(|row| before + row[entry as usize] <= distance)
            };
            if !kept.iter().any(is_as_quick) {
                kept.push((entry, distance));
            }
        }
        kept
    }
}

/// One thread's memory for crossing a core.
#[derive(Default)]
pub(super) struct CoreSearch {
    router: Option<Router>,
    row: Vec<f64>,
    pending: Vec<bool>,
    /// The entries and the exits that a crossing looks up.
    useful: [Vec<(u32, f64)>; 2],
    /// Sweeps did not become stable in time, so they are not tried again.
    has_given_up: bool,
    /// Where the last crossing entered and left the core, if the table told its length.
    looked_up: Option<[u32; 2]>,
}

impl CoreSearch {
    fn router(&mut self, core: &Core) -> &mut Router {
        (self.router).get_or_insert_with(|| Router::new(&core.graph, true))
    }

    /// Gives each vertex of the core its label, with a lane for each of the `searches`.
    pub fn spread<const L: usize>(
        &mut self,
        ranked: &RankedGraph,
        core: &Core,
        side: usize,
        searches: &[Vec<(u32, f64)>],
        labels: &mut [Label<L>],
    ) {
        let may_sweep = L > 1 && core.table.is_none() && !self.has_given_up;
        if may_sweep && self.sweep(ranked, core, side, searches, labels) {
            return;
        }
        self.has_given_up |= may_sweep;
        for (lane, entries) in searches.iter().enumerate() {
            self.fill_row(core, side, entries);
            for (label, &distance) in labels.iter_mut().zip(&self.row) {
                label[lane] = distance;
            }
        }
    }

    fn sweep<const L: usize>(
        &mut self,
        ranked: &RankedGraph,
        core: &Core,
        side: usize,
        searches: &[Vec<(u32, f64)>],
        labels: &mut [Label<L>],
    ) -> bool {
        let (leaving, entering) = (&ranked.up[side], &ranked.up[opposite(side)]);
        labels.fill([f64::INFINITY; L]);
        self.pending.clear();
        self.pending.resize(labels.len(), false);
        for (lane, entries) in searches.iter().enumerate() {
            for &(entry, distance) in entries {
                labels[entry as usize][lane] = distance;
                for arc in leaving.of(entry) {
                    self.pending[arc.vertex as usize] = true;
                }
            }
        }
        let budget = MOST_PASSES * core.size();
        sweep_until_stable(labels, entering, leaving, &mut self.pending, budget)
    }

    /// Finds one search's distance to each vertex of the core.
    fn fill_row(&mut self, core: &Core, side: usize, entries: Entries<'_>) {
        let mut row = std::mem::take(&mut self.row);
        row.clear();
        row.resize(core.graph.vertices(), f64::INFINITY);
        if core.table.is_some() {
            for &(entry, distance) in entries {
                // An entry that is as near by way of an earlier one adds nothing.
                if let Some(onward) = core.row(side, entry)
                    && distance < row[entry as usize]
                {
                    lower_by_row(&mut row, distance, onward);
                }
            }
        } else {
            let router = self.router(core);
            router.start(side, entries.iter().copied(), f64::INFINITY);
            router.exhaust(u64::MAX);
            for (distance, vertex) in row.iter_mut().zip(0..) {
                *distance = router.search().distance(vertex);
            }
        }
        self.row = row;
    }

    /// The length of the best path that enters the core at one of `entries` and leaves it at one of
    /// `exits`, if that is below `bound`.
    pub fn cross(
        &mut self,
        core: &Core,
        side: usize,
        [entries, exits]: [Entries<'_>; 2],
        bound: f64,
    ) -> Option<f64> {
        self.looked_up = None;
        if entries.first()?.1 + exits.first()?.1 >= bound {
            return None;
        }
        let mut best = bound;
        if core.table.is_some() {
            let [useful_entries, useful_exits] = &mut self.useful;
            let entries = core.undominated(side, entries, useful_entries);
            let exits = core.undominated(opposite(side), exits, useful_exits);
            for &(entry, before) in entries {
                let row = core.row(side, entry)?;
                for &(exit, after) in exits {
                    let length = before + row[exit as usize] + after;
                    if length < best {
                        (best, self.looked_up) = (length, Some([entry, exit]));
                    }
                }
            }
        } else {
            let router = self.router(core);
            router.start(side, entries.iter().copied(), f64::INFINITY);
            best = router.measure_beyond(exits.iter().copied(), bound);
        }
        (best < bound).then_some(best)
    }

    /// The positions along the core's part of the path that [`Self::cross`] last found.
    pub fn last_crossing(&mut self, core: &Core, side: usize) -> Vec<u32> {
        let looked_up = self.looked_up;
        let router = self.router(core);
        if let Some([entry, exit]) = looked_up {
            router.start(side, [(entry, 0.0)], f64::INFINITY);
            router.measure(exit, 0);
        }
        router.search().measured_route()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::distances::arcs::{ArcLists, IndexArc, NO_VERTEX};

    #[test]
    fn a_core_that_sweeps_are_slow_to_settle_is_searched() {
        // A path that goes to and fro between the two halves of the order: a pass follows one edge.
        let count = 4000;
        let at = |step: u32| step / 2 + step % 2 * (count / 2);
        let arcs = (1..count).flat_map(|step| [[step - 1, step], [step, step - 1]]);
        let arcs = arcs.map(|[tail, head]| {
            let (weight, vertex, middle) = (1.0, at(head), NO_VERTEX);
            (
                at(tail),
                IndexArc {
                    weight,
                    vertex,
                    middle,
                },
            )
        });
        let ranked = RankedGraph {
            ids: (0..count).collect(),
            positions: (0..count).collect(),
            core: count as usize,
            up: Sides::new(false, |_| ArcLists::grouped(count as usize, arcs.clone())),
        };
        let (mut search, mut labels) = (CoreSearch::default(), vec![[0.0; 2]; count as usize]);
        let starts = [vec![(at(0), 0.0)], vec![(at(10), 0.5)]];
        search.spread(
            &ranked,
            &Core::new(&ranked, None),
            FORWARD,
            &starts,
            &mut labels,
        );
        assert!(search.has_given_up);
        for step in 0..count {
            let expected = [f64::from(step), f64::from(step.abs_diff(10)) + 0.5];
            assert_eq!(labels[at(step) as usize], expected);
        }
    }
}
