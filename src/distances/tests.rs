//! Every way of answering, against a plain Dijkstra, on shapes that are hard for contraction.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use super::batches::Batch;
use super::network::Network;
use super::query::Query;
use super::searcher::{Searcher, pair_of};
use super::tables::{Table, TableRequest};
use crate::error::ErrorKind;
use crate::graph::edge::Direction;
use crate::paths::adjacency::neighbors::{BACKWARD, FORWARD};
use crate::runtime::monitor::{Monitor, Phase};
use crate::runtime::team::Team;
use crate::runtime::threads::on_threads;

const SHAPES: [&str; 8] = [
    "grid",
    "random",
    "hubs",
    "clique",
    "path",
    "islands",
    "cliques in a row",
    "tree",
];
const WEIGHTS: [&str; 4] = ["whole", "unit", "mostly zero", "real"];

struct Case {
    name: String,
    vertices: u32,
    /// The lightest arc from each tail to each head.
    arcs: BTreeMap<[u32; 2], f64>,
    is_whole: bool,
    network: Network,
}

fn shape(name: &str, rng: &mut StdRng) -> (u32, Vec<[u32; 2]>) {
    let mut random = |n: u32, m: u32| -> Vec<[u32; 2]> {
        (0..m)
            .map(|_| [0; 2].map(|_| rng.random_range(0..n)))
            .collect()
    };
    let clique =
        |first: u32, n: u32| (first..first + n).flat_map(move |u| (first..u).map(move |v| [u, v]));
    match name {
        "grid" => {
            let right = (0..400).filter(|v| v % 20 < 19).map(|v| [v, v + 1]);
            (400, right.chain((0..380).map(|v| [v, v + 20])).collect())
        }
        "random" => {
            let tails = (200..400).map(|v| [v, v - 200]);
            (400, random(200, 1400).into_iter().chain(tails).collect())
        }
        "hubs" => (300, (3..300).flat_map(|v| [[v % 2, v], [v, 2]]).collect()),
        "clique" => (80, clique(0, 80).collect()),
        "path" => (500, (1..500).map(|v| [v - 1, v]).collect()),
        "islands" => {
            let within = |[u, v]: [u32; 2]| [u, u / 10 * 10 + v % 10];
            (400, random(390, 450).into_iter().map(within).collect())
        }
        "cliques in a row" => (331, (0..30).flat_map(|at| clique(11 * at, 12)).collect()),
        _ => (300, (1..300).map(|v| [rng.random_range(0..v), v]).collect()),
    }
}

impl Case {
    fn new(shape_name: &str, weights: &str, is_directed: bool, seed: u64) -> Self {
        let mut rng = StdRng::seed_from_u64(seed);
        let (vertices, mut ends) = shape(shape_name, &mut rng);
        if is_directed {
            let back = ends.iter().filter(|_| rng.random_bool(0.8));
            ends.extend(back.map(|&[u, v]| [v, u]).collect::<Vec<_>>());
        }
        let mut weight = || match weights {
            "whole" => rng.random_range(1..1000).into(),
            "unit" => 1.0,
            "mostly zero" => (rng.random_range(0..5) / 3).into(),
            _ => 10f64.powf(rng.random_range(-3.0..3.0)),
        };
        let edges: Vec<_> = ends.into_iter().map(|ends| (ends, weight())).collect();
        let name = format!("{shape_name}, {weights}, directed {is_directed}");
        Self::of(name, vertices, &edges, is_directed)
    }

    fn of(name: String, vertices: u32, edges: &[([u32; 2], f64)], is_directed: bool) -> Self {
        let mut arcs = BTreeMap::new();
        for &([u, v], weight) in edges {
            for ends in [[u, v], if is_directed { [u, v] } else { [v, u] }] {
                let known = arcs.entry(ends).or_insert(weight);
                *known = weight.min(*known);
            }
        }
        let direction = Direction::of(is_directed);
        Self {
            network: Network::new(vertices as usize, edges.iter().copied(), direction),
            is_whole: edges.iter().all(|edge| edge.1.fract() == 0.0),
            name,
            vertices,
            arcs,
        }
    }

