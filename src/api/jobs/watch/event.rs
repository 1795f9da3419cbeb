//! What `watch` has to tell beside its answers.

use crate::api::jobs::report::GraphSummary;
use crate::error::Error;
use crate::spanners::clusters::differential::plan::Plan;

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
    /// The spanner is under its first plan, or under a new one since this batch.
    Planned {
        replanned_in: Option<u64>,
        plan: &'a Plan,
    },
    Outgrown(Outgrowth),
    /// What the user should know of the output.
    Notices(&'a [String]),
}

/// How a graph has come to differ from the one that its fixed plan was made for.
pub(crate) enum Outgrowth {
    Vertices { now: u64, planned: u64 },
    Hubs,
}
