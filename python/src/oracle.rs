//! Distance queries, between vertices that are numbered from 0.

use std::path::PathBuf;
use std::sync::Mutex;

use numpy::{PyArray1, PyReadonlyArray1, PyReadwriteArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use spanflow::cli::oracle::{NumberedOracle, VertexKind, VertexList, check_room};
use spanflow::{Distance, Error, Monitor};

use crate::call::{self, Listener, lock};
use crate::errors::raise;
use crate::graph::Arrays;
use crate::settings::Keywords;

/// One search of fewer vertices and arcs is too short to interrupt, and may cost less than starting
/// a thread.
const QUICK_SIZE: usize = 1 << 20;

/// Python's names for what the text of saved vertices stands for.
const KINDS: [(&str, VertexKind); 3] = [
    ("integer", VertexKind::Integer),
    ("name", VertexKind::Name),
    ("json", VertexKind::Json),
];

/// The Python side puts the labels into messages.
fn number(vertex: u32) -> String {
    vertex.to_string()
}

/// Python's `index=`.
type Index = Option<bool>;

type Vertices<'py> = PyReadonlyArray1<'py, u32>;

/// The cells of a table, row by row.
#[derive(FromPyObject)]
enum Cells<'py> {
    F64(PyReadwriteArray1<'py, f64>),
    F32(PyReadwriteArray1<'py, f32>),
}

#[pyclass(frozen, module = "spanflow._native")]
pub struct Oracle {
    original: NumberedOracle,
    /// Clones that no thread is using. It is locked only under the GIL, so never during a `fork`.
    idle: Mutex<Vec<NumberedOracle>>,
}

impl From<NumberedOracle> for Oracle {
    fn from(original: NumberedOracle) -> Self {
        let idle = Mutex::default();
        Self { original, idle }
    }
}

impl Oracle {
    /// Runs a query on a clone of its own. One that `is_quick` stays on the caller's thread.
    fn ask<R: Send>(
        &self,
        py: Python<'_>,
        (index, listener): (Index, Listener),
        is_quick: bool,
        query: impl FnOnce(&mut NumberedOracle) -> Result<R, Error> + Send,
    ) -> PyResult<R> {
        let idle = lock(&self.idle).pop();
        let mut oracle = idle.unwrap_or_else(|| self.original.clone());
        let run = |monitor| {
            oracle.monitor = monitor;
            oracle.set_index(index).and_then(|()| query(&mut oracle))
        };
        let answer = match is_quick {
            true => py.detach(|| run(Monitor::new())).map_err(raise),
            false => call::run(py, listener, |call| run(call.monitor())),
        };
        lock(&self.idle).push(oracle);
        answer
    }

    fn between_two(
        &self,
        py: Python<'_>,
        pair: [u32; 2],
        with_route: bool,
        index: Index,
    ) -> PyResult<(f64, Option<Vec<u32>>)> {
        self.check(&pair)?;
        let builds = index == Some(true) && !self.original.has_index();
        let is_quick = !builds && self.original.pair_cost(index) < QUICK_SIZE;
        self.ask(py, (index, None), is_quick, |oracle| {
            oracle.between(pair, with_route, &number)
        })
    }

    fn fill<T: Distance>(
        &self,
        py: Python<'_>,
        (sources, targets): (&[u32], &[u32]),
        (limit, out): (f64, &mut [T]),
        (index, listener): (Index, Listener),
    ) -> PyResult<()> {
        // One row needs no workers, but it is they who report progress.
        let is_silent = listener.is_none();
        self.ask(py, (index, listener), false, |oracle| match sources {
            &[source] if is_silent => oracle.row((source, targets), limit, out, &number),
            _ => oracle.table((sources, targets), limit, out, &number),
        })
    }

    fn check(&self, vertices: &[u32]) -> PyResult<()> {
        match vertices.iter().max() {
            Some(&last) if last as usize >= self.original.vertices() => Err(PyValueError::new_err(
                format!("no vertex has the position {last}"),
            )),
            _ => Ok(()),
        }
    }

    fn pairs<'a>(&self, ends: &'a Vertices<'_>) -> PyResult<&'a [[u32; 2]]> {
        let ends = ends.as_slice()?;
        self.check(ends).map(|()| ends.as_chunks().0)
    }
}

#[pymethods]
impl Oracle {
    /// Of a `spanner` on the vertices `0..vertices`.
    #[new]
    fn new(
        py: Python<'_>,
        spanner: Arrays,
        vertices: usize,
        stretch_bound: f64,
        keywords: Keywords,
    ) -> PyResult<Self> {
        let (spanner, options) = (spanner.view()?, keywords.for_spanner()?);
        call::run(py, None, |call| {
            let edges = spanner.edges_between(|number| number as u32);
            let options = options.with_monitor(&call.monitor());
            NumberedOracle::of_spanner(vertices, &edges, stretch_bound, &options).map(Self::from)
        })
    }

    /// The oracle in a file, with the kind and the text of its vertices.
    #[staticmethod]
    fn load(
        py: Python<'_>,
        path: PathBuf,
        keywords: Keywords,
    ) -> PyResult<(Self, &'static str, Vec<String>)> {
        let options = keywords.for_spanner()?;
        call::run(py, None, |call| {
            let (oracle, list) =
                NumberedOracle::load(&path, &options.with_monitor(&call.monitor()))?;
            let kind = KINDS.iter().find(|(_, kind)| *kind == list.kind());
            let texts = list.texts().map(String::from).collect();
            Ok((oracle.into(), kind.expect("each kind has a name").0, texts))
        })
    }

    fn save(
        &self,
        py: Python<'_>,
        path: PathBuf,
        vertices: (String, Vec<String>),
        index: Index,
        listener: Listener,
    ) -> PyResult<()> {
        let (kind, texts) = vertices;
        let Some(&(_, kind)) = KINDS.iter().find(|(name, _)| *name == kind) else {
            return Err(PyValueError::new_err(format!(
                "no vertices are of the kind {kind}"
            )));
        };
        self.ask(py, (index, listener), false, |oracle| {
            oracle.save(|| Ok(VertexList::new(kind, &texts)), &path)
        })
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, bytes: &[u8], keywords: Keywords) -> PyResult<Self> {
        let options = keywords.for_spanner()?;
        call::run(py, None, |call| {
            NumberedOracle::from_bytes(bytes, &options.with_monitor(&call.monitor()))
                .map(Self::from)
        })
    }

    fn to_bytes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let bytes = self.ask(py, (None, None), false, |oracle| oracle.to_bytes())?;
        PyBytes::new_with(py, bytes.len(), |copy| {
            copy.copy_from_slice(&bytes);
            Ok(())
        })
    }

    #[getter]
    fn stretch_bound(&self) -> f64 {
        self.original.stretch_bound
    }

    #[getter]
    fn has_index(&self) -> bool {
        self.original.has_index()
    }

    fn build_index(&self, py: Python<'_>, listener: Listener) -> PyResult<()> {
        self.ask(py, (Some(true), listener), false, |_| Ok(()))
    }

    fn distance(&self, py: Python<'_>, pair: [u32; 2], index: Index) -> PyResult<f64> {
        Ok(self.between_two(py, pair, false, index)?.0)
    }

    fn path(&self, py: Python<'_>, pair: [u32; 2], index: Index) -> PyResult<Option<Vec<u32>>> {
        Ok(self.between_two(py, pair, true, index)?.1)
    }

    /// `pairs` has each source followed by its target.
    fn distances<'py>(
        &self,
        pairs: Vertices<'py>,
        index: Index,
        listener: Listener,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let (py, pairs) = (pairs.py(), self.pairs(&pairs)?);
        self.ask(py, (index, listener), false, |oracle| {
            oracle.distances(pairs, &number)
        })
        .map(|distances| PyArray1::from_vec(py, distances))
    }

    fn paths(
        &self,
        pairs: Vertices<'_>,
        index: Index,
        listener: Listener,
    ) -> PyResult<Vec<Option<Vec<u32>>>> {
        let (py, pairs) = (pairs.py(), self.pairs(&pairs)?);
        self.ask(py, (index, listener), false, |oracle| {
            oracle.routes(pairs, &number)
        })
    }

    fn table(
        &self,
        ends: (Vertices<'_>, Vertices<'_>),
        limit: f64,
        out: Cells<'_>,
        index: Index,
        listener: Listener,
    ) -> PyResult<()> {
        let (py, ends) = (ends.0.py(), (ends.0.as_slice()?, ends.1.as_slice()?));
        self.check(ends.0).and(self.check(ends.1))?;
        match out {
            Cells::F64(mut out) => {
                self.fill(py, ends, (limit, out.as_slice_mut()?), (index, listener))
            }
            Cells::F32(mut out) => {
                self.fill(py, ends, (limit, out.as_slice_mut()?), (index, listener))
            }
        }
    }

    /// Raises `MemoryError` if a table cannot fit in memory.
    #[staticmethod]
    fn check_room(rows: usize, columns: usize, cell_bytes: usize) -> PyResult<()> {
        let advice = "pass out= a memory map, such as numpy.lib.format.open_memmap makes";
        check_room(rows, columns, cell_bytes, advice).map_err(raise)
    }
}
