//! The cluster flags, and the checked layout of processes that they describe.

use std::net::IpAddr;
use std::path::PathBuf;
use std::time::Duration;

use super::children::Assignment;
use super::host::{Host, split};
use super::hostfile;
use super::secret::Secret;
use crate::error::{Error, ErrorKind, Result};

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
    /// The addresses with commas between, in place of a hostfile.
    pub hosts: Option<String>,
    /// Where to listen, in place of this process's own address.
    pub bind: Option<String>,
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
    /// Checks the flags, reads the hostfile and the secret. An `assignment` takes the place of both.
    pub fn new(flags: &Flags, assignment: Option<&Assignment>) -> Result<Self> {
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
        if let Some(Err(cause)) = flags.bind.as_deref().map(split) {
            return Err(Error::options(format!("--bind: {cause}")));
        }
        if let Some(assignment) = assignment {
            return Ok(Self {
                process: assignment.process,
                processes: assignment.hosts.len(),
                threads: assignment.threads,
                flags: flags.clone(),
                hosts: assignment.hosts.clone(),
                secret: Secret::new(&assignment.secret),
            });
        }
        let hosts = match (&flags.hostfile, flags.processes) {
            (_, processes) if let Some(list) = &flags.hosts => hostfile::listed(list, processes)?,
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

    /// Takes a fresh secret, and returns what the processes that this one launches are to be told.
    pub fn assign(&mut self, is_piped: bool) -> Result<Assignment> {
        if self.flags.bind.is_none() && self.host().is_here() == Some(false) {
            return Err(Error::options(format!(
                "--launch makes this process the first, but `{}` is another machine; list this one first",
                self.host().name
            )));
        }
        let secret: [u8; 32] = rand::random();
        self.secret = Secret::new(&secret);
        Ok(Assignment {
            process: self.process,
            hosts: self.hosts.clone(),
            threads: self.threads,
            secret,
            is_piped,
        })
    }

    /// Names the process that `worker` is in, if it is another and the error does not show where it arose.
    pub fn blame(&self, worker: Option<usize>, error: Error) -> Error {
        match worker.map(|worker| worker / self.threads) {
            Some(process) if process != self.process && error.kind() == ErrorKind::Run => {
                Error::run(format!(
                    "{} failed: {}",
                    self.hosts[process],
                    error.message()
                ))
            }
            _ => error,
        }
    }

    /// Where this process listens.
    pub(super) fn post(&self) -> Host {
        let mut host = self.host().clone();
        if let Some(Ok((name, port))) = self.flags.bind.as_deref().map(split) {
            (host.name, host.port) = (name.to_owned(), port.unwrap_or(host.port));
        }
        host
    }

    /// Why the peers that call this process cannot reach it, if it listens on loopback and they are elsewhere.
    pub(super) fn isolation(&self) -> Option<String> {
        let (post, callers) = (self.post(), &self.hosts[self.process + 1..]);
        let address = post.loopback()?;
        let caller = callers.iter().find(|host| host.is_here() == Some(false))?;
        Some(format!(
            "on its own host `{}` is the loopback address {address}, where {caller} cannot reach it; \
             pass --bind 0.0.0.0, or list an address that the others can reach",
            post.name
        ))
    }

    /// Whether it was told to listen on loopback, as it would be behind a tunnel.
    pub(super) fn means_loopback(&self) -> bool {
        let name = self.post().name;
        name == "localhost" || name.parse::<IpAddr>().is_ok()
    }

    /// This process, in a run of several.
    pub(super) fn host(&self) -> &Host {
        &self.hosts[self.process]
    }
}
