//! Every guess about a file: which member of an archive, which format, separator, header and columns.
//!
//! Each question is answered by a [`Verdict`](verdict::Verdict). A likely one adds a notice that names the
//! setting to overrule it, and an unsure one stops the reading. What the options say is never questioned.

pub(crate) mod columns;
pub(crate) mod first_row;
pub(crate) mod format;
pub(crate) mod layout;
pub(crate) mod look;
#[cfg(feature = "io-archives")]
pub(crate) mod member;
pub(crate) mod names;
pub(crate) mod pin;
pub(crate) mod positions;
pub(crate) mod separator;
pub(crate) mod shapes;
pub(crate) mod table;
pub(crate) mod verdict;
