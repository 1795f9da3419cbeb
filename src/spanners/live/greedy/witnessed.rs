//! A spanner in which every dropped edge has a witness: a path of kept edges within its limit.
//!
//! **Guarantee.** After [`WitnessedSpanner::update`] has succeeded, every edge is kept or has a witness.
//!
//! A witness is the [landmark](super::landmark), or a path whose edges each list the dropped edge as a
//! dependent. A new edge, and one whose witness breaks, is decided as greedy would: by rising weight,
//! and dropped if the landmark or edges that are no heavier span it. Lighter edges that come later can
//! make a kept edge needless, so the kept edges are *reviewed* in turn, by the same rule.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::dependents::DependentLists;
use super::edge_table::{EdgeId, EdgeTable, Entry, NumberedEdge, Status};
use super::landmark::Landmark;
use super::witness_search::WitnessSearch;
use crate::graph::edge::Direction;
use crate::paths::adjacency::lists::AdjacencyLists;
use crate::paths::adjacency::neighbors::{Adjacency, BACKWARD, FORWARD};
use crate::runtime::memory;
use crate::runtime::monitor::checkpoint_at;
use crate::spanners::filtering::limits::Limits;

/// Each edge that a batch adds to the spanner pays for reviewing this many. On sliding windows of random,
/// geometric and social graphs, 4 left up to a tenth more edges than greedy's, and 8 a twentieth.
const REVIEWS_PER_ADDITION: usize = 8;
/// The most room for the edges of witness paths, for each edge of the graph. Each takes 8 bytes.
const MAX_PATH_ENTRIES_PER_EDGE: usize = 32;
/// A small graph may have this many, however long its paths are.
const MIN_PATH_ENTRIES: usize = 1 << 16;
/// What an edge's way through the queue of undecided ones costs, in vertices and arcs scanned.
const QUEUE_WORK: u64 = 8;
/// Moving this many entries of an adjacency list takes about as long as a search takes to scan one.
const MOVES_PER_WORK: usize = 32;

/// An edge that entered the spanner (1) or left it (-1).
pub(super) type NumberedUpdate = (NumberedEdge, isize);

/// The batch needs a fresh build. The spanner that gave up on it is of no more use.
pub(super) struct NeedsBuild;

pub(super) struct WitnessedSpanner {
    edges: EdgeTable,
    /// The kept edges, with their ids as tags.
    spanner: AdjacencyLists<u32>,
    landmark: Option<Landmark>,
    search: WitnessSearch,
    /// For each kept edge, the dropped ones whose witness path uses it. `None` if those paths took too
    /// much memory. The spanner can then gain edges, but not lose any.
    path_dependents: Option<DependentLists>,
    /// By the bits of their weights, which order as the weights do.
    undecided: BinaryHeap<Reverse<(u64, EdgeId)>>,
    last_reviewed: EdgeId,
    /// What the current batch has done to the spanner. An edge may come and go.
    updates: Vec<NumberedUpdate>,
    /// The work that neither the searches nor the landmark count.
    own_work: u64,
}

