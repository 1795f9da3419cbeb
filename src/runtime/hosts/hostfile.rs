//! Where each process listens: the lines of a hostfile, a list, or timely's default ports.

use std::net::SocketAddr;
use std::path::Path;

use super::host::{Host, split};
use crate::error::{Error, Result};

/// Without a port, the first process of a host listens on this one, as in any timely program.
const FIRST_PORT: u16 = 2101;

/// The default addresses of `processes` processes on this machine.
pub(super) fn local(processes: usize) -> Result<Vec<Host>> {
    let ports = FIRST_PORT..=u16::MAX;
    if processes > ports.len() {
        return Err(Error::options(format!(
            "-n {processes} needs more ports than one machine has; list the hosts with -h HOSTFILE"
        )));
    }
    let host = |(process, port)| Host {
        process,
        name: "localhost".to_owned(),
        port,
    };
    Ok(ports.take(processes).enumerate().map(host).collect())
}

/// The first `processes` addresses of a list with commas, or all of them.
pub(super) fn listed(list: &str, processes: Option<usize>) -> Result<Vec<Host>> {
    hosts(list.split(','), "entry", processes)
        .map_err(|cause| Error::options(format!("--hosts: {cause}")))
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
    let lines = text.trim_start_matches('\u{feff}').lines();
    let entries = lines.map(|line| line.split_once('#').map_or(line, |(kept, _)| kept));
    hosts(entries, "line", processes)
}

fn hosts<'a>(
    entries: impl Iterator<Item = &'a str>,
    unit: &str,
    processes: Option<usize>,
) -> std::result::Result<Vec<Host>, String> {
    let entries = (entries.map(str::trim).zip(1..)).filter(|(address, _)| !address.is_empty());
    let (mut hosts, mut sockets): (Vec<Host>, Vec<Vec<SocketAddr>>) = Default::default();
    for (address, number) in entries.take(processes.unwrap_or(usize::MAX)) {
        let (name, port) = split(address).map_err(|cause| format!("{unit} {number}: {cause}"))?;
        let is_taken = |port: u16| {
            hosts
                .iter()
                .position(|host| host.name == name && host.port == port)
        };
        let free = || (FIRST_PORT..u16::MAX).find(|&port| is_taken(port).is_none());
        let host = Host {
            process: hosts.len(),
            name: name.to_owned(),
            port: port.or_else(free).unwrap_or(FIRST_PORT),
        };
        let own = host.resolve().unwrap_or_default();
        let is_shared = |other: &Vec<SocketAddr>| other.iter().any(|socket| own.contains(socket));
        if let Some(other) = is_taken(host.port).or(sockets.iter().position(is_shared)) {
            return Err(format!(
                "{unit} {number}: `{address}` is already the address of {}",
                hosts[other]
            ));
        }
        hosts.push(host);
        sockets.push(own);
    }
    match (hosts.len(), processes) {
        (0, _) => Err("it lists no address; give a HOST or HOST:PORT for each process".to_owned()),
        (listed, Some(n)) if listed < n => Err(format!("-n is {n}, but it lists only {listed}")),
        _ => Ok(hosts),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn addresses(text: &str, processes: Option<usize>) -> Vec<String> {
        let hosts = parse(text, processes).unwrap();
        hosts.into_iter().map(|host| host.address()).collect()
    }

    #[test]
    fn comments_blank_lines_and_crlf_are_not_hosts() {
        let text = "\u{feff}# rack 1\r\n\r\n 127.0.0.1:7 # first\r\n\t\r\n[::1]:8";
        assert_eq!(addresses(text, None), ["127.0.0.1:7", "[::1]:8"]);
        assert_eq!(addresses(text, Some(1)), ["127.0.0.1:7"]);
    }

    #[test]
    fn a_host_without_a_port_gets_its_next_free_one() {
        assert_eq!(
            addresses("127.0.0.1\n127.0.0.2\n127.0.0.1\n::1\n[::1]\n::1:9", None),
            [
                "127.0.0.1:2101",
                "127.0.0.2:2101",
                "127.0.0.1:2102",
                "[::1]:2101",
                "[::1]:2102",
                "[::1]:9"
            ]
        );
    }

    #[test]
    fn a_bad_line_is_named() {
        for (line, cause) in [
            ("-oProxyCommand=x", "HOST:PORT"),
            ("me@127.0.0.1", "HOST:PORT"),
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
        assert_eq!(local(3).unwrap()[2].address(), "localhost:2103");
        assert!(local(70_000).is_err());
    }
}
