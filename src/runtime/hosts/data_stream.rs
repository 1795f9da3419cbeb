//! The data connection as timely sees it: one that never fails.
//!
//! Timely answers any failure of a socket with a panic, which spreads to every worker. Here the
//! failure goes to the [`Watch`] instead, and timely's thread waits for the process to end.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::thread;
use std::time::Duration;

use timely::communication::allocator::zero_copy::stream::Stream;

use super::heartbeat::{Link, Watch};
use super::wire;

/// How long the control connection has to explain a broken data connection.
const EXPLANATION_TIME: Duration = Duration::from_secs(3);

pub(super) struct DataStream {
    socket: TcpStream,
    link: Arc<Link>,
    watch: Watch,
}

impl DataStream {
    pub fn new(socket: TcpStream, link: Arc<Link>, watch: Watch) -> io::Result<Self> {
        socket.set_read_timeout(None)?;
        socket.set_write_timeout(None)?;
        Ok(Self {
            socket,
            link,
            watch,
        })
    }

    fn give_up(&self, error: &io::Error) -> ! {
        self.watch.raise(self.link.lost(&wire::explain(error)));
        loop {
            thread::park();
        }
    }

    fn persist(&self, mut transfer: impl FnMut(&TcpStream) -> io::Result<usize>) -> usize {
        loop {
            match transfer(&self.socket) {
                Ok(bytes) => return bytes,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => {
                    // The peer may have left because of a third, which is then the one to name.
                    thread::sleep(EXPLANATION_TIME);
                    self.give_up(&error)
                }
            }
        }
    }
}

impl Read for DataStream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let flow = &self.link.flow;
        flow.is_reading.store(true, SeqCst);
        let bytes = self.persist(|mut socket| socket.read(buffer));
        flow.is_reading.store(false, SeqCst);
        flow.received.fetch_add(bytes as u64, SeqCst);
        if bytes == 0 && !self.link.finishes_within(EXPLANATION_TIME) {
            self.give_up(&ErrorKind::UnexpectedEof.into());
        }
        Ok(bytes)
    }
}

impl Write for DataStream {
    fn write(&mut self, buffer: &[u8]) -> io::Result<usize> {
        self.link.flow.sent.fetch_add(buffer.len() as u64, SeqCst);
        Ok(self.persist(|mut socket| socket.write_all(buffer).map(|()| buffer.len())))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Stream for DataStream {
    fn try_clone(&self) -> io::Result<Self> {
        Self::new(
            self.socket.try_clone()?,
            self.link.clone(),
            self.watch.clone(),
        )
    }

    fn set_nonblocking(&self, nonblocking: bool) -> io::Result<()> {
        self.socket.set_nonblocking(nonblocking)
    }

    /// Timely calls this once, after the last of its data.
    fn shutdown(&self, how: Shutdown) -> io::Result<()> {
        self.link.finish();
        self.persist(|socket| socket.shutdown(how).map(|()| 0));
        Ok(())
    }
}
