//! Stretch O(k) in O(log k) rounds, for unweighted graphs (appendix B of the paper).
//!
//! Each vertex grows its ball to radius 2k by doubling. It is *sparse* if the ball stays within a
//! cap of O(n^(γ/2)) records, and *dense* otherwise.
//!
//! - A sparse vertex simulates Baswana–Sen inside its ball, with the coins that all share. Its
//!   edges get stretch 2k − 1.
//! - A dense vertex keeps a path of at most 2k edges to the nearest vertex of a sampled hitting
//!   set, or is its own centre if the set missed its ball. The graph of the centres gets a
//!   Baswana–Sen spanner with parameter κ = min(k, ⌈4/γ⌉).
//!
//! **Guarantee.** An edge between dense vertices is spanned by 2κ − 1 edges between centres' groups
//! and 2κ crossings of a group, each of at most 4k edges. The stretch is thus at most
//! 2κ(4k + 1) − 1 for every seed, and the expected size is O(k · n^(1+1/k)).
//!
//! **Cost.** ⌈log₂ 2k⌉ + κ + 2 rounds, and O(m + n^(1+γ)) records in all.

mod grow;
mod local_graph;
mod quotient;
pub(crate) mod setting;
mod simulate;

use foldhash::HashSet;

use self::local_graph::{Ball, LocalGraph};
use self::quotient::Attachment;
use self::setting::Setting;
use super::meter::{Meter, Round};
use crate::error::{Error, Result};
use crate::graph::hash::spread;
use crate::graph::kept_rows::KeptRows;
use crate::graph::sharded::mirrors::{Mirrors, tree_levels};
use crate::graph::sharded::shard::Shard;
use crate::runtime::comm::Comm;
use crate::runtime::table::Table;

/// Builds the spanner, and returns this worker's share of its rows.
pub(crate) async fn build(
    comm: &Comm,
    graph: Shard,
    setting: &Setting,
    meter: &mut Meter<'_>,
) -> Result<KeptRows> {
    let weighted = graph
        .edges
        .iter()
        .flatten()
        .filter(|edge| edge.weight != 1.0);
    if comm.sum([weighted.count() as u64]).await? != [0] {
        return Err(Error::input(
            "the balls algorithm is for unweighted graphs, and this one has weights",
        ));
    }
    // A vertex's ball grows on the worker that its key hashes to, even within a lone team.
    let mut tree = tree_levels(&graph.team);
    tree.extend(tree.is_empty().then_some(0..comm.peers()));
    let homes = Mirrors::new(comm, tree, graph.keys.read(graph.own.clone())).await?;
    let mut local = grow::balls(comm, &graph, homes.roots(), setting, meter).await?;

    let mut pairs: HashSet<[u64; 2]> = HashSet::default();
    let own = 0..homes.roots().len() as u32;
    let attachments = own
        .map(|vertex| attach(&mut local, vertex, setting, &mut pairs))
        .collect();
    drop(local);
    let own = homes.down(comm, attachments, 1).await?;
    let attachments = graph.team.common(|| Table::zeroed(graph.keys.len()));
    attachments.write(graph.own.clone(), own);
    graph.team.wait().await?;

    meter.earlier_epochs = 1;
    let kept = quotient::spanner(comm, &graph, &attachments, &setting.quotient, meter).await?;
    let mut rows = kept.rows;

    // Name the chosen pairs by their rows, and count those that the quotient did not keep already.
    let (already, chosen) = (rows.len() as u64, graph.rows_of(pairs).await?);
    let live_edges = chosen.len() as u64;
    rows.extend(chosen.rows);
    let mut outboxes = comm.outboxes();
    rows.into_iter()
        .for_each(|row| outboxes[spread(row, comm.peers())].push(row));
    let mut rows = comm.exchange(outboxes).await?.concat();
    rows.sort_unstable();
    rows.dedup();

    let [before, after] = comm.sum([already, rows.len() as u64]).await?;
    let held = graph.own_edges();
    let round = Round {
        epoch: 2,
        live_edges,
        kept: if comm.index() == 0 { after - before } else { 0 },
        max_worker_records: held + graph.own.len() as u64,
        work: held,
        ..Round::default()
    };
    meter.end_round(comm, round).await?;
    let mut kept = KeptRows::default();
    kept.extend(rows.into_iter().map(|row| (row, 1.0)));
    Ok(kept)
}

/// Adds to `pairs` the edges that a vertex keeps, and returns its centre if it is dense.
fn attach(
    local: &mut LocalGraph,
    vertex: u32,
    setting: &Setting,
    pairs: &mut HashSet<[u64; 2]>,
) -> Attachment {
    let Ball { visits, dense } = local.explore(vertex, setting.radius(), setting.cap);
    let mut keep = |u: u64, v: u64| {
        pairs.insert([u.min(v), u.max(v)]);
    };
    if !dense {
        simulate::baswana_sen(local, &visits, setting, keep);
        return Attachment::SPARSE;
    }
    let key = |visit: usize| local.key(visits[visit].vertex);
    let centre = (0..visits.len())
        .find(|&visit| setting.is_in_hitting_set(key(visit)))
        .unwrap_or(0);
    let mut visit = centre;
    while visit != 0 {
        let parent = visits[visit].parent as usize;
        keep(key(visit), key(parent));
        visit = parent;
    }
    Attachment::to(key(centre))
}
