//! One build of a loaded graph by the differential engine.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use differential_dataflow::input::Input;
use foldhash::HashMap;
use timely::worker::Worker;

use super::gauge::{Gauge, Reading};
use super::plan::Plan;
use super::referee::Referee;
use super::stage::Stage;
use super::tables::Arrangements;
use crate::error::Result;
use crate::graph::labels::vertex::Labelling;
use crate::graph::sharded::shard::Shard;
use crate::graph::weight::Weight;
use crate::runtime::comm::Comm;
use crate::spanners::built::{Built, Guarantee};
use crate::spanners::clusters::rule::sampling::Sampling;
use crate::spanners::meter::{Meter, Round};
use crate::spanners::options::{Fixed, Options};

/// Edges given to the dataflow between two steps, which bounds those that wait unsorted.
const EDGES_PER_STEP: usize = 1 << 16;

/// As [`crate::build::build`], and with the same result.
pub(crate) async fn build(
    comm: &Comm,
    worker: &mut Worker,
    graph: Shard,
    options: &Options,
    watcher: &dyn Fn(&Round),
) -> Result<Built> {
    let plan = plan(comm, &graph, options).await?;
    let steps = plan.schedule().steps();
    let gauge = Gauge::new(steps.len(), comm.peers());
    let found = Rc::new(RefCell::new(Vec::new()));
    let dataflow = worker.next_dataflow_index();
    let mut input = worker.dataflow::<u64, _, _>(|scope| {
        let (input, edges) = scope.new_collection::<(u64, u64, Weight), isize>();
        let found = found.clone();
        // With a single timestamp, nothing is ever retracted.
        let spanner = Stage::new(
            Referee::new(&plan, |&key| key),
            Arrangements(Some(gauge.clone())),
        )
        .run(edges)
        .spanner;
        spanner.inspect(move |&((u, v, _), _, _)| found.borrow_mut().push([u, v]));
        input
    });
    for (i, edge) in graph.edges.iter().flatten().enumerate() {
        let [u, v] = graph.keys_of(edge);
        input.insert((u, v, Weight::new(edge.weight)?));
        if i % EDGES_PER_STEP == 0 {
            worker.step();
        }
    }
    input.close();
    while worker.installed_dataflows().contains(&dataflow) {
        worker.step_or_park(None);
    }

    let kept = graph.rows_of(found.take()).await?;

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

/// The plan for this very graph. To favour hubs, every worker needs every degree.
async fn plan(comm: &Comm, graph: &Shard, options: &Options) -> Result<Plan> {
    let roots = graph.mirrors.roots().iter().zip(&graph.root_degrees);
    let own = match options.sampling() {
        Sampling::Hubs => roots.map(|(&key, &degree)| [key, degree.into()]).collect(),
        Sampling::Uniform => Vec::new(),
    };
    let degrees: HashMap<u64, u32> = comm
        .replicate(own)
        .await?
        .into_iter()
        .map(|[key, degree]| (key, degree as u32))
        .collect();
    let census = options.census(graph.counts.connected, graph.counts.edges);
    Plan::fixing(
        options,
        Fixed {
            census,
            labelling: Labelling::Compact,
            degrees: Arc::new(degrees),
        },
    )
}
