//! The differential stage and the stream operator, inside a user's dataflow.

mod oracle;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex};

use oracle::*;
use rand::Rng;
use spanflow::differential_dataflow::input::Input as _;
use spanflow::differential_dataflow::operators::Iterate;
use spanflow::timely::dataflow::operators::{Enter, Input, Inspect, Leave, Probe};
use spanflow::timely::{self, Config};
use spanflow::{
    Algorithm, Options, Plan, Sampling, SpannerCollection, SpannerStream, Trials, Weight, spanner,
};

type Edge = (u64, u64, Weight);
type Log<D> = Arc<Mutex<Vec<(D, u64, isize)>>>;

fn edge((u, v, w): Row) -> Edge {
    (u, v, Weight::new(w).unwrap())
}

/// The records that are present at `time`, each of which must be there once.
fn at<D: Clone + Ord + std::fmt::Debug>(log: &Log<D>, time: u64) -> Vec<D> {
    let mut counts: BTreeMap<D, isize> = BTreeMap::new();
    for (record, _, diff) in log.lock().unwrap().iter().filter(|update| update.1 <= time) {
        *counts.entry(record.clone()).or_default() += diff;
    }
    counts.retain(|_, count| *count != 0);
    assert!(counts.values().all(|&count| count == 1), "{counts:?}");
    counts.into_keys().collect()
}

fn rows_at(log: &Log<Edge>, time: u64) -> Vec<Row> {
    at(log, time)
        .into_iter()
        .map(|(u, v, w)| (u, v, w.get()))
        .collect()
}

#[track_caller]
fn assert_same_as_batch(graph: &[Row], maintained: &[Row], plan: &Plan, case: &str) {
    let fresh = spanner(graph, &plan.options().clone().with_threads(1)).unwrap();
    assert_eq!(
        simple(maintained),
        simple(&select(graph, &fresh.kept)),
        "{case}"
    );
    assert_spanner(graph, maintained, plan.stretch_bound(), case);
}

/// A graph, batches of insertions, deletions and new weights, and at last nothing.
fn history(seed: u64) -> Vec<Vec<Row>> {
    let mut rng = rng(seed);
    let pool = family(seed);
    let mut graphs = vec![pool[..pool.len() * 2 / 3].to_vec()];
    for size in [1, 1, 4, 30, 2] {
        let mut graph = graphs[graphs.len() - 1].clone();
        for _ in 0..size {
            let (old, new) = (
                rng.random_range(0..graph.len()),
                pool[rng.random_range(0..pool.len())],
            );
            match rng.random_range(0..4) {
                0 => graph.push(new),
                1 => graph.push((graph[old].1, graph[old].0, new.2)),
                2 => graph[old].2 = new.2,
                _ if graph.len() > 1 => drop(graph.swap_remove(old)),
                _ => {}
            }
        }
        graphs.push(graph);
    }
    graphs.push(Vec::new());
    graphs
}

#[test]
fn the_maintained_spanner_equals_a_fresh_build() {
    let schedules = [
        (1, 1),
        (2, 1),
        (3, 1),
        (4, 3),
        (5, 2),
        (5, 1),
        (9, 2),
        (8, 1),
        (3, 2),
    ];
    for seed in 0..36 {
        let (k, t) = schedules[seed as usize % schedules.len()];
        let sampling = [Sampling::Hubs, Sampling::Hubs, Sampling::Uniform][seed as usize / 9 % 3];
        let graphs = history(seed);
        let plan = Plan::for_graph(
            &Options::k(k)
                .with_t(t)
                .with_sampling(sampling)
                .with_seed(seed),
            &graphs[0],
        )
        .unwrap();
        let log = Log::default();
        let shared = (graphs.clone(), plan.clone(), log.clone());
        timely::execute(Config::process([1, 3][seed as usize % 2]), move |worker| {
            let (graphs, plan, log) = shared.clone();
            let (mut input, probe) = worker.dataflow::<u64, _, _>(|scope| {
                let (input, edges) = scope.new_collection::<Edge, isize>();
                (
                    input,
                    edges
                        .spanner(&plan)
                        .inspect(move |update| log.lock().unwrap().push(*update))
                        .probe()
                        .0,
                )
            });
            let (index, peers) = (worker.index(), worker.peers());
            for (time, graph) in graphs.iter().enumerate() {
                let before = if time == 0 {
                    &[][..]
                } else {
                    &graphs[time - 1]
                };
                before
                    .iter()
                    .skip(index)
                    .step_by(peers)
                    .for_each(|&row| input.remove(edge(row)));
                graph
                    .iter()
                    .skip(index)
                    .step_by(peers)
                    .for_each(|&row| input.insert(edge(row)));
                input.advance_to(time as u64 + 1);
                input.flush();
                // Sometimes several timestamps are in flight at once.
                if time % 3 != 1 {
                    worker.step_or_park_while(None, || probe.less_than(input.time()));
                }
            }
        })
        .unwrap();
        for (time, graph) in graphs.iter().enumerate() {
            assert_same_as_batch(
                graph,
                &rows_at(&log, time as u64),
                &plan,
                &format!("seed {seed}, time {time}"),
            );
        }
        assert_eq!(rows_at(&log, u64::MAX), []);
        let unplanned = Options::k(k)
            .with_t(t)
            .with_sampling(sampling)
            .with_seed(seed)
            .with_threads(1);
        assert_eq!(
            simple(&select(
                &graphs[0],
                &spanner(&graphs[0], &unplanned).unwrap().kept
            )),
            simple(&rows_at(&log, 0))
        );
    }
}

