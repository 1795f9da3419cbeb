//! The flags for threads and processes.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use crate::api::jobs::cluster::{
    Cluster, HostOptions, MAX_THREADS, index_from_scheduler, thread_count,
};
use crate::cli::exit::fail;
use crate::cli::messages::console::{monitor, say};
use crate::cli::stdin::was_piped;
use crate::error::{Error, Result};

#[derive(Args)]
#[command(next_help_heading = "Workers")]
pub(crate) struct ThreadArgs {
    /// Worker threads in this process [default: the machine's cores]
    #[arg(
        short = 'w',
        long,
        visible_alias = "workers",
        value_name = "THREADS",
        allow_negative_numbers = true
    )]
    threads: Option<usize>,
}

impl ThreadArgs {
    pub fn count(&self) -> Result<usize> {
        thread_count(self.threads).map_err(|_| {
            Error::options(format!(
                "-w must be from 1 to {MAX_THREADS} worker threads, not {}",
                self.threads.unwrap_or(0)
            ))
        })
    }
}

#[derive(Args)]
#[command(next_help_heading = "Workers")]
pub(crate) struct WorkerArgs {
    #[command(flatten)]
    threads: ThreadArgs,
    /// Processes in the cluster [default: the hostfile's length, else 1]
    #[arg(short = 'n', long, value_name = "PROCESSES")]
    processes: Option<usize>,
    /// This process's index from 0, or auto to take it from Slurm, MPI or Kubernetes
    #[arg(short, long, value_name = "INDEX", value_parser = parse_index)]
    process: Option<Index>,
    #[arg(short, long, value_name = "HOSTFILE")]
    #[arg(help = "A line HOST[:PORT] for each process [default: localhost:2101 and up]")]
    hostfile: Option<PathBuf>,
    /// The hosts, in place of a hostfile
    #[arg(long, value_name = "HOST[:PORT],...", conflicts_with = "hostfile")]
    hosts: Option<String>,
    /// Start the other processes too: directly on this machine, and elsewhere through ssh
    #[arg(long, conflicts_with_all = ["process", "secret_file"])]
    launch: bool,
    /// As --launch, with this in place of ssh; it is given a host and a shell command
    #[arg(long, value_name = "COMMAND", conflicts_with_all = ["process", "secret_file"])]
    launch_with: Option<String>,
    /// Expect this process's index, the hosts and the secret on standard input
    #[arg(long, hide = true)]
    launched: bool,
    /// Listen here, and not on this process's own address
    #[arg(long, value_name = "ADDRESS[:PORT]")]
    bind: Option<String>,
    /// Report the progress of connecting
    #[arg(short = 'r', long)]
    report_connections: bool,
    /// Serialize between threads too, as between processes
    #[arg(short, long)]
    zerocopy: bool,
    /// Give up on a process that has not come after this long
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = parse_seconds)]
    connect_timeout: Duration,
    /// Give up on a process that has been silent for this long
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = parse_seconds)]
    peer_timeout: Duration,
    /// Admit only processes that know the secret in this file [default: $SPANFLOW_SECRET]
    #[arg(long, value_name = "FILE")]
    secret_file: Option<PathBuf>,
}

#[derive(Clone, Copy)]
enum Index {
    Given(usize),
    Auto,
}

fn parse_index(text: &str) -> std::result::Result<Index, &'static str> {
    match text {
        "auto" => Ok(Index::Auto),
        _ => (text.parse().map(Index::Given)).map_err(|_| "give a number from 0, or `auto`"),
    }
}

fn parse_seconds(text: &str) -> std::result::Result<Duration, &'static str> {
    const YEAR: f64 = 365.0 * 24.0 * 3600.0;
    let seconds = text
        .strip_suffix('s')
        .unwrap_or(text)
        .parse::<f64>()
        .ok()
        .filter(|&seconds| seconds > 0.0);
    seconds
        .map(|seconds| Duration::from_secs_f64(seconds.min(YEAR)))
        .ok_or("give a number of seconds above 0")
}

impl WorkerArgs {
    /// The processes to run on, which show their progress unless they are `quiet`.
    pub fn cluster(&self, quiet: bool) -> Result<Cluster> {
        let shell = self.launch_with.as_deref().or(self.launch.then_some("ssh"));
        let launch_with = shell.filter(|_| !self.launched).map(str::to_owned);
        let has_peers = self.processes.is_some() || self.hostfile.is_some() || self.hosts.is_some();
        if launch_with.is_some() && !has_peers {
            return Err(Error::options("--launch needs --hosts, a hostfile or -n"));
        }
        Ok(Cluster {
            hosts: self.hosts()?,
            launch_with,
            is_piped: was_piped(),
            monitor: monitor(quiet),
            note: say,
            on_lost_peer: fail,
        })
    }

    fn hosts(&self) -> Result<HostOptions> {
        Ok(HostOptions {
            threads: self.threads.count()?,
            processes: self.processes,
            process: match self.process {
                Some(Index::Auto) => Some(index_from_scheduler()?),
                Some(Index::Given(index)) => Some(index),
                None => None,
            },
            hosts: self.hosts.clone(),
            bind: self.bind.clone(),
            hostfile: self.hostfile.clone(),
            report: self.report_connections,
            zerocopy: self.zerocopy,
            connect_timeout: self.connect_timeout,
            peer_timeout: self.peer_timeout,
            secret_file: self.secret_file.clone(),
        })
    }
}
