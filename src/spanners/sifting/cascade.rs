//! Layers of labels that drop edges without a search, and the choice of when to paint more.
//!
//! A layer costs about as much as one search of the whole network. New ones are painted once the
//! searches that they would have saved come to more than that. How many they save is learnt from
//! the last of their kind, so a graph pays little for a kind that does not suit it.

use std::cmp::Reverse;
use std::sync::Arc;

use super::limits::Limits;
use crate::error::Result;
use crate::graph::edge::Edge;
use crate::paths::adjacency::shared::{SharedNetwork, View};
use crate::paths::layer::{Label, balls, drop_nearly_spanned, drop_spanned, over_trees};
use crate::paths::trees::Trees;
use crate::runtime::team::Team;

/// The radii that balls take in turn, as parts of the limit.
const RADII: [f64; 4] = [0.6, 0.75, 0.5, 0.9];
/// The part of the edges that a kind of layer is expected to drop before it is tried, and at least.
const FIRST_YIELD: f64 = 0.5;
const LEAST_YIELD: f64 = 0.04;
/// A layer serves later batches too, and so saves this many times what it does on its first.
const FUTURE: f64 = 2.0;
/// What a layer costs for each vertex and arc, in units of search work.
pub(crate) const LAYER_COST: f64 = 1.5;
/// What it costs to hold an edge against a layer, in units of search work.
const LOOKUP: f64 = 0.7;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Hub,
    Balls,
}

/// What more layers of one kind promise.
struct Prospect {
    kind: Kind,
    /// The part that the last ones dropped of the spanned edges that all others had let through.
    dropped: f64,
    /// The search work on edges that were dropped since then.
    missed: f64,
    painted: usize,
}

struct Layer {
    kind: Kind,
    labels: Arc<Vec<Label>>,
    back: u32,
    /// This worker's edges that came to it lately, and those that it dropped.
    seen: usize,
    dropped: usize,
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

pub(crate) struct Cascade {
    /// Those that drop the most come first.
    layers: Vec<Layer>,
    most_layers: usize,
    prospects: [Prospect; 2],
    /// What all layers so far have cost.
    pub work: f64,
}

impl Layer {
    fn sift(&mut self, edges: &mut Vec<Edge>, limits: Limits) {
        let before = edges.len();
        drop_spanned((&self.labels, self.back), edges, |edge| {
            limits.surely(edge.weight)
        });
        self.seen += before;
        self.dropped += before - edges.len();
    }
}

impl Canvas<'_> {
    fn paint(&self, view: &View<'_>, kind: Kind, turn: usize) -> Vec<Label> {
        match (kind, self.trees) {
            (Kind::Hub, Some(trees)) => over_trees(view, trees, turn),
            (Kind::Hub, None) => balls(view, f64::INFINITY, turn),
            (Kind::Balls, _) => balls(view, RADII[turn % RADII.len()] * self.limit, turn),
        }
    }
}

impl Cascade {
    /// The layers will never take much more memory than the graph's edges do.
    pub fn new(vertices: usize, edges: u64) -> Self {
        Self {
            layers: Vec::new(),
            most_layers: (2 * edges / vertices.max(1) as u64).clamp(4, 64) as usize,
            prospects: [Kind::Hub, Kind::Balls].map(|kind| Prospect {
                kind,
                dropped: FIRST_YIELD,
                missed: 0.0,
                painted: 0,
            }),
            work: 0.0,
        }
    }

    pub fn layers(&self) -> usize {
        self.layers.len()
    }

    /// Removes the edges that some layer shows to be within their limit. A few thousand at a time
    /// stay in cache.
    pub fn sift(&mut self, edges: &mut Vec<Edge>, limits: Limits) {
        self.layers
            .iter_mut()
            .for_each(|layer| layer.sift(edges, limits));
    }

    /// How many of `edges` [`Self::sift`] would leave. This is not held for or against any layer.
    pub fn count_open(&self, mut edges: Vec<Edge>, limits: Limits) -> usize {
        for layer in &self.layers {
            drop_spanned((&layer.labels, layer.back), &mut edges, |edge| {
                limits.surely(edge.weight)
            });
        }
        edges.len()
    }

