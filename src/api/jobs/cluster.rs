//! Running a job on the workers of this process, alone or with its peers.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use super::job::{Event, Job};
use super::outputs;
use super::process::{ASSIGNMENT, CHILDREN, launch_command};
use crate::error::{Error, Result};
use crate::io::parallel::stripe_owners::Placement;
use crate::runtime::hosts::connections::Events;
pub(crate) use crate::runtime::hosts::layout::Flags as HostOptions;
use crate::runtime::hosts::layout::Layout;
pub(crate) use crate::runtime::hosts::scheduler::index as index_from_scheduler;
use crate::runtime::monitor::Monitor;
use crate::runtime::threads::on_workers;
pub(crate) use crate::runtime::threads::{MAX_THREADS, thread_count};

/// The processes that a job runs on, as one of them sees it. There may be no others.
pub(crate) struct Cluster {
    pub hosts: HostOptions,
    /// The remote shell, if this process is to start the others.
    pub launch_with: Option<String>,
    /// A graph is being piped to this process, which those that it starts must know.
    pub is_piped: bool,
    pub monitor: Monitor,
    /// Is given lines about connecting, and those that launched processes print.
    pub note: fn(&str),
    /// Must end the process, as its workers would wait for a lost peer for ever.
    pub on_lost_peer: fn(&Error) -> !,
}

/// The result of a process's first worker.
pub(crate) struct Finished<R> {
    pub output: R,
    /// This is the first process, which speaks for all.
    pub is_first: bool,
}

impl Cluster {
    /// Connects to the peers, and runs `job` on each worker. In the first process `tell` hears its events.
    pub fn run<J: Job>(
        &self,
        job: &J,
        tell: impl Fn(Event<'_>) + Sync,
    ) -> Result<Finished<J::Output>> {
        let mut layout = Layout::new(&self.hosts, ASSIGNMENT.get())?;
        let (is_alone, on_lost_peer) = (layout.processes == 1, self.on_lost_peer);
        let settings = match is_alone {
            true => Ok(Vec::new()),
            false => job.shared_settings(),
        };
        if let Some(shell) = self.launch_with.as_ref().filter(|_| !is_alone) {
            settings.as_ref().map_err(Error::clone)?;
            let assignments = layout.assign(self.is_piped)?;
            CHILDREN.start(&launch_command(shell), assignments, self.note, on_lost_peer)?;
        }
        let events = Events {
            note: Box::new(self.note),
            lost: Box::new(move |error| on_lost_peer(&error)),
        };
        let (builders, connections) = layout.connect(settings, events)?;
        CHILDREN.connected();
        let opened = match self.open(job, &layout) {
            Ok(opened) => opened,
            Err(error) => {
                connections.abort(&error);
                return Err(error);
            }
        };
        let started = AtomicBool::new(false);
        let results = on_workers(builders, &self.monitor, async |comm, worker| {
            started.store(true, Relaxed);
            let blame = |error| layout.blame(comm.culprit(), error);
            let tell: &dyn Fn(Event<'_>) = if comm.index() == 0 { &tell } else { &|_| () };
            tell(Event::Started);
            let result = job.run(comm, worker, &opened, tell).await.map_err(blame)?;
            // No process reports success until all have succeeded.
            comm.sum([0]).await.map_err(blame)?;
            Ok(result)
        });
        if let (Err(error), false) = (&results, started.into_inner()) {
            connections.abort(error);
            return Err(error.clone());
        }
        let closed = connections.finish();
        CHILDREN.wait();
        let (output, is_first) = (results?.swap_remove(0), layout.process == 0);
        closed.map(|()| Finished { output, is_first })
    }

    fn open<J: Job>(&self, job: &J, layout: &Layout) -> Result<J::Opened> {
        if layout.process == 0 {
            let own = self.hosts.hostfile.iter().chain(&self.hosts.secret_file);
            let own = Vec::from_iter(own.filter(|path| path.is_file()).cloned());
            outputs::check(&job.paths(), &own, layout.processes)?;
        }
        job.open(Placement {
            process: layout.process,
            processes: layout.processes,
            threads: layout.threads,
        })
    }
}
