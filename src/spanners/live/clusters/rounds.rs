//! The rounds of the cluster algorithm, on the operators of [`in_place`](super::in_place).
//!
//! This is the dataflow of [`stage`](crate::spanners::clusters::differential::stage), which explains
//! it, and has the same output. It takes a graph that is simple already, and one batch at a time.

use differential_dataflow::AsCollection;
use differential_dataflow::collection::concatenate;
use timely::dataflow::operators::OkErr;

use super::in_place::{Records, join, lightest};
use crate::spanners::clusters::differential::record_rule::RecordRule;
use crate::spanners::clusters::differential::records::{
    Cover, Decision, Judged, LiveEdge, bridge, covered_edge, is_centre,
};
use crate::spanners::clusters::rule::schedule::Step;

/// The halves of a weight's bits. They order as it does, and need no padding beside 32-bit ids.
type PackedWeight = [u32; 2];
pub(super) type Packed = (u32, u32, PackedWeight);

type Live<'scope> = Records<'scope, LiveEdge<u32, PackedWeight>>;
type Covers<'scope> = Records<'scope, Cover<u32, PackedWeight>>;
type Decisions<'scope> = Records<'scope, (u32, Decision<u32, PackedWeight>)>;

/// The spanner of a graph that has no loops or parallel edges, and each of its `vertices` once.
pub(super) fn spanner<'scope>(
    vertices: Records<'scope, u32>,
    edges: Records<'scope, Packed>,
    rule: &RecordRule<u32>,
) -> Records<'scope, Packed> {
    let scope = edges.scope();
    let mut members = vertices.map(|vertex| (vertex, vertex));
    let mut live = edges.map(|(u, v, weight)| LiveEdge::between_singletons(u, v, weight));
    // The edges that this epoch has kept so far, and each earlier epoch's with its bridges.
    let (mut kept, mut earlier) = (Vec::new(), Vec::new());
    for step in rule.steps() {
        // While clusters are single nodes, no two covered edges compete.
        let lightest_covers = |covers: Covers<'scope>| match step.opens_epoch {
            true => covers.map(covered_edge),
            false => lightest(covers, rule).map(covered_edge),
        };
        if step.is_last() {
            let rule = rule.clone();
            kept.push(lightest_covers(live.map(move |edge| rule.last_cover(edge))));
            break;
        }
        let decisions = decide(members, live.clone(), step, rule);
        let covers;
        (live, covers) = judge(live, decisions.clone(), rule);
        members = decisions.clone().flat_map(Decision::membership);
        kept.push(decisions.flat_map(Decision::joining_edge));
        kept.push(lightest_covers(covers));
        if step.contracts {
            let bridges = lightest(live.map(bridge), rule);
            members = members.filter(is_centre);
            live = (bridges.clone())
                .map(|((u, v), bridge)| LiveEdge::between_singletons(u, v, bridge.link.weight));
            earlier.push((concatenate(scope, kept.drain(..)), bridges));
        }
    }
    let mut spanner = concatenate(scope, kept);
    for (kept, bridges) in earlier.into_iter().rev() {
        let pairs = spanner.map(|(u, v, _)| ((u, v), ()));
        spanner = join(pairs, bridges, |_, (), bridge| Some(bridge.edge())).concat(kept);
    }
    spanner
}

fn decide<'scope>(
    members: Records<'scope, (u32, u32)>,
    live: Live<'scope>,
    step: Step,
    rule: &RecordRule<u32>,
) -> Decisions<'scope> {
    let (for_edges, for_nodes) = (rule.clone(), rule.clone());
    let offers = live.flat_map(move |edge| for_edges.offer(step, &edge));
    let defaults = members.map(move |member| for_nodes.without_offer(step, member));
    lightest(offers.concat(defaults), rule)
}

fn judge<'scope>(
    live: Live<'scope>,
    decisions: Decisions<'scope>,
    rule: &RecordRule<u32>,
) -> (Live<'scope>, Covers<'scope>) {
    let (links, rule) = (live.map(|edge| (edge.node, edge.link)), rule.clone());
    let told = join(links, decisions.clone(), |node, link, decision| {
        decision.tell_neighbour(node, link)
    });
    let judged = join(told, decisions, move |node, told, decision| {
        rule.judge(node, told, decision)
    });
    let (live, covers) = judged.inner.ok_err(|(judged, time, diff)| match judged {
        Judged::Live(edge) => Ok((edge, time, diff)),
        Judged::Covered(cover) => Err((cover, time, diff)),
    });
    (
        live.container::<Vec<_>>().as_collection(),
        covers.container::<Vec<_>>().as_collection(),
    )
}
