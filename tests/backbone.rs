//! Backbones, directed spanners and detours, against a plain Dijkstra.

mod oracle;

use std::collections::BTreeMap;

use oracle::*;
use rand::Rng;
use spanflow::BackboneKind::{Metric, Ultrametric};
use spanflow::{
    Algorithm, BackboneKind, BackboneOptions, Detour, Edges, ErrorKind, Options, Oracle, Transform,
    VerifyOptions, backbone, spanner, verify,
};

const SEEDS: u64 = SHAPES * WEIGHTINGS;

/// A graph of the family, with some edges turned round and a one-way cycle through its first vertices.
fn one_way(seed: u64) -> Vec<Row> {
    let (mut rows, mut rng) = (family(seed), rng(seed));
    for row in rows.iter_mut().filter(|_| rng.random_bool(0.3)) {
        *row = (row.1, row.0, row.2);
    }
    let ring: Vec<u64> = vertices(&rows).into_iter().take(7).collect();
    let cycle: Vec<Row> = (0..ring.len())
        .map(|i| (ring[i], ring[(i + 1) % ring.len()], rows[i].2))
        .collect();
    [rows, cycle].concat()
}

/// The distance along each distinct edge of `rows`, in `within`.
fn distances(
    rows: &[Row],
    within: &[Row],
    directed: bool,
    kind: BackboneKind,
) -> BTreeMap<usize, f64> {
    let (graph, mut from) = (Graph::new(within, directed), BTreeMap::new());
    let distance = |i: usize| {
        let (u, v, _) = rows[i];
        let (u, v) = if directed || u < v { (u, v) } else { (v, u) };
        let found = from.entry(u).or_insert_with(|| {
            if kind == Metric {
                graph.distances(u)
            } else {
                graph.bottlenecks(u)
            }
        });
        (i, found.get(&v).copied().unwrap_or(f64::INFINITY))
    };
    distinct(rows, directed).into_iter().map(distance).collect()
}

fn is_close(x: f64, y: f64) -> bool {
    x == y || (x - y).abs() <= 1e-12 * x.min(y)
}

/// Each dropped edge has a detour, which is a shortest simple path over kept edges.
#[track_caller]
fn assert_detours(
    rows: &[Row],
    kept: &[usize],
    detours: &[Detour],
    directed: bool,
    kind: BackboneKind,
) {
    let mut expected = distances(rows, &select(rows, kept), directed, kind);
    expected.retain(|i, _| !kept.contains(i));
    assert!(
        detours
            .iter()
            .map(|detour| &detour.edge)
            .eq(expected.keys())
    );
    for detour in detours {
        let (mut visited, mut length) = (vec![rows[detour.edge].0], 0.0);
        for step in &detour.route {
            let ((u, v, w), here) = (rows[*step], *visited.last().unwrap());
            assert!(
                kept.contains(step) && (u == here || !directed && v == here),
                "{detour:?}"
            );
            assert!(!visited.contains(&(u ^ v ^ here)), "{detour:?} loops");
            visited.push(u ^ v ^ here);
            length = if kind == Metric {
                length + w
            } else {
                w.max(length)
            };
        }
        assert_eq!(visited.last(), Some(&rows[detour.edge].1));
        assert!(
            is_close(length, detour.length) && is_close(length, expected[&detour.edge]),
            "{detour:?}"
        );
    }
}

#[track_caller]
fn assert_backbone(rows: &[Row], directed: bool, kind: BackboneKind, case: u64) {
    let options = BackboneOptions::new()
        .with_kind(kind)
        .with_directed(directed)
        .with_distortion(true);
    let built = backbone(rows, &options.clone().with_detours(true).with_threads(3)).unwrap();
    let expected = distances(rows, rows, directed, kind);
    let shortest = expected
        .iter()
        .filter(|&(&i, &distance)| distance == rows[i].2)
        .map(|(&i, _)| i);
    assert_eq!(
        built.kept,
        shortest.collect::<Vec<_>>(),
        "{case} {kind:?} {directed}"
    );

    assert!(
        built
            .distortions
            .iter()
            .map(|found| &found.edge)
            .eq(expected.keys())
    );
    for found in &built.distortions {
        let (weight, is_kept) = (
            rows[found.edge].2,
            built.kept.binary_search(&found.edge).is_ok(),
        );
        assert!(
            is_close(found.distance, expected[&found.edge]),
            "{case}: {found:?}"
        );
        assert_eq!(
            found.ratio,
            if is_kept {
                1.0
            } else {
                weight / found.distance
            }
        );
        assert_eq!(found.ratio == 1.0, is_kept);
    }
    assert_detours(rows, &built.kept, &built.detours, directed, kind);
    assert_eq!(
        backbone(rows, &options.clone().with_detours(true).with_threads(1)).unwrap(),
        built
    );
    assert_eq!(
        backbone(rows, &options).unwrap().distortions,
        built.distortions
    );
}

