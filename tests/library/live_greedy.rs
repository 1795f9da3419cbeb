//! The greedy spanner of a changing graph, against a plain Dijkstra after every batch.

use std::collections::{BTreeMap, BTreeSet};

use rand::Rng;
use rand::rngs::StdRng;
use rand::seq::{IndexedRandom, SliceRandom};
use spanflow::{Algorithm, Change, ErrorKind, LiveSpanner, Monitor, Options, spanner};

use crate::oracle::*;

const STRETCHES: [f64; 5] = [1.0, 1.2, 1.5, 3.0, 7.0];

fn greedy(stretch: f64, directed: bool) -> Options {
    let options = Options::stretch(stretch).with_algorithm(Algorithm::Greedy);
    options.with_directed(directed).with_threads(1)
}

/// A live spanner, beside the graph and the spanner that its changes and answers add up to.
struct Followed {
    live: LiveSpanner<u64>,
    options: Options,
    graph: Vec<Row>,
    kept: BTreeMap<(u64, u64), f64>,
    batches: usize,
    rebuilds: usize,
}

impl Followed {
    fn new(graph: &[Row], options: Options) -> Self {
        let live = LiveSpanner::new(graph, &options).unwrap();
        Self {
            kept: live.edges().map(|(&u, &v, w)| ((u, v), w)).collect(),
            live,
            options,
            graph: graph.to_vec(),
            batches: 0,
            rebuilds: 0,
        }
    }

    /// A row with its ends in the order in which lengths are added up.
    fn oriented(&self, (u, v, w): Row) -> Row {
        match self.options.directed() {
            true => (u, v, w),
            false => (u.min(v), u.max(v), w),
        }
    }

    fn change(&mut self, removals: &[Row], additions: &[Row]) {
        for &row in removals {
            let is_it = |&other: &Row| self.oriented(other) == self.oriented(row);
            let place = self.graph.iter().position(is_it).unwrap();
            self.graph.swap_remove(place);
        }
        self.graph.extend(additions);
        let removed = removals.iter().map(|&(u, v, w)| Change::Remove(u, v, w));
        let added = additions.iter().map(|&(u, v, w)| Change::Insert(u, v, w));
        let difference = self.live.apply(removed.chain(added)).unwrap();
        for (u, v, w) in difference.removed {
            assert_eq!(self.kept.remove(&(u, v)), Some(w));
        }
        for (u, v, w) in difference.added {
            assert_eq!(self.kept.insert((u, v), w), None);
        }
        assert_eq!(self.kept.len(), self.live.len());
        self.batches += 1;
        self.rebuilds += usize::from(difference.replanned);
    }

    fn spanner(&self) -> Vec<Row> {
        self.kept.iter().map(|(&(u, v), &w)| (u, v, w)).collect()
    }

    fn set_of(&self, rows: &[Row]) -> BTreeSet<(u64, u64, u64)> {
        let oriented = rows.iter().map(|&row| self.oriented(row));
        oriented.map(|(u, v, w)| (u, v, w.to_bits())).collect()
    }

    /// The spanner is made of lightest rows, and spans each other one with no margin for rounding.
    #[track_caller]
    fn assert_stretch(&self, case: &str) {
        let (directed, stretch) = (self.options.directed(), self.live.stretch_bound());
        let edges = self.set_of(&select(&self.graph, &distinct(&self.graph, directed)));
        let kept = self.set_of(&self.spanner());
        assert!(
            kept.len() == self.kept.len() && kept.is_subset(&edges),
            "{case}"
        );
        let spanner = Graph::new(&self.spanner(), directed);
        let dropped: Vec<_> = edges.difference(&kept).collect();
        for group in dropped.chunk_by(|a, b| a.0 == b.0) {
            let distances = spanner.distances(group[0].0);
            for &&(u, v, bits) in group {
                let (distance, limit) = (distances.get(&v), stretch * f64::from_bits(bits));
                assert!(
                    distance.is_some_and(|&distance| distance <= limit),
                    "{case}, batch {}: {u} {v} at {distance:?}, beyond {limit}",
                    self.batches
                );
            }
        }
    }

