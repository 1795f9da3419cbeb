//! The search of [`midpoint`](super::midpoint) on a [`QuantizedGraph`], which is faster where balls are
//! large. It too scans an arc once a ball has reached the arc's *radius*: the distance to its midpoint.
//!
//! Rounded weights make every path a little shorter. So if it finds none there is none, and a path
//! counts if it is within the limit with one unit more for each arc. In between, the path's true weights
//! are added up, and if those are too long it is unsure.
//!
//! A *visit* is the arrival at a vertex by one arc. It opens two *cursors*: on the next arc of the
//! list that it came by, and on the first arc of the vertex's own list. A step selects the cursors
//! whose radius is due, makes a visit of each, and enters those in a hash table. That is three short
//! loops with hardly a branch, so the processor waits for many reads of memory at once.

use bytemuck::Zeroable;

use super::outcome::Outcome;
use crate::graph::ids::Id;
use crate::paths::adjacency::neighbors::{Adjacency, BACKWARD, FORWARD, Tag};
use crate::paths::adjacency::quantized::QuantizedGraph;
use crate::paths::rounding::Limit;

/// The most visits of a ball. The first stands for none. In tests, small graphs must outgrow it.
pub(super) const VISITS: usize = if cfg!(test) { 1 << 7 } else { 1 << 15 };
const CENTRE: usize = 1;
/// The hash table finds visits by the low bits of their vertices' offsets.
const SLOTS: usize = VISITS / 4;
/// The visits whose cursors are compared in one go: 64 cursors, with a bit each in the result.
const BLOCK: usize = 32;
/// The radius of a cursor that was followed, or is of no use.
const NEVER: u16 = u16::MAX;

/// Arrays by visit. The cursors of visit `v` are `2v`, for the next arc, and `2v + 1`.
#[derive(Zeroable)]
struct Ball {
    /// For each cursor the index of its arc, the distance at which that starts, and its radius.
    arcs: [[u32; 2]; VISITS],
    starts: [[u16; 2]; VISITS],
    radii: [[u16; 2]; VISITS + BLOCK],
    /// For each visit the cursor that made it, its vertex's offset, and the visit that it replaced
    /// in its slot.
    cursors: [u16; VISITS],
    offsets: [u32; VISITS],
    chained: [u16; VISITS],
    slots: [u16; SLOTS],
    /// The visits so far, and those whose cursors this phase has looked through.
    count: usize,
    seen: usize,
    /// All cursors below the floor have been followed. This phase follows those up to the ceiling.
    floor: u16,
    ceiling: u16,
    /// The steps of this phase.
    steps: u32,
    /// What leads from an arc to the next of its list.
    stride: i32,
}

impl Ball {
    fn restart<V: Id>(&mut self, graph: &QuantizedGraph, side: usize, vertex: V) {
        if self.count > SLOTS / 32 {
            self.slots.fill(0);
        } else {
            for &offset in &self.offsets[..self.count] {
                self.slots[offset as usize % SLOTS] = 0;
            }
        }
        let (offset, stride) = (graph.offset_of(vertex), graph.stride(side));
        let first = offset.wrapping_add_signed(stride);
        (self.offsets[CENTRE], self.arcs[CENTRE][1]) = (offset, first);
        self.radii[CENTRE] = [NEVER, graph.arcs.get(first).weight / 2];
        self.slots[offset as usize % SLOTS] = CENTRE as u16;
        (self.count, self.seen) = (CENTRE + 1, CENTRE + 1);
        (self.floor, self.stride) = (0, stride);
    }

    #[inline(always)]
    fn distance(&self, visit: usize) -> u16 {
        self.starts[visit % VISITS][1]
    }

