//! A saved oracle in place of a graph, and what the flags for a graph then mean.

use std::path::Path;
use std::sync::Arc;

use crate::api::jobs::job::all_shared;
use crate::api::jobs::select::SelectJob;
use crate::api::oracle::saved::Saved;
use crate::api::oracle::vertex_list::VertexList;
use crate::api::settings::reading::READING;
use crate::api::settings::setting::Setting;
use crate::api::settings::spanner::{BUILD, SCHEDULE};
use crate::error::{Error, Result};
use crate::runtime::monitor::Monitor;
use crate::spanners::options::Goal;

/// Reads a saved oracle, and fails if it cannot give what the flags ask of a spanner.
pub(super) fn read(
    build: &SelectJob,
    has_stretch: bool,
    path: &Path,
) -> Result<(Saved, Arc<VertexList>)> {
    let refuse = |cause: &str| Err(Error::options(format!("{} {cause}", path.display())));
    if build.verify || build.report.is_some() {
        return refuse("is a saved oracle, so there is no build to verify or report");
    }
    let (saved, list) = Monitor::new().supervise(|| Saved::read(path))?;
    let options = &build.task.options;
    if let Goal::Stretch(stretch) = options.goal
        && stretch < saved.stretch_bound
        && has_stretch
    {
        let bound = saved.stretch_bound;
        return refuse(&format!(
            "was saved at stretch {bound}; for stretch {stretch}, give the graph"
        ));
    }
    if build.reading.points {
        return refuse("is a saved oracle, not a table of points");
    }
    if options.directed() && !saved.network.direction().is_directed() {
        return refuse("was saved undirected; for ‹directed›, give the graph");
    }
    Ok((saved, Arc::new(list)))
}

/// The flags for reading and building that were given, but for those that a saved oracle must meet.
pub(super) fn idle_flags(build: &SelectJob) -> impl Iterator<Item = String> {
    let building = [SCHEDULE, BUILD].map(|table| given_flags(table, &build.task.options));
    let flags = building
        .into_iter()
        .flatten()
        .chain(given_flags(READING, &build.reading));
    flags.filter(|flag| !["--stretch", "--directed"].contains(&&**flag))
}

/// The flags of a `table` for which `options` differ from the default.
fn given_flags<O: Default>(
    table: &[Setting<O>],
    options: &O,
) -> impl Iterator<Item = String> + use<O> {
    let settings = all_shared(table, options)
        .into_iter()
        .zip(all_shared(table, &O::default()));
    settings.filter_map(|(own, default)| (own != default).then_some(own.0))
}
