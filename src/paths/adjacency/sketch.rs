//! A small copy of a network, for many long searches with like limits.
//!
//! Weights are rounded down to 14 bits of the greatest limit, and an arc leads straight to the next
//! list. That is a third of the network's size, so far more of it stays in cache.
//!
//! A vertex's *place* holds an [`END`]. The arcs that leave it follow, lightest first, up to the next
//! `END`. In a directed graph those that enter it lie before its place, and are read backwards.

use std::ops::Range;
use std::sync::Arc as Shared;

use bytemuck::{Pod, Zeroable};

use super::arcs::{Adjacency, Arc, SETTLED, Tag};
use crate::error::Result;
use crate::runtime::monitor::checkpoint;
use crate::runtime::table::{Table, Table32};
use crate::runtime::team::Team;

/// Every limit is below so many units. Sums of two, and half of [`TOO_HEAVY`] more, fit in 16 bits.
const UNITS: f64 = 16384.0;
const TOO_HEAVY: u16 = u16::MAX;
/// The greatest limits that can be scaled exactly.
const REACHES: Range<f64> = 1e-290..1e290;
const MOST_PLACES: u64 = 1 << 30;
/// How many vertices ahead their neighbours are fetched.
const AHEAD: u32 = 4;

/// An arc of a sketch.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Stroke {
    /// The place that it leads to, above two flags.
    to: u32,
    pub weight: u16,
    /// The weight of the lightest arc from there that does not lead straight back.
    pub onward: u16,
}

const END: Stroke = Stroke {
    to: 0,
    weight: TOO_HEAVY,
    onward: TOO_HEAVY,
};

impl Stroke {
    #[inline(always)]
    pub fn place(self) -> u32 {
        self.to >> 2
    }

    /// 1 if the first arc from its place leads straight back, and else 0.
    #[inline(always)]
    pub fn skips(self) -> u32 {
        self.to & 1
    }

    #[inline(always)]
    pub fn is_on_trial(self) -> bool {
        self.to & 2 != 0
    }
}

/// What the arcs into a list need to know of it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Head {
    place: u32,
    /// The vertex that its first arc leads to, and the weights of its first two.
    nearest: u32,
    weights: [u16; 2],
}

pub(crate) struct Sketch {
    pub strokes: Shared<Table<Stroke>>,
    /// By stroke, for those that are on trial.
    tags: Shared<Table32>,
    heads: Shared<Table<Head, std::sync::atomic::AtomicU32>>,
    /// Units to a length of 1. It is a power of two, so it rounds nothing.
    pub scale: f64,
    /// No weight was rounded.
    pub is_exact: bool,
}

impl Sketch {
    /// Draws what `read` returns, for limits up to any worker's `reach`. The whole team calls it,
    /// while none of it writes. `None` if the network or the reach is too extreme.
    pub async fn of<N: Adjacency>(
        team: &Team,
        read: impl Fn() -> N,
        reach: f64,
    ) -> Result<Option<Self>> {
        let (vertices, back) = (read().vertices(), read().back());
        let own = team.part(vertices);
        let room = {
            let network = read();
            let rooms = own.clone().map(|vertex| room_of(&network, vertex));
            rooms.map(|[before, after]| u64::from(before + after)).sum()
        };
        let parts = team.comm.replicate(vec![[room, reach.to_bits()]]).await?;
        let reach = f64::from_bits(parts.iter().map(|part| part[1]).max().unwrap_or(0));
        let parts = &parts[team.workers_of(team.number()..team.number() + 1)];
        let start = |rank: usize| 1 + parts[..rank].iter().map(|part| part[0]).sum::<u64>();
        let places = start(team.size()) + 1;
        if places > MOST_PLACES || !REACHES.contains(&reach) {
            return Ok(None);
        }
        let power_below_reach = f64::from_bits(reach.to_bits() >> 52 << 52);
        let mut sketch = Self {
            strokes: team.common(|| Table::zeroed(places as usize)),
            tags: team.common(|| Table::zeroed(places as usize)),
            heads: team.common(|| Table::zeroed(vertices + back as usize)),
            scale: 0.5 * UNITS / power_below_reach,
            is_exact: false,
        };
        sketch.strokes.write(0..1, [END]);
        sketch.strokes.set(places as u32 - 1, END);
        sketch.lay_out(&read(), own.clone(), start(team.rank()) as u32);
        team.wait().await?;
        let was_rounded = sketch.draw(&read(), own);
        sketch.is_exact = team.comm.sum([was_rounded.into()]).await? == [0];
        Ok(Some(sketch))
    }

