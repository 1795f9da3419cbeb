//! The spanner of a changing graph.

use std::collections::BTreeMap;

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use spanflow::{Algorithm, Change, ErrorKind, LiveSpanner, Monitor, Options, Plan, spanner};

use crate::oracle::*;

/// A live spanner, beside the graph and the spanner that its changes and answers add up to.
struct Followed {
    live: LiveSpanner<u64>,
    options: Options,
    graph: Vec<Row>,
    kept: BTreeMap<(u64, u64), f64>,
    replans: usize,
}

impl Followed {
    fn new(graph: &[Row], options: Options) -> Self {
        let live = LiveSpanner::new(graph, &options).unwrap();
        Self {
            kept: live.edges().map(|(&u, &v, w)| ((u, v), w)).collect(),
            live,
            options: options.with_algorithm(Algorithm::Clusters).with_threads(1),
            graph: graph.to_vec(),
            replans: 0,
        }
    }

    /// Removes the graph's last rows, and adds some.
    fn change(&mut self, removals: usize, additions: &[Row]) {
        let removed = self.graph.split_off(self.graph.len() - removals);
        self.graph.extend(additions);
        let removed = removed.into_iter().map(|(u, v, w)| Change::Remove(v, u, w));
        let added = additions.iter().map(|&(u, v, w)| Change::Insert(u, v, w));
        let difference = self.live.apply(removed.chain(added)).unwrap();
        for (u, v, w) in difference.removed {
            assert_eq!(self.kept.remove(&(u, v)), Some(w));
        }
        for (u, v, w) in difference.added {
            assert_eq!(self.kept.insert((u, v), w), None);
        }
        assert_eq!(self.kept.len(), self.live.len());
        self.replans += usize::from(difference.replanned);
    }

    fn spanner(&self) -> Vec<Row> {
        self.kept.iter().map(|(&(u, v), &w)| (u, v, w)).collect()
    }

    #[track_caller]
    fn assert_near_a_fresh_build(&self) {
        let fresh = spanner(&self.graph, &self.options).unwrap();
        let (ours, theirs, rows) = (self.kept.len(), fresh.kept.len(), self.graph.len());
        assert!(2 * ours <= 3 * theirs, "{ours} against {theirs}, of {rows}");
        assert!(self.live.stretch_bound() <= fresh.stretch_bound);
    }
}

#[test]
fn the_stretch_holds_and_distances_are_the_spanners_after_every_batch() {
    let mut replans = 0;
    for seed in 0..24 {
        let (pool, mut rng) = (family(seed), rng(seed));
        let goals = [
            Options::stretch(3.0),
            Options::stretch(9.0),
            Options::apsp(),
        ];
        let options = goals[seed as usize % 3].clone().with_seed(seed);
        let mut followed = Followed::new(&[], options.with_threads(1 + seed as usize % 2));
        let mut waiting = &pool[..];
        for batch in 0..16 {
            followed.graph.shuffle(&mut rng);
            let share = if batch < 10 { 10 } else { 2 };
            let removals = rng.random_range(0..=followed.graph.len() / share);
            let count = rng.random_range(0..=waiting.len().min(1 << batch));
            followed.change(removals, waiting.split_off(..count).unwrap());
            let (kept, case) = (followed.spanner(), format!("seed {seed}, batch {batch}"));
            assert_spanner(&followed.graph, &kept, followed.live.stretch_bound(), &case);

            let source = pool[batch].0;
            let distances = Graph::of(&kept).distances(source);
            for target in vertices(&pool).into_iter().step_by(4) {
                let found = followed.live.distance(&source, &target).unwrap();
                let Some(route) = followed.live.path(&source, &target).unwrap() else {
                    assert!(found.is_infinite() && !distances.contains_key(&target));
                    continue;
                };
                let weights = simple(&kept);
                let hops = route
                    .array_windows()
                    .map(|&[u, v]| weights[&(u.min(v), u.max(v))]);
                assert_eq!([route[0], route[route.len() - 1]], [source, target]);
                for length in [found, hops.sum()] {
                    assert!(
                        (length - distances[&target]).abs() <= 1e-12 * length,
                        "{case}"
                    );
                }
            }
        }
        replans += followed.replans;
    }
    assert!(replans > 10);
}

