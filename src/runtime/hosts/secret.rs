//! The shared secret, and proofs of knowing it that do not reveal it.

use std::path::Path;

use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;

use crate::error::{Error, Result};

const VARIABLE: &str = "SPANFLOW_SECRET";

/// An HMAC-SHA-256 tag.
pub(super) type Proof = [u8; 32];

/// The key that all processes share. A run without a secret uses the empty key.
#[derive(Clone)]
pub(super) struct Secret(Hmac<Sha256>);

impl Secret {
    pub fn new(key: &[u8]) -> Self {
        Self(Hmac::new_from_slice(key).expect("HMAC takes a key of any length"))
    }

    /// Reads `file`, or else the environment. White space around the secret is not part of it.
    pub fn load(file: Option<&Path>) -> Result<Self> {
        let (source, bytes) = match (file, std::env::var_os(VARIABLE)) {
            (Some(path), _) => {
                let source = format!("the secret file {}", path.display());
                let bytes = std::fs::read(path)
                    .map_err(|cause| Error::options(format!("cannot read {source}: {cause}")))?;
                (source, bytes)
            }
            (None, Some(value)) => (VARIABLE.to_owned(), value.into_encoded_bytes()),
            (None, None) => return Ok(Self::new(&[])),
        };
        // Whoever gave an empty secret meant to have one, and must not run unprotected.
        match bytes.trim_ascii() {
            [] => Err(Error::options(format!("{source} is empty"))),
            key => Ok(Self::new(key)),
        }
    }

    pub fn prove(&self, challenge: &[u8]) -> Proof {
        let mac = self.0.clone().chain_update(challenge);
        mac.finalize().into_bytes().into()
    }

    /// Checks a proof in constant time.
    pub fn accepts(&self, challenge: &[u8], proof: &Proof) -> bool {
        let mac = self.0.clone().chain_update(challenge);
        mac.verify_slice(proof).is_ok()
    }
}
