//! The spanner of a collection of edges (section 5 of the paper that `docs/paper.md` cites).
//!
//! **Guarantee.** At every timestamp, no distance in the output is more than the plan's stretch bound
//! times that in the input, and the output is what the batch engine keeps under the same plan. The
//! bound on its size assumes that the changes do not depend on the seed.
//!
//! **Cost.** A round has two joins and two reductions, and its arrangements are linear in the edges
//! that are still live. All edges of a node meet on one worker, which revisits them all when the
//! node's decision changes.
//!
//! Each node starts as a cluster of its own. In a round, some clusters are sampled, and each other
//! node [decides](decide) which of them to join. Edges are then [judged](judge) by the decisions at
//! their ends: an edge stays live, lies inside a cluster, or is *covered*. Of the edges that a node
//! covers to one cluster, it keeps the lightest and drops the rest. When an epoch's rounds are over, its clusters are [contracted](contract) to be the nodes
//! of the next.

use std::hash::Hash;

use differential_dataflow::collection::concatenate;
use differential_dataflow::lattice::Lattice;
use differential_dataflow::{ExchangeData, VecCollection};
use timely::progress::Timestamp;

use super::record_rule::{Ranked, RecordRule};
use super::records::{
    Bridge, Decision, Judged, KeyedBridge, LiveEdge, bridge, covered_edge, is_centre,
};
use crate::spanners::clusters::rule::schedule::Step;

/// The graph that is left between two rounds.
#[derive(Clone)]
pub(crate) struct Graph<'scope, T: Timestamp, V: 'static, W: 'static> {
    /// `(node, cluster)` for each node that is in a cluster. A cluster is named by its centre.
    pub members: VecCollection<'scope, T, (V, V)>,
    /// The edges that are neither kept nor dropped yet.
    pub live: VecCollection<'scope, T, LiveEdge<V, W>>,
}

/// The collections of one round, for callers that want more than the spanner.
pub(crate) struct RoundView<'scope, T: Timestamp, V: 'static, W: 'static> {
    pub step: Step,
    pub before: Graph<'scope, T, V, W>,
    /// As edges between the epoch's nodes.
    pub kept: VecCollection<'scope, T, (V, V, W)>,
    /// If the round ends an epoch, `(node, cluster)` for that epoch's clusters.
    pub final_members: Option<VecCollection<'scope, T, (V, V)>>,
}

/// From edges `(u, v, weight)` to those of their spanner. `inspect` is shown each round, as soon as its
/// operators have been added.
pub(crate) fn spanner<'scope, T, V, W>(
    edges: VecCollection<'scope, T, (V, V, W)>,
    rule: &RecordRule<V>,
    mut inspect: impl FnMut(RoundView<'scope, T, V, W>),
) -> VecCollection<'scope, T, (V, V, W)>
where
    T: Timestamp + Lattice,
    V: ExchangeData + Hash,
    W: ExchangeData + Copy,
{
    let scope = edges.scope();
    let mut graph = singletons(edges);
    // The edges that this epoch has kept so far, and each earlier epoch's with its bridges.
    let (mut kept, mut earlier) = (Vec::new(), Vec::new());
    for step in rule.steps() {
        let before = graph.clone();
        let covers = |edges| lightest(edges, rule).map(covered_edge);
        let new = if step.is_last() {
            let rule = rule.clone();
            covers(before.live.clone().map(move |edge| rule.last_cover(edge)))
        } else {
            let decisions = decide(graph.clone(), step, rule);
            let judged = judge(graph.live, decisions.clone(), rule);
            graph = Graph {
                members: decisions.clone().flat_map(Decision::membership),
                live: judged.clone().flat_map(Judged::live),
            };
            let joining_edges = decisions.flat_map(Decision::joining_edge);
            joining_edges.concat(covers(judged.flat_map(Judged::covered)))
        };
        kept.push(new.clone());
        let final_members = (step.contracts || step.is_last()).then(|| graph.members.clone());
        if step.contracts {
            let bridges = lightest(graph.live.map(bridge), rule);
            graph = contract(graph.members, bridges.clone());
            earlier.push((concatenate(scope, kept.drain(..)), bridges));
        }
        inspect(RoundView {
            step,
            before,
            kept: new,
            final_members,
        });
    }
    // An edge between two clusters stands for their bridge, which is an edge of the epoch before.
    let expand = |later: VecCollection<'scope, T, (V, V, W)>, (kept, bridges)| {
        (later.map(|(u, v, _)| ((u, v), ())))
            .join_map(bridges, |_, (), bridge: &Bridge<V, W>| bridge.edge())
            .concat(kept)
    };
    (earlier.into_iter().rev()).fold(concatenate(scope, kept), expand)
}

