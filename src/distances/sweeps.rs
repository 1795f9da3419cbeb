//! Rows of distances by sweeps of the index (Delling, Goldberg, Nowatzyk and Werneck's PHAST).
//!
//! Each origin is searched upwards and across the core. One pass through memory then carries all of
//! their distances down. For few goals, the pass covers only the vertices above them (RPHAST). A batch
//! of [`LANES`] rows costs a vector operation for each arc of that pass.

use super::arcs::{ArcLists, IndexArc, opposite};
use super::cell::Cell;
use super::core::CoreSearch;
use super::hierarchy::Hierarchy;
use super::lanes::{LANES, Label, Labels, Seed, prefetch, sweep_down};
use super::ranked::RankedGraph;
use super::upward::UpwardSearch;
use crate::runtime::memory;
use crate::runtime::monitor::{checkpoint, checkpoint_at};

/// With a goal for every so many vertices, most of the index lies above one, and all of it is swept.
const VERTICES_PER_GOAL: usize = 8;

/// Fewer rows than this are swept one by one: a wide sweep of world-highways costs as much as four.
pub(super) const FEWEST_WIDE: usize = 4;

/// A wide sweep's labels take 128 bytes for each vertex, on each thread. Beyond this many vertices,
/// rows are swept one by one.
const MOST_WIDE_VERTICES: usize = 1 << 23;

/// The goals whose labels are copied out together. They stay in the first-level cache meanwhile.
const TILE: usize = 64;

/// What a sweep must cover to reach some goals. Its vertices are numbered in the order of their
/// positions, and begin with the whole core.
pub(super) struct Selection {
    /// The side that the origins' searches take.
    side: usize,
    /// The position of each vertex and the arcs that enter it from above, unless all are selected.
    part: Option<(Vec<u32>, ArcLists)>,
    goals: Vec<u32>,
}

impl Selection {
    pub fn new(graph: &RankedGraph, side: usize, goals: &[u32]) -> Self {
        let mut goals = memory::collect(goals.iter().map(|&id| graph.positions[id as usize]));
        if goals.len() >= graph.vertices() / VERTICES_PER_GOAL {
            let part = None;
            return Self { side, part, goals };
        }
        let entering = &graph.up[opposite(side)];
        let above = Above::new(graph, entering, &goals);
        let mut lists = ArcLists::with_capacity(above.positions.len(), 0);
        for (turn, &position) in above.positions.iter().enumerate() {
            checkpoint_at(turn);
            let arcs = if turn < graph.core {
                &[]
            } else {
                entering.of(position)
            };
            lists.push(arcs.iter().map(|&arc| IndexArc {
                vertex: above.rank(arc.vertex),
                ..arc
            }));
        }
        goals.iter_mut().for_each(|goal| *goal = above.rank(*goal));
        let part = Some((above.positions, lists));
        Self { side, part, goals }
    }

    fn entering<'a>(&'a self, graph: &'a RankedGraph) -> &'a ArcLists {
        (self.part.as_ref()).map_or(&graph.up[opposite(self.side)], |(_, lists)| lists)
    }

    /// The number of the vertex at a position, if it is selected.
    fn find(&self, position: u32) -> Option<u32> {
        match &self.part {
            Some((positions, _)) => positions.binary_search(&position).ok().map(|at| at as u32),
            None => Some(position),
        }
    }
}

/// The core, some goals, and every vertex from which a path leads down to one of them.
struct Above {
    /// A bit for each position.
    words: Vec<u64>,
    /// The number of bits before each word.
    counts: Vec<u32>,
    positions: Vec<u32>,
}

impl Above {
    fn new(graph: &RankedGraph, entering: &ArcLists, goals: &[u32]) -> Self {
        let mut words = vec![0u64; graph.vertices().div_ceil(64)];
        let mut is_new = |position: &u32| {
            let (word, bit) = (&mut words[*position as usize / 64], 1 << (position % 64));
            std::mem::replace(word, *word | bit) & bit == 0
        };
        let starts = (0..graph.core as u32).chain(goals.iter().copied());
        let mut positions: Vec<u32> = starts.filter(&mut is_new).collect();
        let mut next = graph.core;
        while let Some(&position) = positions.get(next) {
            checkpoint_at(next);
            let tails = entering.of(position).iter().map(|arc| arc.vertex);
            positions.extend(tails.filter(&mut is_new));
            next += 1;
        }
        positions.sort_unstable();
        let counts = words.iter().scan(0, |count, word| {
            Some(std::mem::replace(count, *count + word.count_ones()))
        });
        Self {
            counts: counts.collect(),
            words,
            positions,
        }
    }

