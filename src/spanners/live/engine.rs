//! A dataflow on threads of its own: changes go in at the first worker, and come out there.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle, Thread};
use std::time::Duration;

use differential_dataflow::consolidation::consolidate;
use differential_dataflow::input::Input as _;
use differential_dataflow::trace::ExertionLogic;
use timely::WorkerConfig;
use timely::dataflow::channels::pact::Exchange;
use timely::dataflow::operators::Operator;
use timely::worker::Worker;

use super::multigraph::{KeyedEdge, Update};
use crate::error::{Error, Result};
use crate::runtime::monitor::Monitor;
use crate::runtime::threads::{allocators, cannot_start, on_bare_workers, panicked};
use crate::spanners::clusters::differential::plan::Plan;
use crate::spanners::clusters::differential::stage::spanner_of_simple_graph;

/// Inputs given to the dataflow between two steps, which bounds those that wait unsorted.
const INPUTS_PER_STEP: usize = 1 << 14;

/// Updates that one step may spend on merging an index.
const MERGE_EFFORT: usize = 1 << 10;

/// The time between two looks at the monitor.
const TICK: Duration = Duration::from_millis(50);

/// A change to a graph without loops or parallel edges.
pub(super) enum Input {
    Edge(KeyedEdge, isize),
    /// A vertex must be there while it has an edge.
    Vertex(u64, isize),
}

struct Delivery {
    inputs: Vec<Input>,
    ends_batch: bool,
}

/// Stops all workers, wherever they are in a batch.
#[derive(Default)]
struct Brake {
    is_pulled: AtomicBool,
    sleepers: Mutex<Vec<Thread>>,
}

impl Brake {
    fn sleepers(&self) -> std::sync::MutexGuard<'_, Vec<Thread>> {
        self.sleepers.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn pull(&self) {
        self.is_pulled.store(true, Ordering::SeqCst);
        self.sleepers().iter().for_each(Thread::unpark);
    }

    fn step_while(&self, worker: &mut Worker, goes_on: impl Fn() -> bool) -> bool {
        worker.step_or_park_while(None, || goes_on() && !self.is_pulled.load(Ordering::SeqCst));
        !goes_on()
    }
}

/// A worker that ends, even by a panic, takes the others with it.
struct DeadHand<'a>(&'a Brake);

impl Drop for DeadHand<'_> {
    fn drop(&mut self) {
        self.0.pull();
    }
}

struct Crew {
    deliveries: SyncSender<Delivery>,
    answers: Mutex<Receiver<Vec<Update>>>,
    brake: Arc<Brake>,
    foreman: JoinHandle<Result<()>>,
}

pub(super) struct Engine {
    /// `None` once stopped.
    crew: Option<Crew>,
    process: u32,
}

impl Engine {
    pub fn start(plan: &Plan, threads: usize) -> Result<Self> {
        let (deliveries, inbox) = mpsc::sync_channel(2);
        let (outbox, answers) = mpsc::channel();
        let brake = Arc::new(Brake::default());
        let (plan, shared, desk) = (plan.clone(), brake.clone(), Some((inbox, outbox)));
        let run = move || {
            let desk = Mutex::new(desk);
            on_bare_workers(allocators(threads)?, config(), &|thread, worker| {
                let _hand = DeadHand(&shared);
                shared.sleepers().push(thread::current());
                let desk = (thread == 0).then(|| desk.lock().ok()?.take()).flatten();
                work(worker, &plan, desk, &shared);
                Ok(())
            })
        };
        let foreman = thread::Builder::new().spawn(run);
        Ok(Self {
            crew: Some(Crew {
                deliveries,
                answers: Mutex::new(answers),
                brake,
                foreman: foreman.map_err(|cause| cannot_start(&cause))?,
            }),
            process: std::process::id(),
        })
    }

    /// Threads do not outlive a `fork`.
    pub fn is_here(&self) -> bool {
        self.process == std::process::id()
    }

    /// The spanner's net changes for one batch of the graph's. After a failure it is of no more use.
    pub fn apply(
        &mut self,
        mut inputs: impl Iterator<Item = Input>,
        monitor: &Monitor,
    ) -> Result<Vec<Update>> {
        let crew = self.crew.as_mut().ok_or_else(panicked)?;
        loop {
            monitor.check()?;
            let inputs: Vec<Input> = inputs.by_ref().take(INPUTS_PER_STEP).collect();
            let ends_batch = inputs.len() < INPUTS_PER_STEP;
            let delivery = Delivery { inputs, ends_batch };
            if crew.deliveries.send(delivery).is_err() || ends_batch {
                break;
            }
        }
        let answers = crew.answers.get_mut().map_err(|_| panicked())?;
        loop {
            match answers.recv_timeout(TICK) {
                Ok(updates) => return Ok(updates),
                Err(RecvTimeoutError::Timeout) => monitor.check()?,
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        Err(self.stop().unwrap_or_else(panicked))
    }

    /// Ends the threads, and returns what went wrong on them.
    fn stop(&mut self) -> Option<Error> {
        let crew = self.crew.take()?;
        if !self.is_here() {
            std::mem::forget(crew);
            return None;
        }
        crew.brake.pull();
        drop(crew.deliveries);
        crew.foreman.join().ok()?.err()
    }
}

impl Drop for Engine {
    fn drop(&mut self) {
        self.stop();
    }
}

/// Settings for workers that get many small batches, for a long time.
fn config() -> WorkerConfig {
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
    updates: Vec<Update>,
    /// Batches before this one are complete.
    complete: u64,
}

/// A worker's whole life. The first has the `desk`.
fn work(
    worker: &mut Worker,
    plan: &Plan,
    desk: Option<(Receiver<Delivery>, Sender<Vec<Update>>)>,
    brake: &Brake,
) {
    let results = Rc::new(RefCell::new(Results::default()));
    let (mut edges, mut vertices) = worker.dataflow(|scope| {
        let (edge_input, edges) = scope.new_collection();
        let (vertex_input, vertices) = scope.new_collection();
        let results = results.clone();
        spanner_of_simple_graph(vertices, edges, plan).inner.sink(
            Exchange::new(|_| 0),
            "Answers",
            move |(input, frontier)| {
                let mut results = results.borrow_mut();
                input.for_each(|_, updates| {
                    let updates = updates.drain(..).map(|(edge, _, diff)| (edge, diff));
                    results.updates.extend(updates);
                });
                results.complete = frontier.frontier().first().copied().unwrap_or(u64::MAX);
            },
        );
        (edge_input, vertex_input)
    });
    let Some((inbox, outbox)) = desk else {
        drop((edges, vertices));
        brake.step_while(worker, || true);
        return;
    };
    for Delivery { inputs, ends_batch } in inbox {
        for input in inputs {
            match input {
                Input::Edge(edge, diff) => edges.update(edge, diff),
                Input::Vertex(key, diff) => vertices.update(key, diff),
            }
        }
        if !ends_batch {
            worker.step();
            continue;
        }
        let next = edges.time() + 1;
        edges.advance_to(next);
        vertices.advance_to(next);
        edges.flush();
        vertices.flush();
        if !brake.step_while(worker, || results.borrow().complete < next) {
            return;
        }
        let mut updates = std::mem::take(&mut results.borrow_mut().updates);
        consolidate(&mut updates);
        let _ = outbox.send(updates);
    }
}
