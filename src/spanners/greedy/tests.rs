//! Every way through greedy against the naive algorithm, on graphs too small to choose those ways.

#[path = "../../../tests/oracle/mod.rs"]
mod oracle;

use rand::Rng;

use self::oracle::*;
use super::build_by;
use super::tactics::Tactics;
use crate::graph::edge::Direction;
use crate::graph::edge_rows::{Indexed, RowRange};
use crate::graph::labels::vertex::Labelling;
use crate::graph::sharded::in_memory::load_rows;
use crate::paths::numbered::Numbered;
use crate::runtime::monitor::Monitor;
use crate::runtime::threads::on_threads;
use crate::spanners::meter::Meter;
use crate::spanners::sifting::limits::Limits;
use crate::spanners::sifting::painting::Kind;

/// Many small bands, and nothing optional.
fn plain() -> Tactics {
    Tactics {
        smallest_band: 8,
        layer: f64::INFINITY,
        closure: f64::INFINITY,
        sieve: f64::INFINITY,
        sketch: f64::INFINITY,
        ..Tactics::default()
    }
}

/// Checks the spanner, and by turns that of the rows as arcs or a backbone.
#[track_caller]
fn check(
    rows: &[Row],
    stretch: f64,
    (threads, team): (usize, usize),
    tactics: Tactics,
    case: &str,
) {
    let case =
        format!("{case}, stretch {stretch}, {threads} threads in teams of {team}, {tactics:?}");
    let variants = match stretch == 1.0 {
        true => &[(true, false), (false, true), (true, true)][..],
        false => &[(true, false)],
    };
    for (directed, strict) in [
        (false, false),
        variants[(rows.len() + threads) % variants.len()],
    ] {
        let source = Indexed::<u64, _>::new(rows.len(), |i: usize| rows[i]);
        let shares = on_threads(threads, &Monitor::new(), async |comm, _| {
            let comm = &comm.in_teams_of(team);
            let part = RowRange::part(&source, comm.index(), comm.peers());
            let direction = Direction::of(directed);
            let pile = load_rows(comm, part, 0, Labelling::Compact, None, direction).await?;
            let graph = Numbered::of_pile(comm, pile).await?;
            let limits = Limits {
                is_strict: strict,
                ..Limits::new(stretch, graph.rounding)
            };
            let mut meter = Meter::start(comm, &|_| ());
            let kept = build_by(tactics, comm, graph, limits, &mut meter).await?;
            Ok((kept, meter.rounds))
        })
        .unwrap();
        let mut kept: Vec<usize> = shares
            .iter()
            .flat_map(|share| &share.0)
            .map(|&row| row as usize)
            .collect();
        kept.sort();
        let limit = |w: f64| {
            if strict {
                w.next_down()
            } else {
                (stretch * w).min(f64::MAX)
            }
        };
        let case = format!("{case}, directed {directed}, strict {strict}");
        assert_eq!(kept, one_by_one(rows, directed, limit), "{case}");
        assert_eq!(
            shares[0].1.iter().map(|round| round.kept).sum::<u64>(),
            kept.len() as u64,
            "{case}"
        );
    }
}

/// Graphs whose sums round either way, lose precision in labels, vanish or overflow.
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

fn check_all(stretches: &[f64], tactics: Tactics) {
    let graphs = (0..SHAPES * WEIGHTINGS)
        .map(family)
        .chain((0..16).map(awkward));
    let graphs = graphs.chain([geometric(150, 0.3, &mut rng(1)), unweighted(grid(9))]);
    for (case, rows) in graphs.enumerate() {
        for turn in 0..2 {
            let stretch = stretches[(case / 3 + turn) % stretches.len()];
            let workers = [(1, 1), (2, 2), (2, 1), (3, 2), (3, 3)][(case + turn) % 5];
            check(&rows, stretch, workers, tactics, &format!("graph {case}"));
        }
    }
}

const STRETCHES: [f64; 5] = [1.0, 1.1, 2.0, 3.0, 7.0];

#[test]
fn trials_that_the_leader_finishes() {
    check_all(
        &STRETCHES,
        Tactics {
            smallest_band: 1 << 20,
            exchange: 1e12,
            pool: 1e9,
            ..plain()
        },
    );
}

