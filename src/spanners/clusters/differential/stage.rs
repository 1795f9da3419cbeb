//! The dataflow of section 5: in each round offer, decide and judge; between epochs, contract.

use std::cmp::Reverse;
use std::hash::Hash;

use differential_dataflow::ExchangeData;
use differential_dataflow::collection::concatenate;
use differential_dataflow::lattice::Lattice;
use timely::progress::Timestamp;

use super::operators::{Records, count_ends, filter_map, map, split};
use super::records::{
    Cover, Decision, FarEnd, Link, LiveEdge, Move, between_singletons, cover, offer,
};
use super::referee::Referee;
use super::tables::{Arrangements, Tables};
use crate::graph::hash::mix;
use crate::spanners::clusters::rule::decision::{End, Fate, Offer, fate};
use crate::spanners::clusters::rule::schedule::Step;

/// An epoch's graph between two rounds.
struct Graph<
    'scope,
    T: Timestamp,
    V: ExchangeData + Hash,
    W: ExchangeData + Copy,
    S: Tables<'scope, T>,
> {
    live: Records<'scope, T, LiveEdge<V, W>>,
    /// The live edges by node, if they are in a table already.
    index: Option<S::Table<V, Link<V, W>>>,
    /// Each node with its cluster, with some positive multiplicity.
    members: Records<'scope, T, (V, V)>,
}

/// For each two clusters, the lightest edge between their nodes.
type Bridges<'scope, T, V, W, S> = <S as Tables<'scope, T>>::Table<(V, V), (Link<V, W>, V)>;

pub(crate) struct Stages<'scope, T: Timestamp, V: 'static, W: 'static> {
    pub spanner: Records<'scope, T, (V, V, W)>,
    /// For each epoch, its nodes with their clusters at its end.
    pub members: Vec<Records<'scope, T, (V, V)>>,
}

/// Builds the dataflow, and collects the edges that its rounds keep.
pub(crate) struct Stage<'scope, T: Timestamp, V: 'static, W: 'static, S> {
    referee: Referee<V>,
    tables: S,
    /// By the rounds of the current epoch, as edges between its nodes.
    kept: Vec<Records<'scope, T, (V, V, W)>>,
}

impl<'scope, T: Timestamp + Lattice, V: ExchangeData + Hash, W: ExchangeData + Copy>
    Stage<'scope, T, V, W, Arrangements>
{
    pub fn run(self, edges: Records<'scope, T, (V, V, W)>) -> Stages<'scope, T, V, W> {
        let graph = self.simplify(edges);
        self.run_epochs(graph)
    }

    /// The input without its loops, and with the lightest edge of each pair alone.
    fn simplify(
        &self,
        edges: Records<'scope, T, (V, V, W)>,
    ) -> Graph<'scope, T, V, W, Arrangements> {
        // Filing each edge under its end of the lower degree keeps the groups small.
        let referee = self.referee.clone();
        let filed = filter_map(edges, move |(u, v, weight)| {
            let size = |vertex| {
                let centre = referee.centre(vertex);
                (centre.degree, mix(centre.key), vertex)
            };
            match size(&u).cmp(&size(&v)) {
                std::cmp::Ordering::Less => Some((u, (v, weight))),
                std::cmp::Ordering::Equal => None,
                std::cmp::Ordering::Greater => Some((v, (u, weight))),
            }
        });
        let index = Arrangements::reduce(filed, |_, rows, links| {
            for parallel in rows.chunk_by(|x, y| x.0.0 == y.0.0) {
                if let Some(((neighbour, weight), _)) =
                    parallel.iter().find(|(_, count)| *count > 0)
                {
                    links.push((
                        Link {
                            weight: *weight,
                            neighbour: neighbour.clone(),
                        },
                        1,
                    ));
                }
            }
        });
        let ends = index
            .clone()
            .as_collection(|node, link| [node.clone(), link.neighbour.clone()]);
        Graph {
            live: index.clone().as_collection(between_singletons),
            index: Some(index),
            members: map(count_ends(ends, |ends| ends), |vertex| {
                (vertex.clone(), vertex)
            }),
        }
    }
}

