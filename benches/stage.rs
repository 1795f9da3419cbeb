//! `edges.spanner(&plan)` behind the protocol of `spanflow watch`, for `bench/run stage` to talk to.
//!
//! The arguments are the stretch, the number of threads, and a file of `u v [weight]` lines with whole
//! numbers for vertices.

use std::cell::RefCell;
use std::error::Error;
use std::io::{BufWriter, Write};
use std::rc::Rc;
use std::sync::Mutex;

use spanflow::differential_dataflow::consolidation::consolidate;
use spanflow::differential_dataflow::input::Input;
use spanflow::timely::dataflow::operators::{Exchange, Inspect, Probe};
use spanflow::timely::worker::Worker;
use spanflow::{Options, Plan, SpannerCollection, Weight, timely};

type Edge = (u32, u32, Weight);
type Result<T> = std::result::Result<T, Box<dyn Error + Send + Sync>>;

/// Edges given to the dataflow between two steps, which bounds those that wait in its channels.
const EDGES_PER_STEP: usize = 1 << 14;

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [stretch, threads, path] = &arguments[..] else {
        return Err("give a stretch, a number of threads and a graph".into());
    };
    let edges: Result<Vec<Edge>> = std::fs::read_to_string(path)?.lines().map(parse).collect();
    let edges = edges?;
    let plan = Plan::for_graph(&Options::stretch(stretch.parse()?), &edges)?;
    let edges = Mutex::new(edges);
    let workers = timely::execute(timely::Config::process(threads.parse()?), move |worker| {
        let take = || std::mem::take(&mut *edges.lock().expect("only one worker locks it"));
        let edges = (worker.index() == 0).then(take);
        serve(worker, &plan, edges)
    })?;
    workers.join().into_iter().try_for_each(|outcome| outcome?)
}

fn parse(row: &str) -> Result<Edge> {
    let mut words = row.split_whitespace();
    let mut end = || -> Result<u32> { Ok(words.next().ok_or("a row lacks an end")?.parse()?) };
    let (u, v) = (end()?, end()?);
    Ok((
        u,
        v,
        Weight::new(words.next().map_or(Ok(1.0), str::parse)?)?,
    ))
}

/// The worker with the `graph` makes all changes, and prints all answers.
fn serve(worker: &mut Worker, plan: &Plan, graph: Option<Vec<Edge>>) -> Result<()> {
    let changes = Rc::new(RefCell::new(Vec::new()));
    let (mut input, probe) = worker.dataflow::<u64, _, _>(|scope| {
        let ((input, edges), changes) = (scope.new_collection::<Edge, isize>(), changes.clone());
        let gathered = edges.spanner(plan).inner.exchange(|_| 0);
        let seen =
            gathered.inspect(move |&(edge, _, diff)| changes.borrow_mut().push((edge, diff)));
        (input, seen.probe().0)
    });
    let Some(graph) = graph else {
        return Ok(());
    };
    for (index, edge) in graph.into_iter().enumerate() {
        input.insert(edge);
        if index % EDGES_PER_STEP == 0 {
            worker.step();
        }
    }
    let mut out = BufWriter::new(std::io::stdout());
    for line in std::iter::once(Ok(String::new())).chain(std::io::stdin().lines()) {
        if let Some((sign, row)) = line?.split_once(' ') {
            input.update(parse(row)?, if sign == "+" { 1 } else { -1 });
            continue;
        }
        input.advance_to(input.time() + 1);
        input.flush();
        worker.step_while(|| probe.less_than(input.time()));
        let mut changes = changes.take();
        consolidate(&mut changes);
        for ((u, v, weight), diff) in changes {
            writeln!(out, "{} {u} {v} {weight}", if diff > 0 { '+' } else { '-' })?;
        }
        writeln!(out)?;
        out.flush()?;
    }
    Ok(())
}
