//! The landmark filter: tables of distances to landmarks, and the choice of when to compute more.
//!
//! **Guarantee.** It drops only spanned edges. The tables that a worker holds take at most about as much
//! memory as the edges do. A team shares its tables, though each worker chooses which to let go of.
//!
//! A table costs about as much as one search of the whole graph. New ones are computed once the
//! searches that they would have saved come to more than that. How many they save is learnt from the
//! last of their kind, so a graph pays little for a kind that does not suit it.

use std::cmp::Reverse;
use std::sync::Arc;

use super::costs::SearchCosts;
use super::limits::Limits;
use crate::error::Result;
use crate::graph::edge::Edge;
use crate::graph::ids::Id;
use crate::paths::accelerators::{Accelerator, Accelerators};
use crate::paths::adjacency::shared::View;
use crate::paths::landmarks::Landmarks;
use crate::paths::quantized_landmarks::{LANES, QuantizedLandmarks};
use crate::runtime::team::Team;

/// The part of the spanned edges that a table is expected to drop before one of its kind is tried,
/// and at least.
const FIRST_YIELD: f64 = 0.5;
const LEAST_YIELD: f64 = 0.04;
/// In units of search work: to compute a single landmark's table, for each vertex and arc, and to
/// look an edge up in it.
const TABLE_COST: f64 = 1.5;
const LOOKUP_COST: f64 = 0.7;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Single,
    Quantized,
}

const KINDS: [Kind; 2] = [Kind::Single, Kind::Quantized];

impl Kind {
    fn accelerator(self) -> Accelerator {
        match self {
            Self::Single => Accelerator::Landmarks,
            Self::Quantized => Accelerator::QuantizedLandmarks,
        }
    }

    fn bytes_per_vertex(self) -> usize {
        match self {
            Self::Single => 8,
            Self::Quantized => LANES,
        }
    }

    /// A factor on the costs of a single landmark.
    fn cost(self) -> f64 {
        match self {
            Self::Single => 1.0,
            Self::Quantized => 3.0,
        }
    }
}

pub(super) enum Table<V> {
    Single(Landmarks<V>),
    Quantized(QuantizedLandmarks<V>),
}

impl<V: Id> Table<V> {
    fn drop_spanned(&self, edges: &mut Vec<Edge<V>>, limits: Limits) {
        let limit = |edge: &Edge<V>| limits.of(edge.weight).surely;
        match self {
            Self::Single(table) => table.drop_spanned(edges, limit),
            Self::Quantized(table) => table.drop_spanned(edges, limit),
        }
    }
}

/// A table in use, with this worker's edges that came to it lately, and those that it dropped.
struct InUse<V> {
    kind: Kind,
    table: Arc<Table<V>>,
    seen: u64,
    dropped: u64,
}

/// What more tables of one kind promise. This is the same on all workers.
#[derive(Clone, Copy)]
struct Prospect {
    kind: Kind,
    /// The part that one is expected to drop of the spanned edges that all others let through.
    expected_yield: f64,
    /// The search work on spanned edges since the last ones were computed.
    missed: f64,
    computed: usize,
}

/// The edges of all workers that are to be filtered, and what is known of the graph.
pub(super) struct Demand {
    pub edges: u64,
    /// The graph's vertices and arcs, times the price of an accelerator.
    pub size: f64,
    pub costs: SearchCosts,
}

pub(super) struct LandmarkFilter<V> {
    /// New ones come first, and then those that drop the most.
    tables: Vec<InUse<V>>,
    /// The bytes that all tables may take for each vertex.
    room: usize,
    prospects: Vec<Prospect>,
    /// What all tables so far have cost.
    pub work: f64,
}

