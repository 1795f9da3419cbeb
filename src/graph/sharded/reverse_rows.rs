//! The rows of edges that are listed both ways, as `u v` and as `v u`.

use std::sync::Arc;

use foldhash::HashMap;

use crate::error::Result;
use crate::graph::buckets::total_len;
use crate::graph::edge::RowId;
use crate::graph::kept_rows::set_of_all;
use crate::runtime::comm::Comm;
use crate::runtime::memory;
use crate::runtime::team::Team;

/// For each of this worker's pairs of vertices that is listed both ways, the lightest row of either
/// way. The first of the two is the one that counts in an undirected graph.
#[derive(Default)]
pub(crate) struct ReverseRows(pub(super) Vec<[RowId; 2]>);

impl ReverseRows {
    /// This worker's share of the rows that are not `kept` themselves, but are the reverse of a kept row.
    pub async fn missing_from(&self, comm: &Comm, kept: &[RowId]) -> Result<Vec<RowId>> {
        let kept = set_of_all(comm, memory::copied(kept)).await?;
        let missing = |rows: &[RowId; 2]| match rows.map(|row| kept.contains(&row)) {
            [true, false] => Some(rows[1]),
            [false, true] => Some(rows[0]),
            _ => None,
        };
        Ok(memory::collect(self.0.iter().filter_map(missing)))
    }

    /// The reverse of each row that counts in an undirected graph and has one, over all workers.
    pub async fn by_row(&self, comm: &Comm) -> Result<Arc<HashMap<RowId, RowId>>> {
        let as_map = |parts: Vec<Vec<[RowId; 2]>>| {
            let mut map = HashMap::default();
            memory::reserve_map(&mut map, total_len(&parts));
            map.extend(parts.into_iter().flatten().map(<(RowId, RowId)>::from));
            map
        };
        let team = Team::form(comm).await?;
        team.digest(memory::copied(&self.0), as_map).await
    }
}
