//! The list of options, by the names under which the command and Python take them.
//!
//! The command makes its flags from these tables, Python reads its keywords by them, and the
//! processes of a cluster compare their values. A new option needs its field and its method in
//! [`Options`](crate::Options) or [`ReadOptions`](crate::ReadOptions), a row here, and for Python's type
//! checkers a line in `_options.py`.

pub(crate) mod points;
pub(crate) mod reading;
pub(crate) mod setting;
pub(crate) mod spanner;
pub(crate) mod sweep;
pub(crate) mod value;