#[test]
fn a_backbone_is_the_edges_that_are_shortest_paths() {
    for seed in 0..SEEDS {
        for kind in [Metric, Ultrametric] {
            assert_backbone(&one_way(seed), false, kind, seed);
            assert_backbone(&one_way(seed), true, kind, seed);
        }
    }
}

#[test]
fn so_it_is_with_several_bands_and_busy_sources() {
    let mut rng = rng(1);
    let pairs = random_pairs(150, 6000, &mut rng);
    let rows: Vec<Row> = pairs
        .into_iter()
        .map(|(u, v)| (u, v, rng.random_range(0..300).into()))
        .collect();
    for kind in [Metric, Ultrametric] {
        assert_backbone(&rows, false, kind, 0);
        assert_backbone(&rows, true, kind, 0);
    }
}

#[test]
fn so_it_is_in_graphs_with_few_cycles() {
    for (seed, turned) in [(1, 0.0), (2, 0.01), (3, 0.05)] {
        let mut rng = rng(seed);
        let pairs = random_pairs(150, 1200, &mut rng).into_iter();
        let mut arc = |(u, v): (u64, u64)| {
            let weight = f64::from(rng.random_range(1..40));
            if (u < v) != rng.random_bool(turned) {
                (u, v, weight)
            } else {
                (v, u, weight)
            }
        };
        assert_backbone(
            &Vec::from_iter(pairs.map(&mut arc)),
            true,
            Ultrametric,
            seed,
        );
    }
}

#[test]
fn an_edge_stays_if_only_rounding_makes_its_detour_shorter() {
    let triangles = [
        ([0.7, 0.1, 0.8], None),
        ([6.0, 30.0, 5.0], Some(Transform::Inverse)),
        ([0.9999, 0.9999, 0.99980001], Some(Transform::Log)),
        ([0.999993, 0.999999, 0.999992], Some(Transform::Complement)),
        ([0.8, 0.4, 4.0 / 11.0], Some(Transform::Proximity)),
    ];
    for ([x, y, z], transform) in triangles {
        // Lengths fall as similarities rise.
        let longer = if transform.is_some() {
            z * (1.0 - 1e-9)
        } else {
            z * (1.0 + 1e-9)
        };
        for (z, kept) in [(z, &[0, 1, 2][..]), (longer, &[0, 1])] {
            let rows = [(0, 1, x), (1, 2, y), (0, 2, z)];
            let edges = transform
                .into_iter()
                .fold(Edges::from_tuples(&rows), Edges::transformed);
            let built = edges
                .backbone(&BackboneOptions::new().with_distortion(true))
                .unwrap();
            assert_eq!(built.kept, kept, "{rows:?}");
            assert_eq!(
                built.distortions[2].ratio == 1.0,
                kept.len() == 3,
                "{rows:?}"
            );
        }
    }
}

/// Each kind of weight stands for a whole length, whose sums are exact.
#[test]
fn ties_are_those_of_exact_arithmetic() {
    let divisors = [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 10.0, 12.0, 15.0, 20.0, 30.0];
    type Weigh = fn(f64) -> f64;
    let kinds: [(Weigh, _); 4] = [
        (|length| length / 10.0, None),
        (|length| 60.0 / length, Some(Transform::Inverse)),
        (|length| (1e7 - length) / 1e7, Some(Transform::Complement)),
        (|length| 1e5 / (1e5 + length), Some(Transform::Proximity)),
    ];
    for (seed, (weigh, transform)) in (0..).zip(kinds.into_iter().cycle().take(16)) {
        let (mut rng, directed) = (rng(seed), seed >= 8);
        let pairs = random_pairs(if seed % 8 < 4 { 40 } else { 300 }, 1500, &mut rng).into_iter();
        let whole = Vec::from_iter(
            pairs.map(|(u, v)| (u, v, divisors[rng.random_range(0..divisors.len())])),
        );
        let mut exact = distances(&whole, &whole, directed, Metric);
        exact.retain(|&i, distance| *distance == whole[i].2);
        let rows = Vec::from_iter(whole.iter().map(|&(u, v, length)| (u, v, weigh(length))));
        let edges = transform
            .into_iter()
            .fold(Edges::from_tuples(&rows), Edges::transformed);
        let built = edges
            .backbone(&BackboneOptions::new().with_directed(directed))
            .unwrap();
        assert_eq!(built.kept, Vec::from_iter(exact.into_keys()), "case {seed}");
    }
}

#[test]
fn whole_weights_are_exact_however_large() {
    let half = 2f64.powi(51);
    let rows = [(0, 1, half), (1, 2, half), (0, 2, 2.0 * half + 1.0)];
    assert_eq!(
        backbone(&rows, &BackboneOptions::new()).unwrap().kept,
        [0, 1]
    );
}

