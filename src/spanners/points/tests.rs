//! Builds and checks against the plain greedy algorithm on all pairs.

use rand::prelude::*;

use super::build::PointSpanner;
use super::verify::PairFindings;
use super::*;
use crate::geometry::point_set::{Metric, PointSet};
use crate::runtime::monitor::Monitor;
use crate::runtime::threads::on_threads;
use crate::spanners::options::{Algorithm, Options};
use crate::spanners::verify::findings::Coverage;

type Lists = Vec<Vec<(usize, f64)>>;

/// Dijkstra's algorithm, which leaves all beyond `limit` at infinity.
fn distances(lists: &Lists, source: usize, limit: f64) -> Vec<f64> {
    let mut found = vec![f64::INFINITY; lists.len()];
    let mut queue = std::collections::BinaryHeap::from([std::cmp::Reverse((0, source))]);
    while let Some(std::cmp::Reverse((bits, vertex))) = queue.pop() {
        if found[vertex].is_infinite() && f64::from_bits(bits) <= limit {
            found[vertex] = f64::from_bits(bits);
            let onward = lists[vertex]
                .iter()
                .filter(|arc| found[arc.0].is_infinite());
            queue.extend(
                onward.map(|&(next, w)| std::cmp::Reverse(((found[vertex] + w).to_bits(), next))),
            );
        }
    }
    found
}

fn plain_greedy(points: &PointSet, stretch: f64) -> Vec<[u32; 2]> {
    let n = points.len();
    let mut pairs: Vec<_> = (0..n)
        .flat_map(|u| (u + 1..n).map(move |v| (points.length([u, v]).to_bits(), u, v)))
        .collect();
    pairs.sort_unstable();
    let (mut lists, mut kept) = (vec![Vec::new(); n], Vec::new());
    // Distances only fall, so an old row that is within the limit settles a pair.
    let mut rows = vec![vec![f64::INFINITY; n]; n];
    for (bits, u, v) in pairs {
        let length = f64::from_bits(bits);
        if rows[u][v] > stretch * length {
            rows[u] = distances(&lists, u, 4.0 * stretch * length);
        }
        if rows[u][v] > stretch * length {
            lists[u].push((v, length));
            lists[v].push((u, length));
            kept.push([u as u32, v as u32]);
        }
    }
    kept.sort_unstable();
    kept
}

/// On so many workers, in teams of at most so many.
fn built(points: &PointSet, options: Options, (threads, team): (usize, usize)) -> PointSpanner {
    let options = options.preferring(Algorithm::Greedy);
    let run = on_threads(threads, &Monitor::new(), async |comm, _| {
        build(&comm.in_teams_of(team), points, &options).await
    });
    run.unwrap().swap_remove(0)
}

fn ends(spanner: &PointSpanner) -> Vec<[u32; 2]> {
    spanner.edges.iter().map(|edge| [edge.a, edge.b]).collect()
}

fn verified(
    points: &PointSet,
    network: &[[u32; 2]],
    stretch: f64,
    (threads, team): (usize, usize),
) -> PairFindings {
    let test = (stretch, Coverage::All);
    let run = on_threads(threads, &Monitor::new(), async |comm, _| {
        verify(&comm.in_teams_of(team), points, network, test).await
    });
    run.unwrap().swap_remove(0)
}

