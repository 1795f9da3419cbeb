//! Where greedy's edges come from: in batches of rising weight.

use super::spanner::Spanner;
use crate::error::Result;
use crate::graph::buckets::Chunks;
use crate::graph::edge::Edge;
use crate::graph::ids::VertexId;
use crate::spanners::filtering::bands::Bands;

/// All workers make the same calls.
pub(super) trait EdgeSource {
    /// Whether all batches have been taken. This is the same on all workers.
    fn is_exhausted(&self) -> bool;

    /// This worker's share of the next batch, in any order. In greedy's order, each of its edges must
    /// come after those of all earlier batches, which the `spanner` has all decided. A source may thus
    /// generate its edges from the spanner, and leave out any that it knows to be spanned.
    ///
    /// `width` is a wish for the batch's size, in units of about 4% of the edges so far.
    async fn next_batch(
        &mut self,
        spanner: &Spanner,
        width: usize,
    ) -> Result<Chunks<Edge<VertexId>>>;

    /// All edges that are still to come, if they are listed. Some filters and the forecast need them.
    fn remaining(&self) -> Option<&Bands> {
        None
    }

    /// For the progress bar, if they are not listed: about what part of the work is done.
    fn share_done(&self) -> Option<f64> {
        None
    }
}

impl EdgeSource for Bands {
    fn is_exhausted(&self) -> bool {
        self.is_empty()
    }

    async fn next_batch(&mut self, _: &Spanner, width: usize) -> Result<Chunks<Edge<VertexId>>> {
        Ok(self.take(width))
    }

    fn remaining(&self) -> Option<&Bands> {
        Some(self)
    }
}