    #[track_caller]
    fn assert_is_greedys(&self, case: &str) {
        let limit = |weight| self.live.stretch_bound() * weight;
        let naive = one_by_one(&self.graph, self.options.directed(), limit);
        let naive = self.set_of(&select(&self.graph, &naive));
        assert_eq!(self.set_of(&self.spanner()), naive, "{case}");
    }

    fn size_over_a_fresh_builds(&self) -> f64 {
        self.kept.len() as f64 / spanner(&self.graph, &self.options).unwrap().kept.len() as f64
    }
}

fn some(rows: &[Row], most: usize, rng: &mut StdRng) -> Vec<Row> {
    let count = rng.random_range(0..=most);
    rows.choose_multiple(rng, count).copied().collect()
}

fn random_rows(n: u64, m: usize, rng: &mut StdRng) -> Vec<Row> {
    let pairs = random_pairs(n, m, rng).into_iter();
    (pairs.map(|(u, v)| (u, v, f64::from(rng.random_range(1..1000))))).collect()
}

/// Every shape with every kind of weight: zeros, ties, sums that round, hubs and parallel rows.
#[test]
fn the_stretch_holds_after_every_batch_of_a_random_history() {
    let (mut batches, mut rebuilds) = (0, 0);
    for seed in 0..2 * SHAPES * WEIGHTINGS {
        let (pool, mut rng, case) = (family(seed), rng(seed), format!("seed {seed}"));
        let options = greedy(STRETCHES[seed as usize % 5], seed % 3 == 0);
        let mut followed = Followed::new(&pool[..pool.len() * 2 / 3], options);
        followed.assert_is_greedys(&case);
        for batch in 0..18 {
            let removals = match batch % 3 {
                // Someone who sees the spanner removes its edges.
                0 => some(&followed.spanner(), 6, &mut rng),
                1 => some(&followed.graph, 12, &mut rng),
                // A vertex goes, with all its rows.
                _ => {
                    let vertex = pool.choose(&mut rng).unwrap().0;
                    let rows = followed.graph.iter().copied();
                    rows.filter(|&(u, v, _)| u == vertex || v == vertex)
                        .collect()
                }
            };
            let mut additions = some(&pool, 16, &mut rng);
            for row in additions.iter_mut().step_by(2) {
                *row = (row.1, row.0, pool.choose(&mut rng).unwrap().2);
            }
            followed.change(&removals, &additions);
            followed.assert_stretch(&case);
        }
        (batches, rebuilds) = (batches + followed.batches, rebuilds + followed.rebuilds);
    }
    // A fresh build would hide a wrong witness.
    assert!(50 * rebuilds < batches, "{rebuilds}");
}

#[test]
fn bridges_come_and_go_between_two_halves_that_heavy_edges_join() {
    for seed in 0..10 {
        let (mut rng, case) = (rng(seed), format!("seed {seed}"));
        let mut graph = random_rows(30, 400, &mut rng);
        for row in &mut graph[200..] {
            *row = (row.0 + 30, row.1 + 30, row.2);
        }
        let across = |weight: f64, rng: &mut StdRng| {
            let (u, v) = (rng.random_range(0..30), rng.random_range(30..60));
            if rng.random() {
                (u, v, weight)
            } else {
                (v, u, weight)
            }
        };
        graph.extend((0..8 * seed).map(|i| across(2000.0 + i as f64, &mut rng)));
        let options = greedy(STRETCHES[2 + seed as usize % 3], seed % 2 == 0);
        let (mut followed, mut bridges) = (Followed::new(&graph, options), Vec::new());
        for batch in 0..20 {
            let removals = std::mem::take(&mut bridges);
            bridges.extend((0..batch % 3).map(|i| across(f64::from(i), &mut rng)));
            followed.change(&removals, &bridges);
            followed.assert_stretch(&case);
        }
        assert!(followed.rebuilds < 4, "{case}");
    }
}