#[test]
fn under_a_fixed_plan_it_keeps_what_the_batch_engine_does() {
    for seed in 0..16 {
        let (pool, mut rng) = (family(seed), rng(seed));
        let (k, t) = [(4, 3), (8, 1), (9, 2)][seed as usize % 3];
        let options = Options::k(k).with_t(t).with_vertices(200);
        let first = &pool[..pool.len() / 2];
        let plan = Plan::for_graph(&options.clone().with_threads(1), first).unwrap();
        let mut followed = Followed::new(first, options.with_threads(1 + seed as usize % 3));
        for size in [1, 40, 3, 20, 1, 9] {
            followed.graph.shuffle(&mut rng);
            let added: Vec<Row> = pool.choose_multiple(&mut rng, size).copied().collect();
            followed.change(size.min(followed.graph.len()), &added);
            let kept = spanner(&followed.graph, plan.options()).unwrap().kept;
            let expected = simple(&select(&followed.graph, &kept));
            assert_eq!(simple(&followed.spanner()), expected, "seed {seed}");
        }
    }
}

#[test]
fn a_batch_that_is_cancelled_midway_changes_nothing() {
    let mut followed = Followed::new(&unweighted(clique(4)), Options::stretch(5.0));
    let (growth, switch) = (unweighted(clique(30)), Monitor::new());
    // Only the trial build reports, and by then the dataflow has had the batch.
    let monitor = switch.clone().with_progress(move |_| switch.cancel());
    followed.live.set_monitor(&monitor);
    let batch = growth
        .iter()
        .map(|&(u, v, w)| Change::Insert(u, v, w / 2.0));
    assert_eq!(
        followed.live.apply(batch).unwrap_err().kind(),
        ErrorKind::Cancelled
    );
    followed.live.set_monitor(&Monitor::new());
    let before = followed.spanner();
    followed.change(0, &[]);
    assert_eq!(
        (followed.spanner(), followed.live.graph().count()),
        (before, 6)
    );
    followed.change(1, &growth);
    assert_spanner(&followed.graph, &followed.spanner(), 5.0, "afterwards");
    followed.assert_near_a_fresh_build();
}

#[test]
fn single_changes_keep_the_distances_current() {
    let mut rng = rng(5);
    let mut followed = Followed::new(&unweighted(grid(12)), Options::stretch(3.0).with_threads(1));
    for step in 0..150 {
        followed.graph.shuffle(&mut rng);
        let (u, v) = (rng.random_range(0..144), 144 + step);
        followed.change(1, &[(u, v, f64::from(rng.random_range(0..4)))]);
        let distances = Graph::of(&followed.spanner()).distances(v);
        for target in [0, 70, 144 + step / 2] {
            let expected = distances.get(&target).copied().unwrap_or(f64::INFINITY);
            assert_eq!(followed.live.distance(&v, &target).unwrap(), expected);
        }
    }
}

#[test]
fn it_stays_near_a_fresh_build_as_a_graph_grows_from_nothing_and_shrinks_to_a_tenth() {
    let mut weighted = geometric(200, 0.35, &mut rng(1));
    let mut plain = unweighted(random_pairs(200, 4000, &mut rng(2)));
    for graph in [&mut weighted, &mut plain] {
        graph.sort_by_key(|&(u, v, _)| u.max(v));
    }
    for (graph, options) in [(weighted, Options::apsp()), (plain, Options::stretch(9.0))] {
        let mut followed = Followed::new(&[], options.with_threads(2));
        while let rest @ [_, ..] = &graph[followed.graph.len()..] {
            followed.change(0, &rest[..rest.len().min(1 + followed.graph.len() / 16)]);
            followed.assert_near_a_fresh_build();
        }
        assert!(followed.replans > 0);
        while vertices(&followed.graph).len() > 20 {
            followed.change(1 + followed.graph.len() / 16, &[]);
            followed.assert_near_a_fresh_build();
        }
        assert!(followed.replans < 30, "{}", followed.replans);
    }
}

