//! What a node does in a round, and what becomes of each edge.
//!
//! A node outside the sampled clusters takes its least [`Offer`]: it joins that cluster and keeps
//! that edge. It then *covers* its edges that are strictly lighter, or all of them if it had no
//! offer, by keeping the least of them to each cluster. Every edge that stays live at a node is
//! thus at least as heavy as the edge by which the node joined, which is what bounds the stretch.
//!
//! An edge's [`fate`] follows from its weight and the decisions at its two ends alone.

use std::cmp::Reverse;

/// An edge from a node to a cluster, for weights `W` and ranks `R`. The least is the best: the
/// lightest, then to the higher-ranked cluster, then to the lower-ranked neighbour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Offer<W, R> {
    pub weight: W,
    pub cluster: Reverse<R>,
    pub neighbour: R,
}

impl Offer<u64, u32> {
    /// The offer as one number with the same order, for loops that cannot afford branches.
    pub fn packed(self) -> u128 {
        u128::from(self.weight) << 64
            | u128::from(!self.cluster.0) << 32
            | u128::from(self.neighbour)
    }

    pub fn unpacked(bits: u128) -> Self {
        Self {
            weight: (bits >> 64) as u64,
            cluster: Reverse(!((bits >> 32) as u32)),
            neighbour: bits as u32,
        }
    }
}

/// One end of an edge, once its node has decided.
#[derive(Clone, Copy, Debug)]
pub(crate) struct End<C> {
    /// The node's cluster when the round began.
    pub cluster: C,
    /// Its cluster when the round ends. Of no account if it has none, as it then covers.
    pub next: C,
    /// The node is not sampled, and has no offer as light as this edge.
    pub covers: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fate {
    /// It goes on to the next round.
    Live,
    /// It lies inside a new cluster, whose tree spans it.
    Inside,
    /// The first end keeps it, or a better edge to the second end's cluster.
    CoveredByFirst,
    CoveredBySecond,
}

/// Where both ends would cover an edge, only the one in the lower-ranked cluster does.
#[inline]
pub(crate) fn fate<C: PartialEq>(
    first: &End<C>,
    second: &End<C>,
    ranks_below: impl FnOnce(&C, &C) -> bool,
) -> Fate {
    match (first.covers, second.covers) {
        (false, false) if first.next == second.next => Fate::Inside,
        (false, false) => Fate::Live,
        (true, true) if ranks_below(&first.cluster, &second.cluster) => Fate::CoveredByFirst,
        (true, false) => Fate::CoveredByFirst,
        (_, true) => Fate::CoveredBySecond,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn packing_keeps_the_order_of_offers() {
        let values = [0, 1, u32::MAX];
        let offers: Vec<Offer<u64, u32>> = (0..27)
            .map(|i| Offer {
                weight: u64::from(values[i % 3]) << 20,
                cluster: Reverse(values[i / 3 % 3]),
                neighbour: values[i / 9],
            })
            .collect();
        for x in &offers {
            assert_eq!(Offer::unpacked(x.packed()), *x);
            for y in &offers {
                assert_eq!(x.cmp(y), x.packed().cmp(&y.packed()));
            }
        }
    }
}
