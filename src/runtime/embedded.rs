//! Runs a program inside someone's dataflow, once for each timestamp that has data.
//!
//! One operator in a loop scope polls the programs. A program's exchanges are the loop's
//! timestamps, and its parcels come back to the operator around the loop.

use std::collections::BTreeMap;
use std::pin::Pin;
use std::task::{Context, Poll, Waker};

use timely::dataflow::StreamVec;
use timely::dataflow::channels::pact::Pipeline;
use timely::dataflow::operators::generic::builder_rc::OperatorBuilder;
use timely::dataflow::operators::vec::Broadcast;
use timely::dataflow::operators::{Capability, ConnectLoop, Enter, Leave, LoopVariable};
use timely::order::Product;
use timely::progress::frontier::MutableAntichain;
use timely::progress::{Antichain, Timestamp};

use super::comm::{Comm, Step};
use super::monitor::Monitor;
use super::parcel::{Parcel, ParcelDistributor};
use crate::error::Result;

type Time<T> = Product<T, Step>;
type Program<O> = Pin<Box<dyn Future<Output = Result<O>>>>;

/// The work of one outer timestamp on one worker.
struct Job<T: Timestamp, D, O> {
    comm: Comm,
    data: Vec<D>,
    /// For parcels and for results. A parcel can arrive before they do.
    capabilities: Option<[Capability<Time<T>>; 2]>,
    program: Option<Program<O>>,
}

/// Once a timestamp's data are complete, runs `program` on every worker with that worker's part
/// of them, and emits each worker's result at that timestamp. Data belong to each timestamp of their
/// stamp. Those with an empty stamp belong to none, and are returned as the second stream.
pub(crate) fn per_timestamp<'scope, T: Timestamp, D: Clone + 'static, O: 'static>(
    data: StreamVec<'scope, T, D>,
    program: impl Fn(Comm, Vec<D>) -> Program<O> + 'static,
) -> (StreamVec<'scope, T, Result<O>>, StreamVec<'scope, T, D>) {
    let outer = data.scope();
    let (index, peers) = (outer.index(), outer.peers());
    let Announced {
        data,
        calls,
        timeless,
    } = announce(data);
    let results = outer.iterative::<Step, _, _>(|scope| {
        let (feedback, returned) = scope.loop_variable::<Parcel>(1);
        let mut builder = OperatorBuilder::new("Spanner".to_owned(), scope);
        let (mut parcels_out, parcels) = builder.new_output::<Parcel>();
        let (mut results_out, results) = builder.new_output::<Vec<Result<O>>>();
        let mut data_in = builder.new_input(data.enter(scope), Pipeline);
        let mut calls_in = builder.new_input(calls.enter(scope), Pipeline);
        // A job holds its own capabilities, so returning parcels need grant none.
        let unconnected: [(usize, Antichain<_>); 0] = [];
        let mut parcels_in =
            builder.new_input_connection(returned, ParcelDistributor::pact(), unconnected);
        parcels.connect_loop(feedback);

        let mut jobs: BTreeMap<T, Job<T, D, O>> = BTreeMap::new();
        let new_job = move || Job {
            comm: Comm::new(index, peers, Monitor::new()),
            data: Vec::new(),
            capabilities: None,
            program: None,
        };
        builder.build(move |_| {
            move |frontiers: &[MutableAntichain<Time<T>>]| {
                data_in.for_each(|time, data| {
                    let mut times = time.stamp().elements().chunk_by(|s, t| s == t).peekable();
                    while let Some(time) = times.next() {
                        let job = jobs.entry(time[0].outer.clone()).or_insert_with(new_job);
                        match times.peek() {
                            Some(_) => job.data.extend_from_slice(data),
                            None => job.data.append(data),
                        }
                    }
                });
                calls_in.for_each(|call, _| {
                    for time in call.stamp() {
                        let job = jobs.entry(time.outer.clone()).or_insert_with(new_job);
                        job.capabilities = Some([0, 1].map(|port| call.delayed(time, port)));
                    }
                });
                parcels_in.for_each(|time, parcel| {
                    let time = time.stamp().expect_singleton();
                    let job = jobs.entry(time.outer.clone()).or_insert_with(new_job);
                    job.comm
                        .mailbox
                        .borrow_mut()
                        .deliver(time.inner - 1, std::mem::take(parcel));
                });

                let (mut parcels_out, mut results_out) =
                    (parcels_out.activate(), results_out.activate());
                jobs.retain(|time, job| {
                    let start = Product::new(time.clone(), 0);
                    if frontiers[..2]
                        .iter()
                        .any(|frontier| frontier.less_equal(&start))
                    {
                        return true;
                    }
                    // Without capabilities by now, this is a late parcel of a job that failed.
                    let Some([sending, emitting]) = &mut job.capabilities else {
                        return false;
                    };
                    let running = (job.program).get_or_insert_with(|| {
                        program(job.comm.clone(), std::mem::take(&mut job.data))
                    });
                    job.comm.mailbox.borrow_mut().complete = complete(&frontiers[2], time);
                    let outcome = resume(&job.comm, running, |step, parcel| {
                        sending.downgrade(&Product::new(time.clone(), step));
                        parcels_out.give(sending, parcel);
                    });
                    match outcome {
                        Some(result) => results_out.give(emitting, &mut vec![result]),
                        None => {
                            sending.downgrade(&Product::new(
                                time.clone(),
                                job.comm.mailbox.borrow().next,
                            ));
                            return true;
                        }
                    }
                    false
                });
            }
        });
        results.leave(outer)
    });
    (results, timeless)
}

