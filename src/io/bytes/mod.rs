//! From paths to bytes, and back.

#[cfg(feature = "io-archives")]
pub(crate) mod archive;
pub(crate) mod binary;
pub(crate) mod compression;
pub(crate) mod content;
pub(crate) mod encoding;
pub(crate) mod limit;
pub(crate) mod listing;
pub(crate) mod output;
pub(crate) mod unpack;
