//! A landmark as a witness: one tree of shortest paths in the spanner serves every edge whose ends are
//! within its limit by way of the tree's root. In a graph of small diameter, that is most edges.
//!
//! Such an edge needs no search and no stored path. When a vertex's distance rises, its edges are
//! checked again, by one addition each.

use super::dependents::DependentLists;
use super::edge_table::{EdgeId, EdgeTable, Entry, Status};
use crate::paths::adjacency::lists::AdjacencyLists;
use crate::paths::adjacency::neighbors::{Adjacency, BACKWARD, FORWARD};
use crate::paths::changing_tree::ChangingTree;
use crate::runtime::memory;
use crate::spanners::filtering::limits::Limits;

/// A landmark must span an edge for every so many vertices. Where it spans fewer, as on a road map,
/// its tree is deep and costly to repair, and saves few searches.
const VERTICES_PER_EDGE_SPANNED: usize = 8;

pub(super) struct Landmark {
    /// That of paths from the root and, in a directed graph, that of paths to it.
    trees: Vec<ChangingTree>,
    limits: Limits,
    /// For each vertex, its edges that the landmark is the witness of.
    dependents: DependentLists,
    /// Entries of those lists that were checked again.
    checks: u64,
}

impl Landmark {
    /// The one of the first `vertices` that has the greatest degree, if it spans enough of the
    /// undecided edges. Those are then dropped.
    pub fn choose(
        (spanner, vertices): (&AdjacencyLists<u32>, usize),
        edges: &mut EdgeTable,
        limits: Limits,
    ) -> Option<Self> {
        let degree =
            |&root: &u32| (spanner.degree(FORWARD, root)).min(spanner.degree(BACKWARD, root));
        let root = (0..vertices as u32).max_by_key(degree)?;
        let tree = |side| ChangingTree::new(spanner, root, side);
        let mut landmark = Self {
            trees: spanner.index().sides().map(tree).collect(),
            limits,
            dependents: DependentLists::default(),
            checks: 0,
        };
        let undecided = edges.with_status(Status::Undecided);
        let spanned = memory::collect(undecided.filter(|&id| landmark.spans(&edges[id])));
        if spanned.len() * VERTICES_PER_EDGE_SPANNED < vertices {
            return None;
        }
        for id in spanned {
            landmark.drop_edge(id, edges);
        }
        Some(landmark)
    }

    #[inline]
    pub fn spans(&self, edge: &Entry) -> bool {
        let (from_root, to_root) = (&self.trees[0], &self.trees[self.trees.len() - 1]);
        to_root.distance(edge.ends[0]) + from_root.distance(edge.ends[1])
            <= self.limits.of(edge.weight).surely
    }

    /// Drops an edge that it spans.
    pub fn drop_edge(&mut self, id: EdgeId, edges: &mut EdgeTable) {
        debug_assert!(self.spans(&edges[id]));
        let dependent = edges.drop_edge(id);
        for end in edges[id].ends {
            self.dependents.push(end, dependent, edges);
        }
    }

    /// Follows an edge that the `spanner` has just gained. No repair may be due.
    pub fn insert(&mut self, spanner: &AdjacencyLists<u32>, id: EdgeId, edge: &Entry) {
        for tree in &mut self.trees {
            tree.insert(spanner, edge.ends, edge.weight, id);
        }
    }

    /// Notes an edge that the spanner has lost. A repair is then due.
    pub fn remove(&mut self, id: EdgeId, edge: &Entry) {
        for tree in &mut self.trees {
            tree.remove(edge.ends, id);
        }
    }

    /// Repairs the trees, and returns the edges that it no longer spans, some more than once.
    pub fn repair(&mut self, spanner: &AdjacencyLists<u32>, edges: &EdgeTable) -> Vec<EdgeId> {
        let (mut risen, mut lost) = (Vec::new(), Vec::new());
        for tree in &mut self.trees {
            tree.repair(spanner, &mut risen);
        }
        for vertex in risen {
            let dependents = self.dependents.get(vertex);
            self.checks += dependents.len() as u64;
            let current = (dependents.iter()).filter(|&&dependent| edges.is_current(dependent));
            let ids = current.map(|dependent| dependent.edge);
            memory::extend(&mut lost, ids.filter(|&id| !self.spans(&edges[id])));
        }
        lost
    }

    /// Vertices, arcs and dependents scanned so far.
    pub fn work(&self) -> u64 {
        self.checks + self.trees.iter().map(|tree| tree.work).sum::<u64>()
    }
}