    /// Given what [`Self::sift`] left of a batch, paints the layers that are worth it and sifts
    /// with them too. Returns the number of all workers' edges that are still open.
    pub async fn deepen(
        &mut self,
        team: &Team,
        canvas: &Canvas<'_>,
        edges: &mut Vec<Edge>,
        limits: Limits,
    ) -> Result<u64> {
        // No forest tells how a vertex will join a directed spanner, so its labels go stale sooner.
        let is_directed_hub = |layer: &&Layer| layer.kind == Kind::Hub && layer.back > 0;
        for layer in self.layers.iter().filter(is_directed_hub).take(2) {
            drop_nearly_spanned(&layer.labels, &canvas.network.read(), edges, |edge| {
                limits.surely(edge.weight)
            });
        }
        let last = |kind: Kind| {
            let layer = self.layers.iter().rfind(|layer| layer.kind == kind);
            layer.map_or([0; 2], |layer| [layer.seen as u64, layer.dropped as u64])
        };
        let ([a, b], [c, d]) = (last(Kind::Hub), last(Kind::Balls));
        let [mut open, lasts @ ..] = team.comm.sum([edges.len() as u64, a, b, c, d]).await?;
        // Layers drop more as the limits grow. A new one should do as well as the last in line.
        for (prospect, last) in self.prospects.iter_mut().zip(lasts.chunks(2)) {
            prospect.dropped = prospect.dropped.max(last[1] as f64 / (last[0] + 64) as f64);
        }
        self.retire(canvas.saving);
        while open > 0 {
            let ahead = FUTURE * open as f64 * canvas.spanned * canvas.saving;
            let gain = |prospect: &Prospect| prospect.dropped * (prospect.missed + ahead);
            let best = usize::from(gain(&self.prospects[1]) > gain(&self.prospects[0]));
            let Prospect { kind, painted, .. } = self.prospects[best];
            // Two layers take a team the time of one. More at once would often be wasted.
            let worth = gain(&self.prospects[best]) / (canvas.cost + LOOKUP * open as f64);
            let count = (worth as usize / 4)
                .max(2)
                .min(team.least_size())
                .min(self.most_layers / 2);
            if worth < count as f64 {
                break;
            }
            let paint = |i: usize| canvas.paint(&canvas.network.read(), kind, painted + i);
            self.layers.truncate(self.most_layers - count);
            for labels in team.divide(count, paint).await? {
                let mut layer = Layer {
                    kind,
                    back: (labels.len() - canvas.network.vertices()) as u32,
                    labels,
                    seen: 0,
                    dropped: 0,
                };
                layer.sift(edges, limits);
                self.layers.insert(
                    0,
                    Layer {
                        seen: 0,
                        dropped: 0,
                        ..layer
                    },
                );
            }
            let before = open;
            [open] = team.comm.sum([edges.len() as u64]).await?;
            let spanned = open as f64 * canvas.spanned;
            let left = (spanned + 1.0) / (spanned + 1.0 + (before - open) as f64);
            self.work += count as f64 * canvas.cost;
            self.prospects[1 - best].missed *= left;
            self.prospects[best] = Prospect {
                kind,
                dropped: (1.0 - left).max(LEAST_YIELD),
                missed: 0.0,
                painted: painted + count,
            };
            if left > (1.0 - LEAST_YIELD).powi(count as i32) {
                break;
            }
        }
        Ok(open)
    }

    /// Takes note of all workers' search work on edges that were then dropped.
    pub fn missed(&mut self, work: f64) {
        self.prospects
            .iter_mut()
            .for_each(|prospect| prospect.missed += work);
    }

    /// Puts the layers in order, and lets go of those that cost more than they save.
    fn retire(&mut self, saving: f64) {
        self.layers
            .retain(|layer| (layer.dropped + 4) as f64 * saving >= layer.seen as f64 * LOOKUP);
        self.layers
            .sort_by_cached_key(|layer| Reverse(layer.dropped));
        for layer in &mut self.layers {
            (layer.seen, layer.dropped) = (layer.seen / 2, layer.dropped / 2);
        }
    }
}
