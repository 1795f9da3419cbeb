//! A batch's way in: from the graph's ids to the forest's numbers, and past all that needs no search.

use prefetch_index::prefetch_index;

use super::closure::{Fate, Fates};
use super::pool::{Candidate, Standing};
use crate::graph::buckets::warmed;
use crate::graph::edge::Edge;
use crate::paths::trees::Trees;
use crate::spanners::sifting::cascade::Cascade;
use crate::spanners::sifting::limits::Limits;
use crate::spanners::sifting::order::Order;

const AHEAD: usize = 16;
/// A climb through the forest goes this far, and costs about this much search work.
const HOPS: usize = 12;
const CLIMB: f64 = 2.0;
/// The climbs that are tried before any has paid.
const TRIES: f64 = 64.0;

pub(super) struct Intake<'a> {
    pub trees: &'a Trees,
    pub order: Order<'a>,
    /// An edge of at most this weight has no detour within its limit.
    pub needed: f64,
    pub fates: Option<Fates>,
}

impl Intake<'_> {
    /// An edge with its ends' numbers, and what is known of it: `None` if it is dropped.
    #[inline]
    pub fn judge(&self, edge: &Edge) -> (Edge, Option<Standing>) {
        let [a, b] = [edge.a, edge.b].map(|id| self.trees.places[id as usize]);
        // The opposite of an arc of the forest is kept as surely, unless it is heavier.
        let is_in_forest = (a.parent == edge.b) | (b.parent == edge.a)
            && (!self.order.direction.is_directed()
                || self.trees.nodes[a.number.max(b.number) as usize].weight == edge.weight);
        let standing = if is_in_forest {
            Some(Standing::InForest)
        } else if edge.weight <= self.needed {
            Some(Standing::Needed)
        } else {
            match self
                .fates
                .as_ref()
                .map(|fates| fates.of(a.number, b.number))
            {
                None | Some(Fate::Open) => Some(Standing::Open),
                Some(Fate::Kept) => Some(Standing::Needed),
                Some(Fate::Dropped) => None,
            }
        };
        (
            Edge {
                a: a.number,
                b: b.number,
                ..*edge
            },
            standing,
        )
    }

    /// The edges of a batch that are surely kept, and those that the labels and the forest leave
    /// open. Each that is dropped saves this much search work.
    pub fn sort_out(
        &self,
        batch: impl Iterator<Item = Vec<Edge>>,
        cascade: &mut Cascade,
        limits: Limits,
        saving: f64,
    ) -> (Vec<Candidate>, Vec<Edge>) {
        let (mut sure, mut open, mut climber) =
            (Vec::new(), Vec::new(), self.climber(limits, saving));
        for mut chunk in warmed(batch) {
            let mut left = 0;
            for i in 0..chunk.len() {
                if let Some(soon) = chunk.get(i + AHEAD) {
                    prefetch_index(&self.trees.places, soon.a as usize);
                    prefetch_index(&self.trees.places, soon.b as usize);
                }
                match self.judge(&chunk[i]) {
                    (edge, Some(Standing::Open)) => {
                        chunk[left] = edge;
                        left += 1;
                    }
                    (edge, Some(standing)) => {
                        sure.push(Candidate::new(&edge, self.order.key(&chunk[i]), standing))
                    }
                    (_, None) => {}
                }
            }
            chunk.truncate(left);
            cascade.sift(&mut chunk, limits);
            climber.sift(&mut chunk);
            open.extend_from_slice(&chunk);
        }
        (sure, open)
    }

    /// Each edge that it drops saves this much search work. The forest ignores direction.
    pub fn climber(&self, limits: Limits, saving: f64) -> Climber<'_> {
        Climber {
            trees: self.trees,
            limits,
            saving,
            credit: if self.order.direction.is_directed() {
                -1.0
            } else {
                CLIMB * TRIES
            },
        }
    }

    /// These edges, which [`Self::sort_out`] left open, as candidates.
    pub fn nominate(&self, edges: &[Edge], candidates: &mut Vec<Candidate>) {
        let id = |number: u32| self.trees.nodes[number as usize].id;
        candidates.extend(edges.iter().enumerate().map(|(i, edge)| {
            if let Some(soon) = edges.get(i + 2 * AHEAD) {
                prefetch_index(&self.trees.nodes, soon.a as usize);
                prefetch_index(&self.trees.nodes, soon.b as usize);
                prefetch_index(self.order.degrees, id(edges[i + AHEAD].a) as usize);
            }
            let key = self.order.key(&Edge {
                a: id(edge.a),
                b: id(edge.b),
                ..*edge
            });
            Candidate::new(edge, key, Standing::Open)
        }));
    }

    /// The end with the smaller label.
    pub fn referee(&self, edge: &Edge) -> u32 {
        std::cmp::min_by_key(edge.a, edge.b, |&number| {
            self.trees.nodes[number as usize].id
        })
    }
}

/// Drops the open edges that the forest's own path spans, for as long as that pays. All edges of
/// that path come before the edge itself.
pub(super) struct Climber<'a> {
    trees: &'a Trees,
    limits: Limits,
    saving: f64,
    credit: f64,
}

impl Climber<'_> {
    pub fn sift(&mut self, edges: &mut Vec<Edge>) {
        let (mut open, mut next) = (0, 0);
        while next < edges.len() && self.credit >= 0.0 {
            if let Some(soon) = edges.get(next + AHEAD) {
                prefetch_index(&self.trees.nodes, soon.a as usize);
                prefetch_index(&self.trees.nodes, soon.b as usize);
            }
            let edge = edges[next];
            let limit = self.limits.surely(edge.weight);
            let is_spanned = self.trees.is_within((edge.a, edge.b), limit, HOPS);
            edges[open] = edge;
            (open, next) = (open + usize::from(!is_spanned), next + 1);
            self.credit += f64::from(is_spanned) * self.saving - CLIMB;
        }
        edges.drain(open..next);
    }
}
