//! Runs a program on timely workers that do nothing else.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::Pin;
use std::sync::{Mutex, OnceLock};
use std::task::{Context, Poll, Waker};
use std::thread::{Builder, ScopedJoinHandle};
use std::time::{Duration, Instant};

use timely::WorkerConfig;
use timely::communication::{Allocator, AllocatorBuilder};
use timely::dataflow::operators::generic::Operator;
use timely::dataflow::operators::generic::builder_rc::OperatorBuilder;
use timely::worker::Worker;

use super::comm::{Comm, Step};
use super::gate::Gate;
use super::memory::cannot_start;
use super::monitor::Monitor;
use super::parcel::{Parcel, ParcelDistributor};
use crate::error::{Error, Result};

/// How long a worker stays awake for an exchange. Most are over sooner than a parked one would wake.
pub(crate) const SPIN: Duration = Duration::from_micros(500);

/// One worker is done with fewer edges than this in about the time that several take to start and
/// to wait for each other.
const LEAST_SHARED: usize = 4096;

/// The cores that this process may use. On Linux this reads several files.
pub(crate) fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// The number of threads that was asked for, if it is in range, or else one for each core.
pub(crate) fn thread_count(asked: Option<usize>) -> Result<usize> {
    match asked.unwrap_or_else(|| cores().min(MAX_THREADS)) {
        threads @ 1..=MAX_THREADS => Ok(threads),
        _ => Err(Error::options(format!(
            "the number of worker threads must be from 1 to {MAX_THREADS}"
        ))),
    }
}

/// As [`thread_count`], for a build on so many `edges`. By default a small graph gets one thread.
pub(crate) fn threads_for(asked: Option<usize>, edges: usize) -> Result<usize> {
    thread_count(asked.or((edges < LEAST_SHARED).then_some(1)))
}

/// Runs `program` on `threads` workers of this process, and returns each one's result. The first
/// runs on the calling thread.
pub(crate) fn on_threads<R: Send>(
    threads: usize,
    monitor: &Monitor,
    program: impl AsyncFn(&Comm, &mut Worker) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    if threads > 1 {
        return on_workers(allocators(threads)?, monitor, program);
    }
    let allocator = Allocator::Thread(Default::default());
    let mut worker = Worker::new(WorkerConfig::default(), allocator, None);
    let (comm, mut handle) = (Comm::new(0, 1, monitor.clone()), worker.clone());
    let result = Cell::new(None);
    let future = std::pin::pin!(async {
        result.set(Some(program(&comm, &mut handle).await?));
        Ok(())
    });
    let waiting: Waiting<'_> = (&|_, _| (), Duration::ZERO);
    drive(&mut worker, &comm, monitor, waiting, future)?;
    Ok(Vec::from_iter(result.take()))
}

/// Timely's allocators for workers that all run in this process.
pub(crate) fn allocators(threads: usize) -> Result<Vec<AllocatorBuilder>> {
    let config = timely::CommunicationConfig::Process(threads);
    Ok(config.try_build().map_err(Error::run)?.0)
}

/// Runs `program` on one thread for each of timely's allocators, or on none if one cannot start.
pub(crate) fn on_workers<R: Send>(
    builders: Vec<AllocatorBuilder>,
    monitor: &Monitor,
    program: impl AsyncFn(&Comm, &mut Worker) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    let results: Vec<Mutex<Option<R>>> = builders.iter().map(|_| Mutex::new(None)).collect();
    let gate = (builders.len() > cores()).then(|| Gate::new(builders.len()));
    let threads = builders.len();
    on_bare_workers(builders, WorkerConfig::default(), &|thread, worker| {
        let comm = Comm::new(worker.index(), worker.peers(), monitor.clone());
        let mut handle = worker.clone();
        let future = std::pin::pin!(async {
            let result = program(&comm, &mut handle).await?;
            *results[thread].lock().map_err(|_| panicked())? = Some(result);
            Ok(())
        });
        let pass = |next, awaited| {
            gate.iter()
                .for_each(|gate| gate.pass(thread, next, awaited))
        };
        // Other workers, or the threads that serve the network, may need this one's core.
        let has_a_core = gate.is_none() && worker.peers() == threads;
        let patience = if has_a_core { SPIN } else { Duration::ZERO };
        drive(worker, &comm, monitor, (&pass, patience), future)
    })?;
    let results = results
        .into_iter()
        .map(|result| result.into_inner().ok().flatten());
    results.map(|result| result.ok_or_else(panicked)).collect()
}

