//! For every pair of vertices, the shortest walk between them that has a vertex in between.
//!
//! This is the algorithm of Floyd and Warshall on tiles. Each worker holds some strips of rows. For
//! each strip in turn, its holder shows all the others the shortest paths that start there.
//!
//! **Cost.** n³ additions, and 16 n² bytes spread over the workers.

use bytemuck::{Pod, Zeroable};

use super::min_plus::{EMPTY, SIDE, Tile, relax};
use crate::error::Result;
use crate::paths::rounding::least;
use crate::runtime::comm::Comm;
use crate::runtime::memory;
use crate::runtime::monitor::checkpoint;
use crate::runtime::team::Team;

/// A worker sends so many arcs at a time. All those of a dense graph would take as much memory as the matrices.
const ARCS_PER_EXCHANGE: usize = if cfg!(test) { 100 } else { 1 << 14 };

/// An arc of the graph.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct WeightedArc {
    from: u32,
    to: u32,
    weight: f64,
}

/// [`SIDE`] rows of the matrix.
pub(super) struct Strip {
    pub number: usize,
    /// Infinite where there is no arc.
    pub weights: Vec<Tile>,
    pub detours: Vec<Tile>,
}

impl Strip {
    /// The shortest paths known so far in one tile, without the empty ones.
    fn paths(&self, tile: usize) -> Tile {
        let mut paths = self.weights[tile];
        let detours = self.detours[tile].as_flattened();
        for (path, &detour) in paths.as_flattened_mut().iter_mut().zip(detours) {
            *path = least(*path, detour);
        }
        if tile == self.number {
            (0..SIDE).for_each(|i| paths[i][i] = f64::INFINITY);
        }
        paths
    }

    /// The shortest paths from these rows, by way of the vertices of this and earlier strips.
    fn pivot_rows(&self) -> Vec<Tile> {
        let mut inner = self.paths(self.number);
        for k in 0..SIDE {
            let seconds = inner[k];
            for row in &mut inner {
                let first = row[k];
                (0..SIDE).for_each(|j| row[j] = least(row[j], first + seconds[j]));
            }
        }
        let through = |tile: usize| {
            let onward = self.paths(tile);
            let mut paths = onward;
            relax(&mut paths, &inner, &onward);
            paths
        };
        (0..self.weights.len()).map(through).collect()
    }
}

/// This worker's strips for the graph of the `arcs` of all workers, each `(from, to, weight)`. No two may be parallel.
/// Strip `s` is on worker `s` modulo their number. `progress` is told each part as it gets done.
pub(super) async fn detours(
    team: &Team,
    vertices: usize,
    arcs: &mut dyn Iterator<Item = (u32, u32, f64)>,
    progress: &dyn Fn(f64) -> Result<()>,
) -> Result<Vec<Strip>> {
    let (comm, tiles) = (&team.comm, vertices.div_ceil(SIDE));
    let strip = |number: usize| Strip {
        number,
        weights: memory::filled(EMPTY, tiles),
        detours: memory::filled(EMPTY, tiles),
    };
    let mut strips: Vec<Strip> = (comm.index()..tiles)
        .step_by(comm.peers())
        .map(strip)
        .collect();
    enter_arcs(comm, arcs, &mut strips).await?;

    for pivot in 0..tiles {
        let own = strips.iter().find(|strip| strip.number == pivot);
        let own = own.map(Strip::pivot_rows).unwrap_or_default();
        let pivot_rows = team
            .digest(own, |mut parts| parts.swap_remove(pivot % comm.peers()))
            .await?;
        for strip in &mut strips {
            checkpoint();
            let inward = strip.paths(pivot);
            for (detours, onward) in strip.detours.iter_mut().zip(pivot_rows.iter()) {
                relax(detours, &inward, onward);
            }
        }
        progress(1.0 / tiles as f64)?;
    }
    Ok(strips)
}

/// Sends this worker's `arcs` to the holders of their rows, and writes all that come here into its `strips`.
async fn enter_arcs(
    comm: &Comm,
    arcs: impl Iterator<Item = (u32, u32, f64)>,
    strips: &mut [Strip],
) -> Result<()> {
    let mut arcs = arcs.peekable();
    while comm.sum([arcs.peek().is_some().into()]).await? != [0] {
        let mut outgoing = comm.bulk();
        for (from, to, weight) in arcs.by_ref().take(ARCS_PER_EXCHANGE) {
            let holder = from / SIDE as u32 % comm.peers() as u32;
            outgoing.push(holder as usize, WeightedArc { from, to, weight });
        }
        for arc in comm.deliver(outgoing).await?.flatten() {
            let (from, to) = (arc.from as usize, arc.to as usize);
            let strip = &mut strips[from / SIDE / comm.peers()];
            strip.weights[to / SIDE][from % SIDE][to % SIDE] = arc.weight;
        }
    }
    Ok(())
}
