//! Distance queries, between vertices that are numbered from 0.

use std::sync::Mutex;

use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use spanflow::{Error, Monitor};

use crate::call::{self, Call, Listener, lock};
use crate::errors::raise;
use crate::graph::Arrays;
use crate::settings::Keywords;

/// One search of fewer edges is too short to interrupt, and may cost less than starting a thread.
const QUICK_EDGES: usize = 1 << 19;
/// Distances are held twice on their way into the array that is returned, so they come in batches.
const BATCH_DISTANCES: usize = 1 << 22;
/// However long the rows, a batch has work for many threads.
const BATCH_ROWS: usize = 128;

type Searcher = spanflow::Oracle<u32>;

#[pyclass(frozen, module = "spanflow._native")]
pub struct Oracle {
    original: Searcher,
    /// Clones that no thread is using. It is locked only under the GIL, so never during a `fork`.
    idle: Mutex<Vec<Searcher>>,
}

impl Oracle {
    fn with_searcher<R>(&self, query: impl FnOnce(&mut Searcher) -> R) -> R {
        let idle = lock(&self.idle).pop();
        let mut searcher = idle.unwrap_or_else(|| self.original.clone());
        let answer = query(&mut searcher);
        lock(&self.idle).push(searcher);
        answer
    }

    fn search_once<R: Send>(
        &self,
        py: Python<'_>,
        query: impl FnOnce(&mut Searcher) -> Result<R, Error> + Send,
    ) -> PyResult<R> {
        self.with_searcher(|searcher| {
            if searcher.spanner().kept.len() < QUICK_EDGES {
                searcher.set_monitor(&Monitor::new());
                return py.detach(|| query(searcher)).map_err(raise);
            }
            call::run(py, None, |call| {
                searcher.set_monitor(&call.monitor());
                query(searcher)
            })
        })
    }

    fn search_many<'py>(
        &self,
        py: Python<'py>,
        listener: Listener,
        query: impl FnOnce(&mut Searcher, &Call) -> Result<Vec<f64>, Error> + Send,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        self.with_searcher(|searcher| call::run(py, listener, |call| query(searcher, call)))
            .map(|distances| PyArray1::from_vec(py, distances))
    }
}

#[pymethods]
impl Oracle {
    /// `graph` must first name its vertices in the order of their numbers.
    #[new]
    fn new(py: Python<'_>, graph: Arrays, keywords: Keywords) -> PyResult<Self> {
        let (graph, options) = (graph.view()?, keywords.for_spanner()?);
        let original = call::run(py, None, |call| {
            let edges = graph.edges_between(|number| number as u32);
            Searcher::from_edges(&edges, &options.with_monitor(&call.monitor()))
        })?;
        Ok(Self {
            original,
            idle: Mutex::default(),
        })
    }

    fn distance(&self, py: Python<'_>, source: u32, target: u32) -> PyResult<f64> {
        self.search_once(py, |searcher| searcher.distance(&source, &target))
    }

    fn path(&self, py: Python<'_>, source: u32, target: u32) -> PyResult<Option<Vec<u32>>> {
        self.search_once(py, |searcher| searcher.path(&source, &target))
    }

    fn between<'py>(
        &self,
        sources: PyReadonlyArray1<'py, u32>,
        targets: PyReadonlyArray1<'py, u32>,
        listener: Listener,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let pairs = sources.as_array().into_iter().zip(targets.as_array());
        self.search_many(sources.py(), listener, |searcher, call| {
            searcher.set_monitor(&call.monitor());
            searcher.distances_between(pairs)
        })
    }

    /// The distances from each source to every vertex, one row after another.
    fn rows<'py>(
        &self,
        sources: PyReadonlyArray1<'py, u32>,
        listener: Listener,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let (py, sources) = (sources.py(), sources.as_slice()?);
        let width = self.original.vertices().len();
        let mut distances = Vec::new();
        distances
            .try_reserve_exact(sources.len().saturating_mul(width))
            .map_err(|_| {
                PyMemoryError::new_err(format!(
                    "no room for {} by {width} distances",
                    sources.len()
                ))
            })?;
        self.search_many(py, listener, |searcher, call| {
            let batches = sources.chunks((BATCH_DISTANCES / width.max(1)).max(BATCH_ROWS));
            let count = batches.len();
            for (index, batch) in batches.enumerate() {
                searcher.set_monitor(&call.monitor_of_part(index, count));
                for row in searcher.distances_from_each(batch)? {
                    distances.extend(row);
                }
            }
            Ok(distances)
        })
    }
}
