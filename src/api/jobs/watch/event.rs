//! What `watch` has to tell beside its answers.

use crate::api::jobs::report::GraphSummary;
use crate::error::Error;

pub(crate) enum WatchEvent<'a> {
    /// The graph to start from has been read.
    Read(&'a GraphSummary),
    /// The state's folder is this process's. It held a graph as of so many batches, or none.
    StateOpened {
        resumed_after: Option<u64>,
    },
    /// A line was bad. A query is not ignored, but answered with `inf`.
    Refused {
        line: u64,
        error: &'a Error,
        is_ignored: bool,
    },
    /// This line has the first name that is no number, too late to keep `7.0` and `7` apart.
    DecimalsStayMerged {
        line: u64,
    },
    /// The spanner has been built from the whole graph: for the first time, or again in this batch.
    Built {
        again_in: Option<u64>,
        stretch: f64,
        /// The vertices that the probabilities of clusters are for. Greedy has none.
        planned_vertices: Option<u64>,
    },
    /// Settings are marked in it.
    Warning(&'a str),
    /// The stretch is too small for clusters to drop any edge.
    ClustersKeepAll,
    Outgrown(Outgrowth),
    /// What the user should know of the output.
    Notices(&'a [String]),
}

/// The sizes of the spanner and of its graph.
pub(crate) struct WatchSummary {
    pub kept: u64,
    pub edges: u64,
    pub vertices: u64,
    /// The k of the plan, if the spanner is by clusters.
    pub clusters_k: Option<u64>,
}

/// How a graph has come to differ from the one that its fixed plan was made for.
pub(crate) enum Outgrowth {
    Vertices { now: u64, planned: u64 },
    Hubs,
}