impl WitnessedSpanner {
    /// Finds the witnesses for a greedy spanner: the `kept` indices of `edges`. Their ends are below
    /// `vertices`, and those of later edges must be below `capacity`.
    pub fn new(
        (edges, direction): (&[NumberedEdge], Direction),
        kept: &[usize],
        (vertices, capacity): (usize, usize),
        limits: Limits,
    ) -> Self {
        let mut edges = EdgeTable::of(edges, direction);
        for &index in kept {
            edges.set(EdgeTable::FIRST + index as EdgeId, Status::Kept);
        }
        let arcs =
            (edges.with_status(Status::Kept)).map(|id| (edges[id].ends, edges[id].weight, id));
        let spanner = AdjacencyLists::of_tagged(capacity, arcs, direction);
        let mut witnessed = Self {
            landmark: Landmark::choose((&spanner, vertices), &mut edges, limits),
            edges,
            spanner,
            search: WitnessSearch::new(capacity, limits),
            path_dependents: Some(DependentLists::default()),
            undecided: BinaryHeap::new(),
            last_reviewed: EdgeTable::FIRST,
            updates: Vec::new(),
            own_work: 0,
        };
        witnessed.find_paths_by_source();
        for id in memory::collect(witnessed.edges.with_status(Status::Undecided)) {
            // Greedy has found a path for each, so one that will not be stored need not be found again.
            match witnessed.path_dependents {
                Some(_) => witnessed.decide_by_search(id),
                None => witnessed.edges.set(id, Status::Dropped),
            }
        }
        debug_assert!(
            witnessed.updates.is_empty(),
            "greedy's spanner lacks an edge"
        );
        witnessed.updates.clear();
        witnessed
    }

    /// Drops the undecided edges by one search for each source. It leaves those that rounding decides.
    fn find_paths_by_source(&mut self) {
        // Sharing a search saves most at a hub.
        let with_ends = |id: EdgeId| {
            let [a, b] = self.edges[id].ends;
            let is_turned = !self.spanner.index().is_directed()
                && self.spanner.degree(FORWARD, a) < self.spanner.degree(FORWARD, b);
            (if is_turned { [b, a] } else { [a, b] }, id)
        };
        let mut wanted = memory::collect(self.edges.with_status(Status::Undecided).map(with_ends));
        wanted.sort_unstable();
        for group in wanted.chunk_by(|([a, _], _), ([b, _], _)| a == b) {
            let weights = group.iter().map(|&(_, id)| self.edges[id].weight);
            (self.search).start(group[0].0[0], weights.fold(0.0, f64::max));
            for (&([_, target], id), later) in group.iter().zip((0..group.len()).rev()) {
                if self.path_dependents.is_none() {
                    return;
                }
                if (self.search).find_shared(&self.spanner, (target, self.edges[id].weight), later)
                {
                    self.drop_for_path(id);
                }
            }
        }
    }

    pub fn kept(&self) -> impl Iterator<Item = NumberedEdge> {
        let kept = self.edges.with_status(Status::Kept);
        kept.map(|id| (self.edges[id].ends, self.edges[id].weight))
    }

    /// Vertices, arcs and dependents scanned so far. It does not depend on the machine.
    pub fn work(&self) -> u64 {
        self.own_work + self.search.work() + self.landmark.as_ref().map_or(0, Landmark::work)
    }

    /// Removes the edges between some ends and then adds others, within a `budget` of work.
    pub fn update(
        &mut self,
        removals: &[[u32; 2]],
        insertions: &[NumberedEdge],
        budget: u64,
    ) -> Result<Vec<NumberedUpdate>, NeedsBuild> {
        let max_work = self.work() + budget;
        for (turn, &ends) in removals.iter().enumerate() {
            checkpoint_at(turn);
            let (id, edge) = self.edges.remove(ends);
            if edge.status == Status::Kept {
                self.take_out(id, &edge)?;
                self.check_work(max_work)?;
            }
        }
        for &edge in insertions {
            let id = self.edges.insert(edge);
            self.enqueue(id);
        }
        self.decide_all(max_work)?;
        let additions = self.updates.iter().filter(|&&(_, diff)| diff > 0).count();
        self.review(REVIEWS_PER_ADDITION * additions, max_work)?;
        Ok(std::mem::take(&mut self.updates))
    }

    fn check_work(&self, max_work: u64) -> Result<(), NeedsBuild> {
        (self.work() <= max_work).then_some(()).ok_or(NeedsBuild)
    }

    /// Marks an edge as undecided, and queues it.
    fn enqueue(&mut self, id: EdgeId) {
        self.edges.set(id, Status::Undecided);
        (self.undecided).push(Reverse((self.edges[id].weight.to_bits(), id)));
    }

