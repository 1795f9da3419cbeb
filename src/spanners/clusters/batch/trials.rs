//! Choosing a round's coins from many (section 8 of the paper).
//!
//! Every cluster tosses up to 64 coins, held as the bits of one word. The workers count exactly how
//! many clusters and edges each trial would give, and all go on with the same one. The number of
//! exchanges does not depend on the number of trials.

use bytemuck::{Pod, Zeroable};

use super::epoch::{Cluster, Epoch};
use super::lightest::combine_up;
use crate::error::Result;
use crate::graph::buckets::{Buckets, warmed};
use crate::runtime::comm::Comm;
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
    comm: &Comm,
    epoch: &Epoch,
    coins: &Coins,
    trials: u32,
    remaining: &[Step],
    census: Census,
) -> Result<u32> {
    let step = remaining[0];
    let word = |c: &Cluster| {
        if c.exists() {
            coins.word(trials, step.round, c.centre)
        } else {
            0
        }
    };
    let words: Vec<u64> = epoch.clusters.iter().map(word).collect();
    let width = trials as usize;
    let nearest = epoch
        .mirrors
        .up(comm, nearest_sampled(epoch, &words, width), width, u64::min)
        .await?;
    let nearest = epoch.mirrors.down(comm, nearest, width).await?;

    let mut tally = Tally::zeroed();
    for (node, cluster) in epoch.clusters.iter().enumerate() {
        if epoch.primary[node] && cluster.exists() {
            tally.nodes += 1;
            let joins = |&weight: &u64| weight != u64::MAX;
            tally
                .edges
                .add(trials_where(&nearest[node * width..][..width], joins) & !words[node]);
        }
    }
    for cluster in epoch.own_clusters() {
        tally.clusters.add(word(cluster));
        tally.expected += (coins.chance(step.round, cluster.centre) / CHANCE_UNIT).ceil() as u64;
    }

    let (key, merge) = (
        |c: &Cover| c.node_and_cluster,
        |c: &mut Cover, d: &Cover| c.trials |= d.trials,
    );
    let mut covers = Buckets::new();
    for_each_cover(epoch, &nearest, width, |cover| match step.opens_epoch {
        true => tally.edges.add(cover.trials),
        false => covers.push_keyed(cover.node_and_cluster, cover),
    });
    if !step.opens_epoch {
        for cover in combine_up(
            comm,
            covers.combine(key, merge).into_iter().flatten(),
            key,
            merge,
        )
        .await?
        .iter()
        .flatten()
        {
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

fn trials_where(values: &[u64], holds: impl Fn(&u64) -> bool) -> u64 {
    values
        .iter()
        .rfold(0, |word, value| word << 1 | u64::from(holds(value)))
}

/// For each node and trial, the bits of the weight below which the node would cover its edges.
fn nearest_sampled(epoch: &Epoch, words: &[u64], width: usize) -> Vec<u64> {
    let start =
        |&word: &u64| (0..width).map(move |t| if word >> t & 1 == 1 { 0 } else { u64::MAX });
    let mut nearest: Vec<u64> = words.iter().flat_map(start).collect();
    for edge in warmed(&epoch.edges).flatten() {
        for (node, neighbour) in [
            (edge.a as usize, edge.b as usize),
            (edge.b as usize, edge.a as usize),
        ] {
            for trial in bits(words[neighbour] & !words[node]) {
                let least = &mut nearest[node * width + trial];
                *least = edge.weight.to_bits().min(*least);
            }
        }
    }
    nearest
}

/// [`crate::rule::fate`] for all trials at once.
fn for_each_cover(epoch: &Epoch, nearest: &[u64], width: usize, mut each: impl FnMut(Cover)) {
    let farthest: Vec<u64> = nearest
        .chunks(width)
        .map(|row| row.iter().copied().fold(0, u64::max))
        .collect();
    for edge in warmed(&epoch.edges).flatten() {
        let weight = edge.weight.to_bits();
        let covers = |node: usize| match weight < farthest[node] {
            true => trials_where(&nearest[node * width..][..width], |&below| weight < below),
            false => 0,
        };
        let (mut lower, mut higher) = (edge.a as usize, edge.b as usize);
        if epoch.clusters[lower].id > epoch.clusters[higher].id {
            (lower, higher) = (higher, lower);
        }
        let by_lower = covers(lower);
        for (node, other, trials) in [
            (lower, higher, by_lower),
            (higher, lower, covers(higher) & !by_lower),
        ] {
            if trials != 0 {
                let node_and_cluster =
                    u64::from(epoch.ids[node]) << 32 | u64::from(epoch.clusters[other].id);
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
