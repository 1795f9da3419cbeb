//! Long calls: without the GIL, with progress, and ended by Ctrl-C.
//!
//! The work runs on a thread of its own. The caller's thread wakes now and then to run Python's own
//! signal handlers and to show progress, so no worker ever needs the GIL. No thread outlives a call
//! but a live spanner's, which a child starts again, so `fork` does no harm.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use spanflow::{Error, Monitor, Phase};

use crate::errors::raise;

const TICK: Duration = Duration::from_millis(50);
/// A build on so many edges is over within a few ticks, so Ctrl-C can wait for it.
const BRIEF: usize = 2048;

/// A Python function of a phase's name and the fraction of it that is done.
pub type Listener<'a, 'py> = Option<&'a Bound<'py, PyAny>>;

/// The progress that the listener has not yet heard of.
type News = Option<(Phase, f64)>;

/// What the work shares with the thread that waits for it.
#[derive(Default)]
pub struct Call {
    switch: Monitor,
    /// Absent if nobody listens.
    latest: Option<Arc<Mutex<News>>>,
}

impl Call {
    pub fn monitor(&self) -> Monitor {
        let Some(latest) = self.latest.clone() else {
            return self.switch.clone();
        };
        self.switch.clone().with_progress(move |progress| {
            *lock(&latest) = Some((progress.phase, progress.fraction));
        })
    }

    fn tell(&self, listener: Listener) -> PyResult<()> {
        let news = self.latest.as_ref().and_then(|latest| lock(latest).take());
        if let (Some(listener), Some((phase, fraction))) = (listener, news) {
            listener.call1((format!("{phase:?}").to_lowercase(), fraction))?;
        }
        Ok(())
    }
}

/// As [`run`], for a build on so many `edges` and `threads`. A brief one stays on this thread, unless
/// somebody listens or has asked for more threads.
pub fn build<R: Send>(
    py: Python<'_>,
    listener: Listener,
    (edges, threads): (usize, Option<usize>),
    work: impl FnOnce(&Call) -> Result<R, Error> + Send,
) -> PyResult<R> {
    if listener.is_some() || edges > BRIEF || threads > Some(1) {
        return run(py, listener, work);
    }
    outcome(py.detach(|| catch_unwind(AssertUnwindSafe(|| work(&Call::default())))))
}

/// Runs `work` to its end, or cancels it if a signal handler or the `listener` raises an exception.
pub fn run<R: Send>(
    py: Python<'_>,
    listener: Listener,
    work: impl FnOnce(&Call) -> Result<R, Error> + Send,
) -> PyResult<R> {
    let call = Call {
        switch: Monitor::new(),
        latest: listener.map(|_| Arc::default()),
    };
    // Parking a thread takes a semaphore of libdispatch on macOS, which traps in a forked child.
    let (has_ended, news) = (Mutex::new(false), Condvar::new());
    thread::scope(|scope| {
        let worker = thread::Builder::new().spawn_scoped(scope, || {
            let result = work(&call);
            *lock(&has_ended) = true;
            news.notify_one();
            result
        })?;
        let mut waited = Ok(());
        // A worker that panicked has finished without saying so.
        while waited.is_ok() && !*lock(&has_ended) && !worker.is_finished() {
            py.detach(|| drop(news.wait_timeout_while(lock(&has_ended), TICK, |ended| !*ended)));
            waited = py.check_signals().and_then(|()| call.tell(listener));
        }
        if waited.is_err() {
            call.switch.cancel();
        }
        let result = py.detach(|| worker.join());
        waited?;
        call.tell(listener)?;
        outcome(result)
    })
}

fn outcome<R>(result: thread::Result<Result<R, Error>>) -> PyResult<R> {
    result
        .map_err(|_| PyRuntimeError::new_err("spanflow stopped on an internal error"))?
        .map_err(raise)
}

/// Nothing that is locked here is left half changed by a panic.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
