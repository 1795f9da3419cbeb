//! The dataflow of section 5: in each round offer, decide and judge; between epochs, contract.

use std::cmp::Reverse;
use std::hash::Hash;

use differential_dataflow::collection::concatenate;
use differential_dataflow::lattice::Lattice;
use differential_dataflow::trace::implementations::{ValBuilder, ValSpine};
use differential_dataflow::{Data, ExchangeData, VecCollection};
use timely::progress::Timestamp;

use super::gauge::Gauge;
use super::operators::{Index, Records, count_ends, join, least, split};
use super::plan::Plan;
use super::records::{
    Cover, Decision, FarEnd, Link, LiveEdge, Move, News, between_singletons, cover, offer,
};
use super::referee::Referee;
use crate::graph::hash::mix;
use crate::graph::weight::{EdgeWeight, Weight};
use crate::spanners::clusters::rule::decision::{End, Fate, Offer, fate};
use crate::spanners::clusters::rule::schedule::Step;

/// An epoch's graph between two rounds.
struct Graph<'scope, T: Timestamp + Lattice, V: Data, W: Data> {
    live: Records<'scope, T, LiveEdge<V, W>>,
    /// The live edges by node, if they are indexed already.
    index: Option<Index<'scope, T, V, Link<V, W>>>,
    /// Each node with its cluster, with some positive multiplicity.
    members: Records<'scope, T, (V, V)>,
}

/// For each two clusters, the lightest edge between their nodes.
type Bridges<'scope, T, V, W> = Index<'scope, T, (V, V), (V, V, W)>;

pub(crate) struct Stages<'scope, T: Timestamp, V: 'static, W: 'static> {
    pub spanner: Records<'scope, T, (V, V, W)>,
    /// For each epoch, its nodes with their clusters at its end.
    pub members: Vec<Records<'scope, T, (V, V)>>,
}

/// Builds the dataflow, and collects the edges that its rounds keep.
pub(crate) struct Stage<'scope, T: Timestamp, V: 'static, W: 'static> {
    referee: Referee<V>,
    gauge: Option<Gauge>,
    /// By the rounds of the current epoch, as edges between its nodes.
    kept: Vec<Records<'scope, T, (V, V, W)>>,
}

impl<'scope, T: Timestamp + Lattice, V: ExchangeData + Hash, W: EdgeWeight> Stage<'scope, T, V, W> {
    pub fn new(referee: Referee<V>, gauge: Option<Gauge>) -> Self {
        Self {
            referee,
            gauge,
            kept: Vec::new(),
        }
    }

