//! Connecting to all peers before a run.
//!
//! Each process calls those with lower numbers and is called by the rest. Every handshake has a
//! thread of its own, so a stranger that connects and says nothing holds up no one.

use std::collections::BTreeMap;
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::mpsc::{self, Sender};
use std::time::{Duration, Instant};
use std::{io, thread};

use super::data_stream::DataStream;
use super::handshake::{Greeted, Greeter, Introduction, Purpose, Refusal};
use super::heartbeat::{Link, Watch};
use super::host::Host;
use super::layout::Layout;
use super::socket::{dial, listen};
use super::terms;
use super::terms::Terms;
use crate::error::{Error, Result};

/// How often the listener is checked for callers.
const TICK: Duration = Duration::from_millis(2);
/// The pause between two calls to a peer grows from [`TICK`] to this.
const LONGEST_PAUSE: Duration = Duration::from_millis(250);
/// How long a process that cannot run stays to tell the peers that it has not yet met.
const LINGER: Duration = Duration::from_secs(5);
/// A port scan must not fill the terminal.
const STRAYS_NOTED: usize = 5;

/// The outcome of one handshake.
enum HandshakeResult {
    /// This process called that one.
    Called(usize, std::result::Result<Greeted, Refusal>),
    /// Someone called from that address.
    Answered(SocketAddr, std::result::Result<Greeted, Refusal>),
}

/// What is known of one peer.
#[derive(Default)]
struct PeerState {
    link: Option<Arc<Link>>,
    data: Option<TcpStream>,
    /// Why the latest call to it failed.
    obstacle: Option<String>,
    /// Calling it again would not help.
    hopeless: bool,
}

impl PeerState {
    fn is_settled(&self) -> bool {
        self.hopeless || (self.link.is_some() && self.data.is_some())
    }
}

struct Rendezvous<'a> {
    layout: &'a Layout,
    watch: &'a Watch,
    note: &'a dyn Fn(&str),
    peers: BTreeMap<usize, PeerState>,
    terms: BTreeMap<usize, Terms>,
    /// The first reason not to run that this process has seen for itself.
    objection: Option<Error>,
    strays: usize,
    /// The latest caller with another secret.
    refused: Option<SocketAddr>,
}

/// Returns a data connection for each process but this one, once all have come and agree.
///
/// Peers are under `watch` from the moment that they are met, and are told of any error.
pub(super) fn meet(
    layout: &Layout,
    terms: Result<Terms>,
    watch: &Watch,
    note: &dyn Fn(&str),
) -> Result<Vec<Option<DataStream>>> {
    let terms =
        terms.map(|own| [terms::of_cluster(layout.threads, layout.processes), own].concat());
    let deadline = Instant::now() + layout.flags.connect_timeout;
    let listener =
        listen(&layout.post(), deadline).map_err(|error| terms.clone().err().unwrap_or(error))?;
    let terms = match layout.isolation().filter(|_| !layout.means_loopback()) {
        Some(cause) => terms.and(Err(Error::options(format!("{}: {cause}", layout.host())))),
        None => terms,
    };
    let greeter = Arc::new(Greeter {
        secret: layout.secret.clone(),
        introduction: Introduction {
            process: layout.process,
            peer_timeout: layout.flags.peer_timeout,
            terms: terms.clone().map_err(|error| error.to_string()),
        },
    });
    let peers = (0..layout.processes).filter(|&process| process != layout.process);
    let mut rendezvous = Rendezvous {
        layout,
        watch,
        note,
        peers: peers
            .map(|process| (process, PeerState::default()))
            .collect(),
        terms: BTreeMap::new(),
        objection: None,
        strays: 0,
        refused: None,
    };
    rendezvous.weigh(layout.process, terms);
    rendezvous.gather(&listener, &greeter, deadline);
    if let Some(error) = rendezvous.verdict() {
        watch.raise(error.to_string());
        return Err(error);
    }
    rendezvous.report(format_args!(
        "all {} processes are connected",
        layout.processes
    ));
    rendezvous
        .into_streams()
        .map_err(|cause| cannot_connect(&cause))
}

