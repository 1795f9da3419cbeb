//! One build of a loaded graph by the differential engine.

use std::sync::Arc;

use foldhash::HashMap;
use timely::worker::Worker;

use super::gauge::{Gauge, Reading};
use super::packed::{Ports, install, pack, unpack};
use super::plan::Plan;
use super::referee::Referee;
use crate::error::Result;
use crate::graph::labels::vertex::Labelling;
use crate::graph::sharded::register::check_vertices;
use crate::graph::sharded::shard::Shard;
use crate::runtime::comm::Comm;
use crate::spanners::built::{Built, Guarantee};
use crate::spanners::meter::{Meter, Round};
use crate::spanners::options::{Fixed, Options};

/// Edges given to the dataflow between two steps, which bounds those that wait unsorted.
const EDGES_PER_STEP: usize = 1 << 16;

/// The whole graph's vertices that have an edge. Each process holds this once.
struct Roll {
    keys: Vec<u64>,
    ids: HashMap<u64, u32>,
    degrees: Arc<HashMap<u64, u32>>,
}

impl Roll {
    /// Of each worker's keys with their degrees.
    fn new(parts: Vec<Vec<[u64; 2]>>) -> Self {
        let all = || parts.iter().flatten();
        Self {
            keys: all().map(|&[key, _]| key).collect(),
            ids: all().zip(0..).map(|(&[key, _], id)| (key, id)).collect(),
            degrees: Arc::new(all().map(|&[key, degree]| (key, degree as u32)).collect()),
        }
    }
}

/// As [`build`](crate::spanners::build::build), and with the same result.
pub(crate) async fn build(
    comm: &Comm,
    worker: &mut Worker,
    graph: Shard,
    options: &Options,
    watcher: &dyn Fn(&Round),
) -> Result<Built> {
    check_vertices(graph.counts.connected)?;
    let roots = graph.mirrors.roots().iter().zip(&graph.root_degrees);
    let own: Vec<[u64; 2]> = (roots.filter(|(_, degree)| **degree > 0))
        .map(|(&key, &degree)| [key, degree.into()])
        .collect();
    let roll = graph.team.digest(own.clone(), Roll::new).await?;
    let fixed = Fixed {
        census: options.census(graph.counts.connected, graph.counts.edges),
        labelling: Labelling::Compact,
        degrees: roll.degrees.clone(),
    };
    let plan = Plan::fixing(options, fixed)?;
    let steps = plan.schedule().steps();
    let gauge = Gauge::new(steps.len(), comm.peers());

    let (dataflow, shared) = (worker.next_dataflow_index(), roll.clone());
    let referee = Referee::new(&plan, move |&id| shared.keys[id as usize]);
    let Ports {
        mut vertices,
        mut edges,
        results,
    } = install(worker, referee, Some(gauge.clone()), comm.peers());
    for [key, _] in own {
        vertices.insert(roll.ids[&key]);
    }
    for (i, edge) in graph.edges.iter().flatten().enumerate() {
        let ends = graph.keys_of(edge).map(|key| roll.ids[&key]);
        edges.insert(pack(ends, edge.weight));
        if i % EDGES_PER_STEP == 0 {
            worker.step();
        }
    }
    drop((vertices, edges));
    while worker.installed_dataflows().contains(&dataflow) {
        worker.step_or_park(None);
    }

    // With a single timestamp, nothing is ever retracted.
    let found = results
        .take()
        .updates
        .into_iter()
        .flatten()
        .map(|(edge, _)| {
            let [u, v] = unpack(edge).0.map(|id| roll.keys[id as usize]);
            [u.min(v), u.max(v)]
        });
    let kept = graph.rows_of(found).await?;

    let mut meter = Meter::start(comm, watcher);
    for (Reading { mut round, routed }, step) in gauge.0.take().into_iter().zip(steps) {
        let received = comm
            .exchange(routed.into_iter().map(|count| vec![count]).collect())
            .await?;
        comm.take_traffic();
        (round.epoch, round.max_worker_records) =
            (step.epoch as u64 + 1, received.concat().iter().sum());
        meter.end_round(comm, round).await?;
    }
    let guarantee = Guarantee::of_schedule(plan.schedule().clone(), plan.vertices(), options);
    Ok(Built {
        kept,
        guarantee,
        rounds: meter.rounds,
    })
}
