//! Every way through greedy against the naive algorithm, on graphs too small to choose those ways.

#[path = "../../../tests/oracle/mod.rs"]
mod oracle;

use rand::Rng;

use self::oracle::*;
use super::instance::Instance;
use super::observers::Observers;
use super::source::EdgeSource;
use super::spanner::Spanner;
use super::tuning::Tuning;
use super::{build, driver};
use crate::error::Result;
use crate::graph::buckets::Chunks;
use crate::graph::edge::{Direction, Edge};
use crate::graph::edge_rows::{Indexed, RowRange};
use crate::graph::ids::{Id, IdVec, Position, VertexId};
use crate::graph::labels::vertex::Labelling;
use crate::graph::sharded::in_memory::load_rows;
use crate::paths::accelerators::Accelerator::{self, *};
use crate::paths::accelerators::{Accelerators, USED};
use crate::paths::adjacency::neighbors::{Adjacency, FORWARD};
use crate::paths::numbered::Numbered;
use crate::paths::rounding::Rounding;
use crate::runtime::monitor::Monitor;
use crate::runtime::team::Team;
use crate::runtime::threads::on_threads;
use crate::spanners::filtering::limits::Limits;
use crate::spanners::filtering::order::Order;
use crate::spanners::meter::Meter;

/// Many small bands, with these accelerators used wherever they can be, and no others.
fn only(accelerators: &[Accelerator]) -> Tuning {
    let on = accelerators
        .iter()
        .copied()
        .fold(Accelerators::default(), Accelerators::with);
    Tuning {
        price: 1e-9,
        smallest_band: 8,
        exchange: 0.0,
        ..Tuning::with(on)
    }
}

/// As [`only`], with so many edges in a band, and all of them in one window.
fn wide(accelerators: &[Accelerator], smallest_band: u64) -> Tuning {
    Tuning {
        smallest_band,
        window_ratio: 1e9,
        ..only(accelerators)
    }
}

/// Checks the spanner, and by turns that of the rows as arcs or a backbone. Returns the accelerators
/// that did their job on some thread.
#[track_caller]
fn check(
    rows: &[Row],
    stretch: f64,
    (threads, team): (usize, usize),
    tuning: Tuning,
    case: &str,
) -> Vec<Accelerators> {
    let case =
        format!("{case}, stretch {stretch}, {threads} threads in teams of {team}, {tuning:?}");
    let variants = match stretch == 1.0 {
        true => &[(true, false), (false, true), (true, true)][..],
        false => &[(true, false)],
    };
    let mut used = Vec::new();
    for (directed, backbone) in [
        (false, false),
        variants[(rows.len() + threads) % variants.len()],
    ] {
        let source = Indexed::<u64, _>::new(rows.len(), |i: usize| rows[i]);
        let shares = on_threads(threads, &Monitor::new(), async |comm, _| {
            let comm = &comm.in_teams_of(team);
            let part = RowRange::part(&source, comm.index(), comm.peers());
            let loaded = load_rows(
                comm,
                part,
                0,
                Labelling::Compact,
                None,
                Direction::of(directed),
            )
            .await?;
            let graph = Numbered::of_loaded(comm, loaded).await?;
            let limits = match backbone {
                true => Limits::of_backbone(graph.rounding, None),
                false => Limits::new(stretch, graph.rounding),
            };
            let mut meter = Meter::start(comm, &|_| ());
            let kept = build(comm, graph, (limits, tuning), &mut meter).await?;
            Ok((kept.rows, meter.rounds, limits.stretch, USED.take()))
        })
        .unwrap();
        let mut kept = Vec::from_iter(
            shares
                .iter()
                .flat_map(|share| &share.0)
                .map(|&row| row as usize),
        );
        kept.sort();
        let limit = |w: f64| match backbone {
            true => (shares[0].2 * w).next_down(),
            false => (stretch * w).min(f64::MAX),
        };
        let case = format!("{case}, directed {directed}, backbone {backbone}");
        assert_eq!(kept, one_by_one(rows, directed, limit), "{case}");
        assert_eq!(
            shares[0].1.iter().map(|round| round.kept).sum::<u64>(),
            kept.len() as u64,
            "{case}"
        );
        used.extend(shares.iter().map(|share| share.3));
    }
    used
}

/// Asserts that each accelerator which the `tuning` has did its job in some build, and no other did.
#[track_caller]
fn assert_used(used: &[Accelerators], tuning: Tuning) {
    let used = used
        .iter()
        .copied()
        .fold(Accelerators::default(), Accelerators::union);
    assert_eq!(used, tuning.accelerators, "{tuning:?}");
}

