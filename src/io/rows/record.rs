//! One row as text, and what reading it may come to.

/// A result whose error is a cause, which the caller gives a file and a line.
pub(crate) type Parsed<T> = Result<T, String>;

/// A row as text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Record<'a> {
    pub source: &'a [u8],
    pub target: &'a [u8],
    /// The weight as written.
    pub weight: Option<&'a [u8]>,
    pub value: f64,
}