/// The first step of the job at `time` whose parcels may still be on their way.
fn complete<T: Timestamp>(returning: &MutableAntichain<Time<T>>, time: &T) -> Step {
    let frontier = returning.frontier();
    let open = frontier.iter().filter(|open| open.outer.less_equal(time));
    open.map(|open| open.inner.saturating_sub(1))
        .min()
        .unwrap_or(Step::MAX)
}

/// Lets a program run until it ends or has to wait, and sends what it posts.
fn resume<O>(
    comm: &Comm,
    program: &mut Program<O>,
    mut send: impl FnMut(Step, &mut Parcel),
) -> Option<Result<O>> {
    loop {
        let poll = program
            .as_mut()
            .poll(&mut Context::from_waker(Waker::noop()));
        if let Poll::Ready(Err(error)) = &poll {
            comm.fail(error);
        }
        let outgoing = std::mem::take(&mut comm.mailbox.borrow_mut().outgoing);
        let idle = outgoing.is_empty();
        for (step, mut parcel) in outgoing {
            send(step, &mut parcel);
        }
        match poll {
            Poll::Ready(result) => return Some(result),
            Poll::Pending if idle => return None,
            Poll::Pending => {}
        }
    }
}

struct Announced<'scope, T: Timestamp, D> {
    data: StreamVec<'scope, T, D>,
    /// A call to all workers at each timestamp that has data.
    calls: StreamVec<'scope, T, ()>,
    /// The data whose stamp is empty.
    timeless: StreamVec<'scope, T, D>,
}

fn announce<'scope, T: Timestamp, D: Clone + 'static>(
    data: StreamVec<'scope, T, D>,
) -> Announced<'scope, T, D> {
    let mut builder = OperatorBuilder::new("Announce".to_owned(), data.scope());
    let mut input = builder.new_input(data, Pipeline);
    let (mut data_out, data) = builder.new_output::<Vec<D>>();
    let (mut calls_out, calls) = builder.new_output::<Vec<()>>();
    let (mut timeless_out, timeless) = builder.new_output::<Vec<D>>();
    builder.build(move |_| {
        move |_| {
            let (mut data_out, mut calls_out, mut timeless_out) = (
                data_out.activate(),
                calls_out.activate(),
                timeless_out.activate(),
            );
            input.for_each(|time, data| {
                if time.stamp().is_empty() {
                    return timeless_out.give(&time, data);
                }
                calls_out.give(&time, &mut vec![()]);
                data_out.give(&time, data);
            });
        }
    });
    Announced {
        data,
        calls: calls.broadcast(),
        timeless,
    }
}
