//! What belongs to the command's process as a whole: the processes that it started or was started by,
//! and the files that it has not finished.

use std::ffi::OsString;
use std::io::Write;
use std::sync::{LazyLock, OnceLock};

use crate::error::Result;
use crate::io::bytes::output::Output;
pub(crate) use crate::io::bytes::output::{discard_unfinished, is_closed_pipe};
pub(crate) use crate::runtime::hosts::children::quoted;
use crate::runtime::hosts::children::{Assignment, ChildProcesses, LaunchCommand};
use crate::runtime::memory::cannot_start;
pub(crate) use crate::runtime::memory::{exit_when_full, exits_when_full, has_headroom};

/// The flag that tells a process to expect its assignment.
const LAUNCHED: &str = "--launched";

pub(super) static CHILDREN: LazyLock<ChildProcesses> = LazyLock::new(ChildProcesses::default);
/// What this process was told by the one that launched it, if one did.
pub(super) static ASSIGNMENT: OnceLock<Assignment> = OnceLock::new();
/// The program and the arguments that this process was started with.
static INVOCATION: OnceLock<[Vec<OsString>; 2]> = OnceLock::new();

/// Notes how this process was started. If another launched it, this waits for its assignment, and has
/// `orphaned` called should that process end.
pub(crate) fn begin(
    program: Vec<OsString>,
    arguments: Vec<OsString>,
    orphaned: fn(),
) -> Result<()> {
    let mut flags = arguments.iter().take_while(|argument| *argument != "--");
    if flags.any(|flag| flag == LAUNCHED) {
        let assignment = Assignment::receive(orphaned)?;
        ASSIGNMENT.get_or_init(|| assignment);
    }
    INVOCATION.get_or_init(|| [program, arguments]);
    Ok(())
}

/// If this process was launched, whether a graph is being piped to its launcher.
pub(crate) fn is_piped_to_launcher() -> Option<bool> {
    ASSIGNMENT.get().map(|assignment| assignment.is_piped)
}

/// Ends the processes that this one launched. Returns their last words, where those say more than `own`.
pub(crate) fn dismiss_children(own: &str) -> Vec<String> {
    CHILDREN.dismiss(own)
}

/// This process's own command, for others to run.
pub(super) fn launch_command(remote_shell: &str) -> LaunchCommand {
    let [program, mut arguments] = INVOCATION.get().cloned().unwrap_or_default();
    // Where the flag that asked for this stands, any flag may.
    let is_flag = |word: &OsString| word.as_encoded_bytes().starts_with(b"--launch");
    let place = arguments.iter().position(is_flag).unwrap_or(0);
    arguments.insert(place, LAUNCHED.into());
    LaunchCommand {
        program,
        arguments,
        remote_shell: remote_shell.to_owned(),
    }
}

/// Starts a thread that nobody waits for.
pub(crate) fn spawn(work: impl FnOnce() + Send + 'static) -> Result<()> {
    let thread = std::thread::Builder::new().spawn(work);
    thread.map(drop).map_err(|cause| cannot_start(&cause))
}

/// Writes to standard output at once.
pub(crate) fn print(text: &[u8]) -> Result<()> {
    Output::create(None)?.emit(|out| out.write_all(text).and_then(|()| out.flush()))
}