/// Graphs whose sums round either way, lose precision in landmarks, vanish or overflow.
fn awkward(seed: u64) -> Vec<Row> {
    let mut rng = rng(seed);
    let weights: [&dyn Fn(u32) -> f64; 8] = [
        &|x| f64::from(x % 9 + 1) / 10.0,
        &|_| 0.1,
        &|x| f64::from((1 << 26) + x % 5) * f64::from(x % 3 + 1),
        &|x| f64::from(x % 50 + 1) * 1e-60,
        &|x| f64::from(x % 50 + 1) * 1e60,
        &|x| f64::from(x % 17 + 1) * 1e307,
        &|x| f64::from(x % 50) * 5e-324,
        &|x| [1e-17, 0.3, 0.1 + 0.2, 0.6, 1.0][x as usize % 5],
    ];
    let weight = weights[seed as usize % weights.len()];
    random_pairs(70, 600, &mut rng)
        .into_iter()
        .map(|(u, v)| (u, v, weight(rng.random())))
        .collect()
}

#[track_caller]
fn check_all(stretches: &[f64], tuning: Tuning) {
    let graphs = (0..SHAPES * WEIGHTINGS)
        .map(family)
        .chain((0..16).map(awkward));
    let graphs = graphs.chain([geometric(150, 0.3, &mut rng(1)), unweighted(grid(9))]);
    let mut used = Vec::new();
    for (case, rows) in graphs.enumerate() {
        let stretch = stretches[(case / 3 + case) % stretches.len()];
        let workers = [(1, 1), (2, 2), (2, 1), (3, 2), (3, 3)][case % 5];
        used.extend(check(
            &rows,
            stretch,
            workers,
            tuning,
            &format!("graph {case}"),
        ));
    }
    assert_used(&used, tuning);
}

const STRETCHES: [f64; 5] = [1.0, 1.1, 2.0, 3.0, 7.0];

#[test]
fn rounds_that_the_leader_finishes() {
    check_all(
        &STRETCHES,
        Tuning {
            exchange: 1e12,
            ..wide(&[], 1 << 20)
        },
    );
}

#[test]
fn rounds_of_many_passes() {
    check_all(&STRETCHES, wide(&[MidpointSearch], 200));
}

#[test]
fn leftovers_that_are_filtered_again() {
    check_all(&STRETCHES, wide(&[Refilter, Landmarks, OneToMany], 300));
}

#[test]
fn one_to_many_searches() {
    check_all(&STRETCHES, only(&[OneToMany, MidpointSearch]));
}

#[test]
fn quantized_searches() {
    check_all(&STRETCHES, only(&[QuantizedSearch, OneToMany]));
    check_all(&STRETCHES, wide(&[QuantizedSearch, MidpointSearch], 200));
}

#[test]
fn trees_from_hubs() {
    check_all(&STRETCHES, wide(&[HubTree, MidpointSearch], 200));
}

/// Lists are long enough to be taken in runs, and the lightest weights round to nothing.
#[test]
fn quantized_searches_among_hubs() {
    let mut rng = rng(5);
    let spokes = (3..300).flat_map(|v| [(v % 3, v), (v, 3 + (v * v) % 297)]);
    let mut weigh = |(u, v)| {
        (
            u,
            v,
            2f64.powf(rng.random_range(0.0..if u < 3 { 3.0 } else { 20.0 })),
        )
    };
    let rows: Vec<Row> = spokes.map(&mut weigh).collect();
    for (stretch, tuning) in [
        (1.0, only(&[QuantizedSearch, OneToMany])),
        (1.5, only(&[QuantizedSearch])),
    ] {
        assert_used(&check(&rows, stretch, (2, 2), tuning, "hubs"), tuning);
    }
}

#[test]
fn fresh_landmarks_for_every_batch() {
    check_all(&STRETCHES, only(&[Landmarks]));
}

#[test]
fn stale_landmarks() {
    check_all(
        &STRETCHES,
        Tuning {
            price: 0.3,
            ..only(&[Landmarks])
        },
    );
}

#[test]
fn quantized_landmarks() {
    let tuning = Tuning {
        smallest_band: 60,
        price: 0.01,
        ..only(&[QuantizedLandmarks])
    };
    check_all(&STRETCHES, tuning);
}

#[test]
fn landmarks_from_one_arc_away() {
    let tuning = Tuning {
        price: 0.05,
        ..only(&[Landmarks, LandmarkStep])
    };
    check_all(&STRETCHES, tuning);
}

#[test]
fn paths_in_the_forest() {
    check_all(&STRETCHES, only(&[ForestPath]));
}

#[test]
fn the_weight_matrix() {
    check_all(&STRETCHES, only(&[WeightMatrix]));
}

#[test]
fn cluster_graphs() {
    check_all(&[1.0, 3.0, 7.0, 20.0], only(&[ClusterGraph]));
}

#[test]
fn all_accelerators_at_once() {
    for (case, rows) in (0..SHAPES * WEIGHTINGS)
        .map(family)
        .chain((0..8).map(awkward))
        .enumerate()
    {
        let tuning = Tuning {
            accelerators: Accelerators::ALL,
            price: 0.05,
            ..wide(&[], 40)
        };
        check(
            &rows,
            STRETCHES[case % 5],
            (3, 2),
            tuning,
            &format!("graph {case}"),
        );
    }
}

#[test]
fn the_closure_from_the_start() {
    check_all(&[1.0, 1.0, 1.01, 1.0 + f64::EPSILON, 1.5], only(&[Closure]));
}

