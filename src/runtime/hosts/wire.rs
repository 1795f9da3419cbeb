//! Small messages between processes: a length, then JSON.
//!
//! JSON lets different versions, on machines of different byte order, tell each other so.

use std::io::{self, ErrorKind, Read, Write};

use serde::Serialize;
use serde::de::DeserializeOwned;

/// Far above the longest list of settings.
const MAX_BYTES: u32 = 16 << 20;

pub(super) fn send(mut stream: impl Write, message: &impl Serialize) -> io::Result<()> {
    let body = serde_json::to_vec(message)?;
    let length = u32::try_from(body.len()).map_err(io::Error::other)?;
    stream.write_all(&[&length.to_be_bytes(), &body[..]].concat())
}

pub(super) fn receive<T: DeserializeOwned>(mut stream: impl Read) -> io::Result<T> {
    let length = u32::from_be_bytes(read_array(&mut stream)?);
    if length > MAX_BYTES {
        return Err(ErrorKind::InvalidData.into());
    }
    let mut body = Vec::new();
    stream.take(length.into()).read_to_end(&mut body)?;
    Ok(serde_json::from_slice(&body)?)
}

pub(super) fn read_array<const N: usize>(mut stream: impl Read) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    stream.read_exact(&mut bytes)?;
    Ok(bytes)
}

/// Whether a socket's timeout ran out, which systems report in two ways.
pub(super) fn timed_out(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut)
}

/// What an error on a connection says about the other end.
pub(super) fn explain(error: &io::Error) -> String {
    match error.kind() {
        ErrorKind::UnexpectedEof | ErrorKind::ConnectionReset | ErrorKind::BrokenPipe => {
            "it closed the connection".to_owned()
        }
        ErrorKind::ConnectionRefused => "nothing listens there".to_owned(),
        ErrorKind::InvalidData => "it does not speak spanflow's protocol".to_owned(),
        _ if timed_out(error) => "it does not answer".to_owned(),
        _ => error.to_string(),
    }
}
