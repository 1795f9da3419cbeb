//! The records that flow between the stages.

use serde::{Deserialize, Serialize};

use crate::spanners::clusters::rule::decision::End;

/// An edge as seen from one of its nodes.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct Link<V, W> {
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
pub(super) struct LiveEdge<V, W> {
    pub node: V,
    pub link: Link<V, W>,
    /// Of the node and of its neighbour.
    pub clusters: [V; 2],
}

/// Those that join sort first, the lightest first.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) enum Move<V, W> {
    Joins {
        link: Link<V, W>,
        cluster: V,
    },
    /// Its cluster is sampled.
    Stays,
    /// No sampled cluster is next to it.
    Leaves,
}

/// What a node could do in a round. It does the least of them.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct Decision<V, W> {
    pub cluster: V,
    pub action: Move<V, W>,
}

impl<V: Clone, W: Ord> Decision<V, W> {
    pub fn next(&self) -> Option<&V> {
        match &self.action {
            Move::Stays => Some(&self.cluster),
            Move::Joins { cluster, .. } => Some(cluster),
            Move::Leaves => None,
        }
    }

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
pub(super) struct FarEnd<V> {
    cluster: V,
    next: V,
}

impl<V: Clone + Eq> FarEnd<V> {
    /// `None` if the end joins the cluster centred at `node`, as the edge then lies inside it.
    pub fn new(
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

/// A node and a cluster, with an edge from the one to the other that the node covers.
pub(super) type Cover<V, W> = ((V, V), Link<V, W>);

pub(super) fn between_singletons<V: Clone, W: Clone>(
    node: &V,
    link: &Link<V, W>,
) -> LiveEdge<V, W> {
    LiveEdge {
        node: node.clone(),
        link: link.clone(),
        clusters: [node.clone(), link.neighbour.clone()],
    }
}

/// What an edge offers its unsampled end, if its other end is sampled.
pub(super) fn offer<V: Clone, W: Copy>(
    edge: &LiveEdge<V, W>,
    sampled: impl Fn(&V) -> bool,
) -> Option<(V, Decision<V, W>)> {
    let [near, far] = &edge.clusters;
    let ((node, link), own, other) = match (sampled(near), sampled(far)) {
        (false, true) => ((edge.node.clone(), edge.link.clone()), near, far),
        (true, false) => (edge.link.reversed(&edge.node), far, near),
        _ => return None,
    };
    let (cluster, action) = (
        own.clone(),
        Move::Joins {
            link,
            cluster: other.clone(),
        },
    );
    Some((node, Decision { cluster, action }))
}

pub(super) fn cover<V: Clone, W: Copy>(edge: LiveEdge<V, W>, by_node: bool) -> Cover<V, W> {
    let [near, far] = edge.clusters;
    if by_node {
        return ((edge.node, far), edge.link);
    }
    let (neighbour, link) = edge.link.reversed(&edge.node);
    ((neighbour, near), link)
}