    /// Begins a phase if none is under way. The first covers a quarter of the limit, where the ball
    /// is still small, and each later one a tenth. No cursor beyond `max_radius` is of use.
    #[inline]
    fn begin_step(&mut self, limit: u16, max_radius: u16) {
        if self.seen == self.count {
            self.ceiling = self.floor + limit / if self.floor == 0 { 4 } else { 10 };
            (self.seen, self.steps) = (CENTRE, 0);
        }
        (self.ceiling, self.steps) = (self.ceiling.min(max_radius), self.steps + 1);
    }

    /// Lists the cursors that are due as the next visits, and returns where those end.
    #[inline(never)]
    fn select(&mut self, graph: &QuantizedGraph) -> usize {
        self.radii[self.count..][..BLOCK].fill([NEVER; 2]);
        let blocks = self.radii[self.seen..].as_flattened().as_chunks().0;
        let firsts = (2 * self.seen..2 * self.count).step_by(2 * BLOCK);
        let (arcs, mut end) = (&*graph.arcs, self.count);
        for (block, first) in blocks.iter().zip(firsts) {
            let mut due = at_most(block, self.ceiling);
            while due != 0 {
                let cursor = (first + due.trailing_zeros() as usize) % (2 * VISITS);
                arcs.prefetch(self.arcs.as_flattened()[cursor]);
                self.cursors[end % VISITS] = cursor as u16;
                (due, end) = (due & (due - 1), end + 1);
            }
        }
        self.seen = self.count;
        end
    }

    /// After each visit that was selected, lists up to 16 more: the next arcs of its list, while they
    /// are due. This is for the long list of a hub, where each arc would otherwise take a step.
    #[inline(never)]
    fn select_runs(&mut self, graph: &QuantizedGraph, end: usize) -> usize {
        let selected = self.cursors[self.count..end].to_vec();
        let mut end = self.count;
        for (i, &cursor) in selected.iter().enumerate() {
            let mut at = self.arcs.as_flattened()[usize::from(cursor)];
            let start = self.starts.as_flattened()[usize::from(cursor)];
            self.cursors[end] = cursor;
            end += 1;
            for _ in 0..16 {
                at = at.wrapping_add_signed(self.stride);
                let is_due = start + graph.arcs.get(at).weight / 2 <= self.ceiling;
                if !is_due || end + selected.len() - i >= VISITS {
                    break;
                }
                self.cursors[end] = 2 * (end - 1) as u16;
                end += 1;
            }
        }
        end
    }

    /// Makes the visits that were selected. The top bit of an offset says that the arc is speculative.
    #[inline(never)]
    fn follow(&mut self, graph: &QuantizedGraph, end: usize) {
        let (arcs, stride) = (&*graph.arcs, self.stride);
        for visit in self.count..end.min(VISITS) {
            let cursor = usize::from(self.cursors[visit]) % (2 * VISITS);
            self.radii.as_flattened_mut()[cursor] = NEVER;
            let at = self.arcs.as_flattened()[cursor];
            let start = self.starts.as_flattened()[cursor];
            let next = at.wrapping_add_signed(stride);
            let (arc, next_weight) = (arcs.get(at), arcs.get(next).weight);
            let distance = start + arc.weight;
            let first =
                arc.head_offset().wrapping_add_signed(stride) + u32::from(arc.is_mirrored());
            self.offsets[visit] = arc.head_offset() | u32::from(arc.is_speculative()) << 31;
            self.arcs[visit] = [next, first];
            self.starts[visit] = [start, distance];
            self.radii[visit] = [start + next_weight / 2, distance + arc.onward_weight / 2];
        }
    }

