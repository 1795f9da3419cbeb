//! A graph whose vertices every worker knows by the same dense ids.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};

use super::rounding::Rounding;
use crate::error::Result;
use crate::graph::buckets::{Chunks, PREFETCH_DISTANCE, look_ahead, total_len, warmed};
use crate::graph::edge::{Edge, RawEdge, RowId};
use crate::graph::ids::{Id, IdVec, VertexId};
use crate::graph::kept_rows::set_of_all;
use crate::graph::labels::label::Label;
use crate::graph::labels::names::Names;
use crate::graph::sharded::loaded::LoadedGraph;
use crate::graph::sharded::local_ids::check_vertices;
use crate::graph::sharded::shard::{Counts, Shard};
use crate::runtime::comm::Comm;
use crate::runtime::memory;
use crate::runtime::monitor::checkpoint;
use crate::runtime::table::Table;
use crate::runtime::team::Team;

/// Vertices are counted in arrays by key if all of those have at most this many places for each edge.
const PLACES_PER_EDGE: u64 = 12;

/// Marks the row of an edge whose ends have changed places.
const TURNED: RowId = 1 << 62;

/// The row that an edge of a [`Numbered`] graph stands for.
#[inline]
pub(crate) fn row_of<V>(edge: &Edge<V>) -> RowId {
    edge.row & !TURNED
}

/// Whether an edge of a [`Numbered`] graph has its row's target first.
pub(crate) fn is_turned(edge: &Edge<VertexId>) -> bool {
    edge.row & TURNED != 0
}

/// All vertices, with ids in the order of their labels.
pub(crate) struct Vertices {
    pub keys: Vec<u64>,
    pub degrees: IdVec<VertexId, u32>,
    pub names: Names,
}

impl Vertices {
    pub fn len(&self) -> usize {
        self.keys.len()
    }

