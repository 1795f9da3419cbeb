//! The spanner of the points in a file.

use std::ops::Range;
use std::sync::Arc;
use std::time::Instant;

use timely::worker::Worker;

use super::loading::LoadedPoints;
use super::verdict::measure;
use crate::api::jobs::job::{Event, Job, Paths, SharedSetting};
use crate::api::jobs::report::{Report, Seconds};
use crate::api::jobs::select::SelectJob;
use crate::error::{Error, Result};
use crate::geometry::labelled::LabelledPoints;
use crate::graph::edge::{Direction, RawEdge};
use crate::graph::edge_rows::{EdgeRows, Forms, RowRange};
use crate::graph::labels::label::Label;
use crate::graph::labels::vertex::Labelling;
use crate::graph::sharded::in_memory::load_rows;
use crate::graph::weight_sum::WeightSum;
use crate::io::parallel::stripe_owners::Placement;
use crate::io::points::write::{check_output, output_format, write_network};
use crate::paths::numbered::Numbered;
use crate::runtime::comm::Comm;
use crate::runtime::monitor::Phase;
use crate::spanners::detours::SplitGraph;
use crate::spanners::points::build;
use crate::spanners::verify::findings::Coverage;

/// A build whose inputs are points.
pub(crate) struct PointsJob<'a>(&'a SelectJob);

/// A job up to the writing. It is the same on every worker.
pub(in crate::api::jobs) struct Network {
    loaded: Arc<LoadedPoints>,
    edges: Arc<Vec<RawEdge>>,
    pub stretch: f64,
    pub report: Report,
}

impl<'a> PointsJob<'a> {
    /// It fails if `job` asks for what points cannot give.
    pub fn new(job: &'a SelectJob) -> Result<Self> {
        if job.inputs.is_empty() {
            return Err(Error::options(
                "‹points› needs an input: a table of coordinates, or - for standard input",
            ));
        } else if job.output.as_ref().is_some_and(|output| output.parts) {
            return Err(Error::options(
                "‹parts› does not apply to points: every process has the whole network, and the first writes it",
            ));
        }
        crate::spanners::points::check(&job.task.options).map(|()| Self(job))
    }

    /// Reads, builds and verifies.
    pub(in crate::api::jobs) async fn build(
        &self,
        comm: &Comm,
        tell: &dyn Fn(Event<'_>),
    ) -> Result<Network> {
        let (job, options, start) = (self.0, &self.0.task.options, Instant::now());
        (options.idle_settings().iter()).for_each(|warning| tell(Event::Warning(warning)));
        let loaded = LoadedPoints::load(comm, &job.inputs, &job.reading).await?;
        let (points, summary) = (&loaded.points, loaded.summary());
        let read = start.elapsed().as_secs_f64();
        tell(Event::Read("points", &summary));
        if let Some(output) = job.output.as_ref().filter(|_| comm.index() == 0) {
            output_format(points, output)?;
        }

        let start = Instant::now();
        let built = build(comm, &points.set, options).await?;
        let stretch = built.guarantee.stretch;
        let mut report = Report {
            kept: built.edges.len() as u64,
            kept_weight: WeightSum::from_iter(built.edges.iter().map(|edge| edge.weight)).get(),
            weight_share: None,
            reverse_rows: None,
            method: job.method(&built.guarantee, Default::default()),
            graph: summary,
            workers: comm.peers(),
            seconds: Seconds {
                read,
                build: start.elapsed().as_secs_f64(),
                write: 0.0,
            },
            rounds: built.rounds,
            verification: None,
        };
        if job.verify {
            let pairs = Vec::from_iter(built.edges.iter().map(|edge| [edge.a, edge.b]));
            let test = (stretch, Coverage::All);
            let verification = measure(comm, (points, &pairs), test, Instant::now()).await?;
            tell(Event::Verified(&verification));
            if let Some(cause) = &verification.violation {
                return Err(Error::run(format!(
                    "the spanner failed verification: {cause}"
                )));
            }
            report.verification = Some(verification);
        }
        Ok(Network {
            loaded,
            edges: built.edges,
            stretch,
            report,
        })
    }
}

impl Job for PointsJob<'_> {
    type Opened = ();
    type Output = Report;

    fn paths(&self) -> Paths<'_> {
        // A subgraph may take the place of its graph, but a network lacks the coordinates of its points.
        let mut paths = self.0.paths();
        let output = paths.graph.take().and_then(|output| output.path.as_deref());
        (paths.others).push(("network", output.unwrap_or("-".as_ref())));
        paths
    }

    fn shared_settings(&self) -> Result<Vec<SharedSetting>> {
        self.0.shared_settings()
    }

    fn open(&self, placement: Placement) -> Result<()> {
        let output = self.0.output.as_ref().filter(|_| placement.process == 0);
        output.map_or(Ok(()), check_output)
    }

    async fn run(
        &self,
        comm: &Comm,
        _: &mut Worker,
        (): &(),
        tell: &dyn Fn(Event<'_>),
    ) -> Result<Report> {
        let Network {
            loaded,
            edges,
            mut report,
            ..
        } = self.build(comm, tell).await?;
        let mut written = Ok(());
        if let Some(output) = self.0.output.as_ref().filter(|_| comm.index() == 0) {
            let (start, progress) = (Instant::now(), |part| comm.progress(Phase::Writing, part));
            written = write_network(&loaded.points, &edges, output, &progress)
                .map(|notices| tell(Event::Notices(&notices)));
            report.seconds.write = start.elapsed().as_secs_f64();
        }
        self.0.write_report(comm, &report, written).map(|()| report)
    }
}

impl Network {
    /// As an ordinary graph, of which every edge is kept and every point is a vertex.
    pub async fn as_graph(&self, comm: &Comm) -> Result<SplitGraph> {
        let rows = NetworkRows(&self.loaded.points, &self.edges);
        let own = RowRange::part(&rows, comm.index(), comm.peers());
        let loaded = load_rows(
            comm,
            own,
            0,
            Labelling::Compact,
            None,
            Direction::Undirected,
        );
        let mut graph = Numbered::of_loaded(comm, loaded.await?).await?;
        let kept = std::mem::take(&mut graph.edges)
            .into_iter()
            .flatten()
            .collect();
        Ok(SplitGraph { graph, kept })
    }
}

/// The edges, and then a loop at each point.
struct NetworkRows<'a>(&'a LabelledPoints, &'a [RawEdge]);

impl EdgeRows for NetworkRows<'_> {
    fn len(&self) -> usize {
        self.1.len() + self.0.set.len()
    }

    fn row<'a>(
        &self,
        index: usize,
        _: Labelling,
        [first, second]: &'a mut [Vec<u8>; 2],
    ) -> Result<([Label<'a>; 2], f64)> {
        let (a, b, length) = match index.checked_sub(self.1.len()) {
            Some(point) => (point, point, 0.0),
            None => (
                self.1[index].a as usize,
                self.1[index].b as usize,
                self.1[index].weight,
            ),
        };
        let label = |point: usize, room: &'a mut Vec<u8>| match self.0.label(point) {
            Label::Number(number) => Label::Number(number),
            Label::Name(name) => {
                name.clone_into(room);
                Label::Name(room)
            }
        };
        Ok(([label(a, first), label(b, second)], length))
    }

    /// Labels that are text need no forms to tell them apart.
    fn forms(&self, _: Range<usize>, forms: Forms) -> Forms {
        forms
    }
}
