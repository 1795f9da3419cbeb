//! From vertices, as files and programs name them, to 64-bit keys.

pub(crate) mod label;
pub(crate) mod name_pool;
pub(crate) mod name_table;
pub(crate) mod names;
pub(crate) mod serializer;
pub(crate) mod vertex;
pub(crate) mod vertex_keys;