/// Runs `work` on one thread for each of timely's allocators, with the thread's number. Number 0 is the calling
/// thread, which would otherwise only wait, and whose pool in the memory allocator would lie idle. If a thread cannot
/// start, no work is done. Otherwise it waits for all, and returns the error of the lowest number that had one.
pub(crate) fn on_bare_workers(
    builders: Vec<AllocatorBuilder>,
    mut config: WorkerConfig,
    work: &(dyn Fn(usize, &mut Worker) -> Result<()> + Sync),
) -> Result<()> {
    // A worker that spins while it waits would take the core from one that has work.
    if builders.len() > cores() {
        config = config.idle_spin(Duration::ZERO);
    }
    let run = |(thread, builder): (usize, AllocatorBuilder)| {
        // A worker without a clock never parks.
        let mut worker = Worker::new(config.clone(), build(builder), Some(Instant::now()));
        work(thread, &mut worker)
    };
    // Workers would wait for ever for one that is missing, so none begins until all have started.
    let all_started = OnceLock::new();
    let run_once_started = |numbered| match all_started.wait() {
        true => run(numbered),
        false => Ok(()),
    };
    let mut builders = builders.into_iter().enumerate();
    let first = builders.next().expect("there is a worker");
    std::thread::scope(|scope| {
        let start = |numbered| Builder::new().spawn_scoped(scope, || run_once_started(numbered));
        let others: std::io::Result<Vec<_>> = builders.map(start).collect();
        let _ = all_started.set(others.is_ok());
        let others = others.map_err(|cause| cannot_start(&cause))?;
        let mut outcomes = vec![catch_unwind(AssertUnwindSafe(|| run(first)))];
        outcomes.extend(others.into_iter().map(ScopedJoinHandle::join));
        (outcomes.into_iter()).try_for_each(|outcome| outcome.unwrap_or_else(|_| Err(panicked())))
    })
}

pub(crate) fn panicked() -> Error {
    Error::run("a worker stopped on an internal error")
}

fn build(builder: AllocatorBuilder) -> Allocator {
    match builder {
        AllocatorBuilder::Thread(_) => Allocator::Thread(Default::default()),
        AllocatorBuilder::Process(process) => Allocator::Process(process.build()),
        AllocatorBuilder::Tcp(tcp) => Allocator::Tcp(tcp.build()),
    }
}

/// How a worker waits for the others: its way through the [`Gate`], and how long it stays awake.
type Waiting<'a> = (&'a dyn Fn(Step, Option<Step>), Duration);

/// Alternates between the program and the dataflow that carries its parcels.
fn drive(
    worker: &mut Worker,
    comm: &Comm,
    monitor: &Monitor,
    (pass_gate, patience): Waiting<'_>,
    mut program: Pin<&mut dyn Future<Output = Result<()>>>,
) -> Result<()> {
    let send = post_office(worker, comm);
    let mut context = Context::from_waker(Waker::noop());
    let mut sent_at = Instant::now();
    let result = loop {
        let resume = || monitor.supervise(|| Ok(program.as_mut().poll(&mut context)?));
        match catch_unwind(AssertUnwindSafe(resume)).unwrap_or_else(|_| Err(panicked())) {
            Ok(Poll::Pending) => {}
            ended => break ended.map(drop),
        }
        if !comm.mailbox.borrow().outgoing.is_empty() || send.is_behind(comm) {
            send.activator.activate();
            worker.step();
            pass_gate(send.holds.get(), None);
            sent_at = Instant::now();
        } else if sent_at.elapsed() < patience {
            std::thread::yield_now();
            worker.step();
        } else {
            let (next, awaited) = (send.holds.get(), comm.mailbox.borrow().awaited);
            pass_gate(next, awaited);
            worker.step_or_park(None);
        }
    };
    if let Err(error) = &result {
        comm.fail(error);
    }
    comm.mailbox.borrow_mut().next = Step::MAX;
    send.activator.activate();
    worker.step();
    pass_gate(Step::MAX, None);
    while worker.has_dataflows() {
        worker.step_or_park(None);
    }
    result
}

/// The operator that hands posted parcels to timely.
struct Sender {
    activator: timely::scheduling::Activator,
    /// The step of the capability that it holds.
    holds: std::rc::Rc<Cell<Step>>,
}

impl Sender {
    fn is_behind(&self, comm: &Comm) -> bool {
        self.holds.get() < comm.mailbox.borrow().next
    }
}

/// Builds the dataflow from every worker's outgoing parcels to its addressee's mailbox.
fn post_office(worker: &mut Worker, comm: &Comm) -> Sender {
    worker.dataflow::<Step, _, _>(|scope| {
        let mut builder = OperatorBuilder::new("Send".to_owned(), scope);
        let sender = Sender {
            activator: scope.activator_for(builder.operator_info().address),
            holds: Default::default(),
        };
        let (mut output, parcels) = builder.new_output::<Parcel>();
        let (mailbox, holds) = (comm.mailbox.clone(), sender.holds.clone());
        builder.build(move |mut capabilities| {
            move |_| {
                let mut mailbox = mailbox.borrow_mut();
                let Some(capability) = capabilities.first_mut() else {
                    return;
                };
                let mut output = output.activate();
                for (step, mut parcel) in mailbox.outgoing.drain(..) {
                    capability.downgrade(&step);
                    output.give(capability, &mut parcel);
                }
                capability.downgrade(&mailbox.next);
                holds.set(mailbox.next);
                if mailbox.next == Step::MAX {
                    capabilities.clear();
                }
            }
        });
        let mailbox = comm.mailbox.clone();
        parcels.sink(
            ParcelDistributor::pact(),
            "Receive",
            move |(input, frontier)| {
                let mut mailbox = mailbox.borrow_mut();
                input.for_each(|time, parcel| {
                    let step = *time.least().expect("a parcel has a step");
                    mailbox.deliver(step, std::mem::take(parcel));
                });
                mailbox.complete = frontier.frontier().first().copied().unwrap_or(Step::MAX);
            },
        );
        sender
    })
}

/// Every pair of workers has a channel, so many more than this exhaust a machine.
pub(crate) const MAX_THREADS: usize = 1024;