#[test]
fn a_window_that_slides_stays_near_a_fresh_build_without_one() {
    let mut points = geometric(250, 0.25, &mut rng(1));
    points.shuffle(&mut rng(2));
    let random = random_rows(150, 5000, &mut rng(3));
    for (rows, stretch, directed) in [
        (&points, 1.5, false),
        (&random, 3.0, false),
        (&random, 1.5, true),
    ] {
        let half = rows.len() / 2;
        let mut followed = Followed::new(&rows[..half], greedy(stretch, directed));
        for (old, new) in rows[..half].chunks(10).zip(rows[half..].chunks(10)) {
            followed.change(old, new);
            if followed.batches.is_multiple_of(50) {
                followed.assert_stretch("a window");
                assert!(followed.size_over_a_fresh_builds() < 1.15);
            }
        }
        assert_eq!(followed.rebuilds, 0);
    }
}

#[test]
fn it_follows_a_graph_that_grows_from_nothing_moves_to_new_vertices_and_shrinks_to_nothing() {
    for directed in [false, true] {
        let mut rng = rng(4);
        let mut followed = Followed::new(&[], greedy(2.0, directed));
        let mut history: Vec<Vec<Row>> = Vec::new();
        for batch in 0..130u64 {
            let rows = random_rows(20, if batch < 100 { 15 } else { 0 }, &mut rng);
            let shifted = |(u, v, w): Row| (u + 3 * batch, v + 3 * batch, w);
            history.push(rows.into_iter().map(shifted).collect());
            let old = history.iter().rev().nth(30).cloned().unwrap_or_default();
            followed.change(&old, &history[batch as usize]);
            followed.assert_stretch("a moving window");

            let source = 3 * batch.saturating_sub(10);
            let distances = Graph::new(&followed.spanner(), directed).distances(source);
            for target in [source + 5, source + 19, source + 40] {
                let expected = distances.get(&target).copied().unwrap_or(f64::INFINITY);
                assert_eq!(followed.live.distance(&source, &target).unwrap(), expected);
            }
        }
        assert!(followed.live.is_empty() && (2..10).contains(&followed.rebuilds));
    }
}

/// No edge of equal weight makes another needless, so only a fresh build can find the star.
#[test]
fn it_builds_again_when_a_hub_would_make_the_spanner_much_smaller() {
    let graph = unweighted(random_pairs(100, 1500, &mut rng(5)));
    let mut followed = Followed::new(&graph, greedy(3.0, false));
    for spokes in unweighted((0..100).map(|v| (100, v)).collect()).chunks(10) {
        followed.change(&[], spokes);
    }
    followed.assert_stretch("a hub");
    assert!(followed.rebuilds > 0 && followed.size_over_a_fresh_builds() < 1.3);
}

#[test]
fn a_batch_that_breaks_every_witness_loads_the_graph_instead() {
    let spokes = unweighted((0..150).map(|v| (150, v)).collect());
    let graph = [random_rows(150, 2500, &mut rng(8)), spokes.clone()].concat();
    let mut followed = Followed::new(&graph, greedy(2.0, false));
    followed.change(&spokes[..3], &[]);
    followed.assert_stretch("three spokes fewer");
    assert_eq!(followed.rebuilds, 0);
    followed.change(&spokes[3..], &[]);
    assert_eq!(followed.rebuilds, 1);
    followed.assert_is_greedys("no spokes");
}

#[test]
fn witnesses_that_are_too_long_to_store_give_way_to_fresh_builds() {
    let mut graph = unweighted((0..1500).map(|v| (v, v + 1)).collect());
    graph.extend((0..400).map(|i| (500 + i, 1000 + i, 400.0)));
    let mut followed = Followed::new(&graph, greedy(1.5, false));
    followed.change(&graph[1500..1510], &[(3, 9, 1.0), (20, 30, 10.0)]);
    assert_eq!((followed.rebuilds, followed.kept.len()), (0, 1501));
    // No witness uses this edge, but nothing tells so.
    followed.change(&[(0, 1, 1.0)], &[]);
    assert_eq!(followed.rebuilds, 1);
    followed.change(&[(950, 951, 1.0)], &[]);
    followed.assert_is_greedys("a path with chords");
}

