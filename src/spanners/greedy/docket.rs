//! The candidates that are on trial together, which a team shares.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use super::pool::{Candidate, Standing};
use crate::paths::adjacency::arcs::Tag;
use crate::paths::adjacency::shared::Link;
use crate::runtime::team::Team;

/// The most searches that a worker claims at once.
const CLAIM: usize = 64;

/// Candidates in greedy's order. The tag of each is its index plus one.
pub(super) struct Docket {
    candidates: Vec<Candidate>,
    /// By tag. Only the leader writes these, and only between two passes.
    kept: Vec<AtomicBool>,
    dropped: Vec<AtomicBool>,
}

impl Docket {
    pub fn new(candidates: Vec<Candidate>) -> Self {
        let is_sure = candidates
            .iter()
            .map(|candidate| !candidate.is(Standing::Open));
        Self {
            kept: std::iter::once(true)
                .chain(is_sure)
                .map(AtomicBool::new)
                .collect(),
            dropped: (0..=candidates.len())
                .map(|_| AtomicBool::new(false))
                .collect(),
            candidates,
        }
    }

    pub fn len(&self) -> usize {
        self.candidates.len()
    }

    pub fn tags(&self) -> impl Iterator<Item = Tag> + Clone + use<> {
        1..self.len() as Tag + 1
    }

    #[inline]
    pub fn get(&self, tag: Tag) -> &Candidate {
        &self.candidates[tag as usize - 1]
    }

    /// Whether a candidate joins two components. Of two opposite arcs that tie, the first does.
    pub fn joins(&self, tag: Tag) -> bool {
        let candidate = self.get(tag);
        candidate.is(Standing::InForest) && (tag == 1 || self.get(tag - 1).key() != candidate.key())
    }

    /// Says that a candidate will soon be wanted.
    #[inline]
    pub fn expect(&self, tag: Tag) {
        prefetch_index::prefetch_index(&self.candidates, tag as usize - 1);
    }

    pub fn links(&self) -> impl Iterator<Item = Link> {
        (self.candidates.iter().zip(1..)).map(|(candidate, tag)| Link {
            ends: [candidate.a, candidate.b],
            weight: candidate.weight,
            tag,
        })
    }

    #[inline]
    pub fn is_kept(&self, tag: Tag) -> bool {
        self.kept[tag as usize].load(Relaxed)
    }

    #[inline]
    pub fn is_dropped(&self, tag: Tag) -> bool {
        self.dropped[tag as usize].load(Relaxed)
    }

    /// Which tags a search must not use.
    pub fn dropped(&self) -> &[AtomicBool] {
        &self.dropped
    }

    #[inline]
    pub fn decide(&self, tag: Tag, kept: bool) {
        (if kept { &self.kept } else { &self.dropped })[tag as usize].store(true, Relaxed);
    }
}

/// On a cache line of its own.
#[derive(Default)]
#[repr(align(64))]
struct Counter(AtomicUsize);

/// A team's part of the searches of one pass, which its workers claim as they go.
pub(super) struct Tasks {
    tags: Vec<Tag>,
    /// For each worker, the claims that were made on its own part of them.
    claimed: Vec<Counter>,
    claim: usize,
    /// The number of searches of all teams.
    pub total: usize,
}

impl Tasks {
    /// Searches from sources that are near in memory follow each other.
    pub fn new(team: &Team, docket: &Docket, tags: &[Tag], vertices: usize) -> Self {
        let bins = (tags.len() / 2).next_power_of_two();
        let shift = vertices.div_ceil(bins).next_power_of_two().ilog2();
        let bin = |tag: Tag| docket.get(tag).a as usize >> shift;
        let own: Vec<Tag> = tags
            .iter()
            .copied()
            .skip(team.number())
            .step_by(team.teams())
            .collect();
        let mut starts = vec![0u32; bins + 1];
        own.iter().for_each(|&tag| starts[bin(tag) + 1] += 1);
        (0..bins).for_each(|bin| starts[bin + 1] += starts[bin]);
        let mut binned = vec![0; own.len()];
        for tag in own {
            let next = &mut starts[bin(tag)];
            binned[*next as usize] = tag;
            *next += 1;
        }
        Self {
            claim: (binned.len() / team.size() / 64).clamp(1, CLAIM),
            tags: binned,
            claimed: (0..team.size()).map(|_| Counter::default()).collect(),
            total: tags.len(),
        }
    }

    /// A few searches at a time: those of a worker's own part, which start from one stretch of the
    /// network, and then those that the others have yet to begin.
    pub fn claims(&self, rank: usize) -> impl Iterator<Item = &[Tag]> {
        let size = self.claimed.len();
        (rank..size).chain(0..rank).flat_map(move |part| {
            let start = |part: usize| self.tags.len() * part / size;
            let tags = &self.tags[start(part)..start(part + 1)];
            std::iter::from_fn(move || {
                tags.chunks(self.claim)
                    .nth(self.claimed[part].0.fetch_add(1, Relaxed))
            })
        })
    }
}