/// Awkward sets of about `n` points.
fn sets(n: usize) -> Vec<(&'static str, PointSet)> {
    use Metric::{Euclidean, Sphere};
    type Point = fn(&mut StdRng, f64, f64) -> Vec<f64>;
    fn unit(rng: &mut StdRng) -> f64 {
        rng.random()
    }
    fn whole(rng: &mut StdRng, below: u32) -> f64 {
        rng.random_range(0..below).into()
    }
    let kinds: [(&str, Metric, Point); 19] = [
        ("square", Euclidean, |r, _, _| vec![unit(r), unit(r)]),
        ("line", Euclidean, |r, _, _| vec![unit(r)]),
        ("collinear", Euclidean, |_, i, _| vec![0.1 * i, 0.3 * i]),
        ("lattice", Euclidean, |_, i, _| {
            vec![(i / 13.0).floor(), i % 13.0]
        }),
        ("copies", Euclidean, |r, _, n| {
            vec![whole(r, 9), whole(r, n as u32 / 2)]
        }),
        ("circle", Euclidean, |_, i, n| {
            <[f64; 2]>::from((i / n * std::f64::consts::TAU).sin_cos()).into()
        }),
        ("two lines", Euclidean, |r, i, _| vec![unit(r), i % 2.0]),
        ("towns", Euclidean, |r, i, _| {
            vec![(i % 3.0).powi(2) + 0.05 * unit(r), i % 2.0 + 0.05 * unit(r)]
        }),
        ("tiny", Euclidean, |r, _, _| {
            vec![1e-100 * unit(r), 1e-100 * unit(r)]
        }),
        ("huge", Euclidean, |r, _, _| {
            vec![1e100 * unit(r), -1e100 * unit(r), 1e100 * unit(r)]
        }),
        ("all scales", Euclidean, |r, _, _| {
            let scale = 10f64.powf(20.0 * whole(r, 11) - 100.0);
            vec![scale * unit(r), scale * unit(r)]
        }),
        ("far from the origin", Euclidean, |r, _, _| {
            vec![1e9 + 1e-5 * unit(r), 1e9 + 1e-5 * unit(r)]
        }),
        ("solid lattice", Euclidean, |_, i, _| {
            vec![i % 5.0, (i / 5.0).floor() % 6.0, (i / 30.0).floor()]
        }),
        ("tube", Euclidean, |r, i, _| {
            vec![i.sin(), i.cos(), 2.0 * unit(r)]
        }),
        ("five dimensions", Euclidean, |r, _, _| {
            (0..5).map(|_| unit(r)).collect()
        }),
        ("globe", Sphere, |r, _, _| {
            vec![
                (2.0 * unit(r) - 1.0).asin().to_degrees(),
                360.0 * unit(r) - 180.0,
            ]
        }),
        ("poles and antipodes", Sphere, |r, _, _| {
            vec![15.0 * whole(r, 13) - 90.0, 7.5 * whole(r, 49) - 180.0]
        }),
        ("polar caps", Sphere, |r, i, _| {
            vec![
                (2.0 * (i % 2.0) - 1.0) * (90.0 - 1e-3 * unit(r)),
                360.0 * unit(r),
            ]
        }),
        ("antimeridian", Sphere, |r, i, _| {
            vec![unit(r), (2.0 * (i % 2.0) - 1.0) * (180.0 - unit(r))]
        }),
    ];
    let set = |(name, metric, point): (&'static str, Metric, Point)| {
        let mut rng = StdRng::seed_from_u64(n as u64);
        let mut points: Vec<Vec<f64>> = (0..n)
            .map(|i| point(&mut rng, i as f64, n as f64))
            .collect();
        points.shuffle(&mut rng);
        (
            name,
            PointSet::new(points.concat(), points[0].len(), metric).unwrap(),
        )
    };
    kinds.into_iter().map(set).collect()
}

#[test]
fn the_edges_are_those_of_greedy_on_all_pairs() {
    let workers = [(1, 1), (2, 2), (3, 1), (4, 2)].into_iter().cycle();
    let cases = [
        (3, 1.5),
        (40, 1.0),
        (60, 1.01),
        (100, 1.1),
        (150, 1.5),
        (130, 2.0),
        (100, 9.0),
    ];
    let cases = cases
        .into_iter()
        .flat_map(|(n, stretch)| sets(n).into_iter().map(move |set| (set, stretch)));
    for (((name, points), stretch), workers) in cases.zip(workers) {
        let spanner = built(&points, Options::stretch(stretch), workers);
        assert!(
            ends(&spanner) == plain_greedy(&points, stretch),
            "{name} at {stretch}"
        );
        assert_eq!(
            spanner.rounds.iter().map(|round| round.kept).sum::<u64>(),
            spanner.edges.len() as u64
        );
        let is_true = |edge: &crate::graph::edge::RawEdge| {
            edge.weight == points.length([edge.a as usize, edge.b as usize])
        };
        assert!(spanner.edges.iter().all(is_true), "{name}");
    }
}

