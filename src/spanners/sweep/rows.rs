//! What a sweep finds.

use serde::Serialize;

use crate::spanners::options::Algorithm;

/// The spanners of one graph at several stretches. It displays as a table.
/// [`SweepOptions`](crate::SweepOptions) has an example.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sweep {
    /// One for each stretch, in the order in which they were given.
    pub rows: Vec<SweepRow>,
    /// The algorithm that built them.
    pub algorithm: Algorithm,
    /// The number of vertices from which pairs were measured. They are the same in every row.
    pub sources: usize,
    /// Whether those were only a sample. If not, every pair was measured.
    pub is_sampled: bool,
}

/// The spanner at one stretch of a [`Sweep`].
///
/// The stretch of a pair of vertices is their distance in the spanner over that in the graph. Pairs
/// without a path are left out, and a pair at distance 0 has stretch 1.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SweepRow {
    /// The stretch that was asked for.
    pub stretch: f64,
    /// The number of edges kept.
    pub edges: u64,
    /// Their share of the distinct edges, or of all pairs of points, from 0 to 1.
    pub share: f64,
    /// Their weight over that of a minimum spanning forest, which ignores direction. It is 1 if both are 0,
    /// and infinite if only the forest's is.
    pub lightness: f64,
    /// The mean stretch of the pairs that were measured.
    pub mean_stretch: f64,
    /// Their greatest. A pair outside a sample may have more, up to [`Self::stretch`].
    pub worst_stretch: f64,
}
