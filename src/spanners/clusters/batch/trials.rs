//! Choosing a round's coins from many (section 8 of the paper).
//!
//! Every cluster tosses up to 64 coins, held as the bits of one word. The workers count exactly how
//! many clusters and edges each trial would give, and all go on with the same one. The number of
//! exchanges does not depend on the number of trials.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use bytemuck::{Pod, Zeroable};

use super::epoch::{Cluster, Epoch};
use super::lightest::combine_up;
use crate::error::Result;
use crate::graph::buckets::{Buckets, total_len, warmed};
use crate::runtime::memory;
use crate::runtime::table::{Table, Word};
use crate::spanners::clusters::rule::coins::{Census, Coins};
use crate::spanners::clusters::rule::schedule::Step;

/// Chances are added as whole multiples of this, so that the sum does not depend on their order.
const CHANCE_UNIT: f64 = 1.0 / (1u64 << 24) as f64;

/// One count for each trial.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Counts([u64; 64]);

impl Counts {
    fn add(&mut self, trials: u64) {
        for trial in bits(trials) {
            self.0[trial] += 1;
        }
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Tally {
    clusters: Counts,
    edges: Counts,
    /// The expected number of sampled clusters, in [`CHANCE_UNIT`]s.
    expected: u64,
    /// Nodes that are still in a cluster.
    nodes: u64,
}

/// The trials in which a node covers an edge to a cluster.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Cover {
    node_and_cluster: u64,
    trials: u64,
}

fn bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        bit
    })
}

/// The trial to go on with in the first of the `remaining` rounds.
pub(super) async fn best(
    epoch: &Epoch,
    coins: &Coins,
    trials: u32,
    remaining: &[Step],
    census: Census,
) -> Result<u32> {
    let (step, team, comm) = (remaining[0], &epoch.team, &epoch.team.comm);
    let word = |c: &Cluster| {
        if c.exists() {
            coins.word(trials, step.round, c.centre)
        } else {
            0
        }
    };
    let width = trials as usize;
    let nearest = Nearest::find(epoch, width, word).await?;

    let mut tally = Tally::zeroed();
    for node in epoch
        .primary_nodes()
        .filter(|&node| epoch.clusters.get(node).exists())
    {
        tally.nodes += 1;
        let joins = nearest.trials_where(node, |weight| weight != u64::MAX);
        tally.edges.add(joins & !nearest.sampled.get(node));
    }
    for cluster in epoch.own_clusters() {
        tally.clusters.add(word(&cluster));
        tally.expected += (coins.chance(step.round, cluster.centre) / CHANCE_UNIT).ceil() as u64;
    }

    let (key, merge) = (
        |c: &Cover| c.node_and_cluster,
        |c: &mut Cover, d: &Cover| c.trials |= d.trials,
    );
    let mut covers = Buckets::new();
    for_each_cover(epoch, &nearest, |cover| match step.opens_epoch {
        true => tally.edges.add(cover.trials),
        false => covers.push_keyed(cover.node_and_cluster, cover),
    });
    if !step.opens_epoch {
        let covers = covers.pool(team).await?.combine(key, merge);
        let count = total_len(&covers);
        let covers = (covers.into_iter().flatten(), count);
        for cover in combine_up(team, covers, key, merge).await?.iter().flatten() {
            tally.edges.add(cover.trials);
        }
    }

    let mut total = Tally::zeroed();
    for part in comm.replicate(vec![tally]).await? {
        let sums: &mut [u64] = bytemuck::cast_slice_mut(std::slice::from_mut(&mut total));
        for (sum, count) in sums.iter_mut().zip(bytemuck::cast_slice::<_, u64>(&[part])) {
            *sum += count;
        }
    }
    Ok(choose(&total, width, remaining, census) as u32)
}

/// For each node and trial, the bits of the weight below which the node would cover its edges.
struct Nearest {
    weights: Arc<Vec<AtomicU64>>,
    width: usize,
    /// Each node's greatest.
    farthest: Arc<Table<u64>>,
    /// The trials in which each node's cluster is sampled.
    sampled: Arc<Table<u64>>,
}