#[test]
fn extreme_graphs_have_backbones() {
    let huge = [
        (0, 1, 1e308),
        (1, 2, 1e308),
        (0, 2, 1.7e308),
        (2, 3, 1e300),
        (1, 3, 1.5e308),
    ];
    for (case, rows) in [&[][..], &[(1, 1, 2.0)], &[(1, 2, 0.0), (2, 1, 0.0)], &huge]
        .into_iter()
        .enumerate()
    {
        for kind in [Metric, Ultrametric] {
            assert_backbone(rows, false, kind, case as u64);
            assert_backbone(rows, true, kind, case as u64);
        }
    }
}

#[test]
fn a_directed_spanner_is_the_sequential_one() {
    for seed in 0..SEEDS {
        let (rows, stretch) = (one_way(seed), [1.0, 1.5, 4.0][seed as usize % 3]);
        let options = Options::stretch(stretch)
            .with_directed(true)
            .with_detours(true);
        let built = spanner(&rows, &options.clone().with_threads(3)).unwrap();
        assert_eq!(
            built.kept,
            one_by_one(&rows, true, |w| stretch * w),
            "{seed}"
        );
        assert_detours(&rows, &built.kept, &built.detours, true, Metric);
        assert_eq!(
            spanner(&rows, &options.with_threads(1)).unwrap().detours,
            built.detours
        );
    }
}

#[test]
fn every_algorithm_gives_detours() {
    for seed in 0..SEEDS / 2 {
        let (algorithm, rows) = match seed % 3 {
            0 => (Algorithm::Clusters, family(seed)),
            1 => (Algorithm::Greedy, family(seed)),
            _ => (Algorithm::Balls, family(seed * WEIGHTINGS)),
        };
        let built = spanner(
            &rows,
            &Options::k(3).with_algorithm(algorithm).with_detours(true),
        )
        .unwrap();
        assert_detours(&rows, &built.kept, &built.detours, false, Metric);
    }
}

#[test]
fn verification_and_distances_follow_the_arcs() {
    for seed in 0..SEEDS {
        let (rows, mut rng) = (one_way(seed), rng(seed));
        let mut kept = one_by_one(&rows, true, |w| 2.0 * w);
        kept.retain(|_| seed % 2 == 0 || rng.random_bool(0.97));
        let spanner = select(&rows, &kept);
        let ratio = |(i, distance): (usize, f64)| {
            if distance == rows[i].2 {
                1.0
            } else {
                distance / rows[i].2
            }
        };
        let worst = distances(&rows, &spanner, true, Metric)
            .into_iter()
            .map(ratio)
            .fold(0.0, f64::max);
        let verdict = verify(
            &rows,
            &spanner,
            &VerifyOptions::stretch(2.0).with_directed(true),
        )
        .unwrap();
        assert!(
            is_close(verdict.worst_stretch, worst),
            "{seed}: {verdict:?} for {worst}"
        );
        assert_eq!(verdict.holds, worst <= 2.0 + 1e-12);

        let mut oracle = Oracle::new(&rows, &Options::stretch(1.0).with_directed(true)).unwrap();
        let exact = Graph::new(&rows, true).distances(rows[0].0);
        for target in vertices(&rows) {
            let distance = oracle.distance(&rows[0].0, &target).unwrap();
            assert!(is_close(
                distance,
                exact.get(&target).copied().unwrap_or(f64::INFINITY)
            ));
        }
    }
    let verdict = verify(
        &[(1, 2, 1)],
        &[(2, 1, 1)],
        &VerifyOptions::stretch(2.0).with_directed(true),
    );
    assert_eq!(verdict.unwrap().foreign_edge, Some(0));
}

#[test]
fn transforms_give_the_lengths_that_they_name() {
    let rows = [(0, 1, 0.25), (1, 2, 0.0), (2, 3, 1.0), (3, 4, 0.5)];
    for (transform, expected) in [
        (Transform::Inverse, vec![(0, 4.0), (2, 1.0), (3, 2.0)]),
        (Transform::Proximity, vec![(0, 3.0), (2, 0.0), (3, 1.0)]),
        (
            Transform::Log,
            vec![(0, 4f64.ln()), (2, 0.0), (3, 2f64.ln())],
        ),
        (
            Transform::Complement,
            vec![(0, 0.75), (1, 1.0), (2, 0.0), (3, 0.5)],
        ),
    ] {
        let options = BackboneOptions::new().with_distortion(true);
        let built = Edges::from_tuples(&rows)
            .transformed(transform)
            .backbone(&options)
            .unwrap();
        let lengths: Vec<_> = built
            .distortions
            .iter()
            .map(|found| (found.edge, found.distance))
            .collect();
        assert_eq!(lengths, expected);

        let bad = [
            (0, 1, 0.5),
            (
                1,
                2,
                if transform == Transform::Inverse {
                    -2.0
                } else {
                    2.0
                },
            ),
        ];
        let error = Edges::from_tuples(&bad)
            .transformed(transform)
            .backbone(&options)
            .unwrap_err();
        assert_eq!((error.kind(), error.edge()), (ErrorKind::Input, Some(1)));
    }
}
