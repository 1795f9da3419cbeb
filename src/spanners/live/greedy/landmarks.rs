//! Landmarks as witnesses: one tree of shortest paths in the spanner serves every edge whose ends are
//! within its limit by way of the tree's root. In a graph of small diameter, that is most edges.
//!
//! Such an edge needs no search and no stored path. When a vertex's distance rises, its edges are
//! checked again, by one addition for each landmark.

use std::cmp::Reverse;

use super::dependents::DependentLists;
use super::edge_table::{EdgeId, EdgeTable, Entry, Status};
use crate::paths::adjacency::lists::AdjacencyLists;
use crate::paths::adjacency::neighbors::{Adjacency, BACKWARD, FORWARD};
use crate::paths::changing_tree::ChangingTree;
use crate::runtime::memory;
use crate::spanners::filtering::limits::Limits;

/// Each landmark adds to the cost of every change to the spanner, and serves fewer edges than the last.
const MAX_LANDMARKS: usize = 4;
/// A landmark must serve an edge for every so many vertices, or its tree costs more than it saves.
const VERTICES_PER_EDGE_SERVED: usize = 8;

/// The tree of paths from a root and, in a directed graph, that of paths to it.
struct Landmark(Vec<ChangingTree>);

impl Landmark {
    fn new(spanner: &AdjacencyLists<u32>, root: u32) -> Self {
        let tree = |side| ChangingTree::new(spanner, root, side);
        Self(spanner.index().sides().map(tree).collect())
    }

    #[inline]
    fn spans(&self, edge: &Entry, limits: Limits) -> bool {
        let (from_root, to_root) = (&self.0[0], &self.0[self.0.len() - 1]);
        to_root.distance(edge.ends[0]) + from_root.distance(edge.ends[1])
            <= limits.of(edge.weight).surely
    }
}

pub(super) struct LandmarkWitnesses {
    landmarks: Vec<Landmark>,
    limits: Limits,
    /// For each vertex, its edges that a landmark is the witness of.
    dependents: DependentLists,
    /// Entries of those lists that were checked again.
    checks: u64,
}

impl LandmarkWitnesses {
    /// Takes the `vertices` of the greatest degree as landmarks, for as long as they pay, and drops
    /// the undecided edges that they span.
    pub fn choose(
        (spanner, vertices): (&AdjacencyLists<u32>, usize),
        edges: &mut EdgeTable,
        limits: Limits,
    ) -> Self {
        let mut chosen = Self {
            landmarks: Vec::new(),
            limits,
            dependents: DependentLists::default(),
            checks: 0,
        };
        let degree = |root| (spanner.degree(FORWARD, root)).min(spanner.degree(BACKWARD, root));
        let mut roots = memory::collect(0..vertices as u32);
        roots.sort_unstable_by_key(|&root| (Reverse(degree(root)), root));
        for root in roots.into_iter().take(MAX_LANDMARKS) {
            let landmark = Landmark::new(spanner, root);
            let undecided = edges.with_status(Status::Undecided);
            let served =
                memory::collect(undecided.filter(|&id| landmark.spans(&edges[id], limits)));
            if served.len() * VERTICES_PER_EDGE_SERVED < vertices {
                break;
            }
            chosen.landmarks.push(landmark);
            served
                .into_iter()
                .for_each(|id| chosen.drop_edge(id, edges));
        }
        chosen
    }

    #[inline]
    pub fn spans(&self, edge: &Entry) -> bool {
        (self.landmarks.iter()).any(|landmark| landmark.spans(edge, self.limits))
    }

    /// Drops an edge that it spans.
    pub fn drop_edge(&mut self, id: EdgeId, edges: &mut EdgeTable) {
        let dependent = edges.drop_edge(id);
        for end in edges[id].ends {
            self.dependents.push(end, dependent, edges);
        }
    }

    fn trees(&mut self) -> impl Iterator<Item = &mut ChangingTree> {
        (self.landmarks.iter_mut()).flat_map(|landmark| &mut landmark.0)
    }

    /// Follows an edge that the `spanner` has just gained. No repair may be due.
    pub fn insert(&mut self, spanner: &AdjacencyLists<u32>, id: EdgeId, edge: &Entry) {
        (self.trees()).for_each(|tree| tree.insert(spanner, edge.ends, edge.weight, id));
    }

    /// Notes an edge that the spanner has lost. A repair is then due.
    pub fn remove(&mut self, id: EdgeId, edge: &Entry) {
        self.trees().for_each(|tree| tree.remove(edge.ends, id));
    }

    /// Repairs the trees, and returns the edges that they no longer span, some of them twice.
    pub fn repair(&mut self, spanner: &AdjacencyLists<u32>, edges: &EdgeTable) -> Vec<EdgeId> {
        let mut risen = Vec::new();
        (self.trees()).for_each(|tree| tree.repair(spanner, &mut risen));
        risen.sort_unstable();
        risen.dedup();
        let mut lost = Vec::new();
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
        let trees = self.landmarks.iter().flat_map(|landmark| &landmark.0);
        self.checks + trees.map(|tree| tree.work).sum::<u64>()
    }
}