    fn all() -> impl Iterator<Item = Self> {
        let kinds = SHAPES
            .iter()
            .flat_map(|shape| WEIGHTS.map(|weights| (shape, weights)));
        let kinds = kinds
            .flat_map(|kind| [(kind, false), (kind, true)])
            .zip(0..);
        kinds.map(|(((shape, weights), directed), seed)| Self::new(shape, weights, directed, seed))
    }

    fn dijkstra(&self, source: u32) -> Vec<f64> {
        let mut distances = vec![f64::INFINITY; self.vertices as usize];
        let mut queue = BinaryHeap::from([Reverse((0u64, source))]);
        while let Some(Reverse((bits, u))) = queue.pop() {
            if distances[u as usize].is_infinite() {
                distances[u as usize] = f64::from_bits(bits);
                for (&[_, v], weight) in self.arcs.range([u, 0]..[u + 1, 0]) {
                    queue.push(Reverse(((f64::from_bits(bits) + weight).to_bits(), v)));
                }
            }
        }
        distances
    }

    fn sample(&self, count: usize, seed: u64) -> Vec<u32> {
        let mut rng = StdRng::seed_from_u64(seed);
        (0..count)
            .map(|_| rng.random_range(0..self.vertices))
            .collect()
    }

    #[track_caller]
    fn assert_close(&self, found: f64, truth: f64) {
        let slack = if self.is_whole {
            0.0
        } else {
            1e-13 * found.min(truth)
        };
        let name = &self.name;
        assert!(
            found == truth || (found - truth).abs() <= slack,
            "{name}: {found} for {truth}"
        );
    }

    #[track_caller]
    fn assert_route(&self, [source, target]: [u32; 2], route: Option<&[u32]>, truth: f64) {
        let Some(route) = route else {
            return self.assert_close(f64::INFINITY, truth);
        };
        assert_eq!(
            [route[0], route[route.len() - 1]],
            [source, target],
            "{}",
            self.name
        );
        assert_eq!(
            BTreeSet::from_iter(route).len(),
            route.len(),
            "{}",
            self.name
        );
        self.assert_close(route.windows(2).map(|hop| self.arcs[hop]).sum(), truth);
    }
}