    #[inline]
    fn units(&self, weight: f64) -> u16 {
        let units = weight * self.scale;
        if units < UNITS {
            units as u16
        } else {
            TOO_HEAVY
        }
    }

    /// Gives some vertices their places, in the room from `next` on.
    fn lay_out(&self, network: &impl Adjacency, vertices: Range<u32>, mut next: u32) {
        for vertex in vertices {
            let [before, after] = room_of(network, vertex);
            let place = next + before;
            self.strokes.set(next, END);
            self.strokes.set(place, END);
            next = place + after;
            for (lists, _) in ways(network) {
                let arcs = network.arcs(lists + vertex);
                let weight = |i: usize| arcs.get(i).map_or(TOO_HEAVY, |arc| self.units(arc.weight));
                let head = Head {
                    place,
                    nearest: arcs.first().map_or(0, |arc| arc.to),
                    weights: [weight(0), weight(1)],
                };
                self.heads.set(lists + vertex, head);
            }
        }
    }

    /// Writes the strokes of some vertices, and returns whether a weight was rounded.
    fn draw(&self, network: &impl Adjacency, vertices: Range<u32>) -> bool {
        let (mut was_rounded, last) = (false, vertices.end.saturating_sub(1));
        let unit = 1.0 / self.scale;
        for (lists, heading) in ways(network) {
            for vertex in vertices.clone() {
                if vertex % 4096 == 0 {
                    checkpoint();
                }
                for arc in network.arcs(lists + last.min(vertex + AHEAD)) {
                    self.heads.prefetch(lists + arc.to);
                }
                let mut at = self.place_of(vertex);
                for &Arc { weight, to, tag } in network.arcs(lists + vertex) {
                    let head = self.heads.get(lists + to);
                    let skips = (head.nearest == vertex) & (network.back() == 0);
                    let stroke = Stroke {
                        to: head.place << 2 | u32::from(tag != SETTLED) << 1 | u32::from(skips),
                        weight: self.units(weight),
                        onward: head.weights[usize::from(skips)],
                    };
                    was_rounded |= f64::from(stroke.weight) * unit < weight;
                    at = at.wrapping_add_signed(heading);
                    self.strokes.set(at, stroke);
                    if tag != SETTLED {
                        self.tags.set(at, tag);
                    }
                }
            }
        }
        was_rounded
    }

    #[inline]
    pub fn place_of(&self, vertex: u32) -> u32 {
        self.heads.get(vertex).place
    }

    /// The tag of the stroke at an index.
    #[inline]
    pub fn tag(&self, index: u32) -> Tag {
        match self.strokes.get(index).is_on_trial() {
            true => self.tags.get(index),
            false => SETTLED,
        }
    }
}

/// For each list that a vertex has, what is added for its number and which way its strokes run.
fn ways(network: &impl Adjacency) -> impl Iterator<Item = (u32, i32)> {
    let count = 1 + usize::from(network.back() > 0);
    [(0, 1), (network.back(), -1)].into_iter().take(count)
}

/// The strokes before a vertex's place, and those from there on.
#[inline]
fn room_of(network: &impl Adjacency, vertex: u32) -> [u32; 2] {
    let before = match network.back() {
        0 => 0,
        back => 1 + network.degree(back + vertex),
    };
    [before, 1 + network.degree(vertex)]
}
