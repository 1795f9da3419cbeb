//! Graph files, and the columns of tables.

use std::path::PathBuf;
use std::sync::Mutex;

use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::PyList;
use spanflow::{GraphFile, TableColumns};

use crate::call::{self, Listener, lock};
use crate::errors::{as_keyword, raise};
use crate::settings::Keywords;

/// A file that has been read, and whose rows can be written again.
#[pyclass(frozen, module = "spanflow._native")]
pub struct File(Mutex<GraphFile>);

#[derive(IntoPyObject)]
pub struct Contents<'py> {
    file: File,
    names: Bound<'py, PyList>,
    /// Indices into the names.
    u: Bound<'py, PyArray1<u32>>,
    v: Bound<'py, PyArray1<u32>>,
    weights: Bound<'py, PyArray1<f64>>,
    is_weighted: bool,
    description: String,
    notices: Vec<String>,
}

#[pyfunction]
pub fn read<'py>(
    py: Python<'py>,
    paths: Vec<PathBuf>,
    keywords: Keywords,
    listener: Listener,
) -> PyResult<Contents<'py>> {
    let options = keywords.for_reading()?;
    let (file, (u, v, weights)) = call::run(py, listener, |call| {
        let file = GraphFile::read_parts(paths, &options.with_monitor(&call.monitor()))?;
        let columns = file.numbered_edges().collect();
        Ok((file, columns))
    })?;
    let names = PyList::empty(py);
    for name in file.vertices() {
        py.check_signals()?;
        names.append(&**name)?;
    }
    Ok(Contents {
        names,
        u: PyArray1::from_vec(py, u),
        v: PyArray1::from_vec(py, v),
        weights: PyArray1::from_vec(py, weights),
        is_weighted: file.is_weighted(),
        description: file.description().to_owned(),
        notices: file.notices_spelled(as_keyword),
        file: File(Mutex::new(file)),
    })
}

#[pymethods]
impl File {
    fn write(
        &self,
        rows: PyReadonlyArray1<'_, usize>,
        path: PathBuf,
        keywords: Keywords,
        listener: Listener,
    ) -> PyResult<()> {
        let format = keywords.read("output_format", |value| value.choice())?;
        let (py, rows) = (rows.py(), rows.as_slice()?);
        call::run(py, listener, |call| {
            let mut file = lock(&self.0);
            file.set_monitor(&call.monitor());
            match format {
                Some(format) => file.write_as(rows, path, format),
                None => file.write(rows, path),
            }
        })
    }
}

#[derive(IntoPyObject)]
pub struct Choice {
    source: usize,
    target: usize,
    weight: Option<usize>,
    notices: Vec<String>,
}

/// Each column is its name and its first cells.
#[pyfunction]
pub fn choose_columns(columns: Vec<(String, Vec<String>)>, keywords: Keywords) -> PyResult<Choice> {
    let chosen = TableColumns::choose(&columns, &keywords.for_reading()?).map_err(raise)?;
    Ok(Choice {
        source: chosen.source,
        target: chosen.target,
        weight: chosen.weight,
        notices: chosen.notices_spelled(as_keyword),
    })
}
