//! The [`probe`](super::probe)'s search on a [`Sketch`], at a third of the cost where balls are large.
//!
//! Rounded weights make every path a little shorter. So if it finds none there is none, and a path
//! counts if it is within the limit with one unit more for each arc. The few cases in between are
//! left to an exact search.
//!
//! Each visit opens two *leads*: the next arc of the list that it came by, and the first of its own.
//! A pass picks the leads that are due, follows them, and marks the visits that they make. Those are
//! three short loops with hardly a branch, so the processor waits for many reads at once.

use bytemuck::Zeroable;

use super::marks::{BACKWARD, FORWARD};
use crate::paths::adjacency::arcs::{Adjacency, Tag};
use crate::paths::adjacency::sketch::Sketch;

/// The most visits of a ball. The first stands for none, and the second is its centre.
const VISITS: usize = if cfg!(test) { 1 << 7 } else { 1 << 15 };
const CENTRE: usize = 1;
/// A ball finds its visits by the low bits of their places.
const SLOTS: usize = VISITS / 4;
/// The visits whose leads are looked through at once.
const BLOCK: usize = 32;
/// The time of a lead that was followed, or is of no use.
const NEVER: u16 = u16::MAX;
/// The limit over the width of a ball's first stage, and over that of each later one.
const STAGES: [u16; 2] = [4, 10];
/// After so many passes in a stage, it is likely to be at a hub, and takes runs of arcs this long.
const PATIENCE: u32 = 10;
const RUN: u32 = 16;
/// It gives up after so many paths that are too close to call.
const DOUBTS: u32 = 3;
/// What a pass costs besides its visits, in visits.
const PASS: u64 = 6;

/// The leads of visit `v` are `2v`, for the next arc, and `2v + 1`.
#[derive(Zeroable)]
struct Ball {
    /// For each lead its stroke, the distance at which that starts, and the time at its middle.
    strokes: [[u32; 2]; VISITS],
    starts: [[u16; 2]; VISITS],
    times: [[u16; 2]; VISITS + BLOCK],
    /// For each visit the lead that made it, where it is, and the visit that it replaced in its slot.
    leads: [u16; VISITS],
    places: [u32; VISITS],
    earlier: [u16; VISITS],
    slots: [u16; SLOTS],
    /// The visits so far, and those whose leads this stage has looked through.
    count: usize,
    seen: usize,
    /// All leads before the floor have been followed. This stage follows those up to the target.
    floor: u16,
    target: u16,
    passes: u32,
    /// Which way its lists run.
    heading: i32,
}

impl Ball {
    fn restart(&mut self, sketch: &Sketch, vertex: u32, heading: i32) {
        if self.count > SLOTS / 32 {
            self.slots.fill(0);
        } else {
            for &place in &self.places[..self.count] {
                self.slots[place as usize % SLOTS] = 0;
            }
        }
        let place = sketch.place_of(vertex);
        let first = place.wrapping_add_signed(heading);
        (self.places[CENTRE], self.strokes[CENTRE][1]) = (place, first);
        self.times[CENTRE] = [NEVER, sketch.strokes.get(first).weight / 2];
        self.slots[place as usize % SLOTS] = CENTRE as u16;
        (self.count, self.seen) = (CENTRE + 1, CENTRE + 1);
        (self.floor, self.heading) = (0, heading);
    }

    #[inline(always)]
    fn distance(&self, visit: usize) -> u16 {
        self.starts[visit % VISITS][1]
    }

    /// Begins a stage if none is under way. No lead after the `horizon` is of use.
    #[inline]
    fn plan(&mut self, limit: u16, horizon: u16) {
        if self.seen == self.count {
            self.target = self.floor + limit / STAGES[usize::from(self.floor > 0)];
            (self.seen, self.passes) = (CENTRE, 0);
        }
        (self.target, self.passes) = (self.target.min(horizon), self.passes + 1);
    }

    /// Lists the leads that are due as the next visits, and returns where those end.
    #[inline(never)]
    fn pick(&mut self, sketch: &Sketch) -> usize {
        self.times[self.count..][..BLOCK].fill([NEVER; 2]);
        let blocks = self.times[self.seen..].as_flattened().as_chunks().0;
        let firsts = (2 * self.seen..2 * self.count).step_by(2 * BLOCK);
        let (strokes, mut end) = (&*sketch.strokes, self.count);
        for (block, first) in blocks.iter().zip(firsts) {
            let mut due = at_most(block, self.target);
            while due != 0 {
                let lead = (first + due.trailing_zeros() as usize) % (2 * VISITS);
                strokes.prefetch(self.strokes.as_flattened()[lead]);
                self.leads[end % VISITS] = lead as u16;
                (due, end) = (due & (due - 1), end + 1);
            }
        }
        self.seen = self.count;
        end
    }

