//! The first half of a round: each node outside the sampled clusters joins the nearest one.

use std::cmp::Reverse;

use bytemuck::{Pod, Zeroable};
use prefetch_index::prefetch_index;

use super::epoch::{Cluster, Epoch, Id};
use crate::error::Result;
use crate::graph::buckets::{look_ahead, warmed};
use crate::graph::edge::{Edge, RowId};
use crate::runtime::comm::Comm;
use crate::spanners::clusters::rule::coins::Centre;
use crate::spanners::clusters::rule::decision::{End, Offer};
use crate::spanners::clusters::rule::schedule::Step;

/// What an edge needs to know of a node's decision.
#[derive(Clone, Copy)]
pub(super) struct Standing {
    /// The node covers the edges whose weight's bits are below this.
    covers_below: u64,
    pub cluster: Id,
    pub next: Id,
}

impl Standing {
    pub fn glance(&self) -> Glance {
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
#[derive(Clone, Copy)]
pub(super) struct Glance {
    /// The upper half of the bits, rounded up.
    covers_below: u32,
    pub next: Id,
}

impl Glance {
    /// True only if an edge's [`fate`](crate::rule::fate) is to stay live. It takes no branch.
    #[inline]
    pub fn surely_live(self, other: Self, weight: f64) -> bool {
        ((weight.to_bits() >> 32) as u32 >= self.covers_below.max(other.covers_below))
            & (self.next != other.next)
    }
}

/// A node's best offer so far, with the centre of the cluster that makes it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed(4))]
struct Bid {
    offer: u128,
    centre: Centre,
}

/// Packs an offer of a weight above every real one.
const NO_OFFER: u128 = u128::MAX;

/// Moves every node to its next cluster, and keeps the edges by which nodes join.
pub(super) async fn decide(
    comm: &Comm,
    epoch: &mut Epoch,
    step: Step,
    sampled: impl Fn(&Cluster) -> bool,
    kept: &mut Vec<RowId>,
) -> Result<Vec<Standing>> {
    if step.is_last() {
        let alone = |cluster: &Cluster| Standing {
            covers_below: u64::MAX,
            cluster: cluster.id,
            next: Id::MAX,
        };
        return Ok(epoch.clusters.iter().map(alone).collect());
    }
    let sampled: Vec<bool> = epoch.clusters.iter().map(sampled).collect();
    let (offers, routes) = least_offers(epoch, &sampled);
    let bid = |(&offer, route): (&u128, &Route)| Bid {
        offer,
        centre: epoch.clusters[route.neighbour as usize].centre,
    };
    let bids = offers.iter().zip(&routes).map(bid).collect();
    let winners = epoch
        .mirrors
        .agree(
            comm,
            bids,
            |x, y| if { y.offer } < { x.offer } { y } else { x },
        )
        .await?;

    let mut standings = Vec::with_capacity(winners.len());
    for (node, Bid { offer, centre }) in winners.into_iter().enumerate() {
        let cluster = &mut epoch.clusters[node];
        let (before, mut covers_below) = (cluster.id, 0);
        if !sampled[node] {
            let Offer {
                weight,
                cluster: Reverse(id),
                ..
            } = Offer::unpacked(offer);
            covers_below = weight;
            *cluster = if offer == NO_OFFER {
                Cluster::NONE
            } else {
                Cluster { id, centre }
            };
            if offer != NO_OFFER && offer == offers[node] {
                kept.push(routes[node].row);
            }
        }
        standings.push(Standing {
            covers_below,
            cluster: before,
            next: cluster.id,
        });
    }
    Ok(standings)
}

/// The edge behind an offer.
#[derive(Clone, Copy, Default)]
struct Route {
    neighbour: u32,
    row: RowId,
}

/// Each node's least offer among this worker's edges.
fn least_offers(epoch: &Epoch, sampled: &[bool]) -> (Vec<u128>, Vec<Route>) {
    let weightless = |(cluster, &neighbour): (&Cluster, &Id)| {
        Offer {
            weight: 0,
            cluster: Reverse(cluster.id),
            neighbour,
        }
        .packed() as u64
    };
    let tie_breaks: Vec<u64> = epoch
        .clusters
        .iter()
        .zip(&epoch.ids)
        .map(weightless)
        .collect();
    let mut offers = vec![NO_OFFER; sampled.len()];
    let mut routes = vec![Route::default(); sampled.len()];
    let mut crossing = [0u8; 256];
    for batch in warmed(&epoch.edges).flat_map(|chunk| chunk.chunks(256)) {
        // Whether an edge leaves the sample is a coin toss, so list those that do without a branch.
        let mut count = 0;
        for (i, edge) in batch.iter().enumerate() {
            look_ahead(batch, i);
            crossing[count % 256] = i as u8;
            count += usize::from(sampled[edge.a as usize] != sampled[edge.b as usize]);
        }
        for &i in &crossing[..count] {
            let Edge { a, b, .. } = batch[usize::from(i)];
            let neighbour = std::hint::select_unpredictable(sampled[a as usize], a, b);
            prefetch_index(&tie_breaks, neighbour as usize);
            prefetch_index(&offers, (a ^ b ^ neighbour) as usize);
        }
        for &i in &crossing[..count] {
            let Edge { a, b, weight, row } = batch[usize::from(i)];
            let neighbour = std::hint::select_unpredictable(sampled[a as usize], a, b);
            let node = (a ^ b ^ neighbour) as usize;
            let offer =
                u128::from(weight.to_bits()) << 64 | u128::from(tie_breaks[neighbour as usize]);
            if offer < offers[node] {
                offers[node] = offer;
                routes[node] = Route { neighbour, row };
            }
        }
    }
    (offers, routes)
}
