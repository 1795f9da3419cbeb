//! Runs a program on timely workers that do nothing else.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::task::{Context, Poll, Waker};
use std::time::{Duration, Instant};

use timely::WorkerConfig;
use timely::communication::{Allocator, AllocatorBuilder};
use timely::dataflow::operators::generic::Operator;
use timely::dataflow::operators::generic::builder_rc::OperatorBuilder;
use timely::worker::Worker;

use super::comm::{Comm, Step};
use super::parcel::{Courier, Parcel};
use crate::error::{Error, Result};

/// The cores that this process may use.
pub(crate) fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// Runs `program` on `threads` workers of this process, and returns each one's result.
pub(crate) fn on_threads<R: Send>(
    threads: usize,
    program: impl AsyncFn(&Comm, &mut Worker) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    on_workers(allocators(threads)?, program)
}

/// [`on_threads`] with settings of the caller's for the workers.
pub(crate) fn on_configured_threads<R: Send>(
    threads: usize,
    config: WorkerConfig,
    program: impl AsyncFn(&Comm, &mut Worker) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    run(allocators(threads)?, config, program)
}

fn allocators(threads: usize) -> Result<Vec<AllocatorBuilder>> {
    let config = timely::CommunicationConfig::Process(threads);
    Ok(config.try_build().map_err(Error::run)?.0)
}

/// Runs `program` on one thread for each of timely's allocators.
pub(crate) fn on_workers<R: Send>(
    builders: Vec<AllocatorBuilder>,
    program: impl AsyncFn(&Comm, &mut Worker) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    run(builders, WorkerConfig::default(), program)
}

fn run<R: Send>(
    builders: Vec<AllocatorBuilder>,
    mut config: WorkerConfig,
    program: impl AsyncFn(&Comm, &mut Worker) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    // A worker that spins while it waits would take the core from one that has work.
    if builders.len() > cores() {
        config = config.idle_spin(Duration::ZERO);
    }
    std::thread::scope(|scope| {
        let (config, program) = (&config, &program);
        let threads: Vec<_> = (builders.into_iter())
            .map(|builder| {
                scope.spawn(move || {
                    // A worker without a clock never parks.
                    let mut worker =
                        Worker::new(config.clone(), build(builder), Some(Instant::now()));
                    drive(&mut worker, program)
                })
            })
            .collect();
        let results: Vec<Result<R>> = (threads.into_iter())
            .map(|thread| thread.join().unwrap_or_else(|_| Err(panicked())))
            .collect();
        results.into_iter().collect()
    })
}

fn panicked() -> Error {
    Error::run("a worker stopped on an internal error")
}

fn build(builder: AllocatorBuilder) -> Allocator {
    match builder {
        AllocatorBuilder::Thread(_) => Allocator::Thread(Default::default()),
        AllocatorBuilder::Process(process) => Allocator::Process(process.build()),
        AllocatorBuilder::Tcp(tcp) => Allocator::Tcp(tcp.build()),
    }
}

/// Alternates between the program and the dataflow that carries its parcels.
fn drive<R>(
    worker: &mut Worker,
    program: &impl AsyncFn(&Comm, &mut Worker) -> Result<R>,
) -> Result<R> {
    let comm = Comm::new(worker.index(), worker.peers());
    let send = post_office(worker, &comm);
    let mut handle = worker.clone();
    let mut future = std::pin::pin!(program(&comm, &mut handle));
    let mut context = Context::from_waker(Waker::noop());
    let result = loop {
        match catch_unwind(AssertUnwindSafe(|| future.as_mut().poll(&mut context))) {
            Ok(Poll::Ready(result)) => break result,
            Err(_) => break Err(panicked()),
            Ok(Poll::Pending) => {}
        }
        if !comm.mailbox.borrow().outgoing.is_empty() || send.is_behind(&comm) {
            send.activator.activate();
        }
        worker.step_or_park(None);
    };
    if let Err(error) = &result {
        comm.fail(error);
    }
    comm.mailbox.borrow_mut().next = Step::MAX;
    send.activator.activate();
    while worker.has_dataflows() {
        worker.step_or_park(None);
    }
    result
}

/// The operator that hands posted parcels to timely.
struct Sender {
    activator: timely::scheduling::Activator,
    /// The step of the capability that it holds.
    holds: std::rc::Rc<std::cell::Cell<Step>>,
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
        parcels.sink(Courier::pact(), "Receive", move |(input, frontier)| {
            let mut mailbox = mailbox.borrow_mut();
            input.for_each(|time, parcel| {
                let step = *time.least().expect("a parcel has a step");
                mailbox.deliver(step, std::mem::take(parcel));
            });
            mailbox.complete = frontier.frontier().first().copied().unwrap_or(Step::MAX);
        });
        sender
    })
}