#[test]
fn curves_and_surfaces_that_are_listed_by_leaf_get_the_same_edges() {
    let mut rng = StdRng::seed_from_u64(3);
    let mut angle = || rng.random_range(0.0..std::f64::consts::TAU);
    type Shape = fn(f64, f64) -> Vec<f64>;
    let shapes: [(Metric, f64, Shape); 4] = [
        (Metric::Euclidean, 1.5, |a, _| vec![a.cos(), a.sin()]),
        (Metric::Euclidean, 1.2, |a, b| {
            vec![a.cos(), a.sin(), 0.1 * b]
        }),
        (Metric::Euclidean, 1.5, |a, b| {
            vec![
                (2.0 + b.cos()) * a.cos(),
                (2.0 + b.cos()) * a.sin(),
                b.sin(),
            ]
        }),
        (Metric::Sphere, 1.3, |a, b| {
            vec![60.0 + 0.1 * b, a.to_degrees() - 180.0]
        }),
    ];
    for (shape, workers) in shapes.into_iter().zip([(1, 1), (2, 2), (3, 1), (1, 1)]) {
        let (metric, stretch, point) = shape;
        let points = Vec::from_iter((0..500).map(|_| point(angle(), angle())));
        let points = PointSet::new(points.concat(), points[0].len(), metric).unwrap();
        let options = Options::stretch(stretch).preferring(Algorithm::Greedy);
        let run = on_threads(workers.0, &Monitor::new(), async |comm, _| {
            let before = leaf_query::QUERIES.get();
            let spanner = build(&comm.in_teams_of(workers.1), &points, &options).await?;
            Ok((ends(&spanner), leaf_query::QUERIES.get() - before))
        });
        let (edges, queries): (Vec<_>, Vec<usize>) = run.unwrap().into_iter().unzip();
        assert!(
            queries.iter().sum::<usize>() > 10,
            "{queries:?} at {stretch}"
        );
        assert!(edges[0] == plain_greedy(&points, stretch), "at {stretch}");
    }
}

#[test]
fn the_worst_pair_is_that_of_all_pairs() {
    let mut rng = StdRng::seed_from_u64(2);
    // So many that not all pairs are averaged.
    let chosen = [
        "square",
        "lattice",
        "circle",
        "towns",
        "all scales",
        "antimeridian",
    ];
    for (name, points) in sets(720)
        .into_iter()
        .filter(|(name, _)| chosen.contains(name))
    {
        let mut network = ends(&built(&points, Options::stretch(1.3), (2, 2)));
        assert!(verified(&points, &network, 1.3, (2, 2)).holds, "{name}");
        (0..3).for_each(|_| _ = network.swap_remove(rng.random_range(0..network.len())));
        let mut lists = vec![Vec::new(); points.len()];
        for [u, v] in network.iter().map(|ends| ends.map(|end| end as usize)) {
            lists[u].push((v, points.length([u, v])));
            lists[v].push((u, points.length([u, v])));
        }
        let stretches = |u: usize| {
            let row = distances(&lists, u, f64::MAX)
                .into_iter()
                .enumerate()
                .skip(u + 1);
            row.map(|(v, distance)| distance / points.length([u, v]))
                .fold(1.0, f64::max)
        };
        let worst = (0..points.len()).map(stretches).fold(1.0, f64::max);
        let [one, many] = [(1, 1), (3, 2)].map(|workers| verified(&points, &network, 1.3, workers));
        assert!(
            one.worst_stretch == worst || (one.worst_stretch / worst - 1.0).abs() < 1e-12,
            "{name}"
        );
        assert_eq!(one.holds, worst <= 1.3, "{name}");
        assert_eq!(
            (one.worst, one.mean_stretch),
            (many.worst, many.mean_stretch),
            "{name}"
        );
        let (pair, distance) = one.worst.unwrap();
        assert_eq!(
            distance / points.length(pair.map(|end| end as usize)),
            one.worst_stretch,
            "{name}"
        );
    }
}

