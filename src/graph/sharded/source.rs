//! The contract between whatever holds rows and whatever takes them.

use crate::error::Result;
use crate::graph::edge::RowId;
use crate::graph::labels::label::Label;

/// Takes the rows of a graph.
pub(crate) trait RowSink {
    /// A row, loops and repeated pairs included. The weight is finite and not negative.
    fn edge(&mut self, source: Label<'_>, target: Label<'_>, weight: f64, row: RowId);

    /// A vertex that is declared, and may have no edge.
    fn vertex(&mut self, label: Label<'_>);

    /// Comes before each edge whose weight is text in a file, and offers to `write` that text.
    #[inline(always)]
    fn weight_text(&mut self, _write: impl FnOnce(&mut Vec<u8>)) {}
}

/// One worker's share of the rows.
pub(crate) trait RowSource {
    /// Whether these are the caller's rows, whose reading is reported.
    const IS_INPUT: bool = true;

    /// Gives the next block of rows to `sink`, and returns whether more may follow.
    ///
    /// Blocks are exchanged one at a time, so they should be small enough to stay in cache: some
    /// tens of thousands of rows.
    fn next_block(&mut self, sink: &mut impl RowSink) -> Result<bool>;

    /// The part of this share read so far, from 0 to 1.
    fn progress(&self) -> f64;

    /// No row still to come has a smaller id. After an error, this is where it was found.
    fn position(&self) -> RowId;
}