#[test]
fn the_stage_runs_inside_a_loop_on_named_vertices() {
    let name = |v: u64| format!("vertex {v}");
    let named: Vec<(String, String, u32)> = family(11)
        .into_iter()
        .map(|(u, v, w)| (name(u), name(v), (w * 5.0) as u32))
        .collect();
    let plan = Plan::for_graph(&Options::stretch(7.0), &named).unwrap();
    let log = Log::default();
    let shared = (named.clone(), plan.clone(), log.clone());
    timely::execute(Config::process(2), move |worker| {
        let (named, plan, log) = shared.clone();
        let own: Vec<_> = named.into_iter().skip(worker.index()).step_by(2).collect();
        worker.dataflow::<u64, _, _>(|scope| {
            let fixed_point = scope
                .new_collection_from(own)
                .1
                .iterate(|_, edges| edges.spanner(&plan));
            fixed_point.inspect(move |update| log.lock().unwrap().push(update.clone()));
        });
    })
    .unwrap();

    let mut expected: Vec<_> = named
        .into_iter()
        .map(|(u, v, w)| (u.clone().min(v.clone()), u.max(v), w))
        .collect();
    loop {
        let kept = spanner(&expected, plan.options()).unwrap().kept;
        if kept.len() == expected.len() {
            break;
        }
        expected = kept.into_iter().map(|i| expected[i].clone()).collect();
    }
    expected.sort();
    assert_eq!(at(&log, 0), expected);
}

#[test]
fn each_epochs_clusters_merge_the_last_ones() {
    let rows = unweighted(grid(12));
    let plan = Plan::for_graph(&Options::k(11).with_t(1), &rows).unwrap();
    let (edges, members) = (Log::default(), Log::default());
    let shared = (rows.clone(), edges.clone(), members.clone());
    timely::example(move |scope| {
        let (rows, edges, members) = shared;
        let built = scope
            .new_collection_from(rows.into_iter().map(edge))
            .1
            .spanner_with_clusters(&plan);
        built
            .spanner
            .inspect(move |update| edges.lock().unwrap().push(*update));
        for (epoch, clusters) in built.clusters.into_iter().enumerate() {
            let members = members.clone();
            clusters.inspect(move |&((v, centre), time, diff)| {
                members
                    .lock()
                    .unwrap()
                    .push(((epoch, v, centre), time, diff))
            });
        }
    });
    let spanner = Graph::of(&rows_at(&edges, 0));
    let centres: BTreeMap<(usize, u64), u64> = at(&members, 0)
        .into_iter()
        .map(|(e, v, c)| ((e, v), c))
        .collect();
    assert_eq!(
        centres.len(),
        at(&members, 0).len(),
        "a vertex is in one cluster"
    );
    assert_eq!(
        centres.keys().map(|key| key.0).collect::<BTreeSet<_>>(),
        [0, 1, 2].into()
    );
    for (&(epoch, vertex), &centre) in &centres {
        assert_eq!(centres[&(epoch, centre)], centre);
        assert!(spanner.distances(vertex)[&centre] <= [1.0, 4.0, 13.0][epoch]);
        if epoch > 0 {
            assert_eq!(centres[&(epoch, centres[&(epoch - 1, vertex)])], centre);
        }
    }
}

#[test]
fn a_plan_refuses_what_cannot_follow_changes() {
    let error = Plan::new(&Options::default().with_trials(Trials::Auto), 100).unwrap_err();
    assert!(error.to_string().contains("whole graph"));
    assert!(Plan::new(&Options::default().with_algorithm(Algorithm::Greedy), 100).is_err());
    assert!(Plan::new(&Options::default(), 0).is_err());
}

