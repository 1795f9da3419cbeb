//! A read-only copy of a graph with 14-bit weights, for many long searches with like limits.
//!
//! Weights are rounded down to units of a 2¹⁴th of the greatest limit, and an arc holds the offset of
//! the next list in place of a vertex. That is a third of the size, so more of it stays in cache.
//!
//! All arcs lie in one array. At a vertex's *offset* is a [`SENTINEL`]. The arcs that leave it follow,
//! lightest first, up to the next sentinel. In a directed graph those that enter it lie before its
//! offset, and are read downwards.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::AtomicU32;

use bytemuck::{Pod, Zeroable};

use super::neighbors::{Adjacency, BACKWARD, COMMITTED, FORWARD, ListIndex, Neighbor, Tag};
use super::shared::{SharedAdjacency, View};
use crate::error::Result;
use crate::graph::ids::Id;
use crate::paths::rounding::ORDINARY;
use crate::runtime::monitor::checkpoint_at;
use crate::runtime::table::{Table, Table32};
use crate::runtime::team::Team;

/// Every limit is below so many units. Sums of two, and half of [`TOO_HEAVY`] more, fit in 16 bits.
const MAX_UNITS: f64 = 16384.0;
const TOO_HEAVY: u16 = u16::MAX;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct QuantizedArc {
    /// The offset of the vertex that it leads to, above two flags.
    head: u32,
    pub weight: u16,
    /// The weight of the lightest arc from its head that does not lead straight back.
    pub onward_weight: u16,
}

const SENTINEL: QuantizedArc = QuantizedArc {
    head: 0,
    weight: TOO_HEAVY,
    onward_weight: TOO_HEAVY,
};

impl QuantizedArc {
    #[inline(always)]
    pub fn head_offset(self) -> u32 {
        self.head >> 2
    }

    /// Whether the first arc from its head leads straight back.
    #[inline(always)]
    pub fn is_mirrored(self) -> bool {
        self.head & 1 != 0
    }

    #[inline(always)]
    pub fn is_speculative(self) -> bool {
        self.head & 2 != 0
    }
}

/// What the arcs into a list need to know of it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct ListHeader {
    offset: u32,
    /// The index of the vertex that its first arc leads to, and the weights of its first two.
    nearest: u32,
    weights: [u16; 2],
}

pub(crate) struct QuantizedGraph {
    pub arcs: Arc<Table<QuantizedArc>>,
    /// At the indices of the speculative arcs.
    tags: Arc<Table32>,
    headers: Arc<Table<ListHeader, AtomicU32>>,
    index: ListIndex,
    /// Units to a length of 1. It is a power of two, so it rounds nothing.
    pub scale: f64,
    /// No weight was rounded.
    pub is_exact: bool,
}

impl QuantizedGraph {
    /// Copies `graph`, speculative edges included, for limits up to any worker's `max_limit`. All
    /// workers call it, while none writes. `None` if the graph or the limit is too extreme.
    pub async fn of<V: Id>(
        team: &Team,
        graph: &SharedAdjacency<V>,
        max_limit: f64,
    ) -> Result<Option<Self>> {
        let own = team.part(graph.vertices());
        let (index, room) = {
            let view = graph.read();
            let rooms = (own.clone()).flat_map(|vertex| room_of(&view, V::new(vertex as usize)));
            (view.index(), rooms.map(u64::from).sum())
        };
        let parts = team
            .comm
            .replicate(vec![[room, max_limit.to_bits()]])
            .await?;
        let limits = parts.iter().map(|part| f64::from_bits(part[1]));
        let max_limit = limits.fold(0.0, f64::max);
        let parts = &parts[team.workers_of(team.number()..team.number() + 1)];
        let start = |rank: usize| 1 + parts[..rank].iter().map(|part| part[0]).sum::<u64>();
        let len = start(team.size()) + 1;
        if len > u64::from(u32::MAX >> 2) || !ORDINARY.contains(&max_limit) {
            return Ok(None);
        }
        let power_below_limit = f64::from_bits(max_limit.to_bits() >> 52 << 52);
        let mut copy = Self {
            arcs: team.common(|| Table::zeroed(len as usize)),
            tags: team.common(|| Table::zeroed(len as usize)),
            headers: team.common(|| Table::zeroed(index.lists())),
            index,
            scale: 0.5 * MAX_UNITS / power_below_limit,
            is_exact: false,
        };
        copy.arcs.set(0, SENTINEL);
        copy.arcs.set(len as u32 - 1, SENTINEL);
        copy.write_headers(&graph.read(), own.clone(), start(team.rank()) as u32);
        team.wait().await?;
        let was_rounded = copy.write_arcs(&graph.read(), own);
        copy.is_exact = team.comm.sum([was_rounded.into()]).await? == [0];
        Ok(Some(copy))
    }

