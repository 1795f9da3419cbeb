//! The cluster flags, and the checked layout of processes that they describe.

use std::path::PathBuf;
use std::time::Duration;

use super::hostfile;
use super::hostfile::Host;
use super::secret::Secret;
use crate::error::{Error, Result};

/// The cluster flags as they were typed.
#[derive(Clone, Debug)]
pub(crate) struct Flags {
    /// `-w`: workers in each process.
    pub threads: usize,
    /// `-n`: by default the length of the hostfile, or 1.
    pub processes: Option<usize>,
    /// `-p`: by default 0.
    pub process: Option<usize>,
    /// `-h`
    pub hostfile: Option<PathBuf>,
    /// `-r`: tell of progress in connecting.
    pub report: bool,
    /// `-z`: serialize between the threads of one process too.
    pub zerocopy: bool,
    /// How long to wait for all peers to come.
    pub connect_timeout: Duration,
    /// The silence after which a peer is lost.
    pub peer_timeout: Duration,
    /// Holds the shared secret, and overrides the environment.
    pub secret_file: Option<PathBuf>,
}

/// The processes of a run, and this one's place among them.
pub(crate) struct Layout {
    pub process: usize,
    pub processes: usize,
    pub threads: usize,
    pub(super) flags: Flags,
    /// One for each process, unless there is only one.
    pub(super) hosts: Vec<Host>,
    pub(super) secret: Secret,
}

impl Layout {
    /// Checks the flags, reads the hostfile and the secret, and resolves the hosts' names.
    pub fn new(flags: &Flags) -> Result<Self> {
        for (is_zero, complaint) in [
            (flags.threads == 0, "-w must be at least 1"),
            (flags.processes == Some(0), "-n must be at least 1"),
            (
                flags.connect_timeout.is_zero(),
                "--connect-timeout must be above 0",
            ),
            (
                flags.peer_timeout.is_zero(),
                "--peer-timeout must be above 0",
            ),
        ] {
            if is_zero {
                return Err(Error::options(complaint));
            }
        }
        let hosts = match (&flags.hostfile, flags.processes) {
            (Some(path), processes) => hostfile::read(path, processes)?,
            (None, None | Some(1)) => Vec::new(),
            (None, Some(processes)) => hostfile::local(processes)?,
        };
        let (process, processes) = (flags.process.unwrap_or(0), hosts.len().max(1));
        if process >= processes {
            return Err(Error::options(format!(
                "-p {process} is out of range: with -n {processes} it must be from 0 to {}",
                processes - 1
            )));
        }
        let secret = match processes {
            1 => Secret::new(&[]),
            _ => Secret::load(flags.secret_file.as_deref())?,
        };
        Ok(Self {
            process,
            processes,
            threads: flags.threads,
            flags: flags.clone(),
            hosts,
            secret,
        })
    }

    /// This process, in a run of several.
    pub(super) fn host(&self) -> &Host {
        &self.hosts[self.process]
    }
}
