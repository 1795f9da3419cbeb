//! Building a spanner of a file, and answering many distance queries on it as lines of text.

mod answers;
mod places;
mod questions;

use std::path::PathBuf;
use std::slice::from_ref;
use std::time::Instant;

use timely::worker::Worker;

use self::answers::{Answerer, write_answers};
use self::places::Places;
use self::questions::{Queries, Request};
use super::job::{Event, Job, Paths, SharedSetting, shared};
use super::kept_graph::{BuildInput, KeptGraph};
use super::report::Report;
use super::select::SelectJob;
use crate::api::settings::setting::given;
use crate::error::Result;
use crate::graph::edge::Edge;
use crate::graph::labels::names::Naming;
use crate::io::options::ReadOptions;
use crate::io::parallel::all_rows::AllRows;
use crate::io::parallel::input::Input;
use crate::io::parallel::stripe_owners::Placement;
use crate::paths::router::Router;
use crate::runtime::comm::Comm;

pub(crate) struct DistanceJob {
    /// Builds the spanner, and writes no rows.
    pub build: SelectJob,
    /// A file of pairs to answer. Without one, the answers are from each of `sources`.
    pub pairs: Option<PathBuf>,
    /// With none, all vertices are sources.
    pub sources: Vec<String>,
    pub with_routes: bool,
    /// Every process answers a share, and not the first alone.
    pub replicate: bool,
    pub output: Option<PathBuf>,
}

impl Job for DistanceJob {
    /// The graph, and in the first process the pairs.
    type Opened = (BuildInput, Option<AllRows>);
    type Output = Report;

    fn paths(&self) -> Paths<'_> {
        let mut paths = self.build.paths();
        paths.inputs.extend(self.pairs.clone());
        (paths.others).push(("distances", self.output.as_deref().unwrap_or("-".as_ref())));
        paths
    }

    fn shared_settings(&self) -> Result<Vec<SharedSetting>> {
        let own = vec![
            shared("command", Some("distance")),
            shared("--pairs", given(self.pairs.is_some())),
            shared(
                "--from",
                (!self.sources.is_empty()).then(|| self.sources.join(",")),
            ),
            shared("--paths", given(self.with_routes)),
            shared("--replicate", given(self.replicate)),
        ];
        Ok([own, self.build.shared_settings()?].concat())
    }

    fn open(&self, placement: Placement) -> Result<Self::Opened> {
        let read = |path: &PathBuf| {
            let options = ReadOptions::new().with_unweighted(true);
            Input::open(from_ref(path), &options, Placement::alone(1))?
                .all_rows(Naming::default(), false)
        };
        let pairs = self.pairs.as_ref().filter(|_| placement.process == 0);
        let pairs = pairs.map(read).transpose()?;
        Ok((BuildInput::open(&self.build, placement)?, pairs))
    }

    async fn run(
        &self,
        comm: &Comm,
        worker: &mut Worker,
        (input, pairs): &Self::Opened,
        tell: &dyn Fn(Event<'_>),
    ) -> Result<Report> {
        let KeptGraph {
            split,
            declared,
            stretch,
            mut report,
        } = input.build(&self.build, comm, worker, tell).await?;
        let start = Instant::now();
        drop(split.graph.edges);
        let places = Places::new(split.graph.vertices, declared);
        let answerers = match self.replicate {
            true => comm.peers(),
            false => input.placement.threads,
        };
        let own = split.kept.into_iter().map(Edge::raw).collect();
        let spanner = comm.gather(own, answerers).await?;
        let request = match &self.pairs {
            Some(path) => Request::Pairs(path, pairs.as_ref()),
            None if self.sources.is_empty() => Request::All,
            None => Request::From(&self.sources),
        };
        let queries = Queries::share(comm, request, &places, answerers).await?;
        let answerer = (comm.index() < answerers).then(|| {
            let direction = self.build.reading.direction;
            let router = Router::new(places.connected(), &spanner, direction, self.with_routes);
            Answerer::new(router, &places, self.with_routes)
        });
        tell(Event::Answering(stretch));
        write_answers(
            comm,
            self.output.as_deref(),
            (&queries, answerers),
            answerer,
        )
        .await?;
        report.seconds.write = start.elapsed().as_secs_f64();
        self.build.write_report(comm, &report).map(|()| report)
    }
}
