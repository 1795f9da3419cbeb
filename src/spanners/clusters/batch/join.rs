//! The first half of a round: each node outside the sampled clusters joins the nearest one.

use std::cmp::Reverse;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use prefetch_index::prefetch_index;

use super::epoch::{Cluster, Epoch, Id};
use crate::error::Result;
use crate::graph::buckets::{look_ahead, warmed};
use crate::graph::edge::{RawEdge, RowId};
use crate::graph::kept_rows::KeptRows;
use crate::runtime::memory;
use crate::runtime::monitor::checkpoint;
use crate::runtime::table::{Table, Table8, Table32, Word, raise};
use crate::spanners::clusters::rule::coins::Centre;
use crate::spanners::clusters::rule::decision::{End, Offer};
use crate::spanners::clusters::rule::schedule::Step;

/// The decisions of a team's nodes.
pub(super) struct Standings {
    pub full: Arc<Table<Standing>>,
    pub glances: Arc<Table<Glance>>,
    /// Each one's cluster when the round began.
    pub clusters: Arc<Table32>,
}

/// What an edge needs to know of a node's decision.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Standing {
    /// The node covers the edges whose weight's bits are below this.
    covers_below: u64,
    pub cluster: Id,
    pub next: Id,
}

impl Standing {
    fn glance(&self) -> Glance {
        Glance {
            covers_below: self.covers_below.div_ceil(1 << 32).min(u32::MAX.into()) as u32,
            next: self.next,
        }
    }

    #[inline]
    pub fn end(&self, weight: f64) -> End<Id> {
        End {
            cluster: self.cluster,
            next: self.next,
            covers: weight.to_bits() < self.covers_below,
        }
    }
}

/// Half of a [`Standing`], so that twice as many stay in cache. It is enough for most edges.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Glance {
    /// The upper half of the bits, rounded up.
    covers_below: u32,
    pub next: Id,
}

impl Glance {
    /// True only if an edge's [`fate`](crate::spanners::clusters::rule::decision::fate) is to stay live. It takes no branch.
    #[inline]
    pub fn surely_live(self, other: Self, weight: f64) -> bool {
        ((weight.to_bits() >> 32) as u32 >= self.covers_below.max(other.covers_below))
            & (self.next != other.next)
    }
}

/// A node's best offer so far, with the centre of the cluster that makes it.
///
/// The offer's two words are inverted, so that the best is the greatest and zeros are none. No
/// processor compares 128 bits atomically, so workers settle the weights first and then the ties.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Bid {
    words: [u64; 2],
    centre: Centre,
    padding: u32,
}

impl Bid {
    fn offer(&self) -> Option<Offer<u64, Id>> {
        let [weight, tie_break] = self.words.map(|word| u128::from(!word));
        (self.words[0] != 0).then(|| Offer::unpacked(weight << 64 | tie_break))
    }
}

/// An edge by which a node may join a neighbour's cluster.
#[derive(Clone, Copy)]
struct Hope {
    node: u32,
    neighbour: u32,
    row: RowId,
}

impl Hope {
    /// Whether `bid` is this edge's. No other edge of its node leads to its neighbour.
    #[inline]
    fn made(&self, bid: &Bid, ids: &Table32) -> bool {
        bid.offer()
            .is_some_and(|offer| offer.neighbour == ids.get(self.neighbour))
    }
}

/// Moves every node to its next cluster, and keeps the edges by which nodes join.
pub(super) async fn decide(
    epoch: &Epoch,
    step: Step,
    is_sampled: impl Fn(&Cluster) -> bool,
    kept: &mut KeptRows,
) -> Result<Standings> {
    let full: Arc<Table<Standing>> = epoch.labels();
    if step.is_last() {
        let alone = |node: u32| Standing {
            covers_below: u64::MAX,
            cluster: epoch.clusters.get(node).id,
            next: Id::MAX,
        };
        full.write(epoch.own.clone(), epoch.own.clone().map(alone));
    } else {
        join(epoch, is_sampled, &full, kept).await?;
    }
    let (glances, clusters): (Arc<Table<Glance>>, Arc<Table32>) = (epoch.labels(), epoch.labels());
    for node in epoch.own.clone() {
        let standing = full.get(node);
        glances.set(node, standing.glance());
        clusters.set(node, standing.cluster);
    }
    epoch.team.wait().await?;
    Ok(Standings {
        full,
        glances,
        clusters,
    })
}

/// Has this worker's own nodes take their best offers, and writes their `standings`.
async fn join(
    epoch: &Epoch,
    is_sampled: impl Fn(&Cluster) -> bool,
    standings: &Table<Standing>,
    kept: &mut KeptRows,
) -> Result<()> {
    let Epoch { team, clusters, .. } = epoch;
    let sampled: Arc<Table8> = epoch.labels();
    for node in epoch.own.clone() {
        sampled.set(node, is_sampled(&clusters.get(node)).into());
    }
    team.wait().await?;
    let (bids, hopes) = best_bids(epoch, &sampled).await?;
    let has_won = |hope: &Hope| team.teams() == 1 || hope.made(&bids.get(hope.node), &epoch.ids);
    for hope in hopes.into_iter().filter(has_won) {
        let offer = bids
            .get(hope.node)
            .offer()
            .expect("a winner has made an offer");
        kept.push(hope.row, f64::from_bits(offer.weight));
    }

    for node in epoch.own.clone() {
        let (before, bid) = (clusters.get(node), bids.get(node));
        let (covers_below, next) = match bid.offer() {
            _ if sampled.get(node) == 1 => (0, before),
            None => (u64::MAX, Cluster::NONE),
            Some(offer) => {
                let (id, centre) = (offer.cluster.0, bid.centre);
                (offer.weight, Cluster { id, centre })
            }
        };
        clusters.set(node, next);
        let standing = Standing {
            covers_below,
            cluster: before.id,
            next: next.id,
        };
        standings.set(node, standing);
    }
    Ok(())
}

