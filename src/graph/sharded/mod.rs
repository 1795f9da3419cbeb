//! A graph spread over the workers: loading it, and agreeing on its vertices.

pub(crate) mod in_memory;
pub(crate) mod load;
pub(crate) mod loaded;
pub(crate) mod local_ids;
pub(crate) mod mirrors;
pub(crate) mod ranking;
pub(crate) mod reverse_rows;
pub(crate) mod shard;
pub(crate) mod source;
