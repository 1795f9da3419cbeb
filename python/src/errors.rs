//! The library's errors, as Python's exceptions and in Python's words.

use pyo3::PyErr;
use pyo3::exceptions::{PyMemoryError, PyRuntimeError, PyValueError};
use spanflow::{Error, ErrorKind};

pyo3::create_exception!(
    spanflow._native,
    EdgeError,
    PyValueError,
    "A message, and the index of the edge at fault."
);

pub fn raise(error: Error) -> PyErr {
    let message = error.spelled(as_keyword);
    match (error.kind(), error.edge()) {
        (_, Some(edge)) => EdgeError::new_err((message, edge)),
        (ErrorKind::Options | ErrorKind::Input, _) => PyValueError::new_err(message),
        (ErrorKind::OutOfMemory, _) => PyMemoryError::new_err(message),
        _ => PyRuntimeError::new_err(message),
    }
}

/// A setting as Python's user gives it.
pub fn as_keyword(name: &str, value: Option<&str>) -> String {
    let keyword = name.replace('-', "_");
    let is_bare = |value: &str| {
        value
            .parse::<u64>()
            .is_ok_and(|number| number.to_string() == value)
            || matches!(value, "NUMBER" | "SIZE")
    };
    match (name, value) {
        ("both-directions" | "directed" | "unweighted" | "header", _) => format!("{keyword}=True"),
        ("points", _) => "spanflow.Points()".to_owned(),
        ("no-header", _) => "header=False".to_owned(),
        ("delimiter", Some("tab")) => format!(r"{keyword}='\t'"),
        ("member", Some(name)) => format!("{keyword}={name:?}"),
        ("delimiter", Some(quoted)) if quoted.starts_with('\'') => format!("{keyword}={quoted}"),
        (_, Some(value)) if is_bare(value) => format!("{keyword}={value}"),
        (_, Some(value)) => format!("{keyword}={value:?}"),
        (_, None) => format!("{keyword}="),
    }
}