    /// How many of its positions come before this one.
    fn rank(&self, position: u32) -> u32 {
        let (word, bit) = (position as usize / 64, position % 64);
        self.counts[word] + (self.words[word] & ((1 << bit) - 1)).count_ones()
    }
}

/// One thread's memory for sweeps of an index.
pub(super) struct Sweeper {
    index: Hierarchy,
    upward: UpwardSearch,
    core: CoreSearch,
    labels: Labels,
    seeds: Vec<Seed>,
}

impl Sweeper {
    pub fn new(index: &Hierarchy) -> Self {
        Self {
            index: index.clone(),
            upward: UpwardSearch::new(index.ranked.vertices()),
            core: CoreSearch::default(),
            labels: Labels::default(),
            seeds: Vec::new(),
        }
    }

    /// Writes a row for each origin, with its distance to each goal, or infinity beyond `limit`.
    pub fn fill<T: Cell>(
        &mut self,
        selection: &Selection,
        origins: &[u32],
        limit: f64,
        out: &mut [T],
    ) {
        let width = selection.goals.len();
        let fits = selection.entering(&self.index.ranked).len() <= MOST_WIDE_VERTICES;
        for (origins, out) in origins
            .chunks(LANES)
            .zip(out.chunks_mut(LANES * width.max(1)))
        {
            if fits && origins.len() >= FEWEST_WIDE {
                let labels = self.sweep::<LANES>(selection, origins);
                copy_out(labels, &selection.goals, limit, out);
                continue;
            }
            for (origin, out) in origins.chunks(1).zip(out.chunks_mut(width)) {
                let labels = self.sweep::<1>(selection, origin);
                copy_out(labels, &selection.goals, limit, out);
            }
        }
    }

    /// The labels of the selected vertices, with a lane for each origin.
    fn sweep<const L: usize>(&mut self, selection: &Selection, origins: &[u32]) -> &[Label<L>] {
        checkpoint();
        let (Hierarchy { ranked, core }, side) = (&self.index, selection.side);
        let mut entries = Vec::with_capacity(L);
        self.seeds.clear();
        for (&origin, lane) in origins.iter().zip(0..) {
            self.upward.run(ranked, side, origin);
            entries.push(self.upward.entries().to_vec());
            let visits = self.upward.visits().iter();
            let below_core = visits.filter(|visit| visit.position as usize >= ranked.core);
            self.seeds.extend(below_core.filter_map(|visit| {
                Some(Seed {
                    vertex: selection.find(visit.position)?,
                    lane,
                    distance: visit.distance,
                })
            }));
        }
        self.seeds.sort_unstable_by_key(|seed| seed.vertex);
        let entering = selection.entering(ranked);
        let labels = self.labels.take::<L>(entering.len());
        (self.core).spread(ranked, core, side, &entries, &mut labels[..ranked.core]);
        sweep_down(labels, ranked.core, entering, &self.seeds);
        labels
    }
}

/// Turns the labels of the `goals` into the rows of `out`: one for each of the first lanes.
fn copy_out<const L: usize, T: Cell>(
    labels: &[Label<L>],
    goals: &[u32],
    limit: f64,
    out: &mut [T],
) {
    let mut tile = [[0.0; L]; TILE];
    for (number, some) in goals.chunks(TILE).enumerate() {
        let first = number * TILE;
        for (label, &goal) in tile.iter_mut().zip(some) {
            *label = labels[goal as usize];
        }
        for &goal in goals
            .iter()
            .skip(first + TILE)
            .take(if L > 1 { TILE } else { 0 })
        {
            prefetch(&labels[goal as usize]);
        }
        for (lane, row) in out.chunks_exact_mut(goals.len()).enumerate() {
            for (cell, label) in row[first..].iter_mut().zip(&tile[..some.len()]) {
                *cell = T::within(label[lane], limit);
            }
        }
    }
}