    pub fn run(self, edges: Records<'scope, T, (V, V, W)>) -> Stages<'scope, T, V, W> {
        let graph = self.simplify(edges);
        self.run_epochs(graph)
    }

    fn run_epochs(mut self, mut graph: Graph<'scope, T, V, W>) -> Stages<'scope, T, V, W> {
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
            kept.push(expand(spanner, bridges));
            spanner = concatenate(scope, kept);
        }
        Stages { spanner, members }
    }

    /// The input without its loops, and with the lightest edge of each pair alone.
    fn simplify(&self, edges: Records<'scope, T, (V, V, W)>) -> Graph<'scope, T, V, W> {
        // Filing each edge under its end of the lower degree keeps the groups small.
        let referee = self.referee.clone();
        let filed = edges.flat_map(move |(u, v, weight)| {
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
        let index = self.reduce(0, filed, |_, rows, links| {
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
            members: count_ends(ends, |ends| ends).map(|vertex| (vertex.clone(), vertex)),
        }
    }

    /// Counts the clusters and the live edges that a round begins with.
    fn measure(&self, step: Step, graph: &mut Graph<'scope, T, V, W>) {
        let Some(gauge) = &self.gauge else {
            return;
        };
        let centres = graph
            .members
            .clone()
            .filter(|(node, cluster)| node == cluster);
        let centres = centres.map(|(node, cluster)| (node, News::Member { cluster }));
        // One decision is made for a node, however often it is a member.
        let once = Self::new(self.referee.clone(), None).decide(step, centres);
        gauge.count(step.round, once.as_collection(|_, _| ()), |round| {
            &mut round.clusters
        });
        graph.live = gauge.count(step.round, graph.live.clone(), |round| {
            &mut round.live_edges
        });
    }

    fn round(&mut self, step: Step, graph: Graph<'scope, T, V, W>) -> Graph<'scope, T, V, W> {
        let (referee, indexed) = (self.referee.clone(), graph.index.is_some());
        let (links, offers) = split(graph.live, move |edge| {
            let offer = offer(&edge, |cluster| referee.sampled(step, cluster));
            ((!indexed).then_some((edge.node, edge.link)), offer)
        });
        let links = graph
            .index
            .unwrap_or_else(|| self.arrange(step.round, links));
        let members = graph
            .members
            .map(|(node, cluster)| (node, News::Member { cluster }));
        let decisions = self.decide(step, offers.concat(members));

        let (live, covers) = self.judge(step, links, decisions.clone());
        self.keep_lightest(step, covers);
        let moves = decisions.as_collection(|node, decision| (node.clone(), decision.clone()));
        let (members, joins) = split(moves, |(node, decision)| {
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
        news: Records<'scope, T, (V, News<V, W>)>,
    ) -> Index<'scope, T, V, Decision<V, W>> {
        let referee = self.referee.clone();
        self.reduce(step.round, news, move |_, news, decisions| {
            let Some(((News::Member { cluster }, _), offers)) = news.split_first() else {
                return;
            };
            let offers = offers.iter().filter_map(|(news, _)| match news {
                News::Offer { link, cluster } => Some((link, cluster)),
                News::Member { .. } => None,
            });
            let order = |&(link, cluster): &(&'_ Link<V, W>, &'_ V)| {
                let [cluster, neighbour] =
                    [cluster, &link.neighbour].map(|v| (referee.rank(v).0, v.clone()));
                Offer {
                    weight: link.weight,
                    cluster: Reverse(cluster),
                    neighbour,
                }
            };
            let action = match least(offers, |offer| offer.0.weight, order) {
                Some((link, cluster)) => Move::Joins {
                    link: link.clone(),
                    cluster: cluster.clone(),
                },
                None if referee.sampled(step, cluster) => Move::Stays,
                None => Move::Leaves,
            };
            decisions.push((
                Decision {
                    cluster: cluster.clone(),
                    action,
                },
                1,
            ));
        })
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
        links: Index<'scope, T, V, Link<V, W>>,
        decisions: Index<'scope, T, V, Decision<V, W>>,
    ) -> (
        Records<'scope, T, LiveEdge<V, W>>,
        Records<'scope, T, Cover<V, W>>,
    ) {
        let halfway = join(links, decisions.clone(), |node, link, decision| {
            let (neighbour, back) = link.reversed(node);
            FarEnd::new(decision.end(&link.weight), &neighbour).map(|far| (neighbour, (back, far)))
        });
        let referee = self.referee.clone();
        let judged = join(
            self.arrange(step.round, halfway),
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
        let covers = live.map(move |edge| {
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
            return self.keep(step, covers.map(|((node, _), link)| link.edge(&node)));
        }
        let referee = self.referee.clone();
        let lightest = self.reduce(step.round, covers, move |(node, _), links, kept| {
            let links = links.iter().map(|(link, _)| *link);
            let best = least(
                links,
                |link| link.weight,
                |link| referee.rank(&link.neighbour),
            );
            kept.extend(best.map(|link| (link.edge(node), 1)));
        });
        self.keep(step, lightest.as_collection(|_, edge| edge.clone()));
    }

    /// Clusters become nodes, and the lightest edge between each two stays live.
    fn contract(
        &self,
        step: Step,
        graph: Graph<'scope, T, V, W>,
    ) -> (Graph<'scope, T, V, W>, Bridges<'scope, T, V, W>) {
        let bridges = graph.live.map(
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
        let lightest = self.reduce(step.round, bridges, move |_, bridges, lightest| {
            let best = least(
                bridges.iter().map(|(bridge, _)| *bridge),
                |bridge| bridge.0.weight,
                |(link, node)| {
                    let (a, b) = (referee.rank(node), referee.rank(&link.neighbour));
                    (a.min(b), a.max(b))
                },
            );
            lightest.extend(best.map(|(link, node)| (link.edge(node), 1)));
        });
        let live = lightest
            .clone()
            .as_collection(|(near, far), &(_, _, weight)| {
                between_singletons(
                    near,
                    &Link {
                        weight,
                        neighbour: far.clone(),
                    },
                )
            });
        let members = graph.members.filter(|(node, cluster)| node == cluster);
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
        self.kept.push(match &self.gauge {
            Some(gauge) => gauge.count(step.round, edges, |round| &mut round.kept),
            None => edges,
        });
    }

    fn arrange<K: ExchangeData + Hash, D: ExchangeData>(
        &self,
        round: usize,
        records: Records<'scope, T, (K, D)>,
    ) -> Index<'scope, T, K, D> {
        match &self.gauge {
            Some(gauge) => gauge.route(round, records).arrange_by_key(),
            None => records.arrange_by_key(),
        }
    }

    /// Differential's `reduce`, with its result left indexed.
    fn reduce<K: ExchangeData + Hash, D: ExchangeData, E: Data>(
        &self,
        round: usize,
        records: Records<'scope, T, (K, D)>,
        logic: impl FnMut(&K, &[(&D, isize)], &mut Vec<(E, isize)>) + 'static,
    ) -> Index<'scope, T, K, E> {
        self.arrange(round, records)
            .reduce_abelian::<_, ValBuilder<_, _, _, _>, ValSpine<K, E, _, _>, _, _>(
                "Reduce",
                logic,
                |input, key, updates| {
                    input.clear();
                    input.extend(
                        updates
                            .drain(..)
                            .map(|(value, time, diff)| ((key.clone(), value), time, diff)),
                    );
                },
            )
    }
}

/// Puts for each edge between two clusters the edge between their nodes that it stands for.
fn expand<'scope, T: Timestamp + Lattice, V: ExchangeData + Hash, W: EdgeWeight>(
    edges: Records<'scope, T, (V, V, W)>,
    bridges: Bridges<'scope, T, V, W>,
) -> Records<'scope, T, (V, V, W)> {
    // In the form of a cover, these need no kind of index of their own to be compiled.
    let edges = edges.map(|(near, far, weight)| {
        (
            (near, far.clone()),
            Link {
                weight,
                neighbour: far,
            },
        )
    });
    join(edges.arrange_by_key(), bridges, |_, _, edge| {
        Some(edge.clone())
    })
}

/// The stage for keys that are joined by no loops or parallel edges. That spares it an index of all
/// edges, and a reduction at both ends of each one that changes.
pub(crate) fn spanner_of_simple_graph<'scope, T: Timestamp + Lattice>(
    vertices: VecCollection<'scope, T, u64>,
    edges: VecCollection<'scope, T, (u64, u64, Weight)>,
    plan: &Plan,
) -> VecCollection<'scope, T, (u64, u64, Weight)> {
    let graph = Graph {
        live: edges.map(|(node, neighbour, weight)| {
            between_singletons(&node, &Link { weight, neighbour })
        }),
        index: None,
        members: vertices.map(|vertex| (vertex, vertex)),
    };
    Stage::new(Referee::new(plan, |&key| key), None)
        .run_epochs(graph)
        .spanner
}
