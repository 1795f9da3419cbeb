//! Where each process listens: the lines of a hostfile, or timely's default ports.

use std::fmt;
use std::net::{SocketAddr, ToSocketAddrs};
use std::path::Path;

use crate::error::{Error, Result};

/// Without a hostfile, process `i` listens on this port plus `i`, as in any timely program.
const FIRST_PORT: u16 = 2101;

/// One process of the cluster. It displays as messages name it: `process 1 (node-b:2101)`.
#[derive(Clone, Debug)]
pub(super) struct Host {
    pub process: usize,
    /// The address as it was written.
    pub address: String,
    /// What the address resolves to; never empty.
    pub sockets: Vec<SocketAddr>,
}

impl Host {
    fn resolve(process: usize, address: &str) -> std::result::Result<Self, String> {
        let (name, port) = (address.rsplit_once(':'))
            .filter(|(name, _)| !name.is_empty() && !address.contains(char::is_whitespace))
            .ok_or_else(|| format!("`{address}` is not of the form HOST:PORT"))?;
        if !matches!(port.parse::<u16>(), Ok(1..)) {
            return Err(format!("the port of `{address}` is not from 1 to 65535"));
        }
        let sockets: Vec<_> = (address.to_socket_addrs())
            .map_err(|cause| format!("cannot resolve `{name}`: {cause}"))?
            .collect();
        if sockets.is_empty() {
            return Err(format!("`{name}` has no address"));
        }
        Ok(Self {
            process,
            address: address.to_owned(),
            sockets,
        })
    }
}

impl fmt::Display for Host {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "process {} ({})", self.process, self.address)
    }
}

/// The default addresses of `processes` processes on this machine.
pub(super) fn local(processes: usize) -> Result<Vec<Host>> {
    let ports = FIRST_PORT..=u16::MAX;
    if processes > ports.len() {
        return Err(Error::options(format!(
            "-n {processes} needs more ports than one machine has; list the hosts with -h HOSTFILE"
        )));
    }
    (ports.take(processes).enumerate())
        .map(|(process, port)| Host::resolve(process, &format!("localhost:{port}")))
        .map(|host| host.map_err(Error::options))
        .collect()
}

/// The first `processes` addresses of a hostfile, or all of them.
pub(super) fn read(path: &Path, processes: Option<usize>) -> Result<Vec<Host>> {
    let file = path.display();
    let bytes = std::fs::read(path)
        .map_err(|cause| Error::options(format!("cannot read the hostfile {file}: {cause}")))?;
    parse(&String::from_utf8_lossy(&bytes), processes)
        .map_err(|cause| Error::options(format!("hostfile {file}: {cause}")))
}

fn parse(text: &str, processes: Option<usize>) -> std::result::Result<Vec<Host>, String> {
    let entries = (text.trim_start_matches('\u{feff}').lines())
        .map(|line| line.split_once('#').map_or(line, |(kept, _)| kept).trim())
        .zip(1..)
        .filter(|(address, _)| !address.is_empty())
        .take(processes.unwrap_or(usize::MAX));
    let mut hosts: Vec<Host> = Vec::new();
    for (address, line) in entries {
        let host =
            Host::resolve(hosts.len(), address).map_err(|cause| format!("line {line}: {cause}"))?;
        let shares_socket = |other: &&Host| other.sockets.iter().any(|s| host.sockets.contains(s));
        if let Some(other) = hosts.iter().find(shares_socket) {
            return Err(format!(
                "line {line}: `{address}` is already the address of {other}"
            ));
        }
        hosts.push(host);
    }
    match (hosts.len(), processes) {
        (0, _) => Err("it lists no address; write one HOST:PORT a line".to_owned()),
        (listed, Some(n)) if listed < n => Err(format!("-n is {n}, but it lists only {listed}")),
        _ => Ok(hosts),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn addresses(text: &str, processes: Option<usize>) -> Vec<String> {
        let hosts = parse(text, processes).unwrap();
        hosts.into_iter().map(|host| host.address).collect()
    }

    #[test]
    fn comments_blank_lines_and_crlf_are_not_hosts() {
        let text = "\u{feff}# rack 1\r\n\r\n 127.0.0.1:7 # first\r\n\t\r\n[::1]:8";
        assert_eq!(addresses(text, None), ["127.0.0.1:7", "[::1]:8"]);
        assert_eq!(addresses(text, Some(1)), ["127.0.0.1:7"]);
    }

    #[test]
    fn a_bad_line_is_named() {
        for (line, cause) in [
            ("127.0.0.1", "HOST:PORT"),
            (":80", "HOST:PORT"),
            ("127.0.0.1:8 slots=4", "HOST:PORT"),
            ("127.0.0.1:0", "1 to 65535"),
            ("127.0.0.1:65536", "1 to 65535"),
            ("127.0.0.1:7", "already the address of process 0"),
        ] {
            let message = parse(&format!("127.0.0.1:7\n\n{line}\n"), None).unwrap_err();
            assert!(message.starts_with("line 3: "), "{message}");
            assert!(message.contains(cause), "{message}");
        }
    }

    #[test]
    fn default_ports_are_those_of_timely() {
        assert_eq!(local(3).unwrap()[2].address, "localhost:2103");
        assert!(local(70_000).is_err());
    }
}
