//! Baswana–Sen inside one ball, with the coins and the rule of the batch engine.
//!
//! The path that spans an edge at the ball's centre stays within k of it, and what a vertex keeps
//! depends only on the edges of vertices within k − 1 of that vertex. So in a ball of radius 2k, the
//! vertices within k decide just as they would in the whole graph.

use std::cmp::Reverse;

use super::local_graph::{LocalGraph, Visit};
use super::setting::Setting;
use crate::spanners::clusters::rule::coins::Centre;
use crate::spanners::clusters::rule::decision::{End, Fate, Offer, fate};

/// Calls `keep` with the keys of each edge that a vertex within k of the centre keeps.
/// `visits` are those of the last search of `local`.
pub(super) fn baswana_sen(
    local: &LocalGraph,
    visits: &[Visit],
    setting: &Setting,
    mut keep: impl FnMut(u64, u64),
) {
    let keys: Vec<u64> = visits.iter().map(|visit| local.key(visit.vertex)).collect();
    let mut live: Vec<[usize; 2]> = Vec::new();
    for (a, visit) in visits
        .iter()
        .enumerate()
        .filter(|(_, visit)| visit.depth < setting.radius())
    {
        let neighbours = local
            .neighbours(visit.vertex)
            .iter()
            .map(|&vertex| local.visit_of(vertex));
        live.extend(neighbours.filter(|&b| a < b).map(|b| [a, b]));
    }
    let mut keep = |node: usize, neighbour: u64| {
        if u64::from(visits[node].depth) <= setting.k {
            keep(keys[node], neighbour);
        }
    };

    // Under uniform sampling a vertex's rank is its key.
    let mut clusters = keys.clone();
    for round in 0..setting.schedule.rounds() as usize {
        if live.is_empty() {
            return;
        }
        let is_sampled = |&key: &u64| setting.coins.sampled(0, round, Centre { degree: 0, key });
        let sampled: Vec<bool> = clusters.iter().map(is_sampled).collect();
        let mut offers: Vec<Option<Offer<(), u64>>> = vec![None; keys.len()];
        for &[a, b] in live.iter().filter(|&&[a, b]| sampled[a] != sampled[b]) {
            let (node, other) = if sampled[b] { (a, b) } else { (b, a) };
            let offer = Offer {
                weight: (),
                cluster: Reverse(clusters[other]),
                neighbour: keys[other],
            };
            offers[node] = Some(offers[node].map_or(offer, |least| least.min(offer)));
        }
        let end = |(node, offer): (usize, &Option<Offer<(), u64>>)| {
            offer.inspect(|offer| keep(node, offer.neighbour));
            let next = offer.map_or(clusters[node], |offer| offer.cluster.0);
            End {
                cluster: clusters[node],
                next,
                covers: !sampled[node] && offer.is_none(),
            }
        };
        let ends: Vec<End<u64>> = offers.iter().enumerate().map(end).collect();

        let mut covers: Vec<(usize, u64, u64)> = Vec::new();
        live.retain(|&[a, b]| {
            let fate = fate(&ends[a], &ends[b], |x, y| x < y);
            match fate {
                Fate::CoveredByFirst => covers.push((a, clusters[b], keys[b])),
                Fate::CoveredBySecond => covers.push((b, clusters[a], keys[a])),
                Fate::Live | Fate::Inside => {}
            }
            fate == Fate::Live
        });
        covers.sort_unstable();
        covers.dedup_by_key(|&mut (node, cluster, _)| (node, cluster));
        covers
            .into_iter()
            .for_each(|(node, _, neighbour)| keep(node, neighbour));
        clusters = ends.into_iter().map(|end| end.next).collect();
    }
}
