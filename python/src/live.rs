//! The spanner of a changing graph.

use std::sync::Mutex;

use pyo3::prelude::*;
use pyo3::types::PyString;
use serde::Serialize;
use spanflow::{Algorithm, Change, Error, VertexName};

use crate::call::{self, lock};
use crate::graph::Arrays;
use crate::settings::Keywords;

/// Numbers and names are what they would be in a file.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(untagged)]
pub enum Token {
    Number(i128),
    Name(VertexName),
    /// The place of any other label in a table on the Python side, which writes it as a tuple.
    Other((u64,)),
}

impl<'py> FromPyObject<'_, 'py> for Token {
    type Error = PyErr;

    fn extract(token: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        match token.cast::<PyString>() {
            Ok(name) => Ok(Self::Name(name.to_str()?.into())),
            Err(_) => {
                (token.extract().map(Self::Number)).or_else(|_| token.extract().map(Self::Other))
            }
        }
    }
}

impl<'py> IntoPyObject<'py> for Token {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        Ok(match self {
            Self::Number(number) => number.into_pyobject(py)?.into_any(),
            Self::Name(name) => PyString::new(py, &name).into_any(),
            Self::Other(place) => place.into_pyobject(py)?.into_any(),
        })
    }
}

type Live = spanflow::LiveSpanner<Token>;
type Rows = Vec<(Token, Token, f64)>;

/// The Python side lets one thread in at a time, so nothing waits for the lock under the GIL.
#[pyclass(frozen, module = "spanflow._native")]
pub struct LiveSpanner(Mutex<Live>);

impl LiveSpanner {
    fn run<R: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut Live) -> Result<R, Error> + Send,
    ) -> PyResult<R> {
        call::run(py, None, |call| {
            let mut live = lock(&self.0);
            live.set_monitor(&call.monitor());
            work(&mut live)
        })
    }
}

#[pymethods]
impl LiveSpanner {
    /// The ends of `graph` are indices into `tokens`.
    #[new]
    fn new(
        py: Python<'_>,
        graph: Arrays,
        tokens: Vec<Token>,
        keywords: Keywords,
    ) -> PyResult<Self> {
        let options = keywords.for_spanner()?.preferring(Algorithm::Clusters);
        let graph = graph.view()?;
        let live = call::run(py, None, |call| {
            let edges = graph.edges_between(|index| tokens[index as usize].clone());
            Live::from_edges(&edges, &options.with_monitor(&call.monitor()))
        })?;
        Ok(Self(Mutex::new(live)))
    }

    /// The edges that left, those that came, and whether it was built again.
    fn apply(
        &self,
        py: Python<'_>,
        remove: Vec<(Token, Token, Option<f64>)>,
        add: Rows,
    ) -> PyResult<(Rows, Rows, bool)> {
        let removals = remove.into_iter().map(|(u, v, weight)| match weight {
            Some(weight) => Change::Remove(u, v, weight),
            None => Change::RemoveLightest(u, v),
        });
        let additions = add
            .into_iter()
            .map(|(u, v, weight)| Change::Insert(u, v, weight));
        let difference = self.run(py, |live| live.apply(removals.chain(additions)))?;
        Ok((difference.removed, difference.added, difference.replanned))
    }

    fn distance(&self, py: Python<'_>, source: Token, target: Token) -> PyResult<f64> {
        self.run(py, |live| live.distance(&source, &target))
    }

    fn path(&self, py: Python<'_>, source: Token, target: Token) -> PyResult<Option<Vec<Token>>> {
        self.run(py, |live| live.path(&source, &target))
    }

    /// The edges of the graph, or else of its spanner.
    fn edges(&self, py: Python<'_>, of_graph: bool) -> PyResult<Rows> {
        let owned = |(u, v, weight): (&Token, &Token, f64)| (u.clone(), v.clone(), weight);
        self.run(py, |live| match of_graph {
            true => Ok(live.graph().map(owned).collect()),
            false => Ok(live.edges().map(owned).collect()),
        })
    }

    fn has_vertex(&self, vertex: Token) -> bool {
        lock(&self.0).has_vertex(&vertex)
    }

    fn size(&self) -> usize {
        lock(&self.0).len()
    }

    fn is_greedy(&self) -> bool {
        lock(&self.0).algorithm() == Algorithm::Greedy
    }

    fn stretch_bound(&self) -> f64 {
        lock(&self.0).stretch_bound()
    }
}
