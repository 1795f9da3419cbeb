//! Teams within one process stand in for many processes.

use rand::prelude::*;
use rand::rngs::StdRng;

use crate::graph::edge::RowId;
use crate::graph::edge_rows::{Indexed, RowRange};
use crate::runtime::monitor::Monitor;
use crate::runtime::threads::on_threads;
use crate::spanners::build::{build, load_own_rows};
use crate::spanners::meter::Round;
use crate::spanners::options::{Algorithm, Options, Trials};
use crate::spanners::prepared::Prepared;

type Row = (u64, u64, f64);

fn in_teams(
    rows: &[Row],
    options: &Options,
    threads: usize,
    team: usize,
) -> (Vec<RowId>, Vec<Round>) {
    let source = Indexed::<u64, _>::new(rows.len(), |i: usize| rows[i]);
    let shares = on_threads(threads, &Monitor::new(), async |comm, _| {
        let comm = &comm.in_teams_of(team);
        let part = RowRange::part(&source, comm.index(), comm.peers());
        let graph =
            Prepared::new(comm, load_own_rows(comm, part, 0, options).await?, options).await?;
        build(comm, graph, options, &|_| ()).await
    });
    let mut shares = shares.unwrap();
    let mut kept: Vec<RowId> = shares
        .iter()
        .flat_map(|share| share.kept.rows.clone())
        .collect();
    kept.sort();
    (kept, shares.swap_remove(0).rounds)
}

#[test]
fn teams_change_no_edge_whatever_the_keys() {
    // Dense, far apart, too large to be ids, and some of each.
    let spacings: [fn(u64) -> u64; 4] = [
        |v| v,
        |v| v * 1_000_003,
        |v| v + (1 << 40),
        |v| v << (v / 2),
    ];
    for seed in 0..24u64 {
        let mut random = StdRng::seed_from_u64(seed);
        let (spacing, weights) = (spacings[seed as usize % 4], [1, 3, 1000][seed as usize % 3]);
        let mut row = |_| {
            let [u, v] = [(); 2].map(|()| spacing(random.random_range(0..90)));
            (u, v, f64::from(random.random_range(1..=weights)))
        };
        let rows: Vec<Row> = (0..600).map(&mut row).collect();
        let options = match seed % 6 {
            0 => Options::k(2).with_algorithm(Algorithm::Balls),
            1 | 2 => Options::k(4).with_t(3).with_trials(Trials::Count(5)),
            _ => Options::k(8).with_t(1 + seed % 2),
        };
        let alone = in_teams(&rows, &options, 1, 1).0;
        assert!(alone.len() < 500, "seed {seed}");
        for (threads, team) in [(3, 3), (3, 1), (5, 2)] {
            let found = in_teams(&rows, &options, threads, team).0;
            assert_eq!(
                found, alone,
                "seed {seed}, {threads} threads in teams of {team}"
            );
        }
    }
}

#[test]
fn no_process_holds_much_more_than_its_share() {
    let (n, teams, mut random) = (20_000, 32, StdRng::seed_from_u64(3));
    let star: Vec<Row> = (1..n).map(|leaf| (0, leaf, 1.0)).collect();
    let mut pair = |_| (random.random_range(0..n), random.random_range(0..n), 1.0);
    let sparse: Vec<Row> = (0..2 * n).map(&mut pair).collect();
    let options = Options::stretch(9.0);
    for rows in [star, sparse] {
        let (kept, rounds) = in_teams(&rows, &options, 2 * teams, 2);
        let most = rounds
            .iter()
            .map(|round| round.max_worker_records)
            .max()
            .unwrap();
        assert!(
            2 * most <= 8 * (rows.len() as u64 + n) / teams as u64,
            "{rounds:?}"
        );
        assert_eq!(kept, in_teams(&rows, &options, 1, 1).0);
    }
}
