//! Checking a network in one file against the points in another.

use std::slice::from_ref;
use std::time::Instant;

use timely::worker::Worker;

use super::loading::LoadedPoints;
use super::verdict::{measure, unmeasured};
use crate::api::jobs::job::{Event, Job, Paths, SharedSetting};
use crate::api::jobs::report::{GraphSummary, Verification, write_json};
use crate::api::jobs::verify::VerifyJob;
use crate::api::points::verify::{distinct_pairs, is_true_length};
use crate::error::Result;
use crate::geometry::labelled::LabelledPoints;
use crate::graph::labels::names::Naming;
use crate::graph::sharded::shard::Counts;
use crate::io::options::ReadOptions;
use crate::io::parallel::all_rows::AllRows;
use crate::io::parallel::input::Input;
use crate::io::parallel::stripe_owners::Placement;
use crate::runtime::comm::Comm;
use crate::runtime::team::Team;

/// A verification whose graph is points.
pub(crate) struct VerifyPointsJob<'a> {
    job: &'a VerifyJob,
    for_points: ReadOptions,
    for_network: ReadOptions,
}

impl<'a> VerifyPointsJob<'a> {
    /// The settings for ends and weights go to the network, and all others to the points.
    pub fn new(job: &'a VerifyJob) -> Result<Self> {
        let mut for_points = job.reading.clone();
        let for_network = ReadOptions {
            source: for_points.source.take(),
            target: for_points.target.take(),
            weight: for_points.weight.take(),
            unweighted: std::mem::take(&mut for_points.unweighted),
            missing_weight: for_points.missing_weight.take(),
            zeros_as_edges: for_points.zeros_as_edges.take(),
            size_limit: for_points.size_limit,
            ..ReadOptions::default()
        };
        for_points.check_for_points()?;
        Ok(Self {
            job,
            for_points,
            for_network,
        })
    }
}

impl Job for VerifyPointsJob<'_> {
    /// In the first process, the network.
    type Opened = Option<Input>;
    type Output = Verification;

    fn paths(&self) -> Paths<'_> {
        self.job.paths()
    }

    fn shared_settings(&self) -> Result<Vec<SharedSetting>> {
        self.job.shared_settings()
    }

    fn open(&self, placement: Placement) -> Result<Option<Input>> {
        let alone = Placement::alone(placement.threads);
        let open = || Input::open(from_ref(&self.job.spanner), &self.for_network, alone);
        (placement.process == 0).then(open).transpose()
    }

    async fn run(
        &self,
        comm: &Comm,
        _: &mut Worker,
        network: &Option<Input>,
        tell: &dyn Fn(Event<'_>),
    ) -> Result<Verification> {
        let (job, start) = (self.job, Instant::now());
        let loaded = LoadedPoints::load(comm, from_ref(&job.graph), &self.for_points).await?;
        tell(Event::Read("points", &loaded.summary()));
        let (mut pairs, mut foreign) = (Vec::new(), None);
        if let Some(network) = network.as_ref().filter(|_| comm.index() == 0) {
            let rows = network.all_rows(Naming::default(), false)?;
            match pairs_of(&rows, &loaded.points) {
                Ok((found, counts)) => {
                    tell(Event::Read(
                        "network",
                        &GraphSummary::new(counts, &rows.reading),
                    ));
                    pairs = found;
                }
                Err(cause) => {
                    tell(Event::Notices(&rows.reading.notices));
                    foreign = Some(cause);
                }
            }
        }
        let test = (job.options.stretch, job.options.coverage);
        let verification = match comm.all_gather(&foreign).await?.swap_remove(0) {
            Some(cause) => unmeasured(Some(cause), test, start),
            None => {
                let team = Team::form(comm).await?;
                let pairs = team.digest(pairs, |mut sent| sent.swap_remove(0)).await?;
                measure(comm, (&loaded.points, &pairs), test, start).await?
            }
        };
        if let Some(path) = job.report.as_ref().filter(|_| comm.index() == 0) {
            write_json(path, &verification)?;
        }
        Ok(verification)
    }
}

/// The network's distinct edges as pairs of points, and its counts; or what is wrong with its first edge
/// that is foreign to the points.
fn pairs_of(
    network: &AllRows,
    points: &LabelledPoints,
) -> std::result::Result<(Vec<[u32; 2]>, Counts), String> {
    let (by_label, has_lengths) = (points.by_label(), network.reading.shape.columns.weighted);
    let (mut pairs, mut is_end) = (Vec::new(), vec![false; points.set.len()]);
    for row in network.blocks.iter().flat_map(|block| &block.rows) {
        let [source, target] = [row.source, row.target].map(|key| network.names.known_label(key));
        let find = |label| {
            by_label.find(label).ok_or_else(|| {
                let advice = match points.ids() {
                    Some(_) => "",
                    None => "; without --id, the points are numbered from 0",
                };
                format!("the network's edge {source} {target} ends at {label}, which is no point{advice}")
            })
        };
        let pair = [find(source)?, find(target)?];
        let (ends, stated) = (pair.map(|end| end as usize), row.weight);
        let length = points.set.length(ends);
        if has_lengths && pair[0] != pair[1] && !is_true_length(stated, length) {
            return Err(format!(
                "the network's edge {source} {target} has length {stated}, but its points are {length} \
                 apart; --unweighted takes the true lengths"
            ));
        }
        ends.into_iter().for_each(|end| is_end[end] = true);
        pairs.push(pair);
    }
    let (rows, loops) = (pairs.len(), pairs.iter().filter(|[a, b]| a == b).count());
    let pairs = distinct_pairs(pairs);
    let counts = Counts {
        vertices: is_end.into_iter().filter(|&is_end| is_end).count() as u64,
        edges: pairs.len() as u64,
        loops: loops as u64,
        repeats: (rows - loops - pairs.len()) as u64,
        ..Counts::default()
    };
    Ok((pairs, counts))
}
