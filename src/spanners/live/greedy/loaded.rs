//! A witnessed spanner on the keys of a changing graph, for as long as that is like the graph that
//! was loaded. Its arrays, its landmark and its margin for rounding were all chosen for that one.

use differential_dataflow::consolidation::consolidate;

use super::snapshot::Snapshot;
use super::witnessed::{NeedsBuild, NumberedUpdate, WitnessedSpanner};
use crate::graph::edge::Direction;
use crate::graph::interner::Interner;
use crate::graph::weight::Weight;
use crate::paths::rounding::Rounding;
use crate::runtime::memory;
use crate::spanners::filtering::limits::Limits;
use crate::spanners::live::multigraph::{Delta, Labels, Multigraph, Update, keyed};

/// The time that loading takes for each edge, apart from finding witnesses, in units of work. It was
/// measured on random, geometric and social graphs of half a million edges.
const LOAD_WORK_PER_EDGE: u64 = 48;
/// Likewise for a load of no edges, which starts threads.
const LOAD_START: u64 = 1 << 15;
/// Vertices and edges that a graph may gain beyond doubling, so that a small one is seldom loaded.
const SLACK: usize = 64;

pub(super) struct Loaded {
    spanner: WitnessedSpanner,
    direction: Direction,
    /// Numbers the keys that have a neighbour, below the capacity.
    ids: Interner,
    capacity: usize,
    rounding: Rounding,
    /// The number of edges that were loaded.
    edges: usize,
    /// The most work for one batch.
    budget: u64,
}

impl Loaded {
    /// Also returns the whole spanner, as additions.
    pub fn new(snapshot: Snapshot) -> (Self, Vec<Update>) {
        let Snapshot {
            direction,
            stretch,
            ids,
            edges,
            kept,
        } = snapshot;
        let capacity = 2 * ids.len() + SLACK;
        let rounding = rounding_for(capacity, edges.iter().map(|&(_, weight)| weight));
        let (sizes, limits) = ((ids.len(), capacity), Limits::new(stretch, rounding));
        let spanner = WitnessedSpanner::new((&edges, direction), &kept, sizes, limits);
        let load_work = LOAD_START + LOAD_WORK_PER_EDGE * edges.len() as u64 + spanner.work();
        let loaded = Self {
            spanner,
            direction,
            ids,
            capacity,
            rounding,
            edges: edges.len(),
            budget: load_work / 2,
        };
        let additions = loaded.spanner.kept().map(|edge| loaded.by_keys((edge, 1)));
        let additions = memory::collect(additions);
        (loaded, additions)
    }

    /// The spanner's net changes for a batch, which made this `delta` to the `graph`.
    pub fn update(
        &mut self,
        (graph, labels): (&Multigraph, Labels<'_>),
        delta: &Delta,
    ) -> Result<Vec<Update>, NeedsBuild> {
        if !self.suits(graph, delta) {
            return Err(NeedsBuild);
        }
        let (mut removals, mut insertions) = (Vec::new(), Vec::new());
        for &((u, v, weight), diff) in &delta.edges {
            let mut ends = [u, v].map(|key| self.ids.intern(key));
            if diff < 0 {
                memory::push(&mut removals, ends);
                continue;
            }
            // Greedy adds up a path from the end with the smaller label.
            if !self.direction.is_directed() && labels(v) < labels(u) {
                ends.reverse();
            }
            memory::push(&mut insertions, (ends, weight.get()));
        }
        if self.ids.len() > self.capacity {
            return Err(NeedsBuild);
        }
        let updates = self.spanner.update(&removals, &insertions, self.budget)?;
        let mut updates = memory::collect(updates.into_iter().map(|update| self.by_keys(update)));
        consolidate(&mut updates);
        self.release_ids(graph, delta);
        Ok(updates)
    }

    /// Whether it is worth following a batch: the graph has neither doubled nor shrunk to a quarter, the
    /// changes are not too many for the budget, and the new weights need no wider margin for rounding.
    fn suits(&self, graph: &Multigraph, delta: &Delta) -> bool {
        let edges = graph.edge_count() as usize;
        let weights = delta.edges.iter().map(|((.., weight), _)| weight.get());
        edges <= 2 * self.edges + SLACK
            && self.edges <= 4 * edges + SLACK
            && LOAD_WORK_PER_EDGE * delta.edges.len() as u64 <= self.budget
            && rounding_for(self.capacity, weights).error <= self.rounding.error
    }

    fn by_keys(&self, ((ends, weight), diff): NumberedUpdate) -> Update {
        let weight = Weight::new(weight).expect("it came as a `Weight`");
        let ends = ends.map(|id| self.ids.key(id));
        (keyed(ends, weight, self.direction), diff)
    }

    /// Frees the ids of the vertices that a batch has left without a neighbour.
    fn release_ids(&mut self, graph: &Multigraph, delta: &Delta) {
        for &(key, [_, degree]) in &delta.degrees {
            // A vertex may have lost its last edge and gained another in one batch.
            if degree == 0
                && graph.degree(key) == 0
                && let Some(id) = self.ids.find(key)
            {
                self.ids.release(id);
            }
        }
    }
}

fn rounding_for(vertices: usize, weights: impl Iterator<Item = f64> + Clone) -> Rounding {
    let whole = weights.clone().all(|weight| weight.fract() == 0.0);
    Rounding::new(vertices, whole, weights.fold(0.0, f64::max))
}
