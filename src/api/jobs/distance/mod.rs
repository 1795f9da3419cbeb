//! Answering many distance queries, from the spanner of a file or from a saved oracle.
//!
//! The first process answers, or with `replicate` all do. Each that answers holds the spanner and its
//! index once, for all its workers.

mod answers;
mod encoding;
#[cfg(feature = "io-parquet")]
mod parquet;
mod places;
pub(crate) mod questions;
mod reopening;
mod sink;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use timely::worker::Worker;

use self::answers::{Assignment, write_answers};
use self::encoding::{AnswerFormat, Encoder};
use self::places::Places;
use self::questions::{Queries, Request, RequestFiles};
use super::job::{Event, Job, Paths, SharedSetting, shared};
use super::kept_graph::BuildInput;
use super::report::Report;
use super::select::SelectJob;
use crate::api::oracle::saved::{Saved, is_saved_oracle};
use crate::api::oracle::vertex_list::{VertexKind, VertexList};
use crate::api::settings::setting::given;
use crate::distances::network::Network;
use crate::distances::tables::check_limit;
use crate::error::{Error, Result};
use crate::graph::edge::{Edge, RawEdge};
use crate::io::bytes::output::file_path;
use crate::io::parallel::stripe_owners::Placement;
use crate::runtime::comm::Comm;
use crate::runtime::team::Team;
use crate::spanners::options::Algorithm;

pub(crate) struct DistanceJob {
    /// Builds the spanner, and writes no rows. Its input may be a saved oracle instead.
    pub build: SelectJob,
    /// The stretch was asked for, and is not just the default. A saved oracle must then meet it.
    pub has_stretch: bool,
    pub request: Request,
    /// Longer distances are left out.
    pub limit: Option<f64>,
    pub with_routes: bool,
    /// Whether to use an index, unless the queries are to decide that.
    pub index: Option<bool>,
    /// Every process answers a share, and not the first alone.
    pub replicate: bool,
    pub output: Option<PathBuf>,
    /// Where the oracle is saved.
    pub save: Option<PathBuf>,
}

/// What a process has opened for GRAPH.
pub(crate) enum Source {
    Graph(Box<BuildInput>),
    /// Only a process that answers has read it.
    Saved(Option<(Saved, Arc<VertexList>)>),
}

/// A spanner, in the hands of a team's leader.
struct Spanner {
    places: Places,
    graph: Graph,
    stretch_bound: f64,
    algorithm: Algorithm,
}

enum Graph {
    Edges(Vec<RawEdge>),
    Loaded(Network),
}

impl Spanner {
    /// For the workers that hold none.
    fn empty() -> Self {
        Self {
            places: Places::of_list(Arc::new(VertexList::new(VertexKind::Name, [""; 0]))),
            graph: Graph::Edges(Vec::new()),
            stretch_bound: 1.0,
            algorithm: Algorithm::default(),
        }
    }
}

impl Job for DistanceJob {
    type Opened = (Source, RequestFiles);
    /// A saved oracle has no report.
    type Output = Option<Report>;