impl<V: Id> LandmarkFilter<V> {
    pub fn new(vertices: usize, edges: u64, accelerators: Accelerators) -> Self {
        let has_single = accelerators.has(Accelerator::Landmarks);
        // There is always room for four tables of the smallest kind that is on.
        let smallest = if has_single {
            Kind::Single
        } else {
            Kind::Quantized
        };
        let room =
            (16 * edges as usize / vertices.max(1)).clamp(4 * smallest.bytes_per_vertex(), 512);
        let prospect = |kind: Kind| Prospect {
            kind,
            // Many landmarks at once are tried only where single ones drop something.
            expected_yield: if kind == Kind::Quantized && has_single {
                0.0
            } else {
                FIRST_YIELD
            },
            missed: 0.0,
            computed: 0,
        };
        let is_usable = |kind: &Kind| {
            accelerators.has(kind.accelerator()) && 4 * kind.bytes_per_vertex() <= room
        };
        let kinds = KINDS.into_iter().filter(is_usable);
        Self {
            tables: Vec::new(),
            room,
            prospects: kinds.map(prospect).collect(),
            work: 0.0,
        }
    }

    pub fn bytes_per_vertex(&self) -> usize {
        self.tables
            .iter()
            .map(|used| used.kind.bytes_per_vertex())
            .sum()
    }

    /// Removes the edges that some table shows to be spanned. A few thousand at a time stay in cache.
    pub fn apply(&mut self, edges: &mut Vec<Edge<V>>, limits: Limits) {
        for used in &mut self.tables {
            let before = edges.len() as u64;
            used.table.drop_spanned(edges, limits);
            used.seen += before;
            used.dropped += before - edges.len() as u64;
        }
    }

    /// Removes more `edges`, by the first two tables of single landmarks and one arc of the `graph` at each end.
    /// A directed graph's tables go stale soon, as no forest tells how a vertex will join it.
    pub fn apply_after_step(&self, graph: &View<'_, V>, edges: &mut Vec<Edge<V>>, limits: Limits) {
        let singles = self.tables.iter().filter_map(|used| match &*used.table {
            Table::Single(table) => Some(table),
            Table::Quantized(_) => None,
        });
        let before = edges.len();
        for table in singles.take(2) {
            table.drop_spanned_after_step(graph, edges, |edge| limits.of(edge.weight).surely);
        }
        if edges.len() < before {
            Accelerator::LandmarkStep.note_use();
        }
    }

    /// As [`Self::apply`], but this does not count for or against any table.
    pub fn preview(&self, edges: &mut Vec<Edge<V>>, limits: Limits) {
        self.tables
            .iter()
            .for_each(|used| used.table.drop_spanned(edges, limits));
    }

    /// For each kind, the edges that this worker's least useful table has seen and dropped.
    pub fn marginal_counts(&self) -> [u64; 4] {
        bytemuck::cast(KINDS.map(|kind| {
            let last = self.tables.iter().rfind(|used| used.kind == kind);
            last.map_or([0; 2], |used| [used.seen, used.dropped])
        }))
    }

    /// Learns from all workers' [`Self::marginal_counts`], puts the tables in order, and lets go of
    /// those that cost more than they save.
    pub fn review(&mut self, counts: [u64; 4], costs: SearchCosts) {
        // Tables drop more as the limits grow. A new one should do as well as the last in line.
        for (kind, &[seen, dropped]) in KINDS.into_iter().zip(counts.as_chunks().0) {
            self.raise_expectations(kind, dropped as f64 / (seen + 64) as f64);
        }
        self.tables.retain(|used| {
            (used.dropped + 4) as f64 * costs.per_spanned
                >= used.seen as f64 * LOOKUP_COST * used.kind.cost()
        });
        self.tables.sort_by_key(|used| Reverse(used.dropped));
        for used in &mut self.tables {
            (used.seen, used.dropped) = (used.seen / 2, used.dropped / 2);
        }
    }

