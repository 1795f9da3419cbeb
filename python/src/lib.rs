//! `spanflow._native`: the library's calls, on NumPy arrays. `_native.pyi` has their types, and the
//! Python modules beside it turn other kinds of graph into arrays and back.

#![forbid(unsafe_code)]

mod builds;
mod call;
mod errors;
mod files;
mod graph;
mod live;
mod oracle;
mod points;
mod settings;
mod sweep;

use std::alloc::System;

use spanflow::cli::ExitWhenFull;

/// Only the command exits. A call from Python that runs out of memory raises `MemoryError`.
#[global_allocator]
static ALLOCATOR: ExitWhenFull<System> = ExitWhenFull(System);

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::builds::{backbone, spanner, verify};
    #[pymodule_export]
    use crate::errors::EdgeError;
    #[pymodule_export]
    use crate::files::{File, choose_columns, read};
    #[pymodule_export]
    use crate::live::LiveSpanner;
    #[pymodule_export]
    use crate::oracle::Oracle;
    #[pymodule_export]
    use crate::points::{Points, choose_point_columns, read_points};
    #[pymodule_export]
    use crate::settings::{idle_keywords, listed_keywords};
    #[pymodule_export]
    use crate::sweep::sweep;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the command, which takes over the process's signals and may end it.
    #[pyfunction]
    fn command(py: Python<'_>, program: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| spanflow::cli::run(program, arguments))
    }
}