#[test]
fn a_lattice_too_large_to_list_gets_an_exact_verdict() {
    let (side, at) = (72, |x: u32, y: u32| 72 * y + x);
    let coordinates =
        (0..side * side).flat_map(|point| [point % side, point / side].map(f64::from));
    let points = PointSet::new(coordinates.collect(), 2, Metric::Euclidean).unwrap();
    let mut network = Vec::new();
    for (x, y) in (0..side).flat_map(|x| (1..side).map(move |y| (x, y))) {
        network.extend([[at(x, y - 1), at(x, y)], [at(y - 1, x), at(y, x)]]);
        if x > 0 {
            network.extend([[at(x - 1, y - 1), at(x, y)], [at(x, y - 1), at(x - 1, y)]]);
        }
    }
    // A king's moves are worst halfway between two of their directions.
    let bound = 1.0 / (std::f64::consts::PI / 8.0).cos();
    let found = verified(&points, &network, 1.1, (2, 2));
    assert!(found.holds && (bound / 1.01..=bound).contains(&found.worst_stretch));
    assert!(!verified(&points, &network, 1.08, (2, 2)).holds);

    let diagonal = [at(40, 30), at(41, 31)];
    network.retain(|&ends| ends != diagonal);
    let found = verified(&points, &network, 1.1, (2, 2));
    assert_eq!((found.holds, found.worst), (false, Some((diagonal, 2.0))));
}

#[test]
fn lengths_on_the_sphere_are_great_circles_in_kilometres() {
    let places = [
        90.0, 0.0, 90.0, 77.0, -90.0, 3.0, 0.0, 180.0, 0.0, -180.0, 0.0, 179.0, 0.0, 0.0,
    ];
    let points = PointSet::new(places.into(), 2, Metric::Sphere).unwrap();
    let degrees = |ends| (points.length(ends) / 6371.0).to_degrees();
    assert_eq!([degrees([0, 1]), degrees([3, 4])], [0.0; 2]);
    for (ends, expected) in [
        ([0, 2], 180.0),
        ([4, 5], 1.0),
        ([3, 6], 180.0),
        ([5, 6], 179.0),
        ([1, 5], 90.0),
    ] {
        assert!((degrees(ends) - expected).abs() < 1e-12, "{ends:?}");
    }
}

#[test]
fn many_copies_of_one_point_make_a_star() {
    let points = PointSet::new(
        [vec![7.0; 200_000], vec![7.0, 8.0]].concat(),
        2,
        Metric::Euclidean,
    )
    .unwrap();
    let network = ends(&built(&points, Options::stretch(1.0), (2, 2)));
    assert!(network.iter().copied().eq((1..=100_000).map(|v| [0, v])));
    assert!(verified(&points, &network, 1.0, (2, 2)).holds);
    let rerouted = [&network[1..], &[[1, 100_000]]].concat();
    assert_eq!(
        verified(&points, &rerouted, 9.0, (2, 2)).worst,
        Some(([0, 1], 2.0))
    );
}

#[test]
fn ties_go_by_ranks() {
    let square = PointSet::new(
        vec![0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0, 0.0],
        2,
        Metric::Euclidean,
    )
    .unwrap();
    assert_eq!(
        ends(&built(&square, Options::stretch(3.0), (1, 1))),
        [[0, 1], [0, 3], [1, 2]]
    );
    let reversed = square.with_ranks(vec![3, 2, 1, 0]);
    assert_eq!(
        ends(&built(&reversed, Options::stretch(3.0), (1, 1))),
        [[0, 3], [1, 2], [2, 3]]
    );
}

#[test]
fn a_budget_gives_the_greedy_spanner_at_the_stretch_that_it_reports() {
    for (name, points) in sets(120)
        .into_iter()
        .filter(|(name, _)| ["square", "copies", "globe"].contains(name))
    {
        for budget in [119, 200, 900] {
            let spanner = built(&points, Options::keep(budget), (2, 1));
            assert!(spanner.edges.len() as u64 <= budget, "{name}");
            assert!(
                name == "copies" || spanner.edges.len() as u64 >= budget * 95 / 100,
                "{name}"
            );
            assert_eq!(
                ends(&spanner),
                plain_greedy(&points, spanner.guarantee.stretch),
                "{name}"
            );
        }
    }
}

#[test]
fn too_many_points_to_list_are_refused() {
    for (dimensions, stretch, cause) in [(4, 2.0, "in 4 dimensions"), (2, 1.0, "below stretch")] {
        let points = PointSet::new(
            (0..5001 * dimensions).map(|x| x as f64).collect(),
            dimensions,
            Metric::Euclidean,
        )
        .unwrap();
        let options = Options::stretch(stretch);
        let run = on_threads(2, &Monitor::new(), async |comm, _| {
            build(comm, &points, &options).await.map(drop)
        });
        let message = run.unwrap_err().to_string();
        assert!(
            message.contains(cause) && message.contains("nearest-neighbour"),
            "{message}"
        );
    }
}
