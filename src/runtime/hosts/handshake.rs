//! The first words on a new connection.
//!
//! 1. The caller sends [`MAGIC`] and a random nonce; the listener answers with the same of its own.
//! 2. The caller proves that it knows the secret, over both nonces and its role.
//! 3. The listener refuses it, or accepts it and proves the same.
//! 4. Only then does each send its [`Introduction`].

use std::io::{self, ErrorKind, Write};
use std::net::TcpStream;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::secret::Secret;
use super::terms::Terms;
use super::wire;
use super::wire::read_array;

const MAGIC: [u8; 16] = *b"spanflow peer 1\n";
const REFUSED: u8 = 0;
const ACCEPTED: u8 = 1;

/// How long either side waits for the other's next words.
const PATIENCE: Duration = Duration::from_secs(10);

type Nonce = [u8; 32];

/// Which of a pair's two connections this is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Purpose {
    Control,
    Data,
}

/// What a process says of itself.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Introduction {
    pub process: usize,
    /// The silence that it puts up with, which sets the pace of heartbeats to it.
    pub peer_timeout: Duration,
    /// Its terms, or why it cannot start.
    pub terms: Result<Terms, String>,
}

/// A connection to a process that knows the secret.
pub(super) struct Greeted {
    pub stream: TcpStream,
    pub purpose: Purpose,
    pub peer: Introduction,
}

/// Why a connection led to no peer.
#[derive(Debug)]
pub(super) enum Refusal {
    Secret,
    Broken(io::Error),
}

impl From<io::Error> for Refusal {
    fn from(error: io::Error) -> Self {
        Self::Broken(error)
    }
}

impl Refusal {
    pub fn explain(&self) -> String {
        match self {
            Self::Secret => "it does not have the same secret".to_owned(),
            Self::Broken(error) => wire::explain(error),
        }
    }
}

/// This process's side of every handshake.
pub(super) struct Greeter {
    pub secret: Secret,
    pub introduction: Introduction,
}

impl Greeter {
    /// Opens a connection that this process made.
    pub fn call(&self, mut stream: TcpStream, purpose: Purpose) -> Result<Greeted, Refusal> {
        prepare(&stream)?;
        let ours = send_nonce(&stream)?;
        let challenges = Challenges::new(&ours, &receive_nonce(&stream)?);
        stream.write_all(&self.secret.prove(&challenges.caller))?;
        if read_array(&stream)? != [ACCEPTED]
            || !(self.secret).accepts(&challenges.listener, &read_array(&stream)?)
        {
            return Err(Refusal::Secret);
        }
        wire::send(&stream, &(purpose, &self.introduction))?;
        let peer = wire::receive(&stream)?;
        Ok(Greeted {
            stream,
            purpose,
            peer,
        })
    }

    /// Opens a connection that anyone may have made.
    pub fn answer(&self, mut stream: TcpStream) -> Result<Greeted, Refusal> {
        prepare(&stream)?;
        let theirs = receive_nonce(&stream)?;
        let challenges = Challenges::new(&theirs, &send_nonce(&stream)?);
        if !(self.secret).accepts(&challenges.caller, &read_array(&stream)?) {
            stream.write_all(&[REFUSED])?;
            return Err(Refusal::Secret);
        }
        stream.write_all(&[&[ACCEPTED], &self.secret.prove(&challenges.listener)[..]].concat())?;
        let (purpose, peer) = wire::receive(&stream)?;
        wire::send(&stream, &self.introduction)?;
        Ok(Greeted {
            stream,
            purpose,
            peer,
        })
    }
}

/// What each side signs. They differ, so that neither can hand the other's proof back.
struct Challenges {
    caller: Vec<u8>,
    listener: Vec<u8>,
}

impl Challenges {
    fn new(caller: &Nonce, listener: &Nonce) -> Self {
        let for_role = |role: &[u8]| [&MAGIC, role, caller, listener].concat();
        Self {
            caller: for_role(b"caller"),
            listener: for_role(b"listener"),
        }
    }
}

fn prepare(stream: &TcpStream) -> io::Result<()> {
    stream.set_nonblocking(false)?;
    stream.set_nodelay(true)?;
    stream.set_read_timeout(Some(PATIENCE))?;
    stream.set_write_timeout(Some(PATIENCE))
}

fn send_nonce(mut stream: &TcpStream) -> io::Result<Nonce> {
    let nonce: Nonce = rand::random();
    stream.write_all(&[&MAGIC[..], &nonce].concat())?;
    Ok(nonce)
}

fn receive_nonce(stream: &TcpStream) -> io::Result<Nonce> {
    if read_array(stream)? != MAGIC {
        return Err(ErrorKind::InvalidData.into());
    }
    read_array(stream)
}

#[cfg(test)]
mod tests {
    use std::io::Read;
    use std::net::TcpListener;

    use super::*;

    fn greeter() -> Greeter {
        Greeter {
            secret: Secret::new(b"open sesame"),
            introduction: Introduction {
                process: 0,
                peer_timeout: PATIENCE,
                terms: Ok(vec![("input".into(), "private.txt".into())]),
            },
        }
    }

    fn socket_pair() -> (TcpStream, TcpStream) {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let caller = TcpStream::connect(listener.local_addr().unwrap()).unwrap();
        (caller, listener.accept().unwrap().0)
    }

    fn rest(mut stream: TcpStream) -> Vec<u8> {
        let mut bytes = Vec::new();
        stream.read_to_end(&mut bytes).unwrap();
        bytes
    }

    #[test]
    fn a_caller_without_the_secret_learns_only_that_it_is_refused() {
        let (mut stranger, stream) = socket_pair();
        let listener = std::thread::spawn(|| greeter().answer(stream).err());
        let ours = send_nonce(&stranger).unwrap();
        let challenges = Challenges::new(&ours, &receive_nonce(&stranger).unwrap());
        let guess = Secret::new(b"open barley").prove(&challenges.caller);
        stranger.write_all(&guess).unwrap();
        assert!(matches!(listener.join().unwrap(), Some(Refusal::Secret)));
        assert_eq!(rest(stranger), [REFUSED]);
    }

    #[test]
    fn a_listener_cannot_pass_by_echoing_the_caller() {
        let (stream, mut stranger) = socket_pair();
        let caller = std::thread::spawn(|| greeter().call(stream, Purpose::Control).err());
        let opening: [u8; 48] = read_array(&stranger).unwrap();
        stranger.write_all(&opening).unwrap();
        let proof: [u8; 32] = read_array(&stranger).unwrap();
        stranger
            .write_all(&[&[ACCEPTED], &proof[..]].concat())
            .unwrap();
        assert!(matches!(caller.join().unwrap(), Some(Refusal::Secret)));
        assert!(rest(stranger).is_empty());
    }
}
