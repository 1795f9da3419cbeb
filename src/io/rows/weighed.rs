//! From a row that has been read to the edges that it stands for.

use super::tally::Tally;
use crate::graph::edge::{REVERSED, RowId};
use crate::graph::labels::label::Label;
use crate::graph::sharded::source::RowSink;

pub(crate) struct Weighed<'a> {
    pub ends: [Label<'a>; 2],
    /// Infinite if the row is no edge, and only names two vertices.
    pub length: f64,
    /// The weight as written, if one is in use.
    pub written: Option<&'a [u8]>,
    pub row: RowId,
    /// The graph is directed, and the row is not.
    pub leads_both_ways: bool,
}

impl Weighed<'_> {
    pub fn give(self, sink: &mut impl RowSink, tally: &mut Tally) {
        let [source, target] = self.ends;
        if self.length.is_infinite() {
            tally.infinite += 1;
            return self.ends.into_iter().for_each(|end| sink.vertex(end));
        }
        let mut give = |source, target, row| {
            if let Some(written) = self.written {
                sink.weight_text(|text| text.extend_from_slice(written));
            }
            sink.edge(source, target, self.length, row);
        };
        give(source, target, self.row);
        if self.leads_both_ways && source != target {
            tally.doubled += 1;
            give(target, source, self.row | REVERSED);
        }
    }
}
