//! Whether a graph is being piped in when no input is named.

use std::io::{BufRead, IsTerminal};
use std::sync::{OnceLock, mpsc};
use std::time::Duration;

use crate::api::jobs::process::{is_piped_to_launcher, spawn};
use crate::error::Result;

/// Scripts and remote shells often leave open a pipe that they never write to.
const PATIENCE: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Piped {
    Data,
    Nothing,
    /// A pipe is open, and nothing has come yet.
    Silence,
}

static FOUND: OnceLock<Piped> = OnceLock::new();

/// What is on standard input, or on the launcher's.
pub(crate) fn piped() -> Result<Piped> {
    match is_piped_to_launcher() {
        Some(true) => Ok(Piped::Data),
        Some(false) => Ok(Piped::Nothing),
        None => look().map(|found| *FOUND.get_or_init(|| found)),
    }
}

/// Whether [`piped`] has found a graph.
pub(crate) fn was_piped() -> bool {
    FOUND.get() == Some(&Piped::Data)
}

/// Looks at standard input without consuming it.
fn look() -> Result<Piped> {
    if std::io::stdin().is_terminal() {
        return Ok(Piped::Nothing);
    }
    let (sender, receiver) = mpsc::channel();
    spawn(move || {
        let has_data = (std::io::stdin().lock().fill_buf()).is_ok_and(|data| !data.is_empty());
        let _ = sender.send(has_data);
    })?;
    Ok(match receiver.recv_timeout(PATIENCE) {
        Ok(true) => Piped::Data,
        Ok(false) => Piped::Nothing,
        Err(_) => Piped::Silence,
    })
}
