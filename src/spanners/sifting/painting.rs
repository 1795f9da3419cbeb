//! The kinds of layers, and how each is painted and read.

use super::limits::Limits;
use crate::graph::edge::Edge;
use crate::paths::adjacency::arcs::Adjacency;
use crate::paths::adjacency::shared::SharedNetwork;
use crate::paths::layer::{Label, balls, drop_spanned, over_trees};
use crate::paths::panel::{LANES, Panel};
use crate::paths::trees::Trees;

/// The radii that balls take in turn, as parts of the limit.
const RADII: [f64; 4] = [0.6, 0.75, 0.5, 0.9];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Hub,
    Balls,
    Panel,
}

pub(crate) const KINDS: [Kind; 3] = [Kind::Hub, Kind::Balls, Kind::Panel];

impl Kind {
    /// The bytes of a layer for each vertex.
    pub(super) fn width(self) -> usize {
        match self {
            Self::Hub | Self::Balls => size_of::<Label>(),
            Self::Panel => LANES,
        }
    }

    /// A factor on the cost of painting a layer, and of looking an edge up in it.
    pub(super) fn cost(self) -> f64 {
        match self {
            Self::Hub | Self::Balls => 1.0,
            Self::Panel => 3.0,
        }
    }
}

pub(super) enum Painting {
    /// With the place at which those for the way to a centre begin.
    Labels(Vec<Label>, u32),
    Panel(Panel),
}

impl Painting {
    /// Removes the edges that it shows to be within their limit.
    pub fn drop_spanned(&self, edges: &mut Vec<Edge>, limits: Limits) {
        let limit = |edge: &Edge| limits.surely(edge.weight);
        match self {
            Self::Labels(labels, back) => drop_spanned((labels, *back), edges, limit),
            Self::Panel(panel) => panel.drop_spanned(edges, limit),
        }
    }
}

/// What layers are painted on, and what that is worth.
pub(crate) struct Canvas<'a> {
    pub network: &'a SharedNetwork,
    /// The whole minimum spanning forest, if the network is greedy's undirected spanner so far.
    pub trees: Option<&'a Trees>,
    /// The limit of the next edge.
    pub limit: f64,
    /// The search work that one layer costs, and that one dropped edge saves.
    pub cost: f64,
    pub saving: f64,
    /// The part of the open edges that a search would drop.
    pub spanned: f64,
}

impl Canvas<'_> {
    /// Each `turn` gives another layer.
    pub(super) fn paint(&self, kind: Kind, turn: usize) -> Painting {
        let view = &self.network.read();
        let labels = match (kind, self.trees) {
            (Kind::Hub, Some(trees)) => over_trees(view, trees, turn),
            (Kind::Hub, None) => balls(view, f64::INFINITY, turn),
            (Kind::Balls, _) => balls(view, RADII[turn % RADII.len()] * self.limit, turn),
            (Kind::Panel, _) => return Painting::Panel(Panel::of(view, self.limit, turn)),
        };
        Painting::Labels(labels, view.back())
    }
}
