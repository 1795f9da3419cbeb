//! Layers of labels that drop edges without a search, and the choice of when to paint more.
//!
//! A layer costs about as much as one search of the whole network. New ones are painted once the
//! searches that they would have saved come to more than that. How many they save is learnt from
//! the last of their kind, so a graph pays little for a kind that does not suit it.

use std::cmp::Reverse;
use std::sync::Arc;

use super::limits::Limits;
use super::painting::{Canvas, KINDS, Kind, Painting};
use crate::error::Result;
use crate::graph::edge::Edge;
use crate::paths::layer::drop_nearly_spanned;
use crate::runtime::team::Team;

/// The part of the edges that a kind of layer is expected to drop before it is tried, and at least.
const FIRST_YIELD: f64 = 0.5;
const LEAST_YIELD: f64 = 0.04;
/// A layer serves later batches too, and so saves this many times what it does on its first.
const FUTURE: f64 = 2.0;
/// What a layer costs for each vertex and arc, in units of search work.
pub(crate) const LAYER_COST: f64 = 1.5;
/// What it costs to hold an edge against a layer, in units of search work.
const LOOKUP: f64 = 0.7;
/// A kind is painted only if there is room for so many layers of it.
const FEWEST: usize = 4;
/// The most bytes that layers take for each edge of the graph, and for each vertex.
const ROOM: [usize; 2] = [16, 512];
/// A panel is expected to drop as much as this many hubs.
const PANEL_YIELD: f64 = 24.0;

/// What more layers of one kind promise.
struct Prospect {
    kind: Kind,
    /// The part that each of the last ones dropped of the spanned edges that all others had let through.
    dropped: f64,
    /// The search work on edges that were dropped since then.
    missed: f64,
    painted: usize,
}

struct Layer {
    kind: Kind,
    painting: Arc<Painting>,
    /// This worker's edges that came to it lately, and those that it dropped.
    seen: usize,
    dropped: usize,
}

pub(crate) struct Cascade {
    /// Those that drop the most come first.
    layers: Vec<Layer>,
    /// The bytes that all layers may take for each vertex.
    room: usize,
    /// Of the kinds that may be painted.
    prospects: Vec<Prospect>,
    /// What all layers so far have cost.
    pub work: f64,
}

impl Layer {
    fn sift(&mut self, edges: &mut Vec<Edge>, limits: Limits) {
        let before = edges.len();
        self.painting.drop_spanned(edges, limits);
        self.seen += before;
        self.dropped += before - edges.len();
    }
}

impl Cascade {
    /// The layers will never take much more memory than the graph's edges do. There is always room
    /// for the first of the `kinds`.
    pub fn new(vertices: usize, edges: u64, kinds: &[Kind]) -> Self {
        let room =
            (ROOM[0] * edges as usize / vertices.max(1)).clamp(FEWEST * kinds[0].width(), ROOM[1]);
        let prospect = |&kind: &Kind| Prospect {
            kind,
            dropped: match kind {
                Kind::Panel if kinds.contains(&Kind::Hub) => 0.0,
                _ => FIRST_YIELD,
            },
            missed: 0.0,
            painted: 0,
        };
        Self {
            layers: Vec::new(),
            room,
            prospects: kinds
                .iter()
                .filter(|kind| FEWEST * kind.width() <= room)
                .map(prospect)
                .collect(),
            work: 0.0,
        }
    }

    /// The size of all layers, in labels for each vertex.
    pub fn depth(&self) -> usize {
        self.layers
            .iter()
            .map(|layer| layer.kind.width() / Kind::Hub.width())
            .sum()
    }

    /// Removes the edges that some layer shows to be within their limit. A few thousand at a time
    /// stay in cache.
    pub fn sift(&mut self, edges: &mut Vec<Edge>, limits: Limits) {
        self.layers
            .iter_mut()
            .for_each(|layer| layer.sift(edges, limits));
    }

