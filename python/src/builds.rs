//! Spanners, backbones and verification.

use numpy::{Element, PyArray1};
use pyo3::prelude::*;
use spanflow::Detour;
use spanflow::cli::settings::name_of;

use crate::call::{self, Listener};
use crate::graph::Arrays;
use crate::settings::Keywords;

type Array<T> = Py<PyArray1<T>>;

fn array<T: Element>(py: Python<'_>, items: impl IntoIterator<Item = T>) -> Array<T> {
    PyArray1::from_iter(py, items).unbind()
}

/// NumPy indexes with signed numbers, and would convert others for each use. They stay in their memory.
fn indices(py: Python<'_>, edges: Vec<usize>) -> Array<isize> {
    PyArray1::from_vec(py, edges.into_iter().map(usize::cast_signed).collect()).unbind()
}

#[derive(IntoPyObject)]
pub struct Detours {
    edges: Array<usize>,
    lengths: Array<f64>,
    /// The number of edges in each route.
    hops: Array<usize>,
    /// Their edges, one route after another.
    routes: Array<usize>,
}

impl Detours {
    fn new(py: Python<'_>, detours: &[Detour]) -> Self {
        Self {
            edges: array(py, detours.iter().map(|detour| detour.edge)),
            lengths: array(py, detours.iter().map(|detour| detour.length)),
            hops: array(py, detours.iter().map(|detour| detour.route.len())),
            routes: array(py, detours.iter().flat_map(|detour| &detour.route).copied()),
        }
    }
}

#[derive(IntoPyObject)]
pub struct Spanner {
    kept: Array<isize>,
    detours: Detours,
    stretch_bound: f64,
    kept_weight: f64,
    weight_share: Option<f64>,
    algorithm: String,
    rounds: usize,
}

#[pyfunction]
pub fn spanner(
    py: Python<'_>,
    graph: Arrays,
    keywords: Keywords,
    listener: Listener,
) -> PyResult<Spanner> {
    let (graph, options) = (graph.view()?, keywords.for_spanner()?);
    let size = (
        graph.len(),
        keywords.read("threads", |value| value.whole())?,
    );
    let built = call::build(py, listener, size, |call| {
        let options = options.with_monitor(&call.monitor());
        match graph.plain_edges() {
            Some(edges) => edges.spanner(&options),
            None => graph.edges().spanner(&options),
        }
    })?;
    Ok(Spanner {
        kept: indices(py, built.kept),
        detours: Detours::new(py, &built.detours),
        stretch_bound: built.stretch_bound,
        kept_weight: built.kept_weight,
        weight_share: built.weight_share,
        algorithm: name_of(&built.algorithm),
        rounds: built.rounds.len(),
    })
}

#[derive(IntoPyObject)]
pub struct Backbone {
    kept: Array<isize>,
    detours: Detours,
    /// The edges that have a distortion.
    measured: Array<usize>,
    distortions: Array<f64>,
}

#[pyfunction]
pub fn backbone(
    py: Python<'_>,
    graph: Arrays,
    keywords: Keywords,
    listener: Listener,
) -> PyResult<Backbone> {
    let (graph, options) = (graph.view()?, keywords.for_backbone()?);
    let size = (
        graph.len(),
        keywords.read("threads", |value| value.whole())?,
    );
    let built = call::build(py, listener, size, |call| {
        let options = options.with_monitor(&call.monitor());
        match graph.plain_edges() {
            Some(edges) => edges.backbone(&options),
            None => graph.edges().backbone(&options),
        }
    })?;
    Ok(Backbone {
        kept: indices(py, built.kept),
        detours: Detours::new(py, &built.detours),
        measured: array(py, built.distortions.iter().map(|found| found.edge)),
        distortions: array(py, built.distortions.iter().map(|found| found.ratio)),
    })
}

#[derive(IntoPyObject)]
pub struct Verdict {
    holds: bool,
    worst_stretch: f64,
    worst_edge: Option<usize>,
    mean_stretch: f64,
    foreign_edge: Option<usize>,
    checked_edges: u64,
    averaged_edges: u64,
}

#[pyfunction]
pub fn verify(
    py: Python<'_>,
    graph: Arrays,
    spanner: Arrays,
    keywords: Keywords,
    listener: Listener,
) -> PyResult<Verdict> {
    let (graph, spanner, options) = (graph.view()?, spanner.view()?, keywords.for_verify()?);
    let verdict = call::run(py, listener, |call| {
        graph
            .edges()
            .verify(&spanner.edges(), &options.with_monitor(&call.monitor()))
    })?;
    Ok(Verdict {
        holds: verdict.holds,
        worst_stretch: verdict.worst_stretch,
        worst_edge: verdict.worst_edge,
        mean_stretch: verdict.mean_stretch,
        foreign_edge: verdict.foreign_edge,
        checked_edges: verdict.checked_edges,
        averaged_edges: verdict.averaged_edges,
    })
}
