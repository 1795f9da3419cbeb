//! Checking a spanner in one file against the graph in another.

use std::path::PathBuf;
use std::slice::from_ref;
use std::time::Instant;

use timely::worker::Worker;

use super::job::{Event, Job, Paths, SharedSetting, all_shared, shared};
use super::report::{GraphSummary, Verification, write_json};
use crate::api::settings::points::POINTS;
use crate::api::settings::reading::READING;
use crate::api::verify::VerifyOptions;
use crate::error::Result;
use crate::io::bytes::listing::identity;
use crate::io::options::ReadOptions;
use crate::io::parallel::input::Input;
use crate::io::parallel::stripe_owners::Placement;
use crate::runtime::comm::Comm;

pub(crate) struct VerifyJob {
    pub graph: PathBuf,
    pub spanner: PathBuf,
    pub reading: ReadOptions,
    pub options: VerifyOptions,
    pub report: Option<PathBuf>,
}

impl Job for VerifyJob {
    type Opened = [Input; 2];
    type Output = Verification;

    fn paths(&self) -> Paths<'_> {
        Paths {
            inputs: vec![self.graph.clone(), self.spanner.clone()],
            report: self.report.as_deref(),
            ..Paths::default()
        }
    }

    fn shared_settings(&self) -> Result<Vec<SharedSetting>> {
        let own = vec![
            shared("command", Some("verify")),
            shared("input", Some(identity(from_ref(&self.graph))?)),
            shared("spanner", Some(identity(from_ref(&self.spanner))?)),
            shared("--stretch", Some(self.options.stretch)),
            shared(
                "--sample or --exact-mean",
                Some(format!("{:?}", self.options.coverage)),
            ),
        ];
        let [points, reading] = [POINTS, READING].map(|table| all_shared(table, &self.reading));
        Ok([own, points, reading].concat())
    }

    fn open(&self, placement: Placement) -> Result<[Input; 2]> {
        let graph = Input::open(from_ref(&self.graph), &self.reading, placement)?;
        let spanner = Input::open_spanner(from_ref(&self.spanner), &graph)?;
        Ok([graph, spanner])
    }

    async fn run(
        &self,
        comm: &Comm,
        _: &mut Worker,
        [graph, spanner]: &[Input; 2],
        tell: &dyn Fn(Event<'_>),
    ) -> Result<Verification> {
        let (options, start) = (&self.options, Instant::now());
        let (graph, of_graph) = graph.load(comm, None).await?;
        let (spanner, of_spanner) = spanner.load(comm, Some(&graph.names)).await?;
        let findings = options.compare(comm, [graph, spanner], |[graph, spanner]| {
            tell(Event::Read("graph", &GraphSummary::new(graph, &of_graph)));
            tell(Event::Read(
                "spanner",
                &GraphSummary::new(spanner, &of_spanner),
            ));
        });
        let (findings, test) = (findings.await?, (options.stretch, options.coverage));
        let verification = Verification::new(&findings, test, start.elapsed().as_secs_f64());
        if let Some(path) = self.report.as_ref().filter(|_| comm.index() == 0) {
            write_json(path, &verification)?;
        }
        Ok(verification)
    }
}
