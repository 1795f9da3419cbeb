//! Points: making and reading them, their spanner, and networks on them.

use std::path::PathBuf;

use numpy::{PyArray1, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;
use spanflow::cli::settings::name_of;
use spanflow::{Metric, PointColumns, ReadOptions};

use crate::call::{self, Listener};
use crate::errors::{as_keyword, raise};
use crate::settings::Keywords;
use crate::sweep::Sweep;

#[pyclass(frozen, module = "spanflow._native")]
pub struct Points(spanflow::Points);

/// Edges as the indices of their ends, and their lengths.
type Columns<'py> = (
    PyReadonlyArray1<'py, i64>,
    PyReadonlyArray1<'py, i64>,
    PyReadonlyArray1<'py, f64>,
);

/// An end that is negative becomes one that is too high, and so stays no point.
fn edges_of((u, v, lengths): &Columns<'_>) -> Vec<(usize, usize, f64)> {
    let ends = u.as_array().into_iter().zip(v.as_array());
    let edges = ends.zip(lengths.as_array());
    (edges.map(|((&u, &v), &length)| (u as usize, v as usize, length))).collect()
}

/// The names of the columns that were asked for.
#[derive(FromPyObject)]
pub struct Roles(Option<Vec<String>>, Option<String>);

impl Roles {
    fn options(self, keywords: &Keywords) -> PyResult<ReadOptions> {
        let (Self(coordinates, id), mut options) = (self, keywords.for_reading()?);
        if let Some(metric) = keywords.read("metric", |value| value.choice())? {
            options = options.with_metric(metric);
        }
        if let Some(columns) = coordinates {
            options = options.with_coordinates(columns);
        }
        Ok(match id {
            Some(column) => options.with_id(&column),
            None => options,
        })
    }
}

#[derive(IntoPyObject)]
pub struct GeometricSpanner<'py> {
    u: Bound<'py, PyArray1<i64>>,
    v: Bound<'py, PyArray1<i64>>,
    lengths: Bound<'py, PyArray1<f64>>,
    stretch_bound: f64,
    rounds: usize,
}

#[derive(IntoPyObject)]
pub struct PairVerdict {
    holds: bool,
    worst_stretch: f64,
    worst_pair: Option<(usize, usize)>,
    mean_stretch: f64,
    foreign_edge: Option<usize>,
    checked_pairs: u64,
    averaged_pairs: u64,
}

#[pymethods]
impl Points {
    #[new]
    fn new(
        rows: PyReadonlyArray2<'_, f64>,
        ids: Option<Vec<String>>,
        keywords: Keywords,
    ) -> PyResult<Self> {
        let metric = keywords.read("metric", |value| value.choice())?;
        let (py, rows) = (rows.py(), rows.as_array());
        call::run(py, None, |_| {
            let (coordinates, metric) = (
                rows.iter().copied().collect(),
                metric.unwrap_or(Metric::Euclidean),
            );
            let points = spanflow::Points::new(coordinates, rows.ncols(), metric)?;
            match ids {
                Some(ids) => points.with_ids(ids).map(Self),
                None => Ok(Self(points)),
            }
        })
    }

    /// Those of one point after another.
    fn coordinates<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        let rows = (0..self.0.len()).map(|index| self.0.point(index));
        PyArray1::from_iter(py, rows.flatten().copied())
    }

    /// The number of points, and that of their dimensions.
    fn shape(&self) -> (usize, usize) {
        (self.0.len(), self.0.dimensions())
    }

    fn ids(&self) -> Option<Vec<&str>> {
        (0..self.0.len()).map(|index| self.0.id(index)).collect()
    }

    fn metric(&self) -> String {
        name_of(&self.0.metric())
    }

    fn notices(&self) -> Vec<String> {
        self.0.notices_spelled(as_keyword)
    }

    fn spanner<'py>(
        &self,
        py: Python<'py>,
        keywords: Keywords,
        listener: Listener,
    ) -> PyResult<GeometricSpanner<'py>> {
        let options = keywords.for_spanner()?;
        let built = call::run(py, listener, |call| {
            self.0.spanner(&options.with_monitor(&call.monitor()))
        })?;
        let edges = || built.edges.iter();
        Ok(GeometricSpanner {
            u: PyArray1::from_iter(py, edges().map(|edge| edge.0 as i64)),
            v: PyArray1::from_iter(py, edges().map(|edge| edge.1 as i64)),
            lengths: PyArray1::from_iter(py, edges().map(|edge| edge.2)),
            stretch_bound: built.stretch_bound,
            rounds: built.rounds.len(),
        })
    }

    fn sweep(
        &self,
        py: Python<'_>,
        stretches: Option<Vec<f64>>,
        keywords: Keywords,
        listener: Listener,
    ) -> PyResult<Sweep> {
        let options = keywords.for_sweep(stretches)?;
        call::run(py, listener, |call| {
            (self.0.sweep(&options.with_monitor(&call.monitor()))).map(Sweep::from)
        })
    }

    fn verify(
        &self,
        py: Python<'_>,
        network: Columns<'_>,
        has_lengths: bool,
        keywords: Keywords,
        listener: Listener,
    ) -> PyResult<PairVerdict> {
        let (options, edges) = (keywords.for_verify()?, edges_of(&network).into_iter());
        let edges =
            Vec::from_iter(edges.map(|(u, v, length)| (u, v, has_lengths.then_some(length))));
        let verdict = call::run(py, listener, |call| {
            self.0
                .verify(&edges, &options.with_monitor(&call.monitor()))
        })?;
        Ok(PairVerdict {
            holds: verdict.holds,
            worst_stretch: verdict.worst_stretch,
            worst_pair: verdict.worst_pair,
            mean_stretch: verdict.mean_stretch,
            foreign_edge: verdict.foreign_edge,
            checked_pairs: verdict.checked_pairs,
            averaged_pairs: verdict.averaged_pairs,
        })
    }

    fn write(
        &self,
        py: Python<'_>,
        network: Columns<'_>,
        path: PathBuf,
        keywords: Keywords,
        listener: Listener,
    ) -> PyResult<()> {
        let format = keywords.read("output_format", |value| value.choice())?;
        let edges = edges_of(&network);
        call::run(py, listener, |call| {
            self.0.write_with(&edges, path, format, &call.monitor())
        })
    }
}

#[pyfunction]
pub fn read_points(
    py: Python<'_>,
    path: PathBuf,
    roles: Roles,
    keywords: Keywords,
    listener: Listener,
) -> PyResult<Points> {
    let options = roles.options(&keywords)?;
    call::run(py, listener, |call| {
        spanflow::Points::read(path, &options.with_monitor(&call.monitor())).map(Points)
    })
}

/// Among columns with these `names`: those of the coordinates, that of the ids, and the metric.
#[pyfunction]
pub fn choose_point_columns(
    names: Vec<String>,
    roles: Roles,
    keywords: Keywords,
) -> PyResult<(Vec<usize>, Option<usize>, String)> {
    let chosen = PointColumns::choose(names, &roles.options(&keywords)?).map_err(raise)?;
    Ok((chosen.coordinates, chosen.id, name_of(&chosen.metric)))
}