    /// Enters the new visits in the hash table, and adds to `meetings` each that is within `limit` of
    /// one of the `other` ball's. `admits` says whether the speculative arc at an index counts.
    #[inline(never)]
    fn enter(
        &mut self,
        end: usize,
        (other, limit): (&Self, u16),
        admits: &dyn Fn(u32) -> bool,
        meetings: &mut Vec<[usize; 2]>,
    ) {
        for visit in self.count..end.min(VISITS) {
            if self.offsets[visit] >> 31 != 0 {
                self.offsets[visit] ^= 1 << 31;
                if !admits(self.arc_to(visit)) {
                    self.radii[visit][1] = NEVER;
                    continue;
                }
            }
            let (offset, distance) = (self.offsets[visit], self.distance(visit));
            other.meet(offset, (distance, limit), |theirs| {
                meetings.push([visit, theirs]);
            });
            // Only the latest visit of the slot is asked, so a vertex may be expanded twice.
            let slot = offset as usize % SLOTS;
            let latest = self.slots[slot];
            let is_no_better = (self.offsets[usize::from(latest) % VISITS] == offset)
                & (self.distance(latest.into()) <= distance);
            self.chained[visit] = latest;
            self.radii[visit][1] |= NEVER * u16::from(is_no_better);
            self.slots[slot] = std::hint::select_unpredictable(is_no_better, latest, visit as u16);
        }
        self.count = end;
        if self.seen == end {
            self.floor = self.ceiling + 1;
        }
    }

    /// Shows `see` the visits of the vertex at an offset that are within `limit`, with `distance` added.
    #[inline(always)]
    fn meet(&self, offset: u32, (distance, limit): (u16, u16), mut see: impl FnMut(usize)) {
        let mut visit = usize::from(self.slots[offset as usize % SLOTS]);
        while visit != 0 {
            if self.offsets[visit % VISITS] == offset && self.distance(visit) + distance <= limit {
                see(visit);
            }
            visit = self.chained[visit % VISITS].into();
        }
    }

    #[inline]
    fn arc_to(&self, visit: usize) -> u32 {
        self.arcs.as_flattened()[usize::from(self.cursors[visit])]
    }

    /// The indices of the arcs from a visit back to the centre.
    fn way_back(&self, visit: usize) -> impl Iterator<Item = u32> {
        let parent = |&visit: &usize| {
            // An even cursor was opened by a sibling, and an odd one by the parent.
            let mut cursor = usize::from(self.cursors[visit]);
            while cursor % 2 == 0 && visit != CENTRE {
                cursor = self.cursors[cursor / 2].into();
            }
            Some(cursor / 2)
        };
        let visits = std::iter::successors(Some(visit), parent);
        visits
            .take_while(|&visit| visit != CENTRE)
            .map(|visit| self.arc_to(visit))
    }
}

/// A bit for each of `radii` that is at most `ceiling`. This form compiles to vector instructions.
#[inline(always)]
fn at_most(radii: &[u16; 2 * BLOCK], ceiling: u16) -> u64 {
    let flags: [u8; 2 * BLOCK] = std::array::from_fn(|i| u8::from(radii[i] <= ceiling));
    let bits =
        |eight: &[u8; 8]| u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    let eights = flags.as_chunks().0.iter().enumerate();
    eights.fold(0, |all, (i, eight)| all | bits(eight) << (8 * i))
}

pub(super) struct QuantizedSearch {
    balls: Box<[Ball; 2]>,
    /// Pairs of visits at which the last step's ball met the other, its own first.
    meetings: Vec<[usize; 2]>,
    /// The visits of the two balls at which the last path met.
    meeting: [usize; 2],
    visits: u64,
}

impl QuantizedSearch {
    pub fn new() -> Self {
        Self {
            balls: bytemuck::zeroed_box(),
            meetings: Vec::new(),
            meeting: [CENTRE; 2],
            visits: 0,
        }
    }

    /// Its work so far. A visit takes about two thirds of the time of the other searches' unit.
    pub fn work(&self) -> u64 {
        self.visits * 2 / 3
    }

    /// Begins queries from `source`. The graph must stay the same while they last.
    #[inline]
    pub fn start<V: Id>(&mut self, graph: &QuantizedGraph, source: V) {
        self.balls[FORWARD].restart(graph, FORWARD, source);
    }