impl Nearest {
    async fn find(epoch: &Epoch, width: usize, word: impl Fn(&Cluster) -> u64) -> Result<Self> {
        let Epoch { team, mirrors, .. } = epoch;
        let nearest = Self {
            weights: team.common(|| memory::zeroed(epoch.ids.len() * width)),
            width,
            farthest: epoch.labels(),
            sampled: epoch.labels(),
        };
        for node in epoch.own.clone() {
            let word = word(&epoch.clusters.get(node));
            nearest.sampled.set(node, word);
            for (trial, weight) in nearest.of(node).iter().enumerate() {
                weight.set(if word >> trial & 1 == 1 { 0 } else { u64::MAX });
            }
        }
        team.wait().await?;
        for edge in warmed(&epoch.edges).flatten() {
            for (node, neighbour) in [(edge.a, edge.b), (edge.b, edge.a)] {
                for trial in bits(nearest.sampled.get(neighbour) & !nearest.sampled.get(node)) {
                    let least = &nearest.of(node)[trial];
                    if edge.weight.to_bits() < least.get() {
                        least.fetch_min(edge.weight.to_bits(), Relaxed);
                    }
                }
            }
        }
        team.wait().await?;
        let own = epoch.own.clone().flat_map(|node| nearest.of(node));
        let roots = mirrors.up(
            &team.comm,
            own.clone().map(Word::get).collect(),
            width,
            u64::min,
        );
        let agreed = mirrors.down(&team.comm, roots.await?, width).await?;
        own.zip(&agreed)
            .for_each(|(weight, &least)| weight.set(least));
        let farthest = agreed
            .chunks(width)
            .map(|row| row.iter().copied().fold(0, u64::max));
        nearest.farthest.write(epoch.own.clone(), farthest);
        team.wait().await.map(|()| nearest)
    }

    fn of(&self, node: u32) -> &[AtomicU64] {
        &self.weights[node as usize * self.width..][..self.width]
    }

    fn trials_where(&self, node: u32, holds: impl Fn(u64) -> bool) -> u64 {
        (self.of(node).iter()).rfold(0, |word, weight| word << 1 | u64::from(holds(weight.get())))
    }
}

/// [`fate`](crate::spanners::clusters::rule::decision::fate) for all trials at once.
fn for_each_cover(epoch: &Epoch, nearest: &Nearest, mut each: impl FnMut(Cover)) {
    for edge in warmed(&epoch.edges).flatten() {
        let weight = edge.weight.to_bits();
        let covers = |node: u32| match weight < nearest.farthest.get(node) {
            true => nearest.trials_where(node, |below| weight < below),
            false => 0,
        };
        let (mut lower, mut higher) = (edge.a, edge.b);
        if epoch.clusters.get(lower).id > epoch.clusters.get(higher).id {
            (lower, higher) = (higher, lower);
        }
        let by_lower = covers(lower);
        for (node, other, trials) in [
            (lower, higher, by_lower),
            (higher, lower, covers(higher) & !by_lower),
        ] {
            if trials != 0 {
                let node_and_cluster =
                    u64::from(epoch.ids.get(node)) << 32 | u64::from(epoch.clusters.get(other).id);
                each(Cover {
                    node_and_cluster,
                    trials,
                });
            }
        }
    }
}

/// Among the trials within both bounds, the one that promises the fewest edges in the end.
///
/// A trial exceeds the bound on clusters with probability at most 1/5 (Cantelli), and that on edges
/// with at most 1/2 (Markov). If all trials fail, the most promising is taken all the same.
fn choose(total: &Tally, trials: usize, remaining: &[Step], census: Census) -> usize {
    let (clusters, edges) = (&total.clusters.0[..trials], &total.edges.0[..trials]);
    let expected_clusters = total.expected as f64 * CHANCE_UNIT;
    let expected_edges = total.nodes as f64 / remaining[0].probability(census.vertices);
    let exceeds = |trial: usize| {
        clusters[trial] as f64 > expected_clusters + 2.0 * expected_clusters.sqrt()
            || edges[trial] as f64 > 2.0 * expected_edges
    };
    // Real graphs keep a fraction of what the analysis allows. Expect the same fraction later on.
    let fraction = edges.iter().sum::<u64>() as f64 / trials as f64 / expected_edges.max(1.0);
    let cost = |trial: usize| {
        let later = later_edges(
            total.nodes as f64,
            clusters[trial] as f64,
            remaining,
            census,
        );
        edges[trial] as f64 + fraction * later
    };
    let order = |&s: &usize, &t: &usize| {
        exceeds(s)
            .cmp(&exceeds(t))
            .then(cost(s).total_cmp(&cost(t)))
    };
    (0..trials).min_by(order).unwrap_or(0)
}

/// What the analysis allows the rounds after the first of `remaining`, if it leaves `clusters`.
fn later_edges(mut nodes: f64, mut clusters: f64, remaining: &[Step], census: Census) -> f64 {
    let mut edges = 0.0;
    for step in &remaining[1..] {
        if step.opens_epoch {
            nodes = clusters;
        }
        let p = step.probability(census.vertices);
        edges += nodes * clusters.min(1.0 / p);
        clusters *= p;
    }
    edges
}
