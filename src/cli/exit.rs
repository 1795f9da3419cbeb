//! How the process ends.

use std::sync::OnceLock;

use super::allocator::FAILED_RUN;
use super::messages::console::{as_flag, say};
use crate::api::jobs::process::{discard_unfinished, dismiss_children, spawn};
use crate::error::{Error, ErrorKind};

/// How a command that ran to its end turned out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Outcome {
    Done = 0,
    /// The spanner does not keep its promise.
    Violated = 1,
    /// Some lines of input were refused, and the others carried out.
    Refused = 2,
}

const BAD_INPUT: u8 = 2;

/// Work for a signal to wait for, which says what came of it, and what to say if it is cut short.
type LastTask = (Box<dyn Fn() -> Option<String> + Send + Sync>, String);

static LAST_TASK: OnceLock<LastTask> = OnceLock::new();

/// Has the first signal wait for `task`. A second ends the run at once, with the words `undone`.
pub(crate) fn before_interruption(
    undone: String,
    task: impl Fn() -> Option<String> + Send + Sync + 'static,
) {
    LAST_TASK.get_or_init(|| (Box::new(task), undone));
}

/// A hang-up is left alone, for `nohup`'s sake.
#[cfg(unix)]
pub(crate) fn leave_on_signals() {
    use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};

    // Without this, an interrupted run merely leaves its temporary file behind.
    let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM, SIGXFSZ]) else {
        return;
    };
    let listener = spawn(move || {
        // A write beyond the limit on file size then fails, and is reported as on a full disk.
        let signals = signals.forever().filter(|&signal| signal != SIGXFSZ);
        for (earlier, signal) in signals.enumerate() {
            let end = move |sequel: Option<String>| -> ! {
                let sequel = sequel.map(|sequel| format!("; {sequel}"));
                leave(
                    128 + signal as u8,
                    &format!("interrupted{}", sequel.unwrap_or_default()),
                )
            };
            let Some((task, undone)) = LAST_TASK.get() else {
                end(None)
            };
            if earlier > 0 || spawn(move || end(task())).is_err() {
                end(Some(undone.clone()));
            }
        }
    });
    if let Err(error) = listener {
        fail(&error);
    }
}

pub(crate) fn fail(error: &Error) -> ! {
    let status = match error.kind() {
        ErrorKind::Options | ErrorKind::Input => BAD_INPUT,
        ErrorKind::Run | ErrorKind::Cancelled | ErrorKind::OutOfMemory => FAILED_RUN,
    };
    leave(status, &format!("error: {}", error.spelled(as_flag)))
}

/// Ends the process from any thread, leaving no unfinished file and no process that it started.
pub(crate) fn leave(status: u8, message: &str) -> ! {
    depart(status, Some(message))
}

/// As [`leave`]. With no message, it is for one whose launcher has gone.
pub(crate) fn depart(status: u8, message: Option<&str>) -> ! {
    // The first thread to get here has the last word.
    static LEAVING: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let _first = LEAVING.lock();
    discard_unfinished();
    if let Some(message) = message {
        dismiss_children(message).iter().for_each(|line| say(line));
        say(&format!("spanflow: {message}"));
    }
    std::process::exit(status.into())
}
