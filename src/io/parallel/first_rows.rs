//! The first few edges of an input.

use super::input::Input;
use crate::error::Result;
use crate::graph::sharded::source::RowSource;
use crate::io::rows::spelled::{Spelled, SpelledEdge};
use crate::runtime::comm::Comm;

impl Input {
    /// On the first worker, up to `most` edges from the first block that has any. All workers call it.
    pub async fn first_edges(&self, comm: &Comm, most: usize) -> Result<Vec<SpelledEdge>> {
        let (mut share, mut sink) = (self.share(comm).await?, Spelled::up_to(most));
        while comm.index() == 0 && sink.edges.is_empty() && share.next_block(&mut sink)? {}
        Ok(sink.edges)
    }
}
