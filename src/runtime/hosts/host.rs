//! One process's address, and what it resolves to.

use std::fmt;
use std::net::{IpAddr, Ipv6Addr, SocketAddr, ToSocketAddrs, UdpSocket};

use serde::{Deserialize, Serialize};

/// One process of the cluster. It displays as messages name it: `process 1 (node-b:2101)`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Host {
    pub process: usize,
    /// A name or an IP address, without brackets.
    pub name: String,
    pub port: u16,
}

/// The name and any port in `HOST`, `HOST:PORT`, `[IPV6]` or `[IPV6]:PORT`.
pub(super) fn split(address: &str) -> Result<(&str, Option<u16>), String> {
    let is_ipv6 = |text: &str| text.parse::<Ipv6Addr>().is_ok();
    let (name, port) = match address.rsplit_once(':') {
        Some((name, port)) if is_ipv6(name) || !(is_ipv6(address) || address.ends_with(']')) => {
            (name, Some(port))
        }
        _ => (address, None),
    };
    let name = (name
        .strip_prefix('[')
        .and_then(|name| name.strip_suffix(']')))
    .unwrap_or(name);
    let is_foreign = |letter: char| letter.is_whitespace() || "[]/@,".contains(letter);
    // A remote shell would take a name that starts with a dash for a flag.
    if name.is_empty()
        || name.starts_with('-')
        || name.contains(is_foreign)
        || address.contains(' ')
    {
        return Err(format!("`{address}` is not of the form HOST or HOST:PORT"));
    }
    match port.map(str::parse) {
        None => Ok((name, None)),
        Some(Ok(port @ 1..)) => Ok((name, Some(port))),
        Some(_) => Err(format!("the port of `{address}` is not from 1 to 65535")),
    }
}

impl Host {
    pub(super) fn address(&self) -> String {
        match self.name.contains(':') {
            true => format!("[{}]:{}", self.name, self.port),
            false => format!("{}:{}", self.name, self.port),
        }
    }

    /// Asks anew each time, as a scheduler may publish a name only after its process has started.
    pub(super) fn resolve(&self) -> Result<Vec<SocketAddr>, String> {
        match self.address().to_socket_addrs().map(Vec::from_iter) {
            Ok(sockets) if !sockets.is_empty() => Ok(sockets),
            Ok(_) => Err(format!("`{}` has no address", self.name)),
            Err(cause) => Err(format!("cannot resolve `{}`: {cause}", self.name)),
        }
    }

    /// Whether it is this machine, if its name resolves.
    pub(super) fn is_here(&self) -> Option<bool> {
        let is_ours = |socket: &SocketAddr| UdpSocket::bind((socket.ip(), 0)).is_ok();
        Some(self.resolve().ok()?.iter().any(is_ours))
    }

    /// The loopback address that it resolves to, if it has no other.
    pub(super) fn loopback(&self) -> Option<IpAddr> {
        let sockets = self.resolve().ok()?;
        (sockets.iter().all(|socket| socket.ip().is_loopback())).then(|| sockets[0].ip())
    }
}

impl fmt::Display for Host {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "process {} ({})", self.process, self.address())
    }
}
