//! Messages and progress, on standard error.

use std::io::{IsTerminal, Write};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use crate::advice::spell;
pub(crate) use crate::api::figures::grouped;
use crate::api::jobs::process::quoted;
use crate::{Monitor, Phase, Progress};

/// Progress appears only in runs longer than this, and changes no more often.
const PATIENCE: Duration = Duration::from_millis(300);
const ERASE_LINE: &str = "\r\x1b[K";

struct ProgressLine {
    last_change: Option<Instant>,
    visible: bool,
}

static PROGRESS: Mutex<ProgressLine> = Mutex::new(ProgressLine {
    last_change: None,
    visible: false,
});

fn progress_line() -> std::sync::MutexGuard<'static, ProgressLine> {
    PROGRESS
        .lock()
        .unwrap_or_else(|poisoned| poisoned.into_inner())
}

/// Prints a line. A closed standard error is no reason to stop.
pub(crate) fn say(line: &str) {
    let mut progress = progress_line();
    let erase = if std::mem::take(&mut progress.visible) {
        ERASE_LINE
    } else {
        ""
    };
    let _ = std::io::stderr().write_all(format!("{erase}{line}\n").as_bytes());
}

/// Takes the progress off the terminal, for a line that goes there by way of standard output.
pub(crate) fn erase_progress() {
    if std::mem::take(&mut progress_line().visible) {
        let _ = std::io::stderr().write_all(ERASE_LINE.as_bytes());
    }
}

/// Prints a warning, in which settings are marked. `--quiet` does not hide it.
pub(crate) fn warn(warning: &str) {
    say(&format!("warning: {}", spell(warning, as_flag)));
}

/// Prints the summary and the notes, unless it is quiet.
#[derive(Clone, Copy)]
pub(crate) struct Console {
    speaks: bool,
}

impl Console {
    pub fn new(quiet: bool) -> Self {
        Self { speaks: !quiet }
    }

    pub fn say(self, line: &str) {
        if self.speaks {
            say(line);
        }
    }

    /// Says notices, in which settings are marked.
    pub fn note(self, notices: &[String]) {
        for notice in notices {
            self.say(&format!("note: {}", spell(notice, as_flag)));
        }
    }
}

/// Shows progress, if standard error is a terminal.
pub(crate) fn monitor(quiet: bool) -> Monitor {
    match quiet || !std::io::stderr().is_terminal() {
        true => Monitor::new(),
        false => Monitor::new().with_progress(show),
    }
}

fn show(Progress { phase, fraction }: Progress) {
    let activity = match phase {
        Phase::Reading => "reading",
        Phase::Building => "building",
        Phase::Verifying => "verifying",
        Phase::Answering => "answering",
        Phase::Writing => "writing",
        Phase::Indexing => "indexing",
    };
    let mut progress = progress_line();
    if progress
        .last_change
        .get_or_insert_with(Instant::now)
        .elapsed()
        >= PATIENCE
    {
        *progress = ProgressLine {
            last_change: Some(Instant::now()),
            visible: true,
        };
        let _ = write!(
            std::io::stderr(),
            "{ERASE_LINE}{activity} {:.0}%",
            100.0 * fraction
        );
    }
}

/// A count with its noun.
pub(crate) fn counted(count: u64, one: &str, many: &str) -> String {
    format!("{} {}", grouped(count), if count == 1 { one } else { many })
}

/// A setting as the command's user gives it.
pub(crate) fn as_flag(name: &str, value: Option<&str>) -> String {
    let is_plain = |letter: char| letter.is_alphanumeric() || "._-/".contains(letter);
    match value {
        Some(member) if name == "member" && !member.chars().all(is_plain) => {
            format!("--{name} {}", quoted(member.as_ref()).display())
        }
        Some(value) => format!("--{name} {value}"),
        None => format!("--{name}"),
    }
}