#[test]
fn the_operator_builds_one_spanner_for_each_timestamp() {
    let graphs: Vec<Vec<Row>> = (0..6)
        .map(|seed| {
            if seed == 2 {
                Vec::new()
            } else {
                family(seed + 3)
            }
        })
        .collect();
    let greedy = Options::stretch(2.0).with_algorithm(Algorithm::Greedy);
    for (threads, nested, options) in [
        (1, false, Options::stretch(9.0)),
        (3, true, Options::k(7)),
        (3, false, greedy),
    ] {
        let log: Log<Edge> = Log::default();
        let shared = (graphs.clone(), options.clone(), log.clone());
        timely::execute(Config::process(threads), move |worker| {
            let (graphs, options, log) = shared.clone();
            let (mut input, probe) = worker.dataflow::<u64, _, _>(|scope| {
                let (input, edges) = scope.new_input::<Vec<Edge>>();
                let kept = match nested {
                    true => scope.iterative::<u32, _, _>(|inner| {
                        edges.enter(inner).spanners(&options).unwrap().leave(scope)
                    }),
                    false => edges.spanners(&options).unwrap(),
                };
                let record =
                    move |event: Result<(&timely::progress::Stamp<u64>, &Vec<Edge>), &[u64]>| {
                        if let Ok((stamp, edges)) = event {
                            log.lock().unwrap().extend(
                                edges
                                    .iter()
                                    .map(|&edge| (edge, *stamp.expect_singleton(), 1)),
                            );
                        }
                    };
                (input, kept.inspect_core(record).probe().0)
            });
            for (time, graph) in graphs.iter().enumerate() {
                // One worker has all of a graph, and the others nothing.
                if time % worker.peers() == worker.index() {
                    graph.iter().for_each(|&row| input.send(edge(row)));
                }
                input.advance_to(time as u64 + 1);
                if time % 3 == 0 {
                    worker.step_or_park_while(None, || probe.less_than(input.time()));
                }
            }
        })
        .unwrap();
        for (time, graph) in graphs.iter().enumerate() {
            let log = log.lock().unwrap();
            let emitted: Vec<Edge> = log
                .iter()
                .filter(|update| update.1 == time as u64)
                .map(|update| update.0)
                .collect();
            let expected: Vec<Edge> = select(graph, &spanner(graph, &options).unwrap().kept)
                .into_iter()
                .map(edge)
                .collect();
            assert_eq!(emitted, expected, "time {time}, {threads} threads");
        }
    }
}

#[test]
fn edges_belong_to_every_timestamp_of_their_stamp_and_pass_if_it_has_none() {
    use spanflow::timely::dataflow::channels::pact::Pipeline;
    use spanflow::timely::dataflow::operators::generic::builder_rc::OperatorBuilder;
    use spanflow::timely::dataflow::operators::{CapabilitySet, Operator};
    use spanflow::timely::order::Product;

    type Time = Product<u64, u64>;
    let (early, late) = (Time::new(0, 1), Time::new(1, 0));
    let log = Arc::new(Mutex::new(BTreeSet::new()));
    let seen = log.clone();
    timely::execute(Config::process(2), move |worker| {
        let (seen, is_first) = (seen.clone(), worker.index() == 0);
        worker.dataflow::<u64, _, _>(|outer| {
            outer.iterative::<u64, _, _>(|scope| {
                let mut builder = OperatorBuilder::new("Edges".to_owned(), scope);
                let (mut output, edges) = builder.new_output::<Vec<(u32, u32, u32)>>();
                builder.build(move |mut capabilities| {
                    move |_| {
                        let Some(start) = capabilities.pop().filter(|_| is_first) else {
                            return;
                        };
                        let mut output = output.activate();
                        for (times, edge) in [
                            (&[early, late][..], (1, 2, 5)),
                            (&[late], (1, 2, 3)),
                            (&[early, late], (2, 3, 1)),
                            (&[], (8, 9, 1)),
                        ] {
                            let stamp: CapabilitySet<Time> =
                                times.iter().map(|time| start.delayed(time)).collect();
                            output.give(&stamp, &mut vec![edge]);
                        }
                    }
                });
                edges.spanners(&Options::default()).unwrap().sink(
                    Pipeline,
                    "Log",
                    move |(input, _)| {
                        input.for_each(|time, edges| {
                            let time = time.stamp().iter().next().copied();
                            seen.lock()
                                .unwrap()
                                .extend(edges.iter().map(|&edge| (time, edge)));
                        });
                    },
                );
            });
        });
    })
    .unwrap();
    let (early, late) = (Some(early), Some(late));
    let expected = [
        (None, (8, 9, 1)),
        (early, (1, 2, 5)),
        (early, (2, 3, 1)),
        (late, (1, 2, 3)),
        (late, (2, 3, 1)),
    ];
    assert_eq!(*log.lock().unwrap(), expected.into());
}
