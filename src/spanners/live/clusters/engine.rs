//! A dataflow on threads of its own: changes go in at the first worker, and come out there.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle, Thread};
use std::time::Duration;

use differential_dataflow::consolidation::consolidate;
use timely::WorkerConfig;
use timely::worker::Worker;

use super::ids::{DataflowIds, Keys};
use super::packed::{Output, Ports, install, pack, unpack};
use super::rounds::Packed;
use crate::error::{Error, Result};
use crate::graph::weight::Weight;
use crate::runtime::memory::cannot_start;
use crate::runtime::monitor::Monitor;
use crate::runtime::threads::{SPIN, allocators, on_bare_workers, panicked};
use crate::spanners::clusters::differential::plan::Plan;
use crate::spanners::clusters::differential::record_rule::RecordRule;
use crate::spanners::live::multigraph::{KeyedEdge, Update};

/// Inputs given to the dataflow between two steps, which bounds those that wait in its channels.
const INPUTS_PER_STEP: usize = 1 << 14;

/// The time between two looks at the monitor.
const TICK: Duration = Duration::from_millis(50);

/// A change to a graph without loops or parallel edges.
pub(super) enum Input {
    Edge(KeyedEdge, isize),
    /// It must come before its first edge does.
    Vertex(u64, isize),
}

#[derive(Default)]
struct Delivery {
    vertices: Vec<(u32, isize)>,
    edges: Vec<(Packed, isize)>,
    ends_batch: bool,
}

impl Delivery {
    fn add(&mut self, input: Input, ids: &mut DataflowIds) {
        match input {
            Input::Vertex(key, diff) => self.vertices.push((ids.change(key, diff > 0), diff)),
            Input::Edge((u, v, weight), diff) => {
                let ends = [u, v].map(|key| ids.of(key));
                self.edges.push((pack(ends, weight.get()), diff));
            }
        }
    }
}

fn keyed(edge: Packed, keys: &Keys) -> Result<KeyedEdge> {
    let (ends, weight) = unpack(edge);
    let [u, v] = ends.map(|id| keys.at(id));
    Ok((u.min(v), u.max(v), Weight::new(weight)?))
}

/// Stops all workers, wherever they are in a batch.
#[derive(Default)]
struct StopSignal {
    is_raised: AtomicBool,
    sleepers: Mutex<Vec<Thread>>,
}

impl StopSignal {
    fn sleepers(&self) -> std::sync::MutexGuard<'_, Vec<Thread>> {
        self.sleepers.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn raise(&self) {
        self.is_raised.store(true, Ordering::SeqCst);
        self.sleepers().iter().for_each(Thread::unpark);
    }

    fn step_while(&self, worker: &mut Worker, goes_on: impl Fn() -> bool) -> bool {
        worker.step_or_park_while(None, || goes_on() && !self.is_raised.load(Ordering::SeqCst));
        !goes_on()
    }
}

/// A worker that ends, even by a panic, takes the others with it.
struct StopOnDrop<'a>(&'a StopSignal);

impl Drop for StopOnDrop<'_> {
    fn drop(&mut self) {
        self.0.raise();
    }
}

/// The first worker's ends of the channels.
type Channels = (Receiver<Delivery>, Sender<Output>);

struct Threads {
    deliveries: SyncSender<Delivery>,
    answers: Mutex<Receiver<Output>>,
    stop: Arc<StopSignal>,
    supervisor: JoinHandle<Result<()>>,
}

pub(super) struct Engine {
    /// `None` once stopped.
    threads: Option<Threads>,
    ids: DataflowIds,
    process: u32,
}

impl Engine {
    pub fn start(plan: &Plan, threads: usize) -> Result<Self> {
        let (deliveries, inbox) = mpsc::sync_channel(2);
        let (outbox, answers) = mpsc::channel();
        let stop = Arc::new(StopSignal::default());
        let (plan, shared, channels) = (plan.clone(), stop.clone(), Some((inbox, outbox)));
        let ids = DataflowIds::default();
        let keys = ids.keys.clone();
        let run = move || {
            let (channels, config) = (
                Mutex::new(channels),
                WorkerConfig::default().idle_spin(SPIN),
            );
            on_bare_workers(allocators(threads)?, config, &|thread, worker| {
                let _guard = StopOnDrop(&shared);
                shared.sleepers().push(thread::current());
                let channels = (thread == 0)
                    .then(|| channels.lock().ok()?.take())
                    .flatten();
                work(worker, &plan, keys.clone(), channels, &shared);
                Ok(())
            })
        };
        let supervisor = thread::Builder::new().spawn(run);
        Ok(Self {
            threads: Some(Threads {
                deliveries,
                answers: Mutex::new(answers),
                stop,
                supervisor: supervisor.map_err(|cause| cannot_start(&cause))?,
            }),
            ids,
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
        let threads = self.threads.as_mut().ok_or_else(panicked)?;
        loop {
            monitor.check()?;
            let mut delivery = Delivery::default();
            for input in inputs.by_ref().take(INPUTS_PER_STEP) {
                delivery.add(input, &mut self.ids);
            }
            delivery.ends_batch = delivery.vertices.len() + delivery.edges.len() < INPUTS_PER_STEP;
            let ends_batch = delivery.ends_batch;
            if threads.deliveries.send(delivery).is_err() || ends_batch {
                break;
            }
        }
        let answers = threads.answers.get_mut().map_err(|_| panicked())?;
        loop {
            match answers.recv_timeout(TICK) {
                Ok(pieces) => {
                    let mut updates = Vec::with_capacity(pieces.iter().map(Vec::len).sum());
                    for (edge, diff) in pieces.into_iter().flatten() {
                        updates.push((keyed(edge, &self.ids.keys)?, diff));
                    }
                    consolidate(&mut updates);
                    self.ids.end_batch();
                    return Ok(updates);
                }
                Err(RecvTimeoutError::Timeout) => monitor.check()?,
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        Err(self.stop().unwrap_or_else(panicked))
    }

    /// Ends the threads, and returns what went wrong on them.
    fn stop(&mut self) -> Option<Error> {
        let threads = self.threads.take()?;
        if !self.is_here() {
            std::mem::forget(threads);
            return None;
        }
        threads.stop.raise();
        drop(threads.deliveries);
        threads.supervisor.join().ok()?.err()
    }
}

impl Drop for Engine {
    fn drop(&mut self) {
        self.stop();
    }
}

/// Runs one worker until it is stopped. Only the first is given the `channels`.
fn work(
    worker: &mut Worker,
    plan: &Plan,
    keys: Arc<Keys>,
    channels: Option<Channels>,
    stop: &StopSignal,
) {
    let rule = RecordRule::new(plan, move |&id| keys.at(id));
    let Ports {
        mut vertices,
        mut edges,
        results,
    } = install(worker, &rule);
    let Some((inbox, outbox)) = channels else {
        drop((edges, vertices));
        stop.step_while(worker, || true);
        return;
    };
    for delivery in inbox {
        for (vertex, diff) in delivery.vertices {
            vertices.update(vertex, diff);
        }
        for (edge, diff) in delivery.edges {
            edges.update(edge, diff);
        }
        if !delivery.ends_batch {
            worker.step();
            continue;
        }
        let next = edges.time() + 1;
        edges.advance_to(next);
        vertices.advance_to(next);
        edges.flush();
        vertices.flush();
        if !stop.step_while(worker, || results.borrow().complete < next) {
            return;
        }
        let _ = outbox.send(std::mem::take(&mut results.borrow_mut().updates));
    }
}
