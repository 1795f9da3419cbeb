//! Handing the connections to timely, and closing them.

use std::mem::ManuallyDrop;
use std::sync::{Once, mpsc};
use std::thread;
use std::time::Duration;

use timely::communication::allocator::ProcessBuilder;
use timely::communication::allocator::zero_copy::initialize::{
    CommsGuard, initialize_networking_from_sockets,
};
use timely::communication::{AllocatorBuilder, Hooks};

use super::heartbeat::Watch;
use super::host::Host;
use super::layout::Layout;
use super::rendezvous::{cannot_connect, meet};
use super::terms::Terms;
use crate::error::{Error, Result};

/// How the names of timely's sending and receiving threads begin.
const NETWORK_THREAD: &str = "timely:";

/// The least time that peers get to close their connections once the workers have ended.
const CLOSING_TIME: Duration = Duration::from_secs(30);

/// What the command does about things that happen on the connections.
pub(crate) struct Events {
    /// Shows a line: progress under `-r`, or a stray connection that was dropped.
    pub note: Box<dyn Fn(&str) + Send + Sync>,
    /// Ends the process, whose workers would otherwise wait for a lost or failed peer for ever.
    /// It is called at most once, from any thread, and not after [`Connections`] is used up.
    pub lost: Box<dyn Fn(Error) + Send + Sync>,
}

/// The open connections to all peers, if there are any.
#[must_use = "end with `finish` or `abort`"]
pub(crate) struct Connections(Option<Network>);

struct Network {
    host: Host,
    watch: Watch,
    closing_time: Duration,
    /// Dropping this waits for every peer, without limit.
    threads: ManuallyDrop<CommsGuard>,
}

impl Layout {
    /// Meets the peers, checks that they share `terms`, and returns one allocator for each worker.
    ///
    /// If `terms` is an error, the peers are told of it before it is returned.
    pub fn connect(
        &self,
        terms: Result<Terms>,
        events: Events,
    ) -> Result<(Vec<AllocatorBuilder>, Connections)> {
        let mut hooks = Hooks::default();
        // Timely would keep every buffer that the largest exchange needed.
        hooks.refill.limit = Some(0);
        let local = if self.flags.zerocopy {
            ProcessBuilder::new_bytes_vector(self.threads, hooks.refill.clone(), None)
        } else {
            ProcessBuilder::new_typed_vector(self.threads, hooks.refill.clone(), None)
        };
        if self.processes == 1 {
            let builders = local.into_iter().map(AllocatorBuilder::Process).collect();
            return terms.map(|_| (builders, Connections(None)));
        }

        let watch = Watch::new(self.host().clone(), self.flags.peer_timeout);
        let streams = meet(self, terms, &watch, &events.note)?;
        silence_network_threads();
        let (builders, threads) =
            initialize_networking_from_sockets(local, streams, self.process, self.threads, hooks)
                .map_err(|cause| cannot_connect(&cause))?;
        watch.on_fault(events.lost);
        let network = Network {
            host: self.host().clone(),
            watch,
            closing_time: self.flags.peer_timeout.max(CLOSING_TIME),
            threads: ManuallyDrop::new(threads),
        };
        let builders = builders.into_iter().map(AllocatorBuilder::Tcp).collect();
        Ok((builders, Connections(Some(network))))
    }
}

impl Connections {
    /// Waits, for a bounded time, until all data has left and every peer's workers have ended too.
    pub fn finish(self) -> Result<()> {
        let Some(Network {
            host,
            watch,
            closing_time,
            threads,
        }) = self.0
        else {
            return Ok(());
        };
        let (closed, outcome) = mpsc::channel();
        let failed = closed.clone();
        watch.on_fault(move |error| _ = failed.send(Err(error)));
        let (closer, broken) = (
            watch.clone(),
            format!("{host} stopped on an internal error"),
        );
        thread::Builder::new()
            .name(format!("{NETWORK_THREAD}close"))
            .spawn(move || {
                let join = std::panic::AssertUnwindSafe(|| drop(ManuallyDrop::into_inner(threads)));
                match std::panic::catch_unwind(join) {
                    Ok(()) => _ = closed.send(Ok(())),
                    Err(_) => closer.raise(broken),
                }
            })
            .map_err(|cause| cannot_connect(&cause))?;
        outcome.recv_timeout(closing_time).unwrap_or_else(|_| {
            let seconds = closing_time.as_secs_f64();
            let fault = format!("{host} finished, but {seconds} s later its peers had not");
            watch.raise(fault.clone());
            Err(Error::run(fault))
        })
    }

    /// Ends the run on all peers, which name this process and `error`.
    pub fn abort(self, error: &Error) {
        if let Some(Network { host, watch, .. }) = self.0 {
            watch.on_fault(drop);
            watch.raise(format!("{host} failed: {}", error.message()));
        }
    }
}

/// Timely's network threads panic when workers never start or end abruptly. That only ever
/// follows from another error, which has its own message.
fn silence_network_threads() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let usual = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            if !(thread::current().name()).is_some_and(|name| name.starts_with(NETWORK_THREAD)) {
                usual(panic);
            }
        }));
    });
}
