//! The control connections: heartbeats, and the one fault that ends a run.
//!
//! A process that learns of a fault passes it on to all its peers before it acts on it. They read
//! that before they see its connections close, so all of them name the first cause.

use std::net::TcpStream;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant};
use std::{io, thread};

use serde::{Deserialize, Serialize};

use super::host::Host;
use super::wire;
use crate::error::Error;
use crate::runtime::team::lock;

/// Heartbeats sent within the silence that a peer puts up with.
const BEATS_PER_TIMEOUT: u32 = 8;

/// A peer that has not taken a signal in this time is not going to read it.
const SEND_TIMEOUT: Duration = Duration::from_secs(1);

#[derive(Serialize, Deserialize)]
enum Signal {
    Alive,
    /// As `Alive`, with the bytes that the sender has given its data connection so far.
    Sent(u64),
    /// The sender's data connection ends here, as it should.
    Finished,
    /// The run is over, for this reason.
    Fault(String),
}

/// What has gone over the data connection to one peer.
#[derive(Default)]
pub(super) struct Flow {
    /// With those of a write that has not returned.
    pub sent: AtomicU64,
    pub received: AtomicU64,
    pub is_reading: AtomicBool,
}

impl Flow {
    /// The bytes received, if we are waiting for more that the peer has `sent`. A peer that is only
    /// busy has sent none, and while this process is busy it does not wait.
    fn starved_at(&self, sent: u64) -> Option<u64> {
        let received = self.received.load(Ordering::SeqCst);
        (received < sent && self.is_reading.load(Ordering::SeqCst)).then_some(received)
    }
}

/// The control connection to one peer.
pub(super) struct Link {
    pub flow: Flow,
    host: Host,
    writer: Mutex<TcpStream>,
    we_finished: AtomicBool,
    peer_finished: Mutex<bool>,
    /// Signals a change of `peer_finished`.
    news: Condvar,
}

impl Link {
    /// Failures to send are left for the reading side, which can tell why the peer went.
    fn send(&self, signal: &Signal) -> bool {
        wire::send(&*lock(&self.writer), signal).is_ok()
    }

    /// Tells the peer that all our data is sent.
    pub fn finish(&self) {
        self.we_finished.store(true, Ordering::SeqCst);
        self.send(&Signal::Finished);
    }

    /// Whether the peer has said that all its data is sent, or says so within `time`.
    pub fn finishes_within(&self, time: Duration) -> bool {
        let finished = lock(&self.peer_finished);
        let waited = (self.news).wait_timeout_while(finished, time, |finished| !*finished);
        *waited.unwrap_or_else(PoisonError::into_inner).0
    }

    /// The message for having lost this peer.
    pub fn lost(&self, cause: &str) -> String {
        format!("lost {}: {cause}", self.host)
    }
}

type Alarm = Box<dyn FnOnce(Error) + Send>;

#[derive(Default)]
struct State {
    links: Vec<Arc<Link>>,
    fault: Option<String>,
    alarm: Option<Alarm>,
}

/// Watches over all peers.
#[derive(Clone)]
pub(super) struct Watch {
    own: Host,
    peer_timeout: Duration,
    /// Held while the alarm runs, so that no other thread reports an error of its own meanwhile.
    state: Arc<Mutex<State>>,
}

impl Watch {
    pub fn new(own: Host, peer_timeout: Duration) -> Self {
        Self {
            own,
            peer_timeout,
            state: Arc::default(),
        }
    }

    /// Starts exchanging heartbeats with a peer that puts up with `its_timeout` of silence.
    pub fn add(
        &self,
        host: Host,
        stream: TcpStream,
        its_timeout: Duration,
    ) -> io::Result<Arc<Link>> {
        stream.set_read_timeout(Some(self.peer_timeout))?;
        stream.set_write_timeout(Some(SEND_TIMEOUT))?;
        let link = Arc::new(Link {
            flow: Flow::default(),
            host,
            writer: Mutex::new(stream.try_clone()?),
            we_finished: AtomicBool::new(false),
            peer_finished: Mutex::new(false),
            news: Condvar::new(),
        });
        let mut state = lock(&self.state);
        if let Some(fault) = &state.fault {
            link.send(&Signal::Fault(fault.clone()));
        }
        state.links.push(link.clone());

        let beating = link.clone();
        thread::Builder::new().spawn(move || {
            let beat = || match beating.flow.sent.load(Ordering::SeqCst) {
                0 => Signal::Alive,
                bytes => Signal::Sent(bytes),
            };
            while beating.send(&beat()) {
                thread::sleep(its_timeout / BEATS_PER_TIMEOUT);
            }
        })?;
        let (watch, heard) = (self.clone(), link.clone());
        thread::Builder::new().spawn(move || watch.listen(&heard, &stream))?;
        Ok(link)
    }

    fn listen(&self, link: &Link, stream: &TcpStream) {
        // A stall shows a beat after it begins, and is acted on at another.
        let patience = self.peer_timeout / BEATS_PER_TIMEOUT * (BEATS_PER_TIMEOUT - 2);
        let mut stall = (None, Instant::now());
        let error = loop {
            match wire::receive(stream) {
                Ok(Signal::Alive) => {}
                Ok(Signal::Sent(bytes)) => match link.flow.starved_at(bytes) {
                    at @ Some(_) if at == stall.0 && stall.1.elapsed() >= patience => {
                        return self.raise(self.stalled(link));
                    }
                    at if at == stall.0 => {}
                    at => stall = (at, Instant::now()),
                },
                Ok(Signal::Finished) => {
                    *lock(&link.peer_finished) = true;
                    link.news.notify_all();
                }
                Ok(Signal::Fault(fault)) => return self.raise(fault),
                Err(error) => break error,
            }
        };
        if *lock(&link.peer_finished) && link.we_finished.load(Ordering::SeqCst) {
            return;
        }
        let cause = if wire::timed_out(&error) {
            let seconds = self.peer_timeout.as_secs_f64();
            format!("it was silent for {seconds} s (--peer-timeout)")
        } else {
            wire::explain(&error)
        };
        self.raise(link.lost(&cause));
    }

    fn stalled(&self, link: &Link) -> String {
        format!(
            "data from {} to {} has stalled, though heartbeats pass (--peer-timeout); \
             check the MTU and any firewall between them",
            link.host, self.own
        )
    }

    /// Ends the run on all processes, unless an earlier fault has.
    pub fn raise(&self, fault: String) {
        let mut state = lock(&self.state);
        if state.fault.is_none() {
            for link in &state.links {
                link.send(&Signal::Fault(fault.clone()));
            }
            state.fault = Some(fault);
            state.sound();
        }
    }

    pub fn fault(&self) -> Option<Error> {
        lock(&self.state).fault.as_ref().map(Error::run)
    }

    /// Has `alarm`, and no earlier one, called with the fault: at once, if there has been one.
    pub fn on_fault(&self, alarm: impl FnOnce(Error) + Send + 'static) {
        let mut state = lock(&self.state);
        state.alarm = Some(Box::new(alarm));
        state.sound();
    }
}

impl State {
    fn sound(&mut self) {
        if let Some(fault) = &self.fault
            && let Some(alarm) = self.alarm.take()
        {
            alarm(Error::run(fault));
        }
    }
}