    fn paths(&self) -> Paths<'_> {
        let mut paths = self.build.paths();
        paths.inputs.extend(self.request.files().cloned());
        if self.has_queries() {
            (paths.others).push(("distances", self.output.as_deref().unwrap_or("-".as_ref())));
        }
        (paths.others).extend(self.save.as_deref().map(|path| ("oracle", path)));
        paths
    }

    fn shared_settings(&self) -> Result<Vec<SharedSetting>> {
        let names = |names: &[String]| (!names.is_empty()).then(|| names.join(","));
        let (from, to) = match &self.request {
            Request::Table { sources, targets } => (names(&sources.names), names(&targets.names)),
            _ => (None, None),
        };
        let own = vec![
            shared("command", Some("distance")),
            shared("--pairs", given(matches!(self.request, Request::Pairs(_)))),
            shared("--from", from),
            shared("--to", to),
            shared("queries", given(self.has_queries())),
            shared("--limit", self.limit),
            shared("--paths", given(self.with_routes)),
            shared("--index", self.index),
            shared("--replicate", given(self.replicate)),
            shared("--save", given(self.save.is_some())),
        ];
        Ok([own, self.build.shared_settings()?].concat())
    }

    fn open(&self, placement: Placement) -> Result<Self::Opened> {
        self.limit.map_or(Ok(()), check_limit)?;
        if self.save.is_some() && file_path(self.save.as_deref()).is_none() {
            return Err(Error::options(
                "an oracle is saved to a file, not to standard output",
            ));
        }
        let is_first = placement.process == 0;
        let files = is_first.then(|| self.format().and_then(|_| self.request.read_files()));
        let files = files.transpose()?.unwrap_or_default();
        let source = match &self.build.inputs[..] {
            [path] if is_saved_oracle(path) => {
                let read = (is_first || self.replicate)
                    .then(|| reopening::read(&self.build, self.has_stretch, path));
                Source::Saved(read.transpose()?)
            }
            _ => Source::Graph(Box::new(BuildInput::open(&self.build, placement)?)),
        };
        Ok((source, files))
    }

    async fn run(
        &self,
        comm: &Comm,
        worker: &mut Worker,
        (source, files): &Self::Opened,
        tell: &dyn Fn(Event<'_>),
    ) -> Result<Option<Report>> {
        let team = Team::form(comm).await?;
        let teams = if self.replicate { team.teams() } else { 1 };
        let (answerers, leaders) = (team.workers_of(0..teams).end, &team.leaders()[..teams]);
        let is_holder = leaders.contains(&comm.index());
        let (spanner, mut report) = match source {
            Source::Graph(input) => {
                let kept = input.build(&self.build, comm, worker, tell).await?;
                drop(kept.split.graph.edges);
                let own = kept.split.kept.into_iter().map(Edge::raw).collect();
                let edges = send_to(comm, leaders, own).await?;
                let spanner = is_holder.then(|| Spanner {
                    places: Places::of_graph(kept.split.graph.vertices, kept.declared),
                    graph: Graph::Edges(edges),
                    stretch_bound: kept.stretch,
                    algorithm: self.build.task.options.algorithm(),
                });
                (spanner, Some(kept.report))
            }
            Source::Saved(read) => {
                for flag in reopening::idle_flags(&self.build) {
                    let warning = format!("{flag} has no effect on a saved oracle");
                    tell(Event::Warning(&warning));
                }
                let spanner = read
                    .as_ref()
                    .filter(|_| is_holder)
                    .map(|(saved, list)| Spanner {
                        places: Places::of_list(list.clone()),
                        graph: Graph::Loaded(saved.network.clone()),
                        stretch_bound: saved.stretch_bound,
                        algorithm: saved.algorithm,
                    });
                (spanner, None)
            }
        };
        let (start, spanner) = (Instant::now(), spanner.unwrap_or_else(Spanner::empty));
        let (stretch_bound, algorithm) = (spanner.stretch_bound, spanner.algorithm);
        let work = self.assign(&team, leaders, spanner, files).await?;
        work.index(&team, self.save.is_some()).await?;
        if let (Some(path), Some(list), 0) = (&self.save, work.places.listed(), comm.index()) {
            let network = work.network.clone();
            let saved = Saved {
                stretch_bound,
                algorithm,
                network,
            };
            saved.write(list, path)?;
        }
        tell(Event::Answering(stretch_bound));
        let written = match self.has_queries() {
            true => write_answers(&team, &work, answerers, self.output.as_deref()).await,
            false => Ok(()),
        };
        if work.encoder.formulas > 0 {
            let notice = "names that a spreadsheet would run as formulas begin with an apostrophe";
            tell(Event::Notices(&[notice.to_owned()]));
        }
        match &mut report {
            Some(report) => {
                report.seconds.write = start.elapsed().as_secs_f64();
                self.build.write_report(comm, report, written)?;
            }
            None => written?,
        }
        Ok(report)
    }
}

impl DistanceJob {
    fn has_queries(&self) -> bool {
        !matches!(self.request, Request::Nothing)
    }

    fn format(&self) -> Result<AnswerFormat> {
        AnswerFormat::of(self.output.as_deref(), self.with_routes)
    }

    /// Makes each team's assignment. Only the `leaders` of the teams that answer have any `spanner`
    /// but the empty one.
    async fn assign(
        &self,
        team: &Team,
        leaders: &[usize],
        spanner: Spanner,
        files: &RequestFiles,
    ) -> Result<Arc<Assignment>> {
        let (mut places, mut graph) = (spanner.places, spanner.graph);
        if let (Some(_), Graph::Edges(edges)) = (&self.save, &mut graph) {
            // The ids become those of the file, so that it gives the answers that this run does.
            let ids = places.make_list()?;
            for edge in edges {
                [edge.a, edge.b] = [edge.a, edge.b].map(|end| ids[end as usize]);
            }
        }

        // The first worker alone knows the files of queries, and the format.
        let mut asked = Vec::new();
        if team.comm.index() == 0 {
            let queries = self.request.resolve(files, &mut places)?;
            let message = (queries, places.isolated(), self.format()?);
            asked = bincode::serialize(&message).expect("values serialize to memory");
        }
        let asked = send_to(&team.comm, leaders, asked).await?;
        let work = team.share(|| {
            let (queries, isolated, format): (_, Vec<u64>, _) = match asked.is_empty() {
                true => (Queries::Pairs(Vec::new()), Vec::new(), AnswerFormat::Lines),
                false => bincode::deserialize(&asked).expect("workers agree on the type"),
            };
            isolated
                .into_iter()
                .for_each(|number| _ = places.add_isolated(number));
            let mut network = match graph {
                Graph::Loaded(network) => network,
                Graph::Edges(edges) => {
                    let edges = edges.iter().map(|edge| ([edge.a, edge.b], edge.weight));
                    Network::new(places.len(), edges, self.build.reading.direction)
                }
            };
            network.wants_index = self.index;
            Assignment {
                encoder: Encoder::new(format, self.with_routes, &places),
                limit: self.limit.unwrap_or(f64::INFINITY),
                places,
                network,
                queries,
            }
        });
        work.await
    }
}

/// Gives some workers the records of all.
async fn send_to<T: bytemuck::Pod + Send>(
    comm: &Comm,
    workers: &[usize],
    records: Vec<T>,
) -> Result<Vec<T>> {
    let mut outboxes = comm.outboxes();
    for &worker in &workers[1..] {
        outboxes[worker] = records.clone();
    }
    outboxes[workers[0]] = records;
    Ok(comm.exchange(outboxes).await?.concat())
}