#[test]
fn trials_of_many_passes() {
    check_all(
        &STRETCHES,
        Tactics {
            smallest_band: 200,
            exchange: 0.0,
            pool: 1e9,
            ..plain()
        },
    );
}

#[test]
fn the_sieve_on_every_batch() {
    check_all(
        &STRETCHES,
        Tactics {
            sieve: 0.0,
            ..plain()
        },
    );
}

#[test]
fn a_sketch_for_every_search() {
    for (sieve, smallest_band) in [(0.0, 8), (f64::INFINITY, 200)] {
        check_all(
            &STRETCHES,
            Tactics {
                sketch: 0.0,
                sieve,
                smallest_band,
                exchange: 0.0,
                pool: 1e9,
                ..plain()
            },
        );
    }
}

/// Lists are long enough to be taken in runs, and the lightest weights round to nothing.
#[test]
fn a_sketch_of_hubs() {
    let mut rng = rng(5);
    let spokes = (3..300).flat_map(|v| [(v % 3, v), (v, 3 + (v * v) % 297)]);
    let rows: Vec<Row> = spokes
        .map(|(u, v)| {
            (
                u,
                v,
                2f64.powf(rng.random_range(0.0..if u < 3 { 3.0 } else { 20.0 })),
            )
        })
        .collect();
    for (stretch, sieve) in [(1.0, 0.0), (1.5, f64::INFINITY)] {
        let tactics = Tactics {
            sketch: 0.0,
            sieve,
            ..plain()
        };
        check(&rows, stretch, (2, 2), tactics, "hubs");
    }
}

#[test]
fn fresh_labels_for_every_batch() {
    check_all(
        &STRETCHES,
        Tactics {
            layer: 1e-9,
            exchange: 0.0,
            ..plain()
        },
    );
}

#[test]
fn panels_of_landmarks() {
    check_all(
        &STRETCHES,
        Tactics {
            layer: 0.01,
            kinds: &[Kind::Panel],
            exchange: 0.0,
            smallest_band: 60,
            ..plain()
        },
    );
}

#[test]
fn stale_labels() {
    check_all(
        &STRETCHES,
        Tactics {
            layer: 0.5,
            sieve: 1.0,
            exchange: 0.0,
            ..plain()
        },
    );
}

#[test]
fn the_closure_from_the_start() {
    check_all(
        &[1.0, 1.0, 1.01, 1.0 + f64::EPSILON],
        Tactics {
            closure: 0.0,
            ..plain()
        },
    );
}

#[test]
fn the_closure_midway() {
    check_all(
        &[1.0],
        Tactics {
            closure: 0.05,
            layer: 0.5,
            ..plain()
        },
    );
}

/// Points on a line, at whole distances or not: every edge ties with a detour, or nearly.
#[test]
fn the_closure_over_several_tiles() {
    for (scale, threads) in [(1.0, 2), (0.1, 3), (1.0 / 3.0, 1)] {
        let place = |v: u64| (v * v % 151) as f64 * scale + (v % 2) as f64;
        let rows: Vec<Row> = clique(140)
            .into_iter()
            .map(|(u, v)| (u, v, (place(u) - place(v)).abs()))
            .collect();
        check(
            &rows,
            1.0,
            (threads, threads),
            Tactics {
                closure: 0.0,
                ..Tactics::default()
            },
            "line",
        );
    }
    let rows = geometric(140, 2.0, &mut rng(2));
    check(
        &rows,
        1.0,
        (2, 2),
        Tactics {
            closure: 0.0,
            ..Tactics::default()
        },
        "plane",
    );
}

/// Stamps wrap around, balls outgrow their table, and sources have many targets.
#[test]
fn searches_that_the_probe_gives_up() {
    let mut rng = rng(4);
    let mut weigh = |(u, v)| (u, v, f64::from(rng.random_range(1..100)));
    let mut rows: Vec<Row> = grid(25).into_iter().map(&mut weigh).collect();
    rows.extend((0..400).map(|i| (i % 7 * 90, 624 - i, 400.0 + i as f64)));
    for (sieve, sketch) in [
        (0.0, 0.0),
        (0.0, f64::INFINITY),
        (f64::INFINITY, f64::INFINITY),
    ] {
        check(
            &rows,
            1.05,
            (2, 2),
            Tactics {
                sieve,
                sketch,
                smallest_band: 300,
                ..plain()
            },
            "grid",
        );
    }
}