/// The best bid in the whole graph for each of the team's nodes, and those of this worker's edges that
/// are the best in its team.
async fn best_bids(epoch: &Epoch, sampled: &Table8) -> Result<(Arc<Table<Bid>>, Vec<Hope>)> {
    let (team, bids) = (&epoch.team, epoch.labels::<Bid, _>());
    let light = lightest_offers(epoch, sampled, &bids);
    team.wait().await?;
    let mut hopes = break_ties(epoch, light, sampled, &bids);
    team.wait().await?;
    let mut winners = 0;
    for i in 0..hopes.len() {
        if let Some(soon) = hopes.get(i + 16) {
            bids.prefetch(soon.node);
            epoch.clusters.prefetch(soon.neighbour);
            epoch.ids.prefetch(soon.neighbour);
        }
        let (hope, bid) = (hopes[i], bids.get(hopes[i].node));
        if hope.made(&bid, &epoch.ids) {
            let centre = epoch.clusters.get(hope.neighbour).centre;
            bids.set(hope.node, Bid { centre, ..bid });
            hopes[winners] = hope;
            winners += 1;
        }
    }
    hopes.truncate(winners);
    team.wait().await?;
    if team.teams() > 1 {
        let better = |x: Bid, y: Bid| if y.words > x.words { y } else { x };
        (epoch.mirrors)
            .agree(&team.comm, (&bids, epoch.own.clone()), better)
            .await?;
        team.wait().await?;
    }
    Ok((bids, hopes))
}

/// The lookups that are asked of the cache before any is used.
const BATCH: usize = 256;

/// An edge that leaves the sample, as its end outside and its end within.
#[inline(always)]
fn oriented(edge: &RawEdge, sampled: &Table8) -> (u32, u32) {
    let neighbour = std::hint::select_unpredictable(sampled.get(edge.a) == 1, edge.a, edge.b);
    (edge.a ^ edge.b ^ neighbour, neighbour)
}

/// Bids the weight of each edge that leaves the sample. Returns those that were not beaten at once.
fn lightest_offers<'a>(epoch: &'a Epoch, sampled: &Table8, bids: &Table<Bid>) -> Vec<&'a RawEdge> {
    let mut light = Vec::new();
    let mut crossing = [0u8; BATCH];
    for batch in warmed(&epoch.edges).flat_map(|chunk| chunk.chunks(BATCH)) {
        // Whether an edge leaves the sample is a coin toss, so list those that do without a branch.
        let mut count = 0;
        for (i, edge) in batch.iter().enumerate() {
            look_ahead(batch, i);
            crossing[count % BATCH] = i as u8;
            count += usize::from(sampled.get(edge.a) != sampled.get(edge.b));
        }
        let crossing = crossing[..count].iter().map(|&i| &batch[usize::from(i)]);
        (crossing.clone()).for_each(|edge| bids.prefetch(oriented(edge, sampled).0));
        for edge in crossing {
            let (node, neighbour) = oriented(edge, sampled);
            let (words, weight) = (bids.words(node), !edge.weight.to_bits());
            if !raise(&words[0], weight) {
                continue;
            }
            // Weights that tie mostly fit in half a word. The centre's place is still free, and holds
            // such a weight with its cluster, from any offer that was made: not always the best.
            if weight as u32 == u32::MAX {
                let brief = weight >> 32 << 32 | u64::from(epoch.clusters.get(neighbour).id);
                if brief < words[2].get() {
                    continue;
                }
                words[2].set(brief);
            }
            memory::push(&mut light, edge);
        }
    }
    light
}

/// Bids the ranks of those `light` edges whose weight has won. Returns those not beaten at once.
fn break_ties(
    epoch: &Epoch,
    mut light: Vec<&RawEdge>,
    sampled: &Table8,
    bids: &Table<Bid>,
) -> Vec<Hope> {
    let mut hopes = Vec::new();
    let mut lightest = Vec::new();
    while !light.is_empty() {
        checkpoint();
        let left = light.len().saturating_sub(BATCH);
        let batch = &light[left..];
        batch
            .iter()
            .for_each(|edge| prefetch_index(std::slice::from_ref(*edge), 0));
        batch
            .iter()
            .for_each(|edge| bids.prefetch(oriented(edge, sampled).0));
        for &edge in batch {
            let (node, neighbour) = oriented(edge, sampled);
            if bids.get(node).words[0] == !edge.weight.to_bits() {
                epoch.clusters.prefetch(neighbour);
                epoch.ids.prefetch(neighbour);
                lightest.push((node, neighbour, edge));
            }
        }
        for (node, neighbour, edge) in lightest.drain(..) {
            let offer = Offer {
                weight: edge.weight.to_bits(),
                cluster: Reverse(epoch.clusters.get(neighbour).id),
                neighbour: epoch.ids.get(neighbour),
            };
            if raise(&bids.words(node)[1], !(offer.packed() as u64)) {
                memory::push(
                    &mut hopes,
                    Hope {
                        node,
                        neighbour,
                        row: edge.row,
                    },
                );
            }
        }
        // The hopes take its place.
        light.truncate(left);
        if left < light.capacity() / 4 * 3 {
            light.shrink_to_fit();
        }
    }
    hopes
}
