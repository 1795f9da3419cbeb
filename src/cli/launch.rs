//! Starting the workers of one process, alone or in a cluster.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use timely::worker::Worker;

use super::exit::fail;
use super::flags::terms::Terms;
use super::flags::workers::WorkerArgs;
use super::launcher::{ASSIGNMENT, CREW, order};
use super::messages::console::{monitor, say};
use super::stdin::was_piped;
use crate::error::{Error, Result};
use crate::io::parallel::stripe_owners::Placement;
use crate::runtime::comm::Comm;
use crate::runtime::hosts::connections::Events;
use crate::runtime::hosts::layout::Layout;
use crate::runtime::threads::on_workers;

/// Meets the peers, has this process `open` what its workers share, and runs `program` on each.
/// Returns the result of this process's first worker.
///
/// `terms` are what all processes must agree on; they are worked out only if there are several.
pub(crate) fn launch<S: Sync, R: Send>(
    workers: &WorkerArgs,
    quiet: bool,
    terms: impl FnOnce() -> Result<Terms>,
    open: impl FnOnce(Placement) -> Result<S>,
    program: impl AsyncFn(&Comm, &mut Worker, &S) -> Result<R> + Sync,
) -> Result<R> {
    let mut layout = Layout::new(&workers.flags()?, ASSIGNMENT.get())?;
    #[cfg(target_os = "linux")]
    super::heap::prepare_for_run(layout.processes == 1);
    let events = Events {
        note: Box::new(say),
        lost: Box::new(|error| fail(&error)),
    };
    let terms = if layout.processes > 1 {
        terms()
    } else {
        Ok(Terms::new())
    };
    match workers.launches_with() {
        Some(_) if layout.processes == 1 && !workers.counts_processes() => {
            return Err(Error::options("--launch needs --hosts, a hostfile or -n"));
        }
        Some(shell) if layout.processes > 1 => {
            terms.as_ref().map_err(Error::clone)?;
            CREW.start(&order(shell), layout.assign(was_piped())?, say, |error| {
                fail(&error)
            })?;
        }
        _ => {}
    }
    let (builders, connections) = layout.connect(terms, events)?;
    CREW.connected();
    let placement = Placement {
        process: layout.process,
        processes: layout.processes,
        threads: layout.threads,
    };
    let shared = match open(placement) {
        Ok(shared) => shared,
        Err(error) => {
            connections.abort(&error);
            return Err(error);
        }
    };
    let started = AtomicBool::new(false);
    let results = on_workers(builders, &monitor(quiet), async |comm, worker| {
        started.store(true, Relaxed);
        let blame = |error| layout.blame(comm.culprit(), error);
        let result = program(comm, worker, &shared).await.map_err(blame)?;
        // No process reports success until all have succeeded.
        comm.sum([0]).await.map_err(blame)?;
        Ok(result)
    });
    if let (Err(error), false) = (&results, started.into_inner()) {
        connections.abort(error);
        return Err(error.clone());
    }
    let closed = connections.finish();
    CREW.wait();
    let first = results?.swap_remove(0);
    closed.map(|()| first)
}
