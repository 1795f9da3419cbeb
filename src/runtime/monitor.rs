//! Progress and cancellation.

use std::cell::RefCell;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use super::memory::OutOfMemory;
use crate::error::{Error, Result};

/// What a call is busy with. [`Monitor`] has an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    /// Taking in the edges, from a file or from memory.
    Reading,
    /// Choosing those to keep.
    Building,
    /// Checking a spanner.
    Verifying,
    /// Answering distance queries, or finding detours.
    Answering,
    /// Writing rows to a file.
    Writing,
    /// Building the index that answers many distance queries.
    Indexing,
}

/// How far a call has come. [`Monitor`] has an example.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// What it is busy with.
    pub phase: Phase,
    /// The part of that phase which is done, from 0 to 1.
    pub fraction: f64,
}

type Listener = AssertUnwindSafe<Arc<dyn Fn(Progress) + Send + Sync>>;

/// Follows the progress of long calls, and cancels them from any thread.
///
/// Clones share one cancellation, which is final: every call under the monitor then returns an
/// error of the kind [`Cancelled`](crate::ErrorKind::Cancelled). Under `panic = "abort"` a call
/// notices only when its workers next exchange data, which can take much longer.
///
/// ```
/// use spanflow::{ErrorKind, Monitor, Options, Phase};
///
/// let switch = Monitor::new();
/// let monitor = switch.clone().with_progress(move |progress| {
///     println!("{:?}: {:.0}%", progress.phase, 100.0 * progress.fraction);
///     if progress.phase == Phase::Building {
///         switch.cancel();
///     }
/// });
/// let options = Options::stretch(9.0).with_monitor(&monitor);
/// let error = spanflow::spanner(&[(1, 2, 1.0), (2, 3, 1.0)], &options).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Cancelled);
/// assert!(monitor.is_cancelled());
/// ```
#[derive(Default)]
pub struct Monitor {
    cancelled: Arc<AtomicBool>,
    listener: Option<Listener>,
}

impl Monitor {
    /// One that reports nothing, and is not cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Has one of a call's threads tell `listener` of its progress. The call waits for it.
    #[must_use]
    pub fn with_progress(self, listener: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self {
            listener: Some(AssertUnwindSafe(Arc::new(listener))),
            ..self
        }
    }

    /// Ends every call under this monitor or a clone of it.
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// Whether it has been cancelled.
    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }

    pub(crate) fn check(&self) -> Result<()> {
        match self.is_cancelled() {
            true => Err(Error::cancelled()),
            false => Ok(()),
        }
    }

    pub(crate) fn is_heard(&self) -> bool {
        self.listener.is_some()
    }

    pub(crate) fn report(&self, phase: Phase, fraction: f64) {
        if let Some(listener) = &self.listener {
            listener(Progress { phase, fraction });
        }
    }

    /// Runs `work` on this thread, and ends it at a [`checkpoint`] once the monitor is cancelled, or
    /// where [`memory`](super::memory) has run out.
    pub(crate) fn supervise<R>(&self, work: impl FnOnce() -> Result<R>) -> Result<R> {
        self.check()?;
        let outer = SUPERVISOR.replace(Some(self.cancelled.clone()));
        let outcome = catch_unwind(AssertUnwindSafe(work));
        SUPERVISOR.set(outer);
        match outcome {
            Ok(Ok(result)) => Ok(result),
            // Code that catches panics may have made another error of the cancellation.
            Ok(Err(error)) => self.check().and(Err(error)),
            Err(cause) if cause.is::<Cancellation>() => Err(Error::cancelled()),
            Err(cause) if cause.is::<OutOfMemory>() => Err(Error::out_of_memory()),
            Err(cause) => resume_unwind(cause),
        }
    }
}

impl Clone for Monitor {
    fn clone(&self) -> Self {
        Self {
            cancelled: self.cancelled.clone(),
            listener: self
                .listener
                .as_ref()
                .map(|listener| AssertUnwindSafe(listener.0.clone())),
        }
    }
}

impl fmt::Debug for Monitor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Monitor")
            .field("cancelled", &self.is_cancelled())
            .finish_non_exhaustive()
    }
}

thread_local! {
    /// The cancellation of the call that this thread works for.
    static SUPERVISOR: RefCell<Option<Arc<AtomicBool>>> = const { RefCell::new(None) };
}

struct Cancellation;

/// A place in a long loop at which a cancelled call ends.
///
/// It unwinds to [`Monitor::supervise`], which is no panic and prints nothing. The kernels thus need
/// neither a monitor nor an error of their own.
#[inline]
pub(crate) fn checkpoint() {
    let is_set =
        |flag: &Option<Arc<AtomicBool>>| flag.as_ref().is_some_and(|flag| flag.load(Relaxed));
    if cfg!(panic = "unwind") && SUPERVISOR.with_borrow(is_set) {
        resume_unwind(Box::new(Cancellation));
    }
}

/// A [`checkpoint`] once in a few thousand turns, for loops whose turns are too short for one each.
#[inline]
pub(crate) fn checkpoint_at(turn: usize) {
    if turn.is_multiple_of(1 << 12) {
        checkpoint();
    }
}

/// A [`checkpoint`] if a count of work has passed a multiple of a large number in its last step.
#[inline]
pub(crate) fn checkpoint_between(before: u64, after: u64) {
    if (before ^ after) >> 16 != 0 {
        checkpoint();
    }
}
