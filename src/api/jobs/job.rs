//! What a job must do to be run by a [`Cluster`](super::cluster::Cluster).

use std::path::{Path, PathBuf};

use timely::worker::Worker;

use super::report::{GraphSummary, Verification};
use crate::api::settings::setting::Setting;
use crate::error::Result;
pub(crate) use crate::io::options::WriteOptions;
use crate::io::parallel::stripe_owners::Placement;
use crate::runtime::comm::Comm;
use crate::spanners::meter::Round;
use crate::spanners::sweep::rows::SweepRow;

/// Work for all workers of all processes.
pub(crate) trait Job: Sync {
    /// What each process opens once, for its workers to share.
    type Opened: Sync;
    type Output: Send;

    fn paths(&self) -> Paths<'_>;

    /// What all processes must agree on. It is asked for only if there are several.
    fn shared_settings(&self) -> Result<Vec<SharedSetting>>;

    fn open(&self, placement: Placement) -> Result<Self::Opened>;

    /// One worker's part. `tell` reaches the user from the first worker, and does nothing on the others.
    async fn run(
        &self,
        comm: &Comm,
        worker: &mut Worker,
        opened: &Self::Opened,
        tell: &dyn Fn(Event<'_>),
    ) -> Result<Self::Output>;
}

/// What a job has to tell while it runs.
pub(crate) enum Event<'a> {
    /// The workers are about to read.
    Started,
    /// A setting was given in vain. It is marked as [`crate::advice`] has it.
    Warning(&'a str),
    /// An input has been read, as the `graph` or the `spanner`.
    Read(&'static str, &'a GraphSummary),
    /// A round is over. They are counted from 1.
    Round(usize, &'a Round),
    /// A sweep has finished a row.
    Swept(&'a SweepRow),
    Verified(&'a Verification),
    /// Distances are about to be answered, within this stretch.
    Answering(f64),
    /// What the user should know of an output.
    Notices(&'a [String]),
}

/// The files that a job reads and writes. Of an output, `-` is standard output.
#[derive(Default)]
pub(crate) struct Paths<'a> {
    /// Files or folders.
    pub inputs: Vec<PathBuf>,
    /// Where a subgraph goes. It alone may take the place of its input.
    pub graph: Option<&'a WriteOptions>,
    pub report: Option<&'a Path>,
    /// Any other output, with what it holds.
    pub others: Vec<(&'static str, &'a Path)>,
}

/// A setting's name, and its value as a message would show it.
pub(crate) type SharedSetting = (String, String);

pub(super) fn shared(name: &str, value: Option<impl ToString>) -> SharedSetting {
    let value = value.map_or("not given".to_owned(), |value| value.to_string());
    (name.to_owned(), value)
}

/// The values that some options have for each setting of a `table`.
pub(super) fn all_shared<O>(table: &[Setting<O>], options: &O) -> Vec<SharedSetting> {
    let settings = table.iter();
    settings
        .map(|setting| shared(&setting.flag(), (setting.get)(options)))
        .collect()
}
