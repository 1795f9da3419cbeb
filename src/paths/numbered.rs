//! A graph whose vertices every worker knows by the same dense ids.

use bytemuck::{Pod, Zeroable};
use foldhash::HashSet;

use super::search::Rounding;
use crate::error::Result;
use crate::graph::buckets::Chunks;
use crate::graph::edge::{Edge, RowId};
use crate::graph::hash::{mix, spread};
use crate::graph::labels::label::Label;
use crate::graph::labels::names::Names;
use crate::graph::sharded::shard::Shard;
use crate::runtime::comm::Comm;

/// A source is shared by several workers if it has more than this part of one worker's edges.
/// Each of them has to search from it, so only the largest are.
const PIECES_PER_WORKER: u64 = 256;

/// All vertices, with ids in the order of their labels.
pub(crate) struct Vertices {
    pub keys: Vec<u64>,
    pub degrees: Vec<u32>,
    pub names: Names,
}

impl Vertices {
    pub fn len(&self) -> usize {
        self.keys.len()
    }

    pub fn label(&self, id: u32) -> Label<'_> {
        self.names.known_label(self.keys[id as usize])
    }

    pub fn find(&self, label: Label<'_>) -> Option<u32> {
        let label = self.names.naming().canonical(label);
        let label_of = |&key: &u64| self.names.label(key).cmp(&Some(label));
        self.keys
            .binary_search_by(label_of)
            .ok()
            .map(|id| id as u32)
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Entry {
    key: u64,
    place: u32,
    degree: u32,
}

pub(crate) struct Numbered {
    pub vertices: Vertices,
    /// This worker's share. Each edge has its end of the larger degree first.
    pub edges: Chunks<Edge>,
    pub rounding: Rounding,
    pub heaviest: f64,
}

impl Numbered {
    pub async fn new(comm: &Comm, graph: Shard) -> Result<Self> {
        let mut ids = graph.number_by(comm, |key, _| key).await?;
        let own = (0..ids.len()).filter(|&local| graph.primary[local]);
        let own = own.map(|local| Entry {
            key: graph.keys[local],
            place: ids[local],
            degree: graph.degrees[local],
        });
        let mut entries = vec![Entry::zeroed(); graph.counts.vertices as usize];
        for entry in comm.replicate(own.collect()).await? {
            entries[entry.place as usize] = entry;
        }
        // Keys put the numbers in order, but not the names.
        let names = graph.names.gather(comm, comm.peers()).await?;
        if !entries.is_sorted_by_key(|entry| names.label(entry.key)) {
            entries.sort_by_cached_key(|entry| names.label(entry.key));
            let mut by_place = vec![0; entries.len()];
            for (entry, id) in entries.iter().zip(0..) {
                by_place[entry.place as usize] = id;
            }
            ids.iter_mut().for_each(|id| *id = by_place[*id as usize]);
        }
        let (keys, degrees) = entries
            .iter()
            .map(|entry| (entry.key, entry.degree))
            .unzip();

        let standing: Vec<u64> = ids
            .iter()
            .zip(&graph.degrees)
            .map(|(&id, &degree)| u64::from(degree) << 32 | u64::from(id))
            .collect();
        let mut edges = graph.edges;
        let (mut whole, mut heaviest) = (true, 0.0f64);
        for chunk in &mut edges {
            for edge in chunk {
                let (a, b) = (standing[edge.a as usize], standing[edge.b as usize]);
                (edge.a, edge.b) = (a.max(b) as u32, a.min(b) as u32);
                whole &= edge.weight as i64 as f64 == edge.weight;
                heaviest = if edge.weight > heaviest {
                    edge.weight
                } else {
                    heaviest
                };
            }
        }
        let weights = comm.all_gather(&(whole, heaviest)).await?;
        let heaviest = weights.iter().map(|w| w.1).fold(0.0, f64::max);
        let rounding = Rounding::new(entries.len(), weights.iter().all(|w| w.0), heaviest);
        Ok(Self {
            vertices: Vertices {
                keys,
                degrees,
                names,
            },
            edges,
            rounding,
            heaviest,
        })
    }

    /// Takes out this worker's edges whose rows any worker names.
    pub async fn take_rows(&mut self, comm: &Comm, rows: Vec<RowId>) -> Result<Vec<Edge>> {
        let rows: HashSet<RowId> = comm.replicate(rows).await?.into_iter().collect();
        Ok(self.take_edges(|_, edge| rows.contains(&edge.row)))
    }

    /// Takes out this worker's edges that are `wanted`.
    pub fn take_edges(&mut self, mut wanted: impl FnMut(&Vertices, &Edge) -> bool) -> Vec<Edge> {
        let mut taken = Vec::new();
        for chunk in &mut self.edges {
            taken.extend(chunk.extract_if(.., |edge| wanted(&self.vertices, edge)));
        }
        taken
    }

    /// Moves the edges so that those of one source are together, and can share a search.
    pub async fn take_by_source(&mut self, comm: &Comm) -> Result<Chunks<Edge>> {
        let edges = self
            .vertices
            .degrees
            .iter()
            .map(|&degree| u64::from(degree))
            .sum::<u64>()
            / 2;
        let piece =
            (edges / comm.peers() as u64 / PIECES_PER_WORKER).clamp(1024, u32::MAX.into()) as u32;
        let mut outgoing = comm.bulk();
        for chunk in std::mem::take(&mut self.edges) {
            for edge in chunk {
                let pieces = self.vertices.degrees[edge.a as usize].div_ceil(piece);
                let which = spread(edge.b.into(), pieces as usize) as u64;
                outgoing.push(spread(mix(edge.a.into()) ^ which, comm.peers()), edge);
            }
        }
        Ok(comm.deliver(outgoing).await?.collect())
    }
}
