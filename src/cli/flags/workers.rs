//! The flags for threads and processes.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use crate::error::{Error, Result};
use crate::runtime::hosts::layout::Flags;
use crate::runtime::threads::{MAX_THREADS, thread_count};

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
    /// This process's index, from 0
    #[arg(short, long, value_name = "INDEX")]
    process: Option<usize>,
    /// One host:port for each process [default: localhost:2101 and up]
    #[arg(short, long, value_name = "HOSTFILE")]
    hostfile: Option<PathBuf>,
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
    pub fn flags(&self) -> Result<Flags> {
        Ok(Flags {
            threads: self.threads.count()?,
            processes: self.processes,
            process: self.process,
            hostfile: self.hostfile.clone(),
            report: self.report_connections,
            zerocopy: self.zerocopy,
            connect_timeout: self.connect_timeout,
            peer_timeout: self.peer_timeout,
            secret_file: self.secret_file.clone(),
        })
    }
}
