//! The distance oracle: on the caller's vertices, on numbers, and in a file.

pub(crate) mod labelled;
pub(crate) mod numbered;
#[cfg(feature = "io")]
pub(crate) mod saved;
#[cfg(feature = "io")]
mod storing;
#[cfg(feature = "io")]
pub(crate) mod vertex_list;
