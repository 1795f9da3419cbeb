//! The cluster algorithm's rule under one plan, as functions of single records.
//!
//! [`decision`](crate::spanners::clusters::rule::decision) states the rule. A dataflow supplies the
//! joins and the reductions, and calls these on what they bring together.

use std::cmp::Reverse;
use std::rc::Rc;

use super::plan::Plan;
use super::records::{Bridge, Cover, Decision, Judged, Link, LiveEdge, Move, Told};
use crate::spanners::clusters::rule::coins::{Centre, Rank};
use crate::spanners::clusters::rule::decision::{End, Fate, Offer, fate};
use crate::spanners::clusters::rule::schedule::Step;

#[derive(Clone)]
pub(crate) struct RecordRule<V> {
    plan: Rc<Plan>,
    /// The 64 bits of a vertex that its coins are drawn from.
    key_of: Rc<dyn Fn(&V) -> u64>,
}

impl<V: Clone + Ord> RecordRule<V> {
    pub fn new(plan: &Plan, key_of: impl Fn(&V) -> u64 + 'static) -> Self {
        Self {
            plan: Rc::new(plan.clone()),
            key_of: Rc::new(key_of),
        }
    }

    pub fn steps(&self) -> Vec<Step> {
        self.plan.schedule().steps()
    }

    fn centre(&self, vertex: &V) -> Centre {
        self.plan.centre((self.key_of)(vertex))
    }

    fn is_sampled(&self, step: Step, cluster: &V) -> bool {
        // There is only one trial, number 0.
        (self.plan.coins()).sampled(0, step.round, self.centre(cluster))
    }

    /// The vertex itself tells apart the rare two whose keys collide.
    fn rank(&self, vertex: &V) -> (Rank, V) {
        (self.plan.coins().rank(self.centre(vertex)), vertex.clone())
    }

    /// If just one end of an edge is in a sampled cluster, the other end may join it by that edge.
    pub fn offer<W: Copy>(&self, step: Step, edge: &LiveEdge<V, W>) -> Option<(V, Decision<V, W>)> {
        let [near, far] = &edge.clusters;
        let ((node, link), own, other) = match [near, far].map(|c| self.is_sampled(step, c)) {
            [false, true] => ((edge.node.clone(), edge.link.clone()), near, far),
            [true, false] => (edge.link.reversed(&edge.node), far, near),
            _ => return None,
        };
        let (cluster, joined) = (own.clone(), other.clone());
        let action = Move::Joins { link, joined };
        Some((node, Decision { cluster, action }))
    }

    /// What a node does unless it has an [offer](Self::offer).
    pub fn without_offer<W>(&self, step: Step, (node, cluster): (V, V)) -> (V, Decision<V, W>) {
        let action = match self.is_sampled(step, &cluster) {
            true => Move::Stays,
            false => Move::Leaves,
        };
        (node, Decision { cluster, action })
    }

    /// The fate of an edge at `node`, given its decision and what the other end has told it. `None` if
    /// the edge is dropped, as it lies inside a cluster.
    pub fn judge<W: Copy + Ord>(
        &self,
        node: &V,
        (link, far): &Told<V, W>,
        decision: &Decision<V, W>,
    ) -> Option<Judged<V, W>> {
        let (near, far) = (decision.end(&link.weight), far.seen_from(node));
        let edge = |clusters| LiveEdge {
            node: node.clone(),
            link: link.clone(),
            clusters,
        };
        match fate(&near, &far, |x, y| self.rank(x) < self.rank(y)) {
            Fate::Inside => None,
            Fate::Live => Some(Judged::Live(edge([near.next, far.next]))),
            covered => Some(Judged::Covered(
                edge([near.cluster, far.cluster]).cover(covered == Fate::CoveredByFirst),
            )),
        }
    }

    /// In the last round no cluster is sampled, so both ends of each edge are ready to cover it.
    pub fn last_cover<W: Copy>(&self, edge: LiveEdge<V, W>) -> Cover<V, W> {
        let [near, far] = edge.clusters.each_ref().map(|cluster| End {
            cluster,
            next: cluster,
            covers: true,
        });
        let fate = fate(&near, &far, |x, y| self.rank(x) < self.rank(y));
        edge.cover(fate == Fate::CoveredByFirst)
    }
}

/// A record that competes with others of its key: the least weight wins, and then the least rank, which
/// costs more to work out. The records' own order must agree with that of their weights.
pub(crate) trait Ranked<V> {
    type Weight: Ord;
    type Rank: Ord;

    fn weight(&self) -> Self::Weight;
    fn rank(&self, rule: &RecordRule<V>) -> Self::Rank;
}

impl<V: Clone + Ord, W: Copy + Ord> Ranked<V> for Decision<V, W> {
    /// `Err` is heavier than any weight, so every offer beats having none.
    type Weight = Result<W, ()>;
    type Rank = Option<Offer<W, (Rank, V)>>;

    fn weight(&self) -> Self::Weight {
        match &self.action {
            Move::Joins { link, .. } => Ok(link.weight),
            Move::Stays | Move::Leaves => Err(()),
        }
    }

    fn rank(&self, rule: &RecordRule<V>) -> Self::Rank {
        match &self.action {
            Move::Joins { link, joined } => Some(Offer {
                weight: link.weight,
                // Among equal weights, the cluster of the highest rank is joined.
                cluster: Reverse(rule.rank(joined)),
                neighbour: rule.rank(&link.neighbour),
            }),
            Move::Stays | Move::Leaves => None,
        }
    }
}

impl<V: Clone + Ord, W: Copy + Ord> Ranked<V> for Link<V, W> {
    type Weight = W;
    type Rank = (Rank, V);

    fn weight(&self) -> W {
        self.weight
    }

    fn rank(&self, rule: &RecordRule<V>) -> Self::Rank {
        rule.rank(&self.neighbour)
    }
}

impl<V: Clone + Ord, W: Copy + Ord> Ranked<V> for Bridge<V, W> {
    type Weight = W;
    type Rank = [(Rank, V); 2];

    fn weight(&self) -> W {
        self.link.weight
    }

    fn rank(&self, rule: &RecordRule<V>) -> Self::Rank {
        let mut ranks = [&self.node, &self.link.neighbour].map(|end| rule.rank(end));
        ranks.sort_unstable();
        ranks
    }
}
