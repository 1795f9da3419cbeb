//! The one error type of the crate.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::advice::{as_method, spell};

/// What kind of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The options are out of range or contradict each other.
    Options,
    /// The graph, or a query on it, cannot be used as given.
    Input,
    /// The run failed for a reason outside the input: a full disk or a lost peer, say.
    Run,
    /// The call's [`Monitor`](crate::Monitor) was cancelled.
    Cancelled,
    /// An array that grows with the graph could not be allocated.
    OutOfMemory,
}

/// A failure, with a message that names its cause.
///
/// ```
/// use spanflow::{ErrorKind, Options};
///
/// let error = spanflow::spanner(&[(1, 2, 1.0)], &Options::stretch(0.5)).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Options);
///
/// let error = spanflow::spanner(&[(1, 2, 1.0), (2, 3, -1.0)], &Options::default()).unwrap_err();
/// assert_eq!((error.kind(), error.edge()), (ErrorKind::Input, Some(1)));
/// ```
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Error {
    kind: ErrorKind,
    /// With its settings marked as [`crate::advice`] has it.
    message: String,
    #[serde(default)]
    edge: Option<usize>,
}

pub(crate) const OUT_OF_MEMORY: &str = "out of memory";

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The index of the edge in memory that is at fault, if one is.
    pub fn edge(&self) -> Option<usize> {
        self.edge
    }

    /// The message with its marks, to be part of another.
    pub(crate) fn message(&self) -> &str {
        &self.message
    }

    /// The message, for a program that has its own words for the settings. `spelling` is given the
    /// name of each one's flag, and any value that the message suggests for it.
    ///
    /// ```
    /// use spanflow::{Algorithm, Options};
    ///
    /// let options = Options::keep(1).with_algorithm(Algorithm::Clusters);
    /// let error = spanflow::spanner(&[(1, 2, 1.0)], &options).unwrap_err();
    /// assert!(error.spelled(|name, _| format!("<{name}>")).starts_with("<keep> needs"));
    /// ```
    pub fn spelled(&self, spelling: fn(&str, Option<&str>) -> String) -> String {
        spell(&self.message, spelling)
    }

    pub(crate) fn at_edge(self, index: usize) -> Self {
        Self {
            message: format!("edge {index}: {}", self.message),
            edge: Some(index),
            ..self
        }
    }

    /// Says which of several inputs is at fault, if one is.
    pub(crate) fn within(self, input: &str) -> Self {
        match self.kind {
            ErrorKind::Input => Self {
                message: format!("{input}, {}", self.message),
                ..self
            },
            _ => self,
        }
    }

    /// Adds what came of it, if anything did.
    pub(crate) fn and(mut self, sequel: Option<String>) -> Self {
        self.message
            .extend(sequel.map(|sequel| format!("; {sequel}")));
        self
    }

    pub(crate) fn cancelled() -> Self {
        Self::new(ErrorKind::Cancelled, "the call was cancelled")
    }

    pub(crate) fn out_of_memory() -> Self {
        Self::new(ErrorKind::OutOfMemory, OUT_OF_MEMORY)
    }

    pub(crate) fn no_room(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::OutOfMemory, message)
    }

    pub(crate) fn options(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Options, message)
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub(crate) fn run(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Run, message)
    }

    fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        let message = message.into();
        Self {
            kind,
            message,
            edge: None,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spelled(as_method))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Error")
            .field("kind", &self.kind)
            .field("message", &self.to_string())
            .field("edge", &self.edge)
            .finish()
    }
}

impl std::error::Error for Error {}