#[test]
fn it_stays_near_a_fresh_build_as_a_graph_gains_hubs_unless_its_plan_is_fixed() {
    let graph = unweighted(random_pairs(600, 6000, &mut rng(3)));
    let options = Options::stretch(9.0).with_threads(2);
    let mut free = Followed::new(&graph, options.clone());
    let mut fixed = Followed::new(&graph, options.with_vertices(600));
    for spokes in unweighted((0..1800).map(|i| (i / 600, i % 600)).collect()).chunks(50) {
        free.change(0, spokes);
        free.assert_near_a_fresh_build();
        fixed.change(0, spokes);
    }
    assert!(free.replans > 0 && fixed.replans == 0);
    assert!(2 * fixed.kept.len() > 3 * free.kept.len());
}

#[test]
fn it_starts_as_a_build_does_with_any_vertices() {
    let named = |(u, v, w): Row| (format!("vertex {u}"), format!("vertex {v}"), w);
    for seed in 0..8 {
        let rows: Vec<_> = family(seed).into_iter().map(named).collect();
        let options = Options::stretch(9.0).with_threads(2);
        let live = LiveSpanner::new(&rows, &options).unwrap();
        let kept = spanner(&rows, &options).unwrap().kept;
        assert_eq!((live.len(), live.graph().count()), (kept.len(), rows.len()));
        for (u, v, w) in live.edges() {
            assert!(
                kept.iter()
                    .any(|&row| rows[row] == (u.clone(), v.clone(), w))
            );
        }
    }
    // The data of these are alike, and so are their first keys.
    #[derive(Clone, Debug, PartialEq, Eq, Hash, serde::Serialize)]
    #[serde(untagged)]
    enum Either {
        Left(u8),
        Right(u16),
    }
    let (left, right) = (Either::Left(1), Either::Right(1));
    let edges = [(left.clone(), right.clone(), 2.0)];
    let mut live = LiveSpanner::new(&edges, &Options::default()).unwrap();
    assert_eq!(live.distance(&left, &right).unwrap(), 2.0);
}

#[test]
fn a_batch_that_fails_changes_nothing() {
    fn is_shared<T: Send + Sync>(_: &T) {}
    let mut followed = Followed::new(&family(4), Options::stretch(5.0));
    is_shared(&followed.live);
    let (u, v, w) = followed.spanner()[0];
    let start = [Change::Remove(u, v, w), Change::Insert(u, 1000, 1.0)];
    for last in [
        Change::Insert(1, 2, -1.0),
        Change::Remove(1, 2, f64::NAN),
        Change::RemoveLightest(v, 1000),
    ] {
        let error = followed
            .live
            .apply(start.iter().cloned().chain([last]))
            .unwrap_err();
        assert_eq!((error.kind(), error.edge()), (ErrorKind::Input, Some(2)));
    }
    let monitor = Monitor::new();
    followed.live.set_monitor(&monitor);
    monitor.cancel();
    assert_eq!(
        followed.live.apply(start).unwrap_err().kind(),
        ErrorKind::Cancelled
    );
    followed.live.set_monitor(&Monitor::new());

    let before = followed.spanner();
    followed.change(0, &[]);
    assert_eq!(followed.spanner(), before);
    assert!(!followed.live.has_vertex(&1000));
    followed.change(followed.graph.len(), &[]);
    assert!(followed.live.is_empty() && followed.live.graph().next().is_none());

    for options in [
        Options::keep(5),
        Options::default()
            .with_directed(true)
            .with_algorithm(Algorithm::Clusters),
        Options::k(2).with_algorithm(Algorithm::Balls),
        Options::k(0),
    ] {
        let error = LiveSpanner::<u64>::empty(&options).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Options);
    }
}
