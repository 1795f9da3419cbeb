//! Listening on a host's address, and calling it.

use std::io::{self, ErrorKind};
use std::net::{TcpListener, TcpStream};
use std::time::{Duration, Instant};

use super::host::Host;
use crate::error::{Error, Result};

/// How long one address has to accept a call.
const CALL_TIMEOUT: Duration = Duration::from_secs(5);
const RESOLVING_PAUSE: Duration = Duration::from_millis(250);

/// A listener that never blocks, on the first of the host's addresses that this machine has. Its
/// name has until `deadline` to resolve.
pub(super) fn listen(host: &Host, deadline: Instant) -> Result<TcpListener> {
    let refuse = |cause: String| {
        let (process, address) = (host.process, host.address());
        Error::run(format!(
            "process {process} cannot listen on {address}: {cause}"
        ))
    };
    let sockets = loop {
        match host.resolve() {
            Ok(sockets) => break sockets,
            Err(_) if Instant::now() < deadline => std::thread::sleep(RESOLVING_PAUSE),
            Err(cause) => return Err(refuse(format!("{cause}; gave up after --connect-timeout"))),
        }
    };
    let mut failure = io::Error::from(ErrorKind::AddrNotAvailable);
    for socket in sockets {
        match TcpListener::bind(socket).and_then(|l| l.set_nonblocking(true).map(|()| l)) {
            Ok(listener) => return Ok(listener),
            Err(error) => failure = error,
        }
        // Peers would reach the port's owner before they tried this name's next address.
        if failure.kind() == ErrorKind::AddrInUse {
            break;
        }
    }
    let cause = match failure.kind() {
        ErrorKind::AddrInUse => "the port is in use".to_owned(),
        ErrorKind::AddrNotAvailable => {
            "that is not an address of this machine; check -p, or pass --bind".to_owned()
        }
        _ => failure.to_string(),
    };
    Err(refuse(cause))
}

/// A connection to the first of the host's addresses that accepts one.
pub(super) fn dial(host: &Host) -> io::Result<TcpStream> {
    let mut failure = io::Error::from(ErrorKind::ConnectionRefused);
    for socket in &host.resolve().map_err(io::Error::other)? {
        match TcpStream::connect_timeout(socket, CALL_TIMEOUT) {
            // Calling a free port of this machine now and then connects a socket to itself.
            Ok(stream) if stream.local_addr()? == *socket => {}
            Ok(stream) => return Ok(stream),
            Err(error) => failure = error,
        }
    }
    Err(failure)
}
