//! `--engine differential`: one build of a loaded graph, by the [`stage`] that users embed.

use std::cell::{Cell, RefCell};
use std::ops::Range;
use std::rc::Rc;

use differential_dataflow::VecCollection;
use differential_dataflow::input::Input;
use timely::worker::Worker;

use super::plan::Plan;
use super::record_rule::RecordRule;
use super::records::{Told, is_centre};
use super::stage;
use super::traffic::TrafficLog;
use crate::error::Result;
use crate::graph::kept_rows::KeptRows;
use crate::graph::labels::vertex::Labelling;
use crate::graph::sharded::shard::Shard;
use crate::graph::weight::Weight;
use crate::runtime::comm::Comm;
use crate::spanners::meter::{Meter, Round};
use crate::spanners::options::{Fixed, Options};

/// Edges given to the dataflow between two of its turns, which bounds those that wait unsorted.
const EDGES_PER_TURN: usize = 1 << 16;

/// The log counts records and not bytes, so each is taken for the largest that is exchanged.
const UPDATE_BYTES: u64 = size_of::<((u64, Told<u64, Weight>), u64, isize)>() as u64;

/// One worker's counts of a round's collections.
struct RoundCounters {
    epoch: u64,
    /// Timely's identifiers of the round's operators.
    operators: Range<usize>,
    clusters: Rc<Cell<u64>>,
    live_edges: Rc<Cell<u64>>,
    kept: Rc<Cell<u64>>,
}

/// Returns this worker's share of the spanner's rows, which are those that the batch engine keeps.
pub(crate) async fn build(
    comm: &Comm,
    worker: &mut Worker,
    graph: Shard,
    options: &Options,
    meter: &mut Meter<'_>,
) -> Result<KeptRows> {
    let rule = RecordRule::new(&plan_for(&graph, options).await?, |&key| key);
    let (mut rounds, kept) = (Vec::new(), Rc::new(RefCell::new(Vec::new())));
    let mut edges = Vec::new();
    for edge in graph.edges.iter().flatten() {
        let [u, v] = graph.keys_of(edge);
        edges.push((u, v, Weight::new(edge.weight)?));
    }
    let log = TrafficLog::record(worker, |worker| {
        let (dataflow, kept) = (worker.next_dataflow_index(), kept.clone());
        let mut input = worker.dataflow::<u64, _, _>(|scope| {
            let (input, edges) = scope.new_collection();
            let mut next = scope.worker().peek_identifier();
            let spanner = stage::spanner(edges, &rule, |round| {
                let first = std::mem::replace(&mut next, scope.worker().peek_identifier());
                rounds.push(RoundCounters {
                    epoch: round.step.epoch as u64 + 1,
                    operators: first..next,
                    clusters: counter(round.before.members.filter(is_centre)),
                    live_edges: counter(round.before.live),
                    kept: counter(round.kept),
                });
            });
            // With a single timestamp, nothing is ever retracted.
            spanner.inspect(move |&((u, v, _), _, _)| kept.borrow_mut().push([u, v]));
            input
        });
        for (index, edge) in edges.into_iter().enumerate() {
            input.insert(edge);
            if index % EDGES_PER_TURN == 0 {
                worker.step();
            }
        }
        input.close();
        while worker.installed_dataflows().contains(&dataflow) {
            worker.step_or_park(None);
        }
    });
    let rounds = rounds.into_iter().map(|counters| {
        let traffic = log.to(counters.operators);
        Round {
            epoch: counters.epoch,
            clusters: counters.clusters.get(),
            live_edges: counters.live_edges.get(),
            kept: counters.kept.get(),
            exchanges: traffic.arrangements,
            bytes_sent: traffic.sent_to_others * UPDATE_BYTES,
            max_worker_records: traffic.received,
            work: traffic.received,
        }
    });
    meter.add_rounds(comm, rounds.collect()).await?;
    graph.rows_of(kept.take()).await
}

/// The plan with this graph's counts and degrees. Each process holds all of them once.
async fn plan_for(graph: &Shard, options: &Options) -> Result<Plan> {
    let roots = graph.mirrors.roots().iter().zip(&graph.root_degrees);
    let own = roots.map(|(&key, &degree)| [key, degree.into()]).collect();
    let by_key = |parts: Vec<Vec<[u64; 2]>>| {
        let all = parts.into_iter().flatten();
        all.map(|[key, degree]| (key, degree as u32)).collect()
    };
    let fixed = Fixed {
        census: options.census(graph.counts.connected, graph.counts.edges),
        labelling: Labelling::Compact,
        degrees: graph.team.digest(own, by_key).await?,
    };
    Plan::fixing(options, fixed)
}

/// The number of this worker's records of a collection that only grows.
fn counter<D: Clone + 'static>(collection: VecCollection<'_, u64, D>) -> Rc<Cell<u64>> {
    let count = Rc::new(Cell::new(0));
    let shared = count.clone();
    collection.inspect(move |&(_, _, diff)| shared.update(|count| count + diff as u64));
    count
}
