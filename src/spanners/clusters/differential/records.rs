//! The records that flow through the rounds.

use serde::{Deserialize, Serialize};

use crate::spanners::clusters::rule::decision::End;

/// An edge as seen from one of its nodes.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Link<V, W> {
    pub weight: W,
    pub neighbour: V,
}

impl<V: Clone, W: Copy> Link<V, W> {
    /// The same edge as seen from its neighbour, given the node that it is seen from.
    pub fn reversed(&self, node: &V) -> (V, Self) {
        (
            self.neighbour.clone(),
            Self {
                weight: self.weight,
                neighbour: node.clone(),
            },
        )
    }

    /// Its ends, the smaller first, and its weight.
    pub fn edge(&self, node: &V) -> (V, V, W)
    where
        V: Ord,
    {
        let (u, v) = (node.min(&self.neighbour), node.max(&self.neighbour));
        (u.clone(), v.clone(), self.weight)
    }
}

/// An edge between nodes of two different clusters.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct LiveEdge<V, W> {
    pub node: V,
    pub link: Link<V, W>,
    /// Of the node and of its neighbour.
    pub clusters: [V; 2],
}

impl<V: Clone, W: Copy> LiveEdge<V, W> {
    /// An edge whose ends are each a cluster of their own.
    pub fn between_singletons(node: V, neighbour: V, weight: W) -> Self {
        Self {
            clusters: [node.clone(), neighbour.clone()],
            node,
            link: Link { weight, neighbour },
        }
    }

    /// The edge as covered by its node, or else by its neighbour.
    pub fn cover(self, by_node: bool) -> Cover<V, W> {
        let [near, far] = self.clusters;
        if by_node {
            return ((self.node, far), self.link);
        }
        let (neighbour, link) = self.link.reversed(&self.node);
        ((neighbour, near), link)
    }
}

/// Those that join sort first, the lightest first.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Move<V, W> {
    Joins {
        link: Link<V, W>,
        joined: V,
    },
    /// Its cluster is sampled.
    Stays,
    /// No sampled cluster is next to it.
    Leaves,
}

/// What a node could do in a round. It does the least of them.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Decision<V, W> {
    /// The node's cluster when the round began.
    pub cluster: V,
    pub action: Move<V, W>,
}

impl<V: Clone + Ord, W: Copy + Ord> Decision<V, W> {
    /// A node with its cluster after the round, if it has one.
    pub fn membership((node, decision): (V, Self)) -> Option<(V, V)> {
        Some((node, decision.next()?.clone()))
    }

    /// The edge by which a node joins a cluster, which is kept.
    pub fn joining_edge((node, decision): (V, Self)) -> Option<(V, V, W)> {
        match decision.action {
            Move::Joins { link, .. } => Some(link.edge(&node)),
            Move::Stays | Move::Leaves => None,
        }
    }

    /// Turns an edge at `node` round, and sends this decision along. `None` if the edge is dropped.
    pub fn tell_neighbour(&self, node: &V, link: &Link<V, W>) -> Option<(V, Told<V, W>)> {
        let (neighbour, back) = link.reversed(node);
        FarEnd::new(self.end(&link.weight), &neighbour).map(|far| (neighbour, (back, far)))
    }

    fn next(&self) -> Option<&V> {
        match &self.action {
            Move::Stays => Some(&self.cluster),
            Move::Joins { joined, .. } => Some(joined),
            Move::Leaves => None,
        }
    }

    /// The node as one end of an edge of this weight.
    pub fn end(&self, weight: &W) -> End<V> {
        let covers = match &self.action {
            Move::Stays => false,
            Move::Joins { link, .. } => *weight < link.weight,
            Move::Leaves => true,
        };
        End {
            cluster: self.cluster.clone(),
            next: self.next().unwrap_or(&self.cluster).clone(),
            covers,
        }
    }
}

/// An [`End`] on its way to the edge's other node. There is one for each live edge in each round,
/// so it does without a flag: an end that covers has no use for `next`, and puts that node there.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct FarEnd<V> {
    cluster: V,
    next: V,
}

impl<V: Clone + Eq> FarEnd<V> {
    /// `None` if the end joins the cluster centred at `node`, as the edge then lies inside it.
    fn new(
        End {
            cluster,
            next,
            covers,
        }: End<V>,
        node: &V,
    ) -> Option<Self> {
        match covers {
            true => Some(Self {
                cluster,
                next: node.clone(),
            }),
            false => (next != *node).then_some(Self { cluster, next }),
        }
    }

    pub fn seen_from(&self, node: &V) -> End<V> {
        End {
            cluster: self.cluster.clone(),
            next: self.next.clone(),
            covers: self.next == *node,
        }
    }
}

/// An edge as its second node sees it, with the first one's decision.
pub(crate) type Told<V, W> = (Link<V, W>, FarEnd<V>);

/// A node and a cluster, with an edge from the one to the other that the node covers. Of those with one
/// node and cluster, the lightest is kept and spans the others.
pub(crate) type Cover<V, W> = ((V, V), Link<V, W>);

pub(crate) fn covered_edge<V: Clone + Ord, W: Copy>(((node, _), link): Cover<V, W>) -> (V, V, W) {
    link.edge(&node)
}

/// An edge that a round did not drop outright.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Judged<V, W> {
    Live(LiveEdge<V, W>),
    Covered(Cover<V, W>),
}

impl<V, W> Judged<V, W> {
    pub fn live(self) -> Option<LiveEdge<V, W>> {
        match self {
            Self::Live(edge) => Some(edge),
            Self::Covered(_) => None,
        }
    }

    pub fn covered(self) -> Option<Cover<V, W>> {
        match self {
            Self::Live(_) => None,
            Self::Covered(cover) => Some(cover),
        }
    }
}

/// An edge between nodes of two clusters, which may stand for all such edges once they are contracted.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Bridge<V, W> {
    pub link: Link<V, W>,
    pub node: V,
}

impl<V: Clone + Ord, W: Copy> Bridge<V, W> {
    pub fn edge(&self) -> (V, V, W) {
        self.link.edge(&self.node)
    }
}

/// A bridge after its two clusters, the smaller first.
pub(crate) type KeyedBridge<V, W> = ((V, V), Bridge<V, W>);

pub(crate) fn bridge<V: Ord, W>(edge: LiveEdge<V, W>) -> KeyedBridge<V, W> {
    let ([near, far], link, node) = (edge.clusters, edge.link, edge.node);
    let clusters = if near < far { (near, far) } else { (far, near) };
    (clusters, Bridge { link, node })
}

pub(crate) fn is_centre<V: Eq>((node, cluster): &(V, V)) -> bool {
    node == cluster
}