#[test]
fn the_closure_midway() {
    check_all(
        &[1.0],
        Tuning {
            price: 0.05,
            ..only(&[Closure, Landmarks])
        },
    );
}

/// Points on a line, at whole distances or not: every edge ties with a detour, or nearly.
#[test]
fn the_closure_over_several_tiles() {
    let tuning = Tuning {
        smallest_band: 500,
        ..only(&[Closure])
    };
    for (scale, threads) in [(1.0, 2), (0.1, 3), (1.0 / 3.0, 1)] {
        let place = |v: u64| (v * v % 151) as f64 * scale + (v % 2) as f64;
        let rows = Vec::from_iter(
            clique(140)
                .into_iter()
                .map(|(u, v)| (u, v, (place(u) - place(v)).abs())),
        );
        assert_used(
            &check(&rows, 1.0, (threads, threads), tuning, "line"),
            tuning,
        );
    }
    for stretch in [1.0, 1.01] {
        assert_used(
            &check(
                &geometric(140, 2.0, &mut rng(2)),
                stretch,
                (2, 2),
                tuning,
                "plane",
            ),
            tuning,
        );
    }
}

/// Stamps wrap around, balls outgrow their table, and sources have many targets.
#[test]
fn searches_that_give_up() {
    let mut rng = rng(4);
    let mut weigh = |(u, v)| (u, v, f64::from(rng.random_range(1..100)));
    let mut rows: Vec<Row> = grid(25).into_iter().map(&mut weigh).collect();
    rows.extend((0..400).map(|i| (i % 7 * 90, 624 - i, 400.0 + i as f64)));
    let all = [MidpointSearch, OneToMany, QuantizedSearch];
    for count in 1..=all.len() {
        let tuning = Tuning {
            smallest_band: 300,
            ..only(&all[..count])
        };
        assert_used(&check(&rows, 1.05, (2, 2), tuning, "grid"), tuning);
    }
}

/// The pairs of some points, in batches by length. It leaves out those that have a common neighbour in
/// the spanner so far, by way of which they are spanned.
struct Pairs<'a> {
    instance: &'a Instance<'a>,
    rows: &'a [Row],
    batch: u32,
    generated: usize,
}

impl EdgeSource for Pairs<'_> {
    fn is_exhausted(&self) -> bool {
        self.rows
            .iter()
            .all(|row| row.2 < 0.1 * f64::from(self.batch))
    }

    async fn next_batch(&mut self, spanner: &Spanner, _: usize) -> Result<Chunks<Edge<VertexId>>> {
        let (graph, comm) = (spanner.graph.read(), &self.instance.team.comm);
        let lengths = 0.1 * f64::from(self.batch)..0.1 * f64::from(self.batch + 1);
        let arcs = |vertex: u64| {
            graph
                .neighbors(FORWARD, Position::new(vertex as usize))
                .iter()
        };
        let mut edges = Vec::new();
        for (&(u, v, weight), row) in self
            .rows
            .iter()
            .zip(0..)
            .skip(comm.index())
            .step_by(comm.peers())
        {
            let limit = self.instance.limits.of(weight).surely;
            let is_spanned = arcs(u)
                .any(|x| arcs(v).any(|y| x.vertex == y.vertex && x.weight + y.weight <= limit));
            if lengths.contains(&weight) && !is_spanned {
                let [a, b] = [u, v].map(|end| VertexId::new(end as usize));
                edges.push(Edge { a, b, weight, row });
            }
        }
        (self.batch, self.generated) = (self.batch + 1, self.generated + edges.len());
        Ok(vec![edges])
    }
}

#[test]
fn a_source_that_generates_its_edges_from_the_spanner() {
    let (points, rows) = (80, geometric(80, 2.0, &mut rng(3)));
    let shares = on_threads(3, &Monitor::new(), async |comm, _| {
        let team = Team::form(&comm.in_teams_of(2)).await?;
        let degrees = IdVec::filled(points as u32 - 1, points);
        let instance = Instance {
            team: &team,
            order: Order {
                degrees: &degrees,
                direction: Direction::Undirected,
            },
            limits: Limits::new(1.2, Rounding::new(points, false, 2.0)),
            tuning: Tuning::default(),
            edges: rows.len() as u64,
            lightest: 0.0,
            forest: None,
            sites: None,
        };
        let mut source = Pairs {
            instance: &instance,
            rows: &rows,
            batch: 0,
            generated: 0,
        };
        let mut observers = Observers::new(&instance, 0, 0.0..1.0);
        let spanner = driver::greedy(&instance, &mut source, &|_| false, &mut observers).await?;
        Ok((spanner.kept.rows, source.generated))
    })
    .unwrap();
    let mut kept = Vec::from_iter(
        shares
            .iter()
            .flat_map(|share| &share.0)
            .map(|&row| row as usize),
    );
    kept.sort();
    assert_eq!(kept, one_by_one(&rows, false, |w| 1.2 * w));
    let generated: usize = shares.iter().map(|share| share.1).sum();
    assert!((kept.len()..rows.len()).contains(&generated), "{generated}");
}
