//! The [pipeline](super::pipeline) on edges in memory, with its results by their indices.

use std::sync::Arc;

use foldhash::HashMap;

use super::pipeline::{Explanations, Selection, Task};
use crate::error::Result;
use crate::graph::buckets::warmed;
use crate::graph::edge::{Direction, Edge, RowId, digest_edges};
use crate::graph::edge_rows::{EdgeRows, RowRange};
use crate::graph::ids::VertexId;
use crate::paths::numbered::row_of;
use crate::runtime::comm::Comm;
use crate::runtime::memory;
use crate::runtime::team::Team;
use crate::runtime::threads::{on_threads, threads_for};
use crate::spanners::build::load_own_rows;
use crate::spanners::detours::{Found, SplitGraph};
use crate::spanners::meter::Round;

/// The shortest route over kept edges that stands in for a dropped one. Loops, and the heavier of
/// parallel edges, have none.
///
/// ```
/// use spanflow::Options;
///
/// let roads = [("a", "b", 3.0), ("c", "a", 6.0), ("b", "c", 4.0)];
/// let built = spanflow::spanner(&roads, &Options::stretch(1.5).with_detours(true))?;
/// let detour = &built.detours[0];
/// assert_eq!((detour.edge, detour.length, &detour.route[..]), (1, 7.0, &[2, 0][..]));
/// # Ok::<(), spanflow::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Detour {
    /// The index of the dropped edge.
    pub edge: usize,
    /// The sum of the route's weights, or in an ultrametric backbone the heaviest of them.
    pub length: f64,
    /// The indices of its edges, from the dropped edge's first end to its second.
    pub route: Vec<usize>,
}

/// How far an edge is from being a shortest path. Loops, and the heavier of parallel edges, have
/// none. [`BackboneOptions`](crate::BackboneOptions) has an example.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Distortion {
    /// The index of the edge.
    pub edge: usize,
    /// The distance between its ends.
    pub distance: f64,
    /// Its weight over that distance: 1 in the backbone, and otherwise more, up to infinity.
    pub ratio: f64,
}

/// A task's result. Each list is by rising index.
pub(super) struct Selected {
    pub kept: Vec<usize>,
    pub stretch_bound: f64,
    pub kept_weight: f64,
    pub weight_share: f64,
    pub rounds: Vec<Round>,
    pub detours: Vec<Detour>,
    pub distortions: Vec<Distortion>,
}

/// Runs a task on threads of its own.
pub(super) fn select(rows: &(dyn EdgeRows + Sync), task: &Task) -> Result<Selected> {
    let options = &task.options;
    options.check()?;
    let threads = threads_for(options.threads, rows.len())?;
    let shares = on_threads(threads, &options.monitor, async |comm, worker| {
        let part = RowRange::part(rows, comm.index(), comm.peers());
        let graph = load_own_rows(comm, part, 0, options).await?;
        let graph = task.prepare(comm, graph).await?;
        let mut selection = task.select(comm, worker, graph, false, &|_| ()).await?;
        let (mut detours, mut distortions) = Default::default();
        if let Some(split) = &selection.split {
            let mut found = ByIndex::new(comm, split, options.detours).await?;
            task.explain(comm, &selection, &mut found).await?;
            (detours, distortions, selection.split) = (found.detours, found.distortions, None);
        }
        Ok((selection, detours, distortions))
    })?;
    let (selections, detours, distortions): (Vec<Selection>, Vec<_>, Vec<_>) =
        shares.into_iter().collect();
    options.monitor.supervise(|| {
        let mut is_kept: Vec<bool> = memory::zeroed(rows.len());
        for share in &selections {
            let rows = share.built.kept.rows.iter().chain(&share.reversed);
            rows.for_each(|&row| is_kept[row as usize] = true);
        }
        let first = &selections[0];
        Ok(Selected {
            kept: memory::collect((0..rows.len()).filter(|&row| is_kept[row])),
            stretch_bound: first.built.guarantee.stretch,
            kept_weight: first.kept_weight,
            weight_share: first.weight_share,
            rounds: first.built.rounds.clone(),
            detours: in_order(rows.len(), detours, |detour| detour.edge),
            distortions: in_order(rows.len(), distortions, |distortion| distortion.edge),
        })
    })
}

/// The workers' `shares` of records about some of `len` edges, by rising `index`.
fn in_order<T: Clone>(len: usize, shares: Vec<Vec<T>>, index: fn(&T) -> usize) -> Vec<T> {
    if shares.iter().all(Vec::is_empty) {
        return Vec::new();
    }
    let mut places = memory::filled(None, len);
    for record in shares.into_iter().flatten() {
        let place = index(&record);
        places[place] = Some(record);
    }
    memory::collect(places.into_iter().flatten())
}

/// One worker's detours and distortions.
struct ByIndex {
    direction: Direction,
    /// The row of each kept edge, by its pair of ends, to turn routes of vertices into routes of edges.
    rows: Arc<HashMap<u64, RowId>>,
    detours: Vec<Detour>,
    distortions: Vec<Distortion>,
}

impl ByIndex {
    async fn new(comm: &Comm, split: &SplitGraph, with_detours: bool) -> Result<Self> {
        let direction = split.graph.counts.direction;
        let by_pair = |edges: Vec<Edge<VertexId>>| {
            let edges = warmed(edges.chunks(1 << 12)).flatten();
            edges
                .map(|edge| (direction.pair(edge.ends()), row_of(edge)))
                .collect()
        };
        let kept = split.kept.iter().copied().filter(|_| with_detours);
        Ok(Self {
            direction,
            rows: digest_edges(&Team::form(comm).await?, kept, by_pair).await?,
            detours: Vec::new(),
            distortions: Vec::new(),
        })
    }
}

impl Explanations for ByIndex {
    fn distortion(&mut self, row: RowId, distance: f64, ratio: f64) {
        let edge = row as usize;
        memory::push(
            &mut self.distortions,
            Distortion {
                edge,
                distance,
                ratio,
            },
        );
    }

    fn detour(&mut self, found: &Found) {
        let index = |&ends: &[VertexId; 2]| self.rows[&self.direction.pair(ends)] as usize;
        let detour = Detour {
            edge: found.row as usize,
            length: found.distance,
            route: memory::collect(found.route.array_windows().map(index)),
        };
        memory::push(&mut self.detours, detour);
    }
}
