//! The dataflow behind `watch`: changes go in at the first worker, and come out there.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use differential_dataflow::consolidation::consolidate;
use differential_dataflow::input::{Input, InputSession};
use differential_dataflow::trace::ExertionLogic;
use timely::WorkerConfig;
use timely::dataflow::channels::pact::Exchange;
use timely::dataflow::operators::Operator;
use timely::worker::Worker;

use super::ledger::{Change, KeyedEdge};
use crate::spanners::clusters::differential::plan::Plan;
use crate::spanners::clusters::differential::stage::spanner_of_keys;

/// Changes given to the dataflow between two steps, which bounds those that wait unsorted.
const CHANGES_PER_STEP: usize = 1 << 15;

/// Updates that one step may spend on merging an index.
const MERGE_EFFORT: usize = 1 << 10;

/// Settings for workers that get many small batches, for a long time.
pub(crate) fn config() -> WorkerConfig {
    // A small batch is many short exchanges, and waking a parked worker takes longer than one does.
    let mut config = WorkerConfig::default().idle_spin(Duration::from_micros(500));
    // Left alone, an index doubles before it cancels its retractions. Merge it at an eighth more.
    let exert: ExertionLogic = Arc::new(|layers| {
        let sizes = || layers.iter().map(|&(_, _, updates)| updates);
        let (total, largest) = (sizes().sum::<usize>(), sizes().max().unwrap_or(0));
        let is_merging = layers
            .iter()
            .any(|&(_, batches, updates)| batches > 1 && updates == largest);
        (largest > 16 * MERGE_EFFORT && (is_merging || 8 * total > 9 * largest))
            .then_some(MERGE_EFFORT)
    });
    config.set("differential/default_exert_logic".to_owned(), exert);
    config
}

#[derive(Default)]
struct Results {
    changes: Vec<Change>,
    /// Batches before this one are complete.
    complete: u64,
}

pub(crate) struct Engine {
    input: InputSession<u64, KeyedEdge, isize>,
    results: Rc<RefCell<Results>>,
}

impl Engine {
    /// Every worker builds this. All but the first then drop it, and go on stepping.
    pub fn new(worker: &mut Worker, plan: &Plan) -> Self {
        let results = Rc::new(RefCell::new(Results::default()));
        let input = worker.dataflow(|scope| {
            let (input, edges) = scope.new_collection();
            let results = results.clone();
            spanner_of_keys(edges, plan).inner.sink(
                Exchange::new(|_| 0),
                "Answers",
                move |(input, frontier)| {
                    let mut results = results.borrow_mut();
                    input.for_each(|_, updates| {
                        results
                            .changes
                            .extend(updates.drain(..).map(|(edge, _, diff)| (edge, diff)))
                    });
                    results.complete = frontier.frontier().first().copied().unwrap_or(u64::MAX);
                },
            );
            input
        });
        Self { input, results }
    }

    /// The spanner's net changes for one batch of the graph's.
    pub fn apply(
        &mut self,
        worker: &mut Worker,
        changes: impl Iterator<Item = Change>,
    ) -> Vec<Change> {
        for (i, (edge, diff)) in changes.enumerate() {
            self.input.update(edge, diff);
            if (i + 1) % CHANGES_PER_STEP == 0 {
                worker.step();
            }
        }
        let next = self.input.time() + 1;
        self.input.advance_to(next);
        self.input.flush();
        worker.step_or_park_while(None, || self.results.borrow().complete < next);
        let mut changes = std::mem::take(&mut self.results.borrow_mut().changes);
        consolidate(&mut changes);
        changes
    }
}
