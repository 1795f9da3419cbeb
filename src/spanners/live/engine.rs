//! A dataflow on threads of its own: changes go in at the first worker, and come out there.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle, Thread};
use std::time::Duration;

use differential_dataflow::consolidation::consolidate;
use timely::WorkerConfig;
use timely::worker::Worker;

use super::multigraph::{KeyedEdge, Update};
use super::places::{Keys, Places};
use crate::error::{Error, Result};
use crate::graph::weight::Weight;
use crate::runtime::monitor::Monitor;
use crate::runtime::threads::{SPIN, allocators, cannot_start, on_bare_workers, panicked};
use crate::spanners::clusters::differential::packed::{
    Output, Packed, Ports, install, pack, unpack,
};
use crate::spanners::clusters::differential::plan::Plan;
use crate::spanners::clusters::differential::referee::Referee;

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
    fn add(&mut self, input: Input, places: &mut Places) {
        match input {
            Input::Vertex(key, diff) => self.vertices.push((places.change(key, diff > 0), diff)),
            Input::Edge((u, v, weight), diff) => {
                let ends = [u, v].map(|key| places.of(key));
                self.edges.push((pack(ends, weight.get()), diff));
            }
        }
    }
}

fn keyed(edge: Packed, keys: &Keys) -> Result<KeyedEdge> {
    let (ends, weight) = unpack(edge);
    let [u, v] = ends.map(|place| keys.at(place));
    Ok((u.min(v), u.max(v), Weight::new(weight)?))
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

/// The first worker's ends of the channels.
type Desk = (Receiver<Delivery>, Sender<Output>);

struct Crew {
    deliveries: SyncSender<Delivery>,
    answers: Mutex<Receiver<Output>>,
    brake: Arc<Brake>,
    foreman: JoinHandle<Result<()>>,
}

pub(super) struct Engine {
    /// `None` once stopped.
    crew: Option<Crew>,
    places: Places,
    process: u32,
}

impl Engine {
    pub fn start(plan: &Plan, threads: usize) -> Result<Self> {
        let (deliveries, inbox) = mpsc::sync_channel(2);
        let (outbox, answers) = mpsc::channel();
        let brake = Arc::new(Brake::default());
        let (plan, shared, desk) = (plan.clone(), brake.clone(), Some((inbox, outbox)));
        let places = Places::default();
        let keys = places.keys.clone();
        let run = move || {
            let (desk, config) = (Mutex::new(desk), WorkerConfig::default().idle_spin(SPIN));
            on_bare_workers(allocators(threads)?, config, &|thread, worker| {
                let _hand = DeadHand(&shared);
                shared.sleepers().push(thread::current());
                let desk = (thread == 0).then(|| desk.lock().ok()?.take()).flatten();
                work(worker, &plan, keys.clone(), desk, &shared);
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
            places,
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
            let mut delivery = Delivery::default();
            for input in inputs.by_ref().take(INPUTS_PER_STEP) {
                delivery.add(input, &mut self.places);
            }
            delivery.ends_batch = delivery.vertices.len() + delivery.edges.len() < INPUTS_PER_STEP;
            let ends_batch = delivery.ends_batch;
            if crew.deliveries.send(delivery).is_err() || ends_batch {
                break;
            }
        }
        let answers = crew.answers.get_mut().map_err(|_| panicked())?;
        loop {
            match answers.recv_timeout(TICK) {
                Ok(pieces) => {
                    let mut updates = Vec::with_capacity(pieces.iter().map(Vec::len).sum());
                    for (edge, diff) in pieces.into_iter().flatten() {
                        updates.push((keyed(edge, &self.places.keys)?, diff));
                    }
                    consolidate(&mut updates);
                    self.places.end_batch();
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

/// A worker's whole life. The first has the `desk`.
fn work(worker: &mut Worker, plan: &Plan, keys: Arc<Keys>, desk: Option<Desk>, brake: &Brake) {
    let referee = Referee::new(plan, move |&place| keys.at(place));
    let Ports {
        mut vertices,
        mut edges,
        results,
    } = install(worker, referee, None, 1);
    let Some((inbox, outbox)) = desk else {
        drop((edges, vertices));
        brake.step_while(worker, || true);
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
        if !brake.step_while(worker, || results.borrow().complete < next) {
            return;
        }
        let _ = outbox.send(std::mem::take(&mut results.borrow_mut().updates));
    }
}