pub(super) fn cannot_connect(cause: &io::Error) -> Error {
    Error::run(format!("cannot set up the cluster's connections: {cause}"))
}

impl Rendezvous<'_> {
    /// Takes in peers until all are there or time is up.
    fn gather(&mut self, listener: &TcpListener, greeter: &Arc<Greeter>, mut deadline: Instant) {
        self.report(format_args!(
            "listening on {}",
            self.layout.post().address()
        ));
        let (sender, news) = mpsc::channel();
        for host in &self.layout.hosts[..self.layout.process] {
            let (host, greeter, sender) = (host.clone(), greeter.clone(), sender.clone());
            if let Err(cause) = thread::Builder::new().spawn(move || call(&host, &greeter, &sender))
            {
                self.object(cannot_connect(&cause));
            }
        }
        while Instant::now() < deadline && !self.peers.values().all(PeerState::is_settled) {
            if let Ok((stream, from)) = listener.accept() {
                let (greeter, sender) = (greeter.clone(), sender.clone());
                // Without a thread the connection is dropped, and a real peer calls again.
                _ = thread::Builder::new().spawn(move || {
                    sender
                        .send(HandshakeResult::Answered(from, greeter.answer(stream)))
                        .is_ok()
                });
            }
            match news.recv_timeout(TICK) {
                Ok(HandshakeResult::Called(process, outcome)) => self.called(process, outcome),
                Ok(HandshakeResult::Answered(_, Ok(greeted))) => self.state(greeted),
                Ok(HandshakeResult::Answered(from, Err(refusal))) => {
                    self.drop_stray(from, &refusal)
                }
                Err(_) => {}
            }
            if self.objection.is_some() || self.watch.fault().is_some() {
                deadline = deadline.min(Instant::now() + LINGER);
            }
        }
    }

    fn called(&mut self, process: usize, outcome: std::result::Result<Greeted, Refusal>) {
        let host = &self.layout.hosts[process];
        let objection = match outcome {
            Ok(greeted) if greeted.peer.process == process => return self.state(greeted),
            Ok(greeted) => format!(
                "process {} answers at {}, the address of process {process}: the hostfiles differ",
                greeted.peer.process,
                host.address()
            ),
            Err(Refusal::Secret) => {
                format!("{host} does not have the same secret (--secret-file or SPANFLOW_SECRET)")
            }
            Err(refusal) => {
                let (state, obstacle) = (self.peers.entry(process).or_default(), refusal.explain());
                if state.obstacle.replace(obstacle.clone()).as_ref() != Some(&obstacle) {
                    self.report(format_args!("waiting for {host}: {obstacle}"));
                }
                return;
            }
        };
        self.peers.entry(process).or_default().hopeless = true;
        self.object(Error::options(objection));
    }

    fn state(
        &mut self,
        Greeted {
            stream,
            purpose,
            peer,
        }: Greeted,
    ) {
        let process = peer.process;
        let terms = (peer.terms)
            .map_err(|cause| Error::run(format!("process {process} cannot start: {cause}")));
        let twice = || Error::options(format!("two processes were started with -p {process}"));
        if process == self.layout.process {
            return self.object(twice());
        }
        self.weigh(process, terms);
        // A process beyond our -n is not among our peers; its terms have said why.
        let Some(state) = self.peers.get_mut(&process) else {
            return;
        };
        let host = &self.layout.hosts[process];
        match purpose {
            Purpose::Control if state.link.is_none() => {
                match self.watch.add(host.clone(), stream, peer.peer_timeout) {
                    Ok(link) => state.link = Some(link),
                    Err(cause) => return self.object(cannot_connect(&cause)),
                }
            }
            Purpose::Data if state.data.is_none() => state.data = Some(stream),
            // One that was lost and started again is no twin.
            _ if self.watch.fault().is_some() => return,
            _ => return self.object(twice()),
        }
        if state.is_settled() {
            self.report(format_args!("connected to {host}"));
        }
    }

    fn weigh(&mut self, process: usize, terms: Result<Terms>) {
        match terms {
            Ok(terms) => {
                let differs = self
                    .terms
                    .values()
                    .next()
                    .is_some_and(|other| *other != terms);
                self.terms.insert(process, terms);
                if differs && let Some(differences) = terms::differences(&self.terms) {
                    self.object(Error::options(differences));
                }
            }
            Err(error) => self.object(error),
        }
    }

    fn object(&mut self, error: Error) {
        self.objection.get_or_insert(error);
    }

    fn drop_stray(&mut self, from: SocketAddr, refusal: &Refusal) {
        if let Refusal::Secret = refusal {
            self.refused = Some(from);
        }
        self.strays += 1;
        if self.strays <= STRAYS_NOTED {
            (self.note)(&format!(
                "dropped a connection from {from}: {}",
                refusal.explain()
            ));
        }
    }

    /// Why the run cannot start, if it cannot. What this process saw comes before hearsay.
    fn verdict(&self) -> Option<Error> {
        let has_terms = self.terms.contains_key(&self.layout.process);
        let differences = terms::differences(&self.terms).filter(|_| has_terms);
        (differences.map(Error::options))
            .or_else(|| self.objection.clone())
            .or_else(|| self.watch.fault())
            .or_else(|| self.absences())
    }

    fn absences(&self) -> Option<Error> {
        let mut absent: Vec<_> = (self.peers.iter().filter(|(_, state)| !state.is_settled()))
            .map(|(&process, state)| {
                let obstacle = state.obstacle.as_deref().unwrap_or("no word from it");
                format!("{}: {obstacle}", self.layout.hosts[process])
            })
            .collect();
        if absent.is_empty() {
            return None;
        }
        absent.extend(
            self.refused
                .map(|from| format!("a caller from {} had another secret", from.ip())),
        );
        absent.extend(
            self.layout
                .isolation()
                .map(|cause| format!("this process listens, but {cause}")),
        );
        Some(Error::run(format!(
            "gave up after {} s (--connect-timeout) waiting for {}",
            self.layout.flags.connect_timeout.as_secs_f64(),
            absent.join("; ")
        )))
    }

    fn into_streams(mut self) -> io::Result<Vec<Option<DataStream>>> {
        (0..self.layout.processes)
            .map(|process| {
                let PeerState { link, data, .. } = self.peers.remove(&process).unwrap_or_default();
                (data.zip(link))
                    .map(|(data, link)| DataStream::new(data, link, self.watch.clone()))
                    .transpose()
            })
            .collect()
    }

    /// Tells of progress, under `-r`.
    fn report(&self, progress: std::fmt::Arguments) {
        if self.layout.flags.report {
            (self.note)(&format!("process {}: {progress}", self.layout.process));
        }
    }
}

/// Makes both connections to `host`, trying again for as long as the rendezvous lasts.
fn call(host: &Host, greeter: &Greeter, news: &Sender<HandshakeResult>) {
    let mut pause = TICK;
    for purpose in [Purpose::Control, Purpose::Data] {
        loop {
            let outcome =
                (dial(host).map_err(Refusal::from)).and_then(|s| greeter.call(s, purpose));
            let (answered, hopeless) = match &outcome {
                Ok(greeted) => (true, greeted.peer.process != host.process),
                Err(refusal) => (false, matches!(refusal, Refusal::Secret)),
            };
            if news
                .send(HandshakeResult::Called(host.process, outcome))
                .is_err()
                || hopeless
            {
                return;
            }
            if answered {
                break;
            }
            thread::sleep(pause);
            pause = LONGEST_PAUSE.min(pause * 3 / 2);
        }
    }
}