    /// Keeps or drops each undecided edge, the lightest first.
    fn decide_all(&mut self, max_work: u64) -> Result<(), NeedsBuild> {
        if let Some(landmark) = &mut self.landmark {
            for id in landmark.repair(&self.spanner, &self.edges) {
                self.enqueue(id);
            }
        }
        while let Some(Reverse((_, id))) = self.undecided.pop() {
            self.own_work += QUEUE_WORK;
            self.check_work(max_work)?;
            let edge = self.edges[id];
            match &mut self.landmark {
                // It was removed while it waited, or was queued twice.
                _ if edge.status != Status::Undecided => {}
                Some(landmark) if landmark.spans(&edge) => landmark.drop_edge(id, &mut self.edges),
                _ => self.decide_by_search(id),
            }
        }
        Ok(())
    }

    fn decide_by_search(&mut self, id: EdgeId) {
        let edge = self.edges[id];
        match self.search.find(&self.spanner, id, &edge) {
            true => self.drop_for_path(id),
            false => self.keep(id, &edge),
        }
    }

    /// Drops those of the next `count` kept edges that have a witness by now.
    fn review(&mut self, count: usize, max_work: u64) -> Result<(), NeedsBuild> {
        // Reviews can wait, so they leave half of the budget to the edges that they make undecided.
        let latest_start = self.work().midpoint(max_work);
        let (ids, mut left) = (self.edges.ids(), count);
        for id in (self.last_reviewed + 1..ids.end).chain(ids.start..=self.last_reviewed) {
            let edge = self.edges[id];
            if left == 0 || self.path_dependents.is_none() {
                break;
            } else if edge.status != Status::Kept {
                continue;
            } else if self.work() > latest_start {
                break;
            }
            (self.last_reviewed, left) = (id, left - 1);
            if self.search.find(&self.spanner, id, &edge) {
                self.take_out(id, &edge)?;
                self.drop_for_path(id);
                self.decide_all(max_work)?;
            }
        }
        Ok(())
    }

    /// Drops an edge, with the path that the search found last as its witness.
    fn drop_for_path(&mut self, id: EdgeId) {
        let dependent = self.edges.drop_edge(id);
        if let Some(lists) = &mut self.path_dependents {
            (self.search).trace(|kept| lists.push(kept, dependent, &self.edges));
        }
        let room = MIN_PATH_ENTRIES.max(MAX_PATH_ENTRIES_PER_EDGE * self.edges.len());
        (self.path_dependents).take_if(|lists| lists.capacity() > room);
    }

    fn keep(&mut self, id: EdgeId, edge: &Entry) {
        self.edges.set(id, Status::Kept);
        self.spanner.insert(edge.ends, edge.weight, id);
        if let Some(landmark) = &mut self.landmark {
            landmark.insert(&self.spanner, id, edge);
        }
        self.note_update(edge, 1);
    }

    /// Takes an edge out of the spanner, and queues those whose witness paths used it.
    fn take_out(&mut self, id: EdgeId, edge: &Entry) -> Result<(), NeedsBuild> {
        for dependent in self.path_dependents.as_mut().ok_or(NeedsBuild)?.take(id) {
            if self.edges.is_current(dependent) {
                self.enqueue(dependent.edge);
            }
        }
        self.spanner.remove(edge.ends, edge.weight);
        if let Some(landmark) = &mut self.landmark {
            landmark.remove(id, edge);
        }
        self.note_update(edge, -1);
        Ok(())
    }

    fn note_update(&mut self, edge: &Entry, diff: isize) {
        let [a, b] = edge.ends;
        let moves = self.spanner.degree(FORWARD, a) + self.spanner.degree(BACKWARD, b);
        self.own_work += (moves / MOVES_PER_WORK) as u64;
        memory::push(&mut self.updates, ((edge.ends, edge.weight), diff));
    }
}
