//! Greedy on a changing graph: a fresh build, and from then on a witness for each dropped edge.
//!
//! **Guarantee.** The stretch holds after every batch, whoever chooses the changes. After a load the
//! spanner is exactly greedy's. Later it depends on the batches, but not on the threads or the clock.
//!
//! **Cost.** A search for each edge that is new or loses its witness, unless the landmark spans it. A
//! batch loads the graph anew once it has done half the work of that. Where witnesses are too long to
//! store, so does every batch that removes a kept edge.
//!
//! To *load* is to start from a fresh build. This file does so when that keeps far fewer edges. [`witnessed`]
//! has the algorithm. [`loaded`] gives it dense ids, and turns down a batch that calls for a load.

mod dependents;
mod edge_table;
mod landmark;
mod loaded;
mod snapshot;
mod witness_search;
mod witnessed;

use self::loaded::Loaded;
use self::snapshot::Snapshot;
use super::drift::{Drift, is_much_larger};
use super::multigraph::{Answer, Delta, Labels, Multigraph};
use crate::error::Result;
use crate::spanners::options::Options;

pub(super) struct LiveGreedy {
    threads: usize,
    /// That of the last load. `None` until the graph has had an edge.
    pub stretch: Option<f64>,
    /// `None` before the first load, and after a failure.
    loaded: Option<Loaded>,
    drift: Drift,
    /// The size of the last fresh build, or of the spanner at that time if it stayed.
    size_at_look: u64,
}

impl LiveGreedy {
    pub fn new(graph: &Multigraph, threads: usize) -> Self {
        Self {
            threads,
            stretch: None,
            loaded: None,
            drift: Drift::new(graph),
            size_at_look: 0,
        }
    }

    /// What a batch, which made this `delta` to the `graph`, does to the spanner.
    pub fn follow(
        &mut self,
        (graph, labels): (&Multigraph, Labels<'_>),
        delta: &Delta,
        options: &Options,
    ) -> Result<Answer> {
        options.monitor.supervise(|| {
            if delta.edges.is_empty() && (self.stretch.is_some() || graph.edge_count() == 0) {
                return Ok(Answer::default());
            }
            self.drift.note(delta);
            // It is put back only if the whole batch succeeds.
            let updated = self.loaded.take().and_then(|mut loaded| {
                let updates = loaded.update((graph, labels), delta).ok()?;
                Some((loaded, updates))
            });
            let threads = self.threads;
            let take_snapshot = || Snapshot::new((graph, labels), options, threads);
            let Some((loaded, updates)) = updated else {
                return Ok(self.load(graph, take_snapshot()?));
            };
            let size = graph.kept_count_after(&updates);
            let stretch = options.greedy_stretch(graph.connected_count());
            // The stretch of the preset for all pairs falls with the vertices.
            let stretches_more = self.stretch.is_some_and(|ours| ours > stretch);
            if self.drift.can_pay(graph) && (stretches_more || self.may_have_drifted(graph, size)) {
                let snapshot = take_snapshot()?;
                let gives_way = stretches_more || is_much_larger(size, snapshot.kept.len());
                self.drift.pay(graph, gives_way);
                if gives_way {
                    // Two at once would double the memory.
                    drop(loaded);
                    return Ok(self.load(graph, snapshot));
                }
                self.note_look(graph, size);
            }
            self.loaded = Some(loaded);
            Ok(Answer {
                updates,
                is_rebuilt: false,
            })
        })
    }

    /// Few changes can enlarge the spanner, if they are aimed at its edges. So it is also compared with
    /// a fresh build whenever it has grown by a twelfth.
    fn may_have_drifted(&self, graph: &Multigraph, size: u64) -> bool {
        self.drift.has_moved(graph, size) || 12 * size > 13 * self.size_at_look
    }

    fn note_look(&mut self, graph: &Multigraph, size: u64) {
        self.drift.reset(graph);
        self.size_at_look = size;
    }

    /// Goes on from a fresh build, and returns how it differs from the last answer.
    fn load(&mut self, graph: &Multigraph, snapshot: Snapshot) -> Answer {
        let stretch = snapshot.stretch;
        let (loaded, spanner) = Loaded::new(snapshot);
        self.note_look(graph, spanner.len() as u64);
        let updates = graph.updates_towards(spanner);
        (self.loaded, self.stretch) = (Some(loaded), Some(stretch));
        Answer {
            updates,
            is_rebuilt: true,
        }
    }
}