    /// As [`Self::sift`], but this is not held for or against any layer.
    pub fn rehearse(&self, edges: &mut Vec<Edge>, limits: Limits) {
        for layer in &self.layers {
            layer.painting.drop_spanned(edges, limits);
        }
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
        let directed_hubs = self
            .layers
            .iter()
            .filter_map(|layer| match &*layer.painting {
                Painting::Labels(labels, 1..) if layer.kind == Kind::Hub => Some(labels),
                _ => None,
            });
        for labels in directed_hubs.take(2) {
            drop_nearly_spanned(labels, &canvas.network.read(), edges, |edge| {
                limits.surely(edge.weight)
            });
        }
        let last = |kind: Kind| {
            let layer = self.layers.iter().rfind(|layer| layer.kind == kind);
            layer.map_or([0; 2], |layer| [layer.seen as u64, layer.dropped as u64])
        };
        let [[a, b], [c, d], [e, f]] = KINDS.map(last);
        let [mut open, lasts @ ..] = team
            .comm
            .sum([edges.len() as u64, a, b, c, d, e, f])
            .await?;
        // Layers drop more as the limits grow. A new one should do as well as the last in line.
        for (kind, last) in KINDS.into_iter().zip(lasts.chunks(2)) {
            self.expect(kind, last[1] as f64 / (last[0] + 64) as f64);
        }
        self.retire(canvas.saving);
        while open > 0 {
            let ahead = FUTURE * open as f64 * canvas.spanned * canvas.saving;
            let worth = |prospect: &Prospect| {
                let cost = prospect.kind.cost() * (canvas.cost + LOOKUP * open as f64);
                prospect.dropped * (prospect.missed + ahead) / cost
            };
            let worths = self.prospects.iter().map(worth).enumerate().rev();
            let best = worths.max_by(|x, y| x.1.total_cmp(&y.1));
            let (best, worth) = best.expect("the first kind has room");
            let Prospect { kind, painted, .. } = self.prospects[best];
            // Two layers take a team the time of one. More at once would often be wasted.
            let count = (worth as usize / 4)
                .max(2)
                .min(team.least_size())
                .min(self.room / 2 / kind.width());
            if worth < count as f64 {
                break;
            }
            self.make_room(count * kind.width());
            for painting in team
                .divide(count, |i| canvas.paint(kind, painted + i))
                .await?
            {
                let mut layer = Layer {
                    kind,
                    painting,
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
            self.work += count as f64 * kind.cost() * canvas.cost;
            self.prospects
                .iter_mut()
                .for_each(|prospect| prospect.missed *= left);
            // Taken for each layer, lest a team paint as often as one worker, and so more in all.
            let each = (1.0 - left) / (1.0 + (count - 1) as f64 * left);
            self.prospects[best] = Prospect {
                kind,
                dropped: each.max(LEAST_YIELD),
                missed: 0.0,
                painted: painted + count,
            };
            self.expect(kind, each);
            if each < LEAST_YIELD {
                break;
            }
        }
        Ok(open)
    }

    /// Takes note that one layer of a kind dropped this part. Panels are tried only where hubs work.
    fn expect(&mut self, kind: Kind, part: f64) {
        for prospect in &mut self.prospects {
            prospect.dropped = prospect.dropped.max(match (kind, prospect.kind) {
                (Kind::Hub, Kind::Panel) => (PANEL_YIELD * part).min(FIRST_YIELD),
                _ if kind == prospect.kind => part,
                _ => 0.0,
            });
        }
    }

    /// Takes note of all workers' search work on edges that were then dropped.
    pub fn missed(&mut self, work: f64) {
        self.prospects
            .iter_mut()
            .for_each(|prospect| prospect.missed += work);
    }

    /// Lets go of the last layers, until so many bytes for each vertex are free.
    fn make_room(&mut self, wanted: usize) {
        let mut taken = wanted;
        self.layers.retain(|layer| {
            taken += layer.kind.width();
            taken <= self.room
        });
    }

    /// Puts the layers in order, and lets go of those that cost more than they save.
    fn retire(&mut self, saving: f64) {
        self.layers.retain(|layer| {
            (layer.dropped + 4) as f64 * saving >= layer.seen as f64 * LOOKUP * layer.kind.cost()
        });
        self.layers
            .sort_by_cached_key(|layer| Reverse(layer.dropped));
        for layer in &mut self.layers {
            (layer.seen, layer.dropped) = (layer.seen / 2, layer.dropped / 2);
        }
    }
}
