//! The control connections: heartbeats, and the one fault that ends a run.
//!
//! A process that learns of a fault passes it on to all its peers before it acts on it. They read
//! that before they see its connections close, so all of them name the first cause.

use std::net::TcpStream;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{io, thread};

use serde::{Deserialize, Serialize};

use super::hostfile::Host;
use super::wire;
use crate::error::Error;

/// Heartbeats sent within the silence that a peer puts up with.
const BEATS_PER_TIMEOUT: u32 = 8;

/// A peer that has not taken a signal in this time is not going to read it.
const SEND_TIMEOUT: Duration = Duration::from_secs(1);

#[derive(Serialize, Deserialize)]
enum Signal {
    Alive,
    /// The sender's data connection ends here, as it should.
    Finished,
    /// The run is over, for this reason.
    Fault(String),
}

/// The control connection to one peer.
pub(super) struct Link {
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
    peer_timeout: Duration,
    /// Held while the alarm runs, so that no other thread reports an error of its own meanwhile.
    state: Arc<Mutex<State>>,
}

impl Watch {
    pub fn new(peer_timeout: Duration) -> Self {
        Self {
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
            while beating.send(&Signal::Alive) {
                thread::sleep(its_timeout / BEATS_PER_TIMEOUT);
            }
        })?;
        let (watch, heard) = (self.clone(), link.clone());
        thread::Builder::new().spawn(move || watch.listen(&heard, &stream))?;
        Ok(link)
    }

    fn listen(&self, link: &Link, stream: &TcpStream) {
        let error = loop {
            match wire::receive(stream) {
                Ok(Signal::Alive) => {}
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

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
