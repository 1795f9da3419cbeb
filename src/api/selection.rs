//! What the workers kept and dropped, by the indices of the caller's edges.

use foldhash::HashMap;

use crate::error::Result;
use crate::graph::buckets::warmed;
use crate::graph::edge::{Edge, RowId, digest_edges};
use crate::graph::ids::VertexId;
use crate::paths::numbered::row_of;
use crate::runtime::comm::Comm;
use crate::runtime::team::Team;
use crate::spanners::detours::{Found, Parted, Promise};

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

/// The workers' `shares` of `len` rows, in rising order.
pub(super) fn kept_indices<'a>(
    len: usize,
    shares: impl Iterator<Item = &'a [RowId]>,
) -> Vec<usize> {
    let mut is_kept = vec![false; len];
    shares
        .flatten()
        .for_each(|&row| is_kept[row as usize] = true);
    (0..len).filter(|&row| is_kept[row]).collect()
}

/// The workers' `shares` of records about some of `len` edges, by rising `index`.
pub(super) fn in_order<T>(len: usize, shares: Vec<Vec<T>>, index: fn(&T) -> usize) -> Vec<T> {
    let mut places: Vec<Option<T>> = Vec::new();
    for record in shares.into_iter().flatten() {
        places.resize_with(len, || None);
        let place = index(&record);
        places[place] = Some(record);
    }
    places.into_iter().flatten().collect()
}

/// Shows `see` this worker's share of the detours, and returns them if they are `with_routes`.
pub(super) async fn detours_by_index(
    comm: &Comm,
    parted: &Parted,
    promise: Promise,
    with_routes: bool,
    see: &mut dyn FnMut(&Found),
) -> Result<Vec<Detour>> {
    let direction = parted.graph.counts.direction;
    let by_pair = |edges: Vec<Edge<VertexId>>| -> HashMap<u64, RowId> {
        let edges = warmed(edges.chunks(1 << 12)).flatten();
        edges
            .map(|edge| (direction.pair(edge.ends()), row_of(edge)))
            .collect()
    };
    let kept = parted.kept.iter().copied().filter(|_| with_routes);
    let rows = digest_edges(&Team::form(comm).await?, kept, by_pair).await?;
    let index = |&ends: &[VertexId; 2]| rows[&direction.pair(ends)] as usize;
    let mut detours = Vec::new();
    let mut take = |found: Found| {
        see(&found);
        detours.extend(with_routes.then(|| Detour {
            edge: found.row as usize,
            length: found.distance,
            route: found.route.array_windows().map(index).collect(),
        }));
    };
    parted
        .find_detours(comm, promise, with_routes, &mut take)
        .await?;
    Ok(detours)
}
