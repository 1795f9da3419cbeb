//! Growing every vertex's ball by doubling: a vertex asks those on its rim for theirs.
//!
//! A worker asks for a ball once however many of its vertices need it, so even the centre of a star
//! gets one request from each worker.

use foldhash::HashMap;

use super::local_graph::LocalGraph;
use super::setting::Setting;
use crate::error::Result;
use crate::graph::buckets::warmed;
use crate::graph::hash::spread;
use crate::graph::sharded::shard::Shard;
use crate::runtime::comm::Comm;
use crate::spanners::meter::{Meter, Round};

/// The balls of the vertices with these `keys`, whose home is this worker. They are numbered in that order.
pub(super) async fn balls(
    comm: &Comm,
    graph: &Shard,
    keys: &[u64],
    setting: &Setting,
    meter: &mut Meter<'_>,
) -> Result<LocalGraph> {
    let mut local = LocalGraph::default();
    let mut growing: Vec<u32> = keys.iter().map(|&key| local.number(key)).collect();
    let live_edges = graph.own_edges();
    let mut radius = 0;
    while radius < setting.radius() {
        let mut round = Round {
            epoch: 1,
            clusters: growing.len() as u64,
            live_edges,
            ..Round::default()
        };
        if radius == 0 {
            first_neighbours(comm, graph, setting.cap / 2 + 1, &mut local).await?;
            (round.work, radius) = (live_edges, 1);
        } else {
            round.work = double(comm, &mut local, &mut growing, radius, setting).await?;
            radius *= 2;
        }
        round.max_worker_records = live_edges + local.records();
        meter.end_round(comm, round).await?;
    }
    Ok(local)
}

/// Brings each vertex's `most` lowest neighbours to its home.
async fn first_neighbours(
    comm: &Comm,
    graph: &Shard,
    most: usize,
    local: &mut LocalGraph,
) -> Result<()> {
    let trim = |list: &mut Vec<u64>| {
        list.sort_unstable();
        list.truncate(most);
    };
    let mut lists: HashMap<u32, Vec<u64>> = HashMap::default();
    for edge in warmed(&graph.edges).flatten() {
        for (vertex, neighbour) in [(edge.a, edge.b), (edge.b, edge.a)] {
            let list = lists.entry(vertex).or_default();
            list.push(graph.keys.get(neighbour));
            if list.len() == 4 * most {
                trim(list);
            }
        }
    }
    let mut outboxes: Vec<Vec<[u64; 2]>> = comm.outboxes();
    for (vertex, mut list) in lists {
        let key = graph.keys.get(vertex);
        trim(&mut list);
        outboxes[spread(key, comm.peers())]
            .extend(list.into_iter().map(|neighbour| [key, neighbour]));
    }
    let mut arcs = comm.exchange(outboxes).await?.concat();
    arcs.sort_unstable();
    learn(local, &arcs, most);
    Ok(())
}

fn learn(local: &mut LocalGraph, arcs: &[[u64; 2]], most: usize) {
    for list in arcs.chunk_by(|x, y| x[0] == y[0]) {
        local.learn(list[0][0], list.iter().take(most).map(|arc| arc[1]));
    }
}

/// From balls of `radius` to twice that. Drops from `growing` the vertices that are dense or have
/// seen their whole component, and returns the work done.
async fn double(
    comm: &Comm,
    local: &mut LocalGraph,
    growing: &mut Vec<u32>,
    radius: u32,
    setting: &Setting,
) -> Result<u64> {
    let mut work = 0;
    let mut asked = vec![false; local.vertices()];
    let mut requests: Vec<Vec<u64>> = comm.outboxes();
    growing.retain(|&vertex| {
        let ball = local.explore(vertex, radius, setting.cap);
        work += ball.visits.len() as u64;
        let rim = &ball.visits[ball.visits.partition_point(|visit| visit.depth < radius)..];
        for visit in rim.iter().filter(|_| !ball.dense) {
            if !std::mem::replace(&mut asked[visit.vertex as usize], true) {
                let key = local.key(visit.vertex);
                requests[spread(key, comm.peers())].push(key);
            }
        }
        !ball.dense && !rim.is_empty()
    });
    // What its own vertices know, this worker knows already.
    requests[comm.index()].clear();

    let further = radius.min(setting.radius() - radius);
    let mut replies: Vec<Vec<[u64; 2]>> = comm.outboxes();
    let mut sent_to = vec![usize::MAX; local.vertices()];
    for (asker, keys) in comm.exchange(requests).await?.into_iter().enumerate() {
        for key in keys {
            let centre = local.number(key);
            let ball = local.explore(centre, further, setting.cap);
            work += ball.visits.len() as u64;
            // The asker's search may take the level at which this one stopped in another order, so
            // it gets all of that level.
            let deepest = ball
                .visits
                .last()
                .map_or(0, |visit| visit.depth)
                .min(further - 1);
            for visit in ball
                .visits
                .iter()
                .take_while(|visit| visit.depth <= deepest)
            {
                if std::mem::replace(&mut sent_to[visit.vertex as usize], asker) != asker {
                    let from = local.key(visit.vertex);
                    replies[asker].extend(
                        local
                            .neighbours(visit.vertex)
                            .iter()
                            .map(|&to| [from, local.key(to)]),
                    );
                }
            }
        }
    }
    for arcs in comm.exchange(replies).await? {
        learn(local, &arcs, usize::MAX);
    }
    Ok(work)
}