/// Drops loops and all but the lightest of parallel edges, and makes each vertex a cluster.
fn singletons<'scope, T, V, W>(edges: VecCollection<'scope, T, (V, V, W)>) -> Graph<'scope, T, V, W>
where
    T: Timestamp + Lattice,
    V: ExchangeData + Hash,
    W: ExchangeData + Copy,
{
    let simple = edges
        .filter(|(u, v, _)| u != v)
        .map(|(u, v, weight)| (if u < v { (u, v) } else { (v, u) }, weight))
        .reduce(|_, weights, lightest| {
            let present = weights.iter().find(|(_, count)| *count > 0);
            lightest.extend(present.map(|&(&weight, _)| (weight, 1)));
        });
    let vertices = simple.clone().flat_map(|((u, v), _)| [u, v]).distinct();
    Graph {
        members: vertices.map(|vertex| (vertex.clone(), vertex)),
        live: simple.map(|((u, v), weight)| LiveEdge::between_singletons(u, v, weight)),
    }
}

/// A node outside the sampled clusters joins one by its lightest edge to any, or leaves if it has none.
fn decide<'scope, T, V, W>(
    graph: Graph<'scope, T, V, W>,
    step: Step,
    rule: &RecordRule<V>,
) -> VecCollection<'scope, T, (V, Decision<V, W>)>
where
    T: Timestamp + Lattice,
    V: ExchangeData + Hash,
    W: ExchangeData + Copy,
{
    let (for_edges, for_nodes) = (rule.clone(), rule.clone());
    let offers = (graph.live).flat_map(move |edge| for_edges.offer(step, &edge));
    let defaults = (graph.members).map(move |member| for_nodes.without_offer(step, member));
    lightest(offers.concat(defaults), rule)
}

/// Joins each edge with the decision at one end and then at the other, which settles its fate.
fn judge<'scope, T, V, W>(
    live: VecCollection<'scope, T, LiveEdge<V, W>>,
    decisions: VecCollection<'scope, T, (V, Decision<V, W>)>,
    rule: &RecordRule<V>,
) -> VecCollection<'scope, T, Judged<V, W>>
where
    T: Timestamp + Lattice,
    V: ExchangeData + Hash,
    W: ExchangeData + Copy,
{
    let (decisions, rule) = (decisions.arrange_by_key(), rule.clone());
    live.map(|edge| (edge.node, edge.link))
        .join_core(decisions.clone(), |node, link, decision| {
            decision.tell_neighbour(node, link)
        })
        .join_core(decisions, move |node, told, decision| {
            rule.judge(node, told, decision)
        })
}

/// Clusters become nodes, and the bridge between each two becomes their edge.
fn contract<'scope, T, V, W>(
    members: VecCollection<'scope, T, (V, V)>,
    bridges: VecCollection<'scope, T, KeyedBridge<V, W>>,
) -> Graph<'scope, T, V, W>
where
    T: Timestamp,
    V: ExchangeData,
    W: ExchangeData + Copy,
{
    Graph {
        members: members.filter(is_centre),
        live: bridges
            .map(|((u, v), bridge)| LiveEdge::between_singletons(u, v, bridge.link.weight)),
    }
}

/// Each key's lightest record. Ties go by the plan's ranks, so that every engine breaks them alike.
fn lightest<'scope, T, K, D, V>(
    records: VecCollection<'scope, T, (K, D)>,
    rule: &RecordRule<V>,
) -> VecCollection<'scope, T, (K, D)>
where
    T: Timestamp + Lattice,
    K: ExchangeData + Hash,
    D: ExchangeData + Ranked<V>,
    V: Clone + 'static,
{
    let rule = rule.clone();
    records.reduce(move |_, sorted, lightest| {
        let weight = sorted[0].0.weight();
        let ties = sorted.iter().take_while(|(tie, _)| tie.weight() == weight);
        let best = ties.map(|&(tie, _)| tie).min_by_key(|tie| tie.rank(&rule));
        lightest.extend(best.map(|record| (record.clone(), 1)));
    })
}