    /// Lists more visits after the last that was picked: the next arcs of its list, while they are due.
    /// Each lead would otherwise take a pass.
    #[inline(never)]
    fn pick_runs(&mut self, sketch: &Sketch, end: usize) -> usize {
        let picked = self.leads[self.count..end].to_vec();
        let mut end = self.count;
        for (i, &lead) in picked.iter().enumerate() {
            let mut at = self.strokes.as_flattened()[usize::from(lead)];
            let start = self.starts.as_flattened()[usize::from(lead)];
            self.leads[end] = lead;
            end += 1;
            for _ in 0..RUN {
                at = at.wrapping_add_signed(self.heading);
                let is_due = start + sketch.strokes.get(at).weight / 2 <= self.target;
                if !is_due || end + picked.len() - i >= VISITS {
                    break;
                }
                self.leads[end] = 2 * (end - 1) as u16;
                end += 1;
            }
        }
        end
    }

    /// Makes the visits that were picked.
    #[inline(never)]
    fn follow(&mut self, sketch: &Sketch, end: usize) {
        let (strokes, heading) = (&*sketch.strokes, self.heading);
        for visit in self.count..end.min(VISITS) {
            let lead = usize::from(self.leads[visit]) % (2 * VISITS);
            self.times.as_flattened_mut()[lead] = NEVER;
            let at = self.strokes.as_flattened()[lead];
            let start = self.starts.as_flattened()[lead];
            let next = at.wrapping_add_signed(heading);
            let (stroke, next_weight) = (strokes.get(at), strokes.get(next).weight);
            let distance = start + stroke.weight;
            let first = stroke.place().wrapping_add_signed(heading) + stroke.skips();
            self.places[visit] = stroke.place() | u32::from(stroke.is_on_trial()) << 31;
            self.strokes[visit] = [next, first];
            self.starts[visit] = [start, distance];
            self.times[visit] = [start + next_weight / 2, distance + stroke.onward / 2];
        }
    }

    /// Enters the new visits in their slots, and adds to `meetings` each that is within `limit` of
    /// one of the `other` ball's.
    #[inline(never)]
    fn mark(
        &mut self,
        end: usize,
        (other, limit): (&Self, u16),
        admits: &dyn Fn(u32) -> bool,
        meetings: &mut Vec<[usize; 2]>,
    ) {
        for visit in self.count..end.min(VISITS) {
            if self.places[visit] >> 31 != 0 {
                self.places[visit] ^= 1 << 31;
                if !admits(self.stroke_to(visit)) {
                    self.times[visit][1] = NEVER;
                    continue;
                }
            }
            let (place, distance) = (self.places[visit], self.distance(visit));
            other.meet(place, (distance, limit), |theirs| {
                meetings.push([visit, theirs]);
            });
            // Only the latest visit of the slot is asked, so a place may be gone on from twice.
            let slot = place as usize % SLOTS;
            let latest = self.slots[slot];
            let is_outdone = (self.places[usize::from(latest) % VISITS] == place)
                & (self.distance(latest.into()) <= distance);
            self.earlier[visit] = latest;
            self.times[visit][1] |= NEVER * u16::from(is_outdone);
            self.slots[slot] = std::hint::select_unpredictable(is_outdone, latest, visit as u16);
        }
        self.count = end;
        if self.seen == end {
            self.floor = self.target + 1;
        }
    }

    /// Shows `see` the visits of a place that are within `limit`, with `distance` added.
    #[inline(always)]
    fn meet(&self, place: u32, (distance, limit): (u16, u16), mut see: impl FnMut(usize)) {
        let mut visit = usize::from(self.slots[place as usize % SLOTS]);
        while visit != 0 {
            if self.places[visit % VISITS] == place && self.distance(visit) + distance <= limit {
                see(visit);
            }
            visit = self.earlier[visit % VISITS].into();
        }
    }

    #[inline]
    fn stroke_to(&self, visit: usize) -> u32 {
        self.strokes.as_flattened()[usize::from(self.leads[visit])]
    }

    /// The strokes from a visit back to the centre.
    fn way_back(&self, visit: usize) -> impl Iterator<Item = u32> {
        let parent = |&visit: &usize| {
            let mut lead = usize::from(self.leads[visit]);
            while lead % 2 == 0 && visit != CENTRE {
                lead = self.leads[lead / 2].into();
            }
            Some(lead / 2)
        };
        let visits = std::iter::successors(Some(visit), parent);
        visits
            .take_while(|&visit| visit != CENTRE)
            .map(|visit| self.stroke_to(visit))
    }
}

