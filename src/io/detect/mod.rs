//! Every guess about a file: which member of an archive, which format, separator, header and columns.
//!
//! Each question is answered by a [`Verdict`](verdict::Verdict). A likely one adds a notice that names the
//! setting to overrule it, and an unsure one stops the reading. What the options say is never questioned.

mod columns;
pub(crate) mod coordinates;
mod first_row;
pub(crate) mod format;
pub(crate) mod layout;
mod look;
#[cfg(feature = "io-archives")]
pub(crate) mod member;
mod names;
pub(crate) mod offer;
pub(crate) mod pin;
pub(crate) mod point_rows;
mod positions;
mod separator;
mod shapes;
mod table;
pub(crate) mod verdict;
mod weights;
