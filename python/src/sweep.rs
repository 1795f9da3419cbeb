//! Sweeps over several stretches.

use pyo3::prelude::*;
use spanflow::SweepRow;
use spanflow::cli::settings::name_of;

use crate::call::{self, Listener};
use crate::graph::Arrays;
use crate::settings::Keywords;

/// The fields of Python's `SweepRow`.
type Row = (f64, u64, f64, f64, f64, f64);

#[derive(IntoPyObject)]
pub struct Sweep {
    rows: Vec<Row>,
    algorithm: String,
    sources: usize,
    sampled: bool,
    /// A header, a line for each row, and a caption.
    table: String,
    svg: String,
}

impl From<spanflow::Sweep> for Sweep {
    fn from(sweep: spanflow::Sweep) -> Self {
        let fields = |row: &SweepRow| {
            let (mean, worst) = (row.mean_stretch, row.worst_stretch);
            (
                row.stretch,
                row.edges,
                row.share,
                row.lightness,
                mean,
                worst,
            )
        };
        Self {
            rows: sweep.rows.iter().map(fields).collect(),
            algorithm: name_of(&sweep.algorithm),
            sources: sweep.sources,
            sampled: sweep.is_sampled,
            table: sweep.to_string(),
            svg: sweep.to_svg(),
        }
    }
}

#[pyfunction]
pub fn sweep(
    py: Python<'_>,
    graph: Arrays,
    stretches: Option<Vec<f64>>,
    keywords: Keywords,
    listener: Listener,
) -> PyResult<Sweep> {
    let (graph, options) = (graph.view()?, keywords.for_sweep(stretches)?);
    call::run(py, listener, |call| {
        let options = options.with_monitor(&call.monitor());
        let found = match graph.plain_edges() {
            Some(edges) => edges.sweep(&options),
            None => graph.edges().sweep(&options),
        };
        found.map(Sweep::from)
    })
}