    pub fn label(&self, id: VertexId) -> Label<'_> {
        self.names.known_label(self.keys[id.index()])
    }

    pub fn find(&self, label: Label<'_>) -> Option<VertexId> {
        self.names.naming().canonical(label, |label| {
            let label_of = |&key: &u64| self.names.label(key).cmp(&Some(label));
            self.keys.binary_search_by(label_of).ok().map(VertexId::new)
        })
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Entry {
    key: u64,
    place: u32,
    degree: u32,
}

/// A vertex's degree above its id, which orders the ends of an edge.
type DegreeAndId = u64;

fn degree_and_id(id: u32, degree: u32) -> DegreeAndId {
    u64::from(degree) << 32 | u64::from(id)
}

#[derive(Clone)]
pub(crate) struct Numbered {
    pub vertices: Arc<Vertices>,
    /// This worker's share. An undirected edge has its end of the larger degree first: see [`row_of`].
    pub edges: Chunks<Edge<VertexId>>,
    pub counts: Counts,
    pub rounding: Rounding,
    pub lightest: f64,
    pub heaviest: f64,
}

impl Numbered {
    pub async fn of_loaded(comm: &Comm, mut loaded: LoadedGraph) -> Result<Self> {
        let own = loaded.assigner.direct_range().map_or(u64::MAX, u64::from);
        let range = comm
            .replicate(vec![own])
            .await?
            .into_iter()
            .fold(0, u64::max);
        if range.saturating_mul(comm.peers() as u64) > PLACES_PER_EDGE * loaded.counts.edges {
            return Self::of_shard(comm, loaded.into_shard().await?).await;
        }
        let team = &loaded.team;
        let lonely = team.report(loaded.assigner.lonely).await?;
        let tallies = team
            .report(degrees(team, &mut loaded.edges, range as usize))
            .await?;
        let mut by_key = Vec::new();
        let vertices = team.share(|| {
            let names = Names::new(loaded.names.naming().clone());
            let vertices;
            (vertices, by_key) = number_by_key(tallies, &lonely.concat(), names);
            vertices
        });
        let vertices = vertices.await?;
        let counts = Counts {
            vertices: vertices.len() as u64,
            connected: vertices
                .degrees
                .iter()
                .filter(|&&degree| degree > 0)
                .count() as u64,
            ..loaded.counts
        };
        let by_key = team.share(|| Table::from(by_key)).await?;
        Self::new(team, vertices, loaded.edges, &by_key, counts).await
    }

    pub async fn of_shard(comm: &Comm, graph: Shard) -> Result<Self> {
        let team = &graph.team;
        let places = graph.number_by(|key, _| [0, key]).await?;
        let own = (0..places.len()).filter(|&i| graph.primary[i]);
        let own = own.map(|i| Entry {
            key: graph.keys.get(graph.own.start + i as u32),
            place: places[i],
            degree: graph.degrees[i],
        });
        let entries = team.report(memory::collect(own)).await?;
        let names = graph.names.gather(comm, team.leaders()).await?;
        let mut ids = Vec::new();
        let vertices = team.share(|| {
            let vertices;
            (vertices, ids) = number_by_label(entries, names);
            vertices
        });
        let vertices = vertices.await?;
        let ids = team.share(|| ids).await?;
        let by_key = team.common(|| Table::zeroed(graph.keys.len()));
        let own = places.iter().zip(&graph.degrees);
        by_key.write(
            graph.own,
            own.map(|(&place, &degree)| degree_and_id(ids[place as usize], degree)),
        );
        team.wait().await?;
        Self::new(team, vertices, graph.edges, &by_key, graph.counts).await
    }

    /// Gives the ends of `edges` the ids in their `by_key`, and surveys the weights.
    async fn new(
        team: &Team,
        vertices: Arc<Vertices>,
        unnumbered: Chunks<RawEdge>,
        by_key: &Table<DegreeAndId>,
        counts: Counts,
    ) -> Result<Self> {
        let turns = !counts.direction.is_directed();
        // Each vertex of a directed graph takes two lists.
        check_vertices(counts.vertices << u32::from(!turns))?;
        // The bits of weights order as the weights do.
        let (mut whole, mut lightest, mut heaviest) = (true, f64::MAX.to_bits(), 0);
        let mut edges = Chunks::new();
        for mut chunk in warmed(team.share_out(unnumbered)) {
            for i in 0..chunk.len() {
                look_ahead(&chunk, i);
                if let Some(soon) = chunk.get(i + PREFETCH_DISTANCE) {
                    by_key.prefetch(soon.a);
                    by_key.prefetch(soon.b);
                }
                let edge = &mut chunk[i];
                let (a, b) = (by_key.get(edge.a), by_key.get(edge.b));
                let is_turned = turns & (a < b);
                let first = std::hint::select_unpredictable(is_turned, b, a);
                (edge.a, edge.b) = (first as u32, (a ^ b ^ first) as u32);
                edge.row |= TURNED * u64::from(is_turned);
                whole &= edge.weight as i64 as f64 == edge.weight;
                lightest = lightest.min(edge.weight.to_bits());
                heaviest = heaviest.max(edge.weight.to_bits());
            }
            edges.push(chunk.into_iter().map(RawEdge::typed).collect());
        }
        for [theirs, least, most] in team
            .comm
            .replicate(vec![[whole.into(), lightest, heaviest]])
            .await?
        {
            (whole, lightest, heaviest) = (
                whole && theirs == 1,
                lightest.min(least),
                heaviest.max(most),
            );
        }
        Ok(Self {
            rounding: Rounding::new(vertices.len(), whole, f64::from_bits(heaviest)),
            vertices,
            edges,
            counts,
            lightest: f64::from_bits(lightest),
            heaviest: f64::from_bits(heaviest),
        })
    }

    /// Takes out this worker's edges whose rows any worker names.
    pub async fn take_rows(
        &mut self,
        comm: &Comm,
        rows: Vec<RowId>,
    ) -> Result<Vec<Edge<VertexId>>> {
        let rows = set_of_all(comm, rows).await?;
        let mut taken = Vec::new();
        for chunk in &mut self.edges {
            checkpoint();
            memory::extend(
                &mut taken,
                chunk.extract_if(.., |edge| rows.contains(&row_of(edge))),
            );
        }
        Ok(taken)
    }

    /// A factor on the weights that keeps their sums finite. It is a power of two, so it changes no ratio.
    pub fn safe_scale(&self) -> f64 {
        if self.heaviest <= 1e290 {
            1.0
        } else {
            0.5f64.powi(64)
        }
    }
}

/// How many of the `edges` that this worker is left with each of the ids `0..vertices` has.
fn degrees(team: &Team, edges: &mut Chunks<RawEdge>, vertices: usize) -> Vec<u32> {
    let mut degrees = memory::zeroed::<u32>(vertices);
    for chunk in warmed(team.share_out(std::mem::take(edges))) {
        for (i, edge) in chunk.iter().enumerate() {
            look_ahead(&chunk, i);
            degrees[edge.a as usize] += 1;
            degrees[edge.b as usize] += 1;
        }
        edges.push(chunk);
    }
    degrees
}

/// The vertices that the workers' `tallies` of degrees by key show, and each key's degree and id.
fn number_by_key(
    mut tallies: Vec<Vec<u32>>,
    lonely: &[u32],
    names: Names,
) -> (Vertices, Vec<DegreeAndId>) {
    let mut total = tallies.pop().unwrap_or_default();
    for tally in tallies {
        total
            .iter_mut()
            .zip(tally)
            .for_each(|(sum, part)| *sum += part);
    }
    let mut by_key = memory::zeroed(total.len());
    lonely.iter().for_each(|&key| by_key[key as usize] = 1);
    // One place more, so that keys that are no vertex can be written too, and need no branch.
    let (mut keys, mut count) = (memory::zeroed(total.len() + 1), 0);
    for (key, place) in by_key.iter_mut().enumerate() {
        let degree = total[key];
        let exists = (degree > 0) | (*place > 0);
        (keys[count], total[count], *place) =
            (key as u64, degree, degree_and_id(count as u32, degree));
        count += usize::from(exists);
    }
    keys.truncate(count);
    total.truncate(count);
    (
        Vertices {
            keys,
            degrees: total.into(),
            names,
        },
        by_key,
    )
}

/// The vertices that the workers list, and the id of the one at each place.
fn number_by_label(lists: Vec<Vec<Entry>>, names: Names) -> (Vertices, Vec<u32>) {
    let mut entries = memory::zeroed::<Entry>(total_len(&lists));
    for entry in lists.into_iter().flatten() {
        entries[entry.place as usize] = entry;
    }
    // Keys put the numbers in order, but not the names.
    if !entries.is_sorted_by_key(|entry| names.label(entry.key)) {
        memory::make_room::<(Label<'_>, usize)>(entries.len());
        entries.sort_by_cached_key(|entry| names.label(entry.key));
    }
    let mut ids = memory::zeroed(entries.len());
    for (entry, id) in entries.iter().zip(0..) {
        ids[entry.place as usize] = id;
    }
    memory::make_room::<(u64, u32)>(entries.len());
    let (keys, degrees): (_, Vec<u32>) = entries
        .iter()
        .map(|entry| (entry.key, entry.degree))
        .unzip();
    (
        Vertices {
            keys,
            degrees: degrees.into(),
            names,
        },
        ids,
    )
}
