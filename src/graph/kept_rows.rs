//! The rows that a build keeps.

use std::sync::Arc;

use foldhash::HashSet;

use super::buckets::total_len;
use super::edge::RowId;
use super::weight_sum::WeightSum;
use crate::error::Result;
use crate::runtime::comm::Comm;
use crate::runtime::memory;
use crate::runtime::team::Team;

/// One worker's share of them, and the sum of their weights.
#[derive(Default)]
pub(crate) struct KeptRows {
    pub rows: Vec<RowId>,
    /// Boxed, as the futures of a build would each have room for it.
    pub weight: Box<WeightSum>,
}

impl KeptRows {
    #[inline]
    pub fn push(&mut self, row: RowId, weight: f64) {
        memory::push(&mut self.rows, row);
        self.weight.add(weight);
    }

    /// Adds rows, each with its weight.
    pub fn extend(&mut self, rows: impl IntoIterator<Item = (RowId, f64)>) {
        let rows = rows.into_iter();
        memory::reserve(&mut self.rows, rows.size_hint().0);
        rows.for_each(|(row, weight)| self.push(row, weight));
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }
}

/// All workers' `rows`, as one set for each team.
pub(crate) async fn set_of_all(comm: &Comm, rows: Vec<RowId>) -> Result<Arc<HashSet<RowId>>> {
    let as_set = |parts: Vec<Vec<RowId>>| {
        memory::make_room::<[RowId; 3]>(total_len(&parts));
        let mut set = HashSet::default();
        set.reserve(total_len(&parts));
        set.extend(parts.into_iter().flatten());
        set
    };
    Team::form(comm).await?.digest(rows, as_set).await
}