impl<'scope, T, V, W, S> Stage<'scope, T, V, W, S>
where
    T: Timestamp + Lattice,
    V: ExchangeData + Hash,
    W: ExchangeData + Copy,
    S: Tables<'scope, T>,
{
    pub fn new(referee: Referee<V>, tables: S) -> Self {
        Self {
            referee,
            tables,
            kept: Vec::new(),
        }
    }

    /// The spanner of a graph that has no loops or parallel edges, and each of its `vertices` once.
    pub fn run_on_simple(
        self,
        vertices: Records<'scope, T, V>,
        edges: Records<'scope, T, (V, V, W)>,
    ) -> Records<'scope, T, (V, V, W)> {
        let graph = Graph {
            live: map(edges, |(node, neighbour, weight)| {
                between_singletons(&node, &Link { weight, neighbour })
            }),
            index: None,
            members: map(vertices, |vertex| (vertex.clone(), vertex)),
        };
        self.run_epochs(graph).spanner
    }

    fn run_epochs(mut self, mut graph: Graph<'scope, T, V, W, S>) -> Stages<'scope, T, V, W> {
        let scope = graph.live.scope();
        let steps = self.referee.plan.schedule().steps();
        let (mut members, mut earlier) = (Vec::new(), Vec::new());
        for step in steps {
            self.measure(step, &mut graph);
            if step.is_last() {
                members.push(graph.members);
                self.cover_all(step, graph.live);
                break;
            }
            graph = self.round(step, graph);
            if step.contracts {
                members.push(graph.members.clone());
                let bridges;
                (graph, bridges) = self.contract(step, graph);
                earlier.push((std::mem::take(&mut self.kept), bridges));
            }
        }
        let mut spanner = concatenate(scope, self.kept);
        for (mut kept, bridges) in earlier.into_iter().rev() {
            kept.push(Self::expand(spanner, bridges));
            spanner = concatenate(scope, kept);
        }
        Stages { spanner, members }
    }

    /// Counts the clusters and the live edges that a round begins with.
    fn measure(&self, step: Step, graph: &mut Graph<'scope, T, V, W, S>) {
        let Some(gauge) = self.tables.gauge() else {
            return;
        };
        let clusters = centres(graph.members.clone());
        gauge.count(step.round, clusters, |round| &mut round.clusters);
        graph.live = gauge.count(step.round, graph.live.clone(), |round| {
            &mut round.live_edges
        });
    }

    fn round(&mut self, step: Step, graph: Graph<'scope, T, V, W, S>) -> Graph<'scope, T, V, W, S> {
        let (referee, indexed) = (self.referee.clone(), graph.index.is_some());
        let (links, offers) = split(graph.live, move |edge| {
            let offer = offer(&edge, |cluster| referee.sampled(step, cluster));
            ((!indexed).then_some((edge.node, edge.link)), offer)
        });
        let links = graph
            .index
            .unwrap_or_else(|| self.tables.table(step.round, links));
        let decisions = self.decide(step, graph.members, offers);

        let (live, covers) = self.judge(step, links, decisions.clone());
        self.keep_lightest(step, covers);
        let (members, joins) = split(S::records(decisions), |(node, decision)| {
            let joined = match &decision.action {
                Move::Joins { link, .. } => Some(link.edge(&node)),
                Move::Stays | Move::Leaves => None,
            };
            (decision.next().map(|next| (node, next.clone())), joined)
        });
        self.keep(step, joins);
        Graph {
            live,
            index: None,
            members,
        }
    }

    /// Each node outside the sampled clusters takes its least offer.
    fn decide(
        &self,
        step: Step,
        members: Records<'scope, T, (V, V)>,
        offers: Records<'scope, T, (V, Decision<V, W>)>,
    ) -> S::Table<V, Decision<V, W>> {
        let referee = self.referee.clone();
        let otherwise = map(members, move |(node, cluster)| {
            let action = match referee.sampled(step, &cluster) {
                true => Move::Stays,
                false => Move::Leaves,
            };
            (node, Decision { cluster, action })
        });
        let weight = |decision: &Decision<V, W>| match &decision.action {
            Move::Joins { link, .. } => Ok(link.weight),
            Move::Stays | Move::Leaves => Err(()),
        };
        let referee = self.referee.clone();
        let rank = move |decision: &Decision<V, W>| match &decision.action {
            Move::Joins { link, cluster } => Some(Offer {
                weight: link.weight,
                cluster: Reverse(referee.rank(cluster)),
                neighbour: referee.rank(&link.neighbour),
            }),
            Move::Stays | Move::Leaves => None,
        };
        (self.tables).least(step.round, offers.concat(otherwise), weight, rank)
    }

    /// Tells each edge the decisions at its ends, and returns those that stay live and those that
    /// are covered.
    #[expect(
        clippy::type_complexity,
        reason = "two collections, each of a named record"
    )]
    fn judge(
        &self,
        step: Step,
        links: S::Table<V, Link<V, W>>,
        decisions: S::Table<V, Decision<V, W>>,
    ) -> (
        Records<'scope, T, LiveEdge<V, W>>,
        Records<'scope, T, Cover<V, W>>,
    ) {
        let halfway = S::join(links, decisions.clone(), |node, link, decision| {
            let (neighbour, back) = link.reversed(node);
            FarEnd::new(decision.end(&link.weight), &neighbour).map(|far| (neighbour, (back, far)))
        });
        let referee = self.referee.clone();
        let judged = S::join(
            self.tables.table(step.round, halfway),
            decisions,
            move |node, (link, far), decision| {
                let (near, far) = (decision.end(&link.weight), far.seen_from(node));
                let edge = |clusters| LiveEdge {
                    node: node.clone(),
                    link: link.clone(),
                    clusters,
                };
                match fate(&near, &far, |x, y| referee.rank(x) < referee.rank(y)) {
                    Fate::Inside => None,
                    Fate::Live => Some(Ok(edge([near.next, far.next]))),
                    Fate::CoveredByFirst => {
                        Some(Err(cover(edge([near.cluster, far.cluster]), true)))
                    }
                    Fate::CoveredBySecond => {
                        Some(Err(cover(edge([near.cluster, far.cluster]), false)))
                    }
                }
            },
        );
        split(judged, |judged| match judged {
            Ok(live) => (Some(live), None),
            Err(covered) => (None, Some(covered)),
        })
    }

    /// The last round: no cluster is sampled, so both ends would cover every edge.
    fn cover_all(&mut self, step: Step, live: Records<'scope, T, LiveEdge<V, W>>) {
        let referee = self.referee.clone();
        let covers = map(live, move |edge| {
            let [near, far] = edge.clusters.each_ref().map(|cluster| End {
                cluster,
                next: cluster,
                covers: true,
            });
            let fate = fate(&near, &far, |x, y| referee.rank(*x) < referee.rank(*y));
            cover(edge, fate == Fate::CoveredByFirst)
        });
        self.keep_lightest(step, covers);
    }

    /// Keeps each node's lightest covered edge to each cluster.
    fn keep_lightest(&mut self, step: Step, covers: Records<'scope, T, Cover<V, W>>) {
        // While clusters are single nodes, no two edges compete.
        if step.opens_epoch {
            return self.keep(step, map(covers, |((node, _), link)| link.edge(&node)));
        }
        let referee = self.referee.clone();
        let rank = move |link: &Link<V, W>| referee.rank(&link.neighbour);
        let lightest = (self.tables).least(step.round, covers, |link| link.weight, rank);
        self.keep(
            step,
            map(S::records(lightest), |((node, _), link)| link.edge(&node)),
        );
    }

    /// Clusters become nodes, and the lightest edge between each two stays live.
    #[expect(
        clippy::type_complexity,
        reason = "two named types, of many parameters"
    )]
    fn contract(
        &self,
        step: Step,
        graph: Graph<'scope, T, V, W, S>,
    ) -> (Graph<'scope, T, V, W, S>, Bridges<'scope, T, V, W, S>) {
        let bridges = map(
            graph.live,
            |LiveEdge {
                 node,
                 link,
                 clusters: [near, far],
             }| {
                (
                    if near < far { (near, far) } else { (far, near) },
                    (link, node),
                )
            },
        );
        let referee = self.referee.clone();
        let rank = move |(link, node): &(Link<V, W>, V)| {
            let mut ranks = [node, &link.neighbour].map(|end| referee.rank(end));
            ranks.sort_unstable();
            ranks
        };
        let lightest = (self.tables).least(step.round, bridges, |(link, _)| link.weight, rank);
        let live = map(
            S::records(lightest.clone()),
            |((near, neighbour), (Link { weight, .. }, _))| {
                between_singletons(&near, &Link { weight, neighbour })
            },
        );
        let members = centres(graph.members);
        (
            Graph {
                live,
                index: None,
                members,
            },
            lightest,
        )
    }

    fn keep(&mut self, step: Step, edges: Records<'scope, T, (V, V, W)>) {
        self.kept.push(match self.tables.gauge() {
            Some(gauge) => gauge.count(step.round, edges, |round| &mut round.kept),
            None => edges,
        });
    }

    /// Puts for each edge between two clusters the edge between their nodes that it stands for.
    fn expand(
        edges: Records<'scope, T, (V, V, W)>,
        bridges: Bridges<'scope, T, V, W, S>,
    ) -> Records<'scope, T, (V, V, W)> {
        // In the form of a cover, these need no kind of table of their own to be compiled.
        let edges = map(edges, |(near, neighbour, weight)| {
            ((near, neighbour.clone()), Link { weight, neighbour })
        });
        S::join(
            S::default().table(0, edges),
            bridges,
            |_, _, (link, node)| Some(link.edge(node)),
        )
    }
}

/// The members that are their own clusters' centres.
fn centres<'scope, T: Timestamp, V: Eq + 'static>(
    members: Records<'scope, T, (V, V)>,
) -> Records<'scope, T, (V, V)> {
    filter_map(members, |(node, cluster)| {
        (node == cluster).then_some((node, cluster))
    })
}