    /// Computes the tables that are worth it, and applies them to this worker's `edges`. `compute`
    /// gives another table for each seed. Returns the number of all workers' edges that are left.
    pub async fn extend(
        &mut self,
        team: &Team,
        mut demand: Demand,
        (edges, limits): (&mut Vec<Edge<V>>, Limits),
        compute: impl Fn(Kind, usize) -> Table<V>,
    ) -> Result<u64> {
        while let Some((best, count)) = self.best_buy(&demand, team.least_size()) {
            let Prospect { kind, computed, .. } = self.prospects[best];
            self.make_room(count * kind.bytes_per_vertex());
            for table in team.divide(count, |i| compute(kind, computed + i)).await? {
                table.drop_spanned(edges, limits);
                self.tables.insert(
                    0,
                    InUse {
                        kind,
                        table,
                        seen: 0,
                        dropped: 0,
                    },
                );
            }
            self.work += count as f64 * kind.cost() * TABLE_COST * demand.size;
            let [left] = team.comm.sum([edges.len() as u64]).await?;
            let dropped = std::mem::replace(&mut demand.edges, left) - left;
            if dropped > 0 {
                kind.accelerator().note_use();
            }

            let still_spanned = left as f64 * demand.costs.spanned_share + 1.0;
            let passed = still_spanned / (still_spanned + dropped as f64);
            self.prospects
                .iter_mut()
                .for_each(|prospect| prospect.missed *= passed);
            // The yield of one table, going by that of all `count` together.
            let each = (1.0 - passed) / (1.0 + (count - 1) as f64 * passed);
            let expected_yield = each.max(LEAST_YIELD);
            self.prospects[best] = Prospect {
                kind,
                expected_yield,
                missed: 0.0,
                computed: computed + count,
            };
            self.raise_expectations(kind, each);
            if each < LEAST_YIELD {
                break;
            }
        }
        Ok(demand.edges)
    }

    /// The index of the prospect that saves the most for its cost, and how many tables to compute.
    fn best_buy(&self, demand: &Demand, team_size: usize) -> Option<(usize, usize)> {
        // A table serves later batches too, and so saves about twice what it does on its first.
        let ahead = 2.0 * demand.costs.at_stake(demand.edges);
        let cost = TABLE_COST * demand.size + LOOKUP_COST * demand.edges as f64;
        let gain = |prospect: &Prospect| {
            prospect.expected_yield * (prospect.missed + ahead) / (prospect.kind.cost() * cost)
        };
        let gains = self.prospects.iter().map(gain).enumerate().rev();
        let (best, gain) = gains.max_by(|x, y| x.1.total_cmp(&y.1))?;
        // Two tables take a team the time of one. More at once would often be wasted.
        let fit = self.room / 2 / self.prospects[best].kind.bytes_per_vertex();
        let count = (gain as usize / 4).max(2).min(team_size).min(fit);
        (demand.edges > 0 && gain >= count as f64).then_some((best, count))
    }

    /// Takes note that one table of a kind had this yield.
    fn raise_expectations(&mut self, kind: Kind, seen_yield: f64) {
        for prospect in &mut self.prospects {
            prospect.expected_yield = prospect.expected_yield.max(match (kind, prospect.kind) {
                // On random graphs, 64 rounded landmarks drop as much as about 24 exact ones.
                (Kind::Single, Kind::Quantized) => (24.0 * seen_yield).min(FIRST_YIELD),
                (Kind::Quantized, Kind::Single) => 0.0,
                _ => seen_yield,
            });
        }
    }

    /// Takes note of all workers' search work on spanned edges that got through.
    pub fn missed(&mut self, work: f64) {
        self.prospects
            .iter_mut()
            .for_each(|prospect| prospect.missed += work);
    }

    /// Lets go of the last tables, until so many bytes for each vertex are free.
    fn make_room(&mut self, wanted: usize) {
        let mut taken = wanted;
        self.tables.retain(|used| {
            taken += used.kind.bytes_per_vertex();
            taken <= self.room
        });
    }
}