/// A bit for each of `times` that is at most `target`. This form compiles to vector instructions.
#[inline(always)]
fn at_most(times: &[u16; 2 * BLOCK], target: u16) -> u64 {
    let flags: [u8; 2 * BLOCK] = std::array::from_fn(|i| u8::from(times[i] <= target));
    let bits =
        |eight: &[u8; 8]| u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    let eights = flags.as_chunks().0.iter().enumerate();
    eights.fold(0, |all, (i, eight)| all | bits(eight) << (8 * i))
}

/// What a search came to.
pub(crate) enum Report {
    /// A path is no longer than this.
    Within(f64),
    Beyond,
    Unsure,
}

pub(crate) struct Scout {
    balls: Box<[Ball; 2]>,
    meetings: Vec<[usize; 2]>,
    /// The visits of the two balls at which the last path met.
    meeting: [usize; 2],
    /// The source, until its ball is begun.
    source: Option<u32>,
    visits: u64,
}

impl Scout {
    pub fn new() -> Self {
        Self {
            balls: bytemuck::zeroed_box(),
            meetings: Vec::new(),
            meeting: [CENTRE; 2],
            source: None,
            visits: 0,
        }
    }

    /// Its effort so far, in the units of the other searches.
    pub fn work(&self) -> u64 {
        self.visits * 2 / 3
    }

    /// Begins queries from `source`. The sketch must stay the same while they last.
    #[inline]
    pub fn start(&mut self, source: u32) {
        self.source = Some(source);
    }

    /// Looks for a path to `target` of up to `enough`, or else for proof that there is none of up to
    /// `limit`. `later` more queries will follow from this source, unless this one is unsure.
    pub fn search(
        &mut self,
        (network, sketch): (&impl Adjacency, &Sketch),
        target: u32,
        (enough, limit): (f64, f64),
        later: usize,
    ) -> Report {
        let [forward, backward] = &mut *self.balls;
        if let Some(source) = self.source.take() {
            forward.restart(sketch, source, 1);
        }
        backward.restart(sketch, target, if network.back() == 0 { 1 } else { -1 });
        let (limit, mut side, mut doubts) = ((limit * sketch.scale) as u16, BACKWARD, 0);
        self.meetings.clear();
        forward.meet(backward.places[CENTRE], (0, limit), |theirs| {
            self.meetings.push([CENTRE, theirs]);
        });
        loop {
            while let Some([ours, theirs]) = self.meetings.pop() {
                (self.meeting[side], self.meeting[1 - side]) = (ours, theirs);
                let length = self.length(sketch);
                if length <= enough {
                    return Report::Within(length);
                }
                doubts += 1;
                if doubts > DOUBTS {
                    return Report::Unsure;
                }
            }
            let [forward, backward] = &mut *self.balls;
            if forward.floor + backward.floor > limit {
                return if doubts == 0 {
                    Report::Beyond
                } else {
                    Report::Unsure
                };
            }
            side = usize::from(forward.count > (later + 1) * backward.count);
            let (ball, other) = match side {
                FORWARD => (forward, &*backward),
                _ => (backward, &*forward),
            };
            ball.plan(limit, limit - other.floor);
            let mut end = ball.pick(sketch);
            if end > VISITS {
                return Report::Unsure;
            } else if ball.passes > PATIENCE {
                end = ball.pick_runs(sketch, end);
            }
            self.visits += PASS + (end - ball.count) as u64;
            ball.follow(sketch, end);
            let admits = |stroke: u32| network.admits(sketch.tag(stroke));
            ball.mark(end, (other, limit), &admits, &mut self.meetings);
        }
    }

    /// No less than the length of the path through the meeting.
    fn length(&self, sketch: &Sketch) -> f64 {
        let halves = [FORWARD, BACKWARD].map(|side| self.balls[side].distance(self.meeting[side]));
        let rounded = if sketch.is_exact {
            0
        } else {
            self.strokes().count()
        };
        (usize::from(halves[0] + halves[1]) + rounded) as f64 / sketch.scale
    }

    fn strokes(&self) -> impl Iterator<Item = u32> {
        (self.balls.iter().zip(self.meeting)).flat_map(|(ball, visit)| ball.way_back(visit))
    }

    /// Shows `see` the tags along the path that was found.
    pub fn trace(&self, sketch: &Sketch, see: impl FnMut(Tag)) {
        self.strokes()
            .map(|stroke| sketch.tag(stroke))
            .for_each(see);
    }
}