fn with_batch<R>(network: &Network, threads: usize, call: impl FnOnce(Batch<'_>) -> R) -> R {
    call(Batch {
        network,
        threads,
        monitor: &Monitor::new(),
        name: &|id| id.to_string(),
    })
}

fn table(
    network: &Network,
    threads: usize,
    [sources, targets]: [&[u32]; 2],
    limit: f64,
) -> Vec<f64> {
    let mut out = vec![f64::NAN; sources.len() * targets.len()];
    let request = TableRequest {
        sources,
        targets,
        limit,
    };
    with_batch(network, threads, |batch| batch.table(request, &mut out)).unwrap();
    out
}

fn wanting(network: &Network, wants_index: bool) -> Network {
    let wants_index = Some(wants_index);
    Network {
        wants_index,
        ..network.clone()
    }
}

fn grid(side: u32) -> Case {
    let mut rng = StdRng::seed_from_u64(1);
    let right = (0..side * side)
        .filter(|v| v % side < side - 1)
        .map(|v| [v, v + 1]);
    let ends = right.chain((side..side * side).map(|v| [v - side, v]));
    let edges: Vec<_> = ends
        .map(|ends| (ends, rng.random_range(1..100).into()))
        .collect();
    Case::of("a large grid".into(), side * side, &edges, false)
}

#[test]
fn tables_of_every_shape_agree_with_dijkstra() {
    for case in Case::all().step_by(3) {
        let (few, all) = (case.sample(19, 1), Vec::from_iter(0..case.vertices));
        let rows: BTreeMap<u32, Vec<f64>> = few.iter().map(|&u| (u, case.dijkstra(u))).collect();
        let mut finite: Vec<f64> = rows[&few[0]]
            .iter()
            .copied()
            .filter(|d| d.is_finite())
            .collect();
        finite.sort_by(f64::total_cmp);
        // A real limit must be clear of every distance, lest rounding decide.
        let near = finite[finite.len() / 8] * if case.is_whole { 1.0 } else { 1.0 + 1e-9 };
        let (some, two) = (case.sample(8, 2), case.sample(2, 3));
        let shapes: [[&[u32]; 2]; 5] = [
            [&few, &all],
            [&few[..9], &some],
            [&few, &some],
            [&few, &two],
            [&two[..0], &all],
        ];
        for network in [false, true].map(|wanted| wanting(&case.network, wanted)) {
            for (ends, limit) in shapes
                .iter()
                .flat_map(|&ends| [(ends, f64::INFINITY), (ends, near)])
            {
                let truth = ends[0]
                    .iter()
                    .flat_map(|u| ends[1].iter().map(|&v| rows[u][v as usize]));
                for (found, truth) in table(&network, 2, ends, limit).into_iter().zip(truth) {
                    case.assert_close(found, if truth <= limit { truth } else { f64::INFINITY });
                }
            }
        }
    }
}

#[test]
fn queries_from_either_end_give_real_routes_of_the_true_length() {
    let mut cores = BTreeSet::new();
    for case in Case::all() {
        with_batch(&case.network, 2, |batch| batch.build_index()).unwrap();
        let index = case.network.index().unwrap();
        assert!(index.ranked.is_well_formed(), "{}", case.name);
        cores.insert(index.core.table().is_some());
        let mut query = Query::new(index);
        for source in case.sample(4, 1) {
            let truth = case.dijkstra(source);
            for (target, side) in case
                .sample(24, 2)
                .into_iter()
                .chain([source])
                .zip([FORWARD, BACKWARD].into_iter().cycle())
            {
                let [origin, goal] = pair_of(side, source, target);
                query.start(side, origin);
                let distance = query.measure(goal);
                case.assert_close(distance, truth[target as usize]);
                let route = distance.is_finite().then(|| query.last_route());
                case.assert_route([source, target], route.as_deref(), distance);
            }
        }
    }
    assert_eq!(
        cores.len(),
        2,
        "some cores must have a table, and some none"
    );
}

#[test]
fn pairs_come_back_in_order_whichever_end_they_share() {
    for case in Case::all().step_by(7) {
        let (few, many) = (case.sample(3, 1), case.sample(400, 2));
        let rows: Vec<Vec<f64>> = (0..12).map(|u| case.dijkstra(u)).collect();
        let scattered: Vec<[u32; 2]> = (0..12)
            .cycle()
            .zip(&many[..40])
            .map(|(u, &v)| [u, v])
            .collect();
        let to_few = (0..12)
            .flat_map(|u| few.iter().map(move |&v| [u, v]))
            .collect();
        let broadcast = many
            .iter()
            .flat_map(|&v| (0..3).map(move |u| [u, v]))
            .collect();
        for pairs in [scattered, to_few, broadcast] {
            for network in [false, true].map(|wanted| wanting(&case.network, wanted)) {
                let distances = with_batch(&network, 3, |batch| batch.distances(&pairs)).unwrap();
                let routes = with_batch(&network, 3, |batch| batch.routes(&pairs)).unwrap();
                assert_eq!([distances.len(), routes.len()], [pairs.len(); 2]);
                for ((&pair, distance), route) in pairs.iter().zip(distances).zip(routes) {
                    case.assert_close(distance, rows[pair[0] as usize][pair[1] as usize]);
                    case.assert_route(pair, route.as_deref(), distance);
                }
            }
        }
    }
}

#[test]
fn neither_threads_nor_lanes_change_a_bit() {
    for (shape, is_directed) in [
        ("grid", false),
        ("grid", true),
        ("random", false),
        ("random", true),
    ] {
        let [one, three] = [1, 3].map(|threads| {
            let case = Case::new(shape, "real", is_directed, 7);
            with_batch(&case.network, threads, |batch| batch.build_index()).unwrap();
            case
        });
        let [first, second] = [&one, &three].map(|case| case.network.index().unwrap());
        assert!(first.ranked == second.ranked && first.core.table() == second.core.table());
        let (sources, all) = (one.sample(20, 1), Vec::from_iter(0..one.vertices));
        let alone = sources
            .chunks(1)
            .flat_map(|u| table(&one.network, 1, [u, &all], f64::INFINITY));
        assert!(alone.eq(table(&three.network, 3, [&sources, &all], f64::INFINITY)));
    }
}

#[test]
fn contraction_leaves_little_of_a_grid_and_stops_at_once_on_a_random_graph() {
    let mut rng = StdRng::seed_from_u64(1);
    let mut edge = |_| {
        (
            [0; 2].map(|_| rng.random_range(0..2000)),
            rng.random_range(1.0..2.0),
        )
    };
    let random = Case::of(
        "random".into(),
        2000,
        &Vec::from_iter((0..16_000).map(&mut edge)),
        false,
    );
    for (case, core) in [(grid(50), 1..250), (random, 1800..2001)] {
        with_batch(&case.network, 2, |batch| batch.build_index()).unwrap();
        let ranked = &case.network.index().unwrap().ranked;
        assert!(
            core.contains(&ranked.core),
            "{}: {}",
            case.name,
            ranked.core
        );
        assert!(
            ranked.up[FORWARD].arc_count() < 2 * case.arcs.len(),
            "{}",
            case.name
        );
    }
}

#[test]
fn the_index_is_built_only_for_queries_that_repay_it() {
    let case = grid(40);
    let (network, all) = (&case.network, Vec::from_iter(0..case.vertices));
    table(network, 2, [&all[..20], &all], f64::INFINITY);
    table(network, 2, [&all, &all[..5]], f64::INFINITY);
    table(network, 2, [&all[..500], &all[..500]], 50.0);
    let neighbours: Vec<[u32; 2]> = (40..case.vertices).map(|v| [v - 40, v]).collect();
    with_batch(network, 2, |batch| batch.distances(&neighbours)).unwrap();
    let (sources, targets) = (case.sample(300, 1), case.sample(300, 2));
    table(
        &wanting(network, false),
        2,
        [&sources, &targets],
        f64::INFINITY,
    );
    assert!(!network.has_index());
    table(network, 2, [&sources, &targets], f64::INFINITY);
    assert!(network.has_index());
}

#[test]
fn entries_within_a_limit_are_those_of_the_table() {
    let case = grid(30);
    let (sources, targets) = (case.sample(200, 1), case.sample(1000, 2));
    for (wants_index, limit) in [(false, 80.0), (true, 80.0), (true, 900.0)] {
        let network = wanting(&case.network, wants_index);
        let dense = table(&network, 2, [&sources, &targets], limit)
            .into_iter()
            .enumerate();
        let expected = dense.filter(|(_, distance)| distance.is_finite());
        let request = TableRequest {
            sources: &sources,
            targets: &targets,
            limit,
        };
        let found = on_threads(1, &Monitor::new(), async |comm, _| {
            let (mut searcher, mut found) = (Searcher::new(&network, false), Vec::new());
            let table = Table::new(&Team::form(comm).await?, &mut searcher, request).await?;
            let see = |row, column, distance| found.push((row * targets.len() + column, distance));
            table.entries(&mut searcher, 0..sources.len(), see).unwrap();
            Ok(found)
        });
        assert!(expected.eq(found.unwrap().concat()));
    }
}

#[test]
fn a_tall_table_is_cut_into_bands_that_cover_it() {
    let (sources, targets) = (vec![0; 100_000], vec![0; 1000]);
    let request = TableRequest {
        sources: &sources,
        targets: &targets,
        limit: f64::INFINITY,
    };
    let heights: Vec<usize> = request.bands().map(|band| band.sources.len()).collect();
    assert!(heights.len() > 1 && heights.iter().sum::<usize>() == sources.len());
}

#[test]
fn building_reports_progress_and_can_be_cancelled() {
    let (case, switch) = (grid(40), Monitor::new());
    let monitor = switch.clone().with_progress(move |progress| {
        assert_eq!(progress.phase, Phase::Indexing);
        if progress.fraction > 0.2 {
            switch.cancel();
        }
    });
    let cancelled = with_batch(&case.network, 2, |batch| {
        Batch {
            monitor: &monitor,
            ..batch
        }
        .build_index()
    });
    assert_eq!(cancelled.unwrap_err().kind(), ErrorKind::Cancelled);
    assert!(!case.network.has_index());
    let all = Vec::from_iter(0..case.vertices);
    assert_eq!(
        table(
            &wanting(&case.network, true),
            2,
            [&[7], &all],
            f64::INFINITY
        ),
        case.dijkstra(7)
    );
}
