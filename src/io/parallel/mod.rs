//! Reading and writing, spread over the workers.

pub(crate) mod all_rows;
pub(crate) mod chosen;
pub(crate) mod first_rows;
pub(crate) mod input;
mod name_checks;
pub(crate) mod output_format;
pub(crate) mod read_rows;
mod relay;
pub(crate) mod stripe_owners;
pub(crate) mod write_rows;