#[test]
fn the_first_weight_that_can_round_is_added_up_in_greedys_order() {
    // From 0, the path to 3 adds up to just more than 0.6, and from 3 to exactly that.
    let path = [(0, 1, 0.1), (1, 2, 0.2), (2, 3, 0.3)];
    let mirrored = path.map(|(u, v, w)| (3 - u, 3 - v, w));
    for (path, kept) in [(path, 5), (mirrored, 4)] {
        let mut followed = Followed::new(&[(8, 9, 1.0)], greedy(1.0, false));
        followed.change(&[], &path);
        followed.change(&[], &[(3, 0, 0.6)]);
        assert_eq!((followed.rebuilds, followed.kept.len()), (1, kept));
    }
}

#[test]
fn the_threads_have_no_say_in_any_answer() {
    let rows = random_rows(600, 44_000, &mut rng(6));
    let answers = |threads| {
        let options = greedy(2.0, false).with_threads(threads);
        let mut live = LiveSpanner::new(&rows[..40_000], &options).unwrap();
        let slide = |(old, new): (&[Row], &[Row])| {
            let removed = old.iter().map(|&(u, v, w)| Change::Remove(u, v, w));
            let added = new.iter().map(|&(u, v, w)| Change::Insert(u, v, w));
            live.apply(removed.chain(added)).unwrap()
        };
        Vec::from_iter(rows.chunks(400).zip(rows[40_000..].chunks(400)).map(slide))
    };
    assert_eq!(answers(1), answers(3));
}

#[test]
fn it_starts_as_a_build_does_where_names_break_the_ties() {
    for seed in (0..SHAPES).map(|shape| shape * WEIGHTINGS) {
        let name = |vertex: u64| ["", "v"][vertex as usize % 2].to_owned() + &vertex.to_string();
        let rows = Vec::from_iter(
            family(seed)
                .into_iter()
                .map(|(u, v, w)| (name(u), name(v), w)),
        );
        for options in [Options::stretch(2.5), Options::k(2), Options::apsp()] {
            let options = options.with_algorithm(Algorithm::Greedy).with_threads(1);
            let live = LiveSpanner::new(&rows, &options).unwrap();
            let built = spanner(&rows, &options).unwrap();
            let kept = built.kept.iter().map(|&row| (&rows[row].0, &rows[row].1));
            let pairs = BTreeSet::from_iter(live.edges().map(|(u, v, _)| (u, v)));
            assert_eq!(
                (pairs, live.stretch_bound()),
                (kept.collect(), built.stretch_bound)
            );
        }
    }
}

#[test]
fn the_default_is_that_of_a_build() {
    for (options, algorithm) in [
        (Options::stretch(1.5), Algorithm::Greedy),
        (Options::stretch(3.0), Algorithm::Clusters),
        (Options::stretch(1.5).with_vertices(9), Algorithm::Clusters),
        (Options::stretch(9.0).with_directed(true), Algorithm::Greedy),
    ] {
        assert_eq!(
            LiveSpanner::<u64>::empty(&options).unwrap().algorithm(),
            algorithm
        );
    }
}

#[test]
fn a_batch_that_is_cancelled_midway_changes_nothing() {
    let rows = random_rows(40, 400, &mut rng(7));
    let (mut followed, switch) = (
        Followed::new(&rows[..300], greedy(2.0, false)),
        Monitor::new(),
    );
    // Only the fresh build that it is compared with reports, and by then the batch has been followed.
    (followed.live).set_monitor(&switch.clone().with_progress(move |_| switch.cancel()));
    let batch = rows[300..].iter().map(|&(u, v, w)| Change::Insert(u, v, w));
    assert_eq!(
        followed.live.apply(batch).unwrap_err().kind(),
        ErrorKind::Cancelled
    );
    followed.live.set_monitor(&Monitor::new());
    followed.change(&[], &[]);
    followed.assert_is_greedys("after the failure");
    followed.change(&followed.spanner()[..5], &rows[390..]);
    followed.assert_stretch("a batch later");
}
