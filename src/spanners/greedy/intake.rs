//! A batch's way in: from the graph's ids to the forest's numbers, and past all that needs no search.

use prefetch_index::prefetch_index;

use super::closure::{Fate, Fates};
use super::pool::{Candidate, Standing};
use crate::graph::buckets::{Chunks, warmed};
use crate::graph::edge::Edge;
use crate::paths::trees::Trees;
use crate::spanners::sifting::cascade::Cascade;
use crate::spanners::sifting::limits::Limits;
use crate::spanners::sifting::order::key;

const AHEAD: usize = 16;

pub(super) struct Intake<'a> {
    pub trees: &'a Trees,
    pub degrees: &'a [u32],
    pub fates: Option<Fates>,
}

impl Intake<'_> {
    /// An edge with its ends' numbers, and what is known of it: `None` if it is dropped.
    #[inline]
    pub fn judge(&self, edge: &Edge) -> (Edge, Option<Standing>) {
        let [a, b] = [edge.a, edge.b].map(|id| self.trees.places[id as usize]);
        let standing = if (a.parent == edge.b) | (b.parent == edge.a) {
            Some(Standing::InForest)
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

    /// The edges of a batch that are surely kept, and those that the labels leave open.
    pub fn sort_out(
        &self,
        batch: Chunks<Edge>,
        cascade: &mut Cascade,
        limits: Limits,
    ) -> (Vec<Candidate>, Vec<Edge>) {
        let (mut sure, mut open) = (Vec::new(), Vec::new());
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
                    (edge, Some(standing)) => sure.push(Candidate::new(
                        &edge,
                        key(self.degrees, &chunk[i]),
                        standing,
                    )),
                    (_, None) => {}
                }
            }
            chunk.truncate(left);
            cascade.sift(&mut chunk, limits);
            open.extend_from_slice(&chunk);
        }
        (sure, open)
    }

    /// An edge that [`Self::sort_out`] left open, as a candidate.
    #[inline]
    pub fn nominate(&self, edge: &Edge) -> Candidate {
        let [a, b] = [edge.a, edge.b].map(|number| self.trees.nodes[number as usize].id);
        Candidate::new(
            edge,
            key(self.degrees, &Edge { a, b, ..*edge }),
            Standing::Open,
        )
    }

    /// The end with the smaller label.
    pub fn referee(&self, edge: &Edge) -> u32 {
        std::cmp::min_by_key(edge.a, edge.b, |&number| {
            self.trees.nodes[number as usize].id
        })
    }
}
