//! `--launch`: what this process knows of those that it started, or of the one that started it.

use std::ffi::OsString;
use std::sync::{LazyLock, OnceLock};

use crate::runtime::hosts::crew::{Assignment, Crew, Order};

/// The flag that tells a process to expect its assignment.
const LAUNCHED: &str = "--launched";

pub(super) static CREW: LazyLock<Crew> = LazyLock::new(Crew::default);
pub(super) static ASSIGNMENT: OnceLock<Assignment> = OnceLock::new();
/// The program and the arguments that this process was started with.
pub(super) static INVOCATION: OnceLock<[Vec<OsString>; 2]> = OnceLock::new();

pub(super) fn was_launched(arguments: &[OsString]) -> bool {
    let mut flags = arguments.iter().take_while(|argument| *argument != "--");
    flags.any(|flag| flag == LAUNCHED)
}

/// This process's own command, for others to run.
pub(super) fn order(remote_shell: &str) -> Order {
    let [program, mut arguments] = INVOCATION.get().cloned().unwrap_or_default();
    // Where the flag that asked for this stands, any flag may.
    let is_flag = |word: &OsString| word.as_encoded_bytes().starts_with(b"--launch");
    arguments.insert(
        arguments.iter().position(is_flag).unwrap_or(0),
        LAUNCHED.into(),
    );
    Order {
        program,
        arguments,
        remote_shell: remote_shell.to_owned(),
    }
}