    #[inline]
    fn units(&self, weight: f64) -> u16 {
        let units = weight * self.scale;
        if units < MAX_UNITS {
            units as u16
        } else {
            TOO_HEAVY
        }
    }

    #[inline]
    fn list<V: Id>(&self, side: usize, vertex: V) -> u32 {
        self.index.of(side, vertex) as u32
    }

    /// Gives some vertices their offsets, in the room from `next` on.
    fn write_headers<V: Id>(&self, graph: &View<'_, V>, vertices: Range<u32>, mut next: u32) {
        for vertex in vertices.map(|vertex| V::new(vertex as usize)) {
            let [before, after] = room_of(graph, vertex);
            let offset = next + before;
            self.arcs.set(next, SENTINEL);
            self.arcs.set(offset, SENTINEL);
            next = offset + after;
            for side in self.index.sides() {
                let arcs = graph.neighbors(side, vertex);
                let weight = |i: usize| arcs.get(i).map_or(TOO_HEAVY, |arc| self.units(arc.weight));
                let header = ListHeader {
                    offset,
                    nearest: arcs.first().map_or(0, |arc| arc.vertex.index() as u32),
                    weights: [weight(0), weight(1)],
                };
                self.headers.set(self.list(side, vertex), header);
            }
        }
    }

    /// Writes the arcs of some vertices, and returns whether a weight was rounded.
    fn write_arcs<V: Id>(&self, graph: &View<'_, V>, vertices: Range<u32>) -> bool {
        let (mut was_rounded, last) = (false, vertices.end.saturating_sub(1));
        let unit = 1.0 / self.scale;
        for side in self.index.sides() {
            for number in vertices.clone() {
                checkpoint_at(number as usize);
                let [tail, soon] = [number, last.min(number + 4)].map(|v| V::new(v as usize));
                for arc in graph.neighbors(side, soon) {
                    self.headers.prefetch(self.list(side, arc.vertex));
                }
                let mut at = self.offset_of(tail);
                for &Neighbor {
                    weight,
                    vertex,
                    tag,
                } in graph.neighbors(side, tail)
                {
                    let header = self.headers.get(self.list(side, vertex));
                    let is_mirrored = (header.nearest == number) & !self.index.is_directed();
                    let flags = u32::from(tag != COMMITTED) << 1 | u32::from(is_mirrored);
                    let arc = QuantizedArc {
                        head: header.offset << 2 | flags,
                        weight: self.units(weight),
                        onward_weight: header.weights[usize::from(is_mirrored)],
                    };
                    was_rounded |= f64::from(arc.weight) * unit < weight;
                    at = at.wrapping_add_signed(self.stride(side));
                    self.arcs.set(at, arc);
                    if tag != COMMITTED {
                        self.tags.set(at, tag);
                    }
                }
            }
        }
        was_rounded
    }

    #[inline]
    pub fn offset_of<V: Id>(&self, vertex: V) -> u32 {
        self.headers.get(self.list(FORWARD, vertex)).offset
    }

    /// What leads from one arc of a side's list to the next: 1 or −1.
    #[inline]
    pub fn stride(&self, side: usize) -> i32 {
        if side == BACKWARD && self.index.is_directed() {
            -1
        } else {
            1
        }
    }

    /// The tag of the arc at an index.
    #[inline]
    pub fn tag(&self, arc: u32) -> Tag {
        match self.arcs.get(arc).is_speculative() {
            true => self.tags.get(arc),
            false => COMMITTED,
        }
    }
}

/// The entries of the array before a vertex's offset, and those from there on.
#[inline]
fn room_of<V: Id>(graph: &View<'_, V>, vertex: V) -> [u32; 2] {
    let room = |side: usize| 1 + graph.degree(side, vertex) as u32;
    let before = if graph.index().is_directed() {
        room(BACKWARD)
    } else {
        0
    };
    [before, room(FORWARD)]
}