    /// Looks for a path between two `ends` in `graph`, over the arcs that the `original` admits. `later`
    /// more queries will follow from this source, unless this one is unsure.
    pub fn find<V: Id>(
        &mut self,
        (graph, original): (&QuantizedGraph, &impl Adjacency<V>),
        ends: [V; 2],
        limit: Limit,
        later: usize,
    ) -> Outcome {
        let [forward, backward] = &mut *self.balls;
        backward.restart(graph, BACKWARD, ends[BACKWARD]);
        let (units, mut side) = ((limit.perhaps * graph.scale) as u16, BACKWARD);
        let mut near_misses = 0;
        self.meetings.clear();
        forward.meet(backward.offsets[CENTRE], (0, units), |theirs| {
            self.meetings.push([CENTRE, theirs]);
        });
        loop {
            while let Some([ours, theirs]) = self.meetings.pop() {
                (self.meeting[side], self.meeting[1 - side]) = (ours, theirs);
                let length = self.length(graph);
                if length <= limit.surely {
                    return Outcome::Within(length);
                }
                let length = self.true_length((graph, original), ends);
                if length <= limit.exact {
                    return Outcome::Within(length);
                }
                // A shorter path may still turn up, but seldom after several of these.
                near_misses += 1;
                if near_misses > 3 {
                    return Outcome::Unsure;
                }
            }
            let [forward, backward] = &mut *self.balls;
            if forward.floor + backward.floor > units {
                return if near_misses == 0 {
                    Outcome::Beyond
                } else {
                    Outcome::Unsure
                };
            }
            side = usize::from(forward.count > (later + 1) * backward.count);
            let (ball, other) = match side {
                FORWARD => (forward, &*backward),
                _ => (backward, &*forward),
            };
            ball.begin_step(units, units - other.floor);
            let mut end = ball.select(graph);
            if end > VISITS {
                return Outcome::Unsure;
            } else if ball.steps > 10 {
                // A phase of so many steps is likely to be going down the list of a hub.
                end = ball.select_runs(graph, end);
            }
            // A step itself costs about as much as six visits.
            self.visits += 6 + (end - ball.count) as u64;
            ball.follow(graph, end);
            let admits = |arc: u32| original.admits(graph.tag(arc));
            ball.enter(end, (other, units), &admits, &mut self.meetings);
        }
    }

    /// No less than the length of the path through the meeting point.
    fn length(&self, graph: &QuantizedGraph) -> f64 {
        let halves = [FORWARD, BACKWARD].map(|side| self.balls[side].distance(self.meeting[side]));
        let rounded = if graph.is_exact {
            0
        } else {
            self.path().count()
        };
        (usize::from(halves[0] + halves[1]) + rounded) as f64 / graph.scale
    }

    /// The length of that path in the `original`: the greater of its sums from the two ends.
    #[cold]
    fn true_length<V: Id>(
        &self,
        (graph, original): (&QuantizedGraph, &impl Adjacency<V>),
        ends: [V; 2],
    ) -> f64 {
        let [forward, backward] = [FORWARD, BACKWARD].map(|side| {
            let arcs = Vec::from_iter(self.balls[side].way_back(self.meeting[side]));
            let mut vertex = ends[side];
            // The copy has each list in the original's order, next to its vertex's offset.
            let follow = |&at: &u32| {
                let arc = original.neighbors(side, vertex)
                    [at.abs_diff(graph.offset_of(vertex)) as usize - 1];
                vertex = arc.vertex;
                arc.weight
            };
            Vec::from_iter(arcs.iter().rev().map(follow))
        });
        let weights = forward.iter().chain(backward.iter().rev());
        f64::max(weights.clone().sum(), weights.rev().sum())
    }

    fn path(&self) -> impl Iterator<Item = u32> {
        (self.balls.iter().zip(self.meeting)).flat_map(|(ball, visit)| ball.way_back(visit))
    }

    /// Shows `see` the tags along the path that was found.
    pub fn trace(&self, graph: &QuantizedGraph, see: impl FnMut(Tag)) {
        self.path().map(|arc| graph.tag(arc)).for_each(see);
    }
}
